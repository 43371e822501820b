//! Recordings that each count time and vehicles afresh. They are put one after the other, and not on each other.

use super::tracks::{Sample, Tracks};
use crate::formats::table::FASTEST;
use crate::tidying::row_buffer::Name;
use std::collections::{BTreeMap, HashMap};

/// In seconds, metres and m/s: how far a sample may lie from where its vehicle was last seen to go.
const LONGEST_STEP: f64 = 10.0;
const NOISE: f64 = 3.0;
const SPEED_NOISE: f64 = 10.0;
/// A trajectory is checked against this many before it, at every so many samples.
const NEIGHBOURS: usize = 30;
const STRIDE: usize = 5;

/// The trajectories of the vehicles that share one number. The samples are sorted by time.
fn untangled(samples: &[Sample]) -> Vec<Vec<Sample>> {
    let mut tracks: Vec<Vec<Sample>> = Vec::new();
    for sample in samples {
        let miss = |track: &Vec<Sample>| {
            let last = track[track.len() - 1];
            let (time, way) = (sample.time - last.time, (sample.position - last.position).abs());
            let speed = f64::from(last.speed).min(FASTEST);
            let follows = time > 0.0 && time <= LONGEST_STEP && way <= (speed + SPEED_NOISE) * time + NOISE;
            (follows || (time, way) == (0.0, 0.0)).then_some((way - speed * time).abs())
        };
        let misses = tracks.iter().enumerate().filter_map(|(index, track)| Some((index, miss(track)?)));
        match misses.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, _)) => tracks[index].push(*sample),
            None => tracks.push(vec![*sample]),
        }
    }
    tracks
}

/// Whether two vehicles are ever in one place of one lane.
fn collide(first: &[Sample], second: &[Sample]) -> bool {
    first.iter().step_by(STRIDE).any(|own| {
        let other = second.binary_search_by(|other| other.time.total_cmp(&own.time)).map(|index| second[index]);
        other.is_ok_and(|other| other.lane == own.lane && (other.position - own.position).abs() < NOISE)
    })
}

/// How unlike are two first samples. A second counts as much as 10 m, or 1 m/s.
fn unlikeness(first: &Sample, second: &Sample) -> f64 {
    let speeds = f64::from(first.speed - second.speed).abs().max(0.0);
    (first.time - second.time).abs() + 0.1 * (first.position - second.position).abs() + speeds
}

/// Vehicles are numbered as they enter. So each trajectory goes to the period in which it hits nobody, and whose last
/// vehicle entered most alike. The samples are sorted by vehicle, in the order of their numbers, and by time.
fn by_period(samples: &[Sample]) -> Vec<Vec<Vec<Sample>>> {
    let by_number: Vec<_> = samples.chunk_by(|a, b| a.vehicle == b.vehicle).map(untangled).collect();
    let mut periods: Vec<Vec<Vec<Sample>>> = vec![Vec::new(); by_number.iter().map(Vec::len).max().unwrap_or(0)];
    for mut tracks in by_number {
        let mut free: Vec<usize> = (0..periods.len()).collect();
        let misfit = |track: &[Sample], period: &[Vec<Sample>]| {
            let hits = period.iter().rev().take(NEIGHBOURS).filter(|other| collide(track, other)).count();
            (hits, period.last().map_or(u64::MAX, |last| (1e3 * unlikeness(&last[0], &track[0])) as u64))
        };
        while let Some((_, track, place)) = (0..tracks.len())
            .flat_map(|track| (0..free.len()).map(move |place| (track, place)))
            .map(|(track, place)| (misfit(&tracks[track], &periods[free[place]]), track, place))
            .min()
        {
            periods[free.remove(place)].push(tracks.remove(track));
        }
    }
    periods
}

impl Tracks {
    /// Finds the periods of the samples from `first` on, whose file has lost what told its periods apart. Returns how many it has.
    /// `number` gives a vehicle's from its name.
    pub fn infer_periods(&mut self, first: usize, number: impl Fn(Name) -> u64) -> Option<usize> {
        /// NGSIM has three. More are no periods, but broken trajectories.
        const MOST_PERIODS: usize = 12;
        let own = &mut self.samples[first..];
        let numbers: Vec<u64> = self.vehicles.iter().map(|vehicle| number(vehicle.name)).collect();
        let key = |sample: &Sample| (numbers[sample.vehicle as usize], sample.vehicle);
        own.sort_unstable_by(|a, b| key(a).cmp(&key(b)).then(a.time.total_cmp(&b.time)));
        let counts = own.chunk_by(|a, b| a.vehicle == b.vehicle).map(|samples| untangled(samples).len());
        let count = counts.max().filter(|count| (2..=MOST_PERIODS).contains(count))?;
        let periods = by_period(own);
        self.samples.truncate(first);
        for (index, track) in
            periods.into_iter().zip(1..).flat_map(|(tracks, index)| tracks.into_iter().map(move |track| (index, track)))
        {
            let old = self.vehicles[track[0].vehicle as usize];
            let vehicle = self.vehicle((old.recording.0, index), old.name);
            self.samples.extend(track.into_iter().map(|sample| Sample { vehicle, ..sample }));
        }
        Some(count)
    }

    /// Whether files use the same names for vehicles of the same lane. Those of one period would not.
    fn files_start_afresh(&self, are_lanes_given: bool) -> bool {
        let (mut files, mut shared) = (HashMap::new(), 0);
        for first in self.samples.chunk_by(|a, b| a.vehicle == b.vehicle).map(|track| track[0]) {
            let vehicle = self.vehicles[first.vehicle as usize];
            let could_be_lanes = are_lanes_given && first.lane == Name::default();
            let file = *files.entry((vehicle.name, first.lane)).or_insert(vehicle.recording.0);
            shared += usize::from(file != vehicle.recording.0 && !could_be_lanes);
        }
        shared > 1
    }

    /// Moves each recording that mostly repeats the times of those before it to their end. Returns how many there are,
    /// if any was moved. The samples are sorted by vehicle.
    pub fn line_up_recordings(&mut self, are_lanes_given: bool) -> Option<usize> {
        let by_file = self.files_start_afresh(are_lanes_given);
        let recordings: Vec<(Name, u32)> = self
            .vehicles
            .iter()
            .map(|own| (if by_file { own.recording.0 } else { Name::default() }, own.recording.1))
            .collect();
        let mut spans = BTreeMap::<(Name, u32), [f64; 2]>::new();
        for track in self.samples.chunk_by(|a, b| a.vehicle == b.vehicle) {
            let [from, to] = spans.entry(recordings[track[0].vehicle as usize]).or_insert([f64::MAX, f64::MIN]);
            (*from, *to) = (from.min(track[0].time), to.max(track[track.len() - 1].time));
        }
        let (mut placed, mut shifts, mut end) = (Vec::<[f64; 2]>::new(), HashMap::new(), f64::MIN);
        for (&recording, &[from, to]) in &spans {
            let repeats =
                |other: &[f64; 2]| to.min(other[1]) - from.max(other[0]) > 0.5 * (to - from).min(other[1] - other[0]);
            let shift = if placed.iter().any(repeats) { *shifts.entry(recording).or_insert(end - from) } else { 0.0 };
            placed.push([from + shift, to + shift]);
            end = end.max(to + shift);
        }
        for sample in self.samples.iter_mut().filter(|_| !shifts.is_empty()) {
            sample.time += shifts.get(&recordings[sample.vehicle as usize]).unwrap_or(&0.0);
        }
        (!shifts.is_empty()).then_some(spans.len())
    }
}
