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
    EMPTY, Equations, Laws, ModelKind, Parameters, Reaction, Site, Smoothing, State, Transport, density_and_momentum,
};
use crate::numerics::lanewise::max;
use crate::numerics::riemann::Side;
use crate::units::PER_KM;

#[derive(Clone, Debug)]
pub struct PayneFamily {
    parameters: Parameters,
    diagram: Diagram,
    relaxation_rate: f64,
    empty_road_speed: f64,
}

impl PayneFamily {
    pub fn new(parameters: &Parameters) -> Self {
        let diagram = Diagram::new(parameters);
        Self {
            parameters: *parameters,
            relaxation_rate: 1.0 / parameters.relaxation_time,
            empty_road_speed: diagram.speed(0.0, diagram.plain_site()),
            diagram,
        }
    }

    /// The variance that the pressure stands for, P/ρ.
    #[inline(always)]
    fn variance(&self, density: f64) -> f64 {
        let p = &self.parameters;
        match p.kind {
            ModelKind::Payne => {
                let density = max(density, 1e3 * EMPTY);
                let slowdown = self.empty_road_speed - self.diagram.speed(density, self.diagram.plain_site());
                0.5 * self.relaxation_rate * slowdown / density
            }
            ModelKind::Phillips => p.desired_variance * (1.0 - density * p.vehicle_length),
            _ => p.desired_variance,
        }
    }

    /// c²
    #[inline(always)]
    fn sound_speed_squared(&self, density: f64) -> f64 {
        let p = &self.parameters;
        match p.kind {
            ModelKind::Payne => -0.5 * self.relaxation_rate * self.diagram.slope(density, self.diagram.plain_site()),
            ModelKind::Phillips => p.desired_variance * (1.0 - 2.0 * density * p.vehicle_length),
            _ => p.desired_variance,
        }
    }

    #[inline(always)]
    fn is_well_posed(&self, density: f64) -> bool {
        (self.parameters.kind != ModelKind::Phillips) | (density * self.parameters.vehicle_length <= 0.5)
    }
}

impl Laws for PayneFamily {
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
        match self.parameters.kind {
            ModelKind::Kuhne | ModelKind::KernerKonhauser => Smoothing::Speed,
            _ => Smoothing::None,
        }
    }

    #[inline(always)]
    fn transport(&self, state: State) -> Transport {
        let (viscosity, inertia) = match self.parameters.kind {
            ModelKind::Kuhne => (self.parameters.kinematic_viscosity, 1.0),
            ModelKind::KernerKonhauser => (self.parameters.viscosity, state.density),
            _ => (0.0, 1.0),
        };
        Transport { viscosity, inertia, ..Transport::default() }
    }

    fn objection(&self, density: f64) -> Option<String> {
        (!self.is_well_posed(density)).then(|| {
            format!(
                "Phillips' model is ill-posed above half the bumper-to-bumper density ({:.1} per km). \
                 There its pressure falls as density rises, so the shortest ripples grow without bound. \
                 Keep the traffic lighter, or choose another model",
                0.5 / self.parameters.vehicle_length / PER_KM
            )
        })
    }
}

impl Equations<2> for PayneFamily {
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
