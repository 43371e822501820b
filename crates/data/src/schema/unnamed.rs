//! Columns whose names say nothing, but whose cells look like times, positions or speeds.

use super::cell_units::{meaning_with, split};
use super::columns::Table;
use super::header::{Role, Unit, has_word, hints_at_speed, is_beside_the_point, meaning, names_for};
use crate::fault::{DataFault, Likely, Remark};
use crate::text::cells::{WrittenDate, is_missing, is_value, number, parse_clock};
use crate::tidying::times::midnight;
use crate::{Notes, ReadError};
use std::collections::HashSet;

/// Whether nearly all steps go one way. A long table may start again at each station.
fn is_ordered(values: &[f64]) -> bool {
    let count = |holds: fn(f64, f64) -> bool| values.windows(2).filter(|pair| holds(pair[0], pair[1])).count();
    let (rises, falls) = (count(|a, b| b > a), count(|a, b| b < a));
    rises.max(falls) > 0 && 2 * rises.min(falls) <= rises.max(falls) && 4 * rises.min(falls) < values.len()
}

fn has_time_of_day(cell: &str) -> bool {
    let stamp = WrittenDate::parse(cell).and_then(|date| date.seconds(true).or(date.seconds(false)));
    stamp.is_some_and(|time| time != midnight(time))
}

impl Table<'_> {
    /// The cells of the first rows that are not blank.
    pub(crate) fn filled(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sheet
            .sample
            .iter()
            .filter_map(move |cells| cells.get(column))
            .map(String::as_str)
            .filter(|cell| !is_missing(cell))
    }

    fn unnamed_where(&self, holds: impl Fn(&str) -> bool) -> Vec<usize> {
        let fits = |&column: &usize| {
            let (fitting, all) = (self.filled(column).filter(|cell| holds(cell)).count(), self.filled(column).count());
            self.meanings[column].is_none() && !is_beside_the_point(&self.labels[column]) && 2 * fitting > all
        };
        (0..self.meanings.len()).filter(fits).collect()
    }

    fn numbers(&self, column: usize) -> Vec<f64> {
        self.filled(column).filter_map(|cell| number(cell, self.sheet.decimal)).collect()
    }

    fn holds(&self, role: Role, test: fn(&str) -> bool) -> bool {
        self.column(role).is_some_and(|(column, _)| self.filled(column).any(test))
    }

    fn lacks_clock(&self) -> bool {
        self.column(Role::Time).is_none() && !self.holds(Role::Date, has_time_of_day)
    }

    /// The unnamed columns of clocks or of dates, if the table lacks such a one.
    fn could_be(&self, role: Role) -> Vec<usize> {
        let is_date: fn(&str) -> bool = |cell| WrittenDate::parse(cell).is_some();
        match role {
            _ if self.groups.iter().any(|group| group.tag.time.is_some()) => Vec::new(),
            Role::Time if self.lacks_clock() => {
                self.unnamed_where(|cell| cell.contains(':') && (parse_clock(cell).is_some() || is_date(cell)))
            }
            Role::Date if self.column(Role::Date).is_none() && !self.holds(Role::Time, is_date) => {
                self.unnamed_where(|cell| is_date(cell) && !has_time_of_day(cell))
            }
            _ => Vec::new(),
        }
    }

    /// Takes the only column of clocks or of dates for the time.
    pub(crate) fn find_time(&mut self, notes: &mut Notes) {
        for (role, name) in [(Role::Time, "clock"), (Role::Date, "date")] {
            if let [only] = self.could_be(role)[..]
                && !has_word(&self.labels[only], "travel duration delay")
            {
                self.meanings[only] = meaning(name);
                notes.remark(Remark::TakenAsTime { label: self.labels[only].clone() });
            }
        }
    }

    fn counts_time(&self, column: usize) -> bool {
        let (label, numbers) = (&self.labels[column], self.numbers(column));
        let counts_rows = (label.is_empty() || has_word(label, "n no nr index idx row unnamed"))
            && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
        is_ordered(&numbers) && !counts_rows && !has_word(label, "car cars truck trucks lane 1 2 3 4 5 6")
    }

    /// Whether it has a length for its unit, or alone tells apart the rows of one time.
    fn gives_position(&self, column: usize, is_ambiguous: bool) -> bool {
        let label = &self.labels[column];
        let is_length = meaning(&format!("position {label}"))
            .is_some_and(|found| found.role == Role::Position && found.unit != Unit::Unknown)
            && !label.contains('/')
            && !has_word(label, "length gap headway spacing width height queue visibility per");
        is_length || (is_ambiguous && !self.repeats(Some(column)))
    }

    /// The unnamed columns that could hold what the table lacks, each with that role.
    pub(crate) fn likely_roles(&self) -> Vec<(usize, Role)> {
        let has = |role: Role| self.column(role).is_some();
        let numeric = self.unnamed_where(|cell| number(cell, self.sheet.decimal).is_some());
        // With a date alone, rows of one day and place need a time to tell them apart.
        let lacks_time = self.groups.iter().all(|group| group.tag.time.is_none())
            && self.lacks_clock()
            && (!has(Role::Date) || self.repeats(None));
        let lacks_position = !has(Role::Position) && self.groups.iter().all(|group| group.tag.position.is_none());
        let is_ambiguous = (has(Role::Time) || has(Role::Date)) && self.repeats(None);
        let lacks_speed = !(has(Role::Speed) || (has(Role::Flow) && has(Role::Density)) || self.holds_trajectories());
        let has_speed_unit =
            |cell: &str| split(cell).is_some_and(|(_, unit)| meaning_with(Role::Speed, unit).is_some());
        let is_speed = |&column: &usize| {
            let label = &self.labels[column];
            self.meanings[column].is_none()
                && ((hints_at_speed(label) && self.filled(column).any(is_value))
                    || self.filled(column).any(has_speed_unit))
        };
        let among_numbers =
            |holds: &dyn Fn(usize) -> bool| numeric.iter().copied().filter(|&column| holds(column)).collect();
        let found: [(Vec<usize>, Role); 5] = [
            ((0..self.meanings.len()).filter(|_| lacks_speed).filter(is_speed).collect(), Role::Speed),
            (self.could_be(Role::Time), Role::Time),
            (self.could_be(Role::Date), Role::Date),
            (among_numbers(&|column| lacks_time && self.counts_time(column)), Role::Time),
            (among_numbers(&|column| lacks_position && self.gives_position(column, is_ambiguous)), Role::Position),
        ];
        found.into_iter().flat_map(|(columns, role)| columns.into_iter().map(move |column| (column, role))).collect()
    }

    pub(crate) fn ask_about_unnamed(&self) -> Result<(), ReadError> {
        let Some(&(column, likely)) = self.likely_roles().first() else { return Ok(()) };
        let role = match likely {
            Role::Speed => Likely::Speed,
            Role::Position => Likely::Position,
            _ => Likely::Time,
        };
        let columns = self.suggestion(column, &[names_for(likely), vec!["skip"]].concat());
        Err(self.doubt(DataFault::UnknownRole { label: self.labels[column].clone(), role, columns }))
    }

    /// Whether two of the first rows agree in time, place and lane, and in the `also` column.
    fn repeats(&self, also: Option<usize>) -> bool {
        let roles = [Role::Time, Role::Date, Role::Position, Role::Station, Role::Link, Role::Lane, Role::Vehicle];
        let columns: Vec<usize> = roles.into_iter().filter_map(|role| Some(self.column(role)?.0)).chain(also).collect();
        let rows: HashSet<&Vec<String>> = self.sheet.sample.iter().collect();
        let keys: HashSet<Vec<_>> =
            rows.iter().map(|cells| columns.iter().map(|&column| cells.get(column)).collect()).collect();
        keys.len() < rows.len()
    }

    /// A date with its time of day, beside a count of seconds or hours, could be a start or the same time again.
    pub(crate) fn check_stamps(&self) -> Result<(), ReadError> {
        match self.column(Role::Date).zip(self.column(Role::Time)) {
            Some(((date, _), (time, _)))
                if self.holds(Role::Date, has_time_of_day) && !self.numbers(time).is_empty() =>
            {
                let labels = [date, time].map(|column| self.labels[column].clone());
                Err(self.doubt(DataFault::SameQuantity { labels, columns: self.suggestion(time, &["skip"]) }))
            }
            _ => Ok(()),
        }
    }
}
