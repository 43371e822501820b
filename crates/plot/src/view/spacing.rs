//! The speed of single vehicles over their spacing. In stop-and-go they go round a loop about the equilibrium.

use super::*;
use crate::chart::{Ink, Scale, Shape};
use crate::language::tr;
use crate::sim::Field;
use crate::units::KMH;

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Spacing"),
    help: "The speed of single vehicles over their spacing",
    is_tab: true,
    check: |scenario, _| {
        require(
            scenario.model().can(Ability::Vehicles),
            phrase("this view needs a model of single vehicles, such as `idm`"),
        )
    },
    drawing: Drawing::Charts(charts),
    ..ViewSpec::PLAIN
};

/// The axis ends at this many vehicle lengths.
const LONGEST_SPACING: f64 = 12.0;
const MOST_DOTS: usize = 2000;

fn charts(moment: &Moment<'_>) -> Vec<Chart> {
    let (now, vehicles) = (moment.roads[0], moment.roads[0].singles.as_ref().map_or(0, |singles| singles.len()));
    let longest = LONGEST_SPACING * now.settings.mean_length();
    let spacings = Scale::new(tr("Spacing, front to front (m)"), (0.0, longest));
    let mut chart = Chart::new(tr("Speed over spacing"), spacings, moment.ranges.axis(Field::Speed));
    let equilibrium = (1..=200)
        .map(|step| longest * f64::from(step) / 200.0)
        .filter(|&spacing| spacing >= now.settings.mean_length());
    let equilibrium = equilibrium.map(|spacing| [spacing, now.model.equilibrium(1.0 / spacing).speed / KMH]);
    chart.add(tr("equilibrium"), Ink::Plain, Shape::Line(equilibrium.collect()));
    let dots = now.spacings().map(|(follower, _, spacing)| [spacing, follower.speed / KMH]);
    let shown = dots.step_by(1 + vehicles / MOST_DOTS).filter(|dot| (0.0..=longest).contains(&dot[0]));
    chart.add(tr("vehicles"), Ink::Blue, Shape::Dots(shown.collect()));
    vec![chart]
}
