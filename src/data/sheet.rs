//! Delimited text as cells: finds the separator, the header and the decimal mark.

use super::cells::{decimal_mark, is_ambiguous, is_missing, is_plain_value, is_value};
use super::header::{Role, meaning};
use super::lines::{SEPARATORS, Splitter, is_comment};
use super::source::Source;
use crate::fault::Fault;
use crate::job::Progress;
use std::ops::ControlFlow;

/// The layout is judged from this many lines.
const SAMPLE_LINES: usize = 250;
const SAMPLE_BYTES: usize = 1 << 20;

pub struct Sheet {
    /// The lines before the first row of values.
    pub preamble: Vec<String>,
    pub header: Vec<String>,
    /// The first rows of values.
    pub sample: Vec<Vec<String>>,
    pub decimal: char,
    /// Whether the decimal mark matters, and no cell proves it.
    pub decimal_is_assumed: bool,
    pub decimal_is_proven: bool,
    /// Whether the header ends in "...".
    pub is_open_ended: bool,
    source: Source,
    separator: u8,
    doubles_separators: bool,
    keeps_blank_rows: bool,
}

fn filled_length(cells: &[impl AsRef<str>]) -> usize {
    cells.iter().rposition(|cell| !cell.as_ref().is_empty()).map_or(0, |last| last + 1)
}

/// The share of a row's cells that hold values, or 0 if it has fewer than two.
fn value_share(cells: &[String]) -> f64 {
    let (values, filled) =
        (cells.iter().filter(|cell| is_value(cell)).count(), cells.iter().filter(|cell| !is_missing(cell)).count());
    if values < 2 { 0.0 } else { values as f64 / filled as f64 }
}

/// Takes each pair of separators as one.
fn undouble(cells: &mut Vec<impl AsRef<str>>) {
    let mut follows_dropped = true;
    cells.retain(|cell| {
        follows_dropped = cell.as_ref().is_empty() && !follows_dropped;
        !follows_dropped
    });
}

impl Sheet {
    /// `None` if the text holds no rows of values.
    pub fn of(source: &Source) -> Result<Option<Self>, Fault> {
        Ok(Self::beginning_with(&source.text()?.next_block()?, source))
    }

    fn beginning_with(text: &str, source: &Source) -> Option<Self> {
        let lines: Vec<&str> =
            text[..text.floor_char_boundary(SAMPLE_BYTES)].split_inclusive('\n').take(SAMPLE_LINES).collect();
        let rows_by = |separator: u8| -> Vec<Vec<String>> {
            let mut splitter = Splitter::new(separator);
            lines.iter().map(|line| if is_comment(line) { Vec::new() } else { splitter.owned(line) }).collect()
        };
        // A separator that is not there leaves rows of one cell, and a wrong one leaves few values.
        let score = |separator: u8| {
            let weight = if b"\t;|".contains(&separator) { 4.0 } else { 1.0 };
            weight * rows_by(separator).iter().map(|cells| value_share(cells)).sum::<f64>()
        };
        let (separator, best) = SEPARATORS
            .into_iter()
            .map(|separator| (separator, score(separator)))
            .fold((b',', 0.0), |best, next| if next.1 > best.1 { next } else { best });
        let rows = rows_by(separator);
        let names_in = |index: usize| {
            Splitter::new(separator)
                .owned(lines[index].trim_start_matches(['#', '%', '/', ' ']))
                .into_iter()
                .map(|name| name.trim_start_matches('#').to_owned())
                .collect::<Vec<_>>()
        };
        let is_header = |&index: &usize| {
            let names = names_in(index);
            let measures = |name: &String| {
                meaning(name)
                    .is_some_and(|meaning| Role::MEASURED.contains(&meaning.role) || meaning.role == Role::Occupancy)
            };
            filled_length(&names) > 1 && names.iter().any(measures) && !names.iter().any(|name| is_plain_value(name))
        };
        // The table begins with the first row of the usual shape, so that a number in a title does not count.
        let is_full = |cells: &&Vec<String>| value_share(cells) > 0.0;
        let mut shapes: Vec<usize> =
            rows.iter().filter(is_full).map(|cells| cells.iter().filter(|cell| is_value(cell)).count()).collect();
        shapes.sort_unstable();
        let usual = *shapes.get(shapes.len() / 2).filter(|_| best > 0.0)?;
        let first_full = rows.iter().position(|cells| cells.iter().filter(|cell| is_value(cell)).count() >= usual)?;
        let known = |&index: &usize| (names_in(index).iter().filter_map(|name| meaning(name)).count(), index);
        let header_line = (0..first_full).filter(is_header).max_by_key(known);
        let after_header = header_line.map_or(0, |line| line + 1);
        let has_value = |cells: &Vec<String>| {
            if header_line.is_some() {
                cells.iter().any(|cell| is_plain_value(cell)) || cells.first().is_some_and(|cell| is_value(cell))
            } else {
                value_share(cells) > 0.5
            }
        };
        let first = (after_header..first_full).find(|&index| has_value(&rows[index])).unwrap_or(first_full);

        // A row of positions or times may head the columns, with a word or nothing in its corner.
        let has_corner =
            |index: usize| rows.get(index).and_then(|cells| cells.first()).is_some_and(|cell| !is_value(cell));
        let mut full_below = (first + 1..rows.len()).filter(|&index| is_full(&&rows[index])).peekable();
        let is_axis =
            header_line.is_none() && has_corner(first) && full_below.peek().is_some() && !full_below.any(has_corner);
        let first = first + usize::from(is_axis);

        let unnamed = (0..first).rfind(|&index| filled_length(&rows[index]) > 1).filter(|_| header_line.is_none());
        let mut header = header_line.or(unnamed).map(names_in).unwrap_or_default();
        if let Some(line) = header_line {
            // Units or places may stand in a row of their own.
            if let Some(below) = rows[after_header..first].iter().find(|cells| filled_length(cells) > 1) {
                header = stacked(&header, below);
            }
            let repeats =
                header.iter().enumerate().any(|(index, name)| !name.is_empty() && header[..index].contains(name));
            if let Some(above) = rows[..line].last().filter(|cells| repeats && filled_length(cells) > 1) {
                let place = |cell: &String| if is_plain_value(cell) { format!("station {cell}") } else { cell.clone() };
                header = stacked(&above.iter().map(place).collect::<Vec<_>>(), &header);
            }
        }
        if separator == b' ' {
            header = join_units(header);
        }
        header.truncate(filled_length(&header));
        let is_open_ended = header.pop_if(|name| ["...", "…", "etc", "etc."].contains(&name.as_str())).is_some();
        let mut sample: Vec<Vec<String>> = rows[first..].iter().filter(is_full).cloned().collect();
        let too_long = sample
            .iter()
            .filter(|cells| {
                filled_length(cells) > header.len() && cells[..filled_length(cells)].contains(&String::new())
            })
            .count();
        let gaps_are_paired = |cells: &Vec<String>| cells.get(1).is_some_and(String::is_empty);
        let doubles_separators =
            !header.is_empty() && 2 * too_long > sample.len() && (!is_open_ended || sample.iter().all(gaps_are_paired));
        sample.iter_mut().filter(|_| doubles_separators).for_each(undouble);

        let proven = sample.iter().flatten().find_map(|cell| decimal_mark(cell));
        let decimal_is_assumed = proven.is_none() && sample.iter().flatten().any(|cell| is_ambiguous(cell));
        let decimal = proven.unwrap_or(if decimal_is_assumed && separator != b',' { ',' } else { '.' });
        Some(Self {
            preamble: lines[..first].iter().map(|&line| line.to_owned()).collect(),
            header,
            sample,
            decimal,
            decimal_is_assumed,
            decimal_is_proven: proven.is_some(),
            is_open_ended,
            source: source.clone(),
            separator,
            doubles_separators,
            keeps_blank_rows: false,
        })
    }

    /// With every line a row, since a row's place has a meaning.
    pub fn bare(self) -> Self {
        Self { preamble: Vec::new(), doubles_separators: false, keeps_blank_rows: true, ..self }
    }

    /// Whether a row may end before its empty cells, as editors trim tabs.
    pub fn trims_rows(&self) -> bool {
        self.separator == b'\t'
    }

    /// Visits each row with its line number, until that fails or breaks off.
    pub async fn each_row(
        &self,
        progress: Progress<'_>,
        mut visit: impl FnMut(usize, &[&str]) -> Result<ControlFlow<()>, Fault>,
    ) -> Result<(), Fault> {
        let (mut text, mut number, mut splitter) = (self.source.text()?, 0, Splitter::new(self.separator));
        loop {
            let block = text.next_block()?;
            if block.is_empty() {
                return Ok(());
            }
            for line in block.split_inclusive('\n') {
                number += 1;
                if number % 4096 == 0 {
                    progress.report(text.share_read()).await;
                }
                if number <= self.preamble.len() || is_comment(line) {
                    continue;
                }
                let mut cells = splitter.cells(line);
                if self.doubles_separators {
                    undouble(&mut cells);
                }
                let is_row = filled_length(&cells) > 0 || (self.keeps_blank_rows && cells.len() > 1);
                if is_row && visit(number, &cells)?.is_break() {
                    return Ok(());
                }
            }
        }
    }

    /// The number of cells that a row usually has.
    pub fn usual_length(&self) -> usize {
        let mut lengths: Vec<usize> = self.sample.iter().map(|cells| filled_length(cells)).collect();
        lengths.sort_unstable();
        lengths.get(lengths.len() * 3 / 4).copied().unwrap_or(0)
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        if self.header.is_empty() { self.usual_length() } else { self.header.len() }
    }
}

/// Two rows of a header as one. A name in the upper row also holds for the blank cells to its right.
fn stacked(upper: &[String], lower: &[String]) -> Vec<String> {
    let mut held = "";
    let name = |index: usize| {
        let [above, below] = [upper, lower].map(|row| row.get(index).map_or("", String::as_str));
        held = if above.is_empty() && !below.is_empty() { held } else { above };
        format!("{held} {below}").trim().to_owned()
    };
    (0..upper.len().max(lower.len())).map(name).collect()
}

/// Between blanks, a unit in brackets belongs to the name before it.
fn join_units(names: Vec<String>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for name in names {
        match joined.last_mut() {
            Some(last) if name.starts_with(['(', '[']) => *last = format!("{last} {name}"),
            _ => joined.push(name),
        }
    }
    joined
}
