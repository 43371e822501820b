//! The non-local gas-kinetic model of Treiber, Hennecke and Helbing (1999).
//!
//! ```text
//! ρ_t + (ρV)_x = 0
//! (ρV)_t + (ρV² + ρθ)_x = ρ(V* − V)/τ
//!
//! θ  = A(ρ)V²          A = A₀ + ΔA[tanh((ρ − ρc)/Δρ) + 1]
//! V* = V₀[1 − (θ + θₐ)/(2A(1/l)) · (ρₐT/(1 − ρₐl))² · B(δ)]
//! δ  = (V − Vₐ)/√(θ + θₐ)          B = 2[δφ(δ) + (1 + δ²)Φ(δ)]
//! ```
//!
//! The subscript a marks the value at x + γ(l + TV); φ and Φ are the normal density and distribution.
//! Conserved: ρ, ρV. Waves: V(1 + A ± √(A² + A + ρA′)).

use super::{
    ACCELERATION, Abilities, CONTINUITY, Descriptor, Equations, Equilibrium, FaceFlux, Laws, Line, Model, Parameters,
    Reaction, Site, Source, State, Term, density_and_momentum,
};
use crate::key::{Key, Value, keys};
use crate::numerics::lanewise::two_to_the;
use crate::numerics::lanewise::{max, min};
use crate::numerics::riemann::hll;
use std::f64::consts::LOG2_E;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI};

keys! {
    GKT_ANTICIPATION "gkt_anticipation" "Anticipation" "γ" One, Equations, number(1.2, (0.0, 5.0), (0.5, 2.5), 2),
        "How many safe distances ahead drivers look. Looking further calms traffic.";
    GKT_FREE_VARIANCE "gkt_free_variance" "Free variance" "A₀" One, Equations, number(0.008, (0.001, 0.2), (0.002, 0.03), 3),
        "Variance over speed squared in light traffic.";
    GKT_VARIANCE_STEP "gkt_variance_step" "Variance step" "ΔA" One, Equations, number(0.02, (0.0, 0.2), (0.0, 0.05), 3),
        "Half the rise of that ratio in dense traffic. A larger rise raises capacity.";
    GKT_STEP_OCCUPANCY "gkt_step_occupancy" "Step lies at" "ρc·l" One, Equations, number(0.27, (0.01, 1.0), (0.1, 0.6), 2),
        "The occupancy at which the variance ratio rises.";
    GKT_STEP_WIDTH "gkt_step_width" "Step width" "Δρ·l" One, Equations, number(0.05, (0.005, 1.0), (0.02, 0.2), 2),
        "The range of occupancy over which the variance ratio rises.";
}

pub const GKT: Descriptor = Descriptor {
    name: "gkt",
    title: "Non-local gas-kinetic",
    summary: "Drivers brake for the traffic ahead of them. It gives the patterns seen at on-ramps.",
    source: Source {
        known_as: "GKT",
        authors: "Treiber, Hennecke and Helbing",
        year: 1999,
        printed_in: "Phys. Rev. E 59, 239",
    },
    keys: &[Key::TAU, Key::GKT_ANTICIPATION],
    published: &[
        (Key::DESIRED_SPEED, Value::Number(110.0)),
        (Key::VEHICLE_LENGTH, Value::Number(6.25)),
        (Key::HEADWAY, Value::Number(1.8)),
        (Key::TAU, Value::Number(35.0)),
    ],
    equilibrium: Equilibrium::Own(&[
        Key::HEADWAY,
        Key::GKT_FREE_VARIANCE,
        Key::GKT_VARIANCE_STEP,
        Key::GKT_STEP_OCCUPANCY,
        Key::GKT_STEP_WIDTH,
    ]),
    equations: &[
        CONTINUITY,
        Line::Balance(
            ACCELERATION,
            &[
                Term("pressure", "−∂ₓ(ρ·θ)/ρ"),
                Term("relaxation", "([V₀] − V)/[τ]"),
                Term("braking", "−[V₀]·(θ + θₐ)·B/(2·[τ]·Aₘ)·(ρₐ·[T]/(1 − ρₐ·[l]))²"),
            ],
        ),
        Line::Definition("θ = A·V²"),
        Line::Definition("A = [A₀] + [ΔA]·(1 + tanh((ρ·[l] − [ρc·l])/[Δρ·l]))"),
        Line::Definition("B = 2·(δ·φ(δ) + (1 + δ²)·Φ(δ))"),
        Line::Definition("δ = (V − Vₐ)/√(θ + θₐ)"),
        Line::Remark("The index a means at x + [γ]([l] + [T]V), and m at ρ = 1/[l]."),
    ],
    abilities: Abilities::SECOND_ORDER_FLUID,
    build: |parameters| Model::fluid(Gkt::new(parameters)),
};

/// The braking term has a pole at ρₐl = 1, so it reads no higher occupancy than this.
const HIGHEST_OCCUPANCY: f64 = 0.999;
/// Near that pole the speed would relax within microseconds. Slowing it keeps every equilibrium.
const FASTEST_RELAXATION: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub struct Gkt {
    desired_speed: f64,
    relaxation_time: f64,
    vehicle_length: f64,
    headway: f64,
    /// γ
    anticipation: f64,
    /// A₀ and ΔA.
    free_variance: f64,
    variance_step: f64,
    /// ρc·l and Δρ·l.
    step_occupancy: f64,
    step_width: f64,
    /// A(1/l)
    jam_factor: f64,
}

impl Gkt {
    pub fn new(parameters: &Parameters) -> Self {
        let &Parameters { desired_speed, relaxation_time, vehicle_length, headway, ref values, .. } = parameters;
        let mut model = Self {
            desired_speed,
            relaxation_time,
            vehicle_length,
            headway,
            anticipation: values.si(Key::GKT_ANTICIPATION),
            free_variance: values.si(Key::GKT_FREE_VARIANCE),
            variance_step: values.si(Key::GKT_VARIANCE_STEP),
            step_occupancy: values.si(Key::GKT_STEP_OCCUPANCY),
            step_width: values.si(Key::GKT_STEP_WIDTH),
            jam_factor: 0.0,
        };
        model.jam_factor = model.variance_factor(1.0 / parameters.vehicle_length).0;
        model
    }

    /// A and ρA′.
    #[inline(always)]
    fn variance_factor(&self, density: f64) -> (f64, f64) {
        let occupancy = density * self.vehicle_length;
        let step = 2.0 / (1.0 + two_to_the((self.step_occupancy - occupancy) * (2.0 * LOG2_E / self.step_width)));
        (
            self.free_variance + self.variance_step * step,
            self.variance_step * step * (2.0 - step) * occupancy / self.step_width,
        )
    }

    #[inline(always)]
    fn variance(&self, density: f64, speed: f64) -> f64 {
        self.variance_factor(density).0 * speed * speed
    }

    /// (ρT/(1 − ρl))² / A(1/l)
    #[inline(always)]
    fn closeness(&self, density: f64) -> f64 {
        let occupancy = (density * self.vehicle_length).min(HIGHEST_OCCUPANCY);
        (density * self.headway / (1.0 - occupancy)).powi(2) / self.jam_factor
    }
}

impl Laws for Gkt {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, Site::level(self.desired_speed))
    }

    fn equilibrium_at(&self, density: f64, Site { desired_speed, .. }: Site) -> State {
        let curvature = desired_speed * self.variance_factor(density).0 * self.closeness(density);
        let speed = 2.0 * desired_speed / (1.0 + (1.0 + 4.0 * curvature * desired_speed).sqrt());
        State::new(density, speed, self.variance(density, speed))
    }

    #[inline(always)]
    fn wave_speeds(&self, state: State, _site: Site) -> (f64, f64) {
        let (factor, growth) = self.variance_factor(state.density);
        let centre = state.speed * (1.0 + factor);
        let sound = state.speed.abs() * (factor * factor + factor + growth).sqrt();
        (centre - sound, centre + sound)
    }

    #[inline(always)]
    fn pressure(&self, state: State) -> f64 {
        state.density * self.variance(state.density, state.speed)
    }

    #[inline(always)]
    fn reaction(&self, state: State, ahead: State, site: Site) -> Reaction {
        let factor = self.variance_factor(state.density).0;
        let joint_variance = factor * state.speed * state.speed + self.variance(ahead.density, ahead.speed) + 1e-18;
        let (spread, approach) = (joint_variance.sqrt(), state.speed - ahead.speed);
        let delta = approach / spread;
        let normal_density = 0.5 * FRAC_2_SQRT_PI * FRAC_1_SQRT_2 * libm::exp(-0.5 * delta * delta);
        let normal_share = 0.5 * libm::erfc(-delta * FRAC_1_SQRT_2);
        let mean_approach = spread * normal_density + approach * normal_share;

        let rate = 1.0 / self.relaxation_time;
        let weight = site.desired_speed * self.closeness(ahead.density) * rate;
        let stiffness = rate + 2.0 * weight * (mean_approach + factor * state.speed.abs() * normal_share);
        let slowing = (FASTEST_RELAXATION / stiffness).min(1.0);
        Reaction {
            drive: slowing * (site.desired_speed - state.speed) * rate,
            braking: slowing * weight * (approach * mean_approach + joint_variance * normal_share),
            stiffness: slowing * stiffness,
            ..Reaction::default()
        }
    }

    #[inline(always)]
    fn look_ahead(&self, state: State) -> f64 {
        self.anticipation * (self.vehicle_length + self.headway * state.speed.max(0.0))
    }
}

impl Equations<2> for Gkt {
    const LOOKS_AHEAD: bool = true;

    density_and_momentum!();

    #[inline(always)]
    fn state_of_profile(&self, [density, speed]: [f64; 2], _site: Site) -> State {
        State::new(density, speed, self.variance(density, speed))
    }

    /// Drivers who look past a short queue would pack it beyond bumper-to-bumper. So a cell fills no
    /// faster than a wave at the desired speed could fill it, and those refused lose their momentum.
    #[inline(always)]
    fn face(&self, left: State, right: State, site: Site) -> FaceFlux<2> {
        let ([flow, push], wave_speed) = hll(self.side(left, site), self.side(right, site));
        let room = max(HIGHEST_OCCUPANCY / self.vehicle_length - right.density, 0.0) + f64::MIN_POSITIVE;
        let admitted = min(flow, room * site.desired_speed);
        FaceFlux {
            flux: [admitted, push],
            support: if admitted < flow { (admitted / flow - 1.0) * push } else { 0.0 },
            wave_speed: max(wave_speed, 2.0 * admitted / room),
        }
    }
}
