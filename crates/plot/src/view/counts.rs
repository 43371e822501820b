//! Cumulative curves, and the road's figures over time.

use super::*;
use crate::chart::counts::{cumulative, figures};

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Counts"),
    help: "Cumulative curves, and the queue, the wait and the travel time",
    is_tab: true,
    check: |scenario, medium| if medium == Medium::Window { require_landmark(scenario) } else { Ok(()) },
    drawing: Drawing::Page(page),
    ..ViewSpec::PLAIN
};

fn page(scene: &mut Scene, roads: &[&Snapshot]) -> Page {
    let (history, minutes) = (&scene.histories[0], scene.minutes(roads[0]));
    let charts = std::iter::once(cumulative(history, roads[0], minutes, None)).chain(figures(history, minutes));
    arranged(charts.collect(), 2, Place::WHOLE)
}
