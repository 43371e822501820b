//! Columns whose names say nothing, but whose cells look like times or positions.

use super::cells::{WrittenDate, is_missing, number, parse_clock};
use super::columns::Table;
use super::header::{Role, Unit, has_word, is_beside_the_point, meaning};
use super::times::midnight;
use super::{Doubt, Notes};
use crate::fault::{DataFault, Remark};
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
    pub(super) fn filled(&self, column: usize) -> impl Iterator<Item = &str> {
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

    fn ask_about(&self, column: usize, is_time: bool, example: &str) -> Doubt {
        let (label, columns) = (self.labels[column].clone(), self.suggestion(column, example));
        let mut doubt = self.doubt(DataFault::UnknownAxis { label, is_time, columns });
        doubt.preview.iter_mut().for_each(|preview| preview.columns[column].clear());
        doubt
    }

    fn holds(&self, role: Role, test: fn(&str) -> bool) -> bool {
        self.column(role).is_some_and(|(column, _)| self.filled(column).any(test))
    }

    /// Takes the only column of clocks or dates for the time, and asks about any other that could be it.
    pub(super) fn find_time(&mut self, notes: &mut Notes) -> Result<(), Doubt> {
        let is_date: fn(&str) -> bool = |cell| WrittenDate::parse(cell).is_some();
        let lacks_clock =
            |table: &Self| table.column(Role::Time).is_none() && !table.holds(Role::Date, has_time_of_day);
        for name in ["clock", "date"] {
            let found = match name {
                "clock" if lacks_clock(self) => {
                    self.unnamed_where(|cell| cell.contains(':') && (parse_clock(cell).is_some() || is_date(cell)))
                }
                "date" if self.column(Role::Date).is_none() && !self.holds(Role::Time, is_date) => {
                    self.unnamed_where(|cell| is_date(cell) && !has_time_of_day(cell))
                }
                _ => continue,
            };
            match found[..] {
                [] => {}
                [only] if !has_word(&self.labels[only], "travel duration delay") => {
                    self.meanings[only] = meaning(name);
                    notes.remark(Remark::TakenAsTime { label: self.labels[only].clone() });
                }
                [first, ..] => return Err(self.ask_about(first, true, name)),
            }
        }
        let could_be_time = |&column: &usize| {
            let (label, numbers) = (&self.labels[column], self.numbers(column));
            let counts_rows = (label.is_empty() || has_word(label, "n no nr index idx row unnamed"))
                && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
            is_ordered(&numbers) && !counts_rows && !has_word(label, "car cars truck trucks lane 1 2 3 4 5 6")
        };
        let is_number = |cell: &str| number(cell, self.sheet.decimal).is_some();
        // With a date alone, rows of one day and place need a time to tell them apart.
        let lacks_time = lacks_clock(self) && (self.column(Role::Date).is_none() || self.repeats(None));
        match self.unnamed_where(is_number).into_iter().filter(|_| lacks_time).find(could_be_time) {
            Some(column) => Err(self.ask_about(column, true, "t_s")),
            None => Ok(()),
        }
    }

    /// Whether two of the first rows agree in time, place and lane, and in the `also` column.
    fn repeats(&self, also: Option<usize>) -> bool {
        let roles = [Role::Time, Role::Date, Role::Position, Role::Station, Role::Lane, Role::Vehicle];
        let columns: Vec<usize> = roles.into_iter().filter_map(|role| Some(self.column(role)?.0)).chain(also).collect();
        let rows: HashSet<&Vec<String>> = self.sheet.sample.iter().collect();
        let keys: HashSet<Vec<_>> =
            rows.iter().map(|cells| columns.iter().map(|&column| cells.get(column)).collect()).collect();
        keys.len() < rows.len()
    }

    /// Asks about a column that has a length for its unit, or that alone tells apart the rows of one time.
    pub(super) fn find_position(&self) -> Result<(), Doubt> {
        if self.column(Role::Position).is_some() {
            return Ok(());
        }
        let has_time = self.column(Role::Time).or(self.column(Role::Date)).is_some();
        let is_ambiguous = has_time && self.repeats(None);
        let could_be_position = |&column: &usize| {
            let label = &self.labels[column];
            let is_length = meaning(&format!("position {label}"))
                .is_some_and(|found| found.role == Role::Position && found.unit != Unit::Unknown)
                && !label.contains('/')
                && !has_word(label, "length gap headway spacing width height queue visibility per");
            is_length || (is_ambiguous && !self.repeats(Some(column)))
        };
        match self.unnamed_where(|cell| number(cell, self.sheet.decimal).is_some()).into_iter().find(could_be_position)
        {
            Some(column) => Err(self.ask_about(column, false, "x_km")),
            None => Ok(()),
        }
    }

    /// A date with its time of day, beside a count of seconds or hours, could be a start or the same time again.
    pub(super) fn check_stamps(&self) -> Result<(), Doubt> {
        match self.column(Role::Date).zip(self.column(Role::Time)) {
            Some(((date, _), (time, _)))
                if self.holds(Role::Date, has_time_of_day) && !self.numbers(time).is_empty() =>
            {
                let labels = [date, time].map(|column| self.labels[column].clone());
                Err(self.doubt(DataFault::SameQuantity { labels, columns: self.suggestion(time, "skip") }))
            }
            _ => Ok(()),
        }
    }
}
