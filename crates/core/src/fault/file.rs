//! Faults of files and their syntax.

use crate::key::{Key, Value};
use std::path::PathBuf;

/// A file cannot be read, or written as it was asked for.
#[derive(Clone, Debug, PartialEq)]
pub enum FileFault {
    Unreadable { error: String },
    IsFolder,
    TooLarge { limit_mb: u64 },
    NotText,
    NotOrdinary { path: PathBuf },
    ReadOnly { path: PathBuf },
    NoFolder { path: PathBuf },
    UnknownFormat { path: PathBuf, endings: &'static str },
    TooManyFieldRows { rows: f64, limit: f64 },
    NoReadings,
    TooManyReadings { limit: f64 },
    TooManySamples { limit: f64 },
    SameFile,
    NoScenarioInFigure,
    TooDeep { limit: usize },
    UnknownName { typed: String, allowed: &'static [&'static str] },
    Syntax { cause: String },
    NoValue { key: Option<Key>, written: String },
    WrongForm { field: String, written: String, wanted: Form },
    Empty,
    NewerVersion { found: Value, known: u32 },
    NoVersion { found: Value, known: u32 },
    Twice { name: String },
}

/// What can stand in a field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Number,
    Count,
    Switch,
    Text,
    Pairs,
    Numbers,
    List,
    Map,
    Fields,
}
