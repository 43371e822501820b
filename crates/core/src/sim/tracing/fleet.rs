//! Every vehicle of a run, each followed by its place in the count.
//!
//! One enters whenever another half vehicle beyond a whole number has. Of those that reach an
//! off-ramp, its share leaves in turn.

use super::tracer::{Tracer, vehicles_in};
use crate::road::FeatureId;
use crate::sim::Snapshot;
use std::collections::HashMap;

#[derive(Clone)]
pub struct Vehicle {
    pub tracer: Tracer,
    /// Over its last move.
    pub speed: f64,
}

#[derive(Clone)]
pub struct Fleet {
    pub vehicles: Vec<Vehicle>,
    time: f64,
    next_number: u32,
    /// By entry and by exit of the road: the part of a vehicle that is due there.
    entering: HashMap<Option<FeatureId>, f64>,
    leaving: HashMap<FeatureId, f64>,
    entered: HashMap<Option<FeatureId>, f64>,
}

fn entered_by_feature(now: &Snapshot) -> HashMap<Option<FeatureId>, f64> {
    now.road.entries.iter().map(|entry| entry.feature).zip(now.tally.entered_by.iter().copied()).collect()
}

impl Fleet {
    pub fn new(now: &Snapshot) -> Self {
        let mut fleet = Self {
            vehicles: Vec::new(),
            time: now.time,
            next_number: 1,
            entering: HashMap::new(),
            leaving: HashMap::new(),
            entered: entered_by_feature(now),
        };
        let mut due = 0.5;
        for cell in (0..now.road.cells()).rev() {
            let inside = vehicles_in(now, cell);
            due += inside;
            while due >= 1.0 {
                due -= 1.0;
                fleet.add(now, Tracer::at(now, fleet.next_number, (cell as f64 + due / inside) * now.road.cell_width));
            }
        }
        fleet.entering.insert(None, due);
        fleet
    }

    fn add(&mut self, now: &Snapshot, tracer: Tracer) {
        self.vehicles.push(Vehicle { speed: now.states[now.road.cell_at(tracer.position)].speed, tracer });
        self.next_number += 1;
    }

    /// At least once a second.
    pub fn follow(&mut self, now: &Snapshot) {
        let (road, time) = (&now.road, now.time - std::mem::replace(&mut self.time, now.time));

        if time == 0.0 {
            return;
        }
        self.vehicles.retain_mut(|vehicle| {
            let Some(moved) = vehicle.tracer.followed(now) else { return false };
            let (from, distance) = (vehicle.tracer.position, road.offset(moved.position, vehicle.tracer.position));
            *vehicle = Vehicle { tracer: moved, speed: distance / time };
            !road.exits.iter().any(|exit| {
                let middle = 0.5 * (exit.stretch.cells.start + exit.stretch.cells.end) as f64 * road.cell_width;
                (0.0..distance).contains(&road.offset(middle, from))
                    && exit.takes_next(self.leaving.entry(exit.feature).or_insert(0.5))
            })
        });

        let before = std::mem::replace(&mut self.entered, entered_by_feature(now));
        for entry in &road.entries {
            let newcomers = self.entered[&entry.feature] - before.get(&entry.feature).unwrap_or(&0.0);
            let mut due = self.entering.get(&entry.feature).unwrap_or(&0.5) + newcomers;
            let cell = entry.stretch.cells.start.midpoint(entry.stretch.cells.end);
            while due >= 1.0 {
                due -= 1.0;
                if let Some(tracer) = Tracer::ahead_of(now, self.next_number, cell, due) {
                    self.add(now, tracer);
                }
            }
            self.entering.insert(entry.feature, due);
        }
    }
}
