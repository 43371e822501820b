//! What a scenario asks of its model.

use super::Scenario;
use crate::fault::{Fault, Mention, Place, Result, SettingFault, refuse};
use crate::model::{Abilities, Ability, Descriptor, MODELS};
use crate::road::Feature;

#[derive(Clone, Copy)]
pub struct Requirement {
    pub ability: Ability,
    /// The feature that has it, if one has.
    pub feature: Option<Mention>,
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
        Err(self.feature.into_iter().fold(fault, |fault, feature| fault.within(Place::Feature(feature))))
    }
}

#[doc(hidden)]
impl Scenario {
    /// Checks that such a feature could stand somewhere on this road.
    pub fn check_kind_of(&self, feature: &Feature) -> Result<()> {
        feature.needs().iter().try_for_each(|&ability| Requirement { ability, feature: None }.check(self.model()))?;
        if feature.needs_explicit_lanes() && !self.has_explicit_lanes() {
            refuse!(SettingFault::NeedsExplicitLanes);
        }
        Ok(())
    }

    pub fn requirements(&self) -> Vec<Requirement> {
        let of_road = [
            (Ability::Junctions, self.is_network() && !self.graph().is_one_road()),
            (Ability::Mixing, self.has_trucks() || self.has_explicit_lanes()),
            (Ability::ExitSpeed, !self.is_ring() && !self.exit_speed_schedule.is_empty()),
        ];
        let of_features = self.all_features().flat_map(|feature| {
            feature.needs().iter().map(|&ability| Requirement { ability, feature: Some(feature.mention()) })
        });
        let of_road = of_road.into_iter().filter(|(_, is_needed)| *is_needed);
        of_road.map(|(ability, _)| Requirement { ability, feature: None }).chain(of_features).collect()
    }
}
