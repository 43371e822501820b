//! What a model tells the solver and the analyses. Both read the same functions.

use crate::fault::Objection;
use crate::numerics::riemann::{Side, hll};

/// Below this density, in vehicles per metre, a cell counts as empty and nothing leaves it.
pub const EMPTY: f64 = 1e-12;

/// The traffic at one point. A model with `N` equations evolves the first `N` fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    /// ρ
    pub density: f64,
    /// V
    pub speed: f64,
    /// Θ
    pub variance: f64,
    /// C, of speed and desired speed
    pub covariance: f64,
    /// The trucks' share of the density. It goes with the vehicles, and is none of the model's fields.
    pub trucks: f64,
}

impl State {
    /// Traffic in which covariance equals variance, as in any equilibrium.
    #[inline(always)]
    pub fn new(density: f64, speed: f64, variance: f64) -> Self {
        Self { density, speed, variance, covariance: variance, trucks: 0.0 }
    }

    #[inline(always)]
    pub fn flow(self) -> f64 {
        self.density * self.speed
    }

    #[inline(always)]
    pub fn to_array(self) -> [f64; 4] {
        [self.density, self.speed, self.variance, self.covariance]
    }

    #[inline(always)]
    pub fn from_array([density, speed, variance, covariance]: [f64; 4]) -> Self {
        Self { density, speed, variance, covariance, trucks: 0.0 }
    }
}

/// The road at one point.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// V₀(x)
    pub desired_speed: f64,
    /// ∂V₀/∂x
    pub desired_speed_slope: f64,
}

impl Site {
    #[inline(always)]
    pub fn level(desired_speed: f64) -> Self {
        Self { desired_speed, desired_speed_slope: 0.0 }
    }
}

/// The terms of the equations that hold no derivative.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reaction {
    /// (V₀ − V)/τ, the pull towards the desired speed.
    pub drive: f64,
    /// The deceleration by slower vehicles.
    pub braking: f64,
    pub variance_rate: f64,
    pub covariance_rate: f64,
    /// The fastest decay rate among these terms, which bounds an explicit step.
    pub stiffness: f64,
}

impl Reaction {
    /// (Vₑ − V)/τ, split into the pull towards V₀ and the rest.
    #[inline(always)]
    pub fn relaxation(speed: f64, equilibrium_speed: f64, site: Site, rate: f64) -> Self {
        Self {
            drive: (site.desired_speed - speed) * rate,
            braking: (site.desired_speed - equilibrium_speed) * rate,
            stiffness: rate,
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn acceleration(self) -> f64 {
        self.drive - self.braking
    }
}

/// The coefficients of the second derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transport {
    /// D in ρ_t = Dρ_xx.
    pub diffusion: f64,
    /// η in V_t = (ηV_x)_x / inertia.
    pub viscosity: f64,
    pub inertia: f64,
    /// κ in Θ_t = (κΘ_x)_x/ρ + (1−p)κΘ_x. The covariance has ζ = κC/Θ.
    pub conductivity: f64,
    /// 1 − p
    pub hindrance: f64,
}

/// Which of the coefficients in [`Transport`] can be non-zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Smoothing {
    None,
    Density,
    Speed,
    SpeedAndVariance,
}

/// A model's physics at one point.
pub trait Laws: Send + Sync {
    /// The uniform, steady traffic of this density.
    fn equilibrium(&self, density: f64) -> State;

    /// The equilibrium where a limit or a gradient sets another desired speed.
    fn equilibrium_at(&self, density: f64, site: Site) -> State;

    /// The slowest and the fastest characteristic speed.
    fn wave_speeds(&self, state: State, site: Site) -> (f64, f64);

    /// The traffic pressure without its viscous part.
    fn pressure(&self, _state: State) -> f64 {
        0.0
    }

    /// c in V_t + VV_x = cV_x, where drivers respond to the speed ahead and not to a pressure.
    fn speed_coupling(&self, _state: State, _site: Site) -> f64 {
        0.0
    }

    /// The factors of ρ_x, V_x and ρ_xx in the acceleration, as far as its flux does not hold them.
    fn beyond_flux(&self, _state: State, _site: Site) -> [f64; 3] {
        [0.0; 3]
    }

    /// `ahead` is the traffic at the distance [`Laws::look_ahead`].
    fn reaction(&self, _state: State, _ahead: State, _site: Site) -> Reaction {
        Reaction::default()
    }

    fn look_ahead(&self, _state: State) -> f64 {
        0.0
    }

    fn smoothing(&self) -> Smoothing {
        Smoothing::None
    }

    fn transport(&self, _state: State) -> Transport {
        Transport::default()
    }

    /// The diagram, if the model is nothing but the transport of density along it.
    fn sole_diagram(&self) -> Option<&super::Diagram> {
        None
    }

    /// The nearest traffic of the same density that the equations admit.
    fn slowed_to_fit(&self, state: State) -> State {
        state
    }

    /// The density that the equations cannot represent, if there is one.
    fn impassable_density(&self) -> Option<f64> {
        None
    }

    /// Whether the speed floor holds this traffic at rest.
    fn is_held(&self, _state: State) -> bool {
        false
    }

    /// Why the equations have no solution at this density, if they have none.
    fn objection(&self, _density: f64) -> Option<Objection> {
        None
    }

    /// The size and the text of the largest term of a typed acceleration, in the middle one of three cells.
    fn largest_term(&self, _cells: [State; 3], _site: Site, _cell_width: f64) -> Option<(f64, &str)> {
        None
    }
}

/// What passes a cell face.
#[derive(Clone, Copy)]
pub struct FaceFlux<const N: usize> {
    pub flux: [f64; N],
    /// The flux of the second component that only the downstream cell feels, where the face acts as a wall.
    pub support: f64,
    pub wave_speed: f64,
}

/// The traffic on one side of a face, with what a model has worked out for it beforehand.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub state: State,
    pub pressure: f64,
    pub wave_speeds: (f64, f64),
}

/// A model as `N` balance laws U_t + F(U)_x = S(U). The first component is the density.
pub trait Equations<const N: usize>: Laws + Clone + 'static {
    const LOOKS_AHEAD: bool = false;
    const HAS_TABLE: bool = false;

    /// Whether the traffic has a pressure, which holds the main road back at a merge.
    fn has_pressure(&self) -> bool {
        true
    }

    /// Equations that are not known until a run cannot be compiled into the usual loops.
    fn own_loops(&self) -> Option<&dyn super::Loops> {
        None
    }

    /// These equations for one cell, if the model has [`super::Ability::Mixing`].
    #[inline(always)]
    fn mixed(&self, _mix: super::Mix) -> Self {
        self.clone()
    }

    /// A table over density that the loops read for a block of cells at once.
    #[inline(always)]
    fn table(&self) -> Option<&crate::numerics::curve::Curve> {
        None
    }

    /// These equations for one cell, with what their table gives there.
    #[inline(always)]
    fn looked_up(&self, _value: f64) -> Self {
        self.clone()
    }

    /// U. Its k-th component may depend on the first k fields of the state only.
    fn conserved(&self, state: State, site: Site) -> [f64; N];

    /// The inverse of [`Equations::conserved`], with the model's floors applied.
    fn state(&self, conserved: [f64; N], site: Site) -> State;

    fn flux(&self, state: State, site: Site) -> [f64; N];

    fn source(&self, state: State, reaction: Reaction) -> [f64; N];

    /// What is taken as linear inside a cell in place of ρ, beside the next fields of the state.
    #[inline(always)]
    fn fullness(&self, state: State) -> f64 {
        state.density
    }

    /// From the fullness and those fields.
    fn state_of_profile(&self, profile: [f64; N], site: Site) -> State;

    /// U per vehicle that joins or leaves the traffic without disturbing it.
    fn per_vehicle(&self, state: State, site: Site) -> [f64; N];

    /// The flux of the second component at a wall, as the cells upstream and downstream feel it.
    fn wall(&self, left: State, right: State, site: Site) -> [f64; 2] {
        if self.has_pressure() { self.stopping_pressures(left, right, site) } else { [0.0; 2] }
    }

    /// The pressure behind the wave that brings each side to rest.
    fn stopping_pressures(&self, left: State, right: State, site: Site) -> [f64; 2] {
        let stopped = |state: State, wave: f64| (self.pressure(state) + state.flow() * (state.speed - wave)).max(0.0);
        let waves = [self.wave_speeds(left, site).0.min(0.0), self.wave_speeds(right, site).1.max(0.0)];
        [stopped(left, waves[0]), stopped(right, waves[1])]
    }

    #[inline(always)]
    fn admits(&self, _state: State) -> bool {
        true
    }

    #[inline(always)]
    fn floor_acts(&self, _conserved: [f64; N]) -> bool {
        false
    }

    #[inline(always)]
    fn face(&self, left: State, right: State, site: Site) -> FaceFlux<N> {
        let (flux, wave_speed) = hll(self.side(left, site), self.side(right, site));
        FaceFlux { flux, support: 0.0, wave_speed }
    }

    /// This and [`Equations::across`] are the two halves of [`Equations::face`]. A costly flux is faster if it fills both.
    #[inline(always)]
    fn edge(&self, profile: [f64; N], site: Site) -> Edge {
        Edge { state: self.state_of_profile(profile, site), ..Edge::default() }
    }

    #[inline(always)]
    fn across(&self, left: Edge, right: Edge, site: Site) -> FaceFlux<N> {
        self.face(left.state, right.state, site)
    }

    #[inline(always)]
    fn side(&self, state: State, site: Site) -> Side<N> {
        Side {
            conserved: self.conserved(state, site),
            flux: self.flux(state, site),
            speeds: self.wave_speeds(state, site),
        }
    }
}

/// The density of a cell and its second component per vehicle, or `if_empty` for the latter.
#[inline(always)]
pub fn split_density(density: f64, amount: f64, if_empty: f64) -> (f64, f64) {
    let ratio = amount / density;
    if density < EMPTY { (0.0, if_empty) } else { (density, ratio) }
}

/// The part of [`Equations`] that all models share which conserve ρ and ρV under a pressure.
macro_rules! density_and_momentum {
    () => {
        #[inline(always)]
        fn conserved(&self, state: State, _site: Site) -> [f64; 2] {
            [state.density, state.flow()]
        }

        #[inline(always)]
        fn state(&self, [density, momentum]: [f64; 2], site: Site) -> State {
            self.state_of_profile($crate::model::split_density(density, momentum, site.desired_speed).into(), site)
        }

        #[inline(always)]
        fn flux(&self, state: State, _site: Site) -> [f64; 2] {
            [state.flow(), state.flow() * state.speed + self.pressure(state)]
        }

        #[inline(always)]
        fn source(&self, state: State, reaction: Reaction) -> [f64; 2] {
            [0.0, state.density * reaction.acceleration()]
        }

        #[inline(always)]
        fn per_vehicle(&self, state: State, _site: Site) -> [f64; 2] {
            [1.0, state.speed]
        }
    };
}
pub(super) use density_and_momentum;
