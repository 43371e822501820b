//! The second derivatives, implicitly: diffusion of density, viscosity, and conduction of variance.
//!
//! For u_t = Au the step is second order and L-stable, with γ = 1 − 1/√2:
//!
//! ```text
//! (1 − γΔt·A)u_γ = u₀        (1 − γΔt·A)w = γu₀ + (1−γ)u_γ        u₁ = (w − (1−γ)u_γ)/γ
//! ```
//!
//! w is the value at the middle of the step. The second stage takes A there, extrapolated from u_γ.

use super::Crossing;
use crate::model::{Cells, EMPTY, Fluid, Grid, Smoothing, State};
use crate::numerics::lanewise::{max, min, with_instructions};
use crate::numerics::rows::{Rows, map};
use crate::numerics::tridiagonal::Tridiagonal;
use crate::road::Road;

const GAMMA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// Below this density viscosity fades, since an empty road cannot pull on a queue beside it.
const THIN: f64 = 1e-3;

#[derive(Clone)]
pub struct Smoother {
    system: Tridiagonal,
    weights: Rows<2>,
    /// By cell: V and Θ at which the second stage takes its coefficients.
    predicted: Rows<2>,
    /// By cell: η, κ, inertia, 1 − p.
    coefficients: Rows<4>,
    /// By face: η and κ, and the heating by viscosity.
    faces: Rows<2>,
    heat: Rows<1>,
    /// By stage and cell: V and Θ as it solves for them.
    speeds: [Rows<1>; 2],
    variances: [Rows<1>; 2],
    /// By cell: C/Θ, the Courant number of its drift, and its decay in half a step.
    ratio: Rows<3>,
    /// At each end that lies at a junction.
    pub beyond: [Option<Crossing>; 2],
}

/// What one stage works from.
#[derive(Clone, Copy)]
struct Stage<'a> {
    grid: &'a Grid,
    road: &'a Road,
    step: f64,
    start: &'a Cells,
    is_last: bool,
}

/// η and κ at a face, from the density, η and κ on both sides.
#[inline(always)]
fn at_face([left, right, viscosities @ .., conducts_left, conducts_right]: [f64; 6]) -> [f64; 2] {
    let presence = min(max(min(left, right) - EMPTY, 0.0) * (1.0 / THIN), 1.0);
    [
        0.5 * (viscosities[0] + viscosities[1]) * presence,
        2.0 * conducts_left * conducts_right / (conducts_left + conducts_right + 1e-100),
    ]
}

/// With the weight w between its cells, a long road answers at its end as one cell would with this weight.
fn impedance(weight: f64) -> f64 {
    (0.25 + weight).sqrt() - 0.5
}

/// What V and Θ in an end cell would become in a stage, were that end insulated. `inwards` begins with that cell.
pub fn predicted(
    equations: &dyn Fluid,
    inwards: impl Iterator<Item = State> + Clone,
    step: f64,
    cell_width: f64,
) -> State {
    let end = inwards.clone().next().unwrap_or_default();
    let (own, scale) = (equations.laws().transport(end), GAMMA * step / cell_width.powi(2));
    let mean = |weight: f64, value: fn(&State) -> f64| {
        let ratio = impedance(weight) / (1.0 + impedance(weight));
        let fading = std::iter::successors(Some(1.0), |share| Some(share * ratio).filter(|&share| share > 0.01));
        let parts = inwards.clone().zip(fading).map(|(state, share)| (share * (state.density + EMPTY), value(&state)));
        parts.clone().map(|(weight, value)| weight * value).sum::<f64>() / parts.map(|part| part.0).sum::<f64>()
    };
    State {
        speed: mean(scale * own.viscosity / own.inertia.max(EMPTY), |state| state.speed),
        variance: mean(scale * own.conductivity / end.density.max(EMPTY), |state| state.variance),
        ..end
    }
}

/// Lets the road beyond each junction answer as if it were solved too. `beyond` holds its value in its end cell, and
/// that as [`predicted`]. `early` has the first stage's values at both ends, if this is the second.
fn join_ends(weights: &mut Rows<2>, values: &mut [f64], early: Option<[f64; 2]>, beyond: [Option<[f64; 2]>; 2]) {
    for (side, cell) in [(0, 0), (1, weights.row(0).len() - 1)] {
        let Some([start, predicted]) = beyond[side] else { continue };
        let mut own = weights.get(cell);
        let outer = impedance(std::mem::take(&mut own[side]));
        let moved = early.map_or(0.0, |early| early[side] + (predicted - early[side]) / (1.0 + outer) - start);
        let known = predicted + (1.0 - GAMMA) * moved * (1.0 + outer) / (1.0 + 2.0 * outer);
        weights.set(cell, own.map(|weight| weight / (1.0 + outer)));
        values[cell] = (values[cell] + outer * known) / (1.0 + outer);
    }
}

impl Smoother {
    pub fn new(cells: usize) -> Self {
        Self {
            system: Tridiagonal::new(cells),
            weights: Rows::zeros(cells),
            predicted: Rows::zeros(cells),
            coefficients: Rows::zeros(cells),
            faces: Rows::zeros(cells),
            heat: Rows::zeros(cells),
            speeds: [(); 2].map(|()| Rows::zeros(cells)),
            variances: [(); 2].map(|()| Rows::zeros(cells)),
            ratio: Rows::zeros(cells),
            beyond: [None; 2],
        }
    }

    /// Nothing diffuses through an entrance, an exit or a shut gate.
    fn insulate(&mut self, road: &Road, shut: &[(usize, f64)]) {
        let ends =
            [0, road.cells()].into_iter().zip(self.beyond).filter(|(_, beyond)| !road.is_ring && beyond.is_none());
        for face in ends.map(|end| end.0).chain(shut.iter().map(|gate| gate.0)) {
            self.faces.set(face, [0.0; 2]);
        }
    }

    /// Gives the faces at junctions the coefficients that they would have inside a road.
    fn reach_beyond(&mut self, equations: &dyn Fluid, Stage { road, start, .. }: Stage<'_>) {
        for ((face, cell), beyond) in [(0, 0), (road.cells(), road.cells() - 1)].into_iter().zip(self.beyond) {
            let Some(Crossing { beyond, .. }) = beyond else { continue };
            let (there, [viscosity, conductivity, ..]) =
                (equations.laws().transport(beyond), self.coefficients.get(cell));
            self.faces.set(
                face,
                at_face([
                    start.get(cell)[0],
                    beyond.density,
                    viscosity,
                    there.viscosity,
                    conductivity,
                    there.conductivity,
                ]),
            );
        }
    }

    /// ρ_t = Dρ_xx, as fluxes that are added to `passed`. `spreading` is DΔt.
    pub fn spread_density(
        &mut self,
        grid: &Grid,
        road: &Road,
        shut: &[(usize, f64)],
        spreading: f64,
        density: &mut [f64],
        passed: &mut [f64],
    ) {
        let (cells, width) = (road.cells(), road.cell_width);
        for (conductance, lanes) in self.faces.all_mut()[0].iter_mut().zip(&road.face_lanes) {
            *conductance = spreading * lanes / width;
        }
        self.insulate(road, shut);
        // At a ramp, demand and supply share out all that passes.
        for face in road.ramps().flat_map(|stretch| stretch.cells.start..=stretch.cells.end) {
            self.faces.set(face, [0.0; 2]);
            if road.is_ring && face % cells == 0 {
                self.faces.set(cells - face, [0.0; 2]);
            }
        }
        let ([conductance, _], [behind, ahead]) = (self.faces.all(), self.weights.all_mut());
        for cell in 0..cells {
            let scale = GAMMA / (road.lanes[cell] * width);
            (behind[cell], ahead[cell]) = (scale * conductance[cell], scale * conductance[cell + 1]);
        }
        let [middle] = self.speeds[0].view_mut(0, cells);
        middle.copy_from_slice(density);
        for _stage in 0..2 {
            middle
                .iter_mut()
                .zip(&*density)
                .for_each(|(middle, density)| *middle = GAMMA * density + (1.0 - GAMMA) * *middle);
            self.system.solve(grid.arch, &self.weights, middle);
        }
        self.speeds[0].fill_margins(road.is_ring);
        let ([left], [right]) = (self.speeds[0].shifted(-1), self.speeds[0].all());
        let crossing = |face: usize| conductance[face] * (left[face] - right[face]);
        for (cell, density) in density.iter_mut().enumerate() {
            *density += (crossing(cell) - crossing(cell + 1)) / (road.lanes[cell] * width);
        }
        for (face, passed) in passed.iter_mut().enumerate() {
            *passed += crossing(face);
        }
    }

    /// Viscosity, and for the gas-kinetic equations also its heat, conduction and the covariance.
    pub fn spread_speeds(
        &mut self,
        (equations, grid, road): (&dyn Fluid, &Grid, &Road),
        shut: &[(usize, f64)],
        step: f64,
        start: &Cells,
        end: &mut Cells,
    ) {
        let conducts = equations.laws().smoothing() == Smoothing::SpeedAndVariance;
        with_instructions(
            grid.arch,
            #[inline(always)]
            || {
                for is_last in [false, true] {
                    let stage = Stage { grid, road, step, start, is_last };
                    self.take_coefficients(equations, stage);
                    self.reach_beyond(equations, stage);
                    self.insulate(road, shut);
                    self.solve_speed(stage);
                    if conducts {
                        self.solve_variance(stage);
                    }
                }
                let ([density, speed, variance, covariance, ..], before) = (end.all_mut(), start.all());
                density.copy_from_slice(before[0]);
                finish(&self.speeds, speed);
                if conducts {
                    finish(&self.variances, variance);
                    self.carry_ratio(road, step, start, variance, covariance);
                }
            },
        );
    }

    #[inline(always)]
    fn take_coefficients(&mut self, equations: &dyn Fluid, Stage { grid, road, start, is_last, .. }: Stage<'_>) {
        let [density, mut speed, mut variance, ..] = start.all();
        if is_last {
            map(
                [speed, self.speeds[0].all()[0], variance, self.variances[0].all()[0]],
                self.predicted.all_mut(),
                #[inline(always)]
                |[speed, early_speed, variance, early_variance]| {
                    let middle = |start: f64, early: f64| start + (early - start) * (0.5 / GAMMA);
                    [middle(speed, early_speed), max(middle(variance, early_variance), 0.5 * early_variance)]
                },
            );
            [speed, variance] = self.predicted.all();
        }
        equations.transport(grid, [density, speed, variance, start.all()[6]], &mut self.coefficients);
        self.coefficients.fill_margins(road.is_ring);
        let (left, right) = (self.coefficients.shifted(-1), self.coefficients.all());
        map([start.shifted(-1)[0], density, left[0], right[0], left[1], right[1]], self.faces.all_mut(), at_face);
    }

    #[inline(always)]
    fn solve_speed(&mut self, Stage { grid, road, step, start, is_last }: Stage<'_>) {
        let scale = GAMMA * step / road.cell_width.powi(2);
        let (early, solved) = early_and_solved(&mut self.speeds, start.all()[1], is_last);
        let ([behind, ahead], [speed]) = (self.weights.all_mut(), solved.all_mut());
        map(
            [self.coefficients.all()[2], self.faces.all()[0], self.faces.shifted(1)[0], start.all()[1], early],
            [behind, ahead, speed],
            #[inline(always)]
            |[inertia, before, after, start, early]| {
                let weight = scale / inertia;
                [weight * before, weight * after, GAMMA * start + (1.0 - GAMMA) * early]
            },
        );
        let beyond = self.beyond.map(|end| Some([end?.beyond.speed, end?.predicted.speed]));
        join_ends(&mut self.weights, speed, is_last.then(|| [early[0], early[road.cells() - 1]]), beyond);
        self.system.solve(grid.arch, &self.weights, speed);
        solved.fill_margins(road.is_ring);
    }

    /// This heat is just the kinetic energy that the viscous step took.
    #[inline(always)]
    fn find_heat(&mut self, Stage { road, start, is_last, .. }: Stage<'_>) {
        let per_area = 1.0 / road.cell_width.powi(2);
        let (left, right, [early, solved]) =
            (start.shifted(-1), start.all(), [&self.speeds[0], &self.speeds[usize::from(is_last)]]);
        let inputs = [
            left[0],
            right[0],
            left[1],
            right[1],
            early.shifted(-1)[0],
            early.all()[0],
            solved.shifted(-1)[0],
            solved.all()[0],
            self.faces.all()[0],
        ];
        map(
            inputs,
            self.heat.all_mut(),
            #[inline(always)]
            |column| {
                let [start, early, solved] = [column[3] - column[2], column[5] - column[4], column[7] - column[6]];
                let shear = max(solved * (start + if is_last { end_value(early, solved) } else { solved }), 0.0);
                [per_area * column[8] * shear / (max(column[0], EMPTY) + max(column[1], EMPTY))]
            },
        );
    }

    #[inline(always)]
    fn solve_variance(&mut self, stage: Stage<'_>) {
        self.find_heat(stage);
        let Stage { grid, road, step, start, is_last } = stage;
        let (scale, [density, _, start, ..]) = (GAMMA * step / road.cell_width.powi(2), start.all());
        let (early, solved) = early_and_solved(&mut self.variances, start, is_last);
        let ([behind, ahead], [variance]) = (self.weights.all_mut(), solved.all_mut());
        let inputs = [
            density,
            self.coefficients.all()[3],
            self.faces.all()[1],
            self.faces.shifted(1)[1],
            self.heat.all()[0],
            self.heat.shifted(1)[0],
            start,
            early,
        ];
        map(
            inputs,
            [behind, ahead, variance],
            #[inline(always)]
            |[density, hindrance, before, after, heat_before, heat_after, start, early]| {
                // Exponential fitting of (1−p)κΘ_x keeps both weights positive on any grid.
                let density = max(density, EMPTY);
                let drift = hindrance * density * road.cell_width;
                let fitted = 1.0 + drift * (0.5 + drift * (1.0 / 6.0));
                let weight = scale / (density * fitted);
                [
                    weight * before,
                    weight * after * (1.0 + drift * fitted),
                    GAMMA * (start + step * (heat_before + heat_after)) + (1.0 - GAMMA) * early,
                ]
            },
        );
        let beyond = self.beyond.map(|end| Some([end?.beyond.variance, end?.predicted.variance]));
        join_ends(&mut self.weights, variance, is_last.then(|| [early[0], early[road.cells() - 1]]), beyond);
        self.system.solve(grid.arch, &self.weights, variance);
        solved.fill_margins(road.is_ring);
    }

    /// With J = κΘ_x, the ratio r = C/Θ obeys r_t = [Jr_x/ρ − r((1−p)J/2 + heat)]/Θ. That has no
    /// second derivative, and keeps C positive. It takes a Lax–Wendroff step, kept between its neighbours.
    #[inline(always)]
    fn carry_ratio(&mut self, road: &Road, step: f64, start: &Cells, variance: &[f64], covariance: &mut [f64]) {
        let (per_width, before, middle) = (1.0 / road.cell_width, start.all(), &self.variances[1]);
        let inputs = [
            middle.shifted(-1)[0],
            middle.all()[0],
            middle.shifted(1)[0],
            self.faces.all()[1],
            self.faces.shifted(1)[1],
            self.heat.all()[0],
            self.heat.shifted(1)[0],
            self.coefficients.all()[3],
            before[0],
            before[2],
            before[3],
        ];
        map(
            inputs,
            self.ratio.all_mut(),
            #[inline(always)]
            |[
                behind,
                here,
                ahead,
                before,
                after,
                heat_before,
                heat_after,
                hindrance,
                density,
                variance,
                covariance,
            ]| {
                let (conducted, density) =
                    (0.5 * per_width * (before * (here - behind) + after * (ahead - here)), max(density, EMPTY));
                let scale = step / (density * here);
                let courant = min(max(-conducted * scale * per_width, -1.0), 1.0);
                let loss = 0.5 * scale * density * (0.5 * hindrance * conducted + heat_before + heat_after);
                let decay = 1.0 / (1.0 + loss * (1.0 + 0.5 * loss));
                [decay * covariance / variance, courant, decay]
            },
        );
        self.ratio.fill_margins(road.is_ring);
        let (left, own, right) = (self.ratio.shifted(-1), self.ratio.all(), self.ratio.shifted(1));
        map(
            [left[0], own[0], right[0], left[1], own[1], right[1], own[2], variance],
            [covariance],
            #[inline(always)]
            |[behind, here, ahead, courant @ .., decay, variance]| {
                let bend = (courant[1] + courant[2]) * (ahead - here) - (courant[0] + courant[1]) * (here - behind);
                let carried = here + 0.5 * courant[1] * (0.5 * bend - (ahead - behind));
                [min(max(carried, min(here, min(behind, ahead))), max(here, max(behind, ahead))) * decay * variance]
            },
        );
    }
}

/// The values that a stage takes from the one before, and the row for its own.
#[inline(always)]
fn early_and_solved<'a>(
    [first, last]: &'a mut [Rows<1>; 2],
    start: &'a [f64],
    is_last: bool,
) -> (&'a [f64], &'a mut Rows<1>) {
    if is_last { (first.all()[0], last) } else { (start, first) }
}

#[inline(always)]
fn end_value(early: f64, middle: f64) -> f64 {
    (middle - (1.0 - GAMMA) * early) * (1.0 / GAMMA)
}

#[inline(always)]
fn finish([early, middle]: &[Rows<1>; 2], values: &mut [f64]) {
    map(
        [early.all()[0], middle.all()[0]],
        [values],
        #[inline(always)]
        |[early, middle]| [end_value(early, middle)],
    );
}
