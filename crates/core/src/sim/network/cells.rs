//! The engine of all models that have cells or single vehicles. Each chain of links has a solver of its own.

use super::builder::Builder;
use super::chain::Chain;
use super::choice::CRAWL;
use super::engine::{Engine, Measured};
use super::turning::Turning;
use crate::fault::{Fault, Place, Result};
use crate::model::kinetic::Population;
use crate::numerics::sum::Sum;
use crate::road::Graph;
use crate::scenario::{Event, Scenario};
use crate::sim::control::ramp_meters::RampMeter;
use crate::sim::measuring::measurements::{RunMeasurements, Throughput};
use crate::sim::tracing::tracer::vehicles_in;
use crate::sim::{Census, LinkTraffic, Reading, Readout, Snapshot, edits, point_of};
use crate::solver::composition::{ENTRIES, TRUCKS};
use crate::solver::{Tally, Trip};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub struct Cells {
    pub(super) settings: Arc<Scenario>,
    pub(super) graph: Arc<Graph>,
    pub(super) chains: Vec<Chain>,
    pub(super) cells: usize,
    /// By entry of a composition: the vehicles that have left the network at a junction, and those that have entered at one.
    pub(super) terminals: [[Sum; 2]; ENTRIES],
    pub(super) arrivals: Throughput,
}

impl Cells {
    pub fn start(scenario: &Arc<Scenario>, graph: &Arc<Graph>) -> Result<Self> {
        let mut chains = Vec::new();
        let mut builder = Builder::new(scenario, 0.0, !graph.junctions.is_empty() && scenario.has_trucks(), None);
        for (index, plan) in graph.chains.iter().enumerate() {
            let settings = scenario.of_chain(graph, index, None);
            settings.check_start()?;
            let (now, solver) = Snapshot::start(&settings, &builder.conditions(&settings, graph.is_fed(index), None));
            let measurements =
                if scenario.is_network() { RunMeasurements::of_chain(&now) } else { RunMeasurements::new(&now) };
            let mut chain =
                Chain::new(now, solver, measurements, plan.links.iter().map(|&link| graph.spans[link].cells.end));
            if !graph.is_one_road() {
                chain.find_step();
                chain.read_ends();
            }
            chains.push(chain);
        }
        Ok(Self {
            settings: scenario.clone(),
            graph: graph.clone(),
            chains,
            cells: graph.cells(),
            terminals: Default::default(),
            arrivals: Throughput::default(),
        })
    }

    /// The vehicles that have left the network at junctions, and those that have entered at them.
    pub(super) fn at_terminals(&self) -> [f64; 2] {
        [0, 1].map(|side| self.terminals.iter().map(|own| own[side].total).sum())
    }

    fn cells_of(&self, link: usize) -> (&Snapshot, Range<usize>) {
        (&self.chains[self.graph.spans[link].chain].now, self.graph.spans[link].cells.clone())
    }

    pub(super) fn within_chain(&self, chain: usize, fault: Fault) -> Fault {
        match self.settings.links.get(self.graph.chains[chain].links[0]) {
            Some(link) => fault.within(Place::Link(link.name.clone())),
            None => fault,
        }
    }

    /// A controller may do this every second. It changes neither the road nor the traffic, so the solvers stay.
    fn set_meters(&mut self, settings: &Scenario) {
        for (index, chain) in self.chains.iter_mut().enumerate() {
            let own = settings.of_chain(&self.graph, index, Some(&chain.now.settings.features));
            if own != *chain.now.settings {
                chain.now.settings = Arc::new(own);
                chain.now.set_up_controls();
                if !self.graph.is_one_road() {
                    chain.read_ends();
                }
            }
        }
    }

    /// Gives the chains that `event` touches their new roads and traffic: all of them, or none.
    fn rebuild_chains(&mut self, settings: &Scenario, event: Option<&Event>) -> Result<()> {
        let (first, time) = (&self.chains[0].now, self.time());
        let gets_trucks = first.road.gets_trucks || (!self.graph.junctions.is_empty() && settings.has_trucks());
        let (mut builder, mut changes) = (Builder::new(settings, time, gets_trucks, Some(first)), Vec::new());
        for (index, Chain { now, .. }) in self.chains.iter().enumerate() {
            let own = settings.of_chain(&self.graph, index, Some(&now.settings.features));
            let local = event.and_then(|event| settings.on_chain(&self.graph, index, event));
            let is_same = own == *now.settings && gets_trucks == now.road.gets_trucks;
            if local.is_some() || !is_same || own.switches_a_limit(time) {
                let conditions = builder.conditions(&own, self.graph.is_fed(index), Some(now));
                let after = edits::after(now, own, &conditions, local.as_ref());
                changes.push((index, after.map_err(|fault| self.within_chain(index, fault))?, conditions, local));
            }
        }
        for (index, after, conditions, local) in changes {
            let chain = &mut self.chains[index];
            let is_changed = chain.change(after, &conditions, local.as_ref());
            if !self.graph.is_one_road() {
                if is_changed {
                    chain.find_step();
                }
                chain.read_ends();
            }
        }
        Ok(())
    }
}

impl Engine for Cells {
    fn time(&self) -> f64 {
        self.chains[0].now.time
    }

    /// One road takes one step. Several have steps of their own, and go all the way.
    fn step(&mut self, turning: &mut Turning, stop: f64) -> Result<()> {
        match self.graph.is_one_road() {
            true => self.chains[0].step(stop).map_err(|fault| self.within_chain(0, fault)),
            false => self.advance_together(turning, stop),
        }
    }

    /// Each whole second has read the fields already.
    fn read(&mut self, with_vehicles: bool) {
        for chain in &mut self.chains {
            if chain.now.time.fract() != 0.0 {
                chain.read_fields();
            }
            if with_vehicles {
                chain.now.singles = chain.solver.singles();
            }
        }
    }

    fn change(&mut self, settings: &Arc<Scenario>, event: Option<&Event>, _: &mut Turning) -> Result<()> {
        if matches!(event, Some(Event::Set { key, .. }) if RampMeter::has_key(key)) {
            self.set_meters(settings);
        } else {
            self.rebuild_chains(settings, event)?;
        }
        self.settings = settings.clone();
        Ok(())
    }

    fn measured(&self, chain: usize) -> Option<Measured<'_>> {
        self.chains.get(chain).map(|Chain { now, measurements, .. }| Measured { chain, now, measurements })
    }

    fn readings(&mut self) -> Vec<&mut Vec<Reading>> {
        self.chains.iter_mut().map(|chain| &mut chain.measurements.readings).collect()
    }

    fn link(&self, link: usize) -> (Cow<'_, Snapshot>, Range<usize>) {
        let (now, cells) = self.cells_of(link);
        (Cow::Borrowed(now), cells)
    }

    fn traffic(&self, link: usize) -> LinkTraffic {
        let ((now, cells), chain) = (self.cells_of(link), &self.chains[self.graph.spans[link].chain]);
        let place = chain.throughputs.partition_point(|(face, _)| *face < cells.end);
        LinkTraffic {
            cells: cells.clone().map(|cell| (point_of(now.states[cell]), now.road.lanes[cell] as f32)).collect(),
            passed: self.passed(link),
            waiting: now.tally.waiting[0],
            queue_length: cells.clone().filter(|&cell| now.is_queued(cell)).count() as f64 * now.road.cell_width,
            vehicles: cells.map(|cell| vehicles_in(now, cell)).sum(),
            throughput: chain.throughputs[place].1.rate(now.time),
            travel_time: self.travel_time(link),
        }
    }

    fn passed(&self, link: usize) -> [f64; 2] {
        let (now, cells) = self.cells_of(link);
        [cells.start, cells.end].map(|face| now.tally.passed[face])
    }

    fn travel_time(&self, link: usize) -> f64 {
        let (now, cells) = self.cells_of(link);
        now.states[cells].iter().map(|state| now.road.cell_width / state.speed.max(CRAWL)).sum()
    }

    fn free_time(&self, link: usize) -> f64 {
        let (now, cells) = self.cells_of(link);
        now.road.desired_speed[cells].iter().map(|speed| now.road.cell_width / speed).sum()
    }

    fn supply(&self, chain: usize) -> f64 {
        self.chains[chain].supply
    }

    fn entry(&self, chain: usize, entry: usize) -> [f64; 2] {
        let tally = &self.chains[chain].now.tally;
        [tally.waiting[entry], tally.entered_by[entry]]
    }

    fn show(&self, links: &[usize], now: &mut Snapshot) {
        let mut start = 0;
        for &link in links {
            let (own, cells) = self.cells_of(link);
            now.states[start..][..cells.len()].copy_from_slice(&own.states[cells.clone()]);
            now.tally.passed[start..][..=cells.len()].copy_from_slice(&own.tally.passed[cells.start..=cells.end]);
            let is_here = |position: f64| cells.contains(&own.road.cell_at(position));
            let slow =
                own.controls.slow_vehicles.iter().filter(|vehicle| vehicle.position(own.time).is_some_and(is_here));
            let shift = (start as f64 - cells.start as f64) * self.graph.cell_width;
            now.controls.slow_vehicles.extend(slow.map(|vehicle| vehicle.moved(shift)));
            start += cells.len();
        }
    }

    fn add_up(&self, total: &mut Tally) {
        let sum = |value: &dyn Fn(&Tally, &Chain) -> f64| {
            self.chains.iter().map(|chain| value(&chain.now.tally, chain)).sum::<f64>()
        };
        total.at_start = sum(&|own, _| own.at_start);
        total.demanded = sum(&|own, chain| own.demanded - chain.all_crossed(0));
        total.entered = sum(&|own, chain| own.entered - chain.all_crossed(0));
        total.left = sum(&|own, chain| own.left - chain.all_crossed(1));
        total.trucks.at_start = sum(&|own, _| own.trucks.at_start);
        total.trucks.entered = sum(&|own, chain| own.trucks.entered - chain.crossed[TRUCKS][0].total);
        total.trucks.left = sum(&|own, chain| own.trucks.left - chain.crossed[TRUCKS][1].total);
        let [left, entered] = self.at_terminals();
        (total.demanded, total.entered, total.left) =
            (total.demanded + entered, total.entered + entered, total.left + left);
        total.trucks.left += self.terminals[TRUCKS][0].total;
        total.trucks.entered += self.terminals[TRUCKS][1].total;
        let tallies = || self.chains.iter().map(|chain| &chain.now.tally);
        total.steps = tallies().map(|own| own.steps).max().unwrap_or(0);
        total.cell_updates = tallies().map(|own| own.cell_updates).sum();
        total.floored_updates = tallies().map(|own| own.floored_updates).sum();
        total.lowest_speed = tallies().map(|own| own.lowest_speed).fold(f64::INFINITY, f64::min);
        total.highest_occupancy = tallies().map(|own| own.highest_occupancy).fold(0.0, f64::max);
    }

    fn queue_length(&self) -> f64 {
        self.chains.iter().map(|chain| chain.measurements.queue).sum()
    }

    fn readout(&self) -> Readout {
        let mut whole = Readout { throughput: self.arrivals.rate(self.time()), ..Readout::default() };
        for (chain, plan) in self.chains.iter().zip(&self.graph.chains) {
            let (own, is_exit) = (
                Readout::of(&chain.now, &chain.measurements),
                !self.graph.nodes[self.graph.spans[plan.ends()[1]].to].is_junction,
            );
            whole = Readout {
                regime: whole.regime.max(own.regime),
                vehicles: whole.vehicles + own.vehicles,
                waiting: whole.waiting + own.waiting,
                throughput: whole.throughput + f64::from(is_exit) * own.throughput,
                delay: whole.delay + own.delay,
                free_flow_delay: whole.free_flow_delay + own.free_flow_delay,
                queue_length: whole.queue_length + own.queue_length,
                total_time: whole.total_time + own.total_time,
                crashes: whole.crashes + own.crashes,
                floor_acts: whole.floor_acts || own.floor_acts,
                reverses: whole.reverses || own.reverses,
                is_overfull: whole.is_overfull || own.is_overfull,
                ..whole
            };
        }
        whole
    }

    fn census(&self) -> Census {
        self.chains.iter().map(|chain| chain.now.census()).fold(Census::NONE, Census::and)
    }

    fn size_in_cells(&self) -> usize {
        let size = |Chain { now, solver, .. }: &Chain| {
            now.road.cells() * (1 + 2 * now.lanes.len())
                + now.singles.as_ref().map_or(0, |singles| singles.len() / 4)
                + solver.population().map_or(0, |population| population.values.len() / 60)
        };
        self.chains.iter().map(size).sum()
    }

    fn take_trips(&mut self) -> Vec<Trip> {
        self.chains.iter_mut().flat_map(|chain| chain.now.tally.finished.replace(Vec::new())).flatten().collect()
    }

    fn population(&self) -> Option<&Population> {
        self.chains[0].solver.population()
    }

    fn duplicate(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
