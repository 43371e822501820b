//! The public functions that can fail. Here a fault becomes an [`Error`] with a sentence.

use crate::fault::{Cause, Fault};
use crate::{Scenario, Simulation, words};
use std::path::Path;

/// Why something could not be done.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, key or value is not allowed. Commands exit with status 2.
    #[error("{0}")]
    Input(String),
    /// Anything else, such as equations without a solution or a full disk. Commands exit with status 1.
    #[error("{0}")]
    Failure(String),
}

impl Error {
    pub(crate) fn saying(sentence: String, fault: &Fault) -> Self {
        if matches!(*fault.cause, Cause::Failure(_)) { Self::Failure(sentence) } else { Self::Input(sentence) }
    }
}

pub(crate) fn public(fault: Fault) -> Error {
    Error::saying(words::fault(&fault), &fault)
}

impl Scenario {
    /// The preset of this name, or else the `.ron` file at this path.
    pub fn load(preset_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open(preset_or_path.as_ref()).map_err(public)
    }

    /// Reads the text of a scenario file.
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        Self::parse(text).map_err(public)
    }

    /// Sets a key, as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.set_written(key, value).map_err(public)
    }
}

impl Simulation {
    /// The scenario at its start.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::start(scenario).map_err(public)
    }

    /// Runs to the first step that ends at or after `time_s`. Every whole second, every multiple of
    /// `sample_s`, and `duration_s` are met exactly. Where a run stops does not change how it goes on.
    pub fn advance_to(&mut self, time_s: f64) -> Result<(), Error> {
        self.run_to(time_s).map_err(public)
    }
}
