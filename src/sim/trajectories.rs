//! The way of every vehicle: a model's own vehicles if it has any, and else a fleet that the fluid carries.
//!
//! A change between the two puts other vehicles on the road, so it ends every way. No number is used twice.

use super::Snapshot;
use super::fleet::Fleet;

/// One vehicle at one moment.
pub struct Waypoint {
    pub number: u32,
    pub position: f64,
    pub speed: f64,
}

pub struct Trajectories {
    fleet: Option<Fleet>,
    cast: u32,
    /// Those that earlier casts have used, and all so far.
    earlier_numbers: u32,
    used_numbers: u32,
}

impl Trajectories {
    pub fn new(now: &Snapshot) -> Self {
        Self::numbered_after(0, now)
    }

    fn numbered_after(earlier_numbers: u32, now: &Snapshot) -> Self {
        let fleet = now.singles.is_none().then(|| Fleet::new(now));
        let mut own = Self { fleet, cast: now.cast, earlier_numbers, used_numbers: earlier_numbers };
        own.note_numbers(now);
        own
    }

    fn note_numbers(&mut self, now: &Snapshot) {
        self.used_numbers = self.waypoints(now).map(|point| point.number).fold(self.used_numbers, u32::max);
    }

    /// At least once a second.
    pub fn follow(&mut self, now: &Snapshot) {
        if now.cast == self.cast {
            self.fleet.iter_mut().for_each(|fleet| fleet.follow(now));
            self.note_numbers(now);
        } else {
            *self = Self::numbered_after(self.used_numbers, now);
        }
    }

    /// `now` is the moment that was followed last.
    pub fn waypoints(&self, now: &Snapshot) -> impl Iterator<Item = Waypoint> {
        let own = now.singles.iter().flat_map(|singles| singles.iter()).map(|own| (own.number, own.front, own.speed));
        let carried = self.fleet.iter().flat_map(|fleet| &fleet.vehicles);
        own.chain(carried.map(|vehicle| (vehicle.tracer.number, vehicle.tracer.position, vehicle.speed)))
            .map(|(number, position, speed)| Waypoint { number: self.earlier_numbers + number, position, speed })
    }
}
