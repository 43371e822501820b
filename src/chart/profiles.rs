//! The fields along the road at one moment.

use super::ranges::Ranges;
use super::{Chart, Heat, Ink, Point, Scale, Shape, Tile};
use crate::key::Key;
use crate::sim::{Field, Snapshot, point_of, vehicle_positions};
use crate::units::{KM, KMH};

pub const FIELDS: [Field; 3] = [Field::Density, Field::Speed, Field::Spread];
const MOST_POINTS: usize = 1500;

pub fn position_scale(now: &Snapshot) -> Scale {
    Scale::new("Position (km)", (0.0, now.road.length / KM))
}

/// What tells each of two compared roads from the other. A single road needs no name.
pub fn road_names(roads: &[&Snapshot]) -> Vec<String> {
    let name = |now: &&Snapshot| {
        let differences = roads[0].settings.compare.iter().map(|&(key, _)| now.settings.value(key).caption(key));
        differences.collect::<Vec<_>>().join(", ")
    };
    roads.iter().map(name).collect()
}

pub fn profile(roads: &[&Snapshot], field: Field, ranges: &Ranges) -> Chart {
    let mut chart = Chart::new(field.label(), position_scale(roads[0]), ranges.axis(field));
    let (bottom, top) = chart.y.range;
    let (bumper_to_bumper, end) = (KM / roads[0].settings.number(Key::VEHICLE_LENGTH), chart.x.range.1);
    if field == Field::Density {
        chart.add("", Ink::Faint, Shape::Dashes(chart.horizontal(bumper_to_bumper)));
        if roads.iter().any(|now| now.tally.highest_occupancy > 1.001) {
            chart.add("beyond bumper-to-bumper", Ink::Alarm, Shape::Shade([0.0, bumper_to_bumper], [end, top]));
        }
    }
    if field == Field::Speed && bottom < 0.0 {
        chart.add("backwards", Ink::Alarm, Shape::Shade([0.0, bottom], [end, 0.0]));
    }
    for ((now, name), ink) in roads.iter().zip(road_names(roads)).zip(Ink::SERIES) {
        let line = along(now, |cell| field.of(point_of(now.states[cell])).unwrap_or(f64::NAN));
        chart.add(if field == Field::Density { &name } else { "" }, ink, Shape::Line(line));
    }
    if field == Field::Spread && roads.iter().all(|now| now.states.iter().all(|state| state.variance == 0.0)) {
        chart.add("", Ink::Faint, Shape::Note([0.02 * end, 0.6 * top], "This model has no variance.".to_owned()));
    }
    chart
}

/// The road, with some of its vehicles coloured by their speed.
pub fn vehicles(now: &Snapshot, ranges: &Ranges) -> Chart {
    const PIXELS: usize = 900;
    const LENGTH: usize = 4;
    let (colours, mut pixels) = (ranges.colours(Field::Speed), [[125, 125, 125, 255]; PIXELS + LENGTH]);
    let fitting = now.road.length / now.settings.number(Key::VEHICLE_LENGTH);
    for (position, _) in vehicle_positions(now, (fitting * LENGTH as f64 / PIXELS as f64).round().max(1.0)) {
        let speed = now.states[now.road.cell_at(position)].speed;
        pixels[((position / now.road.length * PIXELS as f64) as usize).min(PIXELS)..][..LENGTH]
            .fill(colours.colour(speed / KMH));
    }
    let mut chart =
        Chart { shares_x_axis: true, ..Chart::new("Road", position_scale(now), Scale::new("", (0.0, 1.0))) };
    chart.heat = Some(Heat {
        scale: None,
        tiles: vec![Tile::paint(chart.x.range, chart.y.range, [PIXELS, 1], |x, _| pixels[x])],
    });
    chart.add("vehicles, driving to the right", Ink::Plain, Shape::Dots(Vec::new()));
    chart
}

/// A value of each cell over its position in km.
pub fn along(now: &Snapshot, value: impl Fn(usize) -> f64) -> Vec<Point> {
    let cells = (0..now.road.cells()).step_by(now.road.cells().div_ceil(MOST_POINTS));
    cells.map(|cell| [now.road.centre(cell) / KM, value(cell)]).collect()
}
