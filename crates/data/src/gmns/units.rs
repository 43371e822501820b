//! The units of a GMNS network. The specification fixes none, but leaves them to `config.csv`.

use super::table::Table;
use crate::fault::{NetworkFault, Result};
use crate::language::phrase;
use crate::units::{FOOT, HOUR, KM, KMH, MILE};

const LENGTHS: [(&str, f64); 4] = [
    ("m meter meters metre metres", 1.0),
    ("km kilometer kilometers kilometre kilometres", KM),
    ("ft foot feet", FOOT),
    ("mi mile miles", MILE),
];
const SPEEDS: [(&str, f64); 3] = [("kmh kph kmph km/h km/hr", KMH), ("mph mi/h", MILE / HOUR), ("m/s mps", 1.0)];

#[derive(Clone)]
pub struct Units {
    pub length_name: String,
    pub length: f64,
    pub speed: f64,
}

impl Units {
    pub fn named(length: &str, speed: &str) -> Result<Self> {
        let find = |what: &'static str, written: &str, units: &[(&str, f64)]| {
            let found =
                units.iter().find(|unit| unit.0.split(' ').any(|name| name.eq_ignore_ascii_case(written.trim())));
            found.map(|unit| unit.1).ok_or_else(|| NetworkFault::UnknownUnit { what, written: written.to_owned() })
        };
        Ok(Self {
            length_name: length.to_owned(),
            length: find(phrase("length"), length, &LENGTHS)?,
            speed: find(phrase("speed"), speed, &SPEEDS)?,
        })
    }

    pub fn of_config(text: &str) -> Result<Self> {
        let table = Table::parse(text, &["long_length", "speed"])?;
        let stated = table.rows().next().and_then(|row| row.text("long_length").zip(row.text("speed")));
        let (length, speed) = stated.ok_or(NetworkFault::UnstatedUnits)?;
        Self::named(length, speed)
    }
}
