//! The entrance of a fluid with a speed equation. Its jams discharge less than capacity.
//!
//! 1. Into free traffic, the offer arrives in equilibrium.
//! 2. A queue at the entrance takes in its own flow, and its head no more than a moving jam's does. The rest waits.
//! 3. The offer is the demand, or, while a jam waits, what a jam discharges.

use super::ends::with_flow;
use super::{Conditions, RELEASE_TIME, Tally, start};
use crate::model::{Ability, FaceFlux, Fluid, LocalDiagram, Model, Site, State};
use crate::units::KMH;
use std::ops::Range;
use std::sync::Arc;

/// More waiting vehicles a lane are a jam, until the last of them has entered.
const SMALLEST_JAM: f64 = 5.0;
/// A jam's head leaves the road at this speed. It lasts until traffic has this share of its equilibrium speed.
const HEAD_SPEED: f64 = 20.0 * KMH;
const HEAD_ENDS: f64 = 1.1;
/// A head that ripples from cell to cell is still thinner by this share within this distance.
const THINNER: f64 = 0.1;
const HEAD_REACH: f64 = 200.0;
/// After a queue, arrivals regain their speed in this time. At once they would run into its wake, and jam anew.
const RECOVERY_TIME: f64 = 60.0;
/// Fewer vehicles enter over this time. As a pulse they could grow into a jam.
const BACKLOG_TIME: f64 = 60.0;
/// Less than this part of a vehicle is nobody.
const NOBODY: f64 = 1e-3;

/// The ring on which a jam shows its discharge, and its mean density over the critical one.
const RING_LENGTH: f64 = 5000.0;
const RING_LOAD: f64 = 1.35;
/// The density at which that jam starts, over the critical one.
const JAM_LOAD: f64 = 4.4;
/// The seconds in which the discharge is counted. By then the jam has found its own density.
const COUNTED: Range<u32> = 400..600;
/// In metres. Wider cells smear the head of a gas-kinetic jam, so that it discharges too few.
const GAS_KINETIC_CELL: f64 = 10.0;
const CELL_WIDTHS: (f64, f64) = (10.0, 100.0);
/// While sliders move, the discharge is counted anew this often.
const RECOUNT_TIME: f64 = 60.0;
/// Drivers that are too stiff for this many steps are given their capacity.
const MOST_STEPS: u64 = 20_000;

#[derive(Clone)]
pub struct Entrance {
    conditions: Conditions,
    /// The diagram of the road before it, if a limit or a gradient begins here and a pressure can slow the traffic down to it.
    level: Option<Arc<LocalDiagram>>,
    is_jammed: bool,
    /// Whether the queue that made vehicles wait is still on the road.
    is_first_queue: bool,
    /// When the first cell was last in a queue, and its speed then.
    last_queue: (f64, f64),
    /// Per lane: what the jam that is leaving, or has left, has discharged onto the road.
    wake: f64,
    /// Once a jam has needed it.
    discharge: Option<Discharge>,
}

#[derive(Clone, Copy)]
struct Discharge {
    share_of_capacity: f64,
    counted_at: f64,
    is_outdated: bool,
}

impl Entrance {
    /// `None` on a ring, and for the models whose queues discharge at capacity.
    pub fn new(conditions: &Conditions) -> Option<Self> {
        let Conditions { model, parameters, road, .. } = conditions;
        let has_jams = parameters.model.can(Ability::OwnSpeed) && model.as_kinetic().is_none() && !road.is_ring;
        let has_pressure = matches!(&**model, Model::Fluid(equations) if equations.has_pressure());
        let level =
            || Arc::new(LocalDiagram::new(&***model, parameters.vehicle_length, Site::level(parameters.desired_speed)));
        has_jams.then(|| Self {
            conditions: conditions.clone(),
            level: (has_pressure && road.speeds_at(0) != road.mixture.speeds).then(level),
            is_jammed: false,
            is_first_queue: true,
            last_queue: (f64::NEG_INFINITY, 0.0),
            wake: 0.0,
            discharge: None,
        })
    }

    /// Goes on from the entrance as it was before an event.
    pub fn take_over(&mut self, old: &Self) {
        let [new_road, old_road] = [&self.conditions.road, &old.conditions.road];
        let [new_drivers, old_drivers] = [&self.conditions.parameters, &old.conditions.parameters];
        (self.is_jammed, self.is_first_queue, self.last_queue) = (old.is_jammed, old.is_first_queue, old.last_queue);
        let is_alike = new_drivers == old_drivers && new_road.speeds_at(0) == old_road.speeds_at(0);
        self.wake = if is_alike { old.wake } else { 0.0 };
        self.discharge = old
            .discharge
            .filter(|_| new_drivers.model == old_drivers.model)
            .map(|old| Discharge { is_outdated: old.is_outdated || !is_alike, ..old });
    }

    /// In vehicles a second over all lanes, like `demand`.
    pub fn offer(&mut self, time: f64, demand: f64, waiting: f64) -> f64 {
        let Conditions { road, diagrams, .. } = &self.conditions;
        let lanes = road.face_lanes[0];
        self.is_jammed = waiting > if self.is_jammed { NOBODY } else { SMALLEST_JAM * lanes };
        let capacity = diagrams[0].capacity.flow;
        let most = self.level.as_ref().map_or(capacity, |level| level.capacity.flow.max(capacity));
        if !self.is_jammed {
            return (demand + waiting / BACKLOG_TIME).min(lanes * most);
        }
        (lanes * self.discharge(time).min(most)).min(demand + waiting / RELEASE_TIME)
    }

    /// Per lane.
    fn discharge(&mut self, time: f64) -> f64 {
        let capacity = self.conditions.diagrams[0].capacity.flow;
        self.discharge.take_if(|old| old.is_outdated && time >= old.counted_at + RECOUNT_TIME);
        let discharge = self.discharge.get_or_insert_with(|| Discharge {
            share_of_capacity: jam_discharge(&self.conditions).map_or(1.0, |flow| flow / capacity),
            counted_at: time,
            is_outdated: false,
        });
        (capacity * discharge.share_of_capacity).max(self.wake)
    }

    /// `offer` is per lane. `density` is that of the first cell, in vehicles of the usual mixture.
    pub fn cross(
        &mut self,
        equations: &dyn Fluid,
        (time, offer): (f64, f64),
        density: f64,
        state: impl Fn(usize) -> State,
    ) -> FaceFlux<4> {
        let (diagram, site) = (&self.conditions.diagrams[0], Site::level(self.conditions.road.face_desired_speed[0]));
        let (first, since_queue) = (state(0), time - self.last_queue.0);
        let thinning = (first.density - state(1).density).max(0.0);
        let is_steep = first.density > (1.0 + THINNER) * state(self.conditions.road.cell_at(HEAD_REACH)).density;
        let (is_queue, is_slow) =
            (diagram.is_congested(density), first.speed < HEAD_ENDS * diagram.equilibrium(density).speed);
        let is_head = (is_steep && is_queue) || (is_slow && (is_steep || thinning > 0.0));
        // Behind a head and in later queues, the wake holds what the entrance has let in itself.
        self.is_first_queue = !self.is_jammed || (self.is_first_queue && since_queue <= 1.0);
        let (outside, flow) = if is_queue || (is_head && since_queue <= 1.0) {
            if self.is_first_queue && !is_head && time.floor() > self.last_queue.0 {
                self.watch_wake(state);
            }
            self.last_queue = (time, first.speed);
            // A queue that can pack without end goes on outside as it does inside. Any other would squeeze the first cell.
            let (denser, supply) = match equations.laws().impassable_density() {
                Some(_) => (0.0, self.level.as_deref().unwrap_or(&self.conditions.diagrams[0]).supply(density)),
                None => (0.5 * thinning, f64::INFINITY),
            };
            let most = if is_head { self.flow_in_head(time, density + denser).min(supply) } else { supply };
            let (flow, density) = (first.flow().min(most).clamp(0.0, offer), first.density + denser);
            (equations.laws().slowed_to_fit(State { density, speed: flow / density, ..first }), flow)
        } else {
            (equations.settled(self.arrivals(offer, since_queue), site), offer)
        };
        with_flow(equations, equations.face(outside, first, site), flow, outside, site)
    }

    /// The states of a jam's head lie on a line in the diagram, whose slope is the head's speed.
    fn flow_in_head(&mut self, time: f64, density: f64) -> f64 {
        let discharge = self.discharge(time);
        discharge - HEAD_SPEED * (density - self.conditions.diagrams[0].free_traffic(discharge).density)
    }

    fn arrivals(&self, offer: f64, since_queue: f64) -> State {
        let own = &self.conditions.diagrams[0];
        // More than a limit can carry has not driven under it so far.
        let diagram = self.level.as_deref().filter(|_| offer > own.capacity.flow).unwrap_or(own);
        let free = diagram.free_traffic(offer);
        let speed =
            free.speed - (free.speed - self.last_queue.1).max(0.0) * (1.0 - since_queue / RECOVERY_TIME).max(0.0);
        State {
            speed,
            ..diagram.equilibrium((free.density * (free.speed / speed.max(1e-9))).min(diagram.capacity.density))
        }
    }

    /// Reads the flow of the traffic that speeds up ahead of a queue.
    fn watch_wake(&mut self, state: impl Fn(usize) -> State) {
        let Conditions { road, diagrams, .. } = &self.conditions;
        let plain_end = road.bottlenecks.iter().fold(road.length, |end, span| end.min(span.0));
        let free = (0..road.cell_at(plain_end)).map(state).skip_while(|state| diagrams[0].is_congested(state.density));
        let mut last_speed = 0.0;
        let wake = free.take_while(|state| state.speed >= std::mem::replace(&mut last_speed, state.speed));
        self.wake = wake.map(|state| state.flow()).fold(0.0, f64::max);
    }
}

/// What a jam discharges into the limit or the gradient at the entrance, per lane. It is counted where a small ring
/// is fastest. `None` if these drivers keep no jam.
fn jam_discharge(Conditions { model, parameters, road, diagrams, .. }: &Conditions) -> Option<f64> {
    if parameters.model.can(Ability::AlwaysStable) {
        return None;
    }
    let is_gas_kinetic = parameters.model.can(Ability::OwnVariance);
    let width = if is_gas_kinetic { GAS_KINETIC_CELL } else { road.cell_width.clamp(CELL_WIDTHS.0, CELL_WIDTHS.1) };
    let (cells, capacity) = ((RING_LENGTH / width) as usize, diagrams[0].capacity);
    let ring = Conditions::new(model.clone(), parameters.clone(), Arc::new(road.ring_like_entrance(width, cells)));
    let density = (JAM_LOAD * capacity.density).min(0.9 * capacity.jam_density);
    let mut states = vec![model.equilibrium(0.0); cells];
    let jammed_share = (RING_LOAD * capacity.density / density).min(0.5);
    states[..(jammed_share * cells as f64) as usize].fill(model.equilibrium(density));
    let (mut solver, mut tally, mut sum) = (start(&ring, &states), Tally::new(&ring.road), 0.0);
    for second in 0..COUNTED.end {
        let mut left = 1.0;
        while left > 1e-9 && tally.steps < MOST_STEPS {
            left -= super::step(&mut *solver, f64::from(second + 1) - left, left, &mut tally).ok()?;
        }
        if COUNTED.contains(&second) {
            solver.read(&mut states);
            let (cell, fastest) = states.iter().enumerate().max_by(|a, b| a.1.speed.total_cmp(&b.1.speed))?;
            sum += (tally.steps < MOST_STEPS && !ring.diagrams[cell].is_congested(fastest.density))
                .then_some(fastest.flow())?;
        }
    }
    Some(sum / COUNTED.len() as f64).filter(|&flow| flow > 0.0)
}
