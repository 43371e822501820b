//! The numbers that users declare for their own formulas. Each is a key, such as `parameters.rho_c`.

use super::{Group, Key, Kind, Spec, Unit};
use crate::language::phrase;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// A number with a name, for use in formulas. It is the key `parameters.NAME`, and gets a slider.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Parameter {
    /// What formulas call it, such as `rho_c`.
    pub name: String,
    /// Its value in its own unit.
    pub value: f64,
    /// Such as `km/h`, `1/km` or `m^2/s`. Without a unit it is a pure number.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub unit: String,
    /// The least that it can be. Its slider and a fit end there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The most that it can be.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// Its value before it was first set. A slider without given ends is laid around that, and so keeps still.
    #[serde(skip)]
    declared: Option<f64>,
}

impl PartialEq for Parameter {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.value, &self.unit, self.min, self.max)
            == (&other.name, other.value, &other.unit, other.min, other.max)
    }
}

const PREFIX: &str = "parameters.";

impl Parameter {
    /// One without a least or a largest value. `unit` is empty for a pure number.
    pub fn new(name: &str, value: f64, unit: &str) -> Self {
        Self { name: name.to_owned(), value, unit: unit.to_owned(), min: None, max: None, declared: None }
    }
}

#[doc(hidden)]
impl Parameter {
    pub const LONGEST_NAME: usize = 32;
    /// Of its value, in size.
    pub const LARGEST: f64 = 1e30;

    pub(super) fn set(&mut self, value: f64) {
        self.declared.get_or_insert(std::mem::replace(&mut self.value, value));
    }

    pub fn allowed(&self) -> (f64, f64) {
        (self.min.unwrap_or(-Self::LARGEST), self.max.unwrap_or(Self::LARGEST))
    }

    /// From a fifth to three times the declared value, where no end is given.
    pub fn slider(&self) -> (f64, f64) {
        let declared = self.declared.unwrap_or(self.value);
        let size = if declared == 0.0 { 0.5 } else { declared.abs() };
        let (below, above) = if declared < 0.0 { (2.0, 0.8) } else { (if declared > 0.0 { 0.8 } else { 0.0 }, 2.0) };
        let rounded = |end: f64| format!("{end:.1e}").parse().unwrap_or(end);
        let low = self.min.unwrap_or_else(|| rounded(declared - below * size));
        (low, self.max.unwrap_or_else(|| rounded(declared + above * size)))
    }

    /// Its key, with its unit and its slider. Like that of a link, it is kept for the life of the process.
    pub fn key(&self, in_si: f64) -> Key {
        static KEPT: Mutex<BTreeMap<String, Key>> = Mutex::new(BTreeMap::new());
        let (allowed, slider) = (self.allowed(), self.slider());
        let make = || {
            let name: &'static str = format!("{PREFIX}{}", self.name).leak();
            let symbol = self.unit.trim().trim_start_matches("veh").replace("^2", "²");
            let symbol = symbol.strip_prefix('1').filter(|rest| rest.starts_with('/')).unwrap_or(&symbol).to_owned();
            let decimals = (2.0 - (slider.1 - slider.0).log10().floor()).clamp(0.0, 15.0) as usize;
            Key(Box::leak(Box::new(Spec {
                name,
                label: &name[PREFIX.len()..],
                feature: None,
                link: None,
                symbol: "",
                unit: Unit::Written(symbol.leak(), in_si),
                kind: Kind::number(0.0, allowed, slider, decimals),
                need: None,
                group: Group::Drivers,
                help: phrase("A parameter of your own formula."),
            })))
        };
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        *kept.entry(format!("{:?}", (&self.name, &self.unit, allowed, slider))).or_insert_with(make)
    }
}

impl Key {
    /// The parameter that a key of this name stands for, if it is of that form.
    pub fn parameter_in(name: &str) -> Option<&str> {
        name.strip_prefix(PREFIX)
    }

    /// Whether users have declared it, and by which name.
    pub fn declared_name(self) -> Option<&'static str> {
        Self::parameter_in(self.name())
    }
}
