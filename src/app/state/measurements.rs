//! Measurements, the questions that their files leave open, and what has been made of them.

use super::question::{Question, Reading};
use crate::analysis::bins::Bins;
use crate::analysis::fit::Fit;
use crate::analysis::lane_use::LaneUse;
use crate::analysis::replay::{Corrections, Replay};
use crate::analysis::waves::{Waves, direction};
use crate::chart::Chart;
use crate::chart::measured::sample;
use crate::chart::ranges::Ranges;
use crate::data::{Measurements, Stations, Window};
use crate::fault::Result;
use crate::key::Key;
use std::sync::Arc;

/// Measurements with what every view needs of them.
pub struct Loaded {
    pub name: String,
    pub measurements: Measurements,
    pub sample: Vec<[f64; 4]>,
    pub bins: Result<Bins>,
    pub lane_use: Vec<LaneUse>,
    /// If there are stations with positions and times.
    pub extent: Option<Window>,
    /// The direction, if the files or their jams show it.
    pub runs_up: Option<bool>,
    /// `None` for the sample.
    pub reading: Option<Reading>,
}

/// The part of the measurements to show, and how.
#[derive(Clone)]
pub struct Choice {
    pub loaded: Arc<Loaded>,
    pub window: Window,
    pub runs_up: bool,
    pub ranges: Ranges,
}

impl PartialEq for Choice {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.loaded, &other.loaded)
            && (self.window, self.runs_up, &self.ranges) == (other.window, other.runs_up, &other.ranges)
    }
}

pub struct Replayed {
    pub chart: Chart,
    pub replay: Replay,
}

#[derive(Default)]
pub struct Data {
    pub loaded: Option<Arc<Loaded>>,
    pub question: Option<Box<Question>>,
    /// What the last fit has to say.
    pub findings: Vec<String>,
    pub replayed: Option<Arc<Replayed>>,
}

pub enum DataAction {
    LoadSample,
    Take(Arc<Loaded>),
    Ask(Option<Box<Question>>),
    Close,
    Fit {
        locked: Vec<Key>,
        wave_speed: Option<f64>,
    },
    Fitted(Box<Fit>),
    /// With `locked` keys, it fits the others first.
    Replay {
        choice: Box<Choice>,
        corrections: Corrections,
        locked: Option<Vec<Key>>,
    },
    Replayed(Arc<Replayed>),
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
        let (sample, bins) = (sample(&measurements), Bins::of(measurements.sound_records()));
        Arc::new(Self {
            name,
            sample,
            bins,
            lane_use,
            extent: stations.map(|stations| stations.extent()),
            runs_up,
            measurements,
            reading,
        })
    }

    /// If some stations have no position, or a typed one.
    pub fn question_of_positions(&self) -> Option<Question> {
        let question = Question::of_positions(&self.measurements.unplaced, self.reading.clone()?);
        Some(question).filter(|question| !question.positions.is_empty())
    }
}
