//! The keys that several models read, and their values in SI.

use super::custom::Role;
use super::{Descriptor, DiagramKind, Line, MODELS, Measured, Mixture, USUAL_FLUID, blend};
use crate::key::{Key, Need, Values, keys, named_choices};
use crate::numerics::curve::Curve;
use crate::numerics::lanewise::{max, power, small_power};

const UNMEASURED: Need = Need {
    key: Key::PASSING_LAW,
    is_met: |law| *law != PassingLaw::Measured.into(),
    otherwise: "the passing law is measured",
};
const SIGMOID: Need = Need {
    key: Key::PASSING_LAW,
    is_met: |law| *law == PassingLaw::Sigmoid.into(),
    otherwise: "only the sigmoid passing law has it",
};
const SPACE: Need =
    Need { key: Key::FINITE_SPACE, is_met: |is_on| *is_on == true.into(), otherwise: "point vehicles keep no gap" };

keys! {
    list SHARED_KEYS;
    TAU "tau_s" "Relaxation time" "τ" Second, Main, number(10.0, (0.1, 1e4), (4.0, 60.0), 1),
        "How long drivers take to regain their desired speed. Sluggish drivers jam sooner.";
    PASSING "p" "Passing chance" "p" One, Main, number(0.9, (0.0, 1.0), (0.0, 1.0), 2) => UNMEASURED,
        "The probability of passing a slower vehicle on an empty road. \
         A high value keeps light traffic fast, so it has further to fall.";
    SPREAD "sqrt_theta0_kmh" "Speed spread" "√Θ₀" Kmh, Main, number(45.0, (1.0, 200.0), (15.0, 60.0), 0),
        "How much desired speeds differ: the root of their variance Θ₀. \
         More spread means more catching up, and more braking.";
    VEHICLE_LENGTH "vehicle_length_m" "Vehicle length" "l" Metre, Main, number(7.0, (1.0, 50.0), (4.0, 20.0), 1),
        "The road that a standing vehicle takes. Longer vehicles crowd the road at a lower density.";
    DESIRED_SPEED "v0_kmh" "Desired speed" "V₀" Kmh, Drivers, number(120.0, (5.0, 300.0), (30.0, 200.0), 0),
        "The mean speed that drivers want, and reach on an empty road.";
    HEADWAY "headway_s" "Safe time gap" "T" Second, Drivers, number(0.6, (0.0, 10.0), (0.0, 2.5), 2) => SPACE,
        "The gap that drivers keep, as a time. A longer gap lowers capacity.";
    BRAKING_TIME "braking_time_s" "Braking time" "τ′" Second, Drivers, number(1.0, (0.0, 100.0), (0.0, 30.0), 1),
        "How long a braking manoeuvre takes. It spreads variance along the road.";
    PASSING_LAW "passing" "Passing law" "" One, Drivers, choice(PassingLaw::NAMES),
        "How passing gets harder as the road fills. The sigmoid gives jams like real ones.";
    PASSING_OCCUPANCY "passing_occupancy" "Passing halves at" "a" One, Drivers, number(0.25, (0.01, 10.0), (0.05, 0.8), 2) => SIGMOID,
        "The occupancy ρl at which passing is half as likely. Jams begin a little below it.";
    PASSING_EXPONENT "passing_exponent" "Passing steepness" "n" One, Drivers, number(6.0, (0.1, 30.0), (1.0, 12.0), 1) => SIGMOID,
        "How suddenly passing ends. A sudden end makes traffic unstable.";
    VISCOSITY "viscosity_kmh" "Viscosity" "η" VehicleKmh, Equations, number(36.0, (0.0, 1e5), (0.0, 600.0), 0),
        "Evens out speed between neighbours, which widens fronts and damps short waves.";
    FINITE_SPACE "finite_space" "Vehicles take up space" "" One, Equations, switch(),
        "Off gives point vehicles, which can pile up beyond bumper-to-bumper.";
    DIAGRAM "diagram" "Speed–density law" "Vₑ" One, Equations, choice(DiagramKind::NAMES),
        "The equilibrium speed that the older models take as given.";
    CAPACITY "capacity_per_h" "Capacity per lane" "Qₘ" PerHour, Equations, number(1800.0, (1.0, 1e5), (600.0, 3000.0), 0),
        "The peak of the triangular diagram, per lane. With V₀ and l it sets the critical density and the speed of waves.";
}

/// The keys of the balance of drive and braking, besides l and V₀.
pub const KINETIC_KEYS: &[Key] = &[
    Key::TAU,
    Key::PASSING,
    Key::SPREAD,
    Key::HEADWAY,
    Key::PASSING_LAW,
    Key::PASSING_FORMULA,
    Key::PASSING_OCCUPANCY,
    Key::PASSING_EXPONENT,
    Key::FINITE_SPACE,
];

#[derive(Clone, Debug, PartialEq)]
pub struct Parameters {
    pub model: &'static Descriptor,
    /// τ
    pub relaxation_time: f64,
    pub passing: Passing,
    /// Θ₀
    pub desired_variance: f64,
    /// l
    pub vehicle_length: f64,
    /// V₀
    pub desired_speed: f64,
    /// T
    pub headway: f64,
    pub finite_space: bool,
    pub diagram: DiagramKind,
    pub measured: Measured,
    /// Θ₀, l and V₀ above are those of its usual share of trucks.
    pub mixture: Mixture,
    /// Whether they are those of one explicit lane, which is told how it can pass.
    pub is_lane: bool,
    /// The values of every model's keys. A model reads its own from here.
    pub values: Values,
}

impl Parameters {
    pub fn new(values: &Values, measured: Measured) -> Self {
        Self::of_mixture(values, measured, Mixture::new(values))
    }

    /// The share of the vehicles that are controlled, if the model has such.
    pub fn controlled_share(&self) -> f64 {
        if self.model.keys.contains(&Key::SMOOTHING_SHARE) { self.values.si(Key::SMOOTHING_SHARE) } else { 0.0 }
    }

    pub fn of_mixture(values: &Values, measured: Measured, mixture: Mixture) -> Self {
        let model = values.choice(Key::MODEL, MODELS);
        // A formula that does not name Vₑ needs a law only where it leaves the steady speed open.
        let is_lawless = model.role().is_some() && !model.takes_diagram(values);
        Self {
            model,
            relaxation_time: values.si(Key::TAU),
            passing: Passing {
                law: values.choice(Key::PASSING_LAW, PassingLaw::ALL),
                on_empty_road: values.si(Key::PASSING),
                half_occupancy: values.si(Key::PASSING_OCCUPANCY),
                exponent: values.si(Key::PASSING_EXPONENT),
            },
            desired_variance: mixture.variance(mixture.share),
            mixture,
            is_lane: false,
            vehicle_length: mixture.length(mixture.share),
            desired_speed: blend(mixture.speeds, mixture.share),
            headway: values.si(Key::HEADWAY),
            finite_space: values.is_on(Key::FINITE_SPACE),
            diagram: if is_lawless { DiagramKind::Greenshields } else { values.choice(Key::DIAGRAM, DiagramKind::ALL) },
            measured,
            values: values.only(|key| super::reads(key) || super::LANE_KEYS.contains(&key)),
        }
    }

    /// The same drivers in the fluid that the paper derives.
    pub fn as_usual_fluid(&self) -> Self {
        Self { model: USUAL_FLUID, ..self.clone() }
    }

    pub fn passes_as_measured(&self) -> bool {
        self.passing.law == PassingLaw::Measured && self.model.reads(Key::PASSING_LAW, &self.values)
    }

    /// 1 − p over density, if the passing law is measured or typed.
    pub(super) fn hindrance_table(&self) -> Option<Curve> {
        match self.passing.law {
            PassingLaw::Measured => self.measured_hindrance(),
            PassingLaw::Formula => Some(self.typed_hindrance()),
            _ => None,
        }
    }

    /// The model's own lines, and then those of the chosen diagram and passing law.
    pub fn equations(&self) -> Vec<Line> {
        let mut lines = self.model.equations.to_vec();
        if self.model.takes_diagram(&self.values) {
            lines.extend(self.diagram.equations());
        }
        if self.model.reads(Key::PASSING_LAW, &self.values) {
            let free_share = if self.finite_space { "h = 1 − ρ·([l] + [T]·V)" } else { "h = 1" };
            let passing = if self.passes_by_gaps() {
                Line::Definition("p = [p]·exp(−ϱ·([l] + [T]·V))")
            } else {
                self.passing.law.line()
            };
            let has_space =
                self.model.reads(Key::FINITE_SPACE, &self.values) && !self.model.has_local_points(&self.values);
            let space = ["ϱ = ρ/h", free_share].into_iter().filter(|_| has_space);
            lines.extend(space.map(Line::Definition).chain([passing]));
        }
        lines
    }
}

named_choices!(PassingLaw { Sigmoid = "sigmoid", Linear = "linear", Constant = "constant", Measured = "measured", Formula = "formula" });

impl PassingLaw {
    fn line(self) -> Line {
        Line::Definition(match self {
            Self::Formula => return Line::Typed(Role::Passing),
            Self::Sigmoid => "p(ρ) = [p]/(1 + (ρ·[l]/[a])^[n])",
            Self::Linear => "p(ρ) = [p]·(1 − ρ·[l])",
            Self::Constant => "p(ρ) = [p]",
            Self::Measured => "1 − p(ρ) = ([V₀] − Vₑ)/([τ]·ϱ·Θₑ)",
        })
    }
}

/// The probability p that a slower vehicle can be passed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Passing {
    pub law: PassingLaw,
    /// p₀
    pub on_empty_road: f64,
    /// a
    pub half_occupancy: f64,
    /// n
    pub exponent: f64,
}

impl Passing {
    /// Whether [`Passing::hindrance`] may be told that the exponent is a small whole number.
    pub fn is_simple(&self) -> bool {
        self.exponent.fract() == 0.0 && self.exponent < 16.0
    }

    /// 1 − p at the occupancy ρl, for the laws that have no table.
    #[inline(always)]
    pub fn hindrance(&self, occupancy: f64, is_simple: bool) -> f64 {
        // One formula for all three laws keeps the solver's loops free of branches.
        let sigmoid = f64::from(self.law == PassingLaw::Sigmoid);
        let linear = f64::from(self.law == PassingLaw::Linear);
        let base = max(occupancy * (1.0 / self.half_occupancy), 1e-9);
        let crowding =
            sigmoid * if is_simple { small_power(base, self.exponent as u32) } else { power(base, self.exponent) };
        1.0 - self.on_empty_road * max(1.0 - linear * occupancy, 0.0) / (1.0 + crowding)
    }
}
