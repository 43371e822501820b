//! The one table of parameters. Files, `--set`, sliders and the reference page all read it.

use super::usage::Usage::{self, *};
use super::{Boundary, Disturbance, Drivers, Value};
use crate::error::{Error, Result, nearest, quoted};
use crate::model::{DiagramKind, ModelKind, PassingLaw};
use crate::road::MOST_LANES;

/// A key's description, in the units that users see.
pub struct Spec {
    pub name: &'static str,
    pub label: &'static str,
    pub symbol: &'static str,
    pub unit: &'static str,
    pub kind: Kind,
    pub usage: Usage,
    pub group: Group,
    /// What it does to traffic.
    pub help: &'static str,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Number {
        default: f64,
        allowed: (f64, f64),
        slider: (f64, f64),
        decimals: usize,
    },
    Count {
        default: f64,
        allowed: (f64, f64),
        slider: (f64, f64),
    },
    /// The first name is the default.
    Choice(&'static [&'static str]),
    /// On by default.
    Switch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Main,
    Drivers,
    Equations,
    Demand,
    /// Keys that shape the start of a run, so that a change restarts it.
    Start,
    /// Keys for the length and the output of a run, which are also fixed at its start.
    Output,
}

const fn number(default: f64, allowed: (f64, f64), slider: (f64, f64), decimals: usize) -> Kind {
    Kind::Number { default, allowed, slider, decimals }
}

const fn count(default: f64, allowed: (f64, f64), slider: (f64, f64)) -> Kind {
    Kind::Count { default, allowed, slider }
}

macro_rules! keys {
    ($($key:ident $name:literal $label:literal $symbol:literal $unit:literal, $kind:expr, $usage:expr, $group:ident, $help:literal;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        pub enum Key { $($key),+ }

        impl Key {
            pub const ALL: &[Self] = &[$(Self::$key),+];
            pub const NAMES: &[&str] = &[$($name),+];
        }

        static SPECS: &[Spec] = &[$(
            Spec { name: $name, label: $label, symbol: $symbol, unit: $unit, kind: $kind, usage: $usage, group: Group::$group, help: $help }
        ),+];
    };
}

keys! {
    MODEL "model" "Model" "" "", Kind::Choice(ModelKind::NAMES), Always, Main,
        "The equations that are solved.";
    DRIVERS "drivers" "Set of drivers" "" "", Kind::Choice(Drivers::NAMES), KineticDiagram, Main,
        "Sets the keys from τ to η at once, but for the density. \
         The default drivers make one clean jam, and the motorway drivers behave like a real road.";
    TAU "tau_s" "Relaxation time" "τ" "s", number(10.0, (0.1, 1e4), (4.0, 60.0), 1), Relaxation, Main,
        "How long drivers take to regain their desired speed. Sluggish drivers jam sooner.";
    PASSING "p" "Passing chance" "p" "", number(0.9, (0.0, 1.0), (0.0, 1.0), 2), PassingFormula, Main,
        "The probability of passing a slower vehicle on an empty road. \
         A high value keeps light traffic fast, so it has further to fall.";
    SPREAD "sqrt_theta0_kmh" "Speed spread" "√Θ₀" "km/h", number(45.0, (1.0, 200.0), (15.0, 60.0), 0),
        DesiredVariance, Main,
        "How much desired speeds differ: the root of their variance Θ₀. \
         More spread means more catching up, and more braking.";
    VEHICLE_LENGTH "vehicle_length_m" "Vehicle length" "l" "m", number(7.0, (1.0, 50.0), (4.0, 20.0), 1), Always, Main,
        "The road that a standing vehicle takes. Longer vehicles crowd the road at a lower density.";
    DENSITY "density_per_km" "Mean density" "ρ" "/km", number(28.0, (0.0, 1000.0), (1.0, 212.5), 1), Always, Main,
        "Vehicles per kilometre and lane. Jams arise at middling densities. \
         On an open road this is the density at the start.";
    DESIRED_SPEED "v0_kmh" "Desired speed" "V₀" "km/h", number(120.0, (5.0, 300.0), (30.0, 200.0), 0), Always, Drivers,
        "The mean speed that drivers want, and reach on an empty road.";
    HEADWAY "headway_s" "Safe time gap" "T" "s", number(0.6, (0.0, 10.0), (0.0, 2.5), 2), SafeGap, Drivers,
        "The gap that drivers keep, as a time. A longer gap lowers capacity.";
    BRAKING_TIME "braking_time_s" "Braking time" "τ′" "s", number(1.0, (0.0, 100.0), (0.0, 30.0), 1),
        Only(&[ModelKind::NavierStokes]), Drivers,
        "How long a braking manoeuvre takes. It spreads variance along the road.";
    PASSING_LAW "passing" "Passing law" "" "", Kind::Choice(PassingLaw::NAMES), KineticDiagram, Drivers,
        "How passing gets harder as the road fills. The sigmoid gives jams like real ones.";
    PASSING_OCCUPANCY "passing_occupancy" "Passing halves at" "a" "", number(0.25, (0.01, 10.0), (0.05, 0.8), 2),
        Sigmoid, Drivers,
        "The occupancy ρl at which passing is half as likely. Jams begin a little below it.";
    PASSING_EXPONENT "passing_exponent" "Passing steepness" "n" "", number(6.0, (0.1, 30.0), (1.0, 12.0), 1),
        Sigmoid, Drivers,
        "How suddenly passing ends. A sudden end makes traffic unstable.";
    VISCOSITY "viscosity_kmh" "Viscosity" "η" "veh·km/h", number(36.0, (0.0, 1e5), (0.0, 600.0), 0),
        Only(&[ModelKind::NavierStokes, ModelKind::KernerKonhauser]), Equations,
        "Evens out speed between neighbours, which widens fronts and damps short waves.";
    FINITE_SPACE "finite_space" "Vehicles take up space" "" "", Kind::Switch, KineticDiagram, Equations,
        "Off gives point vehicles, which can pile up beyond bumper-to-bumper.";
    SPEED_FLOOR "speed_floor" "No driving backwards" "" "", Kind::Switch,
        Only(&[ModelKind::NavierStokes, ModelKind::Euler]), Equations,
        "Holds the speed at zero where the equations would reverse it.";
    DIAGRAM "diagram" "Speed–density law" "Vₑ" "", Kind::Choice(DiagramKind::NAMES), TakesDiagram, Equations,
        "The equilibrium speed that the older models take as given.";
    DIFFUSION "diffusion_m2s" "Diffusion" "D" "m²/s", number(500.0, (0.0, 1e5), (0.0, 3000.0), 0),
        Only(&[ModelKind::LwrDiffusion]), Equations,
        "Spreads density, which turns shocks into smooth fronts.";
    KINEMATIC_VISCOSITY "kinematic_viscosity_m2s" "Kinematic viscosity" "ν" "m²/s",
        number(500.0, (0.0, 1e5), (0.0, 3000.0), 0), Only(&[ModelKind::Kuhne]), Equations,
        "Evens out speed between neighbours, which damps short waves.";
    GKT_ANTICIPATION "gkt_anticipation" "Anticipation" "γ" "", number(1.2, (0.0, 5.0), (0.5, 2.5), 2),
        Only(&[ModelKind::Gkt]), Equations,
        "How many safe distances ahead drivers look. Looking further calms traffic.";
    GKT_FREE_VARIANCE "gkt_free_variance" "Free variance" "A₀" "", number(0.008, (0.001, 0.2), (0.002, 0.03), 3),
        Only(&[ModelKind::Gkt]), Equations,
        "Variance over speed squared in light traffic.";
    GKT_VARIANCE_STEP "gkt_variance_step" "Variance step" "ΔA" "", number(0.02, (0.0, 0.2), (0.0, 0.05), 3),
        Only(&[ModelKind::Gkt]), Equations,
        "Half the rise of that ratio in dense traffic. A larger rise raises capacity.";
    GKT_STEP_OCCUPANCY "gkt_step_occupancy" "Step lies at" "ρc·l" "", number(0.27, (0.01, 1.0), (0.1, 0.6), 2),
        Only(&[ModelKind::Gkt]), Equations,
        "The occupancy at which the variance ratio rises.";
    GKT_STEP_WIDTH "gkt_step_width" "Step width" "Δρ·l" "", number(0.05, (0.005, 1.0), (0.02, 0.2), 2),
        Only(&[ModelKind::Gkt]), Equations,
        "The range of occupancy over which the variance ratio rises.";
    INFLOW "inflow_per_h" "Inflow" "Q" "/h", number(1500.0, (0.0, 1e4), (0.0, 3000.0), 0), OpenRoad, Demand,
        "Vehicles per hour and lane that want to enter upstream. Those that cannot, wait.";
    ENTRANCE_QUEUE "entrance_queue" "Queue at the entrance" "" "", Kind::Switch, OpenRoad, Demand,
        "Off makes the inflow an upper limit: what cannot enter is not demanded. A replay of measurements uses that.";
    RAMP_FLOW "ramp_flow_per_h" "Ramp flow" "q" "/h", number(0.0, (0.0, 1e4), (0.0, 1200.0), 0), HasOnRamp, Demand,
        "Demand on the first on-ramp, per hour and lane of the main road.";
    DETECTOR_INTERVAL "detector_interval_s" "Detector interval" "" "s", count(60.0, (1.0, 86_400.0), (5.0, 300.0)),
        Always, Demand,
        "The time over which a detector averages.";
    BOUNDARY "boundary" "Road" "" "", Kind::Choice(Boundary::NAMES), Always, Start,
        "A ring keeps its vehicles. An open road has an inflow and a free exit.";
    ROAD_LENGTH "road_km" "Road length" "L" "km", number(10.0, (0.1, 1000.0), (1.0, 50.0), 1), Always, Start,
        "A longer road has room for more waves.";
    LANES "lanes" "Lanes" "" "", count(1.0, (1.0, MOST_LANES as f64), (1.0, 6.0)), Always, Start,
        "The lane count wherever no feature changes it. Density and flow are per lane.";
    CELLS "cells" "Grid cells" "" "", count(500.0, (8.0, 100_000.0), (50.0, 4000.0)), Always, Start,
        "More cells give sharper fronts. Twice as many take four times as long.";
    SPEED_CLASSES "speed_classes" "Speed classes" "" "", count(48.0, (8.0, 400.0), (16.0, 128.0)),
        Only(&[ModelKind::Prigogine, ModelKind::PaveriFontana, ModelKind::PaveriFontanaReduced]), Start,
        "The steps into which a kinetic model divides the speeds from 0 to 2V₀.";
    DESIRED_CLASSES "desired_classes" "Desired speeds" "" "", count(24.0, (1.0, 100.0), (4.0, 64.0)),
        Only(&[ModelKind::PaveriFontana]), Start,
        "The number of different wishes, up to the number of speed classes.";
    DISTURBANCE "disturbance" "Disturbance" "" "", Kind::Choice(Disturbance::NAMES), Always, Start,
        "The shape of the density at the start.";
    AMPLITUDE "amplitude" "Amplitude" "A" "", number(0.1, (-1.0, 100.0), (0.0, 2.0), 2), Shaped, Start,
        "The height of the disturbance, as a share of the mean density.";
    WAVES "waves" "Sine waves" "" "", count(1.0, (1.0, 1e4), (1.0, 20.0)), Sine, Start,
        "The number of waves along the road.";
    DURATION "duration_s" "Length of a run" "" "s", number(1800.0, (0.0, 1e6), (60.0, 7200.0), 0), Always, Output,
        "How long `jamlab run` simulates. The window goes on without end, and its space-time plot is this wide.";
    SAMPLE "sample_s" "Output interval" "" "s", number(5.0, (0.01, 1e6), (1.0, 60.0), 1), Always, Output,
        "The time between rows of output. The start and the end are always written.";
}

impl Key {
    pub fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.spec().name
    }

    pub fn named(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|key| key.name() == name).ok_or_else(|| unknown_key(name, &[]))
    }

    /// Whether it can change while the traffic runs.
    pub fn is_live(self) -> bool {
        !matches!(self.spec().group, Group::Start | Group::Output)
    }

    pub fn default_value(self) -> Value {
        match self.spec().kind {
            Kind::Number { default, .. } | Kind::Count { default, .. } => default.into(),
            Kind::Choice(names) => names[0].into(),
            Kind::Switch => true.into(),
        }
    }

    /// The range of its slider, if it is a number.
    pub fn slider_range(self) -> Option<(f64, f64)> {
        match self.spec().kind {
            Kind::Number { slider, .. } | Kind::Count { slider, .. } => Some(slider),
            Kind::Choice(_) | Kind::Switch => None,
        }
    }
}

pub fn unknown_key(name: &str, further_names: &[&str]) -> Error {
    let meant = nearest(name, Key::NAMES.iter().chain(further_names).copied());
    Error::Input(format!(
        "{} is not a key. The nearest is `{meant}`; `jamlab show phantom-jam` lists them",
        quoted(name)
    ))
}
