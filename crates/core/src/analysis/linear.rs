//! Small waves on uniform traffic. The matrices are derivatives of the functions that the solver
//! calls, so they cannot drift from it.
//!
//! For w = (ρ, V, Θ, C) and a wave e^(λt + ikx):
//!
//! ```text
//! λw = [U′⁻¹(S′ + Sₐ′e^(ikd) − ikF′) + ikG − k²D]w
//! ```
//!
//! Sₐ′ is the sources' dependence on the traffic at the distance d ahead. D and G come from the
//! transport coefficients, and for a typed fluid from the derivatives of its formula.

use super::following::Following;
use crate::model::kinetic::Kinetic;
use crate::model::{Fluid, Model, Parameters, Site, State};
use crate::numerics::eigen::{Matrix, least_damped};
use num_complex::Complex64;
use std::f64::consts::TAU;

type Real = [[f64; 4]; 4];

/// Traffic thinner than this is linearised here, since an empty road has no speed.
const THINNEST: f64 = 1e-6;

/// The least damped wave of one wavelength.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mode {
    pub growth: f64,
    pub phase_speed: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Linearisation {
    /// Zero where the speed floor holds the traffic, so that nothing moves or grows.
    size: usize,
    local: Real,
    ahead: Real,
    gradient: Real,
    curvature: Real,
    reach: f64,
    /// In place of all that, for single vehicles.
    following: Option<Following>,
    /// Or a kinetic model, and the density.
    kinetic: Option<(Kinetic, f64)>,
}

impl Linearisation {
    pub fn new(model: &Model, parameters: &Parameters, density: f64) -> Self {
        let state = model.equilibrium(density.max(THINNEST));
        if model.is_held(state) {
            return Self::default();
        }
        if let Model::Single(driver) = model {
            let following = Following::new(&**driver, state, parameters.desired_speed, parameters.vehicle_length);
            return Self { following: (state.speed > 0.0).then_some(following), ..Self::default() };
        }
        let Model::Fluid(fluid) = model else {
            let kinetic = model.as_kinetic().map(|kinetic| (kinetic.clone(), density.max(THINNEST)));
            return Self { kinetic, ..Self::default() };
        };
        Self::around(&**fluid, state, Site::level(parameters.desired_speed))
    }

    fn around(equations: &dyn Fluid, state: State, site: Site) -> Self {
        let (laws, count) = (equations.laws(), equations.size());
        // The steps shrink where the waves are fast, because the pressure then has a pole nearby.
        let (slow, fast) = laws.wave_speeds(state, site);
        let size = 1e-5 / (1.0 + (fast - slow) / site.desired_speed).sqrt();
        let steps = [state.density, site.desired_speed, state.variance, state.variance].map(|scale| size * scale);
        let derivative = |function: &dyn Fn(State) -> [f64; 4]| {
            let mut matrix = Real::default();
            for column in 0..count {
                let [above, below] = [1.0, -1.0].map(|sign| {
                    let mut fields = state.to_array();
                    fields[column] += sign * steps[column];
                    function(State::from_array(fields))
                });
                (0..count).for_each(|row| matrix[row][column] = (above[row] - below[row]) / (2.0 * steps[column]));
            }
            matrix
        };
        let conserved = derivative(&|varied| equations.conserved(varied, site));
        let per_field = |mut matrix: Real| {
            for (row, column) in (0..count).flat_map(|row| (0..count).map(move |column| (row, column))) {
                let known: f64 = (0..row).map(|earlier| conserved[row][earlier] * matrix[earlier][column]).sum();
                matrix[row][column] = (matrix[row][column] - known) / conserved[row][row];
            }
            matrix
        };
        let mut linear = Self {
            size: count,
            local: per_field(derivative(&|varied| equations.source(varied, state, site))),
            ahead: per_field(derivative(&|varied| equations.source(state, varied, site))),
            gradient: per_field(derivative(&|varied| equations.flux(varied, site).map(|flux| -flux))),
            curvature: Real::default(),
            reach: laws.look_ahead(state),
            ..Self::default()
        };
        let transport = laws.transport(state);
        linear.curvature[0][0] = transport.diffusion;
        linear.curvature[1][1] = if transport.viscosity > 0.0 { transport.viscosity / transport.inertia } else { 0.0 };
        let [by_density, by_speed, by_curvature] = laws.beyond_flux(state, site);
        linear.gradient[1][0] += by_density;
        linear.gradient[1][1] += by_speed;
        linear.curvature[1][0] = by_curvature;
        // In equilibrium C = Θ, and so ζ = κ.
        for (row, share) in [(2, 1.0), (3, 0.5)] {
            linear.curvature[row][2] = transport.conductivity / state.density;
            linear.gradient[row][2] += share * transport.hindrance * transport.conductivity;
        }
        linear
    }

    pub fn mode(&self, wavelength: f64) -> Mode {
        if let Some(following) = &self.following {
            return following.mode(wavelength);
        }
        if let Some((model, density)) = &self.kinetic {
            return super::kinetic_waves::mode(model, *density, wavelength);
        }
        if self.size == 0 {
            return Mode::default();
        }
        let k = TAU / wavelength;
        let shift = if self.reach == 0.0 { Complex64::ONE } else { Complex64::cis(k * self.reach) };
        let entry = |i: usize, j: usize| {
            Complex64::new(self.local[i][j] - k * k * self.curvature[i][j], k * self.gradient[i][j])
                + self.ahead[i][j] * shift
        };
        let matrix: Matrix = std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)));
        let rate = least_damped(&matrix, self.size);
        Mode { growth: rate.re, phase_speed: -rate.im / k }
    }
}
