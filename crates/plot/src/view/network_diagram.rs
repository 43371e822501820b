//! The network fundamental diagram: the mean flow on all links over their mean density.

use super::*;
use crate::chart::{Ink, Point, Scale, Shape, rounded_up};
use crate::language::tr;
use crate::sim::{Column, Field};
use crate::units::{MINUTE, PER_H, PER_KM};

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Network diagram"),
    help: "The mean flow on all links of a network over their mean density, minute by minute",
    is_tab: true,
    check: |scenario, _| require(scenario.is_network(), phrase("this view needs a network")),
    drawing: Drawing::Charts(charts),
    ..ViewSpec::PLAIN
};

/// By Edie's definitions, for each whole minute up to now.
fn path(history: &History, now: &Snapshot) -> Vec<Point> {
    let Some(network) = &now.network else { return Vec::new() };
    let lanes = |link: usize| f64::from(network.settings.links[link].lanes);
    let lane_length: f64 = (0..network.links.len()).map(|link| lanes(link) * network.graph.length(link)).sum();
    let columns: Vec<&Column> = history.columns.iter().filter(|column| column.time <= now.time).collect();
    let ends: Vec<usize> = (0..columns.len()).filter(|&index| columns[index].time % MINUTE == 0.0).collect();
    let point = |ends: &[usize]| {
        let (within, [first, last]) = (&columns[ends[0] + 1..=ends[1]], [0, 1].map(|end| &columns[ends[end]].counts));
        let vehicles = within.iter().map(|column| column.counts.accumulation).sum::<f64>() / within.len() as f64;
        [vehicles / lane_length / PER_KM, (last.distance - first.distance) / MINUTE / lane_length / PER_H]
    };
    ends.windows(2).map(point).collect()
}

fn charts(&Moment { roads, histories, ranges, .. }: &Moment<'_>) -> Vec<Chart> {
    if roads[0].network.is_none() {
        return Vec::new();
    }
    let (paths, capacity): (Vec<Vec<Point>>, _) =
        (histories.iter().zip(roads).map(|(history, now)| path(history, now)).collect(), roads[0].diagrams[0].capacity);
    let axis = |field: Field, place: usize, least: f64| {
        let highest = paths.iter().flatten().map(|point| point[place]).fold(least, f64::max);
        Scale { range: (0.0, rounded_up(highest)), ..ranges.axis(field) }
    };
    let (densities, flows) =
        (axis(Field::Density, 0, capacity.jam_density / PER_KM), axis(Field::Flow, 1, 0.5 * capacity.flow / PER_H));
    let mut chart = Chart::new(tr("Network diagram"), densities, flows);
    for (index, path) in paths.into_iter().enumerate() {
        let name = match index {
            0 if roads.len() > 1 => roads[0].scenario().changes_from(roads[1].scenario()),
            0 => tr("all links, by the minute").to_owned(),
            _ => roads[index].scenario().changes_from(roads[0].scenario()),
        };
        chart.add("", Ink::SERIES[index], Shape::Line(path.clone()));
        path.last().into_iter().for_each(|&point| chart.add("", Ink::SERIES[index], Shape::Marker(point)));
        chart.add(&name, Ink::SERIES[index], Shape::Dots(path));
    }
    vec![chart]
}
