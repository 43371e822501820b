//! The tables of a run, as rows of numbers and names.

use crate::fault::{FileFault, Result, SettingFault, refuse};
use crate::key::Key;
use crate::scenario::Scenario;
use crate::sim::{CLASS_NAMES, Part, Reading, Readout, Simulation, Snapshot, Split, Waypoint};
use crate::solver::{Load, Trip};
use crate::units::{KM, KMH, PER_H, PER_KM};
use std::ops::Range;

pub const FIELD_COLUMNS: [&str; 8] =
    ["t_s", "x_m", "density_per_km", "speed_kmh", "flow_per_h", "speed_std_kmh", "covariance_kmh2", "lanes"];
pub const READING_COLUMNS: [&str; 7] =
    ["t_s", "x_m", "density_per_km", "speed_kmh", "flow_per_h", "lanes", "interval_s"];
pub const LANE_COLUMNS: [&str; 7] = ["t_s", "x_m", "density_per_km", "speed_kmh", "flow_per_h", "lane", "class"];

pub(super) const MOST_ROWS: f64 = 20e6;

/// Takes the rows of one table.
pub trait Rows {
    /// `names` are the cells of the columns that [hold names](holds_names), and `numbers` are the others.
    fn add(&mut self, numbers: &[f64], names: &[&str]) -> Result<()>;
}

pub fn holds_names(column: &str) -> bool {
    matches!(column, "class" | "link")
}

#[derive(Clone, Copy, PartialEq)]
pub enum Table {
    /// In a network, link by link.
    Fields,
    /// The fields along a network's route, or else those of the road.
    Route,
    Lanes,
    Classes,
    Readings,
    ReadingsByLane,
    Counts,
    Series,
    Trajectories,
    Trips,
}

impl Table {
    pub fn columns(self, scenario: &Scenario) -> Vec<&'static str> {
        let link = &["link"][..scenario.is_network().into()];
        match self {
            Self::Fields => [&FIELD_COLUMNS, link].concat(),
            Self::Route => FIELD_COLUMNS.into(),
            Self::Lanes => [&FIELD_COLUMNS[..6], &["truck_share", "lane"]].concat(),
            Self::Classes => [&FIELD_COLUMNS[..6], &["class"]].concat(),
            Self::Readings => [&READING_COLUMNS, link].concat(),
            Self::ReadingsByLane => [&LANE_COLUMNS, link].concat(),
            Self::Counts => [&["t_s", "x_m", "vehicles"], link].concat(),
            Self::Series => {
                let of_trips = if scenario.has_trips() { &["vehicles", "distance_km"][..] } else { &[] };
                [&["t_s", "queue_km", "vehicles_waiting", "throughput_per_h", "travel_time_s"], of_trips].concat()
            }
            Self::Trajectories if scenario.ever_has_vehicles() => {
                vec!["vehicle", "t_s", "x_m", "speed_kmh", "lane", "class"]
            }
            Self::Trajectories => vec!["vehicle", "t_s", "x_m", "speed_kmh"],
            Self::Trips => vec!["vehicle", "class", "entered_s", "left_s", "stops"],
        }
    }

    /// About how many rows a run gives. Too many are refused.
    pub fn rows(self, scenario: &Scenario) -> Result<f64> {
        let (duration, detectors) = (scenario.number(Key::DURATION), scenario.most_detectors() as f64);
        let samples = (duration / scenario.number(Key::SAMPLE)).ceil() + 1.0;
        let rows = match self {
            Self::Fields | Self::Route => samples * scenario.cells(),
            Self::Lanes => samples * scenario.cells() * scenario.number(Key::LANES),
            Self::Classes => samples * scenario.cells() * CLASS_NAMES.len() as f64,
            Self::Readings | Self::ReadingsByLane => detectors * duration / scenario.number(Key::DETECTOR_INTERVAL),
            Self::Counts => samples * (detectors + 2.0 * scenario.links.len().max(1) as f64),
            Self::Series => samples,
            Self::Trajectories => samples * Simulation::start(scenario)?.now().vehicles(),
            Self::Trips if scenario.ever_has_vehicles() => 0.0,
            Self::Trips => refuse!(SettingFault::NoVehicles { model: scenario.model().name }),
        };
        match self {
            _ if rows <= MOST_ROWS => Ok(rows),
            Self::Fields | Self::Route | Self::Lanes | Self::Classes => {
                refuse!(FileFault::TooManyFieldRows { rows, limit: MOST_ROWS })
            }
            Self::Readings | Self::ReadingsByLane => refuse!(FileFault::TooManyReadings { limit: MOST_ROWS }),
            _ => refuse!(FileFault::TooManySamples { limit: MOST_ROWS }),
        }
    }
}

/// Positions count from the first of `cells`.
pub(super) fn add_fields(out: &mut dyn Rows, now: &Snapshot, cells: Range<usize>, link: Option<&str>) -> Result<()> {
    cells.enumerate().try_for_each(|(place, cell)| {
        let state = &now.states[cell];
        let row = [
            now.time,
            now.road.centre(place),
            state.density / PER_KM,
            state.speed / KMH,
            state.flow() / PER_H,
            state.variance.max(0.0).sqrt() / KMH,
            state.covariance / (KMH * KMH),
            now.road.lanes[cell],
        ];
        out.add(&row, link.as_slice())
    })
}

/// The rows of [`Table::Lanes`] or [`Table::Classes`]. A road without such parts has none, nor has a lane where it is missing.
pub fn add_parts(out: &mut dyn Rows, now: &Snapshot, split: Split) -> Result<()> {
    for part in now.parts(split) {
        for cell in 0..now.states.len() {
            let state = now.state_of(part, cell);
            let (density, speed, flow) = (state.density / PER_KM, state.speed / KMH, state.flow() / PER_H);
            let (time, x, spread) = (now.time, now.road.centre(cell), state.variance.max(0.0).sqrt() / KMH);
            match part {
                Part::Lane(lane) if now.road.has_lane(lane, cell) => {
                    out.add(&[time, x, density, speed, flow, spread, state.trucks, (lane + 1) as f64], &[])?
                }
                Part::Class(class) => out.add(&[time, x, density, speed, flow, spread], &[CLASS_NAMES[class]])?,
                Part::Lane(_) | Part::All => {}
            }
        }
    }
    Ok(())
}

/// What has passed the ends and the detectors of a link, or of the whole road.
pub(super) fn add_counts(out: &mut dyn Rows, now: &Snapshot, cells: Range<usize>, link: Option<&str>) -> Result<()> {
    let within = now.road.detectors.iter().copied().filter(|face| cells.contains(face));
    let mut faces =
        if link.is_some() { within.chain([cells.start, cells.end]).collect() } else { now.road.counted_faces() };
    faces.sort_unstable();
    faces.dedup();
    faces.into_iter().try_for_each(|face| {
        out.add(&[now.time, (face - cells.start) as f64 * now.road.cell_width, now.tally.passed[face]], link.as_slice())
    })
}

pub fn reading_row(reading: &Reading) -> [f64; 7] {
    [
        reading.time,
        reading.position,
        reading.density / PER_KM,
        reading.speed.unwrap_or(f64::NAN) / KMH,
        reading.flow / PER_H,
        reading.lanes,
        reading.interval,
    ]
}

/// Explicit lanes count from 1 on the left. Averaged ones have no number.
pub(super) fn add_by_lane(out: &mut dyn Rows, reading: &Reading, has_lanes: bool, link: Option<&str>) -> Result<()> {
    let cars = Load { flow: reading.flow, ..Load::of([reading.density, reading.speed.unwrap_or(0.0)]) };
    let plain = [[cars, Load::default()]];
    for (lane, loads) in if reading.loads.is_empty() { &plain[..] } else { &reading.loads }.iter().enumerate() {
        for (&load, class) in loads.iter().zip(CLASS_NAMES) {
            let mut row = reading_row(&reading.with(load));
            row[5] = if has_lanes { (lane + 1) as f64 } else { f64::NAN };
            out.add(&row[..6], &[&[class], link.as_slice()].concat())?;
        }
    }
    Ok(())
}

pub(super) fn add_series(out: &mut dyn Rows, time: f64, readout: &Readout, has_trips: bool) -> Result<()> {
    let travel_time = readout.travel_time.unwrap_or(f64::NAN);
    let Readout { queue_length, waiting, throughput, vehicles, distance, .. } = *readout;
    let row = [time, queue_length / KM, waiting, throughput / PER_H, travel_time, vehicles, distance / KM];
    out.add(&row[..if has_trips { 7 } else { 5 }], &[])
}

/// Lanes count from 1 on the left. A run that never has single vehicles has no column for the lane or the class.
pub(super) fn add_waypoint(out: &mut dyn Rows, time: f64, point: &Waypoint, has_vehicles: bool) -> Result<()> {
    let (lane, class) =
        point.kind.map_or((f64::NAN, ""), |(lane, is_truck)| (f64::from(lane + 1), CLASS_NAMES[usize::from(is_truck)]));
    let numbers = [point.number.into(), time, point.position, point.speed / KMH, lane];
    if has_vehicles { out.add(&numbers, &[class]) } else { out.add(&numbers[..4], &[]) }
}

pub(super) fn add_trip(out: &mut dyn Rows, trip: &Trip) -> Result<()> {
    let [entered, left] = [trip.entered.unwrap_or(f64::NAN), trip.left].map(|time| (1000.0 * time).round() / 1000.0);
    out.add(&[trip.number.into(), entered, left, trip.stops.into()], &[CLASS_NAMES[usize::from(trip.is_truck)]])
}
