//! Lists of stations, which give the positions and lane counts that the measurements leave out.

use crate::fault::{DataFault, Fault, LeftOut, Place, Remark, Result, refuse};
use crate::schema::cell_units::Factors;
use crate::schema::header::{Role, Unit, has_word, meaning};
use crate::text::cells::{decimal_mark, is_plain_value, is_value, number};
use crate::text::lines::{SEPARATORS, Splitter, is_comment, rows_of};
use crate::text::source::Source;
use crate::tidying::row_buffer::{Name, Names, Site};
use crate::{Notes, Progress, text::packed, text::workbook};
use std::collections::HashMap;

/// A list's header lies within this many lines, and bytes.
const HEAD: (usize, u64) = (20, 4096);
/// A workbook must be unpacked to show its header, so only a small one is tried as a list unasked.
const SMALL_WORKBOOK: u64 = 30_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub position: f64,
    pub lanes: Option<f32>,
}

#[derive(Default)]
pub(crate) struct Listing {
    /// By name in lower case. `None` if the name has two positions.
    entries: HashMap<String, Option<Entry>>,
    /// What has been looked up, by station and file.
    found: HashMap<(Name, Name), Option<Entry>>,
}

/// Where the columns of a list are.
struct Layout {
    /// The last line of its header.
    line: usize,
    separator: u8,
    names: Vec<usize>,
    position: usize,
    unit: Unit,
    lanes: Option<usize>,
    /// The labels of its other columns.
    unused: Vec<String>,
}

impl Layout {
    fn of(text: &str) -> Option<Self> {
        let by = |separator: u8| {
            let mut line = 0;
            rows_of(text, separator).take(HEAD.0).find_map(|header| {
                line += header.lines().count();
                Self::of_header(header, line, separator)
            })
        };
        SEPARATORS.into_iter().filter_map(by).min_by_key(|layout| layout.line)
    }

    fn of_header(header: &str, line: usize, separator: u8) -> Option<Self> {
        let labels = Splitter::new(separator).owned(header.trim_start_matches(['#', ' ']));
        let role = |column: usize| meaning(&labels[column]).map(|meaning| meaning.role);
        let with = |wanted: Role| (0..labels.len()).find(|&column| role(column) == Some(wanted));
        let is_name = |&column: &usize| match role(column) {
            None => has_word(&labels[column], "file filename name datei loop det"),
            role => role == Some(Role::Station),
        };
        let holds_measurements =
            Role::MEASURED.into_iter().chain([Role::Time, Role::Occupancy]).any(|role| with(role).is_some());
        let is_prose = labels.iter().any(|label| is_plain_value(label)) || (separator == b' ' && labels.len() > 4);
        let (names, position): (Vec<usize>, _) = ((0..labels.len()).filter(is_name).collect(), with(Role::Position)?);
        let (unit, lanes) = (meaning(&labels[position])?.unit, with(Role::LaneCount));
        let is_unused = |&column: &usize| {
            !(names.contains(&column) || column == position || Some(column) == lanes || labels[column].is_empty())
        };
        let unused = (0..labels.len()).filter(is_unused).map(|column| labels[column].clone()).collect();
        (!names.is_empty() && !holds_measurements && !is_prose).then_some(Self {
            line,
            separator,
            names,
            position,
            unit,
            lanes,
            unused,
        })
    }
}

/// Whether a line near the top names a measured quantity. The lines above it are then no list.
fn has_measurements(text: &str) -> bool {
    let measures = |word: &str| meaning(word).is_some_and(|meaning| Role::MEASURED.contains(&meaning.role));
    let lines = text.lines().take(HEAD.0).filter(|line| !line.contains(['.', '/']) || !line.contains(char::is_numeric));
    lines.flat_map(|line| line.split(['\t', ';', '|', ','])).any(|cell| cell.len() > 2 && measures(cell))
}

/// Pandas writes the station 701 as 701.0.
fn key(name: &str) -> String {
    let name = name.trim();
    name.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(name).to_lowercase()
}

impl Listing {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn has_placed_any(&self) -> bool {
        self.found.values().any(Option::is_some)
    }

    /// What the user has typed holds against any list.
    pub fn overrule(&mut self, name: &str, position: f64) {
        self.entries.insert(key(name), Some(Entry { position, lanes: None }));
    }

    /// Takes in a file, and returns true, if it is a list. `is_meant` if the user has named it as one.
    pub async fn take(
        &mut self,
        source: &Source,
        is_meant: bool,
        notes: &mut Notes,
        progress: Progress<'_>,
    ) -> Result<bool> {
        let (start, mut texts) = (source.start(HEAD.1)?, Vec::new());
        let looks_like_one = |text: &str| Layout::of(text).is_some() && (is_meant || !has_measurements(text));
        if !start.starts_with(packed::ZIP) {
            let head = Source::of_bytes(start).text().and_then(|mut text| text.next_block());
            if is_meant || head.is_ok_and(|head| !head.trim_start().starts_with('<') && looks_like_one(&head)) {
                texts.push(crate::bytes::decode(&source.whole()?)?);
            }
        } else if is_meant || source.size < SMALL_WORKBOOK {
            let pages: Vec<String> =
                workbook::pages(source, progress).await?.into_iter().filter_map(|page| page.text).collect();
            if is_meant || pages.iter().all(|page| page.trim().is_empty() || looks_like_one(page)) {
                texts = pages;
            }
        }
        let mut count = 0;
        for (layout, text) in texts.iter().filter_map(|text| Some((Layout::of(text)?, text))) {
            count += self.take_rows(&layout, text, notes)?;
        }
        if is_meant && count == 0 {
            refuse!(DataFault::NoList);
        }
        Ok(count > 0)
    }

    /// Returns how many stations it has.
    fn take_rows(&mut self, layout: &Layout, text: &str, notes: &mut Notes) -> Result<usize> {
        let (mut splitter, mut factors, mut count) = (Splitter::new(layout.separator), Factors::default(), 0);
        let numbered = rows_of(text, layout.separator).scan(1, |next, row| {
            Some((std::mem::replace(next, *next + row.lines().count()), is_comment(row), splitter.owned(row)))
        });
        let is_row = |(line, is_marked, cells): &(usize, bool, Vec<String>)| {
            let could_be_one =
                || layout.names.contains(&0) && cells.get(layout.position).is_some_and(|cell| is_value(cell));
            *line > layout.line && (!is_marked || could_be_one())
        };
        let rows: Vec<(usize, Vec<String>)> = numbered.filter(is_row).map(|(line, _, cells)| (line, cells)).collect();
        let proven = rows.iter().find_map(|(_, cells)| decimal_mark(cells.get(layout.position)?));
        let has_commas =
            rows.iter().any(|(_, cells)| cells.get(layout.position).is_some_and(|cell| cell.contains(',')));
        let decimal = proven.unwrap_or(if has_commas && layout.separator != b',' { ',' } else { '.' });
        let stated = rows
            .first()
            .and_then(|(_, cells)| cells.get(layout.position))
            .filter(|cell| !cell.contains(char::is_numeric));
        let stated = stated
            .and_then(|unit| crate::schema::cell_units::meaning_with(Role::Position, unit))
            .map(|meaning| meaning.unit);
        for (line, cells) in &rows[usize::from(stated.is_some())..] {
            let cell = |column: usize| cells.get(column).map_or("", String::as_str);
            let written = cell(layout.position);
            if crate::text::cells::is_missing(written) {
                if cells.iter().any(|cell| !cell.is_empty()) {
                    notes.leave_out(LeftOut::ListedWithoutPosition, None);
                }
                continue;
            }
            let position = match (number(written, decimal), stated.unwrap_or(layout.unit)) {
                (Some(value), Unit::Factor(factor)) => Some(value * factor).filter(|position| position.is_finite()),
                _ => factors.value(Role::Position, written, decimal),
            };
            let unclear =
                || Fault::from(DataFault::UnclearPosition { cell: written.to_owned() }).within(Place::Line(*line));
            let lanes = layout.lanes.and_then(|column| number(cell(column), decimal)).filter(|&lanes| lanes >= 1.0);
            let entry = Entry { position: position.ok_or_else(unclear)?, lanes: lanes.map(|lanes| lanes as f32) };
            for name in layout.names.iter().map(|&column| cell(column)).filter(|name| !name.is_empty()) {
                let known = self.entries.entry(key(name)).or_insert(Some(entry));
                known.take_if(|known| known.position != entry.position);
            }
            count += 1;
        }
        notes.pass_over(&layout.unused[..if count > 0 { layout.unused.len() } else { 0 }]);
        Ok(count)
    }

    pub fn entry(&self, name: &str) -> Result<Option<Entry>> {
        match self.entries.get(&key(name)) {
            Some(None) => Err(DataFault::ListedTwice { name: name.to_owned() }.into()),
            entry => Ok(entry.copied().flatten()),
        }
    }

    fn first_entry<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Result<Option<Entry>> {
        names.into_iter().find_map(|name| self.entry(name).transpose()).transpose()
    }

    /// SUMO's loops are often named after their station and lane, as `east_0` is.
    fn of_station(&self, name: &str) -> Result<Option<Entry>> {
        let without_lane = name.rsplit_once('_').filter(|(_, lane)| lane.parse::<u8>().is_ok()).map(|parts| parts.0);
        let without_title = name.split_once(' ').filter(|(title, _)| meaning(title).is_some()).map(|parts| parts.1);
        self.first_entry([Some(name), without_lane, without_title].into_iter().flatten())
    }

    /// `table` is a file's name, and after a comma its sheet's.
    fn of_table(&self, table: &str, notes: &mut Notes) -> Result<Option<Entry>> {
        let (path, sheet) = table.rsplit_once(", ").unwrap_or((table, table));
        let ends = std::iter::once(path).chain(path.match_indices(['/', '\\']).map(|(at, _)| &path[at + 1..]));
        let stems = ends.flat_map(|end| std::iter::successors(Some(end), |name| Some(name.rsplit_once('.')?.0)));
        if let Some(entry) = self.first_entry([table, sheet].into_iter().chain(stems))? {
            return Ok(Some(entry));
        }
        let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let mut words =
            file.split(|letter: char| !letter.is_alphanumeric()).filter(|word| self.entries.contains_key(&key(word)));
        let (Some(word), None) = (words.next(), words.next()) else { return Ok(None) };
        if !notes.remarks.iter().any(|remark| matches!(remark, Remark::MatchedByWord { .. })) {
            notes.remark(Remark::MatchedByWord { table: table.to_owned(), station: word.to_owned() });
        }
        self.entry(word)
    }

    /// Gives a site of the table `file` its lane count, and its position unless it `is_placed`.
    pub fn place(&mut self, site: Site, file: Name, is_placed: bool, names: &Names, notes: &mut Notes) -> Result<Site> {
        if self.is_empty() {
            return Ok(site);
        }
        let has_own_name = site.station != file;
        if !self.found.contains_key(&(site.station, file)) {
            let own = if has_own_name { self.of_station(names.text(site.station))? } else { None };
            let entry = if own.is_some() { own } else { self.of_table(names.text(file), notes)? };
            self.found.insert((site.station, file), entry);
        }
        let Some(entry) = self.found[&(site.station, file)] else { return Ok(site) };
        let lanes = entry.lanes.filter(|_| site.lanes.is_nan()).unwrap_or(site.lanes);
        // Detectors that share a position are its lanes.
        let lane = if has_own_name && site.lane == Name::default() { site.station } else { site.lane };
        Ok(if is_placed { Site { lanes, ..site } } else { Site { position: entry.position, lane, lanes, ..site } })
    }
}
