//! The second derivatives, implicitly: diffusion of density, viscosity, and conduction of variance.
//!
//! For u_t = Au the step is second order and L-stable, with γ = 1 − 1/√2:
//!
//! ```text
//! (1 − γΔt·A)u_γ = u₀        (1 − γΔt·A)w = γu₀ + (1−γ)u_γ        u₁ = (w − (1−γ)u_γ)/γ
//! ```
//!
//! w is the value at the middle of the step. The second stage takes A there, extrapolated from u_γ.

use crate::model::{EMPTY, Laws, Smoothing, State};
use crate::numerics::lanewise::{max, min};
use crate::numerics::rows::{Rows, write};
use crate::numerics::tridiagonal::Tridiagonal;
use crate::road::Road;

const GAMMA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// Below this density viscosity fades, since an empty road cannot pull on a queue beside it.
const THIN: f64 = 1e-3;

/// Rows "by cell" have one more column at each end.
#[derive(Clone)]
pub struct Smoother {
    system: Tridiagonal,
    /// By cell: ρ, η, κ, inertia, 1 − p.
    cells: Rows<5>,
    /// By face: η, κ, and the heating by viscosity.
    faces: Rows<3>,
    /// Without the ends: V and Θ of the first stage.
    early: Rows<2>,
    /// By cell: V and Θ as each stage solves for them, and V averaged over the step.
    speed: Rows<1>,
    variance: Rows<1>,
    mean_speed: Rows<1>,
    /// By cell: C/Θ, the Courant number of its drift, and its decay in half a step.
    ratio: Rows<3>,
}

impl Smoother {
    pub fn new(cells: usize) -> Self {
        Self {
            system: Tridiagonal::new(cells),
            cells: Rows::zeros(cells + 2),
            faces: Rows::zeros(cells + 1),
            early: Rows::zeros(cells),
            speed: Rows::zeros(cells + 2),
            variance: Rows::zeros(cells + 2),
            mean_speed: Rows::zeros(cells + 2),
            ratio: Rows::zeros(cells + 2),
        }
    }

    /// Nothing diffuses through an open end or a shut gate.
    fn insulate(&mut self, road: &Road, shut: &[(usize, f64)]) {
        let ends = if road.is_ring { &[][..] } else { &[0, road.cells()] };
        for &face in ends.iter().chain(shut.iter().map(|(face, _)| face)) {
            self.faces.set(face, [0.0; 3]);
        }
    }

    /// ρ_t = Dρ_xx, as fluxes that are added to `passed`.
    pub fn spread_density(
        &mut self,
        diffusion: f64,
        road: &Road,
        shut: &[(usize, f64)],
        step: f64,
        density: &mut [f64],
        passed: &mut [f64],
    ) {
        let (cells, width) = (road.cells(), road.cell_width);
        for (face, lanes) in road.face_lanes.iter().enumerate() {
            self.faces.set(face, [diffusion * lanes * step / width, 0.0, 0.0]);
        }
        self.insulate(road, shut);
        // At a ramp, demand and supply share out all that passes.
        for face in road.ramps().flat_map(|stretch| stretch.cells.start..=stretch.cells.end) {
            self.faces.set(face, [0.0; 3]);
            if road.is_ring && face % cells == 0 {
                self.faces.set(cells - face, [0.0; 3]);
            }
        }
        let conductance = &self.faces.flat()[..=cells];
        let [middle] = self.speed.view_mut(1, cells);
        middle.copy_from_slice(density);
        for _stage in 0..2 {
            for cell in 0..cells {
                let scale = GAMMA / (road.lanes[cell] * width);
                (self.system.behind[cell], self.system.ahead[cell]) =
                    (scale * conductance[cell], scale * conductance[cell + 1]);
                middle[cell] = GAMMA * density[cell] + (1.0 - GAMMA) * middle[cell];
            }
            self.system.solve(middle);
        }
        self.speed.fill_ends(road.is_ring);
        let middle = self.speed.flat();
        let crossing = |face: usize| conductance[face] * (middle[face] - middle[face + 1]);
        for (cell, density) in density.iter_mut().enumerate() {
            *density += (crossing(cell) - crossing(cell + 1)) / (road.lanes[cell] * width);
        }
        for (face, passed) in passed.iter_mut().enumerate() {
            *passed += crossing(face);
        }
    }

    /// Viscosity, and for the gas-kinetic equations also its heat, conduction and the covariance.
    #[inline(always)]
    pub fn spread_speeds(
        &mut self,
        laws: &impl Laws,
        road: &Road,
        shut: &[(usize, f64)],
        step: f64,
        states: &mut Rows<4>,
    ) {
        let conducts = laws.smoothing() == Smoothing::SpeedAndVariance;
        let cells = road.cells();
        self.early.flat_mut().copy_from_slice(&states.flat()[cells..3 * cells]);
        for is_last in [false, true] {
            self.take_coefficients(laws, road, states);
            self.insulate(road, shut);
            self.solve_speed(road, step, states, is_last);
            if conducts {
                self.solve_variance(road, step, states);
            }
            if !is_last {
                let [speed, variance] = self.early.view_mut(0, cells);
                speed.copy_from_slice(self.speed.view(1, cells)[0]);
                variance.copy_from_slice(self.variance.view(1, cells)[0]);
            }
        }
        if conducts {
            self.find_ratio(road, step, states);
        }
        let [_, speed, variance, covariance] = states.view_mut(0, cells);
        let [early_speed, early_variance] = self.early.view(0, cells);
        finish(speed, early_speed, self.speed.view(1, cells)[0]);
        if conducts {
            finish(variance, early_variance, self.variance.view(1, cells)[0]);
            self.carry_ratio(variance, covariance);
        }
    }

    #[inline(always)]
    fn take_coefficients(&mut self, laws: &impl Laws, road: &Road, states: &Rows<4>) {
        let count = road.cells();
        let [density, speed, variance, _] = states.view(0, count);
        let [early_speed, early_variance] = self.early.view(0, count);
        let mut cells = self.cells.view_mut(1, count);
        for i in 0..count {
            let middle = |start: f64, early: f64| start + (early - start) * (0.5 / GAMMA);
            let middle_variance = max(middle(variance[i], early_variance[i]), 0.5 * early_variance[i]);
            let there = laws.transport(State::new(density[i], middle(speed[i], early_speed[i]), middle_variance));
            write(
                &mut cells,
                i,
                [
                    max(density[i], EMPTY),
                    there.viscosity,
                    there.conductivity,
                    max(there.inertia, EMPTY),
                    there.hindrance,
                ],
            );
        }
        self.cells.fill_ends(road.is_ring);
        let (left, right) = (self.cells.view(0, count + 1), self.cells.view(1, count + 1));
        let [viscosity, conductivity, _] = self.faces.view_mut(0, count + 1);
        for i in 0..count + 1 {
            let presence = min((min(left[0][i], right[0][i]) - EMPTY) * (1.0 / THIN), 1.0);
            viscosity[i] = 0.5 * (left[1][i] + right[1][i]) * presence;
            conductivity[i] = 2.0 * left[2][i] * right[2][i] / (left[2][i] + right[2][i] + 1e-100);
        }
    }

    #[inline(always)]
    fn solve_speed(&mut self, road: &Road, step: f64, states: &Rows<4>, is_last: bool) {
        let count = road.cells();
        let scale = GAMMA * step / road.cell_width.powi(2);
        let (start, early, inertia) =
            (states.view(0, count)[1], self.early.view(0, count)[0], self.cells.view(1, count)[3]);
        let (before, after) = (self.faces.view(0, count)[0], self.faces.view(1, count)[0]);
        let (behind, ahead) = (&mut self.system.behind[..count], &mut self.system.ahead[..count]);
        let [speed] = self.speed.view_mut(1, count);
        for i in 0..count {
            let weight = scale / inertia[i];
            (behind[i], ahead[i]) = (weight * before[i], weight * after[i]);
            speed[i] = GAMMA * start[i] + (1.0 - GAMMA) * early[i];
        }
        self.system.solve(speed);
        let [mean] = self.mean_speed.view_mut(1, count);
        for i in 0..count {
            mean[i] = 0.5 * (start[i] + if is_last { end_value(early[i], speed[i]) } else { speed[i] });
        }
        self.speed.fill_ends(road.is_ring);
        self.mean_speed.fill_ends(road.is_ring);
    }

    #[inline(always)]
    fn solve_variance(&mut self, road: &Road, step: f64, states: &Rows<4>) {
        let (count, width) = (road.cells(), road.cell_width);
        let per_area = 1.0 / (width * width);
        // This heat is just the kinetic energy that the viscous step took.
        let (density, speed, mean) =
            (&self.cells.flat()[..count + 2], &self.speed.flat()[..count + 2], &self.mean_speed.flat()[..count + 2]);
        let [viscosity, _, heat] = self.faces.view_mut(0, count + 1);
        for i in 0..count + 1 {
            let shear = max((speed[i + 1] - speed[i]) * (mean[i + 1] - mean[i]), 0.0);
            heat[i] = 2.0 * per_area * viscosity[i] * shear / (density[i] + density[i + 1]);
        }
        let (start, early) = (states.view(0, count)[2], self.early.view(0, count)[1]);
        let [density, _, _, _, hindrance] = self.cells.view(1, count);
        let ([_, before, heat_before], [_, after, heat_after]) = (self.faces.view(0, count), self.faces.view(1, count));
        let (behind, ahead) = (&mut self.system.behind[..count], &mut self.system.ahead[..count]);
        let [variance] = self.variance.view_mut(1, count);
        for i in 0..count {
            // Exponential fitting of (1−p)κΘ_x keeps both weights positive on any grid.
            let drift = hindrance[i] * density[i] * width;
            let fitted = 1.0 + drift * (0.5 + drift * (1.0 / 6.0));
            let weight = GAMMA * step * per_area / (density[i] * fitted);
            (behind[i], ahead[i]) = (weight * before[i], weight * after[i] * (1.0 + drift * fitted));
            variance[i] = GAMMA * (start[i] + step * (heat_before[i] + heat_after[i])) + (1.0 - GAMMA) * early[i];
        }
        self.system.solve(variance);
        self.variance.fill_ends(road.is_ring);
    }

    /// With J = κΘ_x, the ratio r = C/Θ obeys r_t = [Jr_x/ρ − r((1−p)J/2 + heat)]/Θ. That has no
    /// second derivative, and keeps C positive.
    #[inline(always)]
    fn find_ratio(&mut self, road: &Road, step: f64, states: &Rows<4>) {
        let count = road.cells();
        let per_width = 1.0 / road.cell_width;
        let [_, _, variance, covariance] = states.view(0, count);
        let [density, _, _, _, hindrance] = self.cells.view(1, count);
        let ([_, before, heat_before], [_, after, heat_after]) = (self.faces.view(0, count), self.faces.view(1, count));
        let middle = &self.variance.flat()[..count + 2];
        let mut ratio = self.ratio.view_mut(1, count);
        for i in 0..count {
            let conducted = 0.5
                * per_width
                * (before[i] * (middle[i + 1] - middle[i]) + after[i] * (middle[i + 2] - middle[i + 1]));
            let scale = step / (density[i] * middle[i + 1]);
            let courant = min(max(-conducted * scale * per_width, -1.0), 1.0);
            let loss = 0.5 * scale * density[i] * (0.5 * hindrance[i] * conducted + heat_before[i] + heat_after[i]);
            let decay = 1.0 / (1.0 + loss * (1.0 + 0.5 * loss));
            write(&mut ratio, i, [decay * covariance[i] / variance[i], courant, decay]);
        }
        self.ratio.fill_ends(road.is_ring);
    }

    /// A Lax–Wendroff step for r, kept between its neighbours.
    #[inline(always)]
    fn carry_ratio(&self, variance: &[f64], covariance: &mut [f64]) {
        let count = variance.len();
        let [ratio, courant, decay] = self.ratio.view(0, count + 2);
        for i in 0..count {
            let (behind, here, ahead) = (ratio[i], ratio[i + 1], ratio[i + 2]);
            let bend =
                (courant[i + 1] + courant[i + 2]) * (ahead - here) - (courant[i] + courant[i + 1]) * (here - behind);
            let carried = here + 0.5 * courant[i + 1] * (0.5 * bend - (ahead - behind));
            let bounded = min(max(carried, min(here, min(behind, ahead))), max(here, max(behind, ahead)));
            covariance[i] = bounded * decay[i + 1] * variance[i];
        }
    }
}

#[inline(always)]
fn end_value(early: f64, middle: f64) -> f64 {
    (middle - (1.0 - GAMMA) * early) * (1.0 / GAMMA)
}

#[inline(always)]
fn finish(values: &mut [f64], early: &[f64], middle: &[f64]) {
    for ((value, &early), &middle) in values.iter_mut().zip(early).zip(middle) {
        *value = end_value(early, middle);
    }
}
