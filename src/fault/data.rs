//! Faults of measurements, and of what is asked of them.

use super::LeftOut;

/// Where it has `columns`, those are names that would settle it.
#[derive(Clone, Debug, PartialEq)]
pub enum DataFault {
    MixedDates,
    TooMuch { files: usize, megabytes: u64 },
    EmptyFolder,
    TooManyRows { limit: usize },
    OldWorkbook,
    NoSheet,
    CountWithoutInterval { label: String, columns: Vec<String> },
    NeedsLanes { label: String, is_said_to_be_summed: bool },
    NoTable,
    NoUsableRow { reasons: Vec<LeftOut> },
    ColumnCount { named: usize, present: usize },
    UnknownColumn { typed: String, nearest: &'static str },
    OnlyOccupancy,
    UnnamedColumns { has_header: bool, count: usize },
    SplitDate { columns: Vec<String> },
    SameQuantity { labels: [String; 2], columns: Vec<String> },
    UnclearUnit { label: String, columns: Vec<String> },
    UnclearDates { columns: Vec<String> },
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
    UnknownAxis { label: String, is_time: bool, columns: Vec<String> },
    NoList,
    UnclearPosition { cell: String },
    ListedTwice { name: String },
    NoneListed { example: String },
    OnlyList,
    SeveralRoads { roads: Vec<String> },
    UnknownRoad { typed: String, roads: Vec<String> },
}

/// The data or the model do not allow what was asked.
#[derive(Clone, Debug, PartialEq)]
pub enum AnalysisFault {
    TooFewBins { count: usize, points: f64, least: usize },
    CannotFit,
    DiagramLocked,
    DriversLocked,
    UnfitPart,
    UnfitSpan { km: f64 },
    MissingQuantity,
    RampOutside { km: f64, first: f64, last: f64 },
    UnknownDirection,
    TooFewStations { count: usize },
    NoStability,
    NeedsDistribution,
    NeedsDetector,
    TooManyStations { count: usize, limit: usize },
    TooManyRamps { count: usize, limit: usize },
}
