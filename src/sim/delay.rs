//! The time that vehicles spend, and the part of it that they lose against the desired speed. Waiting counts.

use super::Snapshot;
use crate::model::{State, blend};

#[derive(Clone, Default)]
pub struct DelayMeter {
    /// In vehicle-seconds.
    pub total_time: f64,
    pub delay: f64,
    /// On the road and waiting, a second ago.
    present: f64,
    /// By cell: the lanes, and the lanes over the desired speed.
    weights: Vec<[f64; 2]>,
    /// On a triangular diagram, by face: the free time from one cell's middle to the next. A cell that
    /// holds a front may lie at the corner, so its state says little of how far its vehicles get.
    free_times: Vec<f64>,
    /// The sum of those over all vehicles that have passed.
    free_time: f64,
    /// Of single vehicles, a second ago.
    lost_time: f64,
}

impl DelayMeter {
    pub fn new(now: &Snapshot) -> Self {
        Self { present: now.vehicles(), ..Self::default() }
    }

    fn counted_free_time(&self, now: &Snapshot) -> f64 {
        self.free_times.iter().zip(&now.tally.passed).map(|(time, passed)| time * passed).sum()
    }

    /// Takes up a changed road.
    pub fn follow(&mut self, now: &Snapshot) {
        let (road, uncounted) = (&now.road, self.counted_free_time(now) - self.free_time);
        self.weights =
            road.lanes.iter().zip(&road.desired_speed).map(|(&lanes, speed)| [lanes, lanes / speed]).collect();
        let is_triangular =
            now.model.sole_diagram().is_some_and(|diagram| diagram.triangle(diagram.plain_site()).is_some());
        let half = |cell: usize| road.desired_speed.get(cell).map_or(0.0, |speed| 0.5 * road.cell_width / speed);
        self.free_times =
            (0..=road.cells()).filter(|_| is_triangular).map(|face| half(face.wrapping_sub(1)) + half(face)).collect();
        self.free_time = self.counted_free_time(now) - uncounted;
    }

    pub fn tick(&mut self, now: &Snapshot) {
        let present = now.tally.at_start + now.tally.demanded - now.tally.left;
        let spent = 0.5 * (std::mem::replace(&mut self.present, present) + present);
        self.total_time += spent;
        if now.singles.is_some() {
            let lost = now.tally.lost_time - std::mem::replace(&mut self.lost_time, now.tally.lost_time);
            self.delay += lost + now.tally.waiting.iter().sum::<f64>();
            return;
        }
        if !self.free_times.is_empty() {
            let free_time = self.counted_free_time(now);
            self.delay =
                (self.delay + spent - (free_time - std::mem::replace(&mut self.free_time, free_time))).max(0.0);
            return;
        }
        if now.is_mixed() || !now.lanes.is_empty() {
            for (road, states) in now.fluids() {
                let lost = |(cell, state): (usize, &State)| {
                    state.density * (1.0 - state.speed / blend(road.speeds_at(cell), state.trucks))
                };
                self.delay += road.vehicles(states.iter().enumerate().map(lost));
            }
            self.delay += now.tally.waiting.iter().sum::<f64>();
            return;
        }
        let lost = |(state, [lanes, per_speed]): (&State, &[f64; 2])| state.density * (lanes - state.speed * per_speed);
        // Short sums do not wait for each other.
        let parts = now.states.chunks(16).zip(self.weights.chunks(16));
        let on_road: f64 = parts.map(|(states, weights)| states.iter().zip(weights).map(lost).sum::<f64>()).sum();
        self.delay += on_road * now.road.cell_width + now.tally.waiting.iter().sum::<f64>();
    }
}
