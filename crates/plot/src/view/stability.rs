//! Where small waves grow.

use super::*;
use crate::chart::theory::growth_by_wavelength;

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Stability"),
    help: "The stability map over density and τ, and growth over wavelength",
    is_tab: true,
    check,
    study: Study::StabilityMap,
    drawing: Drawing::Page(page),
};

fn check(scenario: &Scenario, medium: Medium) -> Result<()> {
    if !scenario.model().can(Ability::Stability) {
        refuse!(AnalysisFault::NoStability);
    }
    require(
        medium == Medium::Figure || !scenario.has_explicit_lanes(),
        phrase("the theory is of one fluid, and the differences between explicit lanes damp its waves"),
    )
}

fn page(scene: &mut Scene, _: &[&Snapshot]) -> Page {
    let charts = scene.stability_map.iter().cloned().chain(scene.theory.iter().map(growth_by_wavelength));
    side_by_side(charts.collect(), Place::WHOLE)
}
