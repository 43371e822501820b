//! The rows of the tables that a run writes.

use crate::sim::{CLASS_NAMES, Reading, Readout, Snapshot, Waypoint};
use crate::solver::{Load, Trip};
use crate::units::{KM, KMH, PER_H, PER_KM};
use std::io::{self, Write};

pub const FIELD_COLUMNS: [&str; 8] =
    ["t_s", "x_m", "density_per_km", "speed_kmh", "flow_per_h", "speed_std_kmh", "covariance_kmh2", "lanes"];
pub const READING_COLUMNS: [&str; 7] =
    ["t_s", "x_m", "density_per_km", "speed_kmh", "flow_per_h", "lanes", "interval_s"];

pub const LANE_COLUMNS: [&str; 7] = ["t_s", "x_m", "density_per_km", "speed_kmh", "flow_per_h", "lane", "class"];
pub const COUNT_COLUMNS: [&str; 3] = ["t_s", "x_m", "vehicles"];
pub const SERIES_COLUMNS: [&str; 5] = ["t_s", "queue_km", "vehicles_waiting", "throughput_per_h", "travel_time_s"];
pub const TRAJECTORY_COLUMNS: [&str; 6] = ["vehicle", "t_s", "x_m", "speed_kmh", "lane", "class"];
pub const TRIP_COLUMNS: [&str; 5] = ["vehicle", "class", "entered_s", "left_s", "stops"];

/// A number with ten significant digits and no padding. NaN is an empty cell.
pub struct Cell(pub f64);

impl std::fmt::Display for Cell {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let size = self.0.abs();
        if size.is_nan() {
            Ok(())
        } else if size == 0.0 {
            out.write_str("0")
        } else if (1e-5..1e10).contains(&size) {
            let scale = 10f64.powi(9 - size.log10().floor() as i32);
            write!(out, "{}", (self.0 * scale).round() / scale)
        } else {
            write!(out, "{:.9e}", self.0)
        }
    }
}

pub fn write_header(out: &mut dyn Write, columns: &[&str]) -> io::Result<()> {
    writeln!(out, "{}", columns.join(","))
}

pub fn write_row(out: &mut dyn Write, values: &[f64]) -> io::Result<()> {
    write_named(out, values, None)
}

/// Writes a row with texts after the numbers.
pub fn write_named<'a>(
    out: &mut dyn Write,
    values: &[f64],
    names: impl IntoIterator<Item = &'a str>,
) -> io::Result<()> {
    for (index, &value) in values.iter().enumerate() {
        write!(out, "{}{}", if index > 0 { "," } else { "" }, Cell(value))?;
    }
    names.into_iter().try_for_each(|name| write!(out, ",{}", name_cell(name)))?;
    writeln!(out)
}

/// In quotes, unless it is a plain word.
pub fn name_cell(name: &str) -> String {
    let is_plain =
        !name.starts_with('-') && name.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter));
    if is_plain { name.to_owned() } else { text_cell(name) }
}

/// In a network, link by link, with positions from each one's start.
pub fn write_fields(out: &mut dyn Write, now: &Snapshot) -> io::Result<()> {
    let Some(network) = &now.network else { return field_rows(now).try_for_each(|row| write_row(out, &row)) };
    for (index, link) in network.settings.links.iter().enumerate() {
        let (now, cells) = network.link(index);
        for cell in cells.clone() {
            let mut row = field_row(now, cell);
            row[1] = now.road.centre(cell - cells.start);
            write_named(out, &row, [&*link.name])?;
        }
    }
    Ok(())
}

pub fn write_counts(out: &mut dyn Write, now: &Snapshot) -> io::Result<()> {
    let Some(network) = &now.network else { return count_rows(now).try_for_each(|row| write_row(out, &row)) };
    for (index, link) in network.settings.links.iter().enumerate() {
        let (now, cells) = network.link(index);
        let mut faces: Vec<usize> = now
            .road
            .detectors
            .iter()
            .copied()
            .filter(|face| cells.contains(face))
            .chain([cells.start, cells.end])
            .collect();
        faces.sort_unstable();
        faces.dedup();
        for face in faces {
            write_named(
                out,
                &[now.time, (face - cells.start) as f64 * now.road.cell_width, now.tally.passed[face]],
                [&*link.name],
            )?;
        }
    }
    Ok(())
}

/// One row of [`FIELD_COLUMNS`] for each cell.
pub fn field_rows(now: &Snapshot) -> impl Iterator<Item = [f64; 8]> {
    (0..now.states.len()).map(|cell| field_row(now, cell))
}

fn field_row(now: &Snapshot, cell: usize) -> [f64; 8] {
    let state = &now.states[cell];
    [
        now.time,
        now.road.centre(cell),
        state.density / PER_KM,
        state.speed / KMH,
        state.flow() / PER_H,
        state.variance.max(0.0).sqrt() / KMH,
        state.covariance / (KMH * KMH),
        now.road.lanes[cell],
    ]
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
pub fn write_by_lane(out: &mut dyn Write, reading: &Reading, has_lanes: bool, link: Option<&str>) -> io::Result<()> {
    let cars = Load { flow: reading.flow, ..Load::of([reading.density, reading.speed.unwrap_or(0.0)]) };
    let plain = [[cars, Load::default()]];
    for (lane, loads) in if reading.loads.is_empty() { &plain[..] } else { &reading.loads }.iter().enumerate() {
        let lane = if has_lanes { (lane + 1).to_string() } else { String::new() };
        for (&load, class) in loads.iter().zip(CLASS_NAMES) {
            write_named(out, &reading_row(&reading.with(load))[..5], [&lane, class].into_iter().chain(link))?;
        }
    }
    Ok(())
}

pub fn count_rows(now: &Snapshot) -> impl Iterator<Item = [f64; 3]> {
    now.road
        .counted_faces()
        .into_iter()
        .map(|face| [now.time, face as f64 * now.road.cell_width, now.tally.passed[face]])
}

pub fn series_row(time: f64, readout: &Readout) -> [f64; 5] {
    [
        time,
        readout.queue_length / KM,
        readout.waiting,
        readout.throughput / PER_H,
        readout.travel_time.unwrap_or(f64::NAN),
    ]
}

/// Lanes count from 1 on the left. A run that never has single vehicles has no column for the lane or the class.
pub fn write_waypoint(out: &mut dyn Write, time: f64, point: &Waypoint, has_vehicles: bool) -> io::Result<()> {
    let (lane, class) =
        point.kind.map_or((f64::NAN, ""), |(lane, is_truck)| (f64::from(lane + 1), CLASS_NAMES[usize::from(is_truck)]));
    let numbers = [point.number.into(), time, point.position, point.speed / KMH, lane];
    if has_vehicles { write_named(out, &numbers, [class]) } else { write_row(out, &numbers[..4]) }
}

pub fn write_trip(out: &mut dyn Write, trip: &Trip) -> io::Result<()> {
    let [entered, left] =
        [trip.entered.unwrap_or(f64::NAN), trip.left].map(|time| Cell((1000.0 * time).round() / 1000.0));
    writeln!(out, "{},{},{entered},{left},{}", trip.number, CLASS_NAMES[usize::from(trip.is_truck)], trip.stops)
}

/// Text that a spreadsheet will not take for a formula, on one line.
pub fn text_cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\"").replace(char::is_control, " "))
}
