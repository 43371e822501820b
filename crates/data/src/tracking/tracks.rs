//! The samples of trajectories, and the straight stretches between them.

use crate::fault::{DataFault, LeftOut, Remark, Result, refuse};
use crate::formats::table::FASTEST;
use crate::stations::{quantile, stride};
use crate::tidying::row_buffer::Name;
use crate::tidying::times::Zone;
use crate::{Asked, Hints, MOST_ROWS, Notes, ReadError};
use std::collections::HashMap;

/// A trajectory is broken where it pauses for this many of the usual steps.
const LONGEST_GAP: f64 = 10.0;
/// A track also ends where it falls back by more metres than noise explains, as it does at the seam of a ring.
const LONGEST_SLIP: f64 = 10.0;
/// In m/s. A vehicle that is slower over a short way shows no direction.
const WALKING: f64 = 2.0;
/// Less traffic than this share against the rest is taken as mistakes of tracking.
const ONCOMING_SHARE: f64 = 0.02;
/// Fewer samples than this share that put a vehicle in a second place at one time are taken as mistakes too.
const CLASHING_SHARE: f64 = 0.05;

#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub vehicle: u32,
    pub lane: Name,
    pub time: f64,
    pub position: f64,
    /// NaN where the file has none.
    pub speed: f32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Vehicle {
    /// The file, and the run or period within it. Each numbers its vehicles afresh.
    pub recording: (Name, u32),
    pub name: Name,
}

#[derive(Default)]
pub(crate) struct Tracks {
    pub samples: Vec<Sample>,
    pub vehicles: Vec<Vehicle>,
    /// The place of each among them.
    places: HashMap<Vehicle, u32>,
    /// Whether the times are dates, or a clock whose time zone is not known.
    pub has_dates: bool,
    pub has_foreign_clock: bool,
    /// With a time zone, the times are in UTC.
    pub zone: Option<Zone>,
}

/// A part of one vehicle's way, at an even speed.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub times: [f64; 2],
    pub positions: [f64; 2],
    /// The speed as the file gives it, or else as the positions do.
    pub speed: f64,
    pub lane: Name,
}

impl Stretch {
    fn between(from: &Sample, to: &Sample) -> Self {
        let stated = 0.5 * f64::from(from.speed + to.speed);
        let stretch = Self {
            times: [from.time, to.time],
            positions: [from.position, to.position],
            speed: stated,
            lane: from.lane,
        };
        Self { speed: if stated.is_nan() { stretch.velocity().abs() } else { stated }, ..stretch }
    }

    pub fn duration(&self) -> f64 {
        self.times[1] - self.times[0]
    }

    pub fn distance(&self) -> f64 {
        self.positions[1] - self.positions[0]
    }

    pub fn velocity(&self) -> f64 {
        self.distance() / self.duration()
    }

    /// The way on from its start (0) or its end (1) to the edge of `positions`, if that is within one more step.
    /// The vehicle came or went that way, unseen between two samples.
    fn beyond(&self, end: usize, positions: [f64; 2]) -> Option<Self> {
        let edge = positions[usize::from((self.distance() > 0.0) == (end == 1))];
        let time = (edge - self.positions[end]) / self.velocity();
        let mut outer = Self { times: [self.times[end]; 2], positions: [self.positions[end]; 2], ..*self };
        (outer.times[end], outer.positions[end]) = (self.times[end] + time, edge);
        (time != 0.0 && time.abs() <= 1.001 * self.duration()).then_some(outer)
    }
}

/// The sorted samples of the vehicles that go one way.
pub(crate) struct Traffic {
    samples: Vec<Sample>,
    longest_gap: f64,
    pub runs_up: bool,
    pub times: [f64; 2],
    pub positions: [f64; 2],
}

fn by_vehicle(samples: &[Sample]) -> impl Iterator<Item = &[Sample]> {
    samples.chunk_by(|a, b| a.vehicle == b.vehicle)
}

/// Most steps show the direction, where the seam of a ring would hide it from the ends.
fn heading(track: &[Sample]) -> i32 {
    track.windows(2).map(|pair| pair[1].position.total_cmp(&pair[0].position) as i32).sum::<i32>().signum()
}

impl Tracks {
    pub fn vehicle(&mut self, recording: (Name, u32), name: Name) -> u32 {
        *self.places.entry(Vehicle { recording, name }).or_insert_with_key(|&vehicle| {
            self.vehicles.push(vehicle);
            self.vehicles.len() as u32 - 1
        })
    }

    pub fn push(&mut self, sample: Sample) -> Result<()> {
        if self.samples.len() >= MOST_ROWS {
            refuse!(DataFault::TooManyRows { limit: MOST_ROWS });
        }
        self.samples.push(sample);
        Ok(())
    }

    pub fn into_traffic(mut self, hints: &Hints, notes: &mut Notes) -> std::result::Result<Traffic, ReadError> {
        self.samples.sort_unstable_by(|a, b| {
            a.vehicle.cmp(&b.vehicle).then(a.time.total_cmp(&b.time)).then(a.position.total_cmp(&b.position))
        });
        if let Some(count) = self.line_up_recordings(hints.lanes.is_some()) {
            notes.remark(Remark::PeriodsInARow { count });
        }
        let (mut samples, runs_up, mut clashes) = (self.samples, hints.runs_up, 0);
        samples.dedup_by(|a, b| {
            let is_repeat = (a.vehicle, a.time) == (b.vehicle, b.time);
            clashes += usize::from(is_repeat && (a.position - b.position).abs() > LONGEST_SLIP);
            is_repeat.then(|| notes.leave_out(LeftOut::Repeat, None)).is_some()
        });
        if clashes as f64 > CLASHING_SHARE * samples.len() as f64 {
            return Err(crate::fault::Fault::from(DataFault::InTwoPlaces).into());
        }
        let mut headings = vec![0; self.vehicles.len()];
        let mut counts = [0.0_f64; 2];
        for track in by_vehicle(&samples) {
            let span = track.iter().map(|sample| (sample.position - track[0].position).abs()).fold(0.0, f64::max);
            let is_moving = span > LONGEST_SLIP.min(WALKING * (track[track.len() - 1].time - track[0].time));
            let heading = if is_moving { heading(track) } else { 0 };
            headings[track[0].vehicle as usize] = heading;
            counts[usize::from(heading > 0)] += f64::from(heading.abs()) * track.len() as f64;
        }
        if runs_up.is_none() && counts[0].min(counts[1]) > ONCOMING_SHARE * counts[0].max(counts[1]) {
            return Err(ReadError::asking(DataFault::BothDirections, Asked::Direction));
        }
        let runs_up = runs_up.unwrap_or(counts[1] >= counts[0]);
        let is_oncoming = |sample: &Sample| headings[sample.vehicle as usize] == if runs_up { -1 } else { 1 };
        samples.retain(|sample| is_oncoming(sample).then(|| notes.leave_out(LeftOut::Oncoming, None)).is_none());

        let span = |samples: &[Sample], value: fn(&Sample) -> f64| {
            samples
                .iter()
                .map(value)
                .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
        };
        samples.iter_mut().for_each(|sample| sample.time += self.zone.map_or(0.0, |zone| zone.offset));
        let first = span(&samples, |sample| sample.time)[0];
        if self.has_dates || self.has_foreign_clock {
            let origin = if self.has_dates { crate::tidying::times::midnight(first) } else { first };
            samples.iter_mut().for_each(|sample| sample.time -= origin);
            notes.remark(if self.has_dates { Remark::TimesFromMidnight } else { Remark::TimesFromFirstRow });
        }
        let steps = by_vehicle(&samples).flat_map(|track| track.windows(2)).map(|pair| pair[1].time - pair[0].time);
        let usual = quantile(steps.step_by(stride(samples.len())), 0.5)
            .ok_or_else(|| crate::fault::Fault::from(DataFault::NoWay))?;
        let (times, positions) = (span(&samples, |sample| sample.time), span(&samples, |sample| sample.position));
        Ok(Traffic { samples, longest_gap: LONGEST_GAP * usual, runs_up, times, positions })
    }
}

impl Traffic {
    fn is_unbroken(&self, from: &Sample, to: &Sample) -> bool {
        let ahead = if self.runs_up { to.position - from.position } else { from.position - to.position };
        let time = to.time - from.time;
        from.vehicle == to.vehicle
            && time <= self.longest_gap
            && (-LONGEST_SLIP..=FASTEST * time + LONGEST_SLIP).contains(&ahead)
    }

    /// The first (0) or the last (1) step of a way. For a single sample, its stated speed makes one up.
    fn end_of(&self, way: &[Sample], end: usize) -> Stretch {
        let time = self.longest_gap / LONGEST_GAP * if end == 0 { 1.0 } else { -1.0 };
        let distance = f64::from(way[0].speed) * if self.runs_up { time } else { -time };
        let next = Sample { time: way[0].time + time, position: way[0].position + distance, ..way[0] };
        match (way, end) {
            ([from, to, ..], 0) | ([.., from, to], _) => Stretch::between(from, to),
            (_, 0) => Stretch::between(&way[0], &next),
            _ => Stretch::between(&next, &way[0]),
        }
    }

    /// Each unbroken trajectory.
    pub fn ways(&self) -> impl Iterator<Item = impl Iterator<Item = Stretch>> {
        self.samples.chunk_by(|from, to| self.is_unbroken(from, to)).map(|way| {
            let outer = [0, 1].map(|end| self.end_of(way, end).beyond(end, self.positions));
            way.windows(2).map(|pair| Stretch::between(&pair[0], &pair[1])).chain(outer.into_iter().flatten())
        })
    }

    /// How many steps of a vehicle belong to no way, and how many there are.
    pub fn breaks(&self) -> (usize, usize) {
        let steps = || by_vehicle(&self.samples).flat_map(|track| track.windows(2));
        (steps().filter(|pair| !self.is_unbroken(&pair[0], &pair[1])).count(), steps().count())
    }
}
