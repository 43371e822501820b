//! The time step of the kinetic models: half a step of driving, the processes within each cell,
//! and the other half. Each class drives by a limited Lax–Wendroff flux.
//!
//! A full cell or a shut gate refuses vehicles, and those refused stop. With a local interaction that
//! is the only way in which a queue grows upstream. Densities are per lane, so they rise where lanes end.

use super::ControlInputs;
use super::boundary_fluxes::BoundaryFluxes;
use super::partners::PartnersAhead;
use super::{Conditions, LinkSolver, StepRejection, Tally};
use crate::model::kinetic::{Kinetic, Population, Processes, Variant};
use crate::model::{EMPTY, Laws, State};
use crate::numerics::lanewise::{largest, limited_slope, with_instructions};
use crate::road::Road;
use std::sync::Arc;

const COURANT: f64 = 0.95;
/// The limit in a step for a vehicle that has just started. With more, a queue discharges more the longer the step is.
const MOST_ENCOUNTERS: f64 = 0.5;
/// The occupancy up to which a cell takes vehicles in.
const FULL: f64 = 0.95;
/// Per metre. In thinner traffic there is nobody to adapt to.
const ALONE: f64 = 1e-4;

#[derive(Clone)]
pub struct KineticSolver {
    arch: pulp::Arch,
    model: Kinetic,
    road: Arc<Road>,
    population: Population,
    processes: Processes,
    partners: Option<PartnersAhead>,
    boundary_fluxes: BoundaryFluxes,
    /// By row: its share of the inflow.
    inflow_shares: Vec<f64>,
    /// The demand that those shares belong to.
    demand: Option<f64>,
    /// One row with two more cells at each end.
    padded: Vec<f64>,
    /// By face.
    fluxes: Vec<f64>,
    admitted: Vec<f64>,
    /// The vehicles that have crossed in the last half step.
    crossed: Vec<f64>,
    /// The lanes before a face over those after it.
    narrowing: Vec<f64>,
}

impl KineticSolver {
    pub fn new(arch: pulp::Arch, model: &Kinetic, conditions: &Conditions, states: &[State]) -> Self {
        let mut solver = Self::empty(arch, model, conditions);
        solver.write(states);
        solver
    }

    fn empty(arch: pulp::Arch, model: &Kinetic, conditions: &Conditions) -> Self {
        let road = &conditions.road;
        let population = Population::new(&model.classes, road.cells());
        let by_face = vec![0.0; road.cells() + 1];
        let narrowing = |face: usize| road.lanes[road.cells_beside(face).0] / road.lanes[road.cells_beside(face).1];
        let mut solver = Self {
            arch,
            model: model.clone(),
            road: road.clone(),
            processes: Processes::new(&population),
            population,
            boundary_fluxes: BoundaryFluxes::new(conditions),
            inflow_shares: Vec::new(),
            demand: None,
            padded: vec![0.0; road.cells() + 4],
            fluxes: by_face.clone(),
            admitted: by_face.clone(),
            crossed: by_face,
            narrowing: (0..=road.cells()).map(narrowing).collect(),
            partners: model.looks_ahead().then(|| PartnersAhead::new(model, road)),
        };
        let wish_scale = road.desired_speed.iter().map(|speed| speed / model.parameters.desired_speed);
        solver.processes.scale_wishes(&model.classes, wish_scale.collect());
        solver.follow_demand(0.0);
        solver
    }

    /// Vehicles arrive with the speeds of the free, steady traffic that carries the present demand.
    fn follow_demand(&mut self, time: f64) {
        let demand = self.road.entries[0].mean_demand(time) / self.road.face_lanes[0];
        if self.road.is_ring || self.demand.replace(demand) == Some(demand) {
            return;
        }
        let shares = &mut self.inflow_shares;
        *shares = self.model.equilibrium_shares(self.boundary_fluxes.diagrams[0].free_traffic(demand).density);
        *shares = self.model.classes.scaled(shares, self.road.desired_speed[0] / self.model.parameters.desired_speed);
        shares.iter_mut().zip(self.model.classes.nodes()).for_each(|(share, node)| *share *= node as f64);
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
    }

    fn fill_steady(&mut self, cell: usize, state: State) {
        let steady = self.model.equilibrium(state.density);
        self.fill(
            cell,
            &self.model.equilibrium_shares(state.density),
            steady.speed,
            State { covariance: steady.covariance, ..state },
        );
    }

    /// Scales every speed so that their mean goes from `old_speed` to the state's, as far as wishes allow.
    fn fill(&mut self, cell: usize, shares: &[f64], old_speed: f64, state: State) {
        let ratio = if state.speed == old_speed { 1.0 } else { state.speed.max(0.0) / old_speed.max(1e-9) };
        self.population.set_cell(cell, &self.model.classes.scaled(shares, ratio), state.density, state.covariance);
    }

    /// The share of the arriving vehicles that each face lets through. `inflow` is a density.
    fn admit(&mut self, per_speed: f64, inflow: f64) {
        let (road, cells) = (&self.road, self.road.cells());
        let (density, speed) = (&self.processes.density, &self.processes.speed);
        let fullest = self.model.impassable_density().map_or(f64::INFINITY, |density| FULL * density);
        let arriving = |face: usize| match road.cells_beside(face).0 {
            _ if face == 0 && !road.is_ring => inflow,
            cell => density[cell] * speed[cell] * per_speed,
        };
        for face in 0..cells {
            // The limited flux is at most twice the upwind one.
            self.admitted[face] =
                ((fullest - density[face]) / (2.0 * self.narrowing[face] * arriving(face) + 1e-300)).clamp(0.0, 1.0);
        }
        self.admitted[cells] = 1.0;

        for &(face, most) in &self.boundary_fluxes.shut {
            let lanes = road.lanes[road.cells_beside(face).0];
            self.admitted[face] = self.admitted[face].min(most / lanes * per_speed / (arriving(face) + 1e-300));
        }
        if road.is_ring {
            self.admitted[cells] = self.admitted[0];
        }
    }

    #[inline(always)]
    fn drive(&mut self, time: f64, step: f64, tally: &mut Tally) {
        let (cells, lanes, width) = (self.road.cells(), self.road.lanes[0], self.road.cell_width);
        let per_speed = step / width;
        self.processes.measure(&self.population);
        self.boundary_fluxes.prepare(time, &tally.waiting, &tally.control_inputs);
        let inflow = self.boundary_fluxes.inflow(&self.processes.density) / lanes * per_speed;
        self.admit(per_speed, inflow);
        let refuses = self.admitted.iter().any(|&share| share < 1.0);
        let (fluxes, admitted, crossed) =
            (&mut self.fluxes[..cells + 1], &self.admitted[..cells + 1], &mut self.crossed[..cells + 1]);
        let narrowing = &self.narrowing[..cells];
        crossed.fill(0.0);
        for group in &self.model.classes.groups {
            let (standing, moving) = self.population.values[group.start * cells..group.end * cells].split_at_mut(cells);
            for (index, row) in moving.chunks_exact_mut(cells).enumerate() {
                let courant = self.model.classes.speed(index + 1) * per_speed;
                pad(row, &mut self.padded, self.road.is_ring);
                for (flux, near) in fluxes.iter_mut().zip(self.padded.windows(3)) {
                    *flux = courant
                        * (near[1] + 0.5 * (1.0 - courant) * limited_slope(near[1] - near[0], near[2] - near[1]));
                }
                for &(face, _) in &self.boundary_fluxes.shut {
                    fluxes[face] = courant * row[self.road.cells_beside(face).0];
                }
                if !self.road.is_ring {
                    fluxes[0] = inflow * self.inflow_shares[group.start + index + 1];
                }
                for i in 0..cells {
                    row[i] = row[i] - fluxes[i + 1] + narrowing[i] * admitted[i] * fluxes[i];
                }
                for i in 0..cells + 1 {
                    crossed[i] += admitted[i] * fluxes[i];
                }
                if refuses {
                    for i in 0..cells {
                        standing[i] += (1.0 - admitted[i + 1]) * fluxes[i + 1];
                    }
                }
            }
        }
        for (face, (passed, crossed)) in tally.passed.iter_mut().zip(&mut *crossed).enumerate() {
            *crossed *= width * self.road.lanes[self.road.cells_beside(face).0];
            *passed += *crossed;
        }
        if !self.road.is_ring {
            self.boundary_fluxes.admit(tally, 0, step, crossed[0]);
            tally.left += crossed[cells];
        }
        self.join_and_leave(step, tally);
        if self.model.classes.variant == Variant::Reduced {
            self.carry_covariance(per_speed);
        }
    }

    /// Those who join adapt their speeds to the traffic beside the ramp, if there is any.
    fn join_and_leave(&mut self, step: f64, tally: &mut Tally) {
        let (road, population) = (&self.road, &mut self.population);
        let fullest = self.model.impassable_density().map_or(f64::INFINITY, |density| FULL * density);
        let lane_length = |cell: usize| road.cell_width * road.lanes[cell];
        for (index, entry) in road.entries.iter().enumerate().skip(1) {
            let flows = [entry.stretch.cells.start, entry.stretch.cells.end].map(|face| self.crossed[face] / step);
            let (merge, mut entered) = (self.boundary_fluxes.merge(index, &self.processes.density, flows), 0.0);
            for (cell, weight) in entry.stretch.cells.clone().zip(&entry.stretch.weights) {
                let room = (fullest - population.column(cell).sum::<f64>()).max(0.0);
                let joining = (step * merge.ramp * weight / lane_length(cell)).min(room);
                let is_alone = self.processes.density[cell] < ALONE;
                let speed = if is_alone { road.desired_speed[cell] } else { self.processes.speed[cell] };
                population.join(cell, joining, speed / self.model.parameters.desired_speed);
                entered += joining * lane_length(cell);
            }
            self.boundary_fluxes.admit(tally, index, step, entered);
        }
        for exit in &road.exits {
            for (cell, &weight) in exit.stretch.cells.clone().zip(&exit.stretch.weights) {
                let leaving = (1.0 - exit.staying(weight)) * self.crossed[cell] / lane_length(cell);
                tally.left += population.leave(cell, leaving) * lane_length(cell);
            }
        }
    }

    /// C_t + (VC)_x = 0. Thin traffic ahead of a platoon has no speed to carry it, so C is kept
    /// within its bound √(ΘΘ₀) ≤ V₀√Θ₀.
    fn carry_covariance(&mut self, per_speed: f64) {
        let (road, speed, covariance) = (&self.road, &self.processes.speed, &mut self.population.covariance);
        pad(covariance, &mut self.padded, road.is_ring);
        for (face, near) in self.padded.windows(3).take(road.cells() + 1).enumerate() {
            let (left, right) = road.cells_beside(face);
            let courant = 0.5 * (speed[left] + speed[right]) * per_speed * self.admitted[face];
            self.fluxes[face] =
                courant * (near[1] + 0.5 * (1.0 - courant) * limited_slope(near[1] - near[0], near[2] - near[1]));
        }
        let bound = self.model.parameters.desired_speed * self.model.classes.desired_variance.sqrt();
        for (value, sides) in covariance.iter_mut().zip(self.fluxes.windows(2)) {
            *value = (*value + sides[0] - sides[1]).clamp(0.0, bound);
        }
    }
}

#[inline(always)]
fn pad(row: &[f64], padded: &mut [f64], is_ring: bool) {
    let cells = row.len();
    padded[2..cells + 2].copy_from_slice(row);
    let [first, second, after] = if is_ring { [cells - 2, cells - 1, 0] } else { [0, 0, cells - 1] };
    (padded[0], padded[1], padded[cells + 2]) = (row[first], row[second], row[after]);
}

impl LinkSolver for KineticSolver {
    fn stable_step(&mut self, time: f64, waiting: &[f64], control_inputs: &ControlInputs) -> f64 {
        self.boundary_fluxes.prepare(time, waiting, control_inputs);
        self.follow_demand(time);
        let cells = self.processes.density.iter().zip(&self.processes.speed);
        let stiffness = cells.map(|(&density, &speed)| self.model.stiffness(density, speed)).fold(0.0, f64::max);
        (COURANT * self.road.cell_width / self.model.parameters.desired_speed)
            .min(self.model.longest_step())
            .min(MOST_ENCOUNTERS / stiffness)
    }

    fn demand(&self, _ahead: State) -> f64 {
        self.boundary_fluxes.demand(self.road.cells(), &self.processes.density)
    }

    fn supply(&self) -> f64 {
        self.boundary_fluxes.supply(0, &self.processes.density)
    }

    fn advance(&mut self, time: f64, step: f64, tally: &mut Tally) -> Result<(), StepRejection> {
        with_instructions(
            self.arch,
            #[inline(always)]
            || {
                for half in 0..2 {
                    self.drive(time, 0.5 * step, tally);
                    if half == 0 {
                        let (model, partners) = (&self.model, &mut self.partners);
                        partners.iter_mut().for_each(|own| own.aim(model, &self.processes.speed, self.road.cell_width));
                        self.processes.act_with(
                            model,
                            &mut self.population,
                            step,
                            #[inline(always)]
                            |row| {
                                if let Some(partners) = partners {
                                    partners.look(row);
                                }
                            },
                        );
                    }
                }
            },
        );
        let (density, speed) = (&self.processes.density, &self.processes.speed);
        let occupied = speed.iter().zip(density).filter(|(_, density)| **density > EMPTY);
        let lowest_speed = occupied.fold(f64::INFINITY, |lowest, (&speed, _)| lowest.min(speed));
        tally.count_step(self.road.cells(), lowest_speed, largest(density) * self.model.parameters.vehicle_length);
        Ok(())
    }

    fn read(&self, states: &mut [State]) {
        self.population.read(states);
    }

    fn write(&mut self, states: &[State]) {
        for (cell, &state) in states.iter().enumerate() {
            self.fill_steady(cell, state);
        }
        self.processes.measure(&self.population);
    }

    fn population(&self) -> Option<&Population> {
        Some(&self.population)
    }

    /// Keeps each cell's distribution. A new spread of wishes changes the weight of each class.
    fn carried_over(&self, conditions: &Conditions, before: &[State], after: &[State]) -> Option<Box<dyn LinkSolver>> {
        let model =
            conditions.model.as_kinetic().filter(|model| model.classes.variant == self.model.classes.variant)?;
        let mut solver = Self::empty(self.arch, model, conditions);
        for (cell, (old, &new)) in before.iter().zip(after).enumerate() {
            if old.density < EMPTY || old.variance != new.variance {
                solver.fill_steady(cell, new);
                continue;
            }
            let mut shares = self.population.shares(cell);
            for group in model.classes.groups.iter().filter(|_| model.classes.variant == Variant::PaveriFontana) {
                let weight = model.classes.free_shares[group.end - 1] / self.model.classes.free_shares[group.end - 1];
                shares[group.clone()].iter_mut().for_each(|share| *share *= weight);
            }
            solver.fill(cell, &shares, old.speed, new);
        }
        Some(Box::new(solver))
    }

    fn duplicate(&self) -> Box<dyn LinkSolver> {
        Box::new(self.clone())
    }
}
