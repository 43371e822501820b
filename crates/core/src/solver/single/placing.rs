//! Vehicles from fields: at the start, and where an event has changed the traffic.

use super::{MicroscopicSolver, Vehicle};
use crate::model::State;
use std::ops::Range;

impl MicroscopicSolver {
    /// A vehicle with the next number, which it does not yet use up.
    pub(super) fn numbered(&self, lane: usize, front: f64, speed: f64, is_truck: bool) -> Vehicle {
        let (number, cell) = (self.next_number, self.conditions.road.cell_at(front) as u32);
        Vehicle {
            number,
            lane: lane as u8,
            is_truck,
            front,
            speed,
            cell,
            memory: speed as f32,
            set_out: f32::INFINITY,
            entered: f32::INFINITY,
            is_stopped: speed == 0.0,
            speed_deviate: if self.are_points() { self.draw_speed_deviate(number, false) } else { 0.0 },
            ..Vehicle::default()
        }
    }

    pub(super) fn on_lattice(&self, position: f64) -> f64 {
        if self.is_automaton() { (position / self.lengths[0] + 1e-6).floor() * self.lengths[0] } else { position }
    }

    /// Replaces the vehicles in `cells` by the nearest whole number to what `states` hold, at equal steps of the count.
    pub(super) fn place(&mut self, states: &[State], cells: Range<usize>) {
        let road = self.conditions.road.clone();
        self.vehicles.iter_mut().for_each(|lane| lane.retain(|vehicle| !cells.contains(&(vehicle.cell as usize))));
        let inside = |cell: usize| states[cell].density * road.lanes[cell] * road.cell_width;
        let total: f64 = cells.clone().map(inside).sum();
        let (scale, mut due, lanes) = (total.round() / total.max(0.1), 0.5, self.vehicles.len());
        // Each lane gets its share of trucks. Their turns are staggered, so that the sum is rounded as a whole.
        let mut trucks: Vec<f64> = (0..lanes).map(|lane| (lane as f64 + 0.5) / lanes as f64 - 0.5).collect();
        for cell in cells {
            let (inside, state) = (scale * inside(cell), states[cell]);
            due += inside;
            while due >= 1.0 {
                due -= 1.0;
                let front = (cell as f64 + (1.0 - due / inside).min(1.0 - 1e-9)) * road.cell_width;
                let lane = self.next_number as usize % self.lanes_at(front);
                let is_truck = trucks[lane] + state.trucks >= 0.5;
                trucks[lane] += state.trucks - f64::from(is_truck);
                let mut vehicle = self.numbered(lane, front, state.speed.max(0.0), is_truck);
                if self.are_points() && state.speed > 0.0 {
                    vehicle.speed = (state.speed + f64::from(vehicle.speed_deviate) * state.variance.sqrt()).max(0.0);
                }
                self.vehicles[lane].push(vehicle);
                self.next_number += 1;
            }
        }
    }

    /// Moves back those that overlap. Whoever then finds no room on the road is taken off it.
    pub(super) fn settle(&mut self) {
        let road = self.conditions.road.clone();
        for lane in 0..self.vehicles.len() {
            let mut vehicles = std::mem::take(&mut self.vehicles[lane]);
            let (needed, mut room) =
                (|vehicle: &Vehicle| self.length_of(vehicle) - 0.5 * self.slack, road.length + 1e-6);
            vehicles.retain_mut(|vehicle| {
                (vehicle.front, room) = (self.on_lattice(vehicle.front), room - needed(vehicle));
                room >= 0.0
            });
            vehicles.sort_by(|a, b| a.front.total_cmp(&b.front));
            let mut limit = f64::INFINITY;
            for _lap in 0..1 + usize::from(road.is_ring) {
                for vehicle in vehicles.iter_mut().rev() {
                    vehicle.front = vehicle.front.min(limit);
                    limit = vehicle.front - needed(vehicle);
                }
                limit += road.length;
            }
            vehicles.retain_mut(|vehicle| {
                vehicle.front =
                    if road.is_ring { vehicle.front.rem_euclid(road.length) % road.length } else { vehicle.front };
                vehicle.cell = road.cell_at(vehicle.front) as u32;
                vehicle.front >= 0.0
            });
            vehicles.sort_by(|a, b| a.front.total_cmp(&b.front));
            self.vehicles[lane] = vehicles;
        }
        self.measure_lanes();
    }

    /// Keeps the vehicles of `old`, but where the fields `before` and `after` differ.
    pub(super) fn taking_over(mut self, old: &Self, before: &[State], after: &[State]) -> Self {
        (self.next_number, self.random) = (old.next_number, old.random.clone());
        self.pending.take_up(&self.conditions.road, &old.pending, &old.conditions.road);
        for vehicle in old.vehicles.iter().flatten() {
            let (cell, lane) = (vehicle.cell as usize, usize::from(vehicle.lane).min(self.lanes_at(vehicle.front) - 1));
            let speed = if after[cell].speed == before[cell].speed { vehicle.speed } else { after[cell].speed };
            let speed_deviate = if self.are_points() && !old.are_points() {
                self.draw_speed_deviate(vehicle.number, false)
            } else {
                vehicle.speed_deviate
            };
            self.vehicles[lane].push(Vehicle { lane: lane as u8, speed, speed_deviate, ..*vehicle });
        }
        let differs = |&cell: &usize| {
            let [then, now] = [(old, before), (&self, after)]
                .map(|(singles, states)| states[cell].density * singles.conditions.road.lanes[cell]);
            (now - then).abs() > 1e-12 || now * (after[cell].trucks - before[cell].trucks).abs() > 1e-12
        };
        if let Some((first, last)) = (0..after.len()).find(differs).zip((0..after.len()).rfind(differs)) {
            self.place(after, first..last + 1);
        }
        self.settle();
        self
    }
}
