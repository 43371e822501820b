//! Lessons: steps that set a scenario, ask for a prediction, and name a goal. `docs/teaching.md` has the format.

pub mod answer;
mod quantities;
mod step;

pub use quantities::Observed;
pub use step::{Check, Goal, Step, Trial, apply};

use crate::fault::{LessonFault, Place, Result, refuse};
use crate::scenario::{Scenario, Version, parse_ron};
use serde::Deserialize;

const MOST_STEPS: usize = 100;

macro_rules! lessons {
    ($($name:literal),+) => {
        /// Each built-in lesson's name and text.
        pub const LESSONS: &[(&str, &str)] = &[$(($name, include_str!(concat!("../../../../assets/lessons/", $name, ".ron")))),+];
    };
}

lessons!(
    "diagram",
    "light",
    "phantom",
    "metastability",
    "variance",
    "daganzo",
    "bottlenecks",
    "boltzmann",
    "fitting",
    "shocks",
    "delay",
    "truck",
    "metering",
    "lanes",
    "networks",
    "drivers",
    "local",
    "derivation",
    "own-model"
);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    #[serde(rename = "version")]
    _version: Option<Version>,
    pub title: String,
    /// One sentence, for its card.
    #[serde(default)]
    pub description: String,
    pub steps: Vec<Step>,
    /// A built-in one's name, or else the text of its file.
    #[serde(skip)]
    pub source: String,
}

impl Lesson {
    pub fn built_in(name: &str) -> Option<Result<Self>> {
        let (name, text) = LESSONS.iter().find(|lesson| lesson.0 == name)?;
        Some(
            Self::from_ron(text)
                .map(|lesson| Self { source: (*name).to_owned(), ..lesson })
                .map_err(|error| error.within(Place::BuiltIn(name))),
        )
    }

    /// Whether a text is meant as a lesson, be it a sound one or not.
    pub fn is_meant_by(text: &str) -> bool {
        let is_steps = |text: &str, at: usize| {
            text[at + 5..].trim_start().starts_with(':')
                && text[..at]
                    .rsplit('\n')
                    .next()
                    .is_some_and(|line| line.matches('"').count() % 2 == 0 && !line.contains("//"))
        };
        text.match_indices("steps").take(50).any(|(at, _)| is_steps(text, at))
    }

    pub fn from_ron(text: &str) -> Result<Self> {
        Self::admitted(text, |_| Ok(()))
    }

    /// `admit` sees each step's scenario before any work is done on it.
    pub fn admitted(text: &str, admit: impl Fn(&Scenario) -> Result<()>) -> Result<Self> {
        let lesson = Self { source: text.to_owned(), ..parse_ron(text)? };
        if !(1..=MOST_STEPS).contains(&lesson.steps.len()) {
            refuse!(LessonFault::StepCount { count: lesson.steps.len(), most: MOST_STEPS });
        }
        lesson.steps.iter().enumerate().try_for_each(|(index, step)| {
            step.unchecked_scenario()
                .and_then(|scenario| admit(&scenario))
                .and_then(|()| step.check())
                .map_err(|error| error.within(Place::Step(index + 1)))
        })?;
        Ok(lesson)
    }
}
