//! Helbing's Navier-Stokes-like and Euler-like equations (Phys. Rev. E 53, 2366, 1996).
//!
//! ```text
//! h = 1 − ρ(l + TV)      ϱ = ρ/h      P = ϱΘ − ηV_x/max(h, 0.1)
//! τ* = τ′ + min(1/((1−p)ϱ√(Θ/π)), 120 s)      κ = 3ϱτ*Θ      ζ = 3ϱτ*C
//!
//! ρ_t + (ρV)_x = 0
//! V_t + VV_x   = −P_x/ρ + (V₀−V)/τ − (1−p)ϱΘ
//! Θ_t + VΘ_x   = −2PV_x/ρ + (κΘ_x)_x/ρ + 2(C−Θ)/τ + (1−p)κΘ_x
//! C_t + (VC)_x = −(ϱΘ/ρ)V₀_x + (ζΘ_x)_x/ρ + (Θ₀−C)/τ − 2(1−p)ϱC√(Θ/π) + (1−p)ζΘ_x/2
//! ```
//!
//! The Euler-like equations have κ = ζ = η = 0, and point vehicles have h = 1.
//! Conserved: ρ, ρV, ρ(V² + Θ), C. Waves: V twice, and V + b/2 ± √(b²/4 + 3Θ/h²), b = ρTΘ/h².

use super::{
    ACCELERATION, Abilities, Ability, CONTINUITY, Descriptor, EMPTY, Edge, Equations, Equilibrium, FaceFlux, Laws,
    Line, Mix, Mixture, Model, Parameters, Passing, PassingLaw, Reaction, Site, Smoothing, Source, State, Term,
    Transport, blend, split_density,
};
use crate::fault::Objection;
use crate::key::{Key, keys};
use crate::numerics::curve::Curve;
use crate::numerics::lanewise::{each, max, min};
use crate::numerics::roots::{EXACT, boundary, falling_zero};
use std::f64::consts::{FRAC_2_SQRT_PI, PI};

keys! {
    SPEED_FLOOR "speed_floor" "No driving backwards" "" One, Equations, switch(),
        "Holds the speed at zero where the equations would reverse it.";
}

pub const NAVIER_STOKES: Descriptor = Descriptor {
    name: "navier-stokes",
    title: "Navier-Stokes-like",
    summary: "The spread of speeds is a field of its own, and vehicles take up space.",
    source: PAPER,
    keys: &[Key::BRAKING_TIME, Key::VISCOSITY, Key::SPEED_FLOOR],
    published: &[],
    equilibrium: Equilibrium::Kinetic,
    equations: &[
        CONTINUITY,
        SPEED,
        Line::Balance(
            VARIANCE_CHANGE,
            &[
                COMPRESSION,
                Term("conduction", "∂ₓ(κ·∂ₓΘ)/ρ"),
                VARIANCE_RELAXATION,
                Term("interaction", "(1 − [p])·κ·∂ₓΘ"),
            ],
        ),
        Line::Balance(
            COVARIANCE_CHANGE,
            &[
                NEW_WISHES,
                Term("conduction", "∂ₓ(ζ·∂ₓΘ)/ρ"),
                COVARIANCE_RELAXATION,
                FORGETTING,
                Term("interaction", "(1 − [p])·ζ·∂ₓΘ/2"),
            ],
        ),
        Line::Definition("P = ϱ·Θ − [η]·∂ₓV/max(h, 0.1)"),
        Line::Definition("κ = 3·ϱ·τ∗·Θ"),
        Line::Definition("ζ = 3·ϱ·τ∗·C"),
        Line::Definition("τ∗ = [τ′] + min(1/((1 − [p])·ϱ·√(Θ/π)), 120[s])"),
    ],
    abilities: ABILITIES,
    build: |parameters| build(parameters, Order::NavierStokes),
};

pub const EULER: Descriptor = Descriptor {
    name: "euler",
    title: "Euler-like",
    summary: "The same fluid without viscosity and conduction, so its fronts are shocks.",
    source: PAPER,
    keys: &[Key::SPEED_FLOOR],
    published: &[],
    equilibrium: Equilibrium::Kinetic,
    equations: &[
        CONTINUITY,
        SPEED,
        Line::Balance(VARIANCE_CHANGE, &[COMPRESSION, VARIANCE_RELAXATION]),
        Line::Balance(COVARIANCE_CHANGE, &[NEW_WISHES, COVARIANCE_RELAXATION, FORGETTING]),
        Line::Definition("P = ϱ·Θ"),
    ],
    abilities: ABILITIES,
    build: |parameters| build(parameters, Order::Euler),
};

pub const PAPER: Source =
    Source { known_as: "Helbing", authors: "Helbing", year: 1996, printed_in: "Phys. Rev. E 53, 2366" };
const ABILITIES: Abilities = Abilities::SECOND_ORDER_FLUID.with(&[Ability::OwnVariance, Ability::Mixing]);
const SPEED: Line = Line::Balance(
    ACCELERATION,
    &[Term("pressure", "−∂ₓP/ρ"), Term("relaxation", "([V₀] − V)/[τ]"), Term("braking", "−(1 − [p])·ϱ·Θ")],
);
const VARIANCE_CHANGE: &[Term] = &[Term("change", "∂ₜΘ"), Term("convection", "V·∂ₓΘ")];
const COMPRESSION: Term = Term("compression", "−2·P·∂ₓV/ρ");
const VARIANCE_RELAXATION: Term = Term("relaxation", "2·(C − Θ)/[τ]");
pub const COVARIANCE_CHANGE: &[Term] = &[Term("change", "∂ₜC"), Term("transport", "∂ₓ(V·C)")];
const NEW_WISHES: Term = Term("speed limits", "−ϱ·Θ·∂ₓ[V₀]/ρ");
pub const COVARIANCE_RELAXATION: Term = Term("relaxation", "([Θ₀] − C)/[τ]");
pub const FORGETTING: Term = Term("braking", "−2·(1 − [p])·ϱ·C·√(Θ/π)");

fn build(parameters: &Parameters, order: Order) -> Model {
    match parameters.passing {
        _ if parameters.passes_by_gaps() && !parameters.is_lane => {
            Model::fluid(GasKinetic::<ANY_LAW>::new(parameters, order))
        }
        Passing { law: PassingLaw::Measured | PassingLaw::Formula, .. } => {
            Model::fluid(GasKinetic::<TABULATED>::new(parameters, order))
        }
        passing if passing.is_simple() => Model::mixable_fluid(GasKinetic::<WHOLE_EXPONENT>::new(parameters, order)),
        _ => Model::mixable_fluid(GasKinetic::<ANY_EXPONENT>::new(parameters, order)),
    }
}

/// How far the Chapman–Enskog expansion is taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    Euler,
    NavierStokes,
}

const FRAC_1_SQRT_PI: f64 = 0.5 * FRAC_2_SQRT_PI;
/// τ₀ diverges on an empty road and as p → 1.
const LONGEST_FREE_TIME: f64 = 120.0;
/// With η/h itself, the viscous pull beats the pressure in dense traffic and drives h to 0.
const LEAST_VISCOUS_SHARE: f64 = 0.1;
/// The floor as a share of the variance at standstill. Without it, expansion can take Θ and h to 0 together.
const VARIANCE_FLOOR_SHARE: f64 = 0.25;
/// The part of the equilibrium's free share: what a vehicle keeps when it is slowed to fit.
const FITTED_SHARE: f64 = 0.25;
/// Traffic with less free road than this has, in effect, infinite pressure.
const LEAST_FREE_SHARE: f64 = 1e-5;

/// The forms of the passing law, from the fastest to the most general. Each has its own loops.
pub const WHOLE_EXPONENT: u8 = 0;
pub const ANY_EXPONENT: u8 = 1;
const TABULATED: u8 = 2;
pub const ANY_LAW: u8 = 3;

#[derive(Clone, Debug)]
pub struct GasKinetic<const FORM: u8> {
    order: Order,
    desired_speed: f64,
    desired_variance: f64,
    relaxation_time: f64,
    vehicle_length: f64,
    passing: Passing,
    braking_time: f64,
    viscosity: f64,
    speed_floor: bool,
    hindrance_table: Option<Curve>,
    /// l and T as they enter h: zero for point vehicles.
    length: f64,
    headway: f64,
    relaxation_rate: f64,
    least_speed: f64,
    least_variance: f64,
    mixture: Mixture,
    /// 1, or 0 for point vehicles.
    size: f64,
    passing_offset: f64,
    passes_by_gaps: bool,
    /// 1 − p in one cell, once the table has been read.
    known_hindrance: f64,
}

impl<const FORM: u8> GasKinetic<FORM> {
    pub fn new(parameters: &Parameters, order: Order) -> Self {
        let &Parameters {
            desired_speed, desired_variance, relaxation_time, vehicle_length, passing, ref values, ..
        } = parameters;
        let (size, speed_floor) = (f64::from(parameters.finite_space), values.is_on(Key::SPEED_FLOOR));
        Self {
            order,
            desired_speed,
            desired_variance,
            relaxation_time,
            vehicle_length,
            passing,
            braking_time: values.si(Key::BRAKING_TIME),
            viscosity: values.si(Key::VISCOSITY),
            speed_floor,
            hindrance_table: parameters.hindrance_table(),
            length: size * parameters.vehicle_length,
            headway: size * parameters.headway,
            relaxation_rate: 1.0 / parameters.relaxation_time,
            mixture: parameters.mixture,
            size,
            passing_offset: 0.0,
            known_hindrance: 1.0,
            passes_by_gaps: parameters.passes_by_gaps(),
            least_speed: if speed_floor { 0.0 } else { f64::NEG_INFINITY },
            least_variance: VARIANCE_FLOOR_SHARE * equilibrium_variance(desired_speed, desired_variance),
        }
    }

    /// h
    #[inline(always)]
    fn free_share(&self, density: f64, speed: f64) -> f64 {
        1.0 - density * (self.length + self.headway * speed)
    }

    /// The road that one vehicle uses, and for point vehicles just a constant.
    #[inline(always)]
    fn room(&self, speed: f64) -> f64 {
        self.vehicle_length + self.headway * max(speed, 0.0)
    }

    #[inline(always)]
    fn hindrance(&self, density: f64, speed: f64) -> f64 {
        match &self.hindrance_table {
            _ if FORM == ANY_LAW && self.passes_by_gaps => self.gap_hindrance(density, speed),
            Some(table) if FORM >= TABULATED => table.value(density),
            None if FORM == TABULATED => self.known_hindrance,
            _ => self.passing.hindrance(density * self.vehicle_length + self.passing_offset, FORM == WHOLE_EXPONENT),
        }
    }

    /// Beside a lane that is like the own.
    fn gap_hindrance(&self, density: f64, speed: f64) -> f64 {
        let gap = self.headway * speed.max(0.0);
        let free_share = (1.0 - density * (self.vehicle_length + gap)).max(LEAST_FREE_SHARE);
        1.0 - self.passing.on_empty_road * libm::exp(-density / free_share * (self.mixture.lengths[0] + gap))
    }

    /// 1 − p in uniform traffic, by its speed.
    fn equilibrium_hindrance(&self, density: f64) -> impl Fn(f64) -> f64 {
        let by_law = self.hindrance(density, 0.0);
        move |speed| if self.passes_by_gaps { self.gap_hindrance(density, speed) } else { by_law }
    }

    #[inline(always)]
    fn edge_of(&self, state: State) -> Edge {
        self.crowded_edge(state, 1.0 / self.free_share(state.density, state.speed))
    }

    /// `crowding` is 1/h.
    #[inline(always)]
    fn crowded_edge(&self, state: State, crowding: f64) -> Edge {
        let pressure = state.density * state.variance * crowding;
        let drift = 0.5 * self.headway * crowding * pressure;
        let sound = (drift * drift + 3.0 * state.variance * (crowding * crowding)).sqrt();
        Edge { state, pressure, wave_speeds: (state.speed + drift - sound, state.speed + drift + sound) }
    }

    /// By how much drive beats braking at this speed: the speed relation V₀ − V = τ(1−p)ϱΘ, times h.
    fn surplus(&self, density: f64, hindrance: &impl Fn(f64) -> f64, speed: f64) -> f64 {
        let deficit = (self.desired_speed - speed) * self.free_share(density, speed);
        deficit
            - self.relaxation_time
                * hindrance(speed)
                * density
                * equilibrium_variance(self.desired_speed - speed, self.desired_variance)
    }

    fn accelerates(&self, density: f64, hindrance: &impl Fn(f64) -> f64, speed: f64) -> bool {
        self.surplus(density, hindrance, speed) > 0.0
    }

    /// Whether uniform traffic of this density moves forwards.
    pub fn moves(&self, density: f64) -> bool {
        self.accelerates(density, &self.equilibrium_hindrance(density), 0.0)
    }

    /// The kinetic diagram: zero where the speed relation has no positive root.
    pub fn equilibrium_speed(&self, density: f64) -> f64 {
        let hindrance = self.equilibrium_hindrance(density);
        // Beyond this speed the time gaps would not fit.
        let fitting = (1.0 - density * self.length) / (density * self.headway);
        falling_zero(0.0, self.desired_speed.min(fitting).max(0.0), |speed| self.surplus(density, &hindrance, speed))
    }

    /// The steady variance of a queue that the floor holds. The variance relation assumes that the forces balance.
    fn held_variance(&self, density: f64) -> f64 {
        let loss = 2.0 * self.relaxation_time * self.equilibrium_hindrance(density)(0.0) * density
            / self.free_share(density, 0.0).max(LEAST_FREE_SHARE);
        let gains = |variance: f64| self.desired_variance - variance > loss * variance * (variance / PI).sqrt();
        boundary(0.0, self.desired_variance, EXACT, gains).max(self.least_variance)
    }
}

/// The variance relation: Θ of uniform traffic that is slower than it wishes by `deficit`.
#[inline(always)]
pub fn equilibrium_variance(deficit: f64, desired_variance: f64) -> f64 {
    let scaled = deficit * FRAC_1_SQRT_PI;
    ((scaled * scaled + desired_variance).sqrt() - scaled).powi(2)
}

impl<const FORM: u8> Laws for GasKinetic<FORM> {
    fn equilibrium(&self, density: f64) -> State {
        let hindrance = self.equilibrium_hindrance(density);
        let speed = if self.moves(density) {
            self.equilibrium_speed(density)
        } else if self.speed_floor {
            return State { trucks: self.mixture.share, ..State::new(density, 0.0, self.held_variance(density)) };
        } else {
            boundary(-10.0 * self.desired_speed, 0.0, EXACT, |speed| self.accelerates(density, &hindrance, speed))
        };
        State {
            trucks: self.mixture.share,
            ..State::new(density, speed, equilibrium_variance(self.desired_speed - speed, self.desired_variance))
        }
    }

    fn equilibrium_at(&self, density: f64, Site { desired_speed, .. }: Site) -> State {
        Self { desired_speed, ..self.clone() }.equilibrium(density)
    }

    #[inline(always)]
    fn wave_speeds(&self, state: State, _site: Site) -> (f64, f64) {
        self.edge_of(state).wave_speeds
    }

    #[inline(always)]
    fn pressure(&self, state: State) -> f64 {
        self.edge_of(state).pressure
    }

    #[inline(always)]
    fn reaction(&self, state: State, _ahead: State, site: Site) -> Reaction {
        let State { density, speed, variance, covariance, .. } = state;
        let crowding = 1.0 / self.free_share(density, speed);
        let encounters = self.hindrance(density, speed) * density * crowding;
        let braking = encounters * variance;
        let forgetting = 2.0 * FRAC_1_SQRT_PI * encounters * variance.sqrt();
        let rate = self.relaxation_rate;
        Reaction {
            drive: (site.desired_speed - speed) * rate,
            braking,
            variance_rate: 2.0 * (covariance - variance) * rate,
            covariance_rate: (self.desired_variance - covariance) * rate
                - forgetting * covariance
                - variance * crowding * site.desired_speed_slope,
            stiffness: 2.0 * rate + max(braking * density * self.headway * crowding, forgetting),
        }
    }

    fn smoothing(&self) -> Smoothing {
        match self.order {
            Order::Euler => Smoothing::None,
            Order::NavierStokes => Smoothing::SpeedAndVariance,
        }
    }

    #[inline(always)]
    fn transport(&self, state: State) -> Transport {
        let present = f64::from(self.order != Order::Euler);
        let crowding = 1.0 / max(self.free_share(state.density, state.speed), LEAST_FREE_SHARE);
        let effective_density = state.density * crowding;
        let hindrance = self.hindrance(state.density, state.speed);
        let interaction_rate = hindrance * effective_density * state.variance.sqrt() * FRAC_1_SQRT_PI;
        let adaptation_time = 1.0 / max(interaction_rate, 1.0 / LONGEST_FREE_TIME) + self.braking_time;
        Transport {
            diffusion: 0.0,
            viscosity: present * self.viscosity * min(crowding, 1.0 / LEAST_VISCOUS_SHARE),
            inertia: state.density,
            conductivity: present * 3.0 * effective_density * adaptation_time * state.variance,
            hindrance,
        }
    }

    fn slowed_to_fit(&self, state: State) -> State {
        if state.trucks != self.mixture.share {
            return self.mixed(Mix::of(state.trucks)).slowed_to_fit(state);
        }
        let density = state.density;
        let wanted = FITTED_SHARE * self.free_share(density, self.equilibrium_speed(density));
        let room = self.free_share(density, 0.0) - wanted;
        let fastest = if density * self.headway > 0.0 { room / (density * self.headway) } else { f64::INFINITY };
        State {
            speed: state.speed.min(fastest).max(self.least_speed),
            variance: state.variance.max(self.least_variance),
            ..state
        }
    }

    fn impassable_density(&self) -> Option<f64> {
        (self.length > 0.0).then_some(1.0 / self.length)
    }

    fn is_held(&self, state: State) -> bool {
        self.speed_floor && state.speed <= 0.0
    }

    fn objection(&self, density: f64) -> Option<Objection> {
        // Traffic that brakes to a speed at which it has room needs no search for its equilibrium.
        let fitting_speed = (1.0 - LEAST_FREE_SHARE - density * self.length) / (density * self.headway);
        let has_room = fitting_speed > 0.0
            && !self.accelerates(density, &self.equilibrium_hindrance(density), fitting_speed.min(self.desired_speed));
        let jammed = !has_room
            && self.free_share(density, self.desired_speed) < LEAST_FREE_SHARE
            && self.free_share(density, self.equilibrium_speed(density)) < LEAST_FREE_SHARE;
        jammed.then_some(Objection::InfinitePressure)
    }
}

impl<const FORM: u8> Equations<4> for GasKinetic<FORM> {
    const HAS_TABLE: bool = FORM == TABULATED;

    #[inline(always)]
    fn table(&self) -> Option<&Curve> {
        self.hindrance_table.as_ref()
    }

    #[inline(always)]
    fn looked_up(&self, known_hindrance: f64) -> Self {
        Self { known_hindrance, hindrance_table: None, ..*self }
    }

    #[inline(always)]
    fn mixed(&self, Mix { trucks, passing: [passing_offset, openness] }: Mix) -> Self {
        let mixture = Mixture { share: trucks, ..self.mixture };
        let (desired_speed, desired_variance) = (blend(mixture.speeds, trucks), mixture.variance(trucks));
        Self {
            desired_speed,
            desired_variance,
            vehicle_length: mixture.length(trucks),
            length: self.size * mixture.length(trucks),
            least_variance: VARIANCE_FLOOR_SHARE * equilibrium_variance(desired_speed, desired_variance),
            passing: Passing { on_empty_road: openness * self.passing.on_empty_road, ..self.passing },
            passing_offset,
            mixture,
            hindrance_table: None,
            ..*self
        }
    }

    #[inline(always)]
    fn conserved(&self, state: State, _site: Site) -> [f64; 4] {
        let State { density, speed, variance, covariance, .. } = state;
        [density, density * speed, density * (speed * speed + variance), covariance]
    }

    #[inline(always)]
    fn state(&self, [density, momentum, energy, covariance]: [f64; 4], site: Site) -> State {
        let (density, spacing) = split_density(density, 1.0, 0.0);
        // The floor does no work on vehicles at rest: it keeps the energy, and so Θ.
        let speed = max(momentum * spacing, self.least_speed);
        let variance = max(energy * spacing - speed * speed, self.least_variance);
        let empty = density == 0.0;
        let desired_variance = self.desired_variance;
        State {
            density,
            speed: if empty { site.desired_speed } else { speed },
            variance: if empty { desired_variance } else { variance },
            covariance: if empty { desired_variance } else { max(covariance, 0.0) },
            trucks: self.mixture.share,
        }
    }

    #[inline(always)]
    fn flux(&self, state: State, site: Site) -> [f64; 4] {
        carried(self.conserved(state, site), state.speed, self.pressure(state))
    }

    #[inline(always)]
    fn source(&self, state: State, reaction: Reaction) -> [f64; 4] {
        let force = state.density * reaction.acceleration();
        [0.0, force, 2.0 * state.speed * force + state.density * reaction.variance_rate, reaction.covariance_rate]
    }

    /// The share of road in use in place of ρ, because any share below 1 has h > 0.
    #[inline(always)]
    fn fullness(&self, state: State) -> f64 {
        state.density * self.room(state.speed)
    }

    #[inline(always)]
    fn state_of_profile(&self, [used_share, speed, variance, covariance]: [f64; 4], _site: Site) -> State {
        State { density: used_share / self.room(speed), speed, variance, covariance, trucks: self.mixture.share }
    }

    #[inline(always)]
    fn per_vehicle(&self, state: State, _site: Site) -> [f64; 4] {
        [1.0, state.speed, state.speed * state.speed + state.variance, 0.0]
    }

    #[inline(always)]
    fn admits(&self, state: State) -> bool {
        self.free_share(state.density, state.speed) > 0.0
    }

    #[inline(always)]
    fn floor_acts(&self, conserved: [f64; 4]) -> bool {
        self.speed_floor & (conserved[1] < 0.0)
    }

    #[inline(always)]
    fn face(&self, left: State, right: State, site: Site) -> FaceFlux<4> {
        self.across(self.edge_of(left), self.edge_of(right), site)
    }

    #[inline(always)]
    fn edge(&self, [used_share, speed, variance, covariance]: [f64; 4], _site: Site) -> Edge {
        // One division gives both ρ and 1/h.
        let room = self.room(speed);
        let free_room = room - used_share * (self.length + self.headway * speed);
        let scale = 1.0 / (room * free_room);
        self.crowded_edge(
            State { density: used_share * free_room * scale, speed, variance, covariance, trucks: self.mixture.share },
            room * room * scale,
        )
    }

    /// The HLLC flux, which keeps the edge of a standing queue sharp. Where its contact wave would
    /// run backwards, the speed floor makes the face a wall that no vehicle crosses.
    #[inline(always)]
    fn across(&self, left: Edge, right: Edge, site: Site) -> FaceFlux<4> {
        let slow = min(left.wave_speeds.0, right.wave_speeds.0);
        let fast = max(left.wave_speeds.1, right.wave_speeds.1);
        let (left_pressure, right_pressure, left, right) = (left.pressure, right.pressure, left.state, right.state);
        let left_impedance = (left.density + 0.01 * EMPTY) * (left.speed - slow);
        let right_impedance = (right.density + 0.01 * EMPTY) * (fast - right.speed);
        let balanced = (left_pressure - right_pressure + left_impedance * left.speed + right_impedance * right.speed)
            / (left_impedance + right_impedance);
        let contact = max(balanced, self.least_speed);

        let forwards = contact >= 0.0;
        let pick = |a: f64, b: f64| if forwards { a } else { b };
        let upwind = State::from_array(each(|k| pick(left.to_array()[k], right.to_array()[k])));
        let pressure = pick(left_pressure, right_pressure);
        let wave = pick(slow, fast);
        // Where all waves leave on one side, the upwind state itself crosses the face.
        let speed = if pick(slow, -fast) >= 0.0 { upwind.speed } else { contact };

        let relative = wave - upwind.speed;
        let star_pressure = pressure + upwind.density * relative * (speed - upwind.speed);
        let scale = 1.0 / (wave - speed);
        let mut star = self.conserved(upwind, site);
        for component in &mut star {
            *component *= relative * scale;
        }
        star[1] = star[0] * speed;
        star[2] += 2.0 * (star_pressure * speed - pressure * upwind.speed) * scale;
        FaceFlux {
            flux: carried(star, speed, star_pressure),
            support: (contact - balanced) * (left_impedance + right_impedance),
            wave_speed: max(fast, -slow),
        }
    }
}

#[inline(always)]
fn carried([density, momentum, energy, covariance]: [f64; 4], speed: f64, pressure: f64) -> [f64; 4] {
    [density * speed, momentum * speed + pressure, (energy + 2.0 * pressure) * speed, covariance * speed]
}
