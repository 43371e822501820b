//! Faults of scenarios.

use crate::key::{Key, Value};
use std::ops::RangeInclusive;

/// A key, a feature or an event is not allowed.
#[derive(Clone, Debug, PartialEq)]
pub enum SettingFault {
    NoPresetOrFile {
        typed: String,
        nearest: &'static str,
    },
    OutOfRange {
        name: &'static str,
        value: f64,
        allowed: RangeInclusive<f64>,
    },
    Unfit {
        key: Key,
        value: Value,
    },
    UnknownKey {
        typed: String,
        nearest: &'static str,
    },
    FixedAtStart {
        key: Key,
    },
    BadStroke {
        name: &'static str,
    },
    NeedsMeasured,
    BadMeasured {
        most: usize,
    },
    NeedsOnRamp,
    CannotCompare {
        key: Key,
    },
    NoVehicles {
        model: &'static str,
    },
    LargeKineticGrid {
        values: usize,
        limit: usize,
    },
    TooManyVehicles {
        count: f64,
        limit: f64,
    },
    TooManyCompared {
        count: usize,
        limit: usize,
    },
    TooManyEvents {
        count: usize,
        limit: usize,
    },
    NarrowCells {
        width: f64,
        least: f64,
    },
    ShortSineWaves,
    NegativeStart,
    FullStart {
        most: f64,
        fullest: f64,
        length: f64,
    },
    NoEffect {
        key: Key,
        reason: Unused,
    },
    DoesNotFit {
        mean: f64,
        vehicle_length: f64,
    },
    NothingToUndo,
    TooOldToUndo,
    TooLongToReplay,
    UnsortedSchedule {
        later: f64,
        earlier: f64,
    },
    NoLane,
    BlocksNothing {
        open_lanes: f64,
        lanes_there: u32,
    },
    OffTheRoad {
        road_km: f64,
    },
    EndsBeforeStart,
    TooManyFeatures {
        count: usize,
        limit: usize,
    },
    Overlap {
        later: Mention,
        earlier: Mention,
    },
    ImpossibleCapacity {
        capacity: f64,
        highest: f64,
    },
    UnknownFeatureKey {
        typed: String,
        nearest: &'static str,
    },
    NoSuchFeature {
        key: Key,
        count: usize,
    },
    NoSuchField {
        key: Key,
        feature: Mention,
        fields: Vec<&'static str>,
    },
    /// Where every fluid model is able, `able` is empty.
    Unsupported {
        model: &'static str,
        what: &'static str,
        able: Vec<&'static str>,
    },
    MeasuredMix {
        what: &'static str,
    },
    NeedsExplicitLanes,
}

/// Enough of a feature to name it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mention {
    pub name: &'static str,
    pub span_km: (f64, f64),
}

/// Why a key has no effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unused {
    /// The model of this name does not read the key.
    NotInModel(&'static str),
    OnlyWithKineticDiagram(&'static str),
    NoOnRamp,
    /// The key has no effect, for the reason that its declaration gives.
    Unmet(&'static str),
}
