//! Whole vehicles arrive, wait, and enter where there is a safe gap.

use super::stopping::COMFORTABLE_BRAKING;
use super::{HAIR, MicroscopicSolver, Tally, Vehicle};
use crate::road::{Road, Stretch};

/// At the entrance a vehicle waits until it can drive at this share of its leader's speed, or of that at capacity.
const KEEPING_UP: f64 = 0.9;
/// It enters no lane that ends within this distance.
const SHORTEST_LANE: f64 = 100.0;

/// Vehicles in a queue are nearer than this many times their distance at capacity.
const QUEUE_SPACING: f64 = 2.0;
/// In metres: the distance at capacity comes from a search, and must not miss the automaton's cell by a hair.
const ROUNDING: f64 = 0.1;
/// A ramp makes up for at most so many vehicles that it was ahead of its share, or behind it.
const LARGEST_CLAIM: f64 = 8.0;

/// The parts of a vehicle that are due.
#[derive(Clone)]
pub struct PendingVehicles {
    /// By entry.
    entering: Vec<PendingEntry>,
    /// By exit.
    pub leaving: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct PendingEntry {
    arrival: f64,
    truck: f64,
    green: f64,
    /// The vehicles by which a ramp is behind its share of those that have passed its end, and the count there.
    claim: f64,
    passed: Option<f64>,
    owed: Owed,
}

/// What the main road owes a ramp whose vehicles find no gap.
#[derive(Clone, Copy, Default)]
pub struct Owed {
    pub vehicles: usize,
    /// Since the last of them came in.
    pub waited: f64,
}

impl PendingEntry {
    fn settle_claim(&mut self, entered: f64, waiting: f64, tick: f64) {
        self.claim = (self.claim - entered).clamp(-LARGEST_CLAIM, if waiting >= 1.0 { LARGEST_CLAIM } else { 1.0 });
        let vehicles = if self.green >= 1.0 { self.claim.min(waiting) as usize } else { 0 };
        self.owed =
            Owed { vehicles, waited: if vehicles > 0 && entered == 0.0 { self.owed.waited + tick } else { 0.0 } };
    }
}

impl PendingVehicles {
    pub fn new(road: &Road) -> Self {
        Self { entering: vec![PendingEntry::default(); road.entries.len()], leaving: vec![0.5; road.exits.len()] }
    }

    pub fn owed(&self) -> impl Iterator<Item = Owed> {
        self.entering.iter().map(|due| due.owed)
    }

    /// Each ramp goes on as it was, wherever it now stands in the list.
    pub fn take_up(&mut self, road: &Road, old: &Self, old_road: &Road) {
        for (entry, due) in road.entries.iter().zip(&mut self.entering) {
            if let Some(place) = old_road.entries.iter().position(|old| old.feature == entry.feature) {
                // A ramp that has moved counts at another face.
                let has_moved = old_road.entries[place].stretch != entry.stretch;
                *due =
                    PendingEntry { passed: old.entering[place].passed.filter(|_| !has_moved), ..old.entering[place] };
            }
        }
        for (exit, due) in road.exits.iter().zip(&mut self.leaving) {
            *due = old_road
                .exits
                .iter()
                .position(|old| old.feature == exit.feature)
                .map_or(*due, |place| old.leaving[place]);
        }
    }
}

impl MicroscopicSolver {
    pub(super) fn enter(&mut self, time: f64, tally: &mut Tally) {
        let road = self.conditions.road.clone();
        for (index, entry) in road.entries.iter().enumerate().skip(road.is_ring.into()) {
            let mut due = self.pending.entering[index];
            let (rate, passed) = (self.highest_rate(index, tally), tally.passed[entry.stretch.cells.end]);
            due.arrival += entry.demand(time) * self.tick;
            due.green = if rate.is_finite() { due.green.min(1.0) + rate * self.tick } else { rate };
            due.claim += entry.priority * (passed - due.passed.replace(passed).unwrap_or(passed));
            let is_contested = index > 0 && self.is_contested(&entry.stretch);
            let (arrived, mut entered) = ((due.arrival + 1e-9).floor(), 0.0);
            let ready = if entry.keeps_queue { tally.waiting[index] + arrived } else { arrived };
            // Less than a whole one can be left from a fluid model.
            while ready - entered >= 1.0 && due.green >= 1.0 && (due.claim > entered || !is_contested) {
                let (is_truck, has_waited) = (due.truck + entry.truck_share >= 0.5, ready - entered > arrived);
                let found = match index {
                    _ if self.are_points() => self.point_at(index),
                    0 => self
                        .at_entrance(is_truck)
                        .map(|own| self.heeding_stops(if has_waited { self.caught_up(own) } else { own })),
                    _ => self.on_ramp(index, is_truck),
                };
                let Some(vehicle) = found else { break };
                self.put_on_road(vehicle, index, time + self.tick, tally);
                due.truck += entry.truck_share - f64::from(is_truck);
                (due.green, entered) = (due.green - 1.0, entered + 1.0);
            }
            due.settle_claim(entered, ready - entered, self.tick);
            due.arrival = if entry.keeps_queue { due.arrival - arrived } else { (due.arrival - entered).min(1.0) };
            tally.admit(index, if entry.keeps_queue { arrived } else { entered }, entered);
            self.pending.entering[index] = due;
        }
    }

    fn put_on_road(&mut self, mut vehicle: Vehicle, entry: usize, time: f64, tally: &mut Tally) {
        let (lane, truck) = (usize::from(vehicle.lane), f64::from(vehicle.is_truck));
        (vehicle.entered, vehicle.is_stopped) = (time as f32, vehicle.speed == 0.0);
        if entry == 0 {
            vehicle.set_out = (time - vehicle.front / vehicle.speed.max(1e-9)) as f32;
            vehicle.entered = vehicle.set_out;
            // It has come from just before the entrance.
            let (come, way) = (Vehicle { pace: vehicle.speed.max(HAIR), ..vehicle }, vehicle.front + HAIR);
            for detector in &mut tally.loops {
                let from = -(detector.face as f64) * self.conditions.road.cell_width - HAIR;
                self.detect_move(detector, &come, from, (way + 1e-9) / come.pace);
            }
            for face in 0..=vehicle.cell as usize {
                tally.passed[face] += 1.0;
                tally.trucks.passed[face] += truck;
            }
        }
        tally.trucks.entered += truck;
        let place = self.index_at(lane, vehicle.front) as usize;
        self.vehicles[lane].insert(place, vehicle);
        self.next_number += 1;
    }

    /// A ramp offers one lane's capacity, or what its meter lets through.
    fn highest_rate(&self, entry: usize, tally: &Tally) -> f64 {
        let cell = self.conditions.road.entries[entry].stretch.cells.start;
        let lane =
            if entry == 0 || self.are_points() { f64::INFINITY } else { self.conditions.diagrams[cell].capacity.flow };
        tally.control_inputs.meters.iter().filter(|meter| meter.0 == entry).fold(lane, |rate, meter| rate.min(meter.1))
    }

    /// Whether the main road queues into a ramp's stretch, and not for a light.
    fn is_contested(&self, ramp: &Stretch) -> bool {
        let road = &self.conditions.road;
        let ((start, end), lane) = (road.span_of(ramp), road.outer_lane(ramp));
        let first = self.index_at(lane, start);
        let pair = self.nth(lane, first - 1).zip(self.nth(lane, first)).filter(|_| !self.are_points());
        pair.is_some_and(|(next, leader)| {
            let capacity = self.conditions.diagrams[next.cell as usize].capacity;
            (leader.front - next.front) * capacity.density < QUEUE_SPACING
                && next.speed * capacity.density < capacity.flow
                && self.next_stop(lane, next.front) > end
        })
    }

    /// No faster than lets it stop in comfort where its lane ends or is shut.
    fn heeding_stops(&self, own: Vehicle) -> Vehicle {
        let way = self.next_stop(own.lane.into(), own.front) - own.front;
        Vehicle { speed: own.speed.min((2.0 * COMFORTABLE_BRAKING * way).sqrt()), ..own }
    }

    /// At the steady speed for its distance from the leader.
    fn newcomer(&self, lane: usize, front: f64, is_truck: bool, leader: Option<&Vehicle>) -> Vehicle {
        let (road, length) = (&self.conditions.road, self.conditions.parameters.vehicle_length);
        let cell = road.cell_at(front);
        let room = leader.map_or(f64::INFINITY, |leader| leader.front - self.length_of(leader) - front).max(0.0);
        let site = crate::model::Site::level(road.class_speeds[usize::from(is_truck)][cell]);
        self.numbered(lane, front, self.driver.equilibrium_at(1.0 / (room + length), site).speed, is_truck)
    }

    /// A point needs no gap, and comes at its desired speed.
    fn point_at(&self, entry: usize) -> Option<Vehicle> {
        let road = &self.conditions.road;
        let stretch = &road.entries[entry].stretch;
        let (lane, front) = match entry {
            0 => (self.next_number as usize % self.lanes_at(0.0), 0.0),
            _ => (road.outer_lane(stretch), road.centre(stretch.cells.start.midpoint(stretch.cells.end))),
        };
        let own = Vehicle {
            speed_deviate: self.draw_speed_deviate(self.next_number, true),
            ..self.numbered(lane, front, 0.0, false)
        };
        let is_open = entry > 0 || self.stops[lane].first().is_none_or(|&stop| stop > 0.0);
        is_open.then(|| Vehicle { speed: self.wish(&own) * road.desired_speed[own.cell as usize], ..own })
    }

    fn at_entrance(&self, is_truck: bool) -> Option<Vehicle> {
        let capacity = self.conditions.diagrams[0].capacity;
        let in_lane = |lane: usize| {
            let leader = self.nth(lane, 0);
            let mut own = self.newcomer(lane, 0.0, is_truck, leader.as_ref());
            let least = leader.map_or(0.0, |leader| leader.speed.min(capacity.flow / capacity.density));
            let wish = self.conditions.road.class_speeds[usize::from(is_truck)][0];
            if !self.is_safe(Some(&own), leader.as_ref()) {
                own.speed = own.speed.min(leader?.speed);
            }
            let is_open =
                self.stops[lane].first().is_none_or(|&stop| stop > 0.0) && !self.narrows(lane, 0.0, SHORTEST_LANE);
            let fits =
                own.speed >= KEEPING_UP * least.min(KEEPING_UP * wish) && self.is_safe(Some(&own), leader.as_ref());
            (is_open && fits).then_some((leader.map_or(f64::MAX, |leader| leader.front), own))
        };
        let mut free = (0..self.lanes_at(0.0)).filter_map(in_lane);
        Some(if is_truck { free.next_back()? } else { free.max_by(|a, b| a.0.total_cmp(&b.0))? }.1)
    }

    /// One that has waited could have entered earlier in the tick. Without that, ticks would cap the inflow.
    fn caught_up(&self, own: Vehicle) -> Vehicle {
        let (road, lane) = (&self.conditions.road, usize::from(own.lane));
        let Some(leader) = self.nth(lane, 0) else { return own };
        let room = self.conditions.diagrams[0].capacity.density.recip() - self.conditions.parameters.vehicle_length;
        let exits = road.exits.iter().map(|exit| road.span_of(&exit.stretch).0);
        let clear = exits.fold(self.next_stop(lane, 0.0).min(road.length), f64::min) - self.lengths[0];
        let behind_leader = leader.front - self.length_of(&leader) - room;
        let front = self.on_lattice((behind_leader + ROUNDING).min(own.speed * self.tick).min(clear).max(0.0));
        let moved = self.newcomer(lane, front, own.is_truck, Some(&leader));
        if front > 0.0 && moved.speed > 0.0 && self.is_safe(Some(&moved), Some(&leader)) { moved } else { own }
    }

    /// In the middle of the widest safe gap beside the ramp, at its neighbours' speed.
    fn on_ramp(&self, entry: usize, is_truck: bool) -> Option<Vehicle> {
        let road = &self.conditions.road;
        let ramp = &road.entries[entry].stretch;
        let (start, end) = road.span_of(ramp);
        let lane = road.outer_lane(ramp);
        let in_gap = |index: isize| {
            let [follower, leader] = [index - 1, index].map(|index| self.nth(lane, index));
            let [from, to] = [follower.map_or(start - 1e3, |it| it.front), leader.map_or(end + 1e3, |it| it.front)];
            let front = self.on_lattice(from.midpoint(to).clamp(start, end - HAIR));
            let mut own = self.newcomer(lane, front, is_truck, leader.as_ref());
            if let Some((follower, leader)) = follower.zip(leader).filter(|_| to - from < 200.0) {
                own.speed = follower.speed.midpoint(leader.speed);
            }
            let own = self.heeding_stops(own);
            let fits = self.is_safe(follower.as_ref(), Some(&own)) && self.is_safe(Some(&own), leader.as_ref());
            fits.then_some(((to - front).min(front - from), own))
        };
        let gaps = (self.index_at(lane, start)..=self.index_at(lane, end)).filter_map(in_gap);
        Some(gaps.max_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}
