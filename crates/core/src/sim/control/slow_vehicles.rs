//! Moving bottlenecks (Newell 1998).
//!
//! The cell of a slow vehicle takes in at most the flow that can follow it, and discharges at most the
//! flow that can pass it. So the cell fills in just the time that the vehicle takes to cross it. A
//! step ends whenever the vehicle reaches the next cell.

use crate::model::State;
use crate::road::{Feature, FeatureId};
use crate::sim::Snapshot;
use crate::solver::Cap;
use crate::units::{KM, KMH};

/// In seconds. A shorter wait is rounding.
const AT_ONCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub struct SlowVehicle {
    id: FeatureId,
    /// The time and the position.
    start: (f64, f64),
    end: f64,
    wanted_speed: f64,
    open_lanes: f64,
    /// `None` before it starts.
    motion: Option<Motion>,
    has_left: bool,
}

#[derive(Clone, Copy, Debug)]
struct Motion {
    since: f64,
    position: f64,
    cell: usize,
    speed: f64,
    /// Whether it sets the pace, and is not itself caught in a queue.
    leads: bool,
}

impl Motion {
    fn position(&self, time: f64) -> f64 {
        self.position + self.speed * (time - self.since)
    }
}

impl SlowVehicle {
    /// The slow vehicles of `now`. Each goes on from where it was among `known`, unless its start has changed.
    pub(in crate::sim) fn all(now: &Snapshot, known: &[Self]) -> Vec<Self> {
        let vehicle = |(id, feature): (FeatureId, &Feature)| {
            let Feature::SlowVehicle { from_km, to_km, at_s, speed_kmh, open_lanes } = *feature else { return None };
            let start = (at_s, from_km * KM);
            let old = known.iter().find(|old| (old.id, old.start) == (id, start));
            let (motion, has_left) = old.map_or((None, false), |old| (old.motion, old.has_left));
            Some(Self { id, start, end: to_km * KM, wanted_speed: speed_kmh * KMH, open_lanes, motion, has_left })
        };
        now.settings.features.with_ids().filter_map(vehicle).collect()
    }

    /// The vehicle for a picture of a road on which it is further on by `distance`.
    pub(in crate::sim) fn moved(&self, distance: f64) -> Self {
        let motion = self.motion.map(|motion| Motion { position: motion.position + distance, ..motion });
        Self { start: (self.start.0, self.start.1 + distance), end: self.end + distance, motion, ..*self }
    }

    fn on_the_road(&self) -> Option<Motion> {
        self.motion.filter(|_| !self.has_left)
    }

    /// Its place, if it is on the road.
    pub fn position(&self, time: f64) -> Option<f64> {
        self.on_the_road().map(|motion| motion.position(time).clamp(self.start.1, self.end))
    }

    /// Chooses its speed for the next second. One that is added late starts where it would be by now.
    pub(in crate::sim) fn tick(&mut self, now: &Snapshot) {
        let road = &now.road;
        if self.has_left || now.time < self.start.0 {
            return;
        }
        let due = self.start.1 + self.wanted_speed * (now.time - self.start.0);
        let (position, cell) =
            self.motion.map_or((due, road.cell_at(due)), |motion| (motion.position(now.time), motion.cell));
        let own_speed = self.wanted_speed.min(road.desired_speed[cell]);
        let ahead = cell + 1..=road.cell_at(position + own_speed).max(cell + 1).min(road.cells() - 1);
        let speed = ahead
            .filter(|&cell| now.is_congested(cell))
            .fold(own_speed, |speed, cell| speed.min(now.states[cell].speed.max(0.0)));
        self.motion = Some(Motion { since: now.time, position, cell, speed, leads: speed == own_speed });
        self.has_left = position >= self.end;
    }

    /// When it reaches the next cell or its end.
    pub(in crate::sim) fn next_stop(&self, cell_width: f64) -> Option<f64> {
        let motion = self.on_the_road().filter(|motion| motion.speed > 0.0)?;
        Some(motion.since + (((motion.cell + 1) as f64 * cell_width).min(self.end) - motion.position) / motion.speed)
    }

    /// Goes on into the next cell if it has reached that, unless a gate is closed. Returns whether it had.
    pub(in crate::sim) fn move_on(&mut self, now: &Snapshot) -> bool {
        let is_due = self.next_stop(now.road.cell_width).is_some_and(|stop| stop <= now.time + AT_ONCE);
        let Some(motion) = self.motion.as_mut().filter(|_| is_due) else { return false };
        let (face, edge) = (motion.cell + 1, (motion.cell + 1) as f64 * now.road.cell_width);
        if edge >= self.end || face == now.road.cells() {
            self.has_left = true;
        } else if now
            .road
            .gates
            .iter()
            .any(|gate| gate.face == face && gate.open_lanes == 0.0 && gate.feature.acts(now.time))
        {
            *motion = Motion { since: now.time, position: edge, speed: 0.0, leads: false, ..*motion };
        } else {
            motion.cell = face;
        }
        true
    }

    pub(in crate::sim) fn caps(&self, now: &Snapshot) -> Option<[Cap; 2]> {
        let Motion { cell, speed, .. } = self.on_the_road().filter(|motion| motion.leads)?;
        let lanes = now.road.lanes[cell];
        let share = self.open_lanes.min(lanes) / lanes;
        let [ahead, behind] = now.diagrams[cell].around_vehicle(speed, share).filter(|_| share < 1.0)?;
        let cap = |face: usize, state: State| Cap {
            face: if now.road.is_ring { face % now.road.cells() } else { face },
            most: lanes * state.flow(),
            following: State { speed, ..behind },
        };
        Some([cap(cell, behind), cap(cell + 1, ahead)])
    }
}
