//! Delimited text as rows of cells.

/// In the order of preference. A space stands for any run of blanks.
pub(super) const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '"']);
    line.starts_with(['#', '%']) && !line.starts_with("#N/A") || line.starts_with("//")
}

/// Splits one line at a time, so that a stray quotation mark cannot swallow the rows after it.
pub(super) struct Splitter {
    separator: u8,
    reader: csv_core::Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    pub(super) fn new(separator: u8) -> Self {
        Self {
            separator,
            reader: csv_core::ReaderBuilder::new().delimiter(separator).build(),
            text: Vec::new(),
            ends: Vec::new(),
        }
    }

    pub(super) fn cells<'a>(&'a mut self, line: &'a str) -> Vec<&'a str> {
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

    pub(super) fn owned(&mut self, line: &str) -> Vec<String> {
        self.cells(line).into_iter().map(str::to_owned).collect()
    }
}
