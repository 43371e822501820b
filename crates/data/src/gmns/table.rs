//! One CSV file of a GMNS network, read by the names of its columns.

use crate::fault::{Fault, NetworkFault, Place, Result};
use crate::text::cells::{is_missing, number};
use crate::text::lines::{SEPARATORS, Splitter, is_comment};

pub struct Table {
    header: Vec<String>,
    /// Each with its line.
    rows: Vec<(usize, Vec<String>)>,
    separator: u8,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table,
    pub line: usize,
    cells: &'a [String],
}

/// A cell in quotes may hold line ends.
fn records(text: &str) -> impl Iterator<Item = (usize, String)> {
    let mut lines = text.lines().enumerate();
    std::iter::from_fn(move || {
        let (index, first) = lines.next()?;
        let (mut record, mut quotes) = (first.to_owned(), first.matches('"').count());
        while quotes % 2 == 1
            && let Some((_, more)) = lines.next()
        {
            (record, quotes) = (record + " " + more, quotes + more.matches('"').count());
        }
        Some((index + 1, record))
    })
}

impl Table {
    /// Its header is the first line that has the `required` columns.
    pub fn parse(text: &str, required: &[&'static str]) -> Result<Self> {
        let text = if text.contains('\n') { text.into() } else { text.replace('\r', "\n") };
        let mut missing = required[0];
        for (_, line) in records(&text).take(20) {
            for separator in SEPARATORS {
                let mut splitter = Splitter::new(separator);
                let header: Vec<String> = splitter
                    .owned(&line)
                    .iter()
                    .map(|name| name.trim_start_matches(['\u{feff}', '#', ' ']).to_lowercase().replace(' ', "_"))
                    .collect();
                match required.iter().position(|name| !header.iter().any(|own| own == name)) {
                    Some(0) => {}
                    Some(index) => missing = required[index],
                    None => {
                        let lines = records(&text)
                            .skip_while(|record| record.1 != line)
                            .filter(|record| record.1 != line && !is_comment(&record.1));
                        let rows = lines
                            .map(|(line, text)| (line, splitter.owned(&text)))
                            .filter(|row| row.1.iter().any(|cell| !cell.is_empty()));
                        return Ok(Self { header, rows: rows.collect(), separator });
                    }
                }
            }
        }
        Err(NetworkFault::MissingColumn { name: missing }.into())
    }

    pub fn has(&self, column: &str) -> bool {
        self.header.iter().any(|name| name == column)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(line, cells)| Row { table: self, line: *line, cells })
    }
}

impl<'a> Row<'a> {
    pub fn text(&self, column: &str) -> Option<&'a str> {
        let cell = self.cells.get(self.table.header.iter().position(|name| name == column)?)?;
        (!is_missing(cell)).then_some(cell)
    }

    pub fn bad(&self, column: &'static str) -> Fault {
        Fault::from(NetworkFault::BadCell { column, cell: self.text(column).unwrap_or_default().to_owned() })
            .within(Place::Line(self.line))
    }

    /// Pandas writes the id 7 as 7.0.
    pub fn id(&self, column: &'static str) -> Result<&'a str> {
        let id = self.text(column).ok_or_else(|| self.bad(column))?;
        Ok(id.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(id))
    }

    pub fn number(&self, column: &'static str) -> Result<Option<f64>> {
        let read = |cell: &str| {
            number(cell, if self.table.separator != b',' && cell.rfind(',') > cell.rfind('.') { ',' } else { '.' })
                .filter(|number| number.is_finite())
        };
        self.text(column).map(|cell| read(cell).ok_or_else(|| self.bad(column))).transpose()
    }
}
