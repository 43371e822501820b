//! The distribution of speeds and the terms of the equations at one place.

use super::*;
use crate::analysis::probe::Probe;
use crate::chart::probe::{distribution, terms};
use scene::slowest_cell;

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Probe"),
    help: "The distribution of speeds and the terms of the equations, where the road is slowest",
    is_tab: true,
    drawing: Drawing::Page(page),
    ..ViewSpec::PLAIN
};

fn page(scene: &mut Scene, roads: &[&Snapshot]) -> Page {
    let (now, cell) = (roads[0], slowest_cell(roads[0]));
    let terms = terms(now, now.road.centre(cell), &mut scene.term_tops);
    let charts = std::iter::once(distribution(&Probe::at(now, cell), &scene.ranges)).chain(terms);
    side_by_side(charts.collect(), Place::WHOLE)
}
