//! The formulas and the parameters that a scenario's user has typed.

use super::{Event, Scenario};
use crate::fault::{FormulaFault, FormulaRemark, Place, Remark, Result, refuse};
use crate::formula::{self, Formula};
use crate::key::{Key, Parameter, Value, Values};
use crate::model::Ability;
use crate::model::custom::{FORMULA_KEYS, Role, check_parameters};

#[doc(hidden)]
impl Scenario {
    /// The formulas that have an effect.
    pub fn roles(&self) -> impl Iterator<Item = Role> {
        self.model().roles(&self.values)
    }

    pub fn parameter_keys(&self) -> impl Iterator<Item = Key> + Clone {
        self.values.parameters.iter().map(|own| own.key(formula::unit(&own.unit).map_or(1.0, |unit| unit.0)))
    }

    /// Its parameters, and the keys that every scenario has.
    pub fn keys(&self) -> impl Iterator<Item = Key> + Clone {
        Key::all().chain(self.parameter_keys())
    }

    /// `key` with the unit and the range that it has in this scenario.
    pub fn own_key(&self, key: Key) -> Key {
        key.declared_name().and_then(|_| self.parameter_keys().find(|own| *own == key)).unwrap_or(key)
    }

    pub(super) fn declared(&self, name: &str) -> Result<&Parameter> {
        let known = || self.values.parameters.iter().map(|own| own.name.clone()).collect();
        let found = self.values.parameters.iter().find(|own| own.name == name);
        found.ok_or_else(|| FormulaFault::Undeclared { typed: name.to_owned(), known: known() }.into())
    }

    /// Checks the value of a parameter against its declaration, and reads that of a formula.
    pub(super) fn check_typed(&self, key: Key, value: &Value) -> Result<()> {
        match (value, key.declared_name()) {
            (&Value::Number(value), Some(name)) => match self.declared(name)?.allowed() {
                (low, high) if (low..=high).contains(&value) => Ok(()),
                (low, high) => refuse!(FormulaFault::OutOfRange { name: name.to_owned(), value, low, high }),
            },
            (Value::Choice(text), _) if FORMULA_KEYS.contains(&key) => {
                Formula::parse(text).map(drop).map_err(|fault| fault.within(Place::Field(key.name())))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_formulas(&self) -> Result<()> {
        check_parameters(&self.values.parameters)?;
        self.roles().try_for_each(|role| role.check(&self.parameters()))
    }

    pub fn formula_notes(&self) -> Vec<Remark> {
        let is_idle = |key: &&Key| self.value(**key) != key.default_value();
        let idle = FORMULA_KEYS
            .iter()
            .filter(is_idle)
            .filter_map(|&key| Some(FormulaRemark::Idle { key, reason: self.why_unused(key)? }));
        let is_deaf = self.model().role().is_some_and(|role| !role.mentions(&self.values, &["V0", "Ve"]))
            && self.requirements().iter().any(|needed| needed.ability == Ability::SpeedLimits);
        let remarks = self.roles().flat_map(|role| role.remarks(&self.parameters()));
        remarks.chain(is_deaf.then_some(FormulaRemark::IgnoresLimits)).chain(idle).map(Remark::Formula).collect()
    }

    pub fn rewrite(&mut self, key: &str, formula: &str, parameters: &[Parameter]) -> Result<()> {
        let Some(&key) = FORMULA_KEYS.iter().find(|known| known.name() == key) else {
            refuse!(FormulaFault::NoFormulaKey {
                typed: key.to_owned(),
                known: FORMULA_KEYS.iter().map(|key| key.name()).collect()
            });
        };
        self.values.parameters = parameters.to_vec();
        self.set_value(key, Value::Choice(formula.to_owned().into()))
    }

    /// The events that put a formula in the place of what is chosen there now: a copy of that, if it has one.
    pub fn copying(&self, role: Role) -> [Event; 2] {
        let (mut parameters, (key, choice)) = (self.values.parameters.clone(), role.choice());
        let (text, needed) = match role.copy(&self.parameters()) {
            Some((text, needed)) => (text.to_owned(), needed),
            None if role.check(&self.parameters()).is_ok() => (self.values.text(role.key()), Vec::new()),
            None => (Values::default().text(role.key()), Vec::new()),
        };
        for new in needed {
            // Another formula may rely on a parameter of this name.
            let is_shared = self.roles().any(|other| other.mentions(&self.values, &[&new.name]));
            parameters.retain(|old| is_shared || old.name != new.name);
            if parameters.iter().all(|old| old.name != new.name) {
                parameters.push(new);
            }
        }
        [Event::rewrite(role.key(), text, parameters), Event::set(key, choice)]
    }
}
