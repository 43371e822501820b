//! The model of Aw, Rascle (2000) and Zhang (2002), in which no wave outruns the vehicles.
//!
//! ```text
//! ρ_t + (ρV)_x = 0
//! (V + g)_t + V(V + g)_x = (Vₑ − V)/τ        g = V₀ − Vₑ(ρ)
//! ```
//!
//! Conserved: ρ, and ρu with the excess speed u = V − Vₑ(ρ). Waves: V + ρVₑ′, V.

use super::diagram::Diagram;
use super::{
    ACCELERATION, Abilities, Ability, CONTINUITY, Descriptor, Equations, Equilibrium, FaceFlux, Laws, Line, Model,
    Parameters, RELAXATION, Reaction, Site, Source, State, Term, split_density,
};
use crate::key::Key;
use crate::numerics::lanewise::{max, min};

pub const ARZ: Descriptor = Descriptor {
    name: "arz",
    title: "Anisotropic traffic",
    summary: "No wave outruns the vehicles, so nobody backs out of a queue.",
    source: Source {
        known_as: "ARZ",
        authors: "Aw, Rascle and Zhang",
        year: 2000,
        printed_in: "SIAM J. Appl. Math. 60, 916; Transp. Res. B 36, 275",
    },
    keys: &[Key::TAU],
    published: &[],
    equilibrium: Equilibrium::Given,
    equations: &[CONTINUITY, Line::Balance(ACCELERATION, &[Term("anticipation", "−ρ·Vₑ′·∂ₓV"), RELAXATION])],
    abilities: Abilities::SECOND_ORDER_FLUID.with(&[Ability::AlwaysStable]),
    build: |parameters| Model::fluid(Arz::new(parameters)),
};

#[derive(Clone, Debug)]
pub struct Arz {
    diagram: Diagram,
    relaxation_rate: f64,
    /// The largest |Vₑ′|.
    steepest: f64,
}

impl Arz {
    pub fn new(parameters: &Parameters) -> Self {
        let diagram = Diagram::new(parameters);
        let slopes = diagram.densities().map(|density| -diagram.slope(density, diagram.plain_site()));
        Self { steepest: slopes.fold(0.0, f64::max), relaxation_rate: 1.0 / parameters.relaxation_time, diagram }
    }

    #[inline(always)]
    fn excess(&self, state: State, site: Site) -> f64 {
        state.speed - self.diagram.speed(state.density, site)
    }
}

impl Laws for Arz {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, self.diagram.plain_site())
    }

    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        State::new(density, self.diagram.speed(density, site), 0.0)
    }

    fn speed_coupling(&self, state: State, site: Site) -> f64 {
        -state.density * self.diagram.slope(state.density, site)
    }

    fn wave_speeds(&self, state: State, site: Site) -> (f64, f64) {
        (state.speed + state.density * self.diagram.slope(state.density, site), state.speed)
    }

    #[inline(always)]
    fn reaction(&self, state: State, _ahead: State, site: Site) -> Reaction {
        Reaction::relaxation(state.speed, self.diagram.speed(state.density, site), site, self.relaxation_rate)
    }
}

impl Equations<2> for Arz {
    fn has_pressure(&self) -> bool {
        false
    }

    #[inline(always)]
    fn conserved(&self, state: State, site: Site) -> [f64; 2] {
        [state.density, state.density * self.excess(state, site)]
    }

    #[inline(always)]
    fn state(&self, [density, amount]: [f64; 2], site: Site) -> State {
        let (density, excess) = split_density(density, amount, 0.0);
        State::new(density, self.diagram.speed(density, site) + excess, 0.0)
    }

    #[inline(always)]
    fn flux(&self, state: State, site: Site) -> [f64; 2] {
        [state.flow(), state.flow() * self.excess(state, site)]
    }

    #[inline(always)]
    fn source(&self, state: State, reaction: Reaction) -> [f64; 2] {
        [0.0, state.density * reaction.acceleration()]
    }

    #[inline(always)]
    fn state_of_profile(&self, [density, speed]: [f64; 2], _site: Site) -> State {
        State::new(density, speed, 0.0)
    }

    #[inline(always)]
    fn per_vehicle(&self, state: State, site: Site) -> [f64; 2] {
        [1.0, self.excess(state, site)]
    }

    /// Two waves: one no faster than the true first wave, and the exact contact, which moves with
    /// the vehicles ahead. Unlike HLL, this never carries a vehicle backwards.
    #[inline(always)]
    fn face(&self, left: State, right: State, site: Site) -> FaceFlux<2> {
        let (behind, contact) = (max(left.speed, 0.0), max(right.speed, 0.0));
        let slow = min(behind, contact) - left.density * self.steepest * self.diagram.steepening(site);
        let flow = if slow >= 0.0 {
            left.density * behind
        } else {
            left.density * (behind - slow) / (contact - slow) * contact
        };
        FaceFlux {
            flux: [flow, flow * self.excess(left, site)],
            support: 0.0,
            wave_speed: max(max(behind, contact), -slow),
        }
    }
}
