//! Advances the traffic on a road by one step at a time.

mod approach;
mod ends;
mod fluid;
mod junctions;
mod kinematic;
mod kinetic;
mod rates;
mod smoothing;

use crate::fault::Failure;
use crate::model::kinetic::Population;
use crate::model::{Ability, Model, Parameters, State, with_equations};
use crate::road::{Diagrams, Road};
use std::sync::Arc;

/// The drivers and the road: all that a solver needs besides the traffic.
#[derive(Clone)]
pub struct Conditions {
    pub model: Arc<Model>,
    pub parameters: Parameters,
    pub road: Arc<Road>,
    pub diagrams: Arc<Diagrams>,
}

impl Conditions {
    pub fn new(model: Arc<Model>, parameters: Parameters, road: Arc<Road>) -> Self {
        let diagrams = Arc::new(Diagrams::new(&**model, parameters.vehicle_length, &road));
        Self { model, parameters, road, diagrams }
    }

    /// Whether a queue at the entrance is more than a number: a jam that may let out less than capacity.
    fn needs_approach(&self) -> bool {
        !self.road.is_ring && self.parameters.model.can(Ability::OwnSpeed) && self.model.as_kinetic().is_none()
    }
}

pub trait Solver: Send {
    /// Takes one step of at most `longest` seconds, and returns its length. Several equal steps
    /// fill `longest` exactly. After an error, the traffic is as before.
    fn step(&mut self, time: f64, longest: f64, tally: &mut Tally) -> Result<f64, Failure>;

    /// The traffic in each cell.
    fn read(&self, states: &mut [State]);

    /// Replaces it.
    fn write(&mut self, states: &[State]);

    /// The vehicles by class, if it follows them.
    fn population(&self) -> Option<&Population> {
        None
    }

    /// A solver for changed traffic and settings, if this one knows more than `before` tells.
    fn carried_over(&self, _conditions: &Conditions, _before: &[State], _after: &[State]) -> Option<Box<dyn Solver>> {
        None
    }

    fn duplicate(&self) -> Box<dyn Solver>;
}

impl Clone for Box<dyn Solver> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// A solver that starts from `states`, with the widest instructions that this processor has.
pub fn start(conditions: &Conditions, states: &[State]) -> Box<dyn Solver> {
    start_on(pulp::Arch::new(), conditions, states)
}

pub fn start_on(arch: pulp::Arch, conditions: &Conditions, states: &[State]) -> Box<dyn Solver> {
    match conditions.needs_approach() {
        true => Box::new(approach::Approach::new(arch, conditions, states)),
        false => start_plain(arch, conditions, states),
    }
}

fn start_plain(arch: pulp::Arch, conditions: &Conditions, states: &[State]) -> Box<dyn Solver> {
    let (model, road) = (&*conditions.model, &conditions.road);
    if let Model::Lwr(lwr) = model
        && road.is_plain_ring()
        && let Some(line) = lwr.parabola()
    {
        return Box::new(kinematic::Kinematic::new(arch, line, road, states));
    }
    with_equations!(
        model,
        equations => Box::new(fluid::Fluid::new(arch, equations.to_owned(), conditions, states)),
        kinetic => Box::new(kinetic::KineticSolver::new(arch, kinetic, conditions, states))
    )
}

/// What a run has counted so far. Vehicles are summed over all lanes.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// By face.
    pub passed: Vec<f64>,
    /// By entry of the road.
    pub waiting: Vec<f64>,
    pub at_start: f64,
    pub demanded: f64,
    pub entered: f64,
    pub left: f64,
    pub steps: u64,
    pub cell_updates: u64,
    /// The cell updates in which the speed floor acted.
    pub floored_updates: u64,
    pub lowest_speed: f64,
    pub highest_occupancy: f64,
}

/// A queue offers its vehicles over this time, which no step exceeds.
const RELEASE_TIME: f64 = 2.0;

impl Tally {
    pub fn new(road: &Road) -> Self {
        Self {
            passed: vec![0.0; road.cells() + 1],
            waiting: vec![0.0; road.entries.len()],
            lowest_speed: f64::INFINITY,
            ..Self::default()
        }
    }

    /// Forgets the vehicles and floors that were counted, and takes up these queues.
    fn restart(&mut self, waiting: &[f64]) {
        self.passed.fill(0.0);
        self.waiting.copy_from_slice(waiting);
        (self.left, self.floored_updates) = (0.0, 0);
    }

    /// The vehicles a second that would enter at `entry` if the road had room.
    fn offer(&self, entry: usize, demand: f64) -> f64 {
        demand + self.waiting[entry].max(0.0) / RELEASE_TIME
    }

    fn count_step(&mut self, cells: usize, lowest_speed: f64, highest_occupancy: f64) {
        self.steps += 1;
        self.cell_updates += cells as u64;
        self.lowest_speed = self.lowest_speed.min(lowest_speed);
        self.highest_occupancy = self.highest_occupancy.max(highest_occupancy);
    }

    fn admit(&mut self, entry: usize, demanded: f64, entered: f64) {
        self.demanded += demanded;
        self.entered += entered;
        self.waiting[entry] += demanded - entered;
    }
}

/// The longest step up to `stable` of which a whole number fills `longest`.
fn even_step(stable: f64, longest: f64) -> f64 {
    longest / (longest / stable).ceil().max(1.0)
}
