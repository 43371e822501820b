//! Measurements, the questions that their files leave open, and what has been made of them.

use super::question::{Question, Reading};
use crate::analysis::bins::Bins;
use crate::chart::measured::sample;
use crate::data::analysis::fit::Fit;
use crate::data::analysis::lane_use::LaneUse;
use crate::data::analysis::replay::{Corrections, MeasuredRoad};
use crate::data::analysis::waves::{Waves, direction};
use crate::data::{Measurements, Stations, Window};
use crate::fault::Result;
use crate::key::Key;
use crate::language::phrase;
use crate::scenario::Scenario;
use crossbeam_channel::Receiver;
use std::sync::Arc;

pub const CALIBRATING: &str = phrase("Calibrating");

/// The points and the bins of a diagram.
pub struct Selection {
    pub sample: Vec<[f64; 4]>,
    pub bins: Result<Bins>,
}

impl Selection {
    pub fn of(measurements: &Measurements) -> Arc<Self> {
        Arc::new(Self { sample: sample(measurements), bins: measurements.bins() })
    }
}

/// Measurements with what every view needs of them.
pub struct Loaded {
    pub name: String,
    pub measurements: Measurements,
    pub whole: Arc<Selection>,
    pub lane_use: Vec<LaneUse>,
    /// The stretch and the period that the stations cover, if they have positions and times.
    pub extent: Option<Window>,
    /// The direction, if the files or their jams show it.
    pub runs_up: Option<bool>,
    /// `None` for the sample.
    pub reading: Option<Reading>,
}

/// Some times on some stretch.
#[derive(Clone)]
pub struct Part {
    pub loaded: Arc<Loaded>,
    pub window: Window,
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.loaded, &other.loaded) && self.window == other.window
    }
}

/// A part, and whether its traffic runs towards higher positions.
#[derive(Clone, PartialEq)]
pub struct Choice {
    pub part: Part,
    pub runs_up: bool,
}

impl Choice {
    /// The stretch that `stations` of this part make, ready to be replayed.
    pub fn road<'a>(&self, stations: &'a Stations, corrections: &Corrections) -> Result<MeasuredRoad<'a>> {
        Ok(MeasuredRoad::new(stations, self.runs_up, corrections)?.among(&self.part.loaded.measurements))
    }
}

#[derive(Default)]
pub struct Data {
    pub loaded: Option<Arc<Loaded>>,
    pub question: Option<Box<Question>>,
    /// What the last fit has to say.
    pub findings: Vec<String>,
    /// The drivers that a calibration has come to, while it runs.
    pub(super) trials: Option<Receiver<Scenario>>,
    /// The chosen part of the measurements. All diagrams and fits take this.
    pub selection: Option<Arc<Selection>>,
}

impl Data {
    pub fn bins(&self) -> Option<&Bins> {
        self.selection.as_ref()?.bins.as_ref().ok()
    }
}

pub enum DataAction {
    LoadSample,
    Take(Arc<Loaded>),
    Ask(Option<Box<Question>>),
    Close,
    Select(Arc<Selection>),
    Fit {
        locked: Vec<Key>,
        wave_speed: Option<f64>,
    },
    Fitted(Box<Fit>),
    /// Searches for the drivers with the least replay error.
    Calibrate {
        choice: Box<Choice>,
        corrections: Corrections,
        locked: Vec<Key>,
    },
    Calibrated(Box<Scenario>),
    /// Makes the scenario of a replay the running one.
    Watch(Box<Scenario>),
    /// The result of a study, with the count of openings at its start.
    Finished(u64, Box<Self>),
}

impl Loaded {
    pub fn new(
        name: String,
        mut measurements: Measurements,
        lane_use: Vec<LaneUse>,
        reading: Option<Reading>,
    ) -> Arc<Self> {
        let stations = Stations::of(&measurements, Window::ALL).ok();
        let found = stations.as_ref().and_then(|stations| direction(&measurements, Waves::of(stations).as_ref()).ok());
        let runs_up = found.as_ref().map(|found| found.0);
        measurements.notes.extend(found.and_then(|found| found.1));

        Arc::new(Self {
            name,
            whole: Selection::of(&measurements),
            lane_use,
            extent: stations.map(|stations| stations.extent()),
            runs_up,
            measurements,
            reading,
        })
    }

    /// The question to ask if some stations have no position, or a typed one.
    pub fn question_of_positions(&self) -> Option<Question> {
        let question = Question::of_positions(&self.measurements.unplaced, self.reading.clone()?);
        Some(question).filter(|question| !question.positions.is_empty())
    }
}
