//! The entrance of a fluid with a speed equation. Its jams discharge less than capacity.
//!
//! 1. Into free traffic, the offer arrives in equilibrium.
//! 2. A queue at the entrance takes in its own flow, less what carries its head out upstream. The rest waits.
//! 3. The offer is the demand, or, while a jam waits, what a jam discharges.

use super::ends::with_flow;
use super::{Conditions, RELEASE_TIME, Tally, start};
use crate::model::{Ability, FaceFlux, Fluid, LocalDiagram, Model, Site, State};
use crate::units::KMH;
use std::ops::Range;
use std::sync::Arc;

/// More waiting vehicles a lane are a jam, until the last of them has entered.
const SMALLEST_JAM: f64 = 5.0;
/// A jam's head leaves the road at this speed.
const HEAD_SPEED: f64 = 15.0 * KMH;
/// After a queue, arrivals regain their speed in this time. At once they would run into its wake, and jam anew.
const RECOVERY_TIME: f64 = 120.0;
/// Fewer vehicles enter over this time. As a pulse they could grow into a jam.
const BACKLOG_TIME: f64 = 60.0;
/// Less than this part of a vehicle is nobody.
const NOBODY: f64 = 1e-3;

/// The ring on which a jam shows its discharge, and its mean density over the critical one.
const RING_LENGTH: f64 = 3000.0;
const RING_LOAD: f64 = 2.2;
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
    /// Of the road before it, if a limit or a gradient begins here and a pressure can slow the traffic down to it.
    level: Option<Arc<LocalDiagram>>,
    is_jammed: bool,
    /// When the first cell was last in a queue, and its speed then.
    last_queue: (f64, f64),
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
            last_queue: (f64::NEG_INFINITY, 0.0),
            discharge: None,
        })
    }

    /// Goes on from the entrance as it was before an event.
    pub fn take_over(&mut self, old: &Self) {
        let [new_road, old_road] = [&self.conditions.road, &old.conditions.road];
        let [new_drivers, old_drivers] = [&self.conditions.parameters, &old.conditions.parameters];
        (self.is_jammed, self.last_queue) = (old.is_jammed, old.last_queue);
        let is_alike = new_drivers == old_drivers && new_road.speeds_at(0) == old_road.speeds_at(0);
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
        if !self.is_jammed {
            let capacity = self.level.as_ref().map_or(0.0, |level| level.capacity.flow).max(diagrams[0].capacity.flow);
            return (demand + waiting / BACKLOG_TIME).min(lanes * capacity);
        }
        let capacity = diagrams[0].capacity.flow;
        self.discharge.take_if(|old| old.is_outdated && time >= old.counted_at + RECOUNT_TIME);
        let discharge = self.discharge.get_or_insert_with(|| Discharge {
            share_of_capacity: jam_discharge(&self.conditions).map_or(1.0, |flow| (flow / capacity).min(1.0)),
            counted_at: time,
            is_outdated: false,
        });
        (lanes * capacity * discharge.share_of_capacity).min(demand + waiting / RELEASE_TIME)
    }

    /// `offer` is per lane. `density` is that of the first cell, in vehicles of the usual mixture.
    pub fn cross(
        &mut self,
        equations: &dyn Fluid,
        (time, offer): (f64, f64),
        density: f64,
        [first, second]: [State; 2],
    ) -> FaceFlux<4> {
        let (diagram, site) = (&self.conditions.diagrams[0], Site::level(self.conditions.road.face_desired_speed[0]));
        let (thinning, since_queue) = ((first.density - second.density).max(0.0), time - self.last_queue.0);
        let own_flow = (first.flow() - HEAD_SPEED * thinning).max(0.0);
        let (outside, flow) = if diagram.is_congested(density) && own_flow < offer {
            self.last_queue = (time, first.speed);
            (first, own_flow)
        } else {
            // More than a limit can carry has not driven under it so far.
            let diagram = self.level.as_deref().filter(|_| offer > diagram.capacity.flow).unwrap_or(diagram);
            let free = diagram.free_traffic(offer);
            let speed =
                free.speed - (free.speed - self.last_queue.1).max(0.0) * (1.0 - since_queue / RECOVERY_TIME).max(0.0);
            let density = (free.density * (free.speed / speed.max(1e-9)))
                .min(free.density.max(density).max(diagram.capacity.density));
            (equations.settled(State { speed, ..diagram.equilibrium(density) }, site), offer)
        };
        with_flow(equations, equations.face(outside, first, site), flow, outside, site)
    }
}

/// What a jam discharges into the limit or the gradient at the entrance, per lane. It is counted where a small ring
/// is fastest. `None` if these drivers keep no jam.
fn jam_discharge(Conditions { model, parameters, road, diagrams, .. }: &Conditions) -> Option<f64> {
    let is_gas_kinetic = parameters.model.can(Ability::OwnVariance);
    let width = if is_gas_kinetic { GAS_KINETIC_CELL } else { road.cell_width.clamp(CELL_WIDTHS.0, CELL_WIDTHS.1) };
    let (cells, capacity) = ((RING_LENGTH / width) as usize, diagrams[0].capacity);
    let ring = Conditions::new(model.clone(), parameters.clone(), Arc::new(road.ring_like_entrance(width, cells)));
    let density = (2.0 * RING_LOAD * capacity.density).min(0.9 * capacity.jam_density);
    let mut states = vec![model.equilibrium(0.0); cells];
    states[..cells / 2].fill(model.equilibrium(density));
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
