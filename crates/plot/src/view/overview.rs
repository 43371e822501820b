//! The page that a figure has unless another view is chosen.

use super::*;

pub const VIEW: ViewSpec = ViewSpec {
    help: "The road or the map, the profiles and the space-time plot",
    drawing: Drawing::Page(page),
    ..ViewSpec::PLAIN
};

fn page(scene: &mut Scene, roads: &[&Snapshot]) -> Page {
    let below = Place { y: 0.5, height: 0.5, ..Place::WHOLE };
    let mut page = scene.network_map(roads[0], 0.49).unwrap_or_else(|| scene.road(roads[0], 0.49));
    page.extend(scene.profiles(roads, Place { width: 0.42, ..below }));
    page.extend(side_by_side(scene.space_time(roads), Place { x: 0.43, width: 0.57, ..below }));
    page
}
