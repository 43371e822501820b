//! How much memory and work a scenario asks for, roughly, before it is run.

use super::Scenario;
use crate::key::Key;
use crate::model::{Ability, Model};
use std::collections::HashSet;

/// A step lets a wave this fast, in m/s, cross a cell. Stiff drivers need shorter ones, which this cannot foresee.
const FASTEST_WAVE: f64 = 80.0;
/// So many values of a kinetic model cost as much as one cell of a fluid.
const VALUES_A_CELL: f64 = 25.0;
/// An event builds the road and the model anew, which costs about this many steps, and this many cell updates.
const STEPS_AN_EVENT: f64 = 20.0;
const UPDATES_AN_EVENT: f64 = 2e5;

#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// In cells of a fluid model.
    pub size: f64,
    /// The updates of such cells, to the end of the run.
    pub updates: f64,
}

impl Scenario {
    /// The values in each cell of a kinetic model. Others have none.
    pub(super) fn kinetic_rows(&self) -> usize {
        let model = self.model().can(Ability::Distribution).then(|| Model::new(&self.parameters()));
        model.as_ref().and_then(Model::as_kinetic).map_or(0, |kinetic| kinetic.classes.rows())
    }

    fn size(&self) -> f64 {
        let changed_lanes = self.all_features().map(|feature| match feature {
            super::Feature::Lanes { lanes, .. } => f64::from(*lanes),
            _ => 1.0,
        });
        let of_links = self.links.iter().map(|link| f64::from(link.lanes));
        let lanes = changed_lanes.chain(of_links).fold(self.number(Key::LANES), f64::max);
        if self.model().can(Ability::Vehicles) {
            return self.cells().max(lanes * self.cells() * self.cell_width() / self.mean_length());
        }
        let depth = (self.kinetic_rows() as f64 / VALUES_A_CELL).max(1.0);
        let destinations: HashSet<&String> = self.demand.iter().map(|trips| &trips.to).collect();
        let of_trips = (self.links.len() * destinations.len() + self.demand.len()) as f64;
        of_trips + self.cells() * depth * if self.has_explicit_lanes() { lanes } else { 1.0 }
    }

    /// The cost of the run with its events, and the road that it is compared with. Its road must have been checked.
    pub(crate) fn cost(&self) -> Cost {
        let (mut settings, mut size) = (self.settings(), self.size());
        for event in self.timeline() {
            if event.change(&mut settings).is_ok() {
                size = size.max(settings.size());
            }
        }
        let step = match self.model().can(Ability::Vehicles).then(|| Model::new(&self.parameters())) {
            Some(Model::Single(driver)) => {
                1.0 / driver.ticks_a_second(&self.parameters(), self.parameters().desired_speed) as f64
            }
            _ => self.cell_width() / FASTEST_WAVE,
        };
        let (steps, events) =
            (self.number(Key::DURATION) / step.min(self.number(Key::SAMPLE)).min(1.0), self.events.len() as f64);
        let own = Cost { size, updates: size * (steps + STEPS_AN_EVENT * events) + UPDATES_AN_EVENT * events };
        let compared = self.compared_roads().unwrap_or_default().into_iter().filter(|road| road.check_road().is_ok());
        compared
            .map(|road| road.cost())
            .fold(own, |sum, cost| Cost { size: sum.size + cost.size, updates: sum.updates + cost.updates })
    }
}
