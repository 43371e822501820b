//! What the detectors have measured.

use super::ranges::Ranges;
use super::{Chart, Division, Ink, Point, Scale, Series, Shape};
use crate::language::{say, tr};
use crate::sim::{Field, History, Reading, Snapshot};
use crate::units::{KM, MINUTE};

const MOST_DOTS: usize = 1000;

fn value(reading: &Reading, field: Field) -> f64 {
    match field {
        Field::Flow => reading.flow / crate::units::PER_H,
        _ => field.of([reading.density as f32, reading.speed.unwrap_or(f64::NAN) as f32, f32::NAN]).unwrap_or(f64::NAN),
    }
}

pub fn time_series(
    history: &History,
    now: &Snapshot,
    (field, division): (Field, Division),
    ranges: &Ranges,
    minutes: (f64, f64),
) -> Chart {
    let mut chart = Chart::new(field.label(), Scale::new(tr("Time (min)"), minutes), ranges.axis(field));
    let series = division.series(&[now]);
    for (index, &face) in now.road.detectors.iter().enumerate() {
        let position = face as f64 * now.road.cell_width;
        for (number, Series { part, name, .. }) in series.iter().enumerate() {
            let readings = history.readings.iter().filter(|reading| reading.position == position);
            let line = readings.map(|reading| [reading.time / MINUTE, value(&reading.of(*part), field)]).collect();
            // Parts keep the colours that they have in the profiles, so the detectors differ by their stroke.
            let (colour, stroke) = if series.len() > 1 { (number, index) } else { (index, 0) };
            let name = if series.len() > 1 { format!(", {}", super::division::short(name)) } else { String::new() };
            let shape = [Shape::Line, Shape::Dashes, Shape::Hairline][stroke % 3](line);
            chart.add(
                &say!("{position:.1} km{name}", name, position = position / KM),
                Ink::SERIES[colour % Ink::SERIES.len()],
                shape,
            );
        }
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
