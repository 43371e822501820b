//! The speed-gradient model of Jiang, Wu and Zhu (2002): drivers respond to the speed ahead.
//!
//! ```text
//! ρ_t + (ρV)_x = 0
//! V_t + (V − c₀)V_x = (Vₑ − V)/τ
//! ```
//!
//! Waves: V − c₀, V. Long waves grow where ρ|Vₑ′| > c₀. There is no cap on density.
//!
//! Conserved: ρ, and ρw with w = V + c₀ ln ρ, which each vehicle carries through a shock. With V
//! itself conserved, any fall of speed by more than 2c₀ would pile vehicles up in one point.

use super::diagram::Diagram;
use super::{
    ACCELERATION, Abilities, CONTINUITY, Descriptor, Equations, Equilibrium, FaceFlux, Laws, Line, Model, RELAXATION,
    Reaction, Site, Source, State, Term, split_density,
};
use crate::key::{Key, Value, keys};
use crate::numerics::lanewise::{log2, max, min, two_to_the};
use std::f64::consts::{LN_2, LOG2_E};

keys! {
    ANTICIPATION_SPEED "anticipation_speed_kmh" "Anticipation speed" "c₀" Kmh, Equations,
        number(40.0, (1.0, 300.0), (10.0, 120.0), 0),
        "How fast a change of speed is passed back from driver to driver. Alert drivers damp waves.";
}

pub const SPEED_GRADIENT: Descriptor = Descriptor {
    name: "speed-gradient",
    title: "Speed gradient",
    summary: "Drivers respond to the speed ahead, and the response runs back through them at a fixed pace.",
    source: Source {
        known_as: "Jiang",
        authors: "Jiang, Wu and Zhu",
        year: 2002,
        printed_in: "Transp. Res. B 36, 405",
    },
    keys: &[Key::TAU, Key::ANTICIPATION_SPEED],
    published: &[
        (Key::DIAGRAM, Value::named("kerner-konhauser")),
        (Key::DESIRED_SPEED, Value::Number(108.0)),
        (Key::VEHICLE_LENGTH, Value::Number(5.0)),
        (Key::ANTICIPATION_SPEED, Value::Number(39.6)),
    ],
    equilibrium: Equilibrium::Given,
    equations: &[CONTINUITY, Line::Balance(ACCELERATION, &[Term("anticipation", "[c₀]·∂ₓV"), RELAXATION])],
    abilities: Abilities::SECOND_ORDER_FLUID,
    build: |parameters| {
        Model::fluid(SpeedGradient {
            diagram: Diagram::new(parameters),
            relaxation_rate: 1.0 / parameters.relaxation_time,
            anticipation: parameters.values.si(Key::ANTICIPATION_SPEED),
        })
    },
};

/// Below this density the logarithm gives way to its tangent, or the first vehicles
/// onto an empty road would speed up without end.
const THIN: f64 = 1e-3;

#[derive(Clone)]
struct SpeedGradient {
    diagram: Diagram,
    relaxation_rate: f64,
    /// c₀
    anticipation: f64,
}

impl SpeedGradient {
    /// c₀ ln ρ
    #[inline(always)]
    fn crowding(&self, density: f64) -> f64 {
        let thickness = density * (1.0 / THIN);
        self.anticipation * (LN_2 * log2(max(thickness, 1.0)) + min(thickness, 1.0))
    }

    /// w
    #[inline(always)]
    fn carried(&self, state: State) -> f64 {
        state.speed + self.crowding(state.density)
    }
}

impl Laws for SpeedGradient {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, self.diagram.plain_site())
    }

    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        State::new(density, self.diagram.speed(density, site), 0.0)
    }

    fn speed_coupling(&self, _state: State, _site: Site) -> f64 {
        self.anticipation
    }

    fn wave_speeds(&self, state: State, _site: Site) -> (f64, f64) {
        (state.speed - self.anticipation, state.speed)
    }

    #[inline(always)]
    fn reaction(&self, state: State, _ahead: State, site: Site) -> Reaction {
        Reaction::relaxation(state.speed, self.diagram.speed(state.density, site), site, self.relaxation_rate)
    }
}

impl Equations<2> for SpeedGradient {
    fn has_pressure(&self) -> bool {
        false
    }

    #[inline(always)]
    fn conserved(&self, state: State, _site: Site) -> [f64; 2] {
        [state.density, state.density * self.carried(state)]
    }

    #[inline(always)]
    fn state(&self, [density, amount]: [f64; 2], site: Site) -> State {
        let (density, carried) = split_density(density, amount, site.desired_speed);
        State::new(density, carried - self.crowding(density), 0.0)
    }

    #[inline(always)]
    fn flux(&self, state: State, _site: Site) -> [f64; 2] {
        [state.flow(), state.flow() * self.carried(state)]
    }

    #[inline(always)]
    fn source(&self, state: State, reaction: Reaction) -> [f64; 2] {
        [0.0, state.density * reaction.acceleration()]
    }

    #[inline(always)]
    fn state_of_profile(&self, [density, speed]: [f64; 2], _site: Site) -> State {
        State::new(density, speed, 0.0)
    }

    fn per_vehicle(&self, state: State, _site: Site) -> [f64; 2] {
        [1.0, self.carried(state)]
    }

    /// Godunov's flux: demand and supply among the states with the w behind, whose flow is largest at V = c₀.
    #[inline(always)]
    fn face(&self, left: State, right: State, _site: Site) -> FaceFlux<2> {
        let (behind, contact) = (max(left.speed, 0.0), max(right.speed, 0.0));
        let (demanded, supplied, per_speed) =
            (max(behind, self.anticipation), min(contact, self.anticipation), LOG2_E / self.anticipation);
        let demand = demanded * two_to_the((behind - demanded) * per_speed);
        let flow = left.density * min(demand, supplied * two_to_the((behind - supplied) * per_speed));
        FaceFlux {
            flux: [flow, flow * self.carried(left)],
            support: 0.0,
            wave_speed: max(max(behind, contact), self.anticipation),
        }
    }
}
