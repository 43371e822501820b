//! The kinematic wave model of Lighthill, Whitham (1955) and Richards (1956), and its diffusive form.
//!
//! ```text
//! ρ_t + (ρVₑ(ρ))_x = Dρ_xx
//! ```
//!
//! `lwr` has D = 0. With Greenshields' relation and D > 0 this is Burgers' equation.
//! Conserved: ρ. Wave: Vₑ + ρVₑ′.

use super::diagram::Diagram;
use super::{
    Abilities, Descriptor, Equations, Equilibrium, FaceFlux, Laws, Line, Model, Parameters, Reaction, Site, Smoothing,
    Source, State, Term, Transport, split_density,
};
use crate::key::{Key, keys, named_choices};
use crate::numerics::lanewise::{max, min};
use std::sync::Arc;

named_choices!(Scheme { SecondOrder = "second-order", CellTransmission = "cell-transmission", LinkTransmission = "link-transmission" });

keys! {
    DIFFUSION "diffusion_m2s" "Diffusion" "D" SquareMetrePerSecond, Equations, number(500.0, (0.0, 1e5), (0.0, 3000.0), 0),
        "Spreads density, which turns shocks into smooth fronts.";
    SCHEME "scheme" "Scheme" "" One, Equations, choice(Scheme::NAMES),
        "How `lwr` is solved. Cell transmission is Daganzo's scheme of first order, which can be checked by hand. \
         Link transmission needs no cells, and is the fastest on networks. It takes only the triangular diagram.";
}

pub const LWR: Descriptor = Descriptor {
    name: "lwr",
    title: "Kinematic waves",
    summary: "Density alone sets the speed. Waves steepen into shocks, but never grow.",
    source: Source {
        known_as: "LWR",
        authors: "Lighthill, Whitham and Richards",
        year: 1955,
        printed_in: "Proc. R. Soc. A 229, 317; Oper. Res. 4, 42",
    },
    keys: &[Key::SCHEME],
    published: &[],
    equilibrium: Equilibrium::Given,
    equations: &[Line::Balance(CHANGE, &[])],
    abilities: Abilities::FIRST_ORDER_FLUID,
    build: |parameters| Model::fluid(Lwr::new(parameters, 0.0)),
};

pub const LWR_DIFFUSION: Descriptor = Descriptor {
    name: "lwr-diffusion",
    title: "Kinematic waves with diffusion",
    summary: "Drivers respond to the density ahead, which turns shocks into smooth fronts.",
    source: Source {
        known_as: "Whitham",
        authors: "Whitham",
        year: 1974,
        printed_in: "Linear and Nonlinear Waves, Wiley",
    },
    keys: &[Key::DIFFUSION],
    published: &[],
    equilibrium: Equilibrium::Given,
    equations: &[Line::Balance(CHANGE, &[Term("diffusion", "[D]·∂ₓ²ρ")])],
    abilities: Abilities::FIRST_ORDER_FLUID,
    build: |parameters| Model::fluid(Lwr::new(parameters, parameters.values.si(Key::DIFFUSION))),
};

const CHANGE: &[Term] = &[Term("change", "∂ₜρ"), Term("transport", "∂ₓ(ρ·Vₑ)")];

#[derive(Clone, Debug)]
pub struct Lwr {
    diagram: Diagram,
    diffusion: f64,
    /// Density and flow at each hump and trough of the fundamental diagram.
    turning_points: Arc<[(f64, f64)]>,
    fastest_wave: f64,
}

impl Lwr {
    pub fn new(parameters: &Parameters, diffusion: f64) -> Self {
        let diagram = Diagram::new(parameters);
        let turning_points = diagram.turning_points().into();
        Self {
            fastest_wave: diagram.densities().map(|density| diagram.wave(density).abs()).fold(0.0, f64::max),
            diffusion,
            turning_points,
            diagram,
        }
    }
}

impl Laws for Lwr {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, self.diagram.plain_site())
    }

    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        self.state_of_profile([density], site)
    }

    fn wave_speeds(&self, state: State, site: Site) -> (f64, f64) {
        let wave = self.diagram.speed(state.density, site) + state.density * self.diagram.slope(state.density, site);
        (wave, wave)
    }

    fn sole_diagram(&self) -> Option<&Diagram> {
        Some(&self.diagram).filter(|_| self.diffusion == 0.0)
    }

    fn smoothing(&self) -> Smoothing {
        if self.diffusion > 0.0 { Smoothing::Density } else { Smoothing::None }
    }

    fn transport(&self, _state: State) -> Transport {
        Transport { diffusion: self.diffusion, ..Transport::default() }
    }
}

impl Equations<1> for Lwr {
    fn has_pressure(&self) -> bool {
        false
    }

    #[inline(always)]
    fn conserved(&self, state: State, _site: Site) -> [f64; 1] {
        [state.density]
    }

    #[inline(always)]
    fn state(&self, [density]: [f64; 1], site: Site) -> State {
        self.state_of_profile([split_density(density, 0.0, 0.0).0], site)
    }

    #[inline(always)]
    fn flux(&self, state: State, site: Site) -> [f64; 1] {
        [state.density * self.diagram.speed(state.density, site)]
    }

    #[inline(always)]
    fn source(&self, _state: State, _reaction: Reaction) -> [f64; 1] {
        [0.0]
    }

    #[inline(always)]
    fn state_of_profile(&self, [density]: [f64; 1], site: Site) -> State {
        State::new(density, self.diagram.speed(density, site), 0.0)
    }

    #[inline(always)]
    fn per_vehicle(&self, _state: State, _site: Site) -> [f64; 1] {
        [1.0]
    }

    /// Godunov's flux for a diagram of any shape: the least flow between the two densities where
    /// density rises, and the largest where it falls.
    #[inline(always)]
    fn face(&self, left: State, right: State, site: Site) -> FaceFlux<1> {
        let (mut least, mut most) = (min(left.flow(), right.flow()), max(left.flow(), right.flow()));
        for &turn in &*self.turning_points {
            let (density, flow) = self.diagram.turn_at(turn, site);
            if (left.density < density) != (right.density < density) {
                least = min(least, flow);
                most = max(most, flow);
            }
        }
        let flux = if left.density < right.density { least } else { most };
        FaceFlux { flux: [flux], support: 0.0, wave_speed: self.fastest_wave * self.diagram.steepening(site) }
    }
}
