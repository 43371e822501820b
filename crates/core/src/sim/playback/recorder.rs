//! Turns a running road into the columns, trajectories and marks of a space-time plot.

use super::history::{Mark, Recording, point_of};
use crate::key::{Key, Value};
use crate::language::tr;
use crate::scenario::{Event, Scenario};
use crate::sim::measuring::counting::{Counter, Counts};
use crate::sim::measuring::measurements::RunMeasurements;
use crate::sim::measuring::readout::TRACE;
use crate::sim::tracing::tracer::Tracer;
use crate::sim::tracing::tracer::vehicles_in;
use crate::sim::{Part, Snapshot, Split};

pub const COLUMN_INTERVAL: f64 = 2.0;
const MOST_POINTS: usize = 600;
const MOST_POINTS_OF_A_PART: usize = 200;
/// Traced vehicles at the start, and the most that there can be.
const FIRST_TRACERS: usize = 12;
const MOST_TRACERS: usize = 200;
/// Single vehicles are traced in their place.
const MOST_SINGLES: usize = 30;
/// A traced vehicle enters an open road this often.
const TRACER_INTERVAL: f64 = 60.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub time: f64,
    /// Density, speed and the root of the variance, at equal distances along the road.
    pub points: Vec<[f32; 3]>,
    /// The points for each lane and class, at fewer places.
    pub parts: Vec<(Part, Vec<[f32; 3]>)>,
    /// Each traced vehicle's number and position, in the order of their numbers.
    pub tracers: Vec<(u32, f32)>,
    pub counts: Counts,
}

impl Column {
    /// None if the road did not have that part then.
    pub fn points_of(&self, part: Part) -> &[[f32; 3]] {
        let own = self.parts.iter().find(|own| own.0 == part).map_or(&[][..], |own| &own.1);
        if part == Part::All { &self.points } else { own }
    }
}

#[derive(Clone)]
pub struct Recorder {
    pub recording: Recording,
    tracers: Vec<Tracer>,
    /// No line has this number, or a higher one.
    next_number: u32,
    /// This is added to the numbers of single vehicles, which begin anew with each generation.
    first_of_cast: u32,
    counter: Counter,
    /// At the entrance, a second ago.
    entered: f64,
}

impl Recorder {
    pub fn new(now: &Snapshot, measurements: &RunMeasurements) -> Self {
        let mut recorder = Self {
            recording: Recording::default(),
            tracers: Vec::new(),
            next_number: 0,
            first_of_cast: 0,
            counter: Counter::new(now),
            entered: 0.0,
        };
        recorder.begin_lines(now);
        recorder.record(now, measurements);
        recorder
    }

    fn begin_lines(&mut self, now: &Snapshot) {
        self.tracers.clear();
        self.first_of_cast = self.next_number;
        for index in 0..FIRST_TRACERS {
            self.trace(now, (index as f64 + 0.5) / FIRST_TRACERS as f64 * now.road.length);
        }
    }

    fn trace(&mut self, now: &Snapshot, position: f64) {
        if now.singles.is_none()
            && now.states[now.road.cell_at(position)].density > TRACE
            && self.tracers.len() < MOST_TRACERS
        {
            self.tracers.push(Tracer::at(now, self.next_number, position));
            self.next_number += 1;
        }
    }

    pub fn tick(&mut self, now: &Snapshot, measurements: &RunMeasurements) {
        let entered = now.tally.entered_by[0] - std::mem::replace(&mut self.entered, now.tally.entered_by[0]);
        self.counter.tick(now.road.entries.iter().map(|entry| entry.demanded(now.time - 1.0, 1.0, entered)));
        self.tracers.retain_mut(|tracer| tracer.followed(now).map(|moved| *tracer = moved).is_some());
        if !now.road.is_ring && now.time % TRACER_INTERVAL == 0.0 {
            self.trace(now, 0.0);
        }
        if now.time % COLUMN_INTERVAL == 0.0 {
            self.record(now, measurements);
        }
    }

    fn record(&mut self, now: &Snapshot, measurements: &RunMeasurements) {
        let points = |part: Part, most: usize| -> Vec<[f32; 3]> {
            let (cells, count) = (now.states.len(), now.states.len().min(most));
            (0..count).map(|index| point_of(now.state_of(part, (2 * index + 1) * cells / (2 * count)))).collect()
        };
        let parts = [Split::Lane, Split::Class]
            .into_iter()
            .flat_map(|split| now.parts(split))
            .filter(|&part| part != Part::All);
        let mut tracers: Vec<(u32, f32)> =
            self.tracers.iter().map(|tracer| (tracer.number, tracer.position as f32)).collect();
        if let Some(singles) = &now.singles {
            // A power of two keeps half of the lines when their number changes.
            let every = singles.len().div_ceil(MOST_SINGLES).next_power_of_two() as u32;
            let shown = singles.iter().filter(|vehicle| vehicle.number % every == 0);
            tracers = shown.map(|vehicle| (self.first_of_cast + vehicle.number, vehicle.front as f32)).collect();
            tracers.sort_by_key(|tracer| tracer.0);
            self.next_number = self.next_number.max(tracers.last().map_or(0, |last| last.0 + 1));
        }
        self.recording.columns.push(Column {
            time: now.time,
            points: points(Part::All, MOST_POINTS),
            parts: parts.map(|part| (part, points(part, MOST_POINTS_OF_A_PART))).collect(),
            tracers,
            counts: self.counter.counts(now, measurements),
        });
    }

    /// Takes up what an event has made of `before`.
    pub fn follow(&mut self, now: &Snapshot, before: &Snapshot) {
        self.counter.follow(now, |cell| vehicles_in(now, cell) - vehicles_in(before, cell));
        if now.generation != before.generation {
            self.begin_lines(now);
        }
    }

    pub fn mark(&mut self, time: f64, event: &Event, settings: &Scenario) {
        let (subject, text) = match event {
            Event::On { event, .. } => return self.mark(time, event, settings),
            Event::Set { key, value, .. } => {
                let Ok(key) = Key::named(key).map(|key| settings.own_key(key)) else { return };
                // A controller's numbers come with all their digits.
                let rounded = value.number().and_then(|number| format!("{number:.4e}").parse().ok()).map(Value::Number);
                (key.name(), rounded.as_ref().unwrap_or(value).caption(key))
            }
            Event::Rewrite { .. } => ("formula", tr("formula").to_owned()),
            Event::Rebuild { .. } => ("road", tr("road rebuilt").to_owned()),
            Event::Drive { .. } => ("drive", tr("driven by hand").to_owned()),
            Event::Brake { .. } => ("brake", tr("brake").to_owned()),
            Event::PaintDensity { .. } | Event::PaintSpeed { .. } => ("paint", tr("paint").to_owned()),
        };
        self.recording.marks.push(Mark { time, subject, text });
    }
}
