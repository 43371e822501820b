//! `lwr` with Greenshields' diagram on a plain ring, in one stage a step: Godunov's flux with a
//! limited Lax–Wendroff correction. That takes a fraction of the general step's work, but finds the
//! right shocks only where the flow is concave.

use super::{Solver, Tally, even_step};
use crate::fault::Failure;
use crate::model::State;
use crate::numerics::lanewise::{largest, least, max, min, with_instructions};
use crate::road::Road;

const COURANT: f64 = 0.97;

#[derive(Clone)]
pub struct Kinematic {
    arch: pulp::Arch,
    /// V₀ and Vₑ′.
    line: (f64, f64),
    cell_width: f64,
    lanes: f64,
    /// By cell, with two more at each end.
    density: Vec<f64>,
    /// By face.
    flux: Vec<f64>,
    /// The least and the highest density. They only move inwards, so they are looked up once a second.
    extremes: Option<(f64, f64)>,
}

impl Kinematic {
    pub fn new(arch: pulp::Arch, line: (f64, f64), road: &Road, states: &[State]) -> Self {
        let mut solver = Self {
            arch,
            line,
            cell_width: road.cell_width,
            lanes: road.lanes[0],
            density: vec![0.0; states.len() + 4],
            flux: vec![0.0; states.len() + 1],
            extremes: None,
        };
        solver.write(states);
        solver
    }

    #[inline(always)]
    fn advance(&mut self, time: f64, longest: f64, tally: &mut Tally) -> f64 {
        let (cells, (top, slope)) = (self.flux.len() - 1, self.line);
        self.density.copy_within(cells..cells + 2, 0);
        self.density.copy_within(2..4, cells + 2);
        let (low, high) = match self.extremes {
            Some(extremes) if time.fract() != 0.0 => extremes,
            _ => *self.extremes.insert((least(&self.density), largest(&self.density))),
        };
        let fastest_wave = max((top + 2.0 * slope * low).abs(), (top + 2.0 * slope * high).abs());
        let step = even_step(COURANT * self.cell_width / fastest_wave, longest);
        let (ratio, peak) = (step / self.cell_width, -0.5 * top / slope);
        let (density, flux) = (&self.density[..cells + 4], &mut self.flux[..cells + 1]);
        for i in 0..cells + 1 {
            let (left, right) = (density[i + 1], density[i + 2]);
            let (sending, taking) = (min(left, peak), max(right, peak));
            let godunov = min(sending * (top + slope * sending), taking * (top + slope * taking));
            let wave = top + slope * (left + right);
            let courant = ratio * wave.abs();
            // The jumps in density here and one face upwind, with the first made positive.
            let sign = if right >= left { 1.0 } else { -1.0 };
            let (here, before) =
                (sign * (right - left), sign * if wave >= 0.0 { left - density[i] } else { density[i + 3] - right });
            let third_order = here + (1.0 + courant) * (1.0 / 3.0) * (before - here);
            flux[i] = godunov
                + 0.5 * (1.0 - courant) * wave.abs() * sign * max(min(third_order, 2.0 * min(here, before)), 0.0);
        }
        for ((density, passed), sides) in self.density[2..].iter_mut().zip(&mut tally.passed).zip(flux.windows(2)) {
            *density += ratio * (sides[0] - sides[1]);
            *passed += step * self.lanes * sides[0];
        }
        tally.passed[cells] = tally.passed[0];
        tally.count_step(cells, top + slope * high, -high * slope / top);
        step
    }
}

impl Solver for Kinematic {
    fn step(&mut self, time: f64, longest: f64, tally: &mut Tally) -> Result<f64, Failure> {
        Ok(with_instructions(
            self.arch,
            #[inline(always)]
            || self.advance(time, longest, tally),
        ))
    }

    fn read(&self, states: &mut [State]) {
        for (state, &density) in states.iter_mut().zip(&self.density[2..]) {
            *state = State::new(density.max(0.0), self.line.0 + self.line.1 * density, 0.0);
        }
    }

    fn write(&mut self, states: &[State]) {
        self.density[2..].iter_mut().zip(states).for_each(|(density, state)| *density = state.density);
        self.extremes = None;
    }

    fn duplicate(&self) -> Box<dyn Solver> {
        Box::new(self.clone())
    }
}
