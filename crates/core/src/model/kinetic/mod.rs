//! The Boltzmann-like equations of Prigogine (1960) and Paveri-Fontana (1975).
//!
//! ```text
//! prigogine                f_t + vf_x = (ρP₀ − f)/τ + νρ(V − v)f
//! paveri-fontana           g_t + vg_x + ((v₀ − v)g/τ)_v = ν[f∫ᵥ(w − v)g(w)dw − g∫ᵛ(v − w)f(w)dw]
//! paveri-fontana-reduced   f_t + vf_x + ((Ṽ₀ − v)f/τ)_v = νρ(V − v)f        Ṽ₀ = V₀ + (v − V)C/Θ
//!                          C_t + (VC)_x = (Θ₀ − C)/τ − 2νρC√(Θ/π)
//! ```
//!
//! g(x, v, v₀) sums over v₀ to f(x, v), and ν = (1−p)/h with h = 1 − ρ(l + TV). The desired speeds
//! P₀ are Gaussian, cut to [0, 2V₀] and renormalised.
//!
//! With `interaction: "ahead"` a driver brakes for those at about s = l + TV ahead, as in Enskog's
//! theory of dense gases. The partners νf(x, w) then give way to their mean over x + s/2 to x + 3s/2.

mod classes;
mod population;
mod processes;

pub use classes::Classes;
pub use population::Population;
pub use processes::Processes;

use super::gas_kinetic::{COVARIANCE_CHANGE, COVARIANCE_RELAXATION, FORGETTING, PAPER};
use super::{
    Abilities, Ability, Descriptor, Equilibrium, Laws, Line, Model, Parameters, Reaction, Site, Source, State, Term,
};
use crate::key::{Key, Values, keys, named_choices};
use crate::numerics::curve::Curve;
use crate::numerics::lanewise::{max, with_instructions};
use crate::numerics::roots::{EXACT, boundary};
use std::sync::{Arc, OnceLock};

named_choices!(Interaction { Local = "local", Ahead = "ahead" });

keys! {
    INTERACTION "interaction" "Drivers brake for" "" One, Equations, choice(Interaction::NAMES),
        "Local: for slower vehicles at their own place, so no jam can travel upstream. Ahead: for those at about l + TV ahead.";
    SPEED_CLASSES "speed_classes" "Speed classes" "" One, Start, count(48.0, (8.0, 400.0), (16.0, 128.0)),
        "The steps into which a kinetic model divides the speeds from 0 to 2V₀.";
    DESIRED_CLASSES "desired_classes" "Desired speeds" "" One, Start, count(24.0, (1.0, 100.0), (4.0, 64.0)),
        "The number of different desired speeds, up to the number of speed classes.";
}

impl Interaction {
    pub fn of(values: &Values) -> Self {
        values.choice(Key::INTERACTION, Self::ALL)
    }
}

pub const PRIGOGINE: Descriptor = Descriptor {
    name: "prigogine",
    title: "Boltzmann-like",
    summary: "Follows every speed. The road, and not the driver, has the desired speeds.",
    source: Source {
        known_as: "Prigogine",
        authors: "Prigogine and Andrews",
        year: 1960,
        printed_in: "Oper. Res. 8, 789",
    },
    keys: &[Key::INTERACTION, Key::SPEED_CLASSES],
    published: &[],
    equilibrium: Equilibrium::Kinetic,
    equations: &[
        Line::Balance(
            &[Term("change", "∂ₜf"), Term("driving", "v·∂ₓf")],
            &[Term("relaxation", "(ρ·P₀ − f)/[τ]"), INTERACTION],
        ),
        Line::Remark("f(x, v) is the density of vehicles with the speed v."),
        WISHES,
        PARTNERS,
    ],
    abilities: Abilities::KINETIC.with(&[Ability::SmallWaves]),
    build: |parameters| Model::Kinetic(Box::new(Kinetic::new(parameters, Variant::Prigogine))),
};

pub const PAVERI_FONTANA: Descriptor = Descriptor {
    name: "paveri-fontana",
    title: "Drivers with their own desired speeds",
    summary: "Each driver keeps a desired speed, so platoons sort themselves.",
    source: Source {
        known_as: "Paveri-Fontana",
        authors: "Paveri-Fontana",
        year: 1975,
        printed_in: "Transp. Res. 9, 225",
    },
    keys: &[Key::INTERACTION, Key::SPEED_CLASSES, Key::DESIRED_CLASSES],
    published: &[],
    equilibrium: Equilibrium::Kinetic,
    equations: &[
        Line::Balance(
            &[Term("change", "∂ₜg"), Term("driving", "v·∂ₓg"), Term("acceleration", "∂ᵥ((v₀ − v)·g/[τ])")],
            &[Term("interaction", "(1 − [p])·(G − L)/h")],
        ),
        Line::Remark("The gain is G = f(v) ∫ (w − v) g(w, v₀) dw over w > v."),
        Line::Remark("The loss is L = g(v, v₀) ∫ (v − w) f(w) dw over w < v."),
        Line::Remark("g(x, v, v₀) is the density of vehicles, and f its sum over v₀."),
        WISHES,
        PARTNERS,
    ],
    abilities: Abilities::KINETIC.with(&[Ability::SmallWaves]),
    build: |parameters| Model::Kinetic(Box::new(Kinetic::new(parameters, Variant::PaveriFontana))),
};

pub const PAVERI_FONTANA_REDUCED: Descriptor = Descriptor {
    name: "paveri-fontana-reduced",
    title: "Reduced kinetic equation",
    summary: "The desired speeds are summed up in one covariance: the step from drivers to a fluid.",
    source: PAPER,
    keys: &[Key::INTERACTION, Key::SPEED_CLASSES],
    published: &[],
    equilibrium: Equilibrium::Kinetic,
    equations: &[
        Line::Balance(
            &[Term("change", "∂ₜf"), Term("driving", "v·∂ₓf"), Term("acceleration", "∂ᵥ((Ṽ₀ − v)·f/[τ])")],
            &[INTERACTION],
        ),
        Line::Balance(COVARIANCE_CHANGE, &[COVARIANCE_RELAXATION, FORGETTING]),
        Line::Definition("Ṽ₀ = [V₀] + (v − V)·C/Θ"),
        PARTNERS,
    ],
    abilities: Abilities::KINETIC,
    build: |parameters| Model::Kinetic(Box::new(Kinetic::new(parameters, Variant::Reduced))),
};

const INTERACTION: Term = Term("interaction", "(1 − [p])·ϱ·(V − v)·f");
pub(super) const PARTNERS: Line =
    Line::Remark("If drivers brake for the traffic ahead, their partners are those at ½ to 1½ times l + TV from them.");
const WISHES: Line = Line::Remark("The desired speeds P₀ are Gaussian, with mean [V₀] and variance [Θ₀].");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Prigogine,
    PaveriFontana,
    Reduced,
}

/// Nothing but braking keeps h positive in a front, so the interaction reads no less than this.
const LEAST_FREE_SHARE: f64 = 0.01;
/// The equilibrium is tabulated at this many densities, from zero to bumper-to-bumper.
const TABLE_POINTS: usize = 48;
/// A uniform road has settled after this many relaxation times.
const SETTLING_TIMES: f64 = 24.0;
/// The reduced equation keeps swinging in dense traffic. Its equilibrium is the mean of these.
const SWING_SAMPLES: u32 = 200;

#[derive(Clone, Debug)]
pub struct Kinetic {
    pub parameters: Parameters,
    pub classes: Arc<Classes>,
    hindrance_table: Option<Curve>,
    /// Found on first use, since a slider on a running ring does not need it.
    table: Arc<OnceLock<Table>>,
}

#[derive(Debug)]
struct Table {
    population: Population,
    /// V, Θ and C.
    curves: [Curve; 3],
}

impl Kinetic {
    fn new(parameters: &Parameters, variant: Variant) -> Self {
        Self {
            parameters: parameters.clone(),
            classes: Arc::new(Classes::new(parameters, variant)),
            hindrance_table: parameters.hindrance_table(),
            table: Arc::default(),
        }
    }

    pub fn looks_ahead(&self) -> bool {
        Interaction::of(&self.parameters.values) == Interaction::Ahead
    }

    /// s, the road that a vehicle needs at this speed.
    #[inline(always)]
    pub fn spacing(&self, speed: f64) -> f64 {
        self.parameters.vehicle_length + self.parameters.headway * speed
    }

    /// The distances between which a driver has partners, in traffic of this mean speed. A single distance would let short
    /// waves grow.
    pub fn partner_range(&self, speed: f64) -> [f64; 2] {
        [0.5, 1.5].map(|share| share * self.spacing(speed))
    }

    /// ν
    #[inline(always)]
    pub fn encounters(&self, density: f64, speed: f64) -> f64 {
        let p = &self.parameters;
        let free_share = 1.0 - f64::from(p.finite_space) * density * self.spacing(speed);
        let hindrance = self
            .hindrance_table
            .as_ref()
            .map_or_else(|| p.passing.hindrance(density * p.vehicle_length, false), |table| table.value(density));
        hindrance / max(free_share, LEAST_FREE_SHARE)
    }

    /// The rate at which a vehicle meets those that are one speed class slower, if all are.
    pub fn stiffness(&self, density: f64, speed: f64) -> f64 {
        self.encounters(density, speed) * density * self.classes.spacing
    }

    /// The longest step in which no vehicle skips a speed class.
    pub fn longest_step(&self) -> f64 {
        1.8 * self.parameters.relaxation_time / (self.classes.speeds - 1) as f64
    }

    /// Prigogine's equilibrium in closed form, as shares. What the formula cannot place stands still.
    fn collective_shares(&self, density: f64) -> Vec<f64> {
        let classes = &self.classes;
        let tilt = |mean: f64| self.parameters.relaxation_time * density * self.encounters(density, mean);
        let share =
            |node: usize, mean: f64, tilt: f64| classes.free_shares[node] / (1.0 + tilt * (classes.speed(node) - mean));
        let is_too_low = |mean: f64| {
            let tilt = tilt(mean);
            tilt * mean < 1.0
                && (0..classes.speeds).map(|node| (classes.speed(node) - mean) * share(node, mean, tilt)).sum::<f64>()
                    > 0.0
        };
        let mean = boundary(0.0, 2.0 * self.parameters.desired_speed, EXACT, is_too_low);
        let mut shares: Vec<f64> = (0..classes.speeds).map(|node| share(node, mean, tilt(mean))).collect();
        shares[0] = (1.0 - shares[1..].iter().sum::<f64>()).max(0.0);
        shares
    }

    /// Paveri-Fontana's equilibrium has no closed form, so uniform roads are left to settle.
    fn table(&self) -> &Table {
        self.table.get_or_init(|| {
            let end = 1.0 / self.parameters.vehicle_length;
            let densities: Vec<f64> =
                (0..TABLE_POINTS).map(|i| (end * i as f64 / (TABLE_POINTS - 1) as f64).max(1e-6)).collect();
            let mut population = Population::new(&self.classes, TABLE_POINTS);
            for (cell, &density) in densities.iter().enumerate() {
                population.set_cell(cell, &self.classes.free_shares, density, self.classes.desired_variance);
            }
            let (mut processes, step) = (Processes::new(&population), self.longest_step());
            let mut run = |population: &mut Population, relaxation_times: f64| {
                let steps = (relaxation_times * self.parameters.relaxation_time / step).ceil() as usize;
                with_instructions(
                    pulp::Arch::new(),
                    #[inline(always)]
                    || {
                        for _ in 0..steps {
                            processes.act(self, population, step);
                        }
                    },
                );
            };
            run(&mut population, SETTLING_TIMES);
            if self.classes.variant == Variant::Reduced {
                let mut swinging = population.clone();
                for count in 2..=SWING_SAMPLES {
                    run(&mut swinging, 0.25);
                    let means = population.values.iter_mut().chain(&mut population.covariance);
                    for (mean, value) in means.zip(swinging.values.iter().chain(&swinging.covariance)) {
                        *mean += (value - *mean) / f64::from(count);
                    }
                }
            }
            let mut states = vec![State::default(); TABLE_POINTS];
            population.read(&mut states);
            let curve = |field: usize| {
                Curve::sample(end, TABLE_POINTS - 1, 0.0, |density| {
                    states[(density / end * (TABLE_POINTS - 1) as f64).round() as usize].to_array()[field]
                })
            };
            Table { curves: [1, 2, 3].map(curve), population }
        })
    }

    /// The share of each row in uniform, steady traffic.
    pub fn equilibrium_shares(&self, density: f64) -> Vec<f64> {
        if self.classes.variant == Variant::Prigogine {
            return self.collective_shares(density);
        }
        let place = (density * self.parameters.vehicle_length).min(1.0) * (TABLE_POINTS - 1) as f64;
        let below = (place as usize).min(TABLE_POINTS - 2);
        let [low, high] = [below, below + 1].map(|cell| self.table().population.shares(cell));
        low.iter().zip(high).map(|(low, high)| low + (place - below as f64) * (high - low)).collect()
    }
}

pub(super) fn with_speeds_scaled(state: State, scale: f64) -> State {
    let [variance, covariance] = [state.variance, state.covariance].map(|moment| scale * scale * moment);
    State { speed: scale * state.speed, variance, covariance, ..state }
}

impl Laws for Kinetic {
    fn equilibrium(&self, density: f64) -> State {
        if self.classes.variant != Variant::Prigogine {
            let [speed, variance, covariance] = self.table().curves.each_ref().map(|curve| curve.value(density));
            return State::from_array([density, speed, variance, covariance]);
        }
        let shares = self.collective_shares(density);
        let moment = |power: i32| {
            shares.iter().enumerate().map(|(node, share)| share * self.classes.speed(node).powi(power)).sum::<f64>()
        };
        State { density, speed: moment(1), variance: moment(2) - moment(1).powi(2), ..State::default() }
    }

    /// A limit scales every wish. That it also makes meetings rarer is left out here, though not in the solver.
    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        // The grid of Paveri-Fontana's classes ends at their wishes on the open road.
        let highest = if self.classes.variant == Variant::PaveriFontana { 1.0 } else { f64::INFINITY };
        with_speeds_scaled(self.equilibrium(density), (site.desired_speed / self.parameters.desired_speed).min(highest))
    }

    fn wave_speeds(&self, _state: State, site: Site) -> (f64, f64) {
        (0.0, 2.0 * site.desired_speed)
    }

    fn pressure(&self, state: State) -> f64 {
        state.density * state.variance
    }

    fn reaction(&self, state: State, _ahead: State, site: Site) -> Reaction {
        let drive = (site.desired_speed - state.speed) / self.parameters.relaxation_time;
        Reaction {
            drive,
            braking: self.encounters(state.density, state.speed) * self.pressure(state),
            ..Reaction::default()
        }
    }

    fn impassable_density(&self) -> Option<f64> {
        self.parameters.finite_space.then_some(1.0 / self.parameters.vehicle_length)
    }
}
