//! Tables whose makers name no units.

use super::Notes;
use super::columns::Table;
use super::header::{Meaning, Role, Unit, has_word, meaning};
use crate::fault::Remark;

/// The columns that SUMO's `xml2csv` makes of induction loops, with our names for them.
const SUMO_LOOPS: [(&str, &str); 4] = [
    ("interval_begin", "t_s"),
    ("interval_id", "station"),
    ("interval_flow", "flow_per_h_per_lane"),
    ("interval_speed", "speed_ms"),
];

impl Table<'_> {
    /// Names the columns by `layout`, if the header has all of its columns.
    fn take_layout(&mut self, layout: &[(&str, &str)]) -> bool {
        let find = |label: &str| self.labels.iter().position(|own| own.eq_ignore_ascii_case(label));
        let found: Option<Vec<usize>> = layout.iter().map(|(label, _)| find(label)).collect();
        let Some(columns) = found else { return false };
        self.meanings.fill(None);
        columns.into_iter().zip(layout).for_each(|(column, (_, name))| self.meanings[column] = meaning(name));
        true
    }

    /// Returns whether the table has a known layout.
    pub(super) fn take_known_layout(&mut self) -> bool {
        self.take_layout(&SUMO_LOOPS)
    }

    /// Flow over speed is a density only for the harmonic mean.
    pub(super) fn prefer_harmonic_mean(&mut self, notes: &mut Notes) {
        let is_speed = |meaning: &Option<Meaning>| meaning.is_some_and(|meaning| meaning.role == Role::Speed);
        let plain = |label: &str| meaning(&label.replace("harmonic", " ").replace("Harmonic", " "));
        let is_harmonic =
            |&column: &usize| has_word(&self.labels[column], "harmonic") && is_speed(&plain(&self.labels[column]));
        let found: Vec<usize> = (0..self.labels.len()).filter(is_harmonic).collect();
        let ([column], 0..=1) = (&found[..], self.meanings.iter().filter(|meaning| is_speed(meaning)).count()) else {
            return;
        };
        let arithmetic = self.column(Role::Speed).and_then(|(column, _)| self.meanings[column].take());
        let own = plain(&self.labels[*column]);
        self.meanings[*column] = own.filter(|own| own.unit != Unit::Unknown).or(arithmetic).or(own);
        notes.remark(Remark::HarmonicMean { label: self.labels[*column].clone() });
    }
}
