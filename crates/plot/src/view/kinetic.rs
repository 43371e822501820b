//! Phase space and the moment hierarchy.

use super::*;
use crate::chart::kinetic::{hierarchy, phase_space};

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Kinetic"),
    help: "Phase space and the higher moments of a kinetic model",
    is_tab: true,
    check,
    study: Study::Population,
    drawing: Drawing::Charts(charts),
};

fn check(scenario: &Scenario, _: Medium) -> Result<()> {
    if !scenario.models().any(|model| model.can(Ability::Distribution)) {
        refuse!(AnalysisFault::NeedsDistribution);
    }
    Ok(())
}

fn charts(moment: &Moment<'_>) -> Vec<Chart> {
    let Some((now, population)) = moment.roads.iter().find_map(|now| Some((now, now.population.as_ref()?))) else {
        return Vec::new();
    };
    let mut charts = vec![phase_space(now, population)];
    if !moment.is_bare {
        charts.extend(hierarchy(now, population, moment.ranges));
    }
    charts
}
