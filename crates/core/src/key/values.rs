//! A value for every key.

use super::{Key, Value};

/// Holds those that are not the default, sorted by name, so that equal settings compare equal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values(Vec<(Key, Value)>);

impl Values {
    /// `value` must have passed [`Key::admit`].
    pub fn set(&mut self, key: Key, value: Value) {
        self.0.retain(|(other, _)| *other != key);
        if value != key.default_value() {
            self.0.insert(self.0.partition_point(|(other, _)| other.name() < key.name()), (key, value));
        }
    }

    pub fn get(&self, key: Key) -> Value {
        self.0.iter().find(|(other, _)| *other == key).map_or_else(|| key.default_value(), |(_, value)| value.clone())
    }

    /// A number, in SI.
    pub fn si(&self, key: Key) -> f64 {
        self.get(key).number().unwrap_or(f64::NAN) * key.spec().unit.in_si()
    }

    pub fn is_on(&self, key: Key) -> bool {
        self.get(key) == Value::Switch(true)
    }

    /// `all` lists the choices in the order of the key's names.
    pub fn choice<T: Copy>(&self, key: Key, all: &[T]) -> T {
        all[key.place_of(&self.get(key)).unwrap_or(0)]
    }

    /// The values that are kept, with the default for every other key.
    pub fn only(&self, is_kept: impl Fn(Key) -> bool) -> Self {
        Self(self.0.iter().filter(|(key, _)| is_kept(*key)).cloned().collect())
    }
}
