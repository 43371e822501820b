//! Single cars as tracers of the flow. Car n stands where n + ½ vehicles have passed, so their count is
//! the density's, and none crosses a face that no vehicle crosses. The count begins anew after each ramp.

use super::tracer_particles::{MOST_VEHICLES, TracerParticles};
use crate::key::Key;
use crate::sim::{Column, History, Snapshot};
use std::f64::consts::{PI, SQRT_2};

/// In m/s², and in m/s: drivers who slow down harder, or are slower, have a foot on the brake.
const BRAKING: (f64, f64) = (0.3, 0.5);
/// Cars keep to a blockage's open lanes from this far before it to this far beyond it.
const BLOCKED: (f64, f64) = (15.0, 30.0);

/// The stretch between two ramps, and the number in its count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CarId {
    section: usize,
    number: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Car {
    pub id: CarId,
    pub front: f64,
    /// The road that it takes: l for each vehicle that it stands for, and less where the road is overfull.
    pub length: f64,
    /// From the left.
    pub lane: u32,
    /// Where it is seen, in lanes from the left.
    pub aside: f64,
    pub is_truck: bool,
    pub speed: f64,
    pub brakes: bool,
}

/// The road at the time that a smooth clock shows, which lies within the solver's last step.
pub struct Traffic {
    pub now: Snapshot,
    pub clock: f64,
    pub vehicle_length: f64,
    pub possible_occupancy: f64,
    /// By cell, the vehicles in it.
    inside: Vec<f64>,
    /// The first cell of each section, and the vehicles that have entered it.
    sections: Vec<(usize, f64)>,
    /// The time by which those are still ahead of the clock.
    lead: f64,
    earlier: Option<Column>,
    /// In place of the tracers, where there are lanes or classes.
    tracer_particles: Option<TracerParticles>,
}

/// Linear between the middles of `count` equal parts.
fn interpolated(share: f64, count: usize, is_ring: bool, value: impl Fn(usize) -> f64) -> f64 {
    let (place, count) = (share * count as f64 - 0.5, count as isize);
    let at = |index: isize| value(if is_ring { index.rem_euclid(count) } else { index.clamp(0, count - 1) } as usize);
    let below = place.floor();
    let (left, right) = (at(below as isize), at(below as isize + 1));
    left + (right - left) * (place - below)
}

impl CarId {
    /// The identity of a vehicle that keeps its number.
    pub fn single(number: i64) -> Self {
        Self { section: 0, number }
    }

    /// How many deviations this driver is faster than the mean. Over many cars it is nearly Gaussian.
    pub fn speed_deviate(self) -> f64 {
        let share = (0.5 + self.number as f64 * (SQRT_2 - 1.0)).rem_euclid(1.0).clamp(0.005, 0.995);
        libm::log(share / (1.0 - share)) * 3f64.sqrt() / PI
    }
}

impl Traffic {
    /// The next picture after `last`.
    pub fn after(mut self, last: Option<&Self>) -> Self {
        let has_parts = self.now.singles.is_none()
            && (self.now.is_mixed() || !self.now.lanes.is_empty())
            && self.now.vehicles() < MOST_VEHICLES;
        self.tracer_particles = has_parts
            .then(|| TracerParticles::at(&self.now, self.clock, last.and_then(|last| last.tracer_particles.as_ref())));
        self
    }

    /// Whether each car has a speed of its own, and not the mean.
    pub fn has_own_speeds(&self) -> bool {
        self.tracer_particles.is_some() || self.now.singles.is_some()
    }

    /// `before` is the road one step earlier, if it is known.
    pub fn new(now: &Snapshot, before: Option<&Snapshot>, history: &History, clock: f64) -> Self {
        let road = &now.road;
        let before = before.filter(|before| {
            (now.time - 1.0..=clock).contains(&before.time) && before.time < now.time && before.road == *road
        });
        let back = before.map_or(0.0, |before| (now.time - clock) / (now.time - before.time)).max(0.0);
        let blend = |value: &dyn Fn(&Snapshot) -> f64| value(now) + back * (value(before.unwrap_or(now)) - value(now));
        let mut starts: Vec<usize> = road.ramps().map(|stretch| stretch.cells.end % road.cells()).collect();
        starts.extend((starts.is_empty() || !road.is_ring).then_some(0));
        starts.sort_unstable();
        starts.dedup();
        Self {
            inside: (0..road.cells())
                .map(|cell| blend(&|at| at.states[cell].density) * road.lanes[cell] * road.cell_width)
                .collect(),
            sections: starts.into_iter().map(|cell| (cell, blend(&|at| at.tally.passed[cell]))).collect(),
            lead: if before.is_some() { 0.0 } else { (now.time - clock).clamp(0.0, 1.0) },
            earlier: history.columns.iter().rfind(|column| column.time <= now.time - 1.0).cloned(),
            vehicle_length: now.settings.number(Key::VEHICLE_LENGTH),
            possible_occupancy: now.settings.possible_occupancy(),
            tracer_particles: None,
            now: now.clone(),
            clock,
        }
    }

    fn cells_of(&self, section: usize) -> impl Iterator<Item = usize> + use<> {
        let (road, start) = (&self.now.road, self.sections[section].0);
        let (cells, last_end) = (road.cells(), road.cells() + if road.is_ring { self.sections[0].0 } else { 0 });
        (start..self.sections.get(section + 1).map_or(last_end, |next| next.0)).map(move |cell| cell % cells)
    }

    /// The vehicles that a car stands for. On a closed ring also the cars of a lap, which leave no seam.
    fn scale(&self, every: f64) -> (f64, Option<i64>) {
        let (road, vehicles) = (&self.now.road, self.inside.iter().sum::<f64>());
        let lap = (vehicles / every / road.lanes[0].round()).round() * road.lanes[0].round();
        if road.is_ring && road.ramps().next().is_none() && lap > 0.0 {
            (vehicles / lap, Some(lap as i64))
        } else {
            (every, None)
        }
    }

    pub fn speed_at(&self, position: f64) -> f64 {
        let Snapshot { road, states, .. } = &self.now;
        interpolated(position / road.length, states.len(), road.is_ring, |cell| states[cell].speed)
    }

    /// The cars that keep their numbers: a model's single vehicles, or else the tracer particles.
    fn own_cars(&self) -> Option<Box<dyn Iterator<Item = Car> + '_>> {
        let Snapshot { road, time, singles, .. } = &self.now;
        let Some(singles) = singles else { return Some(Box::new(self.tracer_particles.as_ref()?.cars(road))) };
        let lead = (time - self.clock).min(self.now.tally.stable_step).max(0.0);
        Some(Box::new(singles.iter().map(move |vehicle| {
            let front = vehicle.front - vehicle.pace * lead;
            Car {
                id: CarId::single(vehicle.number.into()),
                front: if road.is_ring { front.rem_euclid(road.length) } else { front },
                length: road.mixture.lengths[usize::from(vehicle.is_truck)],
                lane: vehicle.lane.into(),
                aside: f64::from(vehicle.lane) + f64::from(vehicle.aside),
                is_truck: vehicle.is_truck,
                speed: vehicle.speed,
                brakes: vehicle.brakes,
            }
        })))
    }

    /// The model's own vehicle, if the car is one.
    pub fn single(&self, id: CarId) -> Option<&crate::solver::Vehicle> {
        self.now.singles.as_ref()?.iter().find(|vehicle| CarId::single(vehicle.number.into()) == id)
    }

    pub fn speed_of(&self, id: CarId, position: f64) -> f64 {
        let own = self.own_cars().and_then(|mut cars| cars.find(|car| car.id == id));
        own.map_or_else(|| self.speed_at(position), |car| car.speed)
    }

    fn brakes(&self, position: f64, speed: f64) -> bool {
        let road = &self.now.road;
        let slows = self.earlier.as_ref().is_some_and(|Column { time, points, .. }| {
            let span = self.now.time - time;
            let then = interpolated((position - speed * span) / road.length, points.len(), road.is_ring, |index| {
                points[index][1].into()
            });
            then - speed > BRAKING.0 * span
        });
        slows || speed < BRAKING.1
    }

    /// One in `every`, in the order of their positions. `near` keeps to a reach around a place.
    pub fn cars(&self, every: f64, near: Option<(f64, f64)>) -> Vec<Car> {
        let (road, (per_car, lap), mut cars) = (&self.now.road, self.scale(every), Vec::new());
        let length = per_car * self.vehicle_length;
        let shut = road.gates.iter().filter(|gate| gate.feature.acts(self.clock));
        let gates: Vec<(f64, f64)> = shut.map(|gate| (gate.face as f64 * road.cell_width, gate.open_lanes)).collect();
        if let Some(own) = self.own_cars() {
            let is_near =
                |car: &Car| near.is_none_or(|(place, reach)| road.offset(car.front, place).abs() < 2.0 * reach);
            let shown = own.filter(|car| car.id.number % every as i64 == 0 && is_near(car));
            cars.extend(shown.map(|car| Car {
                length: every * car.length.min(if every > 1.0 { 2.0 * self.vehicle_length } else { f64::MAX }),
                ..car
            }));
            cars.sort_by(|a, b| a.front.total_cmp(&b.front));
            return cars;
        }
        for (section, &(_, entered)) in self.sections.iter().enumerate() {
            let mut count = entered / per_car - 0.5;
            for cell in self.cells_of(section) {
                let inside = self.inside[cell] / per_car;
                let is_wanted = near.is_none_or(|(place, reach)| {
                    road.offset(road.centre(cell), place).abs() < 2.0 * reach + road.cell_width
                });
                for number in
                    ((count - inside).floor() as i64 + 1..=count.floor() as i64).rev().take_while(|_| is_wanted)
                {
                    let front = (cell as f64 + (count - number as f64) / inside) * road.cell_width;
                    let (speed, number) = (self.speed_at(front), lap.map_or(number, |lap| number.rem_euclid(lap)));
                    let narrows = |gate: &&(f64, f64)| {
                        gate.1 > 0.0 && (-BLOCKED.0..BLOCKED.1 + length).contains(&road.offset(front, gate.0))
                    };
                    let lanes = gates
                        .iter()
                        .filter(narrows)
                        .fold(road.lanes[cell].round(), |lanes, gate| lanes.min(gate.1.ceil()));
                    cars.push(Car {
                        id: CarId { section, number },
                        front: front - speed * self.lead,
                        length: length.min(road.lanes[cell] * road.cell_width / inside),
                        lane: number.rem_euclid(lanes as i64) as u32,
                        aside: number.rem_euclid(lanes as i64) as f64,
                        is_truck: false,
                        speed,
                        brakes: self.brakes(front, speed),
                    });
                }
                count -= inside;
            }
        }
        cars.sort_by(|a, b| a.front.total_cmp(&b.front));
        self.keep_apart(&mut cars, &gates);
        cars
    }

    /// Where lanes end or a count begins, two cars can come too close. The one behind is held back.
    fn keep_apart(&self, cars: &mut [Car], gates: &[(f64, f64)]) {
        let (road, mut limits) = (&self.now.road, [f64::INFINITY; crate::road::MOST_LANES as usize]);
        for _lap in 0..1 + usize::from(road.is_ring) {
            for car in cars.iter_mut().rev() {
                let limit = &mut limits[car.lane as usize];
                // One that has passed a red light stays beyond it.
                let passed = gates.iter().filter(|gate| gate.1 == 0.0 && gate.0 < car.front).map(|gate| gate.0 + 1e-6);
                car.front = passed.fold(car.front.min(*limit), f64::max);
                *limit = car.front - car.length;
            }
            limits = limits.map(|limit| limit + road.length);
        }
    }

    /// The single car that is nearest to a place.
    pub fn nearest(&self, position: f64) -> Option<CarId> {
        let distance = |car: &Car| self.now.road.offset(car.front - 0.5 * car.length, position).abs();
        self.cars(1.0, Some((position, 500.0)))
            .into_iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .map(|car| car.id)
    }

    /// Where a car has got to, and its name there. `None` if it is not on the road.
    pub fn find(&self, mut id: CarId) -> Option<(CarId, f64)> {
        if let Some(mut own) = self.own_cars() {
            return own.find(|car| car.id == id).map(|car| (id, car.front));
        }
        let (road, (per_car, lap)) = (&self.now.road, self.scale(1.0));
        let count = |section: usize| Some(self.sections.get(section)?.1 / per_car - 0.5);
        let mut followers = count(id.section)? - id.number as f64;
        followers = lap.map_or(followers, |lap| followers.rem_euclid(lap as f64));
        for _ in (0..100 * self.sections.len()).take_while(move |_| followers >= 0.0) {
            for cell in self.cells_of(id.section) {
                let inside = self.inside[cell] / per_car;
                if followers < inside {
                    let front = (cell as f64 + followers / inside) * road.cell_width;
                    return Some((id, front - self.speed_at(front) * self.lead));
                }
                followers -= inside;
            }
            let section = if road.is_ring { (id.section + 1) % self.sections.len() } else { id.section + 1 };
            id = CarId { section, number: (count(section)? - followers).round().min(count(section)?.floor()) as i64 };
            followers = count(section)? - id.number as f64;
        }
        None
    }
}
