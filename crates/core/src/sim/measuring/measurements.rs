//! Measurements that add up over time. They read the road once a simulated second.

use super::delay::DelayIntegral;
use super::travel_time::TravelTimes;
use super::wave_speed::WaveSpeedEstimator;
use crate::key::Key;
use crate::sim::parts::classes_in;
use crate::sim::{Part, Snapshot};
use crate::solver::Load;

/// Throughput is the mean over this many seconds.
const THROUGHPUT_SECONDS: usize = 60;

/// What one detector saw in one interval, per lane.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// The end of the interval.
    pub time: f64,
    pub position: f64,
    pub density: f64,
    /// `None` if no vehicle was there.
    pub speed: Option<f64>,
    pub flow: f64,
    pub lanes: f64,
    pub interval: f64,
    /// By explicit lane, or once for averaged ones, and then by class. Empty on a plain road.
    pub loads: Vec<Loads>,
}

type Loads = [Load; 2];

impl Reading {
    pub fn with(&self, Load { density, flow, momentum }: Load) -> Self {
        Self { density, flow, speed: (density > 1e-7).then(|| momentum / density), loads: Vec::new(), ..*self }
    }

    pub fn of(&self, part: Part) -> Self {
        let (mut sum, lanes) = (Load::default(), if self.loads.len() > 1 { self.lanes } else { 1.0 });
        match part {
            Part::All => return Self { loads: Vec::new(), ..*self },
            Part::Lane(lane) => self.loads.get(lane).into_iter().flatten().for_each(|&load| sum.add(load, 1.0)),
            Part::Class(class) => self.loads.iter().for_each(|loads| sum.add(loads[class], 1.0 / lanes)),
        }
        self.with(sum)
    }
}

#[derive(Clone)]
struct Detector {
    face: usize,
    since: f64,
    passed_then: f64,
    samples: f64,
    sum: Load,
    load_sums: Vec<Loads>,
}

#[derive(Clone)]
pub struct RunMeasurements {
    /// A chain of a network has neither of these two.
    pub waves: Option<WaveSpeedEstimator>,
    pub travel: Option<TravelTimes>,
    pub times: DelayIntegral,
    /// The congested length, when it was last looked at.
    pub queue: f64,
    pub longest_queue: f64,
    /// Whether the speed floor acted in the last second.
    pub floor_acts: bool,
    pub readings: Vec<Reading>,
    detectors: Vec<Detector>,

    /// By cell: above this it is congested.
    queue_densities: Vec<f64>,
    floored_updates: u64,

    pub exit: Throughput,
}

/// The count at one face, by second, round and round.
#[derive(Clone)]
pub struct Throughput([f64; THROUGHPUT_SECONDS + 1]);

impl Default for Throughput {
    fn default() -> Self {
        Self::from_count(0.0)
    }
}

impl Throughput {
    pub fn from_count(passed: f64) -> Self {
        Self([passed; _])
    }

    pub fn count(&mut self, time: f64, passed: f64) {
        self.0[time as usize % (THROUGHPUT_SECONDS + 1)] = passed;
    }

    /// The count at a second of the last minute.
    pub fn at(&self, time: f64) -> f64 {
        self.0[time as usize % (THROUGHPUT_SECONDS + 1)]
    }

    /// Vehicles a second, over all lanes.
    pub fn rate(&self, time: f64) -> f64 {
        let (second, count) = (time as usize, |second: usize| self.0[second % (THROUGHPUT_SECONDS + 1)]);
        let span = second.min(THROUGHPUT_SECONDS);
        (count(second) - count(second - span)) / span.max(1) as f64
    }
}

impl RunMeasurements {
    pub fn new(now: &Snapshot) -> Self {
        let mut waves = WaveSpeedEstimator::new(&now.road);
        waves.observe(now);
        Self { waves: Some(waves), travel: Some(TravelTimes::new(now)), ..Self::of_chain(now) }
    }

    pub fn travel_time(&self, now: &Snapshot) -> Option<f64> {
        self.travel.as_ref()?.measure(now)
    }

    pub fn of_chain(now: &Snapshot) -> Self {
        let mut measurements = Self {
            waves: None,
            travel: None,
            queue: 0.0,
            times: DelayIntegral::new(now),
            longest_queue: 0.0,

            queue_densities: Vec::new(),
            floor_acts: false,
            readings: Vec::new(),
            detectors: Vec::new(),
            floored_updates: 0,

            exit: Throughput::default(),
        };
        measurements.follow(now);
        measurements
    }

    /// Takes up a changed road. Detectors that stay keep counting, and those that go give a last reading.
    pub fn follow(&mut self, now: &Snapshot) {
        self.queue_densities = (0..now.road.cells()).map(|cell| now.diagrams[cell].queue_density()).collect();
        self.queue = self.queue_length(now);
        self.longest_queue = self.longest_queue.max(self.queue);
        self.times.follow(now);
        let gone = self.detectors.iter().filter(|detector| !now.road.detectors.contains(&detector.face));
        self.readings.extend(gone.filter_map(|detector| detector.unfinished_reading(now)));
        let detector = |&face: &usize| {
            let running = self.detectors.iter().find(|detector| detector.face == face);
            running.cloned().unwrap_or_else(|| Detector::new(face, now))
        };
        self.detectors = now.road.detectors.iter().map(detector).collect();
    }

    /// What the detectors have counted since their last reading.
    pub fn unfinished_readings(&self, now: &Snapshot) -> Vec<Reading> {
        self.detectors.iter().filter_map(|detector| detector.unfinished_reading(now)).collect()
    }

    pub fn tick(&mut self, now: &Snapshot) {
        let road = &now.road;
        self.times.tick(now);
        self.queue = self.queue_length(now);
        self.longest_queue = self.longest_queue.max(self.queue);
        self.floor_acts = now.tally.floored_updates > self.floored_updates;
        self.floored_updates = now.tally.floored_updates;
        self.exit.count(now.time, now.tally.passed[road.cells()]);
        self.waves.iter_mut().for_each(|waves| waves.observe(now));
        self.travel.iter_mut().for_each(|travel| travel.tick(now));
        let is_due = !self.detectors.is_empty() && now.time % now.settings.number(Key::DETECTOR_INTERVAL) == 0.0;
        for detector in &mut self.detectors {
            detector.sample(now);
            if is_due {
                self.readings.push(detector.reading(now));
                *detector = Detector::new(detector.face, now);
            }
        }
    }

    /// The congested length of road.
    pub fn queue_length(&self, now: &Snapshot) -> f64 {
        let dense = now
            .states
            .iter()
            .zip(&self.queue_densities)
            .enumerate()
            .filter(|(_, (state, least))| state.density > **least);
        let congested = dense.filter(|&(cell, _)| now.is_queued(cell));
        congested.count() as f64 * now.road.cell_width
    }
}

impl Detector {
    fn new(face: usize, now: &Snapshot) -> Self {
        Self {
            face,
            since: now.time,
            passed_then: now.tally.passed[face],
            samples: 0.0,
            sum: Load::default(),
            load_sums: Vec::new(),
        }
    }

    fn sample(&mut self, now: &Snapshot) {
        let has_parts = now.is_mixed() || !now.lanes.is_empty();
        self.samples += 1.0;
        self.load_sums
            .resize(self.load_sums.len().max(now.fluids().count() * usize::from(has_parts)), Loads::default());
        let mut add = |fluid: usize, loads: Loads, factor: f64| {
            self.load_sums
                .get_mut(fluid)
                .into_iter()
                .flatten()
                .zip(loads)
                .for_each(|(sum, load)| sum.add(load, factor));
        };
        if let Some(own) = now.tally.loops.iter().find(|own| own.face == self.face && now.singles.is_some()) {
            let per_lane = now.road.face_lanes[self.face].recip();
            for (lane, &loads) in own.loads.iter().enumerate() {
                loads.into_iter().for_each(|load| self.sum.add(load, per_lane));
                if now.lanes.is_empty() { add(0, loads, per_lane) } else { add(lane, loads, 1.0) }
            }
            return;
        }
        for cell in <[usize; 2]>::from(now.road.cells_beside(self.face)) {
            self.sum.add(Load::of([now.states[cell].density, now.states[cell].speed]), 0.5);
            for (index, (road, states)) in now.fluids().enumerate().filter(|_| has_parts) {
                add(index, classes_in(road, cell, &states[cell]).map(Load::of), 0.5);
            }
        }
    }

    fn unfinished_reading(&self, now: &Snapshot) -> Option<Reading> {
        let mut detector = self.clone();
        if detector.samples == 0.0 {
            detector.sample(now);
        }
        (now.time > self.since).then(|| detector.reading(now))
    }

    fn reading(&self, now: &Snapshot) -> Reading {
        let mean = |sum: Load| {
            let mut mean = Load::default();
            mean.add(sum, self.samples.recip());
            mean
        };
        let Load { density, momentum, .. } = mean(self.sum);
        Reading {
            time: now.time,
            position: self.face as f64 * now.road.cell_width,
            density,
            speed: (density > 1e-7).then(|| momentum / density),
            flow: (now.tally.passed[self.face] - self.passed_then)
                / (now.time - self.since)
                / now.road.face_lanes[self.face],
            lanes: now.road.face_lanes[self.face],
            interval: now.time - self.since,
            loads: self.load_sums.iter().map(|loads| loads.map(mean)).collect(),
        }
    }
}
