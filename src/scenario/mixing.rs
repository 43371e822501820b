//! Whether a scenario has trucks, and whether its model can have them.

use super::Scenario;
use crate::fault::{Result, SettingFault, refuse};
use crate::key::Key;
use crate::model::{Ability, MODELS, PassingLaw};
use crate::road::Feature;

impl Scenario {
    pub(crate) fn has_trucks(&self) -> bool {
        let brings_trucks =
            |feature: &Feature| matches!(feature, Feature::OnRamp { truck_share: Some(share), .. } if *share > 0.0);
        self.number(Key::TRUCK_SHARE) > 0.0 || self.features.iter().any(brings_trucks)
    }

    /// Whether its equations take a mix of vehicles.
    pub(crate) fn can_mix(&self) -> bool {
        self.model().can(Ability::Mixing) && self.value(Key::PASSING_LAW) != PassingLaw::Measured.into()
    }

    pub(super) fn check_mixing(&self) -> Result<()> {
        let what = match () {
            () if self.can_mix() => return Ok(()),
            () if self.has_trucks() => "trucks",
            () => return Ok(()),
        };
        if self.model().can(Ability::Mixing) {
            refuse!(SettingFault::MeasuredMix { what });
        }
        let able = MODELS.iter().filter(|model| model.can(Ability::Mixing)).map(|model| model.name).collect();
        refuse!(SettingFault::CannotMix { model: self.model().name, what, able })
    }
}
