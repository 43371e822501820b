//! Paveri-Fontana's drivers, one by one. They are points.
//!
//! ```text
//! v̇ = (v₀ − v)/τ        on reaching a slower vehicle: pass with the chance p(ρ), or else take its speed
//! ```
//!
//! With `interaction: "ahead"` a vehicle takes the speed w of a slower one at ½s to 1½s ahead at the rate ν(v − w)/(sI),
//! on a road of I lanes. For many lanes that is the kinetic equation.
//!
//! Their steady traffic is taken from that equation, which holds where they form no platoons.

use super::{Driver, FIELDS, Situation, TICKS_A_RELAXATION, tick_within};
use crate::key::Key;
use crate::model::kinetic::{Kinetic, PARTNERS, PAVERI_FONTANA, with_speeds_scaled};
use crate::model::{Abilities, Descriptor, Equilibrium, Laws, Line, Model, Parameters, Site, State};
use crate::numerics::curve::Curve;
use std::sync::Arc;

pub const PARTICLES: Descriptor = Descriptor {
    name: "paveri-fontana-particles",
    title: "The paper's drivers, one by one",
    summary: "Points that each want their own speed, and pass by chance. Where they cannot pass, platoons form.",
    source: PAVERI_FONTANA.source,
    // Its diagram, and so its start, are those of the kinetic equation on these classes.
    keys: &[Key::INTERACTION, Key::KERNEL, Key::TICK, Key::SPEED_CLASSES, Key::DESIRED_CLASSES],
    published: &[],
    equilibrium: Equilibrium::Own(&[
        Key::TAU,
        Key::PASSING,
        Key::SPREAD,
        Key::HEADWAY,
        Key::FINITE_SPACE,
        Key::PASSING_LAW,
        Key::PASSING_FORMULA,
        Key::PASSING_OCCUPANCY,
        Key::PASSING_EXPONENT,
    ]),
    equations: &[
        Line::Remark("A vehicle at speed v speeds up by (v₀ − v)/[τ]."),
        Line::Remark(
            "Desired speeds v₀ are Gaussian, with the mean [V₀] and the variance [Θ₀], between 0 and twice the mean.",
        ),
        Line::Remark("On reaching a slower vehicle it passes with the chance p(ρ), or else takes that one's speed."),
        PARTNERS,
        FIELDS,
    ],
    abilities: Abilities::MICROSCOPIC,
    build: |parameters| {
        let finite_space = parameters.finite_space && !parameters.model.has_local_points(&parameters.values);
        let points = Parameters { model: &PAVERI_FONTANA, finite_space, ..parameters.clone() };
        Model::Single(Arc::new(Particles {
            kinetic: Model::new(&points),
            hindrance_table: points.hindrance_table(),
            parameters: points,
        }))
    },
};

struct Particles {
    kinetic: Model,
    hindrance_table: Option<Curve>,
    parameters: Parameters,
}

impl Driver for Particles {
    fn acceleration(&self, situation: Situation) -> f64 {
        (situation.desired_speed - situation.speed) / self.parameters.relaxation_time
    }

    fn tick(&self, _desired_speed: f64) -> f64 {
        tick_within(self.parameters.relaxation_time / TICKS_A_RELAXATION)
    }

    fn is_point(&self) -> bool {
        true
    }

    fn looking_ahead(&self) -> Option<&Kinetic> {
        self.kinetic.as_kinetic().filter(|kinetic| kinetic.looks_ahead())
    }

    fn hindrance(&self, occupancy: f64) -> f64 {
        let Parameters { passing, vehicle_length, .. } = self.parameters;
        match &self.hindrance_table {
            Some(table) => table.value(occupancy / vehicle_length),
            None => passing.hindrance(occupancy, passing.is_simple()),
        }
    }
}

impl Laws for Particles {
    fn equilibrium(&self, density: f64) -> State {
        self.kinetic.equilibrium(density)
    }

    /// A limit scales every wish.
    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        with_speeds_scaled(self.equilibrium(density), site.desired_speed / self.parameters.desired_speed)
    }

    fn wave_speeds(&self, state: State, _site: Site) -> (f64, f64) {
        (state.speed, state.speed)
    }
}
