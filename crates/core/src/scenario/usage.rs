//! When a key has an effect.

use super::Scenario;
use crate::fault::Unused;
use crate::key::Key;
use crate::model::Ability;
use crate::model::custom::Role;
use crate::model::{self, Equilibrium};

#[doc(hidden)]
impl Scenario {
    pub fn why_unused(&self, key: Key) -> Option<Unused> {
        let model = self.model();
        if self.roles().any(|role| role.depends_on(key, &self.values)) {
            return None;
        }
        let is_typed_away = key == Key::PASSING && self.roles().any(|role| role == Role::Passing);
        let is_unread = model.role().is_some() && model::reads(key) && !model.reads(key, &self.values);
        if key.declared_name().is_some() || is_typed_away || is_unread {
            return Some(Unused::Unmet("no formula in use needs it"));
        }
        if key == Key::CAPACITY && model.equilibrium == Equilibrium::Given && !model.reads(key, &self.values) {
            return Some(Unused::Unmet("only the triangular diagram has it"));
        }
        if model::reads(key) && !model.reads(key, &self.values) {
            let is_a_matter_of_diagram = model.equilibrium == Equilibrium::Given && model::KINETIC_KEYS.contains(&key);
            return Some(if is_a_matter_of_diagram {
                Unused::OnlyWithKineticDiagram(model.name)
            } else {
                Unused::NotInModel(model.name)
            });
        }
        if model.can(Ability::Vehicles) {
            if model.has_local_points(&self.values) && [Key::HEADWAY, Key::FINITE_SPACE].contains(&key) {
                return Some(Unused::Unmet("points need no room, unless they brake for the traffic ahead"));
            }
            if key == Key::SEED || (key == Key::KEEP_RIGHT && self.number(Key::LANES) > 1.0) {
                return None;
            }
            if [Key::LANE_STEP, Key::LANE_PASSING].contains(&key) {
                return Some(Unused::NotInModel(model.name));
            }
        }
        if [Key::ARRIVALS, Key::SEED].contains(&key) && self.is_ring() && self.first_ramp_flow().is_none() {
            return Some(Unused::Unmet("nobody arrives on a ring without an on-ramp"));
        }
        if key == Key::ORIGIN_METER && !self.has_trips() {
            return Some(Unused::Unmet("there are no trips"));
        }
        let has_own_inflow = || self.links.iter().any(|link| link.inflow_per_h.is_some());
        let is_of_entrances = [Key::ARRIVALS, Key::SEED, Key::ENTRANCE_QUEUE].contains(&key);
        if self.has_trips() && (key == Key::INFLOW || (is_of_entrances && !has_own_inflow())) {
            return Some(Unused::Unmet("the trips bring the traffic"));
        }
        if super::choice::CHOICE_KEYS.contains(&key) && !self.is_network() {
            return Some(Unused::Unmet("one road leaves no choice"));
        }
        if self.is_network()
            && ([Key::BOUNDARY, Key::LANES].contains(&key) || (key == Key::LANE_MODEL && self.has_several_roads()))
        {
            return Some(Unused::Unmet("in a network the links decide that"));
        }
        if [Key::DISTURBANCE, Key::AMPLITUDE, Key::WAVES].contains(&key) && self.has_several_roads() {
            return Some(Unused::Unmet("a network with junctions starts evenly filled"));
        }
        if model::LANE_KEYS.contains(&key) && self.has_several_roads() {
            return Some(Unused::Unmet("the lanes are averaged"));
        }
        if key == Key::LANE_STEP && self.can_mix() && !self.has_explicit_lanes() {
            return self.why_unused(Key::KEEP_RIGHT);
        }
        if (model::TRUCK_KEYS.contains(&key) || model::LANE_KEYS.contains(&key)) && !self.can_mix() {
            return Some(Unused::NotInModel(model.name));
        }
        if [Key::TRUCK_SPEED, Key::TRUCK_LENGTH].contains(&key) && !self.has_trucks() {
            return Some(Unused::Unmet("there are no trucks"));
        }
        if key == Key::RAMP_FLOW && self.first_ramp_flow().is_none() {
            return Some(Unused::NoOnRamp);
        }
        let unmet = key.spec().need.filter(|need| self.uses(need.key) && !(need.is_met)(&self.value(need.key)));
        unmet.map(|need| Unused::Unmet(need.otherwise))
    }

    /// τ, or else the first parameter or the first of the model's own numbers. Maps begin with it.
    pub fn foremost_driver_key(&self) -> Key {
        let mut keys = [Key::TAU].into_iter().chain(self.parameter_keys()).chain(self.model().keys.iter().copied());
        keys.find(|&key| self.uses(key) && key.slider_range().is_some()).unwrap_or(Key::TAU)
    }

    pub fn uses(&self, key: Key) -> bool {
        self.why_unused(key).is_none()
    }
}
