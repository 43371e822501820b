//! The use of lanes, their speeds and the chance of passing, over the mean density.

use super::ranges::Ranges;
use super::{Chart, Ink, Point, Scale, Shape, rounded_up};
use crate::data::analysis::lane_use::LaneUse;
use crate::language::tr;
use crate::sim::{Field, Part, Snapshot};
use crate::units::{KMH, PER_KM};

/// Lines are the model's uniform traffic, and dots are `measured` on as many lanes.
pub fn charts(
    now: &Snapshot,
    steady: &[LaneUse],
    measured: &[LaneUse],
    ranges: &Ranges,
    drives_left: bool,
) -> [Chart; 3] {
    let (parameters, count) = (now.settings.parameters(), steady.first().map_or(0, |first| first.lanes.len()));
    let densities =
        Scale::new(tr("Mean density (veh/km)"), (0.0, rounded_up(0.4 / now.road.mixture.lengths[0] / PER_KM)));
    let over_density = |all: &[LaneUse], value: &dyn Fn(&LaneUse) -> f64| -> Vec<Point> {
        all.iter().filter(|one| one.lanes.len() == count).map(|one| [one.density / PER_KM, value(one)]).collect()
    };
    let by_lane = |name: &'static str, y: Scale, value: &dyn Fn(&LaneUse, usize) -> f64| {
        let mut chart = Chart::new(name, densities.clone(), y);
        for (lane, ink) in (0..count).zip(Ink::SERIES.into_iter().cycle()) {
            let name = now.name_of(Part::Lane(lane), drives_left);
            chart.add(super::division::short(&name), ink, Shape::Line(over_density(steady, &|one| value(one, lane))));
            over_density(measured, &|one| value(one, lane))
                .into_iter()
                .filter(|point| point[0] < densities.range.1)
                .for_each(|point| chart.add("", ink, Shape::Marker(point)));
        }
        if measured.iter().any(|one| one.lanes.len() == count) {
            chart.add(tr("measured"), Ink::Plain, Shape::Dots(Vec::new()));
        }
        chart
    };
    let mut passing = Chart::new(tr("Passing"), densities.clone(), Scale::new(tr("Chance of passing p"), (0.0, 1.0)));
    let law = |density: f64| 1.0 - parameters.passing.hindrance(density * PER_KM * parameters.vehicle_length, false);
    passing.add(tr("from the next lane"), Ink::Blue, Shape::Line(over_density(steady, &LaneUse::passing)));
    passing.add(
        tr("assumed law"),
        Ink::Plain,
        Shape::Dashes(
            (0..=100)
                .map(|step| densities.range.1 * f64::from(step) / 100.0)
                .map(|density| [density, law(density)])
                .collect(),
        ),
    );
    [
        by_lane(tr("Use"), Scale::new(tr("Share of the flow (%)"), (0.0, 100.0)), &|one, lane| 100.0 * one.share(lane)),
        by_lane(tr("Speed"), ranges.axis(Field::Speed), &|one, lane| {
            one.lanes[lane].flow / one.lanes[lane].density / KMH
        }),
        passing,
    ]
}
