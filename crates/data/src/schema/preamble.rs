//! What the lines above a table say of all its rows.

use super::columns::Table;
use super::header::{Role, Unit, meaning};
use crate::Notes;
use crate::fault::Remark;
use crate::text::cells::WrittenDate;
use crate::tidying::times::midnight;
use crate::units::{KM, MILE};

impl Table<'_> {
    /// The position that a comment gives for the whole file.
    pub fn stated_position(&self, notes: &mut Notes) -> Option<f64> {
        let line = self
            .sheet
            .preamble
            .iter()
            .map(|line| line.to_lowercase())
            .find(|line| line.contains("position") && line.contains(['=', ':']))?;
        let (before, after) = line.split_once("position")?.1.split_once(['=', ':'])?;
        let after = after.trim_start();
        let digits =
            after.find(|letter: char| !letter.is_ascii_digit() && !"-.,".contains(letter)).unwrap_or(after.len());
        let value: f64 = after[..digits].trim_end_matches(',').replace(',', ".").parse().ok()?;
        if self.labels.iter().any(|label| label.to_lowercase().starts_with("qav")) {
            notes.remark(Remark::KilometresLabelledMetres);
            return Some(value * KM);
        }
        let unit = after[digits..].split_whitespace().next().unwrap_or_default();
        let stated = meaning(&format!("position {before} {unit}"))
            .filter(|meaning| meaning.role == Role::Position)
            .map(|meaning| meaning.unit);
        match stated {
            Some(Unit::Factor(factor)) if [1.0, KM, MILE].contains(&factor) => Some(value * factor),
            _ if self.is_simulator_download() => Some(value),
            _ => {
                notes.remark(Remark::PositionWithoutUnit);
                None
            }
        }
    }

    /// The date that a comment gives for the whole file, if it is clear.
    pub fn stated_day(&self) -> Option<f64> {
        self.sheet.preamble.iter().find_map(|line| {
            let (name, value) = line.split_once([':', '=', ',', ';', '\t'])?;
            let is_filler = |letter: char| !letter.is_alphanumeric();
            let is_named = ["date", "datum", "day"].contains(&name.trim_matches(is_filler).to_lowercase().as_str());
            let date = WrittenDate::parse(value.trim_matches(is_filler)).filter(|_| is_named)?;
            date.seconds(date.day_first()?).map(midnight)
        })
    }

    /// From traffic-simulation.de.
    pub fn is_simulator_download(&self) -> bool {
        self.sheet.preamble.iter().any(|line| line.to_lowercase().contains("aggregation time"))
    }
}
