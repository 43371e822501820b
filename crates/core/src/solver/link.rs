//! A road as its neighbours see it: demand and supply at its ends, a stable step, and a way on.

use super::ControlInputs;
use super::{Conditions, Tally};
use crate::fault::{Failure, Objection};
use crate::model::State;
use crate::model::kinetic::Population;

const SHORTEST_STEP: f64 = 1e-8;
const MOST_ATTEMPTS: usize = 30;

/// Why a step was not taken. The traffic is as before.
#[derive(Clone, Debug, PartialEq)]
pub enum StepRejection {
    /// The next stable step is shorter.
    TooLong,
    NoSolution(Objection),
    BlowUp(crate::fault::BlowUp),
    /// No step is short enough. Unlike the others, this may leave the traffic changed.
    Collapse,
}

impl StepRejection {
    pub(super) fn of(failure: Failure) -> Self {
        if let Failure::NoSolution { objection } = failure { Self::NoSolution(objection) } else { Self::Collapse }
    }
}

pub trait LinkSolver: Send {
    /// Begins a step, with these vehicles waiting at each entry, and returns the longest that it can be.
    fn stable_step(&mut self, time: f64, waiting: &[f64], control_inputs: &ControlInputs) -> f64;

    /// Only reads the gates and the orders for that time, so that it can tell its demand and supply.
    fn prepare(&mut self, time: f64, waiting: &[f64], control_inputs: &ControlInputs) {
        self.stable_step(time, waiting, control_inputs);
    }

    /// The three states of a [`super::Crossing`] at its start (0) or its end (1), if demand and supply do not tell all.
    fn at_end(&self, _side: usize) -> [State; 3] {
        Default::default()
    }

    /// What it can send across its downstream end, towards the traffic `ahead`.
    fn demand(&self, ahead: State) -> f64;

    /// What it can take across its upstream end.
    fn supply(&self) -> f64;

    /// Takes the step that has been begun.
    fn advance(&mut self, time: f64, step: f64, tally: &mut Tally) -> Result<(), StepRejection>;

    /// The traffic in each cell.
    fn read(&self, states: &mut [State]);

    /// Replaces it.
    fn write(&mut self, states: &[State]);

    /// Takes the traffic of one lane of several after the lane changes, and [`crate::model::Mix::passing`] by cell.
    fn exchange_lanes(&mut self, states: &[State], _passing: &[[f64; 2]]) {
        self.write(states);
    }

    /// From the left, if it solves each on its own.
    fn lanes(&self) -> &[super::LaneTraffic] {
        &[]
    }

    /// The vehicles by class, if it follows them.
    fn population(&self) -> Option<&Population> {
        None
    }

    /// Every vehicle, if it follows them one by one.
    fn singles(&self) -> Option<std::sync::Arc<Vec<super::Vehicle>>> {
        None
    }

    /// The single vehicle that is nearest to a place brakes to a stop.
    fn brake(&mut self, _position: f64) {}

    /// Keeps one of them below a speed, or without one leaves it to its driver. Returns whether it is there.
    fn steer(&mut self, _number: u32, _speed: Option<f64>) -> bool {
        false
    }

    /// A solver for changed traffic and settings, if this one knows more than `before` tells.
    fn carried_over(
        &self,
        _conditions: &Conditions,
        _before: &[State],
        _after: &[State],
    ) -> Option<Box<dyn LinkSolver>> {
        None
    }

    fn duplicate(&self) -> Box<dyn LinkSolver>;
}

impl Clone for Box<dyn LinkSolver> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// Takes one step of a road on its own, and returns its length. Several equal steps fill `longest`
/// exactly. After a failure the traffic is as before.
pub fn step(link: &mut dyn LinkSolver, time: f64, longest: f64, tally: &mut Tally) -> Result<f64, Failure> {
    for _ in 0..MOST_ATTEMPTS {
        tally.stable_step = link.stable_step(time, &tally.waiting, &tally.control_inputs);
        let step = longest / (longest / tally.stable_step).ceil().max(1.0);
        if step < SHORTEST_STEP.min(0.5 * longest) {
            break;
        }
        match tally.counting(|tally| link.advance(time, step, tally)) {
            Ok(()) => return Ok(step),
            Err(StepRejection::TooLong) => {}
            Err(StepRejection::Collapse) => break,
            Err(StepRejection::BlowUp(blow_up)) => return Err(Failure::BlowUp(blow_up)),
            Err(StepRejection::NoSolution(objection)) => return Err(Failure::NoSolution { objection }),
        }
    }
    Err(Failure::Collapse)
}
