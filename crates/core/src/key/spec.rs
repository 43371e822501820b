//! What a key's declaration holds.

use super::{Key, Value};
use crate::units::{KM, KMH, PER_H, PER_KM};

/// A key's description, in the units that users see.
#[derive(Clone, Copy)]
pub struct Spec {
    pub name: &'static str,
    pub label: &'static str,
    /// Whose number it is, if not the scenario's: a feature, trips, a turn or a phase from 1 on, and a link or a node.
    pub feature: Option<usize>,
    pub link: Option<&'static str>,
    pub symbol: &'static str,
    pub unit: Unit,
    pub kind: Kind,
    pub need: Option<Need>,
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
    /// With its default.
    Formula(&'static str),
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

/// What another key must be for this one to have an effect, wherever that other key has one.
#[derive(Clone, Copy)]
pub struct Need {
    pub key: Key,
    pub is_met: fn(&Value) -> bool,
    pub otherwise: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    One,
    Second,
    Metre,
    Kilometre,
    Kmh,
    VehicleKmh,
    PerKm,
    PerHour,
    SquareMetrePerSecond,
    MetrePerSecondSquared,
    /// A parameter's: its symbol, and its size in SI.
    Written(&'static str, f64),
}

impl Unit {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::One => "",
            Self::Second => "s",
            Self::Metre => "m",
            Self::Kilometre => "km",
            Self::Kmh => "km/h",
            Self::VehicleKmh => "veh·km/h",
            Self::PerKm => "/km",
            Self::PerHour => "/h",
            Self::SquareMetrePerSecond => "m²/s",
            Self::MetrePerSecondSquared => "m/s²",
            Self::Written(symbol, _) => symbol,
        }
    }

    pub fn in_si(self) -> f64 {
        match self {
            Self::One | Self::Second | Self::Metre | Self::SquareMetrePerSecond | Self::MetrePerSecondSquared => 1.0,
            Self::Kilometre => KM,
            Self::Kmh | Self::VehicleKmh => KMH,
            Self::PerKm => PER_KM,
            Self::PerHour => PER_H,
            Self::Written(_, size) => size,
        }
    }
}

impl Kind {
    pub const fn number(default: f64, allowed: (f64, f64), slider: (f64, f64), decimals: usize) -> Self {
        Self::Number { default, allowed, slider, decimals }
    }

    pub const fn count(default: f64, allowed: (f64, f64), slider: (f64, f64)) -> Self {
        Self::Count { default, allowed, slider }
    }

    pub const fn choice(names: &'static [&'static str]) -> Self {
        Self::Choice(names)
    }

    pub const fn switch() -> Self {
        Self::Switch
    }

    pub const fn formula(default: &'static str) -> Self {
        Self::Formula(default)
    }
}
