//! Everything that the equations say about one point of the road.

use crate::language::tr;
use crate::model::kinetic::Population;
use crate::model::{Ability, Laws, State};
use crate::sim::Snapshot;
use std::f64::consts::TAU;

/// One term on the right of an equation.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub name: &'static str,
    pub value: f64,
}

#[derive(Clone, Debug)]
pub struct Probe {
    pub state: State,
    /// The pressure, with its viscous part.
    pub pressure: f64,
    /// J = −κΘ_x
    pub variance_flux: f64,
    pub skewness: f64,
    pub wave_speeds: (f64, f64),
    /// R/ρ₁ = −V_x: the rate at which a brisk driver turns careful, or back if negative.
    pub switching_rate: f64,
    /// The terms of V_t + VV_x.
    pub speed_terms: Vec<Term>,
    /// The terms of Θ_t + VΘ_x.
    pub variance_terms: Vec<Term>,
}

impl Probe {
    /// Derivatives are central differences on the solver's grid.
    pub fn at(now: &Snapshot, cell: usize) -> Self {
        Self::with_laws(now, &**now.model, cell)
    }

    /// What other laws than the road's own would make of its traffic.
    pub fn with_laws(now: &Snapshot, laws: &dyn Laws, cell: usize) -> Self {
        let (road, model) = (&now.road, now.settings.model());
        let (state, site, width) = (now.states[cell], road.site(cell), road.cell_width);
        let (behind, ahead) = (now.states[road.cells_beside(cell).0], now.states[road.cells_beside(cell + 1).1]);
        let slope = |field: &dyn Fn(State) -> f64| (field(ahead) - field(behind)) / (2.0 * width);
        let diffusion = |coefficient: &dyn Fn(State) -> f64, field: fn(State) -> f64| {
            let towards =
                |other: State| 0.5 * (coefficient(state) + coefficient(other)) * (field(other) - field(state));
            (towards(ahead) + towards(behind)) / (width * width)
        };
        let watched = road.centre(cell) + laws.look_ahead(state);
        let watched = now.states[road.cell_at(if road.is_ring { watched % road.length } else { watched })];
        let (transport, reaction, wave_speeds) =
            (laws.transport(state), laws.reaction(state, watched, site), laws.wave_speeds(state, site));
        let density = state.density.max(1e-9);
        let inertia = transport.inertia.max(1e-9);
        let speed_slope = slope(&|state| state.speed);
        let pressure = laws.pressure(state) - transport.viscosity * density / inertia * speed_slope;
        let variance_flux = -transport.conductivity * slope(&|state| state.variance);

        let anticipation =
            laws.speed_coupling(state, site) * speed_slope - slope(&|state| laws.pressure(state)) / density;
        let speed_terms = [
            (tr("drive to V₀"), reaction.drive),
            (tr("braking"), -reaction.braking),
            (tr("anticipation"), anticipation),
            (tr("viscosity"), diffusion(&|state| laws.transport(state).viscosity, |state| state.speed) / inertia),
        ];
        let variance_terms = [
            (tr("compression"), -2.0 * pressure * speed_slope / density),
            (
                tr("conduction"),
                diffusion(&|state| laws.transport(state).conductivity, |state| state.variance) / density,
            ),
            (tr("relaxation"), reaction.variance_rate),
            (tr("interaction"), -transport.hindrance * variance_flux),
        ];
        let terms = |all: [(&'static str, f64); 4], has_equation: bool| {
            all.iter().filter(|_| has_equation).map(|&(name, value)| Term { name, value }).collect()
        };
        Self {
            state,
            pressure,
            variance_flux,
            // −3τ*Θ_x/√Θ, since κ = 3τ*ϱΘ.
            skewness: variance_flux / (laws.pressure(state) * state.variance.sqrt()).max(1e-12),
            wave_speeds,
            switching_rate: -speed_slope,
            speed_terms: terms(speed_terms, model.can(Ability::OwnSpeed) && !model.can(Ability::Vehicles)),
            variance_terms: terms(variance_terms, model.can(Ability::OwnVariance)),
        }
    }

    /// Takes the variance flux and the skewness from a kinetic model's true distribution.
    pub fn take_third_moment(&mut self, population: &Population, cell: usize) {
        let cubed =
            |(node, density): (usize, f64)| density * (population.classes.speed(node) - self.state.speed).powi(3);
        self.variance_flux = population.by_speed(cell).into_iter().enumerate().map(cubed).sum();
        self.skewness = self.variance_flux / (self.pressure * self.state.variance.sqrt()).max(1e-12);
    }

    /// The probability density of a speed: the Gaussian, and with its Chapman–Enskog correction.
    pub fn distribution(&self, speed: f64) -> (f64, f64) {
        let z = (speed - self.state.speed) / self.state.variance.sqrt();
        let gaussian = (-0.5 * z * z).exp() / (TAU * self.state.variance).sqrt();
        (gaussian, gaussian * (1.0 + self.skewness / 6.0 * (z * z * z - 3.0 * z)))
    }
}
