//! One tick of driving. All decide at once, and keep their acceleration through the tick.

use super::yielding::Hold;
use super::{MicroscopicSolver, Tally, Trip, Vehicle};
use crate::fault::BlowUp;
use crate::model::single::Situation;

/// In m/s²: of a vehicle that is told to stop, and from which the brake lights show.
const STOPPING: f64 = 5.0;
const LIT: f64 = 0.3;
/// In m/s. A vehicle has stopped below the first, and has started again above the second.
const STOPPED: [f64; 2] = [0.1, 1.0];
/// A controlled vehicle remembers its speed for this time. It keeps a time gap, and takes long to close a wider one.
const MEMORY: f64 = 15.0;
const CONTROLLED_HEADWAY: f64 = 2.0;
const CLOSING_TIME: f64 = 20.0;
/// In m/s²: the control brakes no harder, though its driver may.
const CONTROLLED_BRAKING: f64 = 2.0;

/// So many decide together, and stay in the fastest cache meanwhile.
const BATCH: usize = 64;

/// Among vehicles that are numbered in a row, so many are controlled that their share is met.
fn is_controlled(number: u32, share: f64) -> bool {
    share > 0.0 && (f64::from(number) * share).round() > (f64::from(number - 1) * share).round()
}

/// The most that the control allows a vehicle whose speed of late is `memory`.
fn controlled(speed: f64, memory: f64, room: f64) -> f64 {
    (memory + (room - CONTROLLED_HEADWAY * memory) / CLOSING_TIME - speed).max(-CONTROLLED_BRAKING)
}

/// At the end of the road, which on a ring begins the next lap.
fn time_trip(vehicle: &mut Vehicle, arrival: f64, [trips, times]: &mut [f64; 2]) {
    let trip = arrival - f64::from(std::mem::replace(&mut vehicle.set_out, arrival as f32));
    if trip.is_finite() {
        (*trips, *times) = (*trips + 1.0, *times + trip);
    }
}

impl MicroscopicSolver {
    pub(super) fn drive(&mut self, time: f64, tally: &mut Tally) {
        let mut extremes = (f64::INFINITY, 0.0);
        let mut holds = std::mem::take(&mut self.holds);
        holds.iter_mut().enumerate().for_each(|(lane, holds)| self.find_holds(lane, holds));
        if let Some(model) = self.driver.looking_ahead() {
            self.crowd.gather(model, &self.conditions.road, &self.vehicles);
        }
        for (lane, holds) in holds.iter_mut().enumerate() {
            let mut vehicles = std::mem::take(&mut self.vehicles[lane]);
            self.look_ahead(&mut vehicles, holds);
            self.decide(lane, &mut vehicles, holds);
            match self.driver.is_point() {
                true if self.driver.looking_ahead().is_some() => {
                    extremes.0 = vehicles.iter().fold(extremes.0, |lowest, vehicle| lowest.min(vehicle.speed))
                }
                true => self.meet(&mut vehicles, &mut extremes.0),
                false => tally.crashes += self.keep_apart(&mut vehicles, &mut extremes),
            }
            self.detect(&vehicles, &mut tally.loops);
            self.go_on(&mut vehicles, time + self.tick, tally);
            self.vehicles[lane] = vehicles;
        }
        self.holds = holds;
        tally.count_step(self.vehicles.iter().map(Vec::len).sum(), extremes.0, extremes.1);
    }

    /// Sets each one's pace in this tick, and its speed after it.
    fn decide(&mut self, lane: usize, vehicles: &mut [Vehicle], holds: &mut Vec<Hold>) {
        let (road, lengths) = (&self.conditions.road, self.lengths);
        let seen =
            |vehicle: &Vehicle, lap: f64| (vehicle.front + lap - lengths[usize::from(vehicle.is_truck)], vehicle.speed);
        let (mut rear, mut leader_speed) =
            vehicles.first().filter(|_| road.is_ring).map_or((f64::INFINITY, 0.0), |first| seen(first, road.length));
        let (has_stops, share) =
            (!self.stops[lane].is_empty() || !self.ambers.is_empty(), self.conditions.parameters.controlled_share());
        let dawdling = self.driver.dawdling();
        let (mut situations, mut accelerations) = ([Situation::default(); BATCH], [0.0; BATCH]);
        for batch in vehicles.rchunks_mut(BATCH) {
            for (vehicle, situation) in batch.iter().zip(&mut situations).rev() {
                *situation = self.situation(vehicle, rear - vehicle.front, leader_speed);
                (rear, leader_speed) = seen(vehicle, 0.0);
            }
            self.driver.accelerations(&situations[..batch.len()], &mut accelerations);
            if let Some((index, term, excess)) = self.driver.blow_up(&situations[..batch.len()], &accelerations) {
                self.blow_up = Some(BlowUp { position: batch[index].front, term: term.to_owned(), excess });
                accelerations.fill(0.0);
            }
            for (index, vehicle) in batch.iter_mut().enumerate().rev() {
                let (mut acceleration, mut way) = (self.stretch * accelerations[index], f64::INFINITY);
                if has_stops {
                    let most;
                    (way, most) = self.approach_stop(vehicle);
                    acceleration = acceleration.min(most);
                }
                while let Some(hold) = holds.pop_if(|hold| hold.number == vehicle.number) {
                    acceleration = acceleration.min(hold.acceleration);
                }
                let memory =
                    f64::from(vehicle.memory) + (vehicle.speed - f64::from(vehicle.memory)) * (self.tick / MEMORY);
                if is_controlled(vehicle.number, share) {
                    acceleration = acceleration.min(controlled(vehicle.speed, memory, situations[index].room));
                }
                if vehicle.speed_command.is_some() || vehicle.must_stop {
                    acceleration = acceleration.min(self.by_hand(vehicle));
                }
                vehicle.memory = memory as f32;
                self.accelerate(vehicle, acceleration, way, dawdling);
            }
        }
    }

    /// The most that an order allows.
    fn by_hand(&self, vehicle: &Vehicle) -> f64 {
        match vehicle.speed_command {
            _ if vehicle.must_stop && self.is_automaton() => -vehicle.speed,
            Some(speed_command) if self.is_automaton() => self.on_lattice(speed_command.into()) - vehicle.speed,
            Some(speed_command) if !vehicle.must_stop => (f64::from(speed_command) - vehicle.speed).max(-STOPPING),
            _ => -STOPPING,
        }
    }

    /// The ballistic update, or the automaton's hop. It stops within `way`, whatever that takes.
    #[inline(always)]
    fn accelerate(&mut self, vehicle: &mut Vehicle, acceleration: f64, way: f64, dawdling: Option<f64>) {
        let (speed, tick) = (vehicle.speed, self.tick);
        let (next, drift) = (speed + acceleration * tick, 0.5 * tick as f32);
        (vehicle.pace, vehicle.speed) = match dawdling {
            Some(chance) => {
                let cells = (next / self.lengths[0]).round() - f64::from(self.random.f64() < chance);
                [cells.max(0.0) * self.lengths[0]; 2].into()
            }
            None if next < 0.0 => (0.5 * speed * speed / -acceleration / tick, 0.0),
            // A speed that fades for ever would become a subnormal number, and those are slow.
            None => (0.5 * (speed + next), if next > 1e-9 { next } else { 0.0 }),
        };
        if vehicle.pace * tick > way + 1e-6 {
            (vehicle.pace, vehicle.speed) = ((way - 1e-6).max(0.0) / tick, 0.0);
        }
        vehicle.must_stop &= vehicle.speed > 0.0;
        vehicle.brakes = acceleration < -LIT || vehicle.speed == 0.0;
        vehicle.aside -= vehicle.aside.clamp(-drift, drift);
    }

    /// Holds back whoever would run into the leader, and counts those crashes. Notes the lowest speed and the largest l/s.
    fn keep_apart(&self, vehicles: &mut [Vehicle], (lowest, fullest): &mut (f64, f64)) -> u64 {
        let (road, tick, mut crashes) = (&self.conditions.road, self.tick, 0);
        let seen = |vehicle: &Vehicle| (vehicle.front + vehicle.pace * tick, self.length_of(vehicle), vehicle.speed);
        // On a ring the last one's leader is the first, so a pile-up can need a second round.
        for round in 0..vehicles.len().min(100) {
            let first = seen(&vehicles[0]);
            let mut leader = (if road.is_ring { first.0 + road.length } else { f64::INFINITY }, first.1, first.2);
            for vehicle in vehicles.iter_mut().rev() {
                let way = (leader.0 - leader.1 + self.slack - vehicle.front).max(0.0);
                if vehicle.pace * tick > way + 1e-6 {
                    (vehicle.pace, vehicle.speed) = (way / tick, vehicle.speed.min(leader.2));
                    crashes += u64::from(!std::mem::replace(&mut vehicle.touches, true));
                } else if round == 0 {
                    vehicle.touches &= way - vehicle.pace * tick < 0.5 * self.slack;
                }
                let own = seen(vehicle);
                if leader.1 > *fullest * (leader.0 - own.0) {
                    *fullest = leader.1 / (leader.0 - own.0);
                }
                (*lowest, leader) = (lowest.min(vehicle.speed), own);
            }
            if !road.is_ring || leader.0 == first.0 {
                break;
            }
        }
        crashes
    }

    /// Moves them, counts them at the faces, and takes off those that leave.
    fn go_on(&mut self, vehicles: &mut Vec<Vehicle>, until: f64, tally: &mut Tally) {
        let (road, pending, tick) = (&self.conditions.road, &mut self.pending.leaving, self.tick);
        let (cells, per_metre) = (road.cells(), 1.0 / road.cell_width);
        vehicles.retain_mut(|vehicle| {
            vehicle.front += vehicle.pace * tick;
            let was_stopped = vehicle.is_stopped;
            vehicle.is_stopped = vehicle.speed < STOPPED[usize::from(was_stopped)];
            vehicle.stops = vehicle.stops.saturating_add((vehicle.is_stopped && !was_stopped).into());
            // The automaton can land on a face, give or take rounding.
            let (reached, truck) = ((vehicle.front * per_metre + 1e-9) as u32, f64::from(vehicle.is_truck));
            let mut count = |face: usize| {
                tally.passed[face] += 1.0;
                tally.trucks.passed[face] += truck;
            };
            for _ in vehicle.cell..reached {
                vehicle.cell += 1;
                count(vehicle.cell as usize);
                let beyond = (vehicle.front - f64::from(vehicle.cell) * road.cell_width) / vehicle.pace.max(1e-9);
                let crossed = until - beyond.clamp(0.0, tick);
                if vehicle.cell as usize == cells {
                    time_trip(vehicle, crossed, &mut tally.trips);
                }
                if vehicle.cell as usize == cells && road.is_ring {
                    (vehicle.cell, vehicle.front) = (0, (vehicle.front - road.length).max(0.0));
                    count(0);
                }
                let cell = vehicle.cell as usize;
                let leaves = road.exits.iter().zip(&mut *pending).any(|(exit, due)| {
                    exit.stretch.cells.start.midpoint(exit.stretch.cells.end) == cell && exit.takes_next(due)
                });
                if leaves || cell == cells {
                    tally.left += 1.0;
                    tally.trucks.left += truck;
                    let Vehicle { number, is_truck, entered, stops, .. } = *vehicle;
                    let entered = entered.is_finite().then_some(entered.into());
                    tally
                        .finished
                        .iter_mut()
                        .for_each(|trips| trips.push(Trip { number, is_truck, entered, left: crossed, stops }));
                    return false;
                }
            }
            true
        });
        if self.are_points() {
            return super::restore_order(vehicles);
        }
        let Some(first) = vehicles.first().map(|first| first.front).filter(|_| road.is_ring) else { return };
        let have_lapped = vehicles.iter().rev().take_while(|vehicle| vehicle.front < first).count();
        vehicles.rotate_right(have_lapped);
    }
}
