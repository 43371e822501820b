//! Measurements from detector files. Everything comes out in SI and per lane.
//!
//! This crate serves the program `jamlab`, and may change in any version.

#![forbid(unsafe_code)]

pub mod analysis;
mod formats;
pub mod gmns;
mod schema;
mod stations;
mod steps;
mod text;
mod tidying;
mod tracking;

use jamlab_core::{bytes, fault, job, key, language, model, numerics, road, scenario, sim, units};

use fault::Cause;
use formats::listing::Listing;
use jamlab_core::analysis::bins::Bins;
pub use schema::header::COLUMN_NAMES;
pub use stations::quantile;
pub use stations::{CountedRamp, Station, Stations, Window};
pub use steps::{Matrix, Steps};
pub use text::cells::parse_clock;
pub use text::packed::is_shown;
pub use text::source::{Source, unreadable};
pub use tidying::by_lane::Labels;
use tidying::links::Links;
use tidying::roads::Roads;
use tracking::tracks::Tracks;

use fault::{DataFault, Fault, LeftOut, Place, Remark};
use job::Progress;
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use tidying::row_buffer::RowBuffer;

pub const LARGEST_INPUT_MB: u64 = 500;
/// The limit for text of which only one road or link is kept.
const LARGEST_STREAM_MB: u64 = 5000;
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

/// What was counted on a ramp.
#[derive(Clone, Copy, Debug)]
pub struct RampCount {
    pub time: f64,
    pub position: f64,
    /// Once it is read, for each lane of the road beside it.
    pub flow: f64,
    pub joins: bool,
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
    /// The names of the stations without a position, where that matters.
    pub unplaced: Vec<String>,
    pub ramps: Vec<RampCount>,
    /// The variances of speed, by record. Only trajectories give it.
    pub variances: Vec<f64>,
    /// Empty unless they were read by lane.
    pub labels: Labels,
    /// Whether reading them by lane would tell lanes apart.
    pub has_lanes: bool,
}

/// The user's answers to what the files leave open.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hints {
    pub columns: Vec<String>,
    pub lanes: Option<u32>,
    pub runs_up: Option<bool>,
    pub keeps_imputed: bool,
    /// Whether lanes and classes are kept apart, where a file has them.
    pub by_lane: bool,
    /// The input that lists the stations. Any other that looks like a list is taken as one too.
    pub station_list: Option<PathBuf>,
    /// By the name of a station or its file.
    pub positions: Vec<(String, f64)>,
    pub road: Option<String>,
    pub link: Option<String>,
    pub matrix: Option<Matrix>,
    /// The size of the cells into which trajectories are summed.
    pub cell: Option<Steps>,
}

/// Why measurements could not be read.
#[derive(Clone, Debug)]
pub struct ReadError {
    pub fault: Fault,
    /// Present if hints can settle it.
    pub preview: Option<Box<Preview>>,
    /// Whether the file holds nothing that could be a measurement, so that a folder can do without it.
    is_other_file: bool,
}

/// What a question is about.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Asked {
    #[default]
    Columns,
    /// Which of these to read.
    Road(Vec<String>),
    Link(Vec<String>),
    Matrix,
    /// Which of two to read.
    Direction,
    /// Their size and the lanes, for trajectories.
    Cells,
    /// The positions of the stations that have none.
    Positions,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preview {
    pub asked: Asked,
    /// The header, if there is one, and the first rows.
    pub rows: Vec<Vec<String>>,
    /// What each column has been taken for, by a name of [`COLUMN_NAMES`]. Empty where that is unclear.
    pub columns: Vec<String>,
    pub has_header: bool,
}

impl ReadError {
    fn other_file(fault: impl Into<Fault>) -> Self {
        Self { fault: fault.into(), preview: None, is_other_file: true }
    }

    fn asking(fault: DataFault, asked: Asked) -> Self {
        Self {
            fault: fault.into(),
            preview: Some(Box::new(Preview { asked, ..Preview::default() })),
            is_other_file: false,
        }
    }
}

impl From<Fault> for ReadError {
    fn from(error: Fault) -> Self {
        Self { fault: error, preview: None, is_other_file: false }
    }
}

impl From<ReadError> for Fault {
    fn from(doubt: ReadError) -> Self {
        doubt.fault
    }
}

#[derive(Default)]
struct Notes {
    remarks: Vec<Remark>,
    /// The labels of the columns that were not read, in any table.
    unused: Vec<String>,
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

    fn pass_over(&mut self, labels: impl IntoIterator<Item = impl Into<String>>) {
        let mut known: HashSet<String> = self.unused.iter().cloned().collect();
        self.unused.extend(labels.into_iter().map(Into::into).filter(|label| known.insert(label.clone())));
    }

    fn absorb(&mut self, other: Self) {
        other.remarks.into_iter().for_each(|remark| self.remark(remark));
        self.pass_over(other.unused);
        for (reason, (count, first)) in other.left_out {
            self.left_out.entry(reason).or_insert((0, first)).0 += count;
        }
    }

    fn into_remarks(self) -> Vec<Remark> {
        let counts =
            self.left_out.into_iter().map(|(reason, (count, first))| Remark::RowsLeftOut { count, reason, first });
        let unused = (!self.unused.is_empty()).then_some(Remark::UnusedColumns { labels: self.unused });
        self.remarks.into_iter().chain(unused).chain(counts).collect()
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

/// All that has been read so far.
struct Gathered<'a> {
    hints: &'a Hints,
    row_buffer: RowBuffer,
    notes: Notes,
    listing: Listing,
    roads: Roads,
    links: Links,
    ramps: Vec<RampCount>,
    tracks: Tracks,
}

pub async fn read(inputs: Vec<Input>, hints: &Hints, progress: Progress<'_>) -> Result<Measurements, ReadError> {
    let mut gathered = Gathered {
        hints,
        row_buffer: RowBuffer::default(),
        notes: Notes::default(),
        listing: Listing::default(),
        roads: Roads::new(hints.road.clone()),
        links: Links::new(hints.link.clone()),
        ramps: Vec::new(),
        tracks: Tracks::default(),
    };
    let reads_a_part =
        hints.road.is_some() || hints.link.is_some() || inputs.iter().take(1).any(text::packed::is_all_of_ngsim);
    let limit_mb = if reads_a_part { LARGEST_STREAM_MB } else { LARGEST_INPUT_MB };
    let inputs =
        take_lists(text::packed::unpack(inputs, limit_mb, progress).await?, &mut gathered, progress.quiet()).await?;
    let (mut last_skipped, mut has_any) = (ReadError::other_file(DataFault::EmptyFolder), false);
    for (index, input) in inputs.iter().enumerate() {
        let [from, to] = [index, index + 1].map(|done| 0.9 * done as f64 / inputs.len() as f64);
        let namesakes = inputs.iter().filter(|other| other.name.file_name() == input.name.file_name()).count();
        let name = input.name.file_name().filter(|_| namesakes == 1).unwrap_or(input.name.as_os_str());
        let Err(doubt) =
            read_file(&name.to_string_lossy(), &input.source, &mut gathered, progress.part(from, to)).await
        else {
            has_any = true;
            continue;
        };
        let doubt = ReadError { fault: doubt.fault.within(Place::File(input.name.clone())), ..doubt };
        let has_no_rows = matches!(*doubt.fault.cause, Cause::Data(DataFault::NoUsableRow { .. }));
        if !(doubt.is_other_file || (input.is_found && (has_no_rows || is_prose(&input.source)))) {
            return Err(doubt);
        }
        gathered.notes.remark(Remark::Skipped { fault: doubt.fault.clone() });
        if last_skipped.preview.is_none() {
            last_skipped = doubt;
        }
    }
    if !has_any {
        return Err(last_skipped);
    }
    gathered.roads.check()?;
    gathered.links.check()?;
    let (tracks, mut variances) = (std::mem::take(&mut gathered.tracks), Vec::new());
    if !tracks.samples.is_empty() {
        if !gathered.row_buffer.rows.is_empty() {
            return Err(Fault::from(DataFault::TracksAndDetectors).into());
        }
        let traffic = tracks.into_traffic(hints, &mut gathered.notes)?;
        variances = tracking::edie::fill(traffic, &mut gathered, progress.part(0.9, 1.0)).await?;
    }
    Ok(Measurements { variances, ..tidying::merge::finish(gathered)? })
}

/// Returns the inputs that are no lists of stations.
async fn take_lists(inputs: Vec<Input>, into: &mut Gathered<'_>, progress: Progress<'_>) -> Result<Vec<Input>, Fault> {
    let (mut others, has_company) = (Vec::new(), inputs.len() > 1);
    for input in inputs {
        let is_meant = into.hints.station_list.as_ref().is_some_and(|list| input.name.starts_with(list));
        match into.listing.take(&input.source, is_meant, &mut into.notes, progress).await {
            Ok(true) if has_company => {}
            Ok(true) => return Err(Fault::from(DataFault::OnlyList).within(Place::File(input.name))),
            Err(fault) if is_meant || matches!(*fault.cause, Cause::Data(DataFault::UnclearPosition { .. })) => {
                return Err(fault.within(Place::File(input.name)));
            }
            _ => others.push(input),
        }
        progress.pause().await;
    }
    into.hints.positions.iter().for_each(|(name, position)| into.listing.overrule(name, *position));
    Ok(others)
}

/// Whether a text is mostly words, as a script or a description beside the measurements is.
fn is_prose(source: &Source) -> bool {
    text::sheet::Sheet::of("", source).is_ok_and(|sheet| sheet.is_some_and(|sheet| sheet.is_prose))
}

/// The built-in sample, which jamlab's own detectors made.
pub fn sample() -> Result<Measurements, ReadError> {
    let source = Source::of_bytes(&include_bytes!("../../../assets/sample-detectors.csv")[..]);
    let inputs = vec![Input { name: "the sample".into(), source, is_found: false }];
    let mut sample = job::finish(async |progress| read(inputs, &Hints::default(), progress).await)?;
    sample.notes.push(Remark::SimulatedSample);
    Ok(sample)
}

async fn read_file(
    name: &str,
    source: &Source,
    into: &mut Gathered<'_>,
    progress: Progress<'_>,
) -> Result<(), ReadError> {
    match &source.start(4)?[..] {
        [0xd0, 0xcf, 0x11, 0xe0] => Err(Fault::from(DataFault::OldWorkbook).into()),
        formats::matrix::NUMPY => formats::matrix::read_numpy(name, source, into, progress).await,
        text::packed::ZIP => text::workbook::read(name, source, into, progress).await,
        _ if source.text()?.next_block().map_err(ReadError::other_file)?.trim_start().starts_with('<') => {
            formats::sumo::read(name, source, into, progress).await
        }
        _ => formats::table::read(name, source, into, progress).await,
    }
}

impl Measurements {
    /// The records of the stations that do not look faulty.
    pub fn sound_records(&self) -> impl Iterator<Item = &Record> {
        self.records.iter().filter(|record| !self.faulty.contains(&record.position))
    }

    pub fn bins(&self) -> Result<Bins, Fault> {
        Bins::of(self.sound_records().map(|record| (record.density, record.speed)))
    }

    pub fn keep_within(&mut self, window: Window) {
        let mut records = self.records.iter();
        self.variances.retain(|_| records.next().is_some_and(|record| window.holds(record)));
        let mut records = self.records.iter();
        self.labels.by_record.retain(|_| records.next().is_some_and(|record| window.holds(record)));
        self.records.retain(|record| window.holds(record));
    }
}
