//! What a scenario asks of its model.

use super::Scenario;
use crate::fault::{Fault, NetworkFault, Place, Result, SettingFault, refuse};
use crate::model::{Abilities, Ability, Descriptor, MODELS};
use crate::road::Feature;

pub struct Requirement {
    pub ability: Ability,
    /// Where it arises, from the inside out.
    places: Vec<Place>,
}

impl Requirement {
    pub fn check(&self, model: &Descriptor) -> Result<()> {
        let ability = self.ability;
        if model.can(ability) {
            return Ok(());
        }
        let named = MODELS.iter().filter(|other| other.can(ability) && !Abilities::FLUID.has(ability));
        let able = named.map(|other| other.name).collect();
        let fault = Fault::from(SettingFault::Unsupported { model: model.name, what: ability.name(), able });
        Err(self.places.iter().cloned().fold(fault, Fault::within))
    }
}

#[doc(hidden)]
impl Scenario {
    /// Checks that such a feature could stand somewhere on this road.
    pub fn check_kind_of(&self, feature: &Feature) -> Result<()> {
        feature
            .needs()
            .iter()
            .try_for_each(|&ability| Requirement { ability, places: Vec::new() }.check(self.model()))?;
        if feature.is_ramp() && self.has_trips() {
            refuse!(NetworkFault::RampWithTrips);
        }
        if feature.needs_explicit_lanes() && !self.has_explicit_lanes() {
            refuse!(SettingFault::NeedsExplicitLanes);
        }
        Ok(())
    }

    /// Each ability that it needs, with the first place that does.
    pub fn requirements(&self) -> Vec<Requirement> {
        let of_road = [
            (Ability::Junctions, self.has_several_roads()),
            (Ability::LaneDrops, self.links.iter().any(|link| link.lanes != self.links[0].lanes)),
            (Ability::StatedCapacities, self.links.iter().any(|link| link.capacity_per_h.is_some())),
            (Ability::Mixing, self.has_trucks() || self.has_explicit_lanes()),
            (Ability::ExitSpeed, !self.is_ring() && !self.exit_speed_schedule.is_empty()),
        ];
        let needed = of_road.into_iter().filter(|(_, is_needed)| *is_needed);
        let mut all: Vec<_> = needed.map(|(ability, _)| Requirement { ability, places: Vec::new() }).collect();
        let on_links =
            self.links.iter().flat_map(|link| link.features.iter().map(|feature| (feature, Some(&link.name))));
        for (feature, link) in self.features.iter().map(|feature| (feature, None)).chain(on_links) {
            for &ability in feature.needs() {
                if all.iter().all(|known| known.ability != ability) {
                    let places =
                        std::iter::once(Place::Feature(feature.mention())).chain(link.cloned().map(Place::Link));
                    all.push(Requirement { ability, places: places.collect() });
                }
            }
        }
        all
    }
}
