//! The time step of the fluid models: Strang splitting, with half a step of transport and sources
//! by Heun's method (SSP-RK2), a whole step of implicit diffusion, and the other half.

use super::ControlInputs;
use super::rates::{Balance, state};
use super::smoothing::{Smoother, predicted};
use super::{Conditions, LinkSolver, StepRejection, Tally};
use crate::model::{Cells, Fluid, Grid, Mix, Model, Site, Smoothing, State, Update};
use crate::numerics::lanewise::{largest, least, sum, with_instructions};
use crate::numerics::rows::Rows;
use crate::road::Road;
use std::sync::Arc;

/// The Courant number of each half step. Linear reconstruction keeps densities positive up to 0.5.
const COURANT: f64 = 0.48;
/// Waves may speed up within a step. Beyond this the step is taken again, shorter.
const HIGHEST_COURANT: f64 = 0.7;
/// In m/s. Beside such waves cells are flat. A slope would give the edge of a cell with a high variance the fullness of
/// its packed neighbour, and so always the higher pressure, which squeezes that neighbour without end.
const VIOLENT_WAVE: f64 = 30e3;

#[derive(Clone)]
pub struct FluidSolver {
    stepper: Stepper,
    vehicle_length: f64,
    now: Cells,
    /// The traffic within a step, which replaces `now` only if the whole step succeeds.
    drafts: [Cells; 3],
    /// The highest frequency in the rates that `stable_step` has found.
    frequency: f64,
    /// The share of the stable step that is tried: halved by a failed step, and slowly regained.
    caution: f64,
    last_step: f64,
}

#[derive(Clone)]
struct Stepper {
    equations: Arc<dyn Fluid>,
    grid: Grid,
    road: Arc<Road>,
    balance: Balance,
    smoother: Smoother,
}

impl FluidSolver {
    pub fn new(arch: pulp::Arch, equations: Arc<dyn Fluid>, conditions: &Conditions, states: &[State]) -> Self {
        let (road, cells) = (conditions.road.clone(), conditions.road.cells());
        let sites = Rows::from_rows(cells, [&road.desired_speed, &road.desired_speed_slope, &road.face_desired_speed]);
        let mixed = equations
            .mixed()
            .filter(|_| road.is_lane || road.has_trucks() || states.iter().any(|state| state.trucks > 0.0));
        let (is_mixed, equations) = (mixed.is_some(), mixed.unwrap_or(equations));
        let ([cars, trucks], slopes) =
            (&road.class_speeds, road.class_speeds.each_ref().map(|speeds| road.slopes_of(speeds)));
        let classes = Rows::from_rows(
            cells,
            [cars, trucks, &slopes[0], &slopes[1], &Mix::USUAL_PASSING[..1], &Mix::USUAL_PASSING[1..]],
        );
        let stepper = Stepper {
            grid: Grid { arch, cell_width: road.cell_width, sites, classes },
            balance: Balance::new(conditions, is_mixed),
            smoother: Smoother::new(if equations.laws().smoothing() == Smoothing::None { 0 } else { cells }),
            equations,
            road,
        };
        let mut link = Self {
            stepper,
            vehicle_length: conditions.parameters.vehicle_length,
            now: Rows::zeros(cells),
            drafts: [(); 3].map(|()| Rows::zeros(cells)),
            frequency: 0.0,
            caution: 1.0,
            last_step: 0.0,
        };
        link.write(states);
        link
    }

    /// Leaves the result in the first draft. Returns the floored cells of the last stage, or `None` if the step was too long.
    fn attempt(&mut self, step: f64) -> Option<u64> {
        let Self { stepper, now, drafts: [result, middle, scratch], .. } = self;
        stepper.balance.moved.clear();
        stepper.balance.trucks.iter_mut().for_each(|trucks| trucks.moved.clear());
        stepper.half_step(0.5 * step, self.frequency, now, scratch, middle)?;
        if stepper.equations.laws().smoothing() != Smoothing::None {
            stepper.smooth(step, middle, scratch);
            if stepper.balance.trucks.is_some() {
                scratch.all_mut()[6].copy_from_slice(middle.all()[6]);
            }
            stepper.update(scratch, None, None, middle)?;
        }
        let frequency = stepper.evaluate(middle);
        stepper.half_step(0.5 * step, frequency, middle, scratch, result)
    }
}

impl Stepper {
    fn evaluate(&mut self, cells: &Cells) -> f64 {
        self.balance.evaluate(&*self.equations, &self.grid, &self.road, cells)
    }

    /// Goes on by `time` at the present rates, and half the way back to `start`, as far as these are
    /// given. Returns the cells in which the speed floor acted, or `None` if one has left the admissible set.
    fn update(&self, cells: &Cells, time: Option<f64>, start: Option<&Cells>, next: &mut Cells) -> Option<u64> {
        let rates = &self.balance.rates;
        let update = time.map_or(Update::None, |time| {
            start.map_or(Update::Forward(time, rates), |start| Update::Averaged(time, rates, start))
        });
        self.balance.trucks.iter().all(|trucks| trucks.update(&self.road, cells, update, next)).then_some(())?;
        self.equations.update(&self.grid, cells, update, next);
        let floored = with_instructions(
            self.grid.arch,
            #[inline(always)]
            || {
                next.fill_margins(self.road.is_ring);
                sum(next.row(5))
            },
        );
        floored.is_finite().then_some(floored as u64)
    }

    fn stage(
        &mut self,
        time: f64,
        frequency: f64,
        cells: &Cells,
        start: Option<&Cells>,
        next: &mut Cells,
    ) -> Option<u64> {
        (frequency * time <= HIGHEST_COURANT).then_some(())?;
        with_instructions(
            self.grid.arch,
            #[inline(always)]
            || self.balance.count(&self.road, 0.5 * time),
        );
        self.update(cells, Some(time), start, next)
    }

    /// The rates of `start`, with this `frequency`, have been evaluated.
    fn half_step(
        &mut self,
        time: f64,
        frequency: f64,
        start: &Cells,
        scratch: &mut Cells,
        end: &mut Cells,
    ) -> Option<u64> {
        self.stage(time, frequency, start, None, scratch)?;
        let frequency = self.evaluate(scratch);
        self.stage(time, frequency, scratch, Some(start), end)
    }

    fn smooth(&mut self, step: f64, cells: &Cells, smoothed: &mut Cells) {
        let (laws, shut) = (self.equations.laws(), &self.balance.boundary_fluxes.shut);
        if laws.smoothing() == Smoothing::Density {
            let [density, ..] = smoothed.all_mut();
            density.copy_from_slice(cells.all()[0]);
            let spreading = laws.transport(State::default()).diffusion * step;
            self.smoother.spread_density(
                &self.grid,
                &self.road,
                shut,
                spreading,
                &mut density[..self.road.cells()],
                &mut self.balance.moved.passed,
            );
        } else {
            let imposed = self.balance.boundary_fluxes.imposed;
            self.smoother.beyond = [imposed.inflow, imposed.outflow];
            self.smoother.spread_speeds((&*self.equations, &self.grid, &self.road), shut, step, cells, smoothed);
        }
    }
}

impl LinkSolver for FluidSolver {
    fn stable_step(&mut self, time: f64, waiting: &[f64], control_inputs: &ControlInputs) -> f64 {
        self.stepper.balance.boundary_fluxes.prepare(time, waiting, control_inputs);
        self.stepper.balance.is_flat = self.frequency * self.stepper.grid.cell_width > VIOLENT_WAVE;
        self.frequency = self.stepper.evaluate(&self.now);
        self.caution * 2.0 * COURANT / self.frequency
    }

    fn prepare(&mut self, time: f64, waiting: &[f64], control_inputs: &ControlInputs) {
        self.stepper.balance.boundary_fluxes.prepare(time, waiting, control_inputs);
    }

    fn at_end(&self, side: usize) -> [State; 3] {
        let Stepper { equations, road, balance, .. } = &self.stepper;
        let inwards =
            (0..road.cells()).map(|depth| state(&self.now, if side == 0 { depth } else { road.cells() - 1 - depth }));
        let evened = predicted(&**equations, inwards, self.last_step, road.cell_width);
        [state(&self.now, side * (road.cells() - 1)), balance.at_end(&**equations, road, &self.now, side).1, evened]
    }

    /// Traffic with a speed of its own sends what its equations do. So a jam discharges less than capacity.
    fn demand(&self, ahead: State) -> f64 {
        let Stepper { equations, road, balance, .. } = &self.stepper;
        if equations.size() == 1 {
            return balance.boundary_fluxes.demand(road.cells(), self.now.row(0));
        }
        let site = Site::level(road.face_desired_speed[road.cells()]);
        let own = equations
            .face(balance.at_end(&**equations, road, &self.now, 1).1, equations.settled(ahead, site), site)
            .flux[0];
        balance.boundary_fluxes.within_gates(road.cells(), own.max(0.0) * road.face_lanes[road.cells()])
    }

    fn supply(&self) -> f64 {
        let (balance, first) = (&self.stepper.balance, state(&self.now, 0));
        balance
            .boundary_fluxes
            .supply(0, &[first.density * balance.trucks.as_ref().map_or(1.0, |trucks| trucks.bulk(first.trucks))])
    }

    fn advance(&mut self, _time: f64, step: f64, tally: &mut Tally) -> Result<(), StepRejection> {
        let Some(floored) = self.attempt(step) else {
            self.caution *= 0.5;
            return Err(StepRejection::TooLong);
        };
        self.stepper.balance.trucks.iter_mut().for_each(|trucks| trucks.weigh(&self.drafts[0]));
        let (Stepper { equations, grid, road, balance, .. }, result) = (&self.stepper, &mut self.drafts[0]);
        let densities = balance.trucks.as_ref().map_or(result.row(0), |trucks| &trucks.usual_densities);
        let (highest_density, lowest_speed) = with_instructions(
            grid.arch,
            #[inline(always)]
            || (largest(densities), least(result.row(1))),
        );
        if let Some(objection) = equations.laws().objection(highest_density) {
            return Err(StepRejection::NoSolution(objection));
        }
        std::mem::swap(&mut self.now, result);
        (self.caution, self.last_step) = ((self.caution * 1.05).min(1.0), step);
        balance.moved.add_to(tally, &balance.boundary_fluxes, step);
        balance.trucks.iter().for_each(|trucks| tally.trucks.add(&trucks.moved, 1.0));
        tally.count_step(road.cells(), lowest_speed, highest_density * self.vehicle_length);
        tally.floored_updates += floored;
        Ok(())
    }

    fn read(&self, states: &mut [State]) {
        let [density, speed, variance, covariance, .., trucks] = self.now.view(0, states.len());
        for (i, state) in states.iter_mut().enumerate() {
            *state = State {
                trucks: trucks[i],
                ..State::from_array([density[i].max(0.0), speed[i], variance[i], covariance[i]])
            };
        }
    }

    fn write(&mut self, states: &[State]) {
        for (cell, state) in states.iter().enumerate() {
            self.drafts[0]
                .set(cell, [state.density, state.speed, state.variance, state.covariance, 0.0, 0.0, state.trucks]);
        }
        self.stepper.update(&self.drafts[0], None, None, &mut self.now);
    }

    fn exchange_lanes(&mut self, states: &[State], passing: &[[f64; 2]]) {
        let [.., offsets, openness] = self.stepper.grid.classes.view_mut(0, states.len());
        for cell in 0..states.len() {
            [offsets[cell], openness[cell]] = passing[cell];
        }
        self.write(states);
    }

    fn carried_over(&self, conditions: &Conditions, _before: &[State], after: &[State]) -> Option<Box<dyn LinkSolver>> {
        let old = self.stepper.balance.boundary_fluxes.entrance.as_ref()?;
        let Model::Fluid(equations) = &*conditions.model else { return None };
        (conditions.lanes.is_empty() && conditions.model.sole_diagram().is_none()).then(|| {
            let mut link = Self::new(self.stepper.grid.arch, equations.clone(), conditions, after);
            link.stepper.balance.boundary_fluxes.entrance.iter_mut().for_each(|entrance| entrance.take_over(old));
            Box::new(link) as _
        })
    }

    fn duplicate(&self) -> Box<dyn LinkSolver> {
        Box::new(self.clone())
    }
}
