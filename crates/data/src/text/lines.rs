//! Delimited text as rows of cells.

use super::cells::is_missing;

/// In the order of preference. A space stands for any run of blanks.
pub(crate) const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

/// In bytes. A quotation mark that is not closed by then is a stray one.
pub(crate) const LONGEST_ROW: usize = 1 << 16;

/// Whether a line or its first cell begins as a comment does. It may still be a row.
pub(crate) fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '"']);
    let is_spreadsheet_error = || line.split(['\t', ';', '|', ',', ' ', '"', '\n']).next().is_some_and(is_missing);
    line.starts_with(['#', '%']) && !is_spreadsheet_error() || line.starts_with("//")
}

/// The length of the first row and the separators in it, if its quotation marks are in order.
fn quoted_row(text: &[u8], separator: u8) -> Option<(usize, usize)> {
    let (mut at, mut is_quoted, mut separators) = (0, false, 0);
    while at < text.len().min(LONGEST_ROW) {
        match text[at] {
            b'"' if !is_quoted => is_quoted = at == 0 || text[at - 1] == separator,
            b'"' => match text.get(at + 1) {
                Some(b'"') => at += 1,
                Some(&next) if next != b'\n' && next != separator => return None,
                _ => is_quoted = false,
            },
            b'\n' if !is_quoted => return Some((at + 1, separators)),
            byte => separators += usize::from(byte == separator && !is_quoted),
        }
        at += 1;
    }
    (!is_quoted && at == text.len()).then_some((at, separators))
}

/// Each row with its line end. A row is one line, unless a cell in quotation marks holds line breaks.
pub(crate) fn rows_of(mut text: &str, separator: u8) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let line = text.split_inclusive('\n').next()?;
        // Two stray quotation marks must not swallow the whole rows between them.
        let is_one_row = |&(length, separators): &(usize, usize)| {
            let is_whole = |line: &&str| line.matches(char::from(separator)).count() >= separators;
            length == line.len() || text[..length].lines().filter(is_whole).count() < 2
        };
        let quoted = line.contains('"').then(|| quoted_row(text.as_bytes(), separator)).flatten();
        let (row, rest) = text.split_at(quoted.filter(is_one_row).map_or(line.len(), |row| row.0));
        text = rest;
        Some(row)
    })
}

pub(crate) struct Splitter {
    separator: u8,
    reader: csv_core::Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    pub(crate) fn new(separator: u8) -> Self {
        Self {
            separator,
            reader: csv_core::ReaderBuilder::new().delimiter(separator).build(),
            text: Vec::new(),
            ends: Vec::new(),
        }
    }

    pub(crate) fn cells<'a>(&'a mut self, line: &'a str) -> Vec<&'a str> {
        let mut cells: Vec<&str> = if line.contains('"') {
            self.reader.reset();
            self.text.resize(line.len() + 1, 0);
            self.ends.resize(line.len() + 2, 0);
            let (_, _, written, mut count) =
                self.reader.read_record(line.trim_end_matches('\n').as_bytes(), &mut self.text, &mut self.ends);
            count += self.reader.read_record(&[], &mut self.text[written..], &mut self.ends[count..]).3;
            let starts = std::iter::once(&0).chain(&self.ends);
            let cell = |(&start, &end): (&usize, &usize)| {
                std::str::from_utf8(&self.text[start..end]).unwrap_or_default().trim().trim_matches('"')
            };
            starts.zip(&self.ends[..count]).map(cell).collect()
        } else {
            line.split(char::from(self.separator)).map(str::trim).collect()
        };
        cells.retain(|cell| self.separator != b' ' || !cell.is_empty());
        cells
    }

    pub(crate) fn owned(&mut self, line: &str) -> Vec<String> {
        self.cells(line).into_iter().map(|cell| cell.replace('\n', " ")).collect()
    }
}
