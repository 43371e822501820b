//! Named sets of drivers. The key `drivers` sets several keys at once, and has no value of its own.

use super::Scenario;
use crate::fault::Remark;
use crate::key::{Key, Value, named_choices};
use crate::model::{Ability, Capacity, Descriptor, Model, PassingLaw};
use crate::units::PER_H;

named_choices!(Drivers { Default = "default", Motorway = "motorway", Custom = "custom", Published = "published" });

/// No real lane carries more for long.
const HIGHEST_REAL_CAPACITY: f64 = 2700.0 * PER_H;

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
    /// The keys that it sets for a model, with their values.
    pub fn values(self, model: &Descriptor) -> Vec<(Key, Value)> {
        let numbers = MOTORWAY.into_iter().map(|(key, number)| (key, Value::Number(number)));
        let motorway = numbers.chain([(Key::PASSING_LAW, PassingLaw::Sigmoid.into())]);
        match self {
            Self::Default => motorway.map(|(key, _)| (key, key.default_value())).collect(),
            Self::Motorway => motorway.collect(),
            Self::Custom => Vec::new(),
            Self::Published => {
                let mut values = Self::Default.values(model);
                values.retain(|(key, _)| model.published.iter().all(|(own, _)| own != key));
                [model.published, &values].concat()
            }
        }
    }

    pub fn named(value: &Value) -> Option<Self> {
        Key::DRIVERS.place_of(value).map(|place| Self::ALL[place])
    }
}

#[doc(hidden)]
impl Scenario {
    /// The set that its keys match.
    pub(crate) fn drivers(&self) -> Drivers {
        let matches =
            |drivers: &Drivers| drivers.values(self.model()).into_iter().all(|(key, value)| self.value(key) == value);
        [Drivers::Default, Drivers::Motorway, Drivers::Published].into_iter().find(matches).unwrap_or(Drivers::Custom)
    }

    /// Changes the model, and takes its published values in each key that nobody has set. Those of the last model go
    /// back to their defaults. Returns the keys that it has changed.
    pub fn take_model_with_its_drivers(&mut self, model: &'static Descriptor) -> Vec<Key> {
        let (old, mut changed) = (self.model(), Vec::new());
        let published = |model: &Descriptor, key: Key| {
            model.published.iter().find(|own| own.0 == key).map_or(key.default_value(), |own| own.1.clone())
        };
        self.values.set(Key::MODEL, model.name.into());
        for &(key, _) in model.published.iter().chain(old.published) {
            let value = self.value(key);
            if value != published(model, key) && [key.default_value(), published(old, key)].contains(&value) {
                self.values.set(key, published(model, key));
                changed.push(key);
            }
        }
        changed
    }

    /// A note if a lane would carry more than any real one.
    pub(crate) fn capacity_note(&self) -> Option<Remark> {
        // A distribution's equilibrium takes long to find.
        let has_wishes = self.model().can(Ability::Vehicles)
            && self.model().is_shaped_by(Key::SPREAD, &self.values)
            && !self.uses(Key::DIAGRAM);
        if self.model().can(Ability::Distribution) || has_wishes {
            return None;
        }
        let parameters = self.parameters();
        let capacity = Capacity::of(&*Model::new(&parameters), parameters.vehicle_length).flow;
        let has_published = !self.model().published.is_empty() && self.drivers() != Drivers::Published;
        (capacity > HIGHEST_REAL_CAPACITY).then_some(Remark::HighCapacity { capacity, has_published })
    }
}
