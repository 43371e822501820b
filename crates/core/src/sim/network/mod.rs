//! The engine: roads that meet at junctions. A plain road is a network of one link, and a ring is a link that feeds
//! itself.

mod builder;
mod chain;
mod choice;
mod junctions;
mod overview;
mod route;

pub use overview::Overview;

use super::control::ramp_meters::RampMeter;
use super::measuring::measurements::RunMeasurements;
use super::{Snapshot, edits};
use crate::fault::{Fault, Place, Result};
use crate::key::Key;
use crate::road::{Feature, Gate, Graph};
use crate::scenario::{Event, Scenario};
use crate::solver::Trip;
use crate::units::KM;
use builder::Builder;
use chain::Chain;
use choice::RouteChoice;
use route::Route;
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
pub struct Network {
    /// The settings in force, without events.
    pub settings: Arc<Scenario>,
    graph: Arc<Graph>,
    places: Arc<OnceLock<Arc<[[f64; 2]]>>>,
    chains: Vec<Chain>,
    /// A plain road has none, since it is watched itself.
    route: Option<Box<Route>>,
    choice: RouteChoice,
    longest_queue: f64,
    cells: usize,
}

impl Network {
    /// `scenario` must have passed its check.
    pub fn start(scenario: &Scenario) -> Result<Self> {
        let (graph, mut chains) = (scenario.graph(), Vec::new());
        let mut builder = Builder::new(scenario, 0.0, !graph.junctions.is_empty() && scenario.has_trucks(), None);
        for (index, plan) in graph.chains.iter().enumerate() {
            let settings = scenario.of_chain(&graph, index, None);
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
        let mut network = Self {
            settings: Arc::new(scenario.settings()),
            cells: graph.cells(),
            graph: Arc::new(graph),
            places: Arc::default(),
            chains,
            route: None,
            choice: RouteChoice::default(),
            longest_queue: 0.0,
        };
        network.choice.follow(scenario, &network.graph, 0.0);
        network.tick();
        network.lay_route(None);
        Ok(network)
    }

    pub fn time(&self) -> f64 {
        self.chains[0].now.time
    }

    /// The road that views and results are along, with its measurements: the route, or else the plain road.
    pub fn watched(&self) -> (&Snapshot, &RunMeasurements) {
        match &self.route {
            Some(route) => (&route.now, &route.measurements),
            None => (&self.chains[0].now, &self.chains[0].measurements),
        }
    }

    /// Its memory, in cells of a fluid model.
    pub fn size_in_cells(&self) -> usize {
        let size = |Chain { now, solver, .. }: &Chain| {
            now.road.cells() * (1 + 2 * now.lanes.len())
                + now.singles.as_ref().map_or(0, |singles| singles.len() / 4)
                + solver.population().map_or(0, |population| population.values.len() / 60)
        };
        self.chains.iter().map(size).sum::<usize>()
            + self.route.as_ref().map_or(0, |route| self.cells + route.now.states.len())
    }

    /// One road takes one step towards `stop`. Several have steps of their own, and go all the way.
    /// `stop` lies within the present second.
    pub fn step(&mut self, stop: f64) -> Result<()> {
        match self.graph.is_one_road() {
            true => self.chains[0].step(stop).map_err(|fault| self.within_chain(0, fault))?,
            false => self.advance_together(stop)?,
        }
        if self.time().fract() == 0.0 {
            self.tick();
            self.show_route();
            self.route.iter_mut().for_each(|route| route.measurements.tick(&route.now));
        }
        Ok(())
    }

    fn within_chain(&self, chain: usize, fault: Fault) -> Fault {
        match self.settings.links.get(self.graph.chains[chain].links[0]) {
            Some(link) => fault.within(Place::Link(link.name.clone())),
            None => fault,
        }
    }

    fn tick(&mut self) {
        self.longest_queue = self.longest_queue.max(self.chains.iter().map(|chain| chain.measurements.queue).sum());
        let (time, graph, chains) = (self.time(), &self.graph, &self.chains);
        if !graph.junctions.is_empty()
            && time % choice::INTERVAL == 0.0
            && self.settings.number(Key::INFORMED_SHARE) > 0.0
        {
            let travel_time = |link: usize| {
                let (now, cells) = (&chains[graph.spans[link].chain].now, graph.spans[link].cells.clone());
                let closes = |gate: &Gate| {
                    matches!(gate.feature, Feature::Blockage { .. })
                        && gate.open_lanes == 0.0
                        && gate.feature.acts(time)
                };
                let is_closed =
                    now.road.gates.iter().any(|gate| (cells.start..=cells.end).contains(&gate.face) && closes(gate));
                if is_closed { choice::CLOSED } else { overview::travel_time(now, cells) }
            };
            self.choice.inform(&self.settings, graph, time, travel_time);
        }
    }

    /// Brings the snapshots up to the present. Each whole second has read the fields and shown the route already.
    pub fn read(&mut self, with_vehicles: bool) {
        for chain in &mut self.chains {
            if chain.now.time.fract() != 0.0 {
                chain.read_fields();
            }
            if with_vehicles {
                chain.now.singles = chain.solver.singles();
            }
        }
        // After a failed step, the chains stand at different times.
        let shown_at = self.watched().0.time;
        if self.chains.iter().any(|Chain { now, .. }| now.time != shown_at || now.singles.is_some()) {
            self.show_route();
        }
    }

    /// The trips of single vehicles that have ended since the last call. None are kept before the first.
    pub fn take_trips(&mut self) -> Vec<Trip> {
        self.chains.iter_mut().flat_map(|chain| chain.now.tally.finished.replace(Vec::new())).flatten().collect()
    }

    /// Without an event, it takes up the limits that have just begun or ended. If it is refused, nothing changes.
    /// The fields must have been [read](Network::read).
    pub fn apply_event(&mut self, event: Option<&Event>) -> Result<()> {
        let (mut settings, time) = (Scenario::clone(&self.settings), self.time());
        event.map_or(Ok(()), |event| event.change(&mut settings))?;
        if matches!(event, Some(Event::Set { key, .. }) if RampMeter::has_key(key)) {
            self.set_meters(&settings);
        } else {
            self.rebuild_chains(&settings, event)?;
        }
        self.choice.follow(&settings, &self.graph, time);
        self.settings = Arc::new(settings);
        let route = self.route.take();
        self.lay_route(route);
        Ok(())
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
            let local = match event {
                Some(Event::On { link, event }) => {
                    let span = &self.graph.spans[settings.link_named(link)?];
                    let km = |cells: usize| cells as f64 * self.graph.cell_width / KM;
                    event.within(-km(span.cells.start), km(span.cells.end)).filter(|_| span.chain == index)
                }
                Some(Event::Set { key, .. }) if key != Key::DENSITY.name() => None,
                other => other.cloned(),
            };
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
