//! Faults of measurements, and of what is asked of them.

use super::LeftOut;

/// Names for the columns of a table that would settle a question.
#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    /// By column. A `?` stands where the file does not show what is right.
    pub names: Vec<String>,
    /// What may stand there.
    pub choices: Vec<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DataFault {
    MixedDates,
    TooMuch { files: usize, megabytes: u64 },
    EmptyFolder,
    TooManyRows { limit: usize },
    OldWorkbook,
    NoSheet,
    CountWithoutInterval { label: String, columns: Suggestion },
    NeedsLanes { label: String, is_said_to_be_summed: bool },
    NoTable,
    NoUsableRow { reasons: Vec<LeftOut> },
    ColumnCount { named: usize, present: usize },
    UnknownColumn { typed: String, nearest: &'static str },
    OnlyOccupancy,
    UnnamedColumns { has_header: bool, count: usize },
    SplitDate { columns: Suggestion },
    SameQuantity { labels: [String; 2], columns: Suggestion },
    UnclearUnit { label: String, columns: Suggestion },
    UnclearDates { columns: Suggestion },
    NoLoops,
    DamagedXml { error: String },
    IncompleteInterval,
    DamagedWorkbook { cause: String },
    LargeWorkbook { limit_mb: u64 },
    DamagedArchive { cause: String },
    OtherArchive,
    EmptyArchive,
    ImpossibleFlow { flow: f64 },
    YearsApart { years: f64 },
    FarApart { km: f64 },
    UnknownRole { label: String, role: Likely, columns: Suggestion },
    NoUsableSpeed { label: String },
    NoList,
    UnclearPosition { cell: String },
    ListedTwice { name: String },
    NoneListed { example: String },
    OnlyList,
    SeveralRoads { roads: Vec<String> },
    UnknownRoad { typed: String, roads: Vec<String> },
    SeveralLinks { links: Vec<String> },
    UnknownLink { typed: String, links: Vec<String> },
    UnclearMatrix { typed: String },
    BareMatrix,
    RaggedMatrix { cells: usize, first: usize },
    TextInMatrix { cell: String },
    NoArray { cause: String },
    UnclearCell { typed: String },
    BothDirections,
    NoWay,
    InTwoPlaces,
    TooManyCells { cells: f64, limit: f64 },
    TracksAndDetectors,
    MovingStation { label: String, columns: Suggestion },
    NoKilometre { typed: String },
}

/// What a column could be, whose name does not say so.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Likely {
    Time,
    Position,
    Speed,
}

/// The data or the model do not allow what was asked.
#[derive(Clone, Debug, PartialEq)]
pub enum AnalysisFault {
    TooFewBins {
        count: usize,
        points: f64,
        least: usize,
    },
    CannotFit,
    DiagramLocked,
    DriversLocked,
    UnfitPart,
    UnfitSpan {
        km: f64,
    },
    MissingQuantity,
    RampOutside {
        km: f64,
        first: f64,
        last: f64,
    },
    UnknownDirection,
    NoSpeeds,
    TooFewStations {
        count: usize,
    },
    NoStability,
    NeedsDistribution,
    /// A view has nothing to show. The reason is a phrase.
    ViewNeeds {
        reason: &'static str,
    },
    TooManyStations {
        count: usize,
        limit: usize,
    },
    TooManyRamps {
        count: usize,
        limit: usize,
    },
}
