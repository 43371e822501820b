//! The way of every vehicle: a model's own vehicles if it has any, and else a fleet that the fluid carries.
//!
//! A change between the two puts other vehicles on the road, so it ends every way. No number is used twice.

use super::fleet::Fleet;
use crate::model::Model;
use crate::sim::Snapshot;
use crate::solver::{Trip, Vehicle};

/// One vehicle at one moment.
pub struct Waypoint {
    pub number: u32,
    pub position: f64,
    pub speed: f64,
    /// Its lane, and whether it is a truck. A fluid does not tell.
    pub kind: Option<(u8, bool)>,
}

pub struct Trajectories {
    /// The trips that have ended, with the numbers of their waypoints.
    pub trips: Vec<Trip>,
    fleet: Option<Fleet>,
    generation: u32,
    /// How many numbers earlier generations of vehicles have used, and how many are used so far.
    earlier_numbers: u32,
    used_numbers: u32,
}

impl Trajectories {
    pub fn new(now: &Snapshot) -> Self {
        Self::numbered_after(0, now)
    }

    fn numbered_after(earlier_numbers: u32, now: &Snapshot) -> Self {
        let fleet = now.singles.is_none().then(|| Fleet::new(now));
        let mut own = Self {
            trips: Vec::new(),
            fleet,
            generation: now.generation,
            earlier_numbers,
            used_numbers: earlier_numbers,
        };
        own.note_numbers(now);
        own
    }

    fn note_numbers(&mut self, now: &Snapshot) {
        self.used_numbers = self.waypoints(now).iter().map(|point| point.number).fold(self.used_numbers, u32::max);
    }

    /// Before [`Trajectories::follow`].
    pub fn take_trips(&mut self, finished: Vec<Trip>) {
        self.trips.extend(finished.into_iter().map(|trip| Trip { number: self.earlier_numbers + trip.number, ..trip }));
    }

    /// At every whole second, and at each time of output.
    pub fn follow(&mut self, now: &Snapshot) {
        if now.generation == self.generation {
            self.fleet.iter_mut().filter(|_| now.time.fract() == 0.0).for_each(|fleet| fleet.follow(now));
            self.note_numbers(now);
        } else {
            *self = Self { trips: std::mem::take(&mut self.trips), ..Self::numbered_after(self.used_numbers, now) };
        }
    }

    /// `now` is the moment that was followed last.
    pub fn waypoints(&self, now: &Snapshot) -> Vec<Waypoint> {
        let number = |own: u32| self.earlier_numbers + own;
        let Some(fleet) = &self.fleet else {
            let own = |own: &Vehicle| Waypoint {
                number: number(own.number),
                position: now.position_of(own),
                speed: own.speed,
                kind: Some((own.lane, own.is_truck)),
            };
            return now.singles.iter().flat_map(|singles| singles.iter()).map(own).collect();
        };
        // Between whole seconds a copy goes on, so that the times of output change no way.
        let mut fleet = fleet.clone();
        fleet.follow(now);
        let carried = fleet.vehicles.into_iter();
        carried
            .map(|own| Waypoint {
                number: number(own.tracer.number),
                position: own.tracer.position,
                speed: own.speed,
                kind: None,
            })
            .collect()
    }
}

impl Snapshot {
    /// Between two ticks a vehicle goes on at its speed. The automaton hops.
    fn position_of(&self, vehicle: &Vehicle) -> f64 {
        let glides = matches!(&*self.model, Model::Single(driver) if driver.dawdling().is_none());
        let tick = self.tally.stable_step;
        if !glides || self.time.fract() == 0.0 {
            return vehicle.front;
        }
        let since = self.time.fract() - (self.time.fract() / tick + 1e-6).floor() * tick;
        let front = vehicle.front + vehicle.speed * since.max(0.0);
        if self.road.is_ring { front % self.road.length } else { front.min(self.road.length) }
    }
}
