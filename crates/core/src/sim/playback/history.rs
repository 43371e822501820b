//! The recent past of a run, in bounded memory.

use crate::key::named_choices;
use crate::language::tr;
use crate::model::State;
use crate::sim::measuring::readout::TRACE;
use crate::sim::{COLUMN_INTERVAL, Column, Part, Reading};
use crate::units::{KMH, PER_H, PER_KM};
use std::collections::VecDeque;

/// Two hours.
pub const KEPT_TIME: f64 = 7200.0;
const MOST_READINGS: usize = 50_000;
/// Changes of one thing that follow each other this closely, as in a drag, share a mark.
const MARK_SPACING: f64 = 90.0;

named_choices!(
#[derive(serde::Serialize, serde::Deserialize)]
Field { Speed = "speed", Density = "density", Spread = "spread", Flow = "flow" });

/// Density, speed and the root of the variance: what a history keeps of a state.
pub fn point_of(state: State) -> [f32; 3] {
    [state.density as f32, state.speed as f32, state.variance.max(0.0).sqrt() as f32]
}

impl Field {
    pub fn label(self) -> &'static str {
        match self {
            Self::Speed => tr("Speed"),
            Self::Density => tr("Density"),
            Self::Spread => tr("Speed deviation √Θ"),
            Self::Flow => tr("Flow"),
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Speed | Self::Spread => "km/h",
            Self::Density => tr("veh/km"),
            Self::Flow => tr("veh/h/lane"),
        }
    }

    /// In its unit. An empty road has no speeds.
    pub fn of(self, [density, speed, spread]: [f32; 3]) -> Option<f64> {
        let (density, speed, spread) = (f64::from(density), f64::from(speed), f64::from(spread));
        match self {
            Self::Density => Some(density / PER_KM),
            Self::Flow => Some(density * speed / PER_H),
            Self::Speed => (density > TRACE).then_some(speed / KMH),
            Self::Spread => (density > TRACE).then_some(spread / KMH),
        }
    }
}

/// A moment at which something was changed.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub time: f64,
    pub subject: &'static str,
    pub text: String,
}

/// What has happened since the last frame.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    /// The run has gone back to this time, so that what lay after it no longer holds.
    pub forget_after: Option<f64>,
    pub columns: Vec<Column>,
    pub readings: Vec<Reading>,
    pub marks: Vec<Mark>,
}

impl Recording {
    pub fn forgetting_after(time: f64) -> Self {
        Self { forget_after: Some(time), ..Self::default() }
    }

    /// Adds a later recording. What a history would not keep is dropped.
    pub fn merge(&mut self, later: Self) {
        if let Some(time) = later.forget_after {
            self.forget_after = Some(self.forget_after.map_or(time, |earlier| earlier.min(time)));
            self.columns.retain(|column| column.time <= time);
            self.readings.retain(|reading| reading.time <= time);
            self.marks.retain(|mark| mark.time <= time);
        }
        self.columns.extend(later.columns);
        self.readings.extend(later.readings);
        self.marks.extend(later.marks);
        let oldest = self.columns.last().map_or(0.0, |column| column.time - KEPT_TIME);
        self.columns.retain(|column| column.time >= oldest);
        self.marks.retain(|mark| mark.time >= oldest);
        self.readings.drain(..self.readings.len().saturating_sub(MOST_READINGS));
    }
}

#[derive(Clone, Debug, Default)]
pub struct History {
    /// One every [`COLUMN_INTERVAL`], without a gap.
    pub columns: VecDeque<Column>,
    pub readings: VecDeque<Reading>,
    pub marks: Vec<Mark>,
    /// Counts the times that columns were taken back, so that a picture knows to start again.
    pub revision: u64,
}

impl History {
    pub fn absorb(&mut self, recording: Recording) {
        if let Some(time) = recording.forget_after {
            self.columns.retain(|column| column.time <= time);
            self.readings.retain(|reading| reading.time <= time);
            self.marks.retain(|mark| mark.time <= time);
            self.revision += 1;
        }
        self.columns.extend(recording.columns);
        self.readings.extend(recording.readings);
        for mark in recording.marks {
            match self.marks.last_mut() {
                Some(last) if last.subject == mark.subject && mark.time - last.time < MARK_SPACING => {
                    last.text = mark.text
                }
                _ => self.marks.push(mark),
            }
        }
        let oldest = self.end() - KEPT_TIME;
        self.columns.drain(..self.columns.partition_point(|column| column.time < oldest));
        self.marks.retain(|mark| mark.time >= oldest);
        let stale = self.readings.partition_point(|reading| reading.time < oldest);
        self.readings.drain(..stale.max(self.readings.len().saturating_sub(MOST_READINGS)));
    }

    pub fn start(&self) -> f64 {
        self.columns.front().map_or(0.0, |column| column.time)
    }

    pub fn end(&self) -> f64 {
        self.columns.back().map_or(0.0, |column| column.time)
    }

    /// The traffic at a time, and at a share of the road's length.
    pub fn point(&self, time: f64, share: f64) -> Option<[f32; 3]> {
        self.point_in(Part::All, time, share)
    }

    pub fn point_in(&self, part: Part, time: f64, share: f64) -> Option<[f32; 3]> {
        let index = ((time - self.start()) / COLUMN_INTERVAL).round();
        let points = self.columns.get(index as usize).filter(|_| index >= 0.0 && share >= 0.0)?.points_of(part);
        points.get((share * points.len() as f64) as usize).copied()
    }
}
