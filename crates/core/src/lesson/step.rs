//! One step of a lesson: its scenario, its question and its goal.

use super::quantities;
use crate::fault::{LessonFault, Result, nearest, refuse};
use crate::key::{Key, Value};
use crate::scenario::{DEFAULT_PRESET, Event, PRESETS, Preset, Scenario, Stored};
use crate::sim::{Field, Split};
use crate::views::View;
use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Step {
    pub text: String,
    preset: Option<String>,
    scenario: Option<Stored>,
    pub set: BTreeMap<String, Value>,
    pub views: Vec<View>,
    pub field: Option<Field>,
    pub by: Split,
    pub sliders: Vec<String>,
    /// Whether moving a slider starts the run again.
    pub restarts: bool,
    pub pace: Option<f64>,
    /// Whether the sample measurements are shown.
    pub sample: bool,
    pub question: String,
    pub choices: Vec<String>,
    /// Counts from 1.
    pub answer: usize,
    pub explanation: String,
    pub facts: Vec<Trial>,
    pub goal: Option<Goal>,
}

/// A quantity, and the lowest and highest value that it may have.
pub type Check = (String, f64, f64);

/// A run of the step's scenario with changes, and what holds at its end.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Trial {
    pub set: BTreeMap<String, Value>,
    pub events: Vec<Event>,
    pub at_s: f64,
    pub checks: Vec<Check>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    pub text: String,
    pub checks: Vec<Check>,
    /// Shown when it is reached.
    #[serde(default)]
    pub praise: String,
    /// One way to reach it.
    pub solution: Option<Trial>,
}

pub fn apply(scenario: &mut Scenario, changes: &BTreeMap<String, Value>) -> Result<()> {
    let changes = changes.iter().map(|(name, value)| Ok((Key::named(name)?, value.clone())));
    scenario.set_all(changes.collect::<Result<Vec<_>>>()?)
}

impl Step {
    /// The picture waits for the reader, unless the goal is one for the running road.
    pub fn pauses_at_end(&self) -> bool {
        self.goal.is_none() || self.restarts
    }

    pub fn scenario(&self) -> Result<Scenario> {
        self.unchecked_scenario().and_then(|scenario| scenario.check().map(|()| scenario))
    }

    pub(super) fn unchecked_scenario(&self) -> Result<Scenario> {
        let name = self.preset.as_deref().unwrap_or(DEFAULT_PRESET);
        let mut scenario = match (&self.scenario, Preset::named(name)) {
            (Some(_), _) if self.preset.is_some() => refuse!(LessonFault::PresetAndScenario),
            (Some(Stored(scenario)), _) => scenario.clone(),
            (None, Some(preset)) => preset.scenario()?,
            (None, None) => refuse!(LessonFault::NoPreset {
                typed: name.to_owned(),
                nearest: nearest(name, PRESETS.iter().map(|preset| preset.name))
            }),
        };
        apply(&mut scenario, &self.set).map(|()| scenario)
    }

    pub(super) fn check(&self) -> Result<()> {
        let scenario = self.scenario()?;
        self.sliders.iter().try_for_each(|name| scenario.check_key(Key::named(name)?))?;
        if !self.choices.is_empty() && !(1..=self.choices.len()).contains(&self.answer) {
            refuse!(LessonFault::NoSuchAnswer { answer: self.answer, choices: self.choices.len() });
        }
        crate::fault::check_range("pace", self.pace.unwrap_or(1.0), 0.1..=1e6)?;
        let trials = self.facts.iter().chain(self.goal.iter().flat_map(|goal| &goal.solution));
        trials.clone().try_for_each(|trial| crate::fault::check_range("at_s", trial.at_s, 0.0..=1e6))?;
        trials
            .flat_map(|trial| &trial.checks)
            .chain(self.goal.iter().flat_map(|goal| &goal.checks))
            .try_for_each(|check| quantities::check_name(&check.0))
    }
}
