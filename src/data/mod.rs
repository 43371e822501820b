//! Measurements from detector files. Everything comes out in SI and per lane.

mod cells;
mod columns;
mod header;
mod merge;
mod packed;
mod per_lane;
mod preamble;
mod sheet;
mod source;
mod stations;
mod sumo;
mod table;
mod workbook;

pub use cells::parse_clock;
pub use header::COLUMN_NAMES;
pub use packed::is_shown;
pub use source::{Source, unreadable};
pub use stations::{Station, Stations, Window};

use crate::fault::{DataFault, Fault, LeftOut, Place, Remark};
use crate::job;
use crate::job::Progress;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub const LARGEST_INPUT_MB: u64 = 500;
pub const MOST_FILES: usize = 5000;
const MOST_ROWS: usize = 10_000_000;

/// What is unknown is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub time: f64,
    pub position: f64,
    pub density: f64,
    pub speed: f64,
    pub flow: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Measurements {
    pub records: Vec<Record>,
    /// What was assumed, and what was left out.
    pub notes: Vec<Remark>,
    /// The positions of the stations that look faulty.
    pub faulty: Vec<f64>,
    /// Whether traffic runs towards higher positions, if that is known.
    pub runs_up: Option<bool>,
}

/// The user's answers to what the files leave open.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hints {
    pub columns: Vec<String>,
    pub lanes: Option<u32>,
    pub runs_up: Option<bool>,
    pub keeps_imputed: bool,
}

/// Why measurements could not be read.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub fault: Fault,
    /// Present if hints can settle it.
    pub preview: Option<Preview>,
    /// Whether the file holds nothing that could be a measurement, so that a folder can do without it.
    is_other_file: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Preview {
    /// The header, if there is one, and the first rows.
    pub rows: Vec<Vec<String>>,
    /// What each column has been taken for, by a name of [`COLUMN_NAMES`]. Empty where that is unclear.
    pub columns: Vec<String>,
}

impl Doubt {
    fn other_file(fault: impl Into<Fault>) -> Self {
        Self { fault: fault.into(), preview: None, is_other_file: true }
    }
}

impl From<Fault> for Doubt {
    fn from(error: Fault) -> Self {
        Self { fault: error, preview: None, is_other_file: false }
    }
}

impl From<Doubt> for Fault {
    fn from(doubt: Doubt) -> Self {
        doubt.fault
    }
}

/// The rows of one table, before they are merged with others.
#[derive(Default)]
struct Part {
    rows: Vec<Row>,
    has_dates: bool,
    /// Whether its format says that traffic runs towards higher positions.
    runs_up: bool,
}

#[derive(Clone, Copy)]
struct Row {
    record: Record,
    /// Tells apart the stations without a position, and the lanes of one station.
    source: u64,
}

#[derive(Default)]
struct Notes {
    remarks: Vec<Remark>,
    /// By reason: how many, and the table and line of the first.
    left_out: BTreeMap<LeftOut, (usize, Option<(String, usize)>)>,
}

impl Notes {
    fn remark(&mut self, remark: Remark) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    fn leave_out(&mut self, reason: LeftOut, place: Option<(&str, usize)>) {
        self.left_out.entry(reason).or_insert_with(|| (0, place.map(|(table, line)| (table.to_owned(), line)))).0 += 1;
    }

    fn into_remarks(self) -> Vec<Remark> {
        let counts =
            self.left_out.into_iter().map(|(reason, (count, first))| Remark::RowsLeftOut { count, reason, first });
        self.remarks.into_iter().chain(counts).collect()
    }
}

/// One file.
#[derive(Clone)]
pub struct Input {
    pub name: PathBuf,
    pub source: Source,
    /// Whether it was only found in a folder, so that it may hold anything.
    pub is_found: bool,
}

pub async fn read(inputs: Vec<Input>, hints: &Hints, progress: Progress<'_>) -> Result<Measurements, Doubt> {
    let inputs = packed::unpack(inputs, progress).await?;
    let (count, mut notes, mut parts) = (inputs.len(), Notes::default(), Vec::new());
    let mut last_skipped = Doubt::other_file(DataFault::EmptyFolder);
    for (index, Input { name, source, is_found }) in inputs.into_iter().enumerate() {
        let [from, to] = [index, index + 1].map(|done| 0.9 * done as f64 / count as f64);
        match read_file(&name, &source, hints, &mut notes, progress.part(from, to)).await {
            Ok(read) => parts.extend(read),
            Err(doubt) => {
                let doubt = Doubt { fault: doubt.fault.within(Place::File(name)), ..doubt };
                if !doubt.is_other_file || (!is_found && count == 1) {
                    return Err(doubt);
                }
                notes.remark(Remark::Skipped { fault: doubt.fault.clone() });
                last_skipped = doubt;
            }
        }
        if parts.iter().map(|part: &Part| part.rows.len()).sum::<usize>() > MOST_ROWS {
            return Err(too_many_rows().into());
        }
    }
    if parts.is_empty() { Err(last_skipped) } else { merge::finish(parts, hints, notes) }
}

/// The built-in sample, which jamlab's own detectors made.
pub fn sample() -> Result<Measurements, Doubt> {
    let (hints, mut notes) = (Hints::default(), Notes::default());
    let text = &Source::of_bytes(&include_bytes!("../../assets/sample-detectors.csv")[..]);
    let part = job::finish(async |progress| table::read("the sample", text, &hints, &mut notes, progress).await)?;
    notes.remark(Remark::SimulatedSample);
    merge::finish(vec![part], &hints, notes)
}

fn too_many_rows() -> Fault {
    Fault::from(DataFault::TooManyRows { limit: MOST_ROWS })
}

async fn read_file(
    path: &Path,
    source: &Source,
    hints: &Hints,
    notes: &mut Notes,
    progress: Progress<'_>,
) -> Result<Vec<Part>, Doubt> {
    let (name, start) = (path.file_name().unwrap_or_default().to_string_lossy(), source.start(4)?);
    if start == [0xd0, 0xcf, 0x11, 0xe0] {
        return Err(Fault::from(DataFault::OldWorkbook).into());
    }
    if start != packed::ZIP {
        let part = if source.text()?.next_block().map_err(Doubt::other_file)?.trim_start().starts_with('<') {
            sumo::read(source, progress).await
        } else {
            table::read(&name, source, hints, notes, progress).await
        };
        return Ok(vec![part?]);
    }
    let (mut parts, mut first_doubt) = (Vec::new(), None);
    for (sheet, text) in workbook::sheets_as_text(&source.start(source.size)?, progress.part(0.0, 0.5)).await? {
        let text = Source::of_bytes(text.into_bytes());
        match table::read(&format!("{name}, {sheet}"), &text, hints, notes, progress.part(0.5, 1.0)).await {
            Ok(part) => parts.push(part),
            Err(doubt) if doubt.is_other_file => first_doubt = first_doubt.or(Some(doubt)),
            Err(doubt) => return Err(doubt),
        }
    }
    if parts.is_empty() { Err(first_doubt.unwrap_or_else(|| Doubt::other_file(DataFault::NoSheet))) } else { Ok(parts) }
}

impl Measurements {
    /// The records of the stations that do not look faulty.
    pub fn sound_records(&self) -> impl Iterator<Item = &Record> {
        self.records.iter().filter(|record| !self.faulty.contains(&record.position))
    }
}
