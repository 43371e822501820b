//! The fundamental diagram, and the relations for speed and variance.

use super::*;
use crate::chart::theory::{RELATIONS, relation};

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Fundamental diagram"),
    help: "Flow, speed and variance over density",
    is_tab: true,
    study: Study::Theory,
    drawing: Drawing::Page(page),
    ..ViewSpec::PLAIN
};

fn page(scene: &mut Scene, roads: &[&Snapshot]) -> Page {
    let charts =
        scene.theory.iter().flat_map(|theory| RELATIONS.map(|field| relation(theory, roads, field, &scene.ranges)));
    side_by_side(charts.collect(), Place::WHOLE)
}
