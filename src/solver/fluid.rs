//! The time step of the fluid models: Strang splitting, with half a step of transport and sources
//! by Heun's method (SSP-RK2), a whole step of implicit diffusion, and the other half.

use super::rates::Rates;
use super::smoothing::Smoother;
use super::{Conditions, Solver, Tally, even_step};
use crate::fault::Failure;
use crate::model::{Equations, Site, Smoothing, State};
use crate::numerics::lanewise::{self, largest, least};
use crate::numerics::rows::{Rows, read, write};
use crate::road::Road;
use std::sync::Arc;

/// Of each half step. Linear reconstruction keeps densities positive up to 0.5.
const COURANT: f64 = 0.48;
/// Waves may speed up within a step. Beyond this the step is taken again, shorter.
const HIGHEST_COURANT: f64 = 0.7;
const SHORTEST_STEP: f64 = 1e-8;
/// A density above this is rounding, not an error. It is kept, so that vehicles are conserved.
const LEAST_DENSITY: f64 = -1e-14;

#[derive(Clone)]
pub struct Fluid<E, const N: usize> {
    arch: pulp::Arch,
    equations: E,
    road: Arc<Road>,
    vehicle_length: f64,
    conserved: Rows<N>,
    /// The same traffic as `conserved`, as the fields of [`State`].
    states: Rows<4>,
    step_start: Rows<N>,
    half_start: Rows<N>,
    rates: Rates<N>,
    smoother: Smoother,
    /// The share of the stable step that is tried: halved by a failed step, and slowly regained.
    caution: f64,
}

impl<E: Equations<N>, const N: usize> Fluid<E, N> {
    pub fn new(arch: pulp::Arch, equations: E, conditions: &Conditions, states: &[State]) -> Self {
        let Conditions { road, parameters, .. } = conditions;
        let cells = road.cells();
        let mut fluid = Self {
            arch,
            rates: Rates::new::<E>(conditions),
            smoother: Smoother::new(if equations.smoothing() == Smoothing::None { 0 } else { cells }),
            equations,
            road: road.clone(),
            vehicle_length: parameters.vehicle_length,
            conserved: Rows::zeros(cells),
            states: Rows::zeros(cells),
            step_start: Rows::zeros(cells),
            half_start: Rows::zeros(cells),
            caution: 1.0,
        };
        fluid.write(states);
        fluid
    }

    /// Derives the states and applies the model's floors. Returns the number of cells in which the
    /// speed floor acted, or `None` if a cell has left the admissible set.
    #[inline(always)]
    fn settle(&mut self) -> Option<u64> {
        let cells = self.road.cells();
        let (mut conserved, mut states) = (self.conserved.view_mut(0, cells), self.states.view_mut(0, cells));
        let (equations, desired_speeds) = (&self.equations, &self.road.desired_speed[..cells]);
        let (mut floored, mut faults) = (0, 0);
        for cell in 0..cells {
            let site = Site::level(desired_speeds[cell]);
            let values = read(&conserved, cell);
            let state = equations.state(values, site);
            let mut sum = 0.0;
            for value in values {
                sum += value;
            }
            floored += u64::from(equations.floor_acts(values));
            faults += u64::from(!((values[0] >= LEAST_DENSITY) & (sum.abs() < f64::MAX) & equations.admits(state)));
            let mut settled = equations.conserved(state, site);
            settled[0] = values[0];
            write(&mut conserved, cell, settled);
            write(&mut states, cell, state.to_array());
        }
        (faults == 0).then_some(floored)
    }

    /// One stage of Heun's method. The first of a step chooses the step's length.
    #[inline(always)]
    fn stage(&mut self, stage: usize, longest: f64, step: &mut f64) -> Option<u64> {
        let frequency = self.rates.evaluate(&self.equations, &self.road, &self.states);
        if stage == 0 {
            *step = even_step(self.caution * 2.0 * COURANT / frequency, longest);
        }
        let half = 0.5 * *step;
        (frequency * half <= HIGHEST_COURANT).then_some(())?;
        self.rates.count(&self.road, 0.5 * half);
        let values = self.conserved.flat_mut().iter_mut().zip(self.half_start.flat_mut()).zip(self.rates.of_cells());
        if stage.is_multiple_of(2) {
            for ((value, start), rate) in values {
                *start = *value;
                *value += half * rate;
            }
        } else {
            for ((value, start), rate) in values {
                *value = 0.5 * (*start + *value + half * rate);
            }
        }
        self.settle()
    }

    #[inline(always)]
    fn smooth(&mut self, step: f64) -> Option<()> {
        let cells = self.road.cells();
        let shut = &self.rates.junctions.shut;
        if self.equations.smoothing() == Smoothing::Density {
            let diffusion = self.equations.transport(State::default()).diffusion;
            let density = &mut self.conserved.flat_mut()[..cells];
            self.smoother.spread_density(diffusion, &self.road, shut, step, density, &mut self.rates.moved.passed);
        } else {
            self.smoother.spread_speeds(&self.equations, &self.road, shut, step, &mut self.states);
            let (mut conserved, states) = (self.conserved.view_mut(0, cells), self.states.view(0, cells));
            let desired_speeds = &self.road.desired_speed[..cells];
            for cell in 0..cells {
                let mut values =
                    self.equations.conserved(State::from_array(read(&states, cell)), Site::level(desired_speeds[cell]));
                values[0] = conserved[0][cell];
                write(&mut conserved, cell, values);
            }
        }
        self.settle().map(drop)
    }

    /// Returns the floored cells of the last stage, or `None` if the step was too long.
    #[inline(always)]
    fn attempt(&mut self, longest: f64, step: &mut f64) -> Option<u64> {
        self.rates.moved.clear();
        let mut floored = 0;
        for stage in 0..4 {
            if stage == 2 && self.equations.smoothing() != Smoothing::None {
                self.smooth(*step)?;
            }
            floored = self.stage(stage, longest, step)?;
        }
        Some(floored)
    }

    fn undo(&mut self) {
        self.conserved.flat_mut().copy_from_slice(self.step_start.flat());
        self.settle();
    }

    #[inline(always)]
    fn advance(&mut self, time: f64, longest: f64, tally: &mut Tally) -> Result<f64, Failure> {
        let cells = self.road.cells();
        self.step_start.flat_mut().copy_from_slice(self.conserved.flat());
        self.rates.junctions.prepare(time, tally);
        let mut step = 0.0;
        let floored = loop {
            let floored = self.attempt(longest, &mut step);
            if step < SHORTEST_STEP.min(0.5 * longest) || self.caution < 1e-9 {
                self.undo();
                self.caution = 1.0;
                return Err(Failure::Collapse);
            }
            if let Some(floored) = floored {
                break floored;
            }
            self.undo();
            self.caution *= 0.5;
        };
        let [density, speed, ..] = self.states.view(0, cells);
        let (highest_density, lowest_speed) = (largest(density), least(speed));
        if let Some(objection) = self.equations.objection(highest_density) {
            self.undo();
            return Err(Failure::NoSolution { objection });
        }
        self.caution = (self.caution * 1.05).min(1.0);
        self.rates.moved.add_to(tally, &self.road, time, step);
        tally.count_step(cells, lowest_speed, highest_density * self.vehicle_length);
        tally.floored_updates += floored;
        Ok(step)
    }
}

impl<E: Equations<N>, const N: usize> Solver for Fluid<E, N> {
    fn step(&mut self, time: f64, longest: f64, tally: &mut Tally) -> Result<f64, Failure> {
        lanewise::with_instructions(
            self.arch,
            #[inline(always)]
            || self.advance(time, longest, tally),
        )
    }

    fn read(&self, states: &mut [State]) {
        let cells = states.len();
        let (fields, density) = (self.states.view(0, cells), &self.conserved.flat()[..cells]);
        for (cell, state) in states.iter_mut().enumerate() {
            *state = State { density: density[cell].max(0.0), ..State::from_array(read(&fields, cell)) };
        }
    }

    fn write(&mut self, states: &[State]) {
        for (cell, &state) in states.iter().enumerate() {
            self.conserved.set(cell, self.equations.conserved(state, self.road.site(cell)));
        }
        self.settle();
    }

    fn duplicate(&self) -> Box<dyn Solver> {
        Box::new(self.clone())
    }
}
