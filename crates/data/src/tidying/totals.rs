//! Rows that sum or average other rows, as people and spreadsheets add them.

use crate::schema::columns::Table;
use crate::schema::header::Role;
use crate::text::cells::{is_missing, is_value};

const WORDS: [&str; 23] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "all",
    "overall",
    "mean",
    "average",
    "avg",
    "median",
    "min",
    "max",
    "minimum",
    "maximum",
    "summe",
    "gesamt",
    "ergebnis",
    "gesamtergebnis",
    "mittelwert",
    "insgesamt",
    "totaal",
    "totale",
    "summa",
];

fn words(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn is_total(word: &str) -> bool {
    WORDS.iter().any(|own| word.eq_ignore_ascii_case(own))
}

/// Such as `Total` or `A7 Total`.
fn names_a_total(cell: &str) -> bool {
    cell.rsplit(|letter: char| !letter.is_alphanumeric()).find(|word| !word.is_empty()).is_some_and(is_total)
}

pub(crate) struct Totals {
    /// The columns that name a station, a lane or a class, and the one of the time or the position.
    names: Vec<usize>,
    axis: Option<usize>,
}

impl Totals {
    pub fn are_in(&self, cells: &[&str]) -> bool {
        // A name such as `Total garage` is a station's, if its row has a time.
        let is_off_the_axis = || {
            let cell = self.axis.and_then(|column| cells.get(column)).copied().unwrap_or_default();
            !cell.starts_with(|letter: char| letter.is_ascii_digit()) && (is_missing(cell) || !is_value(cell))
        };
        let is_label = |cell: &&str| cell.starts_with(char::is_alphabetic) && words(cell).any(is_total);
        self.names.iter().filter_map(|&column| cells.get(column)).any(|cell| names_a_total(cell))
            || (is_off_the_axis() && cells.iter().take(self.axis.map_or(1, |_| cells.len())).any(is_label))
    }
}

impl Table<'_> {
    pub(crate) fn totals(&self, class_column: Option<usize>) -> Totals {
        let column = |role: Role| Some(self.column(role)?.0);
        let names = [column(Role::Station), column(Role::Lane), class_column].into_iter().flatten();
        // Where every row is a total, such as that of all lanes, none repeats the others.
        let names = names.filter(|&column| !self.filled(column).all(names_a_total)).collect();
        Totals { names, axis: [Role::Time, Role::Date, Role::Position].into_iter().find_map(column) }
    }
}
