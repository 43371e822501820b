//! One chain of links while it runs: a road whose ends may be told their flows.

use crate::fault::Failure;
use crate::model::State;
use crate::numerics::sum::Sum;
use crate::sim::Snapshot;
use crate::sim::measuring::measurements::{RunMeasurements, Throughput};
use crate::solver::{self, Conditions, LinkSolver, MOST_STEPS_A_SECOND};

#[derive(Clone)]
pub struct Chain {
    pub now: Snapshot,
    pub solver: Box<dyn LinkSolver>,
    pub measurements: RunMeasurements,
    /// For each of its links: the face at its end, and what has passed there.
    pub throughputs: Vec<(usize, Throughput)>,
    /// Of vehicles and of trucks: those that came from a junction, and those that went to one.
    pub crossed: [[Sum; 2]; 2],
    /// These two are read while the solver is in the processor's cache. The states are at its start, and at its end.
    pub supply: f64,
    pub end_states: [[State; 3]; 2],
}

impl Chain {
    pub fn new(now: Snapshot, solver: Box<dyn LinkSolver>, end_faces: impl Iterator<Item = usize>) -> Self {
        let throughputs = end_faces.map(|face| (face, Throughput::default())).collect();
        let mut chain = Self {
            measurements: RunMeasurements::of_chain(&now),
            now,
            solver,
            throughputs,
            crossed: Default::default(),
            supply: 0.0,
            end_states: Default::default(),
        };
        chain.find_step();
        chain.read_ends();
        chain
    }

    fn find_step(&mut self) {
        let Snapshot { time, tally, .. } = &mut self.now;
        tally.stable_step = self.solver.stable_step(*time, &tally.waiting, &tally.control_inputs);
    }

    fn read_ends(&mut self) {
        let Self { solver, now, .. } = self;
        solver.prepare(now.time, &now.tally.waiting, &now.tally.control_inputs);
        (self.supply, self.end_states) = (solver.supply(), [0, 1].map(|side| solver.at_end(side)));
    }

    /// In as many steps as it needs, while the flows at its junctions stay.
    pub fn advance(&mut self, stop: f64) -> Result<(), Failure> {
        let (start, ends, first_step) = (self.now.time, self.now.tally.control_inputs.ends, self.now.tally.steps);
        while self.now.time < stop {
            let (time, until) = (self.now.time, stop.min(self.now.next_control_time()));
            let step = solver::step(&mut *self.solver, time, until - time, &mut self.now.tally)?;
            self.now.time = if step >= until - time { until } else { (time + step).min(until) };
            if (self.now.tally.steps - first_step) as f64 > 10.0 + (stop - start) * f64::from(MOST_STEPS_A_SECOND) {
                return Err(Failure::Collapse);
            }
            for (side, crossing) in
                [ends.inflow, ends.outflow].into_iter().enumerate().filter_map(|(side, end)| Some((side, end?)))
            {
                self.crossed[0][side].add(step * crossing.flow);
                self.crossed[1][side].add(step * crossing.flow * crossing.trucks);
            }
            if self.now.time.fract() == 0.0 {
                self.read();
                self.measurements.tick(&self.now);
                self.throughputs
                    .iter_mut()
                    .for_each(|(face, meter)| meter.count(self.now.time, self.now.tally.passed[*face]));
            }
            self.now.run_controls();
        }
        self.read_ends();
        Ok(())
    }

    pub fn read(&mut self) {
        self.solver.read(&mut self.now.states);
    }

    /// Goes on from what an event has made of it.
    pub fn change(&mut self, after: Snapshot, conditions: &Conditions) {
        let before = std::mem::replace(&mut self.now, after);
        let is_changed = !self.now.drives_like(&before);
        if is_changed {
            solver::adapt(&mut self.solver, conditions, &before.states, &self.now.states);
            self.read();
            self.now.note_extremes();
        }
        self.now.set_up_controls();
        if is_changed {
            self.find_step();
        }
        self.read_ends();
        self.measurements.follow(&self.now);
    }
}
