//! A network from above.

use super::*;
use crate::chart::map::MapScene;
use crate::fault::NetworkFault;

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Map"),
    help: "A network from above",
    is_tab: true,
    check: |scenario, _| if scenario.is_network() { Ok(()) } else { Err(NetworkFault::NeedsNetwork.into()) },
    drawing: Drawing::Page(|scene, roads| scene.network_map(roads[0], 1.0).unwrap_or_default()),
    ..ViewSpec::PLAIN
};

impl Scene {
    /// The map takes this share of the page's height. A plain road has none.
    pub(super) fn network_map(&self, now: &Snapshot, share: f64) -> Option<Page> {
        let scene = MapScene {
            network: now.network.clone()?,
            route: now.clone().into(),
            clock: now.time,
            ranges: self.ranges.clone(),
            viewport: Default::default(),
            drives_left: self.look.division.drives_left,
            chosen: None,
            chosen_node: None,
            dragged: None,
        };
        Some(vec![(scene.chart(), Place { height: share, ..Place::WHOLE })])
    }
}
