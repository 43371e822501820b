//! Single vehicles on a road. They move at fixed ticks, so the times of output change nothing.

mod changing;
mod driving;
mod entering;
mod fields;
mod looking;
mod loops;
mod passing;
mod placing;
mod stopping;
mod yielding;

pub use loops::{Load, Loop};

use super::{Conditions, ControlInputs, LaneTraffic, LinkSolver, StepRejection, Tally};
use crate::key::Key;
use crate::model::State;
use crate::model::single::{Driver, SHORTEST_BODY, Situation};
use crate::road::{Gate, Road};
use std::cell::RefCell;
use std::sync::Arc;

/// A stop line lies this far before its face.
const HAIR: f64 = 1e-3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vehicle {
    pub number: u32,
    /// From the left.
    pub lane: u8,
    pub is_truck: bool,
    pub front: f64,
    pub speed: f64,
    /// Its mean speed in the last tick.
    pub pace: f64,
    pub brakes: bool,
    /// How many lanes to the right of its own it still appears.
    pub aside: f32,
    /// The speed that it keeps below, while someone has taken it over.
    pub speed_command: Option<f32>,
    cell: u32,
    /// By how many deviations it wants to be faster than the mean.
    speed_deviate: f32,
    /// Its speed of late, which a controlled vehicle keeps to.
    memory: f32,
    /// When it last passed the start of the road. Infinite until it has.
    set_out: f32,
    /// When it came onto the road. Infinite if it was there from the start, or was painted.
    entered: f32,
    stops: u16,
    is_stopped: bool,
    must_stop: bool,
    touches: bool,
}

/// The trip of a vehicle that has left the road.
#[derive(Clone, Copy, Debug)]
pub struct Trip {
    pub number: u32,
    pub is_truck: bool,
    pub entered: Option<f64>,
    pub left: f64,
    pub stops: u16,
}

/// A lane ends or is shut, while others go on.
#[derive(Clone, Copy)]
struct Narrowing {
    stop: f64,
    ending: usize,
    /// The outermost lane that goes on.
    through: usize,
}

#[derive(Clone)]
pub struct MicroscopicSolver {
    conditions: Conditions,
    driver: Arc<dyn Driver>,
    /// By lane, in the order of their positions.
    vehicles: Vec<Vec<Vehicle>>,
    /// By lane: where it ends or is shut, in order.
    stops: Vec<Vec<f64>>,
    lane_ends: Vec<Vec<f64>>,
    narrowings: Vec<Narrowing>,
    ambers: Vec<stopping::Amber>,
    /// l of cars and of trucks.
    lengths: [f64; 2],
    /// How far a follower can come within l before it touches.
    slack: f64,
    tick: f64,
    ticks_a_second: u64,
    spread: f64,
    /// The highest desired speed on the road.
    fastest_wish: f64,
    /// An automaton's cells are stretched by this to fill a ring.
    stretch: f64,
    pending: entering::PendingVehicles,
    next_number: u32,
    random: fastrand::Rng,
    /// Only on explicit lanes.
    traffic: Vec<LaneTraffic>,
    /// These four are room to work in, so that a step allocates nothing. The first is by lane.
    holds: Vec<Vec<yielding::Hold>>,
    /// What has ended the run.
    blow_up: Option<crate::fault::BlowUp>,
    changing: Vec<Vehicle>,
    crowd: looking::Crowd,
    kernel: RefCell<fields::Kernel>,
    /// What a driver makes of each of [`Road::reference_speeds`] on an empty road.
    free_speeds: [[Vec<f64>; 2]; 2],
}

/// The index of the first vehicle that is not behind `position`, which on a ring may lie in another lap.
fn index_among(vehicles: &[Vehicle], road: &Road, position: f64) -> isize {
    let laps = if road.is_ring { (position / road.length).floor() } else { 0.0 };
    let within = vehicles.partition_point(|vehicle| vehicle.front < position - laps * road.length);
    laps as isize * vehicles.len() as isize + within as isize
}

/// By insertion, which needs no memory, and little time where few are out of order.
fn restore_order(vehicles: &mut [Vehicle]) {
    for index in 1..vehicles.len() {
        let front = vehicles[index].front;
        if vehicles[index - 1].front > front {
            let place = vehicles[..index].partition_point(|other| other.front <= front);
            vehicles[place..=index].rotate_right(1);
        }
    }
}

impl MicroscopicSolver {
    pub fn new(driver: &Arc<dyn Driver>, conditions: &Conditions, states: &[State]) -> Self {
        let mut singles = Self::empty(driver, conditions);
        singles.write(states);
        singles
    }

    fn empty(driver: &Arc<dyn Driver>, conditions: &Conditions) -> Self {
        let (road, is_automaton) = (&conditions.road, driver.dawdling().is_some());
        let is_point = driver.is_point();
        let [car, truck] = road.mixture.lengths;
        let cells = (road.length / car + 1e-9).floor().max(1.0);
        let stretch = if is_automaton && road.is_ring { road.length / cells / car } else { 1.0 };
        let ends_of = |lane: usize| {
            let has = |cell: usize| (lane as f64) < road.lanes[cell].round();
            let ends = (1..=road.cells()).filter(|&face| has(face - 1) && !has(road.cells_beside(face).1));
            ends.map(|face| face as f64 * road.cell_width - HAIR).collect()
        };
        let gap = conditions.parameters.values.si(Key::MINIMUM_GAP).min(car.min(truck) - SHORTEST_BODY);
        let slowest = road.desired_speed.iter().copied().fold(f64::INFINITY, f64::min);
        let ticks_a_second = driver.ticks_a_second(&conditions.parameters, slowest);
        Self {
            vehicles: vec![Vec::new(); road.most_lanes()],
            stops: vec![Vec::new(); road.most_lanes()],
            narrowings: Vec::new(),
            ambers: Vec::new(),
            lane_ends: (0..road.most_lanes()).map(ends_of).collect(),
            lengths: if is_automaton {
                [1.0, (truck / car).round().max(1.0)].map(|cells| cells * car * stretch)
            } else {
                [car, truck].map(|length| length * f64::from(!is_point))
            },
            slack: if is_automaton || is_point { 0.0 } else { gap },
            tick: 1.0 / ticks_a_second as f64,
            ticks_a_second,
            stretch,
            spread: Self::spread(&**driver, &conditions.parameters),
            fastest_wish: road.class_speeds.iter().flatten().copied().fold(0.0, f64::max),
            pending: entering::PendingVehicles::new(road),
            next_number: 1,
            random: fastrand::Rng::with_seed(road.seed),
            traffic: conditions
                .lanes
                .iter()
                .map(|lane| LaneTraffic::new(&lane.road, vec![State::default(); road.cells()]))
                .collect(),
            holds: vec![Vec::new(); road.most_lanes()],
            changing: Vec::new(),
            crowd: looking::Crowd::default(),
            blow_up: None,
            kernel: RefCell::new(fields::Kernel::new(road, conditions.parameters.values.si(Key::KERNEL))),
            free_speeds: road.reference_speeds().map(|by_class| {
                by_class
                    .each_ref()
                    .map(|speeds| speeds.iter().map(|&speed| stretch * driver.free_speed(speed)).collect())
            }),
            driver: driver.clone(),
            conditions: conditions.clone(),
        }
    }

    fn are_points(&self) -> bool {
        self.lengths[0] == 0.0
    }

    fn is_automaton(&self) -> bool {
        self.driver.dawdling().is_some()
    }

    fn length_of(&self, vehicle: &Vehicle) -> f64 {
        self.lengths[usize::from(vehicle.is_truck)]
    }

    fn lanes_at(&self, position: f64) -> usize {
        let road = &self.conditions.road;
        road.lanes[road.cell_at(position)].round() as usize
    }

    /// What `vehicle` sees with `room` before a leader, in the driver's own measure.
    #[inline(always)]
    fn situation(&self, vehicle: &Vehicle, room: f64, leader_speed: f64) -> Situation {
        let wish = if self.are_points() { self.wish(vehicle) } else { 1.0 };
        let desired_speed =
            wish * self.conditions.road.class_speeds[usize::from(vehicle.is_truck)][vehicle.cell as usize];
        let unstretched = self.stretch.recip();
        Situation { speed: vehicle.speed * unstretched, desired_speed, room: room * unstretched, leader_speed }
    }

    fn acceleration(&self, vehicle: &Vehicle, room: f64, leader_speed: f64) -> f64 {
        self.stretch * self.driver.acceleration(self.situation(vehicle, room, leader_speed))
    }

    /// The vehicle that is `index` places from the start of a lane. On a ring that goes on round it.
    fn nth(&self, lane: usize, index: isize) -> Option<Vehicle> {
        let (vehicles, road) = (&self.vehicles[lane], &self.conditions.road);
        if let Some(vehicle) = vehicles.get(index as usize) {
            return Some(*vehicle);
        }
        let laps = index.checked_div_euclid(vehicles.len() as isize).filter(|&laps| laps == 0 || road.is_ring)?;
        let vehicle = vehicles[index.rem_euclid(vehicles.len() as isize) as usize];
        Some(Vehicle { front: vehicle.front + laps as f64 * road.length, ..vehicle })
    }

    fn index_at(&self, lane: usize, position: f64) -> isize {
        index_among(&self.vehicles[lane], &self.conditions.road, position)
    }

    fn next_stop(&self, lane: usize, position: f64) -> f64 {
        let (stops, road) = (&self.stops[lane], &self.conditions.road);
        let round = stops.first().filter(|_| road.is_ring).map_or(f64::INFINITY, |stop| stop + road.length);
        stops.get(stops.partition_point(|&stop| stop < position)).copied().unwrap_or(round)
    }

    /// The last one before `position`.
    fn previous_stop(&self, lane: usize, position: f64) -> f64 {
        let (stops, road) = (&self.stops[lane], &self.conditions.road);
        let round = stops.last().filter(|_| road.is_ring).map_or(f64::NEG_INFINITY, |stop| stop - road.length);
        stops.iter().copied().rfind(|&stop| stop < position).unwrap_or(round)
    }

    /// Whether the next stop in a lane is a narrowing, and within `reach`.
    fn narrows(&self, lane: usize, position: f64, reach: f64) -> bool {
        let (stop, length) = (self.next_stop(lane, position), self.conditions.road.length);
        let is_there = |own: &Narrowing| own.ending == lane && [own.stop, own.stop + length].contains(&stop);
        stop - position < reach && self.narrowings.iter().any(is_there)
    }

    /// The lanes that are not shut at a face.
    fn open_lanes(&self, face: usize) -> f64 {
        let road = &self.conditions.road;
        let stop = face as f64 * road.cell_width - HAIR;
        self.stops.iter().take(road.face_lanes[face].round() as usize).filter(|stops| !stops.contains(&stop)).count()
            as f64
    }

    fn density_in(&self, cell: usize) -> f64 {
        let mut states = vec![State::default(); self.conditions.road.cells()];
        self.read(&mut states);
        states[cell].density
    }

    fn find_stops(&mut self, time: f64) {
        let road = &self.conditions.road;
        let stop_at = |gate: &Gate| {
            let face = if road.is_ring && gate.face == 0 { road.cells() } else { gate.face };
            face as f64 * road.cell_width - HAIR
        };
        let shut =
            road.gates.iter().filter(|gate| gate.feature.acts(time)).map(|gate| (stop_at(gate), gate.open_lanes));
        let amber =
            |gate: &Gate| Some(stopping::Amber { stop: stop_at(gate), time_to_red: gate.feature.amber_left(time)? });
        self.ambers.clear();
        self.ambers.extend(road.gates.iter().filter_map(amber));
        self.narrowings.clear();
        // A red light shuts every lane alike, so it is added after the narrowings are known.
        for lane in 0..self.stops.len() {
            let (inner, [stops, ..]) = self.stops.split_at_mut(lane) else { break };
            stops.clone_from(&self.lane_ends[lane]);
            stops.extend(shut.clone().filter(|gate| 0.0 < gate.1 && gate.1 <= lane as f64).map(|gate| gate.0));
            self.narrowings.extend(stops.iter().filter_map(|&stop| {
                Some(Narrowing { stop, ending: lane, through: inner.iter().rposition(|own| !own.contains(&stop))? })
            }));
        }
        for stops in &mut self.stops {
            stops.extend(shut.clone().filter(|gate| gate.1 == 0.0).map(|gate| gate.0));
            stops.sort_unstable_by(f64::total_cmp);
        }
    }
}

impl LinkSolver for MicroscopicSolver {
    fn stable_step(&mut self, _time: f64, _waiting: &[f64], _orders: &ControlInputs) -> f64 {
        // Rounding must not add a step to a second.
        self.tick * (1.0 + 1e-8)
    }

    fn demand(&self, _ahead: State) -> f64 {
        let Conditions { road, diagrams, .. } = &self.conditions;
        let last = road.cells() - 1;
        self.open_lanes(road.cells()) * diagrams[last].demand(self.density_in(last))
    }

    fn supply(&self) -> f64 {
        self.open_lanes(0) * self.conditions.diagrams[0].supply(self.density_in(0))
    }

    fn advance(&mut self, time: f64, step: f64, tally: &mut Tally) -> Result<(), StepRejection> {
        let [done, due] = [time, time + step].map(|time| (time * self.ticks_a_second as f64 + 1e-6) as u64);
        for tick in done..due {
            let start = tick as f64 / self.ticks_a_second as f64;
            self.find_stops(start);
            if start.fract() == 0.0 {
                tally.loops.iter_mut().for_each(|detector| detector.loads.fill(Default::default()));
                self.change_lanes(start % 2.0 == 0.0);
            }
            self.drive(start, tally);
            self.blow_up.clone().map_or(Ok(()), |blow_up| Err(StepRejection::BlowUp(blow_up)))?;
            self.enter(start, tally);
            if (tick + 1).is_multiple_of(self.ticks_a_second) {
                self.measure_lanes();
                tally
                    .lost_time
                    .iter_mut()
                    .zip(&self.free_speeds)
                    .for_each(|(lost, speeds)| *lost += self.losing_rate(speeds));
            }
        }
        Ok(())
    }

    fn read(&self, states: &mut [State]) {
        self.kernel.borrow_mut().average(&self.conditions.road, self.vehicles.iter().flatten(), states);
    }

    fn write(&mut self, states: &[State]) {
        self.place(states, 0..states.len());
        self.settle();
    }

    fn lanes(&self) -> &[LaneTraffic] {
        &self.traffic
    }

    fn singles(&self) -> Option<Arc<Vec<Vehicle>>> {
        Some(Arc::new(self.vehicles.concat()))
    }

    fn brake(&mut self, position: f64) {
        let road = &self.conditions.road;
        let distance = |vehicle: &Vehicle| {
            road.offset(vehicle.front - 0.5 * self.lengths[usize::from(vehicle.is_truck)], position).abs()
        };
        let nearest = self.vehicles.iter_mut().flatten().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.into_iter().for_each(|vehicle| vehicle.must_stop = true);
    }

    fn steer(&mut self, number: u32, speed: Option<f64>) -> bool {
        let own = self.vehicles.iter_mut().flatten().find(|vehicle| vehicle.number == number);
        own.map(|vehicle| vehicle.speed_command = speed.map(|speed| speed as f32)).is_some()
    }

    fn carried_over(&self, conditions: &Conditions, before: &[State], after: &[State]) -> Option<Box<dyn LinkSolver>> {
        let crate::model::Model::Single(driver) = &*conditions.model else { return None };
        Some(Box::new(Self::empty(driver, conditions).taking_over(self, before, after)))
    }

    fn duplicate(&self) -> Box<dyn LinkSolver> {
        Box::new(self.clone())
    }
}
