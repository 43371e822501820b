//! What an event does to the traffic. No vehicle is lost: those added or removed are counted.

use super::Snapshot;
use crate::fault::{Result, SettingFault, refuse};
use crate::key::Key;
use crate::model::{State, blend};
use crate::numerics::polyline;
use crate::road::Entry;
use crate::scenario::{Event, Scenario};
use crate::solver::Conditions;
use crate::units::{KM, KMH, PER_KM};
use std::sync::Arc;

/// A jam that a change would overfill is lengthened, to this occupancy.
const SPILL_OCCUPANCY: f64 = 0.9;
const FULLEST_OCCUPANCY: f64 = 0.99;
/// Braking stops the vehicles at one place, and fades over this distance.
const BRAKING_REACH: f64 = 300.0;

/// The road after `event`, under its new settings and conditions.
pub fn after(
    before: &Snapshot,
    settings: Scenario,
    conditions: &Conditions,
    event: Option<&Event>,
) -> Result<Snapshot> {
    let Conditions { model, road, diagrams, lanes: lane_conditions, .. } = conditions.clone();
    let mut now = Snapshot { model, road, diagrams, lane_conditions, settings: Arc::new(settings), ..before.clone() };
    let changes_lanes = now.road.lanes != before.road.lanes;
    let changes_model = now.settings.model() != before.settings.model();
    let converts = !now.settings.can_mix() || (now.road.is_ring && now.road.mixture.share != before.road.mixture.share);
    for (cell, state) in now.states.iter_mut().enumerate() {
        if changes_lanes {
            state.density *= before.road.lanes[cell] / now.road.lanes[cell];
        }
        if changes_model {
            *state = State {
                speed: state.speed,
                trucks: state.trucks,
                ..now.model.equilibrium_at(state.density, now.road.site(cell))
            };
        }
        if converts {
            state.trucks = now.road.mixture.share;
        }
    }
    keep_queues(&mut now, before);

    let kept = now.vehicles();
    let scales = matches!(event, Some(Event::Set { key, .. }) if key == Key::DENSITY.name());
    if scales {
        scale_density(&mut now);
    }
    event.inspect(|event| disturb(&mut now, event));
    now.settings.check_vehicles(|| now.vehicles().round())?;
    count_changes(&mut now, [kept, before.trucks()]);

    // Traffic that was possible under the same laws, or as full under others, stays as it is.
    let changes_drivers = before.settings.parameters() != conditions.parameters;
    if now.model.impassable_density().is_some() || scales || changes_lanes {
        let was_possible = before.model.impassable_density().is_some() || now.model.impassable_density().is_none();
        let occupancy = |state: &State| f64::from(was_possible) * before.road.mixture.occupancy(state);
        let occupied: Vec<f64> = before.states.iter().map(occupancy).collect();
        make_room(&mut now, &occupied)?;
    }
    for (state, old) in now.states.iter_mut().zip(&before.states) {
        if state != old || changes_drivers {
            *state = now.model.slowed_to_fit(*state);
        }
    }
    Ok(now)
}

/// Counts as in or out what the road holds beyond these vehicles and trucks.
pub fn count_changes(now: &mut Snapshot, [vehicles, trucks]: [f64; 2]) {
    let added = now.vehicles() - vehicles;
    now.tally.demanded += added.max(0.0);
    now.tally.entered += added.max(0.0);
    now.tally.left -= added.min(0.0);
    let added = now.trucks() - trucks;
    now.tally.trucks.entered += added.max(0.0);
    now.tally.trucks.left -= added.min(0.0);
}

/// A queue stays with its ramp, also if that has moved. The vehicles of a ramp that has gone take
/// another way, and so count as in and as out.
fn keep_queues(now: &mut Snapshot, before: &Snapshot) {
    now.tally.waiting = now.road.entries.iter().map(|entry| before.waiting_at(entry.feature)).collect();
    let old_place = |entry: &Entry| before.road.entries.iter().position(|old| old.feature == entry.feature);
    now.tally.entered_by = now
        .road
        .entries
        .iter()
        .map(|entry| old_place(entry).map_or(0.0, |place| before.tally.entered_by[place]))
        .collect();
    let gone = before.road.entries.iter().filter(|old| now.road.entries.iter().all(|new| new.feature != old.feature));
    let diverted: f64 = gone.map(|entry| before.waiting_at(entry.feature)).sum();
    now.tally.entered += diverted;
    now.tally.left += diverted;
}

fn scale_density(now: &mut Snapshot) {
    let (wanted, mean) = (now.settings.number(Key::DENSITY) * PER_KM, now.vehicles() / now.road.lane_length());
    for state in &mut now.states {
        state.density = if mean > 1e-9 { state.density * (wanted / mean) } else { wanted };
    }
}

fn disturb(now: &mut Snapshot, event: &Event) {
    let stroke = |x_km: &[f64], values: &[f64], unit: f64| -> Vec<(usize, f64)> {
        let points: Vec<(f64, f64)> = x_km.iter().zip(values).map(|(x, value)| (x * KM, value * unit)).collect();
        let cells = now.road.cell_at(points[0].0)..=now.road.cell_at(points[points.len() - 1].0 - 1e-6);
        cells.filter_map(|cell| Some((cell, polyline::value(&points, now.road.centre(cell))?))).collect()
    };
    match event {
        // The solver stops one of them.
        Event::Brake { .. } if now.singles.is_some() => {}
        Event::Brake { at_km, .. } => {
            for (cell, state) in now.states.iter_mut().enumerate() {
                let distance = now.road.offset(now.road.centre(cell), at_km * KM) / BRAKING_REACH;
                state.speed *= 1.0 - libm::exp(-distance.powi(4));
            }
        }
        Event::PaintDensity { x_km, density_per_km, .. } => {
            for (cell, density) in stroke(x_km, density_per_km, PER_KM) {
                now.states[cell] = now.model.equilibrium_at(density, now.road.site(cell));
            }
        }
        Event::PaintSpeed { x_km, speed_kmh, .. } => {
            for (cell, speed) in stroke(x_km, speed_kmh, KMH) {
                now.states[cell].speed = speed;
            }
        }
        Event::Set { .. } | Event::Rewrite { .. } | Event::Rebuild { .. } | Event::Drive { .. } | Event::On { .. } => {}
    }
}

/// Moves the vehicles that no longer fit upstream, and from an open road's start downstream.
/// A cell may stay as full as `occupied` says.
fn make_room(Snapshot { states, road, model, .. }: &mut Snapshot, occupied: &[f64]) -> Result<()> {
    let mean = road.vehicles(states.iter().map(|state| state.density)) / road.lane_length();
    if states.iter().zip(occupied).all(|(state, &old)| road.mixture.occupancy(state) <= old.max(SPILL_OCCUPANCY)) {
        return Ok(());
    }
    let vehicle_length = road
        .mixture
        .length(road.vehicles(states.iter().map(|state| state.density * state.trucks)) / road.lane_length() / mean);
    if mean * vehicle_length > FULLEST_OCCUPANCY {
        refuse!(SettingFault::DoesNotFit { mean, vehicle_length });
    }
    let fullest = SPILL_OCCUPANCY.max(0.5 * (1.0 + mean * vehicle_length));
    let cells = states.len();
    let second_lap = (0..cells).map(|i| if road.is_ring { cells - 1 - i } else { i });
    let (mut surplus, mut moved) = (0.0, State::default());
    for cell in (0..cells).rev().chain(second_lap) {
        let wanted = states[cell].density + surplus / road.lanes[cell];
        // They bring their speeds along. With those of an empty road, the new jam would explode.
        let share = if surplus > 0.0 { 1.0 - states[cell].density / wanted } else { 0.0 };
        let (own, trucks) = (states[cell], blend([states[cell].trucks, moved.trucks], share));
        let density = wanted.min(fullest.max(occupied[cell]) / road.mixture.length(trucks));
        moved = State { speed: own.speed + share * (moved.speed - own.speed), trucks, ..own };
        if density != own.density {
            // The variance of thin traffic would give packed traffic a pressure that no step can follow.
            states[cell] = State { speed: moved.speed, trucks, ..model.equilibrium_at(density, road.site(cell)) };
        } else {
            states[cell] = moved;
        }
        surplus = (wanted - density) * road.lanes[cell];
    }
    Ok(())
}
