//! Named sets of drivers. The key `drivers` sets several keys at once, and has no value of its own.

use super::{Key, Scenario};
use crate::model::named_choices;

named_choices!(Drivers { Default = "default", Motorway = "motorway", Custom = "custom" });

/// Found by a search on this solver, for the waves and the capacity drop of a real motorway.
const MOTORWAY: [(Key, f64); 11] = [
    (Key::Tau, 8.0),
    (Key::Passing, 0.73),
    (Key::Spread, 38.0),
    (Key::VehicleLength, 6.4),
    (Key::DesiredSpeed, 120.0),
    (Key::Headway, 0.93),
    (Key::BrakingTime, 13.0),
    (Key::PassingLaw, 0.0),
    (Key::PassingOccupancy, 0.17),
    (Key::PassingExponent, 7.0),
    (Key::Viscosity, 9.0),
];

impl Drivers {
    /// The keys that it sets, with their values.
    pub fn values(self) -> impl Iterator<Item = (Key, f64)> {
        MOTORWAY.into_iter().filter_map(move |(key, number)| match self {
            Self::Default => Some((key, key.default_number())),
            Self::Motorway => Some((key, number)),
            Self::Custom => None,
        })
    }
}

impl Scenario {
    /// The set that its keys match.
    pub(crate) fn drivers(&self) -> Drivers {
        let matches = |drivers: &Drivers| drivers.values().all(|(key, number)| self.number(key) == number);
        Drivers::ALL.iter().copied().find(matches).unwrap_or(Drivers::Custom)
    }
}
