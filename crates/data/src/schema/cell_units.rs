//! Units that stand in the cells, as in `100 km/h` or `km 1.5`.

use super::header::{Meaning, Role, Unit, meaning};
use crate::text::cells::number;
use std::collections::HashMap;

const FIRST_WORDS: [&str; 24] = [
    "km", "m", "mi", "mile", "miles", "ft", "kmh", "kph", "mph", "s", "sec", "min", "h", "veh", "vehicles", "cars",
    "kfz", "fz", "pcu", "vph", "vphpl", "vpk", "vpm", "",
];

/// The number and the unit, if the cell looks like both.
pub fn split(cell: &str) -> Option<(&str, &str)> {
    let (digits, unit) = match cell.strip_prefix("km ") {
        Some(digits) => (digits, "km"),
        None => cell.split_at(cell.find(|letter: char| letter.is_alphabetic() || "/%".contains(letter))?),
    };
    let (digits, first) = (digits.trim().trim_end_matches(" 1"), unit.split(['/', '%', ' ']).next()?);
    let is_known = FIRST_WORDS.iter().any(|word| first.eq_ignore_ascii_case(word))
        && !unit.trim_start_matches('/').starts_with(char::is_numeric);
    (is_known && number(digits, '.').or(number(digits, ',')).is_some()).then_some((digits, unit))
}

/// What a column of this role would mean with `unit` in its name.
pub fn meaning_with(role: Role, unit: &str) -> Option<Meaning> {
    let name = match role {
        Role::Time if !unit.contains('/') => "time",
        Role::Position if !unit.contains('/') => "position",
        Role::Density => "density",
        Role::Speed => "speed",
        Role::Flow => "flow",
        _ => return None,
    };
    meaning(&format!("{name} {unit}")).filter(|found| found.role == role && matches!(found.unit, Unit::Factor(_)))
}

/// Remembers each unit's factor, since a name takes long to read.
#[derive(Default)]
pub struct Factors(HashMap<(Role, String), Option<f64>>);

impl Factors {
    /// In SI.
    pub fn value(&mut self, role: Role, cell: &str, decimal: char) -> Option<f64> {
        let (digits, unit) = split(cell)?;
        let factor = self.0.entry((role, unit.to_owned())).or_insert_with(|| match meaning_with(role, unit) {
            Some(Meaning { unit: Unit::Factor(factor), .. }) => Some(factor),
            _ => (role == Role::Observed && unit == "%").then_some(1.0),
        });
        Some(number(digits, decimal)? * (*factor)?)
    }
}
