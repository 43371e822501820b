//! Named sets of drivers. The key `drivers` sets several keys at once, and has no value of its own.

use super::Scenario;
use crate::key::{Key, Value, named_choices};
use crate::model::PassingLaw;

named_choices!(Drivers { Default = "default", Motorway = "motorway", Custom = "custom" });

/// Found by a search on this solver, for the waves and the capacity drop of a real motorway.
const MOTORWAY: [(Key, f64); 10] = [
    (Key::TAU, 8.0),
    (Key::PASSING, 0.73),
    (Key::SPREAD, 38.0),
    (Key::VEHICLE_LENGTH, 6.4),
    (Key::DESIRED_SPEED, 120.0),
    (Key::HEADWAY, 0.93),
    (Key::BRAKING_TIME, 13.0),
    (Key::PASSING_OCCUPANCY, 0.17),
    (Key::PASSING_EXPONENT, 7.0),
    (Key::VISCOSITY, 9.0),
];

impl Drivers {
    /// The keys that it sets, with their values.
    pub fn values(self) -> impl Iterator<Item = (Key, Value)> {
        let numbers = MOTORWAY.into_iter().map(|(key, number)| (key, Value::Number(number)));
        numbers.chain([(Key::PASSING_LAW, PassingLaw::Sigmoid.into())]).filter_map(move |(key, value)| match self {
            Self::Default => Some((key, key.default_value())),
            Self::Motorway => Some((key, value)),
            Self::Custom => None,
        })
    }

    pub fn named(value: &Value) -> Option<Self> {
        Key::DRIVERS.place_of(value).map(|place| Self::ALL[place])
    }
}

impl Scenario {
    /// The set that its keys match.
    pub(crate) fn drivers(&self) -> Drivers {
        let matches = |drivers: &Drivers| drivers.values().all(|(key, value)| self.value(key) == value);
        Drivers::ALL.iter().copied().find(matches).unwrap_or(Drivers::Custom)
    }
}
