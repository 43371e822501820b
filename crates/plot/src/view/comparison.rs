//! Compared roads, side by side.

use super::*;
use crate::chart::comparison::Comparison;

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Comparison"),
    help: "Each compared road with its space-time plot, above their speeds at one place and their diagrams",
    is_tab: true,
    check: |scenario, _| require(!scenario.compare.is_empty(), phrase("this view needs a road to compare with")),
    study: Study::Distributions,
    drawing: Drawing::Page(page),
};

fn page(scene: &mut Scene, roads: &[&Snapshot]) -> Page {
    let comparison = Comparison {
        roads,
        histories: scene.histories.iter().collect(),
        ranges: &scene.ranges,
        field: scene.look.field,
        drives_left: scene.look.division.drives_left,
        minutes: scene.minutes(roads[0]),
        probe_share: 0.4,
    };
    comparison.page(scene.room[0], &mut scene.painters)
}
