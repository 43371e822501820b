//! The fields along the road.

use super::*;
use crate::chart::exact;
use crate::chart::profiles::{fields, profile};
use crate::sim::Field;

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Profiles"),
    help: "Density, speed and their like along the road",
    is_tab: true,
    drawing: Drawing::Page(|scene, roads| scene.profiles(roads, Place::WHOLE)),
    ..ViewSpec::PLAIN
};

impl Scene {
    pub(super) fn profiles(&self, roads: &[&Snapshot], whole: Place) -> Page {
        let axis = 32.0 / self.room[1];
        let chart = |&field: &Field| {
            let mut chart = Chart { shares_x_axis: true, ..profile(roads, field, self.look.division, &self.ranges) };
            exact::add_to_profile(&mut chart, roads[0], &self.histories[0], field);
            chart
        };
        let mut placed =
            arranged(fields(roads).iter().map(chart).collect(), 1, Place { height: whole.height - axis, ..whole });
        if let Some((chart, place)) = placed.last_mut() {
            (chart.shares_x_axis, place.height) = (false, place.height + axis);
        }
        placed
    }
}
