//! The time that the vehicles now leaving have taken for the whole road, or on a ring for their last lap.
//!
//! Tracers start at short intervals. The vehicles between two of them started in between, in order.
//! Single vehicles time themselves, and their mean is taken over the last minute.

use super::measurements::Throughput;
use crate::sim::Snapshot;
use crate::sim::tracing::tracer::{Tracer, vehicles_in};
use crate::units::PER_H;
use std::collections::VecDeque;

/// Tracers start this often, and more rarely when the first of them has been long on its way.
const INTERVAL: f64 = 5.0;
const INTERVALS_A_TRIP: f64 = 40.0;
/// Enough for a road that is closed for the longest run.
const ROOM: usize = 512;
/// A thinner flow than this is no vehicle.
const LEAST_FLOW: f64 = 1.0 * PER_H;
/// A time stands for this long after the last vehicle has left, like the throughput.
const MEMORY: f64 = 60.0;

#[derive(Clone)]
pub struct TravelTimes {
    /// From the first to the last, each numbered by the second in which it started.
    tracers: VecDeque<Tracer>,
    /// When the last one to arrive had started, and the count at the road's end as it passed.
    arrived: Option<(f64, f64)>,
    last_count: f64,
    /// When it was taken, and the travel time.
    latest: Option<(f64, f64)>,
    /// The trips of single vehicles, and the sum of their times.
    trips: [Throughput; 2],
    generation: u32,
}

impl TravelTimes {
    pub fn new(now: &Snapshot) -> Self {
        let mut tracers = VecDeque::with_capacity(ROOM);
        tracers.push_back(Tracer::at(now, now.time as u32, 0.0));
        Self {
            tracers,
            arrived: None,
            last_count: 0.0,
            latest: None,
            trips: now.tally.trips.map(Throughput::from_count),
            generation: now.generation,
        }
    }

    pub fn tick(&mut self, now: &Snapshot) {
        if now.generation != self.generation {
            *self = Self::new(now);
        } else if now.singles.is_some() {
            self.time_singles(now);
        } else {
            self.follow_tracers(now);
        }
    }

    fn time_singles(&mut self, now: &Snapshot) {
        self.trips.iter_mut().zip(now.tally.trips).for_each(|(own, sum)| own.count(now.time, sum));
        let [trips, times] = self.trips.each_ref().map(|own| own.rate(now.time));
        if std::mem::replace(&mut self.last_count, now.tally.trips[0]) < now.tally.trips[0] && trips > 0.0 {
            self.latest = Some((now.time, times / trips));
        }
    }

    fn follow_tracers(&mut self, now: &Snapshot) {
        let (road, count) = (&now.road, now.tally.passed[now.road.cells()]);
        self.tracers.retain_mut(|tracer| match tracer.to_the_end(now) {
            Ok(moved) => {
                *tracer = moved;
                true
            }
            Err(followers) => {
                self.arrived = Some((tracer.number.into(), count - followers));
                false
            }
        });
        let age = |tracer: Option<&Tracer>| tracer.map_or(f64::MAX, |tracer| now.time - f64::from(tracer.number));
        if age(self.tracers.back()) >= INTERVAL.max(age(self.tracers.front()) / INTERVALS_A_TRIP) {
            self.tracers.push_back(Tracer::at(now, now.time as u32, 0.0));
        }
        let flow = count - std::mem::replace(&mut self.last_count, count);
        if let Some(((started, count_then), next)) =
            self.arrived.zip(self.tracers.front()).filter(|_| flow > LEAST_FLOW)
        {
            let cell = road.cell_at(next.position);
            let to_come = (cell..road.cells()).map(|cell| vehicles_in(now, cell)).sum::<f64>()
                - vehicles_in(now, cell) * (next.position / road.cell_width - cell as f64);
            let gone = (count - count_then).max(0.0);
            let start = started + (f64::from(next.number) - started) * gone / (gone + to_come + 1e-12);
            self.latest = Some((now.time, now.time - start));
        }
    }

    /// `None` until the first vehicle has come all the way, and while none leave. A ring's last lap
    /// stands for as long as its traffic moves.
    pub fn measure(&self, now: &Snapshot) -> Option<f64> {
        let circulates = now.road.is_ring && now.states.iter().any(|state| state.flow() > LEAST_FLOW);
        self.latest.filter(|&(taken, _)| circulates || now.time - taken <= MEMORY).map(|(_, time)| time)
    }
}
