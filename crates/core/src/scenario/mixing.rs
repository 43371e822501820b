//! Whether a scenario has trucks or explicit lanes, and whether its model can have them.

use super::Scenario;
use crate::fault::{FormulaFault, Place, Result, SettingFault, refuse};
use crate::key::Key;
use crate::language::phrase;
use crate::model::custom::Role;
use crate::model::{Ability, LaneModel, Mixture, Parameters, PassingLaw, mixture_of_lane};
use crate::road::{Feature, Road};

#[doc(hidden)]
impl Scenario {
    pub fn has_trucks(&self) -> bool {
        let brings_trucks =
            |feature: &Feature| matches!(feature, Feature::OnRamp { truck_share: Some(share), .. } if *share > 0.0);
        self.number(Key::TRUCK_SHARE) > 0.0 || self.all_features().any(brings_trucks)
    }

    /// l of the usual mix of cars and trucks.
    pub fn mean_length(&self) -> f64 {
        let mixture = Mixture::new(&self.values);
        mixture.length(mixture.share)
    }

    /// The ρl beyond which traffic cannot be. `idm` may use its gap at rest, and the fields of single vehicles ripple.
    pub fn possible_occupancy(&self) -> f64 {
        let (model, length) = (self.model(), self.number(Key::VEHICLE_LENGTH));
        match model.can(Ability::Vehicles) {
            true if model.is_shaped_by(Key::MINIMUM_GAP, &self.values) || model.role().is_some() => {
                length / (length - self.number(Key::MINIMUM_GAP)).max(crate::model::single::SHORTEST_BODY)
            }
            true => 1.02,
            false => 1.001,
        }
    }

    pub fn has_explicit_lanes(&self) -> bool {
        self.values.choice(Key::LANE_MODEL, LaneModel::ALL) == LaneModel::Explicit
    }

    /// The drivers and the road of one explicit lane.
    pub fn lane(&self, lane: usize, time: f64) -> (Parameters, Road) {
        let mixture = mixture_of_lane(&self.values, lane, self.number(Key::LANES));
        let parameters =
            Parameters { is_lane: true, ..Parameters::of_mixture(&self.values, self.measured_points(), mixture) };
        (parameters, self.road_for(mixture, time).lane(lane))
    }

    /// Whether its equations take a mix of vehicles.
    pub(crate) fn can_mix(&self) -> bool {
        self.model().can(Ability::Mixing)
            && self.value(Key::PASSING_LAW) != PassingLaw::Measured.into()
            && !self.is_fluid_with_typed_passing()
    }

    fn is_fluid_with_typed_passing(&self) -> bool {
        !self.model().can(Ability::Vehicles) && self.roles().any(|role| role == Role::Passing)
    }

    pub(super) fn check_mixing(&self) -> Result<()> {
        for feature in self.all_features().filter(|feature| feature.needs_explicit_lanes()) {
            self.check_kind_of(feature).map_err(|error| error.within(Place::Feature(feature.mention())))?;
        }
        let what = match () {
            () if self.can_mix() => return Ok(()),
            () if self.has_trucks() => phrase("trucks"),
            () if self.has_explicit_lanes() => phrase("explicit lanes"),
            () => return Ok(()),
        };
        if self.is_fluid_with_typed_passing() {
            refuse!(FormulaFault::CannotMix { what });
        }
        refuse!(SettingFault::MeasuredMix { what })
    }
}
