//! A value for every key.

use super::{Key, Parameter, Value};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values {
    /// Those that are not the default, sorted by name, so that equal settings compare equal.
    changed: Vec<(Key, Value)>,
    pub parameters: Vec<Parameter>,
}

impl Values {
    /// `value` must have passed [`Key::admit`].
    pub fn set(&mut self, key: Key, value: Value) {
        if let Some((name, number)) = key.declared_name().zip(value.number()) {
            return self.parameters.iter_mut().filter(|own| own.name == name).for_each(|own| own.set(number));
        }
        self.changed.retain(|(other, _)| *other != key);
        if value != key.default_value() {
            self.changed.insert(self.changed.partition_point(|(other, _)| other.name() < key.name()), (key, value));
        }
    }

    pub fn get(&self, key: Key) -> Value {
        let changed = self.changed.iter().find(|(other, _)| *other == key).map(|(_, value)| value.clone());
        let declared =
            || self.parameters.iter().find(|own| Some(&*own.name) == key.declared_name()).map(|own| own.value.into());
        changed.or_else(declared).unwrap_or_else(|| key.default_value())
    }

    /// The text of a formula.
    pub fn text(&self, key: Key) -> String {
        if let Value::Choice(text) = self.get(key) { text.into_owned() } else { String::new() }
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

    /// The parameters and the values that are kept, with the default for every other key.
    pub fn only(&self, is_kept: impl Fn(Key) -> bool) -> Self {
        let changed = self.changed.iter().filter(|(key, _)| is_kept(*key)).cloned().collect();
        Self { changed, parameters: self.parameters.clone() }
    }
}
