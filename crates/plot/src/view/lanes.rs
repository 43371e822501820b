//! The use of lanes over density.

use super::*;
use crate::chart::lanes::charts;

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Lanes"),
    help: "The use of explicit lanes, their speeds and the chance of passing, over density",
    is_tab: true,
    check: |scenario, _| {
        require(
            scenario.has_explicit_lanes(),
            phrase("this view needs explicit lanes. Set `lane_model` to \"explicit\""),
        )
    },
    study: Study::LaneUse,
    drawing: Drawing::Page(page),
};

fn page(scene: &mut Scene, roads: &[&Snapshot]) -> Page {
    let charts = charts(roads[0], &scene.lane_use, &[], &scene.ranges, scene.look.division.drives_left);
    side_by_side(charts.into(), Place::WHOLE)
}
