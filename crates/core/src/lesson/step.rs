//! One step of a lesson: its scenario, its question and its goal.

use super::answer::{Judgement, judge};
use super::{filled, quantities, rounded};
use crate::fault::{LessonFault, Place, Result, check_range, nearest, refuse};
use crate::key::{Key, Value};
use crate::numerics::hash;
use crate::scenario::{DEFAULT_PRESET, Event, PRESETS, Preset, Scenario, Stored};
use crate::sim::{Field, Split};
use crate::views::View;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The check of a lesson runs every combination of their ends.
pub const MOST_VARIED: usize = 6;
const MOST_VALUES: f64 = 1e6;
const LATEST_TIME: f64 = 1e6;

/// One student's value of each varied key.
pub type Numbers = BTreeMap<String, f64>;

fn is_usual<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares a struct whose fields may all be left out of a file, and are written only if they say something.
macro_rules! sparse {
    ($(#[$mark:meta])* $name:ident { $($(#[$own:meta])* $visibility:vis $field:ident: $kind:ty,)+ }) => {
        $(#[$mark])*
        #[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name { $($(#[$own])* #[serde(skip_serializing_if = "is_usual")] $visibility $field: $kind,)+ }
    };
}

sparse!(Step {
    pub text: String,
    preset: Option<String>,
    scenario: Option<Stored>,
    pub set: BTreeMap<String, Value>,
    pub vary: BTreeMap<String, Range>,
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
    pub number: Option<Number>,
    pub free_text: bool,
    /// Shown after a wrong number.
    pub hint: String,
    pub explanation: String,
    pub facts: Vec<Trial>,
    pub goal: Option<Goal>,
});

/// How a step's question is answered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Asks {
    Nothing,
    Choice,
    Number,
    FreeText,
}

/// From, to, and the step between values.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Range(pub f64, pub f64, pub f64);

/// A quantity at a time of the run.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Number {
    pub quantity: String,
    #[serde(default)]
    pub at_s: f64,
    /// The error that is allowed, as a share of the right value.
    #[serde(default = "Number::usual_tolerance")]
    pub within: f64,
}

/// A quantity, and the lowest and highest value that it may have.
pub type Check = (String, f64, f64);

sparse!(
    /// A run of the step's scenario with changes, and what holds at its end.
    Trial {
        pub set: BTreeMap<String, Value>,
        pub events: Vec<Event>,
        pub at_s: f64,
        pub checks: Vec<Check>,
    }
);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    pub text: String,
    pub checks: Vec<Check>,
    /// Shown when it is reached.
    #[serde(default, skip_serializing_if = "is_usual")]
    pub praise: String,
    /// One way to reach it.
    #[serde(default, skip_serializing_if = "is_usual")]
    pub solution: Option<Trial>,
}

impl Number {
    pub fn usual_tolerance() -> f64 {
        0.05
    }

    pub fn judge(&self, typed: &str, right: f64) -> Judgement {
        judge(typed, quantities::unit_of(&self.quantity), right, self.within)
    }
}

impl Range {
    pub(super) fn count(self) -> u64 {
        (rounded((self.1 - self.0) / self.2, 10).clamp(0.0, MOST_VALUES) as u64) + 1
    }

    /// Rounded, so that 0.1 and 0.2 make 0.3.
    pub(super) fn at(self, index: u64) -> f64 {
        rounded(self.0 + index as f64 * self.2, 12)
    }

    fn is_sound(self) -> bool {
        self.2 > 0.0 && self.2.is_finite() && (0.0..=MOST_VALUES).contains(&((self.1 - self.0) / self.2))
    }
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

    pub fn asks(&self) -> Asks {
        match () {
            () if !self.choices.is_empty() => Asks::Choice,
            () if self.number.is_some() => Asks::Number,
            () if self.free_text => Asks::FreeText,
            () => Asks::Nothing,
        }
    }

    /// By its number from 1.
    pub fn choice(&self, number: usize) -> Option<&str> {
        self.choices.get(number.checked_sub(1)?).map(String::as_str)
    }

    /// The last is the one that the question is about.
    pub fn shown_views(&self) -> &[View] {
        if self.views.is_empty() { &[View::Road, View::Profiles, View::SpaceTime] } else { &self.views }
    }

    pub fn texts_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let goal = self.goal.iter_mut().flat_map(|goal| [&mut goal.text, &mut goal.praise]);
        let rest = [&mut self.hint, &mut self.explanation];
        [&mut self.text, &mut self.question].into_iter().chain(&mut self.choices).chain(rest).chain(goal)
    }

    /// Makes `scenario` the step's, by the name of its preset if it is one.
    pub fn take_scenario(&mut self, mut scenario: Scenario) {
        let is_same = |preset: &&Preset| preset.scenario().is_ok_and(|own| own == scenario);
        self.preset = PRESETS.iter().find(is_same).map(|preset| preset.name.to_owned());
        scenario.description.clear();
        (self.scenario, self.set) = (self.preset.is_none().then_some(Stored(scenario)), BTreeMap::new());
    }

    /// As it is written, before any key is varied.
    pub fn scenario(&self) -> Result<Scenario> {
        self.scenario_with(&Numbers::new())
    }

    pub fn scenario_with(&self, numbers: &Numbers) -> Result<Scenario> {
        self.unchecked_scenario(numbers).and_then(|scenario| scenario.check().map(|()| scenario))
    }

    /// Every combination of the lowest and the highest values. Without a varied key, that is one.
    pub fn ends(&self) -> Vec<Numbers> {
        let mut all = vec![Numbers::new()];
        for (key, range) in self.vary.iter().take(MOST_VARIED) {
            let with = |value: f64| {
                all.iter().cloned().map(move |own| own.into_iter().chain([(key.clone(), value)]).collect())
            };
            all = [0, range.count() - 1]
                .into_iter()
                .take(range.count() as usize)
                .flat_map(|index| with(range.at(index)))
                .collect();
        }
        all
    }

    /// Changes with the scenario and with what is asked of it, but not with the wording or the tolerance.
    pub fn fingerprint(&self, numbers: &Numbers) -> Result<u64> {
        let mut scenario = self.unchecked_scenario(numbers)?;
        scenario.description.clear();
        let number = self.number.iter().map(|number| format!("{} {}", number.quantity, number.at_s));
        let parts: Vec<String> = number.chain(self.choices.iter().cloned()).chain([scenario.to_short_ron()]).collect();
        Ok(hash::of_text(&parts.join("\n")))
    }

    fn unchecked_scenario(&self, numbers: &Numbers) -> Result<Scenario> {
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
        let varied = numbers.iter().map(|(key, &number)| (key.clone(), number.into()));
        apply(&mut scenario, &self.set.clone().into_iter().chain(varied).collect())?;
        if let Some(number) = self.number.as_ref().filter(|number| number.at_s > scenario.number(Key::DURATION)) {
            scenario.set_value(Key::DURATION, number.at_s)?;
        }
        Ok(scenario)
    }

    fn check_ranges(&self, admit: &impl Fn(&Scenario) -> Result<()>) -> Result<()> {
        if self.vary.len() > MOST_VARIED {
            refuse!(LessonFault::TooManyVaried { most: MOST_VARIED });
        }
        for (key, range) in &self.vary {
            if Key::named(key)?.slider_range().is_none() || !range.is_sound() {
                refuse!(LessonFault::BadRange { key: key.clone() });
            }
        }
        // The second values show a step that a count does not allow.
        let second = self.vary.iter().map(|(key, range)| (key.clone(), range.at(1 % range.count()))).collect();
        for numbers in self.ends().into_iter().chain([second]).filter(|numbers| !numbers.is_empty()) {
            let checked = self.unchecked_scenario(&numbers).and_then(|own| admit(&own).and_then(|()| own.check()));
            checked.map_err(|fault| fault.within(Place::Numbers(numbers.into_iter().collect())))?;
        }
        Ok(())
    }

    /// `admit` sees each scenario before any work is done on it.
    pub fn check(&self, admit: &impl Fn(&Scenario) -> Result<()>) -> Result<()> {
        if let Some(number) = &self.number {
            check_range("at_s", number.at_s, 0.0..=LATEST_TIME)?;
            check_range("within", number.within, 0.0..=1.0)?;
            quantities::check_name(&number.quantity)?;
        }
        let scenario = self.unchecked_scenario(&Numbers::new())?;
        admit(&scenario).and_then(|()| scenario.check())?;
        self.check_ranges(admit)?;
        self.sliders.iter().try_for_each(|name| scenario.check_key(Key::named(name)?))?;
        self.clone().texts_mut().try_for_each(|text| filled(text, &scenario).map(drop))?;
        if [!self.choices.is_empty(), self.number.is_some(), self.free_text].into_iter().filter(|&asks| asks).count()
            > 1
        {
            refuse!(LessonFault::TwoQuestions);
        }
        if !self.choices.is_empty() && !(1..=self.choices.len()).contains(&self.answer) {
            refuse!(LessonFault::NoSuchAnswer { answer: self.answer, choices: self.choices.len() });
        }
        check_range("pace", self.pace.unwrap_or(1.0), 0.1..=1e6)?;
        let trials = self.facts.iter().chain(self.goal.iter().flat_map(|goal| &goal.solution));
        trials.clone().try_for_each(|trial| check_range("at_s", trial.at_s, 0.0..=LATEST_TIME))?;
        trials
            .flat_map(|trial| &trial.checks)
            .chain(self.goal.iter().flat_map(|goal| &goal.checks))
            .try_for_each(|check| quantities::check_name(&check.0))
    }
}
