//! Delimited text as cells: finds the separator, the header and the decimal mark.

use super::cells::{is_missing, is_plain_value, is_value};
use super::decimals::Evidence;
use super::lines::{LONGEST_ROW, SEPARATORS, Splitter, is_comment, rows_of};
use super::source::Source;
use crate::Notes;
use crate::fault::{Fault, LeftOut, Remark};
use crate::job::Progress;
use crate::schema::header::{Role, meaning};
use std::ops::ControlFlow;

/// The layout is judged from this many lines.
const SAMPLE_LINES: usize = 250;
const SAMPLE_BYTES: usize = 1 << 20;

pub struct Sheet {
    pub name: String,
    /// The lines before the first row of values.
    pub preamble: Vec<String>,
    pub header: Vec<String>,
    /// The first rows of values.
    pub sample: Vec<Vec<String>>,
    pub decimal: char,
    pub separator: u8,
    /// Whether it has no header, and fewer values than words.
    pub is_prose: bool,
    /// Whether the header ends in "...".
    pub is_open_ended: bool,
    /// Whether a line that begins as a comment does is read, if it has the shape of a row.
    reads_marked_rows: bool,
    /// The number of cells in that shape.
    row_length: usize,
    /// The places in the preamble of what is neither blank, nor a comment, nor the header.
    titles: Vec<usize>,
    source: Source,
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

/// Whether the cells of a line that begins as a comment does could be a row of this length, as that of station #12 is.
fn could_be_row(cells: &[impl AsRef<str>], length: usize) -> bool {
    let has_name = cells.first().is_some_and(|cell| cell.as_ref().contains(char::is_alphanumeric));
    has_name && cells.len() == length && cells.iter().filter(|cell| is_value(cell.as_ref())).count() >= 2
}

/// A separator that is not there leaves rows of one cell, and a wrong one leaves few values.
fn separator_of(text: &str) -> Option<u8> {
    let score = |separator: u8| {
        let mut splitter = Splitter::new(separator);
        let share = |row: &str| value_share(&splitter.owned(row)) * if is_comment(row) { 1e-3 } else { 1.0 };
        let weight = if b"\t;|".contains(&separator) { 4.0 } else { 1.0 };
        (separator, weight * rows_of(text, separator).take(SAMPLE_LINES).map(share).sum::<f64>())
    };
    let best = SEPARATORS.into_iter().map(score).reduce(|best, next| if next.1 > best.1 { next } else { best })?;
    (best.1 > 0.0).then_some(best.0)
}

fn median(counts: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts: Vec<usize> = counts.collect();
    counts.sort_unstable();
    counts.get(counts.len() / 2).copied()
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
    pub fn of(name: &str, source: &Source) -> Result<Option<Self>, Fault> {
        Ok(Self::beginning_with(name, &source.text()?.next_block()?, source))
    }

    fn beginning_with(name: &str, text: &str, source: &Source) -> Option<Self> {
        let text = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let separator = separator_of(text)?;
        let (lines, mut splitter): (Vec<&str>, _) =
            (rows_of(text, separator).take(SAMPLE_LINES).collect(), Splitter::new(separator));
        let mut rows: Vec<Vec<String>> = lines.iter().map(|line| splitter.owned(line)).collect();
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
            filled_length(&names) > 1 && !names.iter().any(|name| is_plain_value(name)) && names.iter().any(measures)
        };
        let is_full = |cells: &&Vec<String>| value_share(cells) > 0.0;
        let first_header = (0..lines.len()).find(is_header);
        let plain_rows = rows.iter().filter(is_full).filter(|cells| !is_comment(&cells[0]));
        let row_length = median(plain_rows.map(Vec::len)).or(first_header.map(|index| rows[index].len()))?;
        for index in (0..lines.len()).filter(|&index| is_comment(lines[index])) {
            if Some(index) <= first_header || !could_be_row(&rows[index], row_length) {
                rows[index].clear();
            }
        }
        // The table begins with the first row of the usual shape, so that a number in a title does not count.
        let usual =
            median(rows.iter().filter(is_full).map(|cells| cells.iter().filter(|cell| is_value(cell)).count()))?;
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
        let has_corner = |index: usize| {
            rows.get(index).and_then(|cells| cells.first()).is_some_and(|cell| !is_value(cell) && !is_comment(cell))
        };
        let mut full_below = (first + 1..rows.len()).filter(|&index| is_full(&&rows[index])).peekable();
        let is_axis =
            header_line.is_none() && has_corner(first) && full_below.peek().is_some() && !full_below.any(has_corner);
        let first = first + usize::from(is_axis);

        let unnamed = (0..first).rfind(|&index| filled_length(&rows[index]) > 1).filter(|_| header_line.is_none());
        let mut header = header_line.or(unnamed).map(names_in).unwrap_or_default();
        let mut header_lines = Vec::from_iter(header_line.or(unnamed));
        if let Some(line) = header_line {
            // Units or places may stand in a row of their own.
            if let Some(below) = (after_header..first).find(|&index| filled_length(&rows[index]) > 1) {
                header = stacked(&header, &rows[below]);
                header_lines.push(below);
            }
            let repeats =
                header.iter().enumerate().any(|(index, name)| !name.is_empty() && header[..index].contains(name));
            if let Some(above) = rows[..line].last().filter(|cells| repeats && filled_length(cells) > 1) {
                let place = |cell: &String| if is_plain_value(cell) { format!("station {cell}") } else { cell.clone() };
                header = stacked(&above.iter().map(place).collect::<Vec<_>>(), &header);
                header_lines.push(line - 1);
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

        let cells = || rows.iter().flatten().filter(|cell| !is_missing(cell));
        let mut evidence = Evidence::default();
        sample.iter().for_each(|cells| evidence.take(cells, &[]));
        Some(Self {
            name: name.to_owned(),
            is_prose: header_line.is_none() && 2 * cells().filter(|cell| is_value(cell)).count() < cells().count(),
            reads_marked_rows: false,
            row_length,
            titles: (0..first)
                .filter(|index| filled_length(&rows[*index]) > 0 && !header_lines.contains(index))
                .collect(),
            preamble: lines[..first].iter().map(|&line| line.to_owned()).collect(),
            header,
            sample,
            decimal: evidence.decimal(separator),
            is_open_ended,
            source: source.clone(),
            separator,
            doubles_separators,
            keeps_blank_rows: false,
        })
    }

    /// The sheet with every line a row, since a row's place has a meaning.
    pub fn bare(self) -> Self {
        Self { preamble: Vec::new(), titles: Vec::new(), doubles_separators: false, keeps_blank_rows: true, ..self }
    }

    /// Whether a row may end before its empty cells, as editors trim tabs.
    pub fn trims_rows(&self) -> bool {
        self.separator == b'\t'
    }

    /// Only a column of names can hold a cell such as #12. Before any other, the mark makes a comment.
    pub fn settle_comments(&mut self, begins_with_names: bool) {
        self.reads_marked_rows = begins_with_names;
        self.sample.retain(|cells| begins_with_names || !is_comment(&cells[0]));
    }

    /// Visits each row with its line number, until that fails or breaks off. Returns the notes on the other lines.
    pub async fn each_row(
        &self,
        progress: Progress<'_>,
        mut visit: impl FnMut(usize, &[&str]) -> Result<ControlFlow<()>, Fault>,
    ) -> Result<Notes, Fault> {
        let (mut text, mut splitter, mut notes) =
            (self.source.text()?, Splitter::new(self.separator), Notes::default());
        let (mut pending, mut count, mut next_line) = (String::new(), 0, 1);
        loop {
            let block = text.next_block()?;
            pending += &block;
            let mut used = 0;
            for row in rows_of(&pending, self.separator) {
                // A row near the end of a block may go on in the next.
                if !block.is_empty() && pending.len() - used < LONGEST_ROW {
                    break;
                }
                let line = next_line;
                next_line += if row.contains('"') { row.lines().count() } else { 1 };
                (used, count) = (used + row.len(), count + 1);
                if count % 4096 == 0 {
                    progress.report(text.share_read()).await;
                }
                if count <= self.preamble.len() {
                    if self.titles.contains(&(count - 1)) {
                        notes.leave_out(LeftOut::Title, Some((&self.name, line)));
                    }
                    continue;
                }
                let mut cells = splitter.cells(row);
                if is_comment(row) {
                    if !(self.reads_marked_rows && could_be_row(&cells, self.row_length)) {
                        notes.leave_out(LeftOut::Comment, Some((&self.name, line)));
                        continue;
                    }
                    notes.remark(Remark::MarkedRowsRead);
                }
                if self.doubles_separators {
                    undouble(&mut cells);
                }
                let is_row = filled_length(&cells) > 0 || (self.keeps_blank_rows && cells.len() > 1);
                if is_row && visit(line, &cells)?.is_break() {
                    return Ok(notes);
                }
            }
            if block.is_empty() {
                return Ok(notes);
            }
            pending.drain(..used);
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
