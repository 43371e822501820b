//! The road with its cars.

use super::*;
use crate::chart::road::{Camera, RoadScene};
use crate::export::figure::fill;
use crate::sim::{Followed, Traffic};
use std::sync::Arc;

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Road"),
    help: "The road with its cars. An animation follows one of them",
    is_tab: true,
    drawing: Drawing::Page(|scene, roads| scene.road(roads[0], 1.0)),
    ..ViewSpec::PLAIN
};

impl Scene {
    /// The road takes this share of the page's height.
    pub(super) fn road(&mut self, now: &Snapshot, share: f64) -> Page {
        let traffic = Arc::new(Traffic::new(now, None, &self.histories[0], now.time).after(self.traffic.as_deref()));
        self.traffic = Some(traffic.clone());
        self.followed.iter_mut().for_each(|followed| followed.keep_up(&traffic));
        if self.is_animated && self.followed.as_ref().is_none_or(|followed| followed.car.is_none()) {
            self.followed = traffic.nearest(0.05 * now.road.length).map(|id| Followed::new(&traffic, id));
        }
        let scene = RoadScene {
            traffic,
            ranges: self.ranges.clone(),
            followed: self.followed.clone(),
            camera: Camera::whole(&now.road),
            drives_left: self.look.division.drives_left,
            jam_speed: None,
        };
        let mut page = scene.page([self.room[0], share * self.room[1]]);
        fill(&mut page, Place { height: share, ..Place::WHOLE });
        page
    }
}
