//! The space-time plot.

use super::*;
use crate::chart::road::add_path;
use crate::chart::space_time::{SpaceTime, add_marks, add_trajectories};
use crate::chart::{Ink, Series, Shape, exact};

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Space-time"),
    help: "One field over time and place",
    is_tab: true,
    drawing: Drawing::Page(|scene, roads| side_by_side(scene.space_time(roads), Place::WHOLE)),
    ..ViewSpec::PLAIN
};

impl Scene {
    pub(super) fn space_time(&mut self, roads: &[&Snapshot]) -> Vec<Chart> {
        let (series, minutes) = (self.look.division.series(roads), self.minutes(roads[0]));
        self.painters.resize_with(series.len(), Default::default);
        let chart = |(index, (Series { road, part, name }, painter)): (usize, (Series, &mut SpaceTime))| {
            let (now, history) = (roads[road], &self.histories[road]);
            let mut chart = painter.chart(history, now, (self.look.field, part), &self.ranges, minutes);
            if self.look.shows_trajectories {
                add_trajectories(&mut chart, history, now.road.length);
            }
            exact::add_characteristics(&mut chart, now, history);
            add_marks(&mut chart, history);
            self.followed
                .iter()
                .filter(|_| road == 0)
                .for_each(|followed| add_path(&mut chart, followed, now.road.length));
            chart.add(&name, Ink::SERIES[index % Ink::SERIES.len()], Shape::Line(Vec::new()));
            chart
        };
        series.into_iter().zip(&mut self.painters).enumerate().map(chart).collect()
    }
}
