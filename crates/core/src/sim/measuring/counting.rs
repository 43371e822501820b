//! Cumulative curves and the road's figures, for each column of a history.
//!
//! A vehicle has one number at every place, so the counts begin with those on the road at the start.

use super::measurements::RunMeasurements;
use crate::model::blend;
use crate::sim::Snapshot;
use crate::sim::playback::history::KEPT_TIME;
use crate::sim::tracing::tracer::vehicles_in;
use std::collections::VecDeque;
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Counts {
    /// Each counted face, and the number of the vehicle that is passing it.
    pub curves: Vec<(usize, f64)>,
    /// How many would have left the road's end, had nobody been slowed or made to wait.
    pub due: Option<f64>,
    pub queue_length: f64,
    pub waiting: f64,
    pub travel_time: Option<f64>,
    /// Only of a network: the vehicles on all links, and the distance that they have driven since the start.
    pub accumulation: f64,
    pub distance: f64,
}

#[derive(Clone)]
pub struct Counter {
    /// By face: the vehicles that were beyond it at the start.
    ahead_at_start: Arc<[f64]>,
    /// `None` on a ring, on a route, and on a road that takes longer than a history lasts.
    due: Option<f64>,
    /// By second from now on: the vehicles that will then be due.
    coming: VecDeque<f64>,
    /// By entry: the free time to the road's end, and the share that gets there.
    trips: Vec<(f64, f64)>,
}

/// By face: the free time to the end of the road, and the share that gets there.
fn free_trips(now: &Snapshot) -> Vec<(f64, f64)> {
    let (road, mut trips) = (&now.road, vec![(0.0, 1.0); now.road.cells() + 1]);
    for cell in (0..road.cells()).rev() {
        let exits = road.exits.iter().filter(|exit| exit.stretch.cells.contains(&cell));
        let staying: f64 =
            exits.map(|exit| exit.staying(exit.stretch.weights[cell - exit.stretch.cells.start])).product();
        trips[cell] = (
            trips[cell + 1].0
                + road.cell_width
                    / blend(road.unlimited_speeds.each_ref().map(|speeds| speeds[cell]), road.mixture.share),
            trips[cell + 1].1 * staying,
        );
    }
    trips
}

impl Counter {
    pub fn new(now: &Snapshot) -> Self {
        let mut ahead = vec![0.0; now.road.cells() + 1];
        (0..now.road.cells()).rev().for_each(|cell| ahead[cell] = ahead[cell + 1] + vehicles_in(now, cell));
        let due = (!now.road.is_ring && now.road.joints.is_empty()).then_some(0.0);
        let mut counter = Self { ahead_at_start: ahead.into(), due, coming: VecDeque::new(), trips: Vec::new() };
        counter.follow(now, |cell| vehicles_in(now, cell));
        counter
    }

    /// Takes up a changed road, to whose cells vehicles may have been `added`.
    pub fn follow(&mut self, now: &Snapshot, added: impl Fn(usize) -> f64) {
        let trips = free_trips(now);
        self.due.take_if(|_| trips[0].0 > KEPT_TIME);
        self.trips = now
            .road
            .entries
            .iter()
            .map(|entry| trips[entry.stretch.cells.start.midpoint(entry.stretch.cells.end)])
            .collect();
        for (cell, ends) in trips.windows(2).enumerate() {
            self.expect((0.5 * (ends[0].0 + ends[1].0 - 1.0).max(0.0), ends[1].1), added(cell));
        }
    }

    /// Shares `vehicles` between the two seconds around their arrival.
    fn expect(&mut self, (time, share): (f64, f64), vehicles: f64) {
        if self.due.is_some() {
            self.coming.resize(self.coming.len().max(time as usize + 2), 0.0);
            self.coming[time as usize] += share * vehicles * (1.0 - time.fract());
            self.coming[time as usize + 1] += share * vehicles * time.fract();
        }
    }

    /// `demanded` is by entry, in the second that has just ended.
    pub fn tick(&mut self, demanded: impl Iterator<Item = f64>) {
        demanded.enumerate().for_each(|(entry, vehicles)| self.expect(self.trips[entry], vehicles));
        self.due = self.due.map(|due| due + self.coming.pop_front().unwrap_or(0.0));
    }

    pub fn counts(&self, now: &Snapshot, measurements: &RunMeasurements) -> Counts {
        let curve = |face: usize| (face, self.ahead_at_start[face] + now.tally.passed[face]);
        Counts {
            curves: now.road.counted_faces().into_iter().map(curve).collect(),
            due: self.due,
            queue_length: measurements.queue_length(now),
            waiting: now.tally.waiting.iter().sum::<f64>().max(0.0),
            travel_time: measurements.travel_time(now),
            ..Counts::default()
        }
    }
}
