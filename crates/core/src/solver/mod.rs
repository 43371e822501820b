//! Advances the traffic on a road by one step at a time.

mod boundary_fluxes;
pub mod composition;
mod control_inputs;
mod ends;
mod entrance;
mod exchange;
mod flow_table;
mod fluid;
pub mod general_node;
mod kinematic;
mod kinetic;
mod lanes;
mod link;
pub mod node;
mod partners;
mod rates;
mod single;
mod smoothing;
mod ticking;
pub mod transmission;
mod trucks;

use crate::key::Key;
use crate::model::lwr::Scheme;
pub use control_inputs::{Cap, ControlInputs, Crossing, Ends};
pub use lanes::LaneTraffic;
pub use link::{LinkSolver, StepRejection, step};
pub use single::{Load, Loop, Trip, Vehicle};
use trucks::TruckTally;

use crate::model::{Model, Parameters, State};
use crate::road::{Diagrams, KnownDiagrams, Road};
use std::sync::{Arc, OnceLock};

/// A run that needs more steps than this for one second would never end.
pub const MOST_STEPS_A_SECOND: u32 = 200_000;

/// The drivers and the road: all that a solver needs besides the traffic.
#[derive(Clone)]
pub struct Conditions {
    pub model: Arc<Model>,
    pub parameters: Parameters,
    pub road: Arc<Road>,
    pub diagrams: Arc<Diagrams>,
    /// The conditions of each lane, if they are explicit.
    pub lanes: Arc<[Self]>,
    /// Built by the first solver that needs it.
    table: Arc<OnceLock<Arc<flow_table::FlowTable>>>,
}

impl Conditions {
    pub fn new(model: Arc<Model>, parameters: Parameters, road: Arc<Road>) -> Self {
        let diagrams = Arc::new(Diagrams::new(&**model, parameters.vehicle_length, &road));
        Self::of(model, parameters, road, diagrams)
    }

    /// Conditions from parts that are known already.
    pub fn of(model: Arc<Model>, parameters: Parameters, road: Arc<Road>, diagrams: Arc<Diagrams>) -> Self {
        Self { model, parameters, road, diagrams, lanes: Arc::default(), table: Arc::default() }
    }

    pub fn with_lanes(self, lanes: Arc<[Self]>) -> Self {
        Self { lanes, ..self }
    }

    /// The same drivers on another road. What is costly to work out is shared.
    pub fn on(&self, road: Road, known: &mut KnownDiagrams) -> Self {
        let diagrams = Arc::new(Diagrams::among(known, &**self.model, self.parameters.vehicle_length, &road));
        self.with_road(road, diagrams)
    }

    pub fn with_road(&self, road: Road, diagrams: Arc<Diagrams>) -> Self {
        Self { road: Arc::new(road), diagrams, ..self.clone() }
    }

    fn transmits_cells(&self) -> bool {
        let Parameters { model, values, .. } = &self.parameters;
        model.reads(Key::SCHEME, values) && values.choice(Key::SCHEME, Scheme::ALL) == Scheme::CellTransmission
    }
}

/// A solver that starts from `states`, with the widest instructions that this processor has.
pub fn start(conditions: &Conditions, states: &[State]) -> Box<dyn LinkSolver> {
    start_on(pulp::Arch::new(), conditions, states)
}

pub fn start_on(arch: pulp::Arch, conditions: &Conditions, states: &[State]) -> Box<dyn LinkSolver> {
    match (&*conditions.model, conditions.model.sole_diagram()) {
        (Model::Single(driver), _) => Box::new(single::MicroscopicSolver::new(driver, conditions, states)),
        _ if !conditions.lanes.is_empty() => Box::new(lanes::Lanes::new(arch, conditions, states)),
        (_, Some(diagram)) if conditions.transmits_cells() => {
            ticking::in_ticks(kinematic::Kinematic::new(arch, diagram, conditions, states), conditions, states)
        }
        (_, Some(diagram)) => Box::new(kinematic::Kinematic::new(arch, diagram, conditions, states)),
        (Model::Fluid(equations), _) => Box::new(fluid::FluidSolver::new(arch, equations.clone(), conditions, states)),
        (Model::Kinetic(kinetic), _) => Box::new(kinetic::KineticSolver::new(arch, kinetic, conditions, states)),
    }
}

/// Fits `link` to new conditions, and to traffic that an event has changed from `before` to `after`.
pub fn adapt(link: &mut Box<dyn LinkSolver>, conditions: &Conditions, before: &[State], after: &[State]) {
    *link = link.carried_over(conditions, before, after).unwrap_or_else(|| start(conditions, after));
}

/// What a run has counted so far. Vehicles are summed over all lanes.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// By face.
    pub passed: Vec<f64>,
    /// By entry of the road.
    pub waiting: Vec<f64>,
    pub entered_by: Vec<f64>,
    pub control_inputs: ControlInputs,
    pub trucks: TruckTally,
    pub at_start: f64,
    pub demanded: f64,
    pub entered: f64,
    pub left: f64,
    pub steps: u64,
    /// The longest that the last could have been.
    pub stable_step: f64,
    pub cell_updates: u64,
    /// The cell updates in which the speed floor acted.
    pub floored_updates: u64,
    /// The detectors' loops. Only single vehicles have these, and the crashes and trips below.
    pub loops: Vec<Loop>,
    pub crashes: u64,
    /// The trips that have ended, if anyone collects them.
    pub finished: Option<Vec<Trip>>,
    /// The vehicles that have come the whole road or a whole lap, and the sum of their times.
    pub trips: [f64; 2],
    /// On the road, against each of [`Road::reference_speeds`].
    pub lost_time: [f64; 2],
    pub lowest_speed: f64,
    pub highest_occupancy: f64,
    /// What rounding has so far kept out of `demanded`, `entered` and `left`.
    remainders: [f64; 3],
}

/// A queue offers its vehicles over this time, which no step exceeds.
const RELEASE_TIME: f64 = 2.0;

impl Tally {
    pub fn new(road: &Road) -> Self {
        Self {
            passed: vec![0.0; road.cells() + 1],
            waiting: vec![0.0; road.entries.len()],
            entered_by: vec![0.0; road.entries.len()],
            trucks: TruckTally::new(road),
            lowest_speed: f64::INFINITY,
            ..Self::default()
        }
    }

    /// Takes up the detectors of a road. Those that stay keep what they have seen.
    pub fn lay_loops(&mut self, road: &Road) {
        let lay = |&face: &usize| {
            let mut loads = self.loops.iter().find(|old| old.face == face).map_or(Vec::new(), |old| old.loads.clone());
            loads.resize(road.most_lanes(), Default::default());
            Loop { face, loads }
        };
        self.loops = road.detectors.iter().map(lay).collect();
    }

    /// Forgets the vehicles and floors that were counted, and takes up these queues.
    fn restart(&mut self, waiting: &[f64]) {
        self.passed.fill(0.0);
        self.trucks.clear();
        self.waiting.copy_from_slice(waiting);
        (self.left, self.floored_updates) = (0.0, 0);
    }

    /// Lets `work` count from zero, and adds that by Kahan's rule. Days of equal steps would else round away vehicles.
    fn counting<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = [&mut self.demanded, &mut self.entered, &mut self.left].map(std::mem::take);
        let result = work(self);
        let totals = [&mut self.demanded, &mut self.entered, &mut self.left];
        for ((total, before), remainder) in totals.into_iter().zip(before).zip(&mut self.remainders) {
            let added = *total + *remainder;
            *total = before + added;
            *remainder = added - (*total - before);
        }
        result
    }

    fn count_step(&mut self, cells: usize, lowest_speed: f64, highest_occupancy: f64) {
        self.steps += 1;
        self.cell_updates += cells as u64;
        self.lowest_speed = self.lowest_speed.min(lowest_speed);
        self.highest_occupancy = self.highest_occupancy.max(highest_occupancy);
    }

    pub fn admit(&mut self, entry: usize, demanded: f64, entered: f64) {
        self.demanded += demanded;
        self.entered += entered;
        self.entered_by[entry] += entered;
        self.waiting[entry] += demanded - entered;
    }
}
