//! The fields along the road at one moment.

use super::ranges::Ranges;
use super::{Chart, Division, Ink, Point, Scale, Series, Shape};
use crate::key::Key;
use crate::language::{say, tr};
use crate::road::Joint;
use crate::sim::{Field, Snapshot, point_of};
use crate::units::KM;

const MOST_POINTS: usize = 1500;

/// The fields that the roads have.
pub fn fields(roads: &[&Snapshot]) -> &'static [Field] {
    &[Field::Density, Field::Speed, Field::Spread][..2 + usize::from(roads.iter().any(|now| now.has_variance()))]
}

/// Marks where the links of a route begin. `axis` is the one that has the position.
pub fn add_joints(chart: &mut Chart, now: &Snapshot, axis: usize) {
    for joint in now.road.joints.iter().filter(|_| now.road.joints.len() <= 12) {
        let km = joint.position / KM;
        if km > 0.0 {
            chart.add(
                "",
                if axis == 0 { Ink::Faint } else { Ink::White },
                Shape::Hairline(if axis == 0 { chart.vertical(km) } else { chart.horizontal(km) }),
            );
        }
    }
}

pub fn position_scale(now: &Snapshot) -> Scale {
    let short = |joint: &Joint| joint.name.chars().take(12).collect::<String>();
    let label = match &now.road.joints[..] {
        [] => tr("Position (km)").to_owned(),
        [only] => say!("Along {only} (km)", only = short(only)),
        [first, .., last] => say!("From {first} to {last} (km)", first = short(first), last = short(last)),
    };
    Scale::new(label, (0.0, now.road.length / KM))
}

/// What tells each of the compared roads from the others. A single road needs no name.
pub fn road_names(roads: &[&Snapshot]) -> Vec<String> {
    let mut keys = Vec::new();
    for &(key, _) in roads[0].scenario().compare.iter().flatten() {
        keys.extend((!keys.contains(&key)).then_some(key));
    }
    let name = |now: &&Snapshot| {
        let differences = keys.iter().map(|&key| now.scenario().value(key).caption(key));
        differences.collect::<Vec<_>>().join(", ")
    };
    roads.iter().map(name).collect()
}

pub fn profile(roads: &[&Snapshot], field: Field, division: Division, ranges: &Ranges) -> Chart {
    let mut chart = Chart::new(field.label(), position_scale(roads[0]), ranges.axis(field));
    let (bottom, top) = chart.y.range;
    let (bumper_to_bumper, end) = (KM / roads[0].settings.number(Key::VEHICLE_LENGTH), chart.x.range.1);
    if field == Field::Density {
        chart.add("", Ink::Faint, Shape::Dashes(chart.horizontal(bumper_to_bumper)));
        if roads.iter().any(|now| now.tally.highest_occupancy > now.settings.possible_occupancy()) {
            chart.add(tr("beyond bumper-to-bumper"), Ink::Alarm, Shape::Shade([0.0, bumper_to_bumper], [end, top]));
        }
    }
    if field == Field::Speed && bottom < 0.0 {
        chart.add(tr("backwards"), Ink::Alarm, Shape::Shade([0.0, bottom], [end, 0.0]));
    }
    add_joints(&mut chart, roads[0], 0);
    for (Series { road, part, name }, ink) in division.series(roads).into_iter().zip(Ink::SERIES.into_iter().cycle()) {
        let line = along(roads[road], |cell| field.of(point_of(roads[road].state_of(part, cell))).unwrap_or(f64::NAN));
        chart.add(if field == Field::Density { &name } else { "" }, ink, Shape::Line(line));
    }
    chart
}

/// A value of each cell over its position in km.
pub fn along(now: &Snapshot, value: impl Fn(usize) -> f64) -> Vec<Point> {
    let cells = (0..now.road.cells()).step_by(now.road.cells().div_ceil(MOST_POINTS));
    cells.map(|cell| [now.road.centre(cell) / KM, value(cell)]).collect()
}
