//! The time that vehicles spend, and the part of it that they lose. Waiting counts, and speeding wins nothing back.

use crate::model::{State, blend};
use crate::road::Road;
use crate::sim::Snapshot;

#[derive(Clone, Default)]
pub struct DelayIntegral {
    /// In vehicle-seconds.
    pub total_time: f64,
    /// Against each of [`Road::reference_speeds`].
    pub delays: [Delay; 2],
    /// On the road and waiting, a second ago.
    present: f64,
    has_limits: bool,
}

#[derive(Clone, Default)]
pub struct Delay {
    pub time: f64,
    /// By cell: the lanes, and one over the desired speed.
    weights: Vec<[f64; 2]>,
    /// On a triangular diagram, by face: the free time from one cell's middle to the next. A cell that
    /// holds a front may lie at the corner, so its state says little of how far its vehicles get.
    free_times: Vec<f64>,
    /// The sum of those over all vehicles that have passed.
    free_time: f64,
    /// The time that single vehicles had lost a second ago.
    lost_time: f64,
}

impl DelayIntegral {
    pub fn new(now: &Snapshot) -> Self {
        Self { present: now.vehicles(), ..Self::default() }
    }

    /// Takes up a changed road.
    pub fn follow(&mut self, now: &Snapshot) {
        self.has_limits |= now.fluids().any(|(road, _)| road.class_speeds != road.unlimited_speeds);
        self.delays.iter_mut().zip(now.road.reference_speeds()).for_each(|(delay, speeds)| delay.follow(now, speeds));
    }

    pub fn tick(&mut self, now: &Snapshot) {
        let present = now.tally.at_start + now.tally.demanded - now.tally.left;
        let spent = 0.5 * (std::mem::replace(&mut self.present, present) + present);
        self.total_time += spent;
        let [limited, unlimited] = &mut self.delays;
        limited.tick(now, 0, spent);
        if self.has_limits {
            unlimited.tick(now, 1, spent);
        } else {
            (unlimited.time, unlimited.free_time, unlimited.lost_time) =
                (limited.time, limited.free_time, limited.lost_time);
        }
    }
}

fn desired_speed([cars, trucks]: &[Vec<f64>; 2], cell: usize, truck_share: f64) -> f64 {
    blend([cars[cell], trucks[cell]], truck_share)
}

impl Delay {
    fn counted_free_time(&self, now: &Snapshot) -> f64 {
        self.free_times.iter().zip(&now.tally.passed).map(|(time, passed)| time * passed).sum()
    }

    fn follow(&mut self, now: &Snapshot, speeds: &[Vec<f64>; 2]) {
        let (road, uncounted) = (&now.road, self.counted_free_time(now) - self.free_time);
        self.weights = (0..road.cells())
            .map(|cell| [road.lanes[cell], desired_speed(speeds, cell, road.mixture.share).recip()])
            .collect();
        let is_triangular =
            now.model.sole_diagram().is_some_and(|diagram| diagram.triangle(diagram.plain_site()).is_some());
        let half = |cell: usize| self.weights.get(cell).map_or(0.0, |[_, pace]| 0.5 * road.cell_width * pace);
        self.free_times =
            (0..=road.cells()).filter(|_| is_triangular).map(|face| half(face.wrapping_sub(1)) + half(face)).collect();
        self.free_time = self.counted_free_time(now) - uncounted;
    }

    /// `spent` is the time of all vehicles in this second.
    fn tick(&mut self, now: &Snapshot, reference: usize, spent: f64) {
        if self.free_times.is_empty() {
            self.time += self.lost_on_road(now, reference) + now.tally.waiting.iter().sum::<f64>().max(0.0);
        } else {
            let free_time = self.counted_free_time(now);
            self.time = (self.time + spent - (free_time - std::mem::replace(&mut self.free_time, free_time))).max(0.0);
        }
    }

    fn lost_on_road(&mut self, now: &Snapshot, reference: usize) -> f64 {
        if now.singles.is_some() {
            let lost = now.tally.lost_time[reference];
            return lost - std::mem::replace(&mut self.lost_time, lost);
        }
        if now.is_mixed() || !now.lanes.is_empty() {
            let of_fluid = |(road, states): (&Road, &[State])| {
                let lost = |(cell, state): (usize, &State)| {
                    state.density
                        * (1.0 - state.speed / desired_speed(road.reference_speeds()[reference], cell, state.trucks))
                            .max(0.0)
                };
                road.vehicles(states.iter().enumerate().map(lost))
            };
            return now.fluids().map(of_fluid).sum();
        }
        // Kinetic drivers sort themselves by their wishes, so a fast cell makes up for a slow one.
        let least = if now.model.as_kinetic().is_some() { f64::MIN } else { 0.0 };
        let lost =
            |(state, [lanes, pace]): (&State, &[f64; 2])| state.density * lanes * (1.0 - state.speed * pace).max(least);
        // Short sums do not wait for each other.
        let parts = now.states.chunks(16).zip(self.weights.chunks(16));
        let lost: f64 = parts.map(|(states, weights)| states.iter().zip(weights).map(lost).sum::<f64>()).sum();
        lost.max(0.0) * now.road.cell_width
    }
}
