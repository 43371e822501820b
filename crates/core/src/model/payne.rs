//! Payne's model (1971) and its descendants, which differ in pressure and viscosity.
//!
//! ```text
//! ρ_t + (ρV)_x = 0
//! V_t + VV_x   = −(c²/ρ)ρ_x + νV_xx + (Vₑ − V)/τ
//!
//! payne              c² = |Vₑ′|/(2τ)     ν = 0
//! phillips           c² = Θ₀(1 − 2ρl)    ν = 0
//! kuhne              c² = Θ₀             ν constant
//! kerner-konhauser   c² = Θ₀             ν = η/ρ
//! ```
//!
//! Conserved: ρ, ρV, with the pressure P′(ρ) = c². Waves: V ± c. There is no floor and no cap.

use super::diagram::Diagram;
use super::{
    ACCELERATION, Abilities, CONTINUITY, Descriptor, EMPTY, Equations, Equilibrium, Laws, Line, Model, Parameters,
    RELAXATION, Reaction, Site, Smoothing, Source, State, Term, Transport, density_and_momentum,
};
use crate::fault::Objection;
use crate::key::{Key, Value, keys};
use crate::numerics::lanewise::max;
use crate::numerics::riemann::Side;

keys! {
    KINEMATIC_VISCOSITY "kinematic_viscosity_m2s" "Kinematic viscosity" "ν" SquareMetrePerSecond, Equations, number(500.0, (0.0, 1e5), (0.0, 3000.0), 0),
        "Evens out speed between neighbours, which damps short waves.";
}

pub const PAYNE: Descriptor = Descriptor {
    name: "payne",
    title: "Delayed drivers",
    summary: "Speed lags behind the density, so small waves can grow into jams.",
    source: Source {
        known_as: "Payne",
        authors: "Payne",
        year: 1971,
        printed_in: "Mathematical Models of Public Systems 1, 51",
    },
    keys: &[Key::TAU],
    published: &[],
    equilibrium: Equilibrium::Given,
    equations: &[CONTINUITY, SPEED, Line::Definition("c² = abs(Vₑ′)/(2·[τ])")],
    abilities: Abilities::SECOND_ORDER_FLUID,
    build: |parameters| Model::fluid(PayneFamily::<true>::new(parameters, Variant::Payne)),
};

pub const PHILLIPS: Descriptor = Descriptor {
    name: "phillips",
    title: "Kinetic pressure",
    summary: "The pressure comes from a spread of speeds that shrinks as the road fills.",
    source: Source {
        known_as: "Phillips",
        authors: "Phillips",
        year: 1979,
        printed_in: "Transp. Plan. Technol. 5, 131",
    },
    keys: &[Key::TAU, Key::SPREAD],
    published: &[],
    equilibrium: Equilibrium::Given,
    equations: &[CONTINUITY, SPEED, Line::Definition("c² = [Θ₀]·(1 − 2·ρ·[l])")],
    abilities: Abilities::SECOND_ORDER_FLUID,
    build: |parameters| Model::fluid(PayneFamily::<false>::new(parameters, Variant::Phillips)),
};

pub const KUHNE: Descriptor = Descriptor {
    name: "kuhne",
    title: "Viscous traffic",
    summary: "A constant viscosity smooths the shocks, and gives stop-and-go waves.",
    source: Source {
        known_as: "Kühne",
        authors: "Kühne",
        year: 1984,
        printed_in: "Proc. 9th Int. Symp. on Transportation and Traffic Theory, 21",
    },
    keys: &[Key::TAU, Key::SPREAD, Key::KINEMATIC_VISCOSITY],
    published: &[],
    equilibrium: Equilibrium::Given,
    equations: &[CONTINUITY, Line::Balance(ACCELERATION, &[EVEN_PRESSURE, Term("viscosity", "[ν]·∂ₓ²V"), RELAXATION])],
    abilities: Abilities::SECOND_ORDER_FLUID,
    build: |parameters| Model::fluid(PayneFamily::<false>::new(parameters, Variant::Kuhne)),
};

pub const KERNER_KONHAUSER: Descriptor = Descriptor {
    name: "kerner-konhauser",
    title: "Jam clusters",
    summary: "The viscosity is that of a gas. A local perturbation grows into one wide jam.",
    source: Source {
        known_as: "Kerner",
        authors: "Kerner and Konhäuser",
        year: 1993,
        printed_in: "Phys. Rev. E 48, R2335",
    },
    keys: &[Key::TAU, Key::SPREAD, Key::VISCOSITY],
    published: &[
        (Key::DIAGRAM, Value::named("kerner-konhauser")),
        (Key::TAU, Value::Number(30.0)),
        (Key::VISCOSITY, Value::Number(600.0)),
        (Key::VEHICLE_LENGTH, Value::Number(7.14)),
    ],
    equilibrium: Equilibrium::Given,
    equations: &[
        CONTINUITY,
        Line::Balance(ACCELERATION, &[EVEN_PRESSURE, Term("viscosity", "[η]·∂ₓ²V/ρ"), RELAXATION]),
    ],
    abilities: Abilities::SECOND_ORDER_FLUID,
    build: |parameters| Model::fluid(PayneFamily::<false>::new(parameters, Variant::KernerKonhauser)),
};

const SPEED: Line = Line::Balance(ACCELERATION, &[Term("pressure", "−c²·∂ₓρ/ρ"), RELAXATION]);
const EVEN_PRESSURE: Term = Term("pressure", "−[Θ₀]·∂ₓρ/ρ");

#[derive(Clone, Copy, Debug, PartialEq)]
enum Variant {
    Payne,
    Phillips,
    Kuhne,
    KernerKonhauser,
}

/// Only Payne's pressure reads the diagram, so the others have loops of their own.
#[derive(Clone, Debug)]
pub struct PayneFamily<const IS_PAYNE: bool> {
    variant: Variant,
    desired_variance: f64,
    vehicle_length: f64,
    /// ν or η.
    viscosity: f64,
    diagram: Diagram,
    relaxation_rate: f64,
    empty_road_speed: f64,
}

impl<const IS_PAYNE: bool> PayneFamily<IS_PAYNE> {
    fn new(parameters: &Parameters, variant: Variant) -> Self {
        let diagram = Diagram::new(parameters);
        Self {
            variant,
            desired_variance: parameters.desired_variance,
            vehicle_length: parameters.vehicle_length,
            viscosity: parameters.values.si(if variant == Variant::Kuhne {
                Key::KINEMATIC_VISCOSITY
            } else {
                Key::VISCOSITY
            }),
            relaxation_rate: 1.0 / parameters.relaxation_time,
            empty_road_speed: diagram.speed(0.0, diagram.plain_site()),
            diagram,
        }
    }

    /// The variance that the pressure stands for, P/ρ.
    #[inline(always)]
    fn variance(&self, density: f64) -> f64 {
        match self.variant {
            _ if IS_PAYNE => {
                let density = max(density, 1e3 * EMPTY);
                let slowdown = self.empty_road_speed - self.diagram.speed(density, self.diagram.plain_site());
                0.5 * self.relaxation_rate * slowdown / density
            }
            Variant::Phillips => self.desired_variance * (1.0 - density * self.vehicle_length),
            _ => self.desired_variance,
        }
    }

    /// c²
    #[inline(always)]
    fn sound_speed_squared(&self, density: f64) -> f64 {
        match self.variant {
            _ if IS_PAYNE => -0.5 * self.relaxation_rate * self.diagram.slope(density, self.diagram.plain_site()),
            Variant::Phillips => self.desired_variance * (1.0 - 2.0 * density * self.vehicle_length),
            _ => self.desired_variance,
        }
    }

    #[inline(always)]
    fn is_well_posed(&self, density: f64) -> bool {
        (self.variant != Variant::Phillips) | (density * self.vehicle_length <= 0.5)
    }
}

impl<const IS_PAYNE: bool> Laws for PayneFamily<IS_PAYNE> {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, self.diagram.plain_site())
    }

    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        State::new(density, self.diagram.speed(density, site), self.variance(density))
    }

    #[inline(always)]
    fn wave_speeds(&self, state: State, _site: Site) -> (f64, f64) {
        let sound = max(self.sound_speed_squared(state.density), 0.0).sqrt();
        (state.speed - sound, state.speed + sound)
    }

    #[inline(always)]
    fn pressure(&self, state: State) -> f64 {
        state.density * self.variance(state.density)
    }

    #[inline(always)]
    fn reaction(&self, state: State, _ahead: State, site: Site) -> Reaction {
        Reaction::relaxation(state.speed, self.diagram.speed(state.density, site), site, self.relaxation_rate)
    }

    fn smoothing(&self) -> Smoothing {
        match self.variant {
            Variant::Kuhne | Variant::KernerKonhauser => Smoothing::Speed,
            _ => Smoothing::None,
        }
    }

    #[inline(always)]
    fn transport(&self, state: State) -> Transport {
        let (viscosity, inertia) = match self.variant {
            Variant::Kuhne => (self.viscosity, 1.0),
            Variant::KernerKonhauser => (self.viscosity, state.density),
            _ => (0.0, 1.0),
        };
        Transport { viscosity, inertia, ..Transport::default() }
    }

    fn objection(&self, density: f64) -> Option<Objection> {
        (!self.is_well_posed(density)).then_some(Objection::IllPosed { above: 0.5 / self.vehicle_length })
    }
}

impl<const IS_PAYNE: bool> Equations<2> for PayneFamily<IS_PAYNE> {
    density_and_momentum!();

    #[inline(always)]
    fn state_of_profile(&self, [density, speed]: [f64; 2], _site: Site) -> State {
        State::new(density, speed, self.variance(density))
    }

    /// Payne's c vanishes in a jam, where his pressure does not. With so narrow a fan, the flux would
    /// hand a thin neighbour momentum but no vehicles.
    #[inline(always)]
    fn side(&self, state: State, site: Site) -> Side<2> {
        let sound = max(self.sound_speed_squared(state.density), max(state.variance, 0.0)).sqrt();
        Side {
            conserved: self.conserved(state, site),
            flux: self.flux(state, site),
            speeds: (state.speed - sound, state.speed + sound),
        }
    }
}
