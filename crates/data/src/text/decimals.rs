//! Which of the point and the comma is a file's decimal mark. Only a number such as 1.250 depends on that.

use super::cells::{decimal_mark, grouping_mark};
use crate::fault::{Remark, Result};
use crate::schema::columns::Table;
use crate::schema::header::{Meaning, Role, Unit};
use crate::units::PER_H;
use crate::{Notes, Progress};
use std::collections::BTreeSet;
use std::ops::ControlFlow::{Break, Continue};

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// What the cells so far say of the decimal mark.
#[derive(Default)]
pub(crate) struct Evidence {
    /// The marks that some cell can have as a decimal one only, the first first.
    proven: Vec<char>,
    /// The marks in numbers that could be read both ways.
    unclear: BTreeSet<char>,
    /// The mark that a flow has between its thousands.
    in_flows: Option<char>,
    /// The columns that have a whole number such as 500, and those that have one such as 1.500, with its mark.
    hundreds: BTreeSet<usize>,
    padded: BTreeSet<(usize, char)>,
}

impl Evidence {
    /// `meanings` are by column, as far as they are known.
    pub fn take(&mut self, cells: &[impl AsRef<str>], meanings: &[Option<Meaning>]) {
        for (column, cell) in cells.iter().map(AsRef::as_ref).enumerate() {
            if cell.bytes().all(|byte| byte.is_ascii_digit()) {
                self.hundreds.extend((cell.len() == 3).then_some(column));
                continue;
            }
            let Some(mark) = grouping_mark(cell) else {
                decimal_mark(cell).into_iter().for_each(|mark| self.prove(mark));
                continue;
            };
            self.unclear.insert(mark);
            match meanings.get(column).copied().flatten().map(|meaning| (meaning.role, meaning.unit)) {
                // No speed reaches a thousand.
                Some((Role::Speed, _)) => self.prove(mark),
                Some((Role::Flow, Unit::Factor(PER_H) | Unit::PerInterval)) if cell.find(mark) < Some(3) => {
                    self.in_flows = Some(mark)
                }
                // Kilometres are often padded to whole metres, but metres and seconds are not.
                Some((Role::Position | Role::Time, Unit::Factor(..=1.0))) if cell.ends_with('0') => {
                    self.padded.insert((column, mark));
                }
                _ => {}
            }
        }
    }

    fn prove(&mut self, mark: char) {
        self.proven.extend((!self.proven.contains(&mark)).then_some(mark));
    }

    /// Where nothing shows it, a comma that separates no cells is decimal, and so is a point.
    pub fn decimal(&self, separator: u8) -> char {
        // Semicolons come from the countries whose decimal mark is the comma.
        let in_padded = self
            .padded
            .iter()
            .find(|&&(column, mark)| self.hundreds.contains(&column) || (mark, separator) == ('.', b';'));
        let grouping = self.in_flows.or(in_padded.map(|padded| padded.1));
        let usual = if self.unclear.contains(&',') && separator != b',' { ',' } else { '.' };
        self.proven.first().copied().or(grouping.map(other)).unwrap_or(usual)
    }
}

impl Table<'_> {
    /// Decides it for the whole table. The first rows may all be whole numbers, so this reads on until one proves it.
    pub(crate) async fn settle_decimal_mark(&mut self, notes: &mut Notes, progress: Progress<'_>) -> Result<()> {
        let mut evidence = Evidence::default();
        self.sheet.sample.iter().for_each(|cells| evidence.take(cells, &self.meanings));
        let visit = |_: usize, cells: &[&str]| {
            evidence.take(cells, &self.meanings);
            Ok(if evidence.proven.is_empty() { Continue(()) } else { Break(()) })
        };
        self.sheet.each_row(progress, visit).await?;
        self.sheet.decimal = evidence.decimal(self.sheet.separator);
        for &mark in evidence.unclear.iter().filter(|_| evidence.proven.len() != 1) {
            notes.remark(Remark::AssumedDecimalMark { mark, is_decimal: mark == self.sheet.decimal });
        }
        Ok(())
    }
}
