//! Explicit lanes: one fluid a lane, each with its own steps, and an exchange between them once a second.
//!
//! To the rest of the program they are one road, whose traffic is the mean over its lanes.

use super::exchange::Exchange;
use super::{Conditions, ControlInputs, LinkSolver, StepRejection, Tally};
use crate::model::{EMPTY, LaneRules, Model, State};
use crate::road::Road;
use std::sync::Arc;

const EXCHANGE_INTERVAL: f64 = 1.0;
/// A change keeps the lanes' differences unless it would fill one beyond this occupancy.
const FULLEST: f64 = 0.9;

/// Nor if it multiplies the density by this. The lanes of an almost empty road differ by chance.
const MOST_SCALED: f64 = 10.0;

/// One lane, by cell. Where the road does not have it, it is empty.
pub struct LaneTraffic {
    pub road: Arc<Road>,
    pub states: Vec<State>,
    /// p
    pub passing: Vec<f64>,
    /// The chance a second that cars and trucks go left, and go right.
    pub changes: Vec<[[f32; 2]; 2]>,
}

impl LaneTraffic {
    pub(super) fn new(road: &Arc<Road>, states: Vec<State>) -> Self {
        Self {
            road: road.clone(),
            states,
            passing: vec![0.0; road.cells()],
            changes: vec![Default::default(); road.cells()],
        }
    }
}

impl Clone for LaneTraffic {
    fn clone(&self) -> Self {
        Self {
            road: self.road.clone(),
            states: self.states.clone(),
            passing: self.passing.clone(),
            changes: self.changes.clone(),
        }
    }

    /// Lanes are read once a second, and a derived copy would allocate each time.
    fn clone_from(&mut self, other: &Self) {
        self.road.clone_from(&other.road);
        self.states.clone_from(&other.states);
        self.passing.clone_from(&other.passing);
        self.changes.clone_from(&other.changes);
    }
}

#[derive(Clone)]
pub struct Lanes {
    arch: pulp::Arch,
    conditions: Conditions,
    traffic: Vec<LaneTraffic>,
    /// The lanes' solvers, with what each has counted in one step.
    solvers: Vec<(Box<dyn LinkSolver>, Tally)>,
    exchange: Exchange,
    time: f64,
}

/// Every lane that is there gets the road's traffic.
fn shared_out(road: &Road, lane: usize, cell: usize, state: State) -> State {
    State { density: if road.has_lane(lane, cell) { state.density } else { 0.0 }, ..state }
}

impl Lanes {
    pub fn new(arch: pulp::Arch, conditions: &Conditions, states: &[State]) -> Self {
        let own = |lane: usize| {
            states.iter().enumerate().map(|(cell, &state)| shared_out(&conditions.road, lane, cell, state)).collect()
        };
        Self::of(arch, conditions, 0.0, (0..conditions.lanes.len()).map(own).collect(), |_, _| None)
    }

    /// `carry` may give a lane's solver for its new traffic.
    fn of(
        arch: pulp::Arch,
        conditions: &Conditions,
        time: f64,
        states: Vec<Vec<State>>,
        carry: impl Fn(usize, &[State]) -> Option<Box<dyn LinkSolver>>,
    ) -> Self {
        let (mut traffic, mut solvers) = (Vec::new(), Vec::new());
        for (index, (lane, states)) in conditions.lanes.iter().zip(states).enumerate() {
            solvers.push((
                carry(index, &states).unwrap_or_else(|| super::start_on(arch, lane, &states)),
                Tally::new(&lane.road),
            ));
            traffic.push(LaneTraffic::new(&lane.road, states));
        }
        let exchange = Exchange::new(LaneRules::new(&conditions.parameters), &conditions.road);
        let mut lanes = Self { arch, conditions: conditions.clone(), traffic, solvers, exchange, time };
        lanes.exchange_lanes(0.0);
        lanes
    }

    fn exchange_lanes(&mut self, step: f64) {
        let Conditions { road, parameters, .. } = &self.conditions;
        self.exchange.exchange_lanes(road, &mut self.traffic, self.time, step);
        for ((lane, (solver, _)), passing) in self.traffic.iter_mut().zip(&mut self.solvers).zip(&self.exchange.passing)
        {
            solver.exchange_lanes(&lane.states, passing);
            for ((chance, state), [offset, openness]) in lane.passing.iter_mut().zip(&lane.states).zip(passing) {
                *chance = openness
                    * (1.0
                        - parameters
                            .passing
                            .hindrance(road.mixture.occupancy(state) + offset, parameters.passing.is_simple()));
            }
        }
    }

    /// Those who wait take any lane that is open to them. A slow vehicle narrows all lanes alike.
    fn pass_inputs(&mut self, lane: usize, whole: &Tally) {
        let (road, own) = (&self.traffic[lane].road, &mut self.solvers[lane].1);
        own.restart(&whole.waiting);
        own.waiting.iter_mut().zip(&road.entries).for_each(|(waiting, entry)| *waiting *= entry.portion);
        own.entered_by.fill(0.0);
        (own.steps, own.cell_updates) = (0, 0);
        own.control_inputs.clone_from(&whole.control_inputs);
        own.control_inputs.caps.iter_mut().for_each(|cap| cap.most /= self.conditions.road.face_lanes[cap.face]);
    }

    fn add_up(&self, whole: &mut Tally) {
        let own = || self.solvers.iter().map(|solver| &solver.1);
        for entry in 0..whole.waiting.len() {
            let (entered, waiting): (f64, f64) =
                (own().map(|tally| tally.entered_by[entry]).sum(), own().map(|tally| tally.waiting[entry]).sum());
            whole.admit(entry, entered + (waiting - whole.waiting[entry]), entered);
        }
        for tally in own() {
            whole.passed.iter_mut().zip(&tally.passed).for_each(|(total, passed)| *total += passed);
            whole.trucks.add(&tally.trucks, 1.0);
            (whole.left, whole.cell_updates) = (whole.left + tally.left, whole.cell_updates + tally.cell_updates);
            whole.floored_updates += tally.floored_updates;
            whole.lowest_speed = whole.lowest_speed.min(tally.lowest_speed);
            whole.highest_occupancy = whole.highest_occupancy.max(tally.highest_occupancy);
        }
        whole.steps += own().map(|tally| tally.steps).max().unwrap_or(0);
    }

    /// The lanes of a cell after the road's traffic there has changed, if they can keep their differences.
    fn scaled(&self, road: &Road, cell: usize, [before, after]: [State; 2]) -> Option<Vec<State>> {
        let ratio = |new: f64, old: f64| if new == old { 1.0 } else { new / old };
        let (denser, faster) = (ratio(after.density, before.density), ratio(after.speed, before.speed));
        let is_alike = road.lanes[cell] == self.conditions.road.lanes[cell]
            && before.trucks == after.trucks
            && (denser + faster).is_finite()
            && denser < MOST_SCALED;
        let scaled = |lane: &LaneTraffic| {
            let old = lane.states[cell];
            let new = State { density: denser * old.density, speed: old.speed * faster.min(2.0), ..old };
            (road.mixture.occupancy(&new) <= self.conditions.road.mixture.occupancy(&old).max(FULLEST)).then_some(new)
        };
        self.traffic.iter().map(|lane| scaled(lane).filter(|_| is_alike)).collect()
    }
}

impl LinkSolver for Lanes {
    fn stable_step(&mut self, _time: f64, _waiting: &[f64], _orders: &ControlInputs) -> f64 {
        EXCHANGE_INTERVAL
    }

    fn demand(&self, ahead: State) -> f64 {
        self.solvers.iter().map(|solver| solver.0.demand(ahead)).sum()
    }

    fn supply(&self) -> f64 {
        self.solvers.iter().take(self.conditions.road.lanes[0] as usize).map(|solver| solver.0.supply()).sum()
    }

    fn advance(&mut self, time: f64, step: f64, tally: &mut Tally) -> Result<(), StepRejection> {
        for lane in 0..self.solvers.len() {
            self.pass_inputs(lane, tally);
            let ((solver, own), stop, mut now) = (&mut self.solvers[lane], time + step, time);
            while now < stop {
                let taken = super::step(&mut **solver, now, stop - now, own).map_err(StepRejection::of)?;
                now = if taken >= stop - now { stop } else { now + taken };
                if own.steps > super::MOST_STEPS_A_SECOND.into() {
                    return Err(StepRejection::Collapse);
                }
            }
            solver.read(&mut self.traffic[lane].states);
        }
        self.add_up(tally);
        let road = &self.conditions.road;
        for (index, exit) in road.exits.iter().enumerate() {
            let arrived = self.solvers.iter().map(|solver| solver.1.passed[exit.stretch.cells.start]).sum();
            self.exchange.leave(road, index, arrived, &mut self.traffic, tally);
        }
        self.time = time + step;
        self.exchange_lanes(step);
        Ok(())
    }

    fn read(&self, states: &mut [State]) {
        for (cell, state) in states.iter_mut().enumerate() {
            let lanes = || self.traffic.iter().map(|lane| &lane.states[cell]);
            let density: f64 = lanes().map(|lane| lane.density).sum();
            let mean =
                |value: &dyn Fn(&State) -> f64| lanes().map(|lane| lane.density * value(lane)).sum::<f64>() / density;
            let (speed, per_lane) = (mean(&|lane| lane.speed), density / self.conditions.road.lanes[cell]);
            *state = match density > EMPTY * EMPTY {
                true => State {
                    density: per_lane,
                    speed,
                    variance: mean(&|lane| lane.variance + (lane.speed - speed).powi(2)),
                    covariance: mean(&|lane| lane.covariance),
                    trucks: mean(&|lane| lane.trucks),
                },
                false => State { density: per_lane, ..self.traffic[0].states[cell] },
            };
        }
    }

    fn write(&mut self, states: &[State]) {
        *self = Self::new(self.arch, &self.conditions, states);
    }

    fn lanes(&self) -> &[LaneTraffic] {
        &self.traffic
    }

    fn carried_over(&self, conditions: &Conditions, before: &[State], after: &[State]) -> Option<Box<dyn LinkSolver>> {
        // Single vehicles change lanes by themselves, and one solver has them all.
        if matches!(*conditions.model, Model::Single(_)) {
            return None;
        }
        let (road, mut states) = (&conditions.road, vec![Vec::new(); conditions.lanes.len()]);
        for cell in 0..road.cells() {
            let scaled = self.scaled(road, cell, [before[cell], after[cell]]);
            let is_untouched =
                before[cell] == after[cell] && scaled.is_some() && conditions.parameters == self.conditions.parameters;
            for (index, (lane, states)) in conditions.lanes.iter().zip(&mut states).enumerate() {
                let state = scaled
                    .as_ref()
                    .and_then(|lanes| lanes.get(index).copied())
                    .unwrap_or_else(|| shared_out(road, index, cell, after[cell]));
                states.push(if is_untouched { state } else { lane.model.slowed_to_fit(state) });
            }
        }
        let carry = |lane: usize, after: &[State]| {
            self.solvers.get(lane)?.0.carried_over(&conditions.lanes[lane], &self.traffic[lane].states, after)
        };
        Some(Box::new(Self::of(self.arch, conditions, self.time, states, carry)))
    }

    fn duplicate(&self) -> Box<dyn LinkSolver> {
        Box::new(self.clone())
    }
}
