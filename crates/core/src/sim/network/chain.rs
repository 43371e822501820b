//! One road while it runs: a chain of links without a junction between them. Every run takes its steps here.

use crate::fault::{BlowUp, Excess, Failure, Fault, Result};
use crate::model::custom::{FASTEST, Role};
use crate::model::{Ability, State};
use crate::numerics::sum::Sum;
use crate::scenario::Event;
use crate::sim::measuring::measurements::{RunMeasurements, Throughput};
use crate::sim::{Snapshot, edits};
use crate::solver::composition::{Composition, ENTRIES};
use crate::solver::{self, Conditions, LinkSolver, MOST_STEPS_A_SECOND, Tally};
use crate::units::{KM, KMH};

/// The last of a draining cell can be very fast, and is no sign of a blow-up.
const THIN: f64 = 1e-4;

#[derive(Clone)]
pub struct Chain {
    pub now: Snapshot,
    pub solver: Box<dyn LinkSolver>,
    pub measurements: RunMeasurements,
    /// For each of its links: the face at its end, and what has passed there.
    pub throughputs: Vec<(usize, Throughput)>,
    /// By entry of a composition: the vehicles that came from a junction, and those that went to one.
    pub crossed: [[Sum; 2]; ENTRIES],
    /// What it can take from a junction, as of the last [`Chain::read_ends`].
    pub supply: f64,
    /// The states at its start and at its end, as of then.
    pub end_states: [[State; 3]; 2],
    /// Its last turning shares, if they are its own.
    pub shares: Vec<f64>,
    steps_in_second: u32,
}

impl Chain {
    pub fn new(
        now: Snapshot,
        solver: Box<dyn LinkSolver>,
        measurements: RunMeasurements,
        end_faces: impl Iterator<Item = usize>,
    ) -> Self {
        Self {
            now,
            solver,
            measurements,
            throughputs: end_faces.map(|face| (face, Throughput::default())).collect(),
            crossed: Default::default(),
            supply: 0.0,
            end_states: Default::default(),
            shares: Vec::new(),
            steps_in_second: 0,
        }
    }

    /// Takes one step of the solver towards `stop`, which lies within the present second.
    pub fn step(&mut self, stop: f64) -> Result<()> {
        let (time, stop) = (self.now.time, stop.min(self.now.next_control_time()));
        self.steps_in_second =
            if time.fract() == 0.0 { 0 } else { self.steps_in_second + 1 } % (MOST_STEPS_A_SECOND + 1);
        let taken = match self.steps_in_second {
            MOST_STEPS_A_SECOND => Err(Failure::Collapse),
            _ => solver::step(&mut *self.solver, time, stop - time, &mut self.now.tally),
        };
        let step = taken.map_err(|failure| self.diagnose(failure))?;
        self.now.time = if step >= stop - time { stop } else { (time + step).min(stop) };
        let ends = &self.now.tally.control_inputs.ends;
        for (side, end) in [&ends.inflow, &ends.outflow].into_iter().enumerate() {
            if let Some(crossing) = end {
                for (crossed, share) in self.crossed.iter_mut().zip(crossing.composition.0) {
                    crossed[side].add(step * crossing.flow * share);
                }
            }
        }
        if self.now.time.fract() == 0.0 {
            self.tick()?;
        }
        self.now.run_controls();
        Ok(())
    }

    /// Finds the cause of a failure in the traffic of the last whole second, and then reads where it stopped.
    fn diagnose(&mut self, failure: Failure) -> Fault {
        let now = &self.now;
        let cause = match now.model.objection(now.highest_occupancy() / now.settings.mean_length()) {
            Some(objection) => Failure::NoSolution { objection },
            None if failure == Failure::Collapse && now.runs_away() => Failure::Runaway,
            None => failure,
        };
        self.read_fields();
        let is_unexplained = matches!(cause, Failure::Collapse | Failure::Runaway);
        self.largest_term().filter(|_| is_unexplained).map_or(cause, Failure::BlowUp).into()
    }

    /// Of a typed fluid, over the whole road.
    fn largest_term(&self) -> Option<BlowUp> {
        let Snapshot { road, states, model, .. } = &self.now;
        let terms = (0..states.len()).rev().filter(|&cell| states[cell].density > 0.0).filter_map(|cell| {
            let around = [road.cells_beside(cell).0, cell, road.cells_beside(cell + 1).1].map(|own| states[own]);
            model.largest_term(around, road.site(cell), road.cell_width).map(|(size, term)| (size, term, cell))
        });
        let (size, term, cell) = terms.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(BlowUp { position: road.centre(cell), term: term.to_owned(), excess: Excess::of(size) })
    }

    /// Measures the road at a whole second.
    fn tick(&mut self) -> Result<()> {
        self.read_fields();
        let is_too_fast = |state: &State| state.density > THIN && state.speed.abs() > FASTEST;
        if self.now.settings.model().role() == Some(Role::Fluid) && self.now.states.iter().any(is_too_fast) {
            return Err(self.diagnose(Failure::Collapse));
        }
        let now = &mut self.now;
        if now.singles.is_some() {
            let Tally { at_start, entered, left, .. } = now.tally;
            now.settings.check_vehicles(|| (at_start + entered - left).round())?;
        }
        if now.has_points() {
            now.note_occupancy();
        }
        self.measurements.tick(now);
        self.throughputs.iter_mut().for_each(|(face, throughput)| throughput.count(now.time, now.tally.passed[*face]));
        Ok(())
    }

    /// Reads all that the measurements need. A copy of a million vehicles each second would cost as much as driving them.
    pub fn read_fields(&mut self) {
        self.solver.read(&mut self.now.states);
        self.solver.lanes().clone_into(&mut self.now.lanes);
    }

    pub fn find_step(&mut self) {
        let Snapshot { time, tally, .. } = &mut self.now;
        tally.stable_step = self.solver.stable_step(*time, &tally.waiting, &tally.control_inputs);
    }

    /// Reads what its junctions need to know. This costs least while the solver is in the processor's cache.
    pub fn read_ends(&mut self) {
        let Self { solver, now, .. } = self;
        solver.prepare(now.time, &now.tally.waiting, &now.tally.control_inputs);
        (self.supply, self.end_states) = (solver.supply(), [0, 1].map(|side| solver.at_end(side)));
    }

    /// The composition of what it sends to a junction. Trucks are slower, and so are fewer in a flow than on the road.
    pub fn sent_composition(&self) -> Composition {
        let (road, [State { trucks, covariance, .. }, ..]) = (&self.now.road, self.end_states[1]);
        Composition::with_trucks(trucks * road.mixture.paces(trucks, covariance, road.speeds_at(road.cells() - 1))[1])
    }

    /// The vehicles of all entries that came from a junction (0), or went to one (1).
    pub fn all_crossed(&self, side: usize) -> f64 {
        self.crossed.iter().map(|crossed| crossed[side].total).sum()
    }

    /// Goes on from what an event has made of it. Returns whether the traffic or the road has changed.
    pub fn change(&mut self, after: Snapshot, conditions: &Conditions, event: Option<&Event>) -> bool {
        let before = std::mem::replace(&mut self.now, after);
        match event {
            Some(Event::Brake { at_km, .. }) => self.solver.brake(at_km * KM),
            Some(Event::Drive { vehicle, speed_kmh, .. }) => {
                let is_there = self.solver.steer(*vehicle, speed_kmh.map(|speed| speed * KMH));
                self.now.missed_drive = if is_there { self.now.missed_drive } else { Some((self.now.time, *vehicle)) };
            }
            _ => {}
        }
        let has_singles = self.now.settings.model().can(Ability::Vehicles);
        self.now.generation += u32::from(has_singles != before.singles.is_some());
        let is_changed = !self.now.drives_like(&before);
        if is_changed {
            let meant = [self.now.vehicles(), self.now.trucks()];
            solver::adapt(&mut self.solver, conditions, &before.states, &self.now.states);
            self.read_fields();
            if has_singles {
                // Single vehicles come in whole numbers.
                edits::count_changes(&mut self.now, meant);
            }
        }
        self.now.singles = self.solver.singles();
        if is_changed {
            self.now.note_extremes();
        }
        self.now.set_up_controls();
        self.measurements.follow(&self.now);
        is_changed
    }
}
