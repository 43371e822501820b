//! Measurements: under the diagrams, over space and time, and what they imply.

use super::colours::{ColourScale, NOTHING, Palette};
use super::{Chart, Heat, Ink, Point, Scale, Shape, Tile};
use crate::analysis::bins::Bins;
use crate::data::analysis::replay::Replay;
use crate::data::analysis::smoothing::Smoothed;
use crate::data::{Measurements, Stations};
use crate::language::{say, tr};
use crate::model::Parameters;
use crate::sim::Field;
use crate::units::{HOUR, KM, KMH, MINUTE, PER_H, PER_KM};

const MOST_DOTS: usize = 4000;
const PIXELS: [usize; 2] = [720, 220];

/// An even sample of the records, as density, speed, flow and the spread of speeds in their units.
pub fn sample(measurements: &Measurements) -> Vec<[f64; 4]> {
    // An odd stride does not fall on one station again and again.
    let records = measurements.sound_records().enumerate().step_by((measurements.records.len() / MOST_DOTS) | 1);
    // Where there are variances, no record is faulty.
    let spread = |index: usize| measurements.variances.get(index).map_or(f64::NAN, |variance| variance.sqrt() / KMH);
    records
        .map(|(index, record)| [record.density / PER_KM, record.speed / KMH, record.flow / PER_H, spread(index)])
        .collect()
}

/// Puts the measurements under a chart of flow, speed or spread over density.
pub fn add_under(chart: &mut Chart, sample: &[[f64; 4]], bins: Option<&Bins>, field: Field) {
    let index = match field {
        Field::Speed => 1,
        Field::Flow => 2,
        Field::Spread if sample.iter().any(|point| point[3].is_finite()) => 3,
        _ => return,
    };
    chart.add(tr("measured"), Ink::Faint, Shape::Dots(sample.iter().map(|point| [point[0], point[index]]).collect()));
    chart.layers.rotate_right(1);
    if let Some(bins) = bins.filter(|_| field != Field::Spread) {
        let mean = |&(density, speed): &(f64, f64)| {
            [density / PER_KM, if field == Field::Speed { speed / KMH } else { density * speed / PER_H }]
        };
        chart.add(tr("bin means"), Ink::Orange, Shape::Dashes(bins.0.iter().map(mean).collect()));
    }
}

/// The colours of measured and of replayed speeds. They depend on the measurements alone, and so keep still.
pub fn colours(sample: &[[f64; 4]]) -> ColourScale {
    let mut speeds: Vec<f64> = sample.iter().map(|point| point[1]).filter(|speed| speed.is_finite()).collect();
    speeds.sort_by(f64::total_cmp);
    let top = speeds.get(speeds.len() * 49 / 50).map_or(1.0, |speed| (speed / 20.0).ceil().max(1.0));
    ColourScale::new(Scale::new(tr("Speed (km/h)"), (0.0, 20.0 * top)), Palette::DarkToBright)
}

/// The unit of the time axis in seconds, and its label.
pub fn time_unit(stations: &Stations) -> (f64, &'static str) {
    if stations.extent().times.1 > 2.0 * HOUR { (HOUR, tr("Time (h)")) } else { (MINUTE, tr("Time (min)")) }
}

fn over_space_and_time(
    name: &'static str,
    stations: &Stations,
    scale: ColourScale,
    speed: impl Fn(f64, f64) -> f64,
) -> Chart {
    let extent = stations.extent();
    let (unit, label) = time_unit(stations);
    let x = Scale::new(label, (extent.times.0 / unit, extent.times.1 / unit));
    let mut chart = Chart::new(
        name,
        x,
        Scale::new(say!("{name}: position (km)", name), (extent.positions.0 / KM, extent.positions.1 / KM)),
    );
    let at =
        |(low, high): (f64, f64), index: usize, count: usize| low + (high - low) * (index as f64 + 0.5) / count as f64;
    let colour = |x: usize, y: usize| match speed(at(extent.times, x, PIXELS[0]), at(extent.positions, y, PIXELS[1])) {
        speed if speed.is_nan() => NOTHING,
        speed => scale.colour(speed / KMH),
    };
    chart.heat =
        Some(Heat { tiles: vec![Tile::paint(chart.x.range, chart.y.range, PIXELS, colour)], scale: Some(scale) });
    let tick = chart.x.range.0 + 0.015 * (chart.x.range.1 - chart.x.range.0);
    let ticks = stations
        .all
        .iter()
        .flat_map(|station| [[chart.x.range.0, station.position / KM], [tick, station.position / KM], [f64::NAN; 2]]);
    chart.add(tr("stations"), Ink::Purple, Shape::Line(ticks.collect()));
    chart
}

pub fn space_time(stations: &Stations, runs_up: bool, scale: ColourScale) -> Chart {
    let smoothed = Smoothed::new(stations, runs_up);
    over_space_and_time(tr("Measured"), stations, scale, |time, position| smoothed.speed(time, position))
}

pub fn replayed(replay: &Replay, stations: &Stations, runs_up: bool, scale: ColourScale) -> Chart {
    let (first, last) = stations.extent().positions;
    over_space_and_time(tr("Replayed"), stations, scale, |time, position| {
        let speeds =
            &replay.speeds[(((time - stations.start) / stations.step).round() as usize).min(replay.speeds.len() - 1)];
        let share = (if runs_up { position - first } else { last - position }) / (last - first);
        speeds[((share * speeds.len() as f64) as usize).min(speeds.len() - 1)].into()
    })
}

/// The variance relation and the passing probability that the measured diagram implies.
pub fn implied(parameters: &Parameters, densities: Scale, spreads: Scale) -> [Chart; 2] {
    let curve = |value: fn((f64, f64)) -> f64| -> Vec<Point> {
        parameters
            .measured
            .points()
            .iter()
            .map(|point| [point.0 / PER_KM, value(parameters.implied_by_measured(point.0))])
            .collect()
    };
    let mut passing = Chart::new(tr("Implied p"), densities.clone(), Scale::new(tr("Passing chance p"), (-1.0, 1.5)));
    for (low, high) in [(-1.0, 0.0), (1.0, 1.5)] {
        passing.add(tr("impossible"), Ink::Alarm, Shape::Shade([densities.range.0, low], [densities.range.1, high]));
    }
    passing.add(tr("implied"), Ink::Orange, Shape::Line(curve(|implied| implied.1)));
    let mut variance = Chart::new(tr("Implied Θ"), densities, spreads);
    variance.add(tr("implied"), Ink::Orange, Shape::Line(curve(|implied| implied.0.sqrt() / KMH)));
    [passing, variance]
}
