//! When a key has an effect.

use super::Scenario;
use crate::key::Key;
use crate::model::{self, Descriptor, Steady};

/// Why a key has none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unused {
    NotInModel(&'static Descriptor),
    OnlyWithKineticDiagram(&'static Descriptor),
    NoOnRamp,
    /// With the reason that its declaration gives.
    Unmet(&'static str),
}

impl std::fmt::Display for Unused {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::NotInModel(model) => write!(out, "the {} model does not have it", model.name),
            Self::OnlyWithKineticDiagram(model) => {
                write!(out, "the {} model has it only with the kinetic diagram", model.name)
            }
            Self::NoOnRamp => out.write_str("the road has no on-ramp"),
            Self::Unmet(reason) => out.write_str(reason),
        }
    }
}

impl Scenario {
    pub(crate) fn why_unused(&self, key: Key) -> Option<Unused> {
        let model = self.model();
        // A set of drivers is a set of the kinetic diagram's keys.
        let physical = if key == Key::DRIVERS { Key::PASSING_LAW } else { key };
        if model::reads(physical) && !model.reads(physical, &self.values) {
            let is_a_matter_of_diagram = model.steady == Steady::Given && model::KINETIC_KEYS.contains(&physical);
            return Some(if is_a_matter_of_diagram {
                Unused::OnlyWithKineticDiagram(model)
            } else {
                Unused::NotInModel(model)
            });
        }
        if key == Key::RAMP_FLOW && self.first_ramp_flow().is_none() {
            return Some(Unused::NoOnRamp);
        }
        let unmet = key.spec().need.filter(|need| self.uses(need.key) && !(need.is_met)(&self.value(need.key)));
        unmet.map(|need| Unused::Unmet(need.otherwise))
    }

    pub(crate) fn uses(&self, key: Key) -> bool {
        self.why_unused(key).is_none()
    }
}
