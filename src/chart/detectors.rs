//! What the detectors have measured.

use super::ranges::Ranges;
use super::{Chart, Ink, Point, Scale, Shape};
use crate::sim::{Field, History, Reading, Snapshot};
use crate::units::{KM, MINUTE};

const MOST_DOTS: usize = 1000;

fn value(reading: &Reading, field: Field) -> f64 {
    match field {
        Field::Flow => reading.flow / crate::units::PER_H,
        _ => field.of([reading.density as f32, reading.speed.unwrap_or(f64::NAN) as f32, f32::NAN]).unwrap_or(f64::NAN),
    }
}

pub fn time_series(history: &History, now: &Snapshot, field: Field, ranges: &Ranges, minutes: (f64, f64)) -> Chart {
    let mut chart = Chart::new(field.label(), Scale::new("Time (min)", minutes), ranges.axis(field));
    for (&face, ink) in now.road.detectors.iter().zip(Ink::SERIES.into_iter().cycle()) {
        let position = face as f64 * now.road.cell_width;
        let readings = history.readings.iter().filter(|reading| reading.position == position);
        let line = readings.map(|reading| [reading.time / MINUTE, value(reading, field)]).collect();
        chart.add(&format!("{:.1} km", position / KM), ink, Shape::Line(line));
    }
    chart
}

/// The latest readings as points over density.
pub fn over_density(history: &History, field: Field) -> Vec<Point> {
    history
        .readings
        .iter()
        .rev()
        .take(MOST_DOTS)
        .map(|reading| [value(reading, Field::Density), value(reading, field)])
        .collect()
}
