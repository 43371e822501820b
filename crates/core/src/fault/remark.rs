//! What is worth telling, but stops nothing.

use super::{Fault, FormulaRemark};

/// What was assumed, or left out.
#[derive(Clone, Debug, PartialEq)]
pub enum Remark {
    ImpossiblePassing { points: usize, from_per_km: f64, to_per_km: f64 },
    Formula(FormulaRemark),
    HighCapacity { capacity: f64, has_published: bool },
    StretchedLinks { count: usize, first: String, added: f64, cell_width: f64 },
    InferredDirection { runs_up: bool },
    TimesFromMidnight,
    ConflictingRows { conflicts: usize },
    SimulatedSample,
    Skipped { fault: Fault },
    RowsLeftOut { count: usize, reason: LeftOut, first: Option<(String, usize)> },
    CountInterval { label: String, interval: f64 },
    OneLaneAlready { label: String },
    DividedByLanes { label: String },
    TakenAsOneLane { label: String },
    AssumedDecimalMark { mark: char, is_decimal: bool },
    KilometresLabelledMetres,
    ImpossibleSpeeds { table: String, impossible: usize },
    FaultyStation { position: f64, reason: Symptom },
    ImpossibleFlows { table: String, count: usize, most: f64 },
    BlankCells { table: String, label: String, count: usize },
    DatesCarriedDown,
    MarkedRowsRead,
    SeveralOffsets,
    SummerTime { has_ended: bool },
    HiddenSheet { table: String, sheet: String },
    TakenAsTime { label: String },
    PositionWithoutUnit,
    ColumnsBeyond { named: usize },
    UnusedColumns { labels: Vec<String> },
    HarmonicMean { label: String },
    MatchedByWord { table: String, station: String },
    Unplaced { count: usize, first: String },
    FlowWithoutLanes,
    NumberedMatrix,
    TimesFromFirstRow,
    EdieCells { length: f64, duration: f64 },
    LanesInUse { least: u32, most: u32 },
    TracksOfOneLane,
    PeriodsInARow { count: usize },
    PeriodsInferred { count: usize },
    BrokenTracks { count: usize },
    EdgesInARow { edges: Vec<String> },
    UnitsOfOsm2gmns { length: String, speed: String },
    SpeedsLookLikeMph,
    LengthsDiffer { ratio: f64 },
    LinksOmitted { what: Omission, count: usize, first: String },
    DemandRead { vehicles: f64, pairs: usize, period: f64 },
    TripsOmitted { why: LostTrips, vehicles: f64, first: [String; 2] },
    ThroughCentroids,
    NoDemand { inflow_per_h: f64 },
    NoEntrance { density_per_km: f64 },
    LinkTransmissionChosen,
    NotImported { columns: Vec<&'static str> },
}

/// Why a row was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LeftOut {
    Repeat,
    BadTime,
    Imputed,
    TooManyCells,
    NoValue,
    Text,
    TooFewCells,
    NoUnit,
    Unlisted,
    BesideTheRoad,
    UnplacedRamp,
    Oncoming,
    NoSample,
    OffTheRoute,
    Title,
    Comment,
    Total,
    OtherRoad,
    OtherLink,
    InJunction,
    ListedWithoutPosition,
}

/// What is odd about a station. Its own value comes before those of its neighbours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symptom {
    FreeSpeed([f64; 3]),
    BusyFlow([f64; 3]),
    Stuck,
}

/// Why a link was left out, or what it lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omission {
    OtherType,
    NotForCars,
    Unreachable,
    Name,
    Lanes,
    TooManyLanes,
    Length,
    Speed,
    Unlimited,
    WholeCapacity,
    ImpossibleCapacity,
    Shape,
    Joined,
}

/// Why the trips between two zones were left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LostTrips {
    NoNode,
    WithinZone,
    NoWay,
}
