//! A network while it runs. Its junctions fix their flows for a short time, in which the chains go on side by side.
//! No chain reads another, so any number of threads gives the same bits.

mod chain;
mod choice;
mod overview;
mod route;

pub use overview::Overview;
pub use route::Route;

use super::{Snapshot, edits};
use crate::fault::{Fault, Place, Result};
use crate::key::Key;
use crate::road::{Feature, Gate, Graph, KnownDiagrams};
use crate::scenario::{Corridor, Event, Scenario};
use crate::solver::Conditions;
use crate::solver::node::{Arm, mean_states, share_out};
use crate::units::KM;
use chain::Chain;
use choice::Choice;
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// Fewer cells are not worth a second thread.
const SHARED_CELLS: usize = 4000;
/// In m/s. A chain with faster waves takes shorter steps on its own.
const FASTEST_COUPLED_WAVE: f64 = 300.0;
/// The part of its last cell that a link may send while a junction's flows stay. Steady traffic sends less.
const MOST_DRAINED: f64 = 0.98;
/// In metres. Drivers who see a light so near wait for it, and take no other route.
const SIGHT_OF_A_LIGHT: f64 = 100.0;
/// In a full merge, a link of priority 0 gets only what the others leave.
const LEAST_PRIORITY: f64 = 1e-9;

#[derive(Clone)]
pub struct Network {
    /// The settings in force, without events.
    pub settings: Arc<Scenario>,
    graph: Arc<Graph>,
    places: Arc<OnceLock<Arc<[[f64; 2]]>>>,
    chains: Vec<Chain>,
    /// The nodes at which chains meet.
    junctions: Arc<[usize]>,
    choice: Choice,
    longest_queue: f64,
    cells: usize,
}

/// Makes the conditions of all roads of a network, which share their model and diagrams.
struct Builder {
    base: Conditions,
    known: KnownDiagrams,
    has_trucks: bool,
    time: f64,
}

impl Builder {
    fn new(settings: &Scenario, time: f64, has_trucks: bool) -> Self {
        let parameters = settings.parameters();
        let base =
            Conditions::of(Arc::new(crate::model::Model::new(&parameters)), parameters, Arc::default(), Arc::default());
        Self { base, known: KnownDiagrams::new(), has_trucks: has_trucks || settings.has_trucks(), time }
    }

    fn conditions(&mut self, road: &Scenario, is_fed: bool) -> Conditions {
        let mut road = crate::road::Road { gets_trucks: self.has_trucks, ..road.road(self.time) };
        road.bottlenecks.extend((is_fed && !road.is_ring).then_some((0.0, 0.0)));
        self.base.on(road, &mut self.known)
    }
}

fn chain_settings(settings: &Scenario, graph: &Graph, chain: usize) -> Scenario {
    let corridor = Corridor::new(settings, graph, &graph.chains[chain].links);
    let mut road = corridor.scenario();
    road.features = road.features.iter().cloned().chain(corridor.lane_counts()).collect::<Vec<_>>().into();
    road
}

impl Network {
    /// `scenario` must have passed its check.
    pub fn start(scenario: &Scenario) -> Result<Self> {
        let (graph, mut builder, mut chains) = (scenario.graph(), Builder::new(scenario, 0.0, false), Vec::new());
        for (index, chain) in graph.chains.iter().enumerate() {
            let settings = chain_settings(scenario, &graph, index);
            settings.check_start()?;
            let (now, solver) =
                Snapshot::start(&settings, &builder.conditions(&settings, !graph.before(chain.links[0]).is_empty()));
            chains.push(Chain::new(now, solver, chain.links.iter().map(|&link| graph.spans[link].cells.end)));
        }
        let starts = graph.chains.iter().filter(|chain| !chain.is_ring && !graph.before(chain.links[0]).is_empty());
        let junctions: std::collections::BTreeSet<usize> =
            starts.map(|chain| graph.spans[chain.links[0]].from).collect();
        let mut network = Self {
            settings: Arc::new(scenario.settings()),
            cells: graph.cells(),
            graph: Arc::new(graph),
            places: Arc::default(),
            chains,
            junctions: junctions.into_iter().collect(),
            choice: Choice::default(),
            longest_queue: 0.0,
        };
        network.choice.follow(scenario, &network.graph, 0.0);
        network.tick();
        Ok(network)
    }

    pub fn time(&self) -> f64 {
        self.chains[0].now.time
    }

    pub fn cells(&self) -> usize {
        self.cells
    }

    /// `stop` lies within the present second.
    pub fn advance(&mut self, stop: f64) -> Result<()> {
        match self.cells >= SHARED_CELLS && self.chains.len() > 1 {
            // Work that starts on one of the pool's threads need not wake it for each step.
            true => rayon::scope(|_| self.advance_on(stop, true)),
            false => self.advance_on(stop, false),
        }
    }

    fn advance_on(&mut self, stop: f64, is_shared: bool) -> Result<()> {
        let mut arms = [Vec::new(), Vec::new()];
        while self.time() < stop {
            let (time, shortest) = (self.time(), self.graph.cell_width / FASTEST_COUPLED_WAVE);
            let stable = self.chains.iter().map(|chain| chain.now.tally.stable_step).fold(f64::INFINITY, f64::min);
            let steps = if self.junctions.is_empty() { 1.0 } else { ((stop - time) / stable.max(shortest)).ceil() };
            let until = if steps > 1.0 { time + (stop - time) / steps } else { stop };
            self.couple(&mut arms, until - time);
            let advance =
                |(index, chain): (usize, &mut Chain)| chain.advance(until).err().map(|failure| (index, failure));
            let failed = match is_shared {
                true => self.chains.par_iter_mut().enumerate().filter_map(advance).min_by_key(|failed| failed.0),
                false => self.chains.iter_mut().enumerate().filter_map(advance).min_by_key(|failed| failed.0),
            };
            if let Some((index, failure)) = failed {
                self.close_books(index, until);
                let name = self.settings.links[self.graph.chains[index].links[0]].name.clone();
                return Err(Fault::from(failure).within(Place::Link(name)));
            }
        }
        if stop.fract() == 0.0 {
            self.tick();
        }
        Ok(())
    }

    /// The chain that `failed` has stopped short of what its neighbours were told. That much has come or gone there.
    fn close_books(&mut self, failed: usize, time: f64) {
        for class in 0..2 {
            let [came, went] =
                [0, 1].map(|side| self.chains.iter().map(|chain| chain.crossed[class][side].total).sum::<f64>());
            self.chains[failed].crossed[class][usize::from(went > came)].add(-(went - came).abs());
        }
        for chain in &mut self.chains {
            chain.now.time = time;
            chain.read();
        }
    }

    /// Tells each chain the flows at its junctions, for the next `duration`.
    fn couple(&mut self, [arriving, leaving]: &mut [Vec<Arm>; 2], duration: f64) {
        let Self { graph, chains, settings, choice, .. } = self;

        for (index, node) in self.junctions.iter().map(|&index| (index, &graph.nodes[index])) {
            leaving.clear();
            leaving.extend(node.leaving.iter().map(|&link| {
                let Chain { supply, end_states, now, .. } = &chains[graph.spans[link].chain];
                Arm {
                    most: *supply,
                    weight: choice.shares[link],
                    lanes: now.road.lanes[0],
                    states: end_states[0],
                    ..Arm::default()
                }
            }));
            let ahead = mean_states(leaving, |arm| arm.weight);
            arriving.clear();
            arriving.extend(node.arriving.iter().map(|&link| {
                let (Chain { solver, end_states, now, .. }, plan) =
                    (&chains[graph.spans[link].chain], &settings.links[link]);
                let (states @ [state, ..], speeds) = (end_states[1], now.road.speeds_at(now.road.cells() - 1));
                // No shorter step can save a cell that is told to give all that it holds.
                // `lwr` tells no state, and never asks that.
                let held = state.density * now.road.lanes[now.road.cells() - 1] * graph.cell_width;
                let drain = if held > 0.0 { MOST_DRAINED * held / duration } else { f64::INFINITY };
                Arm {
                    most: solver.demand(ahead[1]).min(drain),
                    lanes: now.road.face_lanes[now.road.cells()],
                    weight: plan.priority.unwrap_or(plan.lanes.into()).max(LEAST_PRIORITY),
                    trucks: state.trucks * now.road.mixture.paces(state.trucks, state.covariance, speeds)[1],
                    states,
                    ..Arm::default()
                }
            }));
            let waits_for_green = |link: usize| {
                let now = &chains[graph.spans[link].chain].now;
                let is_near = |gate: &&Gate| gate.face as f64 * graph.cell_width <= SIGHT_OF_A_LIGHT;
                now.road.gates.iter().filter(is_near).any(|gate| matches!(gate.feature, Feature::Light { .. }))
            };
            choice.divert(graph, index, arriving.iter().map(|arm| arm.most).sum(), leaving, waits_for_green);
            share_out(arriving, leaving, ahead);
            for (&link, arm) in node.arriving.iter().zip(&*arriving) {
                chains[graph.spans[link].chain].now.tally.control_inputs.ends.outflow = Some(arm.crossing);
            }
            for (&link, arm) in node.leaving.iter().zip(&*leaving) {
                chains[graph.spans[link].chain].now.tally.control_inputs.ends.inflow = Some(arm.crossing);
            }
        }
    }

    fn tick(&mut self) {
        self.longest_queue = self.longest_queue.max(self.chains.iter().map(|chain| chain.measurements.queue).sum());
        let (time, graph, chains) = (self.time(), &self.graph, &self.chains);
        if time % choice::INTERVAL == 0.0 && self.settings.number(Key::INFORMED_SHARE) > 0.0 {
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

    /// Brings the states up to a time within a second.
    pub fn read(&mut self) {
        self.chains.iter_mut().filter(|chain| chain.now.time.fract() != 0.0).for_each(Chain::read);
    }

    /// Without an event, it takes up the limits that have just begun or ended. If it is refused, nothing changes.
    pub fn apply_event(&mut self, event: Option<&Event>) -> Result<()> {
        let (mut settings, time) = (Scenario::clone(&self.settings), self.time());
        event.map_or(Ok(()), |event| event.change(&mut settings))?;
        self.read();
        let mut builder = Builder::new(&settings, time, self.chains[0].now.road.gets_trucks);
        let mut changes = Vec::new();
        for (index, chain) in self.chains.iter().enumerate() {
            let mut own = chain_settings(&settings, &self.graph, index);
            let features = std::mem::replace(&mut own.features, chain.now.settings.features.clone());
            own.features.rebuild(features.to_vec());
            let local = match event {
                Some(Event::On { link, event }) => {
                    let span = &self.graph.spans[settings.link_named(link)?];
                    let km = |cells: usize| cells as f64 * self.graph.cell_width / KM;
                    event.within(-km(span.cells.start), km(span.cells.end)).filter(|_| span.chain == index)
                }
                Some(set @ Event::Set { key, .. }) if key == Key::DENSITY.name() => Some(set.clone()),
                _ => None,
            };
            let is_same = own == *chain.now.settings && builder.has_trucks == chain.now.road.gets_trucks;
            if local.is_some() || !is_same || own.switches_a_limit(time) {
                let first = self.graph.chains[index].links[0];
                let conditions = builder.conditions(&own, !self.graph.before(first).is_empty());
                let after = edits::under(&chain.now, own, &conditions, local.as_ref());
                changes.push((
                    index,
                    after.map_err(|error| error.within(Place::Link(settings.links[first].name.clone())))?,
                    conditions,
                ));
            }
        }
        changes.into_iter().for_each(|(index, after, conditions)| self.chains[index].change(after, &conditions));
        self.choice.follow(&settings, &self.graph, time);
        self.settings = Arc::new(settings);
        Ok(())
    }
}
