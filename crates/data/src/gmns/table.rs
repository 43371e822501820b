//! One CSV file of a GMNS network, read by the names of its columns.

use crate::fault::{Fault, NetworkFault, Place, Result};
use crate::text::cells::{decimal_mark, is_missing, number};
use crate::text::lines::{SEPARATORS, Splitter, is_comment};
use std::borrow::Cow;

pub struct Table {
    header: Vec<String>,
    /// Each with its line.
    rows: Vec<(usize, Vec<String>)>,
    separator: u8,
    /// Whether any number has a decimal comma, and whether any has a point that cannot part thousands.
    marks: [bool; 2],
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

fn with_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\n') { text.into() } else { text.replace('\r', "\n").into() }
}

fn header_of(splitter: &mut Splitter, line: &str) -> Vec<String> {
    let plain = |name: &String| name.trim_start_matches(['\u{feff}', '#', ' ']).to_lowercase().replace(' ', "_");
    splitter.owned(line).iter().map(plain).collect()
}

/// Pandas writes the id 7 as 7.0.
pub fn plain_id(id: &str) -> &str {
    id.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(id)
}

impl Table {
    fn below(text: &str, header: &str, separator: u8) -> Self {
        let mut splitter = Splitter::new(separator);
        let lines = records(text)
            .skip_while(|record| record.1 != header)
            .filter(|record| record.1 != header && !is_comment(&record.1));
        let rows: Vec<(usize, Vec<String>)> = lines
            .map(|(line, text)| (line, splitter.owned(&text)))
            .filter(|row| row.1.iter().any(|cell| !cell.is_empty()))
            .collect();
        let proven = || rows.iter().flat_map(|row| &row.1).filter_map(|cell| decimal_mark(cell));
        let marks = [',', '.'].map(|mark| separator != b',' && proven().any(|own| own == mark));
        Self { header: header_of(&mut splitter, header), rows, separator, marks }
    }

    /// Its header is the first line that lacks at most one of the cells. A space parts cells only where nothing else does.
    pub fn matrix(text: &str) -> Self {
        let text = with_line_ends(text);
        let lines: Vec<String> =
            records(&text).take(20).map(|record| record.1).filter(|line| !is_comment(line)).collect();
        let is_used = |&separator: &u8| lines.iter().filter(|line| line.contains(char::from(separator))).count() > 1;
        let separator = SEPARATORS.into_iter().find(is_used).unwrap_or(b',');
        let filled = |line: &&String| {
            Splitter::new(separator).cells(line).iter().skip(1).filter(|cell| !cell.is_empty()).count()
        };
        let most = lines.iter().map(|line| filled(&line)).max().unwrap_or(0);
        let header = lines.iter().find(|line| filled(line) + 1 >= most).map_or("", String::as_str);
        let mut table = Self::below(&text, header, separator);
        // R and a table of spaces leave out the corner.
        if table.rows.iter().all(|row| row.1.len() == table.header.len() + 1) && !table.header[0].is_empty() {
            table.header.insert(0, String::new());
        }
        table
    }

    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// Its header is the first line that has the `required` columns.
    pub fn parse(text: &str, required: &[&'static str]) -> Result<Self> {
        let (text, mut missing) = (with_line_ends(text), required[0]);
        for (_, line) in records(&text).take(20) {
            for separator in SEPARATORS {
                let mut splitter = Splitter::new(separator);
                let header = header_of(&mut splitter, &line);
                match required.iter().position(|name| !header.iter().any(|own| own == name)) {
                    Some(0) => {}
                    Some(index) => missing = required[index],
                    None => return Ok(Self::below(&text, &line, separator)),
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
        self.at(self.table.header.iter().position(|name| name == column)?)
    }

    pub fn at(&self, place: usize) -> Option<&'a str> {
        self.cells.get(place).map(String::as_str).filter(|cell| !is_missing(cell))
    }

    /// `None` unless it says yes or no.
    pub fn flag(&self, column: &str) -> Option<bool> {
        match &*self.text(column)?.to_lowercase() {
            "true" | "t" | "yes" => Some(true),
            "false" | "f" | "no" => Some(false),
            other => self.read(other, false).filter(|number| [0.0, 1.0].contains(number)).map(|number| number == 1.0),
        }
    }

    pub fn bad(&self, column: &'static str) -> Fault {
        Fault::from(NetworkFault::BadCell { column, cell: self.text(column).unwrap_or_default().to_owned() })
            .within(Place::Line(self.line))
    }

    pub fn id(&self, column: &'static str) -> Result<&'a str> {
        self.text(column).map(plain_id).ok_or_else(|| self.bad(column))
    }

    /// A point parts thousands in a table of decimal commas, and in a number that `is_large` unless others are decimal points.
    fn read(&self, cell: &str, is_large: bool) -> Option<f64> {
        let [has_commas, has_points] = self.table.marks;
        let is_comma =
            cell.rfind(',') > cell.rfind('.') || (!has_points && (has_commas || (is_large && !cell.contains(','))));
        let mark = if self.table.separator != b',' && is_comma { ',' } else { '.' };
        number(cell, mark).filter(|number| number.is_finite())
    }

    pub fn number(&self, column: &'static str) -> Result<Option<f64>> {
        self.text(column).map(|cell| self.read(cell, column == "capacity").ok_or_else(|| self.bad(column))).transpose()
    }

    /// A cell of a matrix, which cannot be negative.
    pub fn amount_at(&self, place: usize) -> Result<Option<f64>> {
        let bad =
            |cell: &str| Fault::from(NetworkFault::BadAmount { cell: cell.to_owned() }).within(Place::Line(self.line));
        self.at(place)
            .map(|cell| self.read(cell, false).filter(|&amount| amount >= 0.0).ok_or_else(|| bad(cell)))
            .transpose()
    }
}
