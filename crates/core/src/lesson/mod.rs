//! Lessons: steps that set a scenario, ask a question, and name a goal. `docs/lessons.md` has the format.

pub mod answer;
mod quantities;
mod step;
mod student;
mod text;

pub use quantities::{Observed, label_of, labelled_quantities, unit_of};
pub use step::{Asks, Check, Goal, MOST_VARIED, Number, Numbers, Range, Step, Trial, apply};
pub use student::{LONGEST_NAME, Student};
pub use text::{captions, filled};

use crate::fault::{Cause, Fault, FileFault, LessonFault, Place, Result, refuse};
use crate::prose::escaped;
use crate::scenario::{Scenario, Version, parse_ron};
use serde::{Deserialize, Serialize};

/// The format that this program writes. A file without a version is version 1.
const VERSION: u32 = 2;
pub const MOST_STEPS: usize = 100;
/// In characters. The window sets a text anew in every frame.
pub const LONGEST_TEXT: usize = 10_000;

macro_rules! lessons {
    ($($name:literal),+) => {
        /// Each built-in lesson's name and text, in the order of the course.
        pub const LESSONS: &[(&str, &str)] = &[$(($name, include_str!(concat!("../../../../assets/lessons/", $name, ".ron")))),+];
    };
}

lessons!(
    "diagram",
    "shocks",
    "light",
    "delay",
    "truck",
    "networks",
    "streets",
    "phantom",
    "metastability",
    "bottlenecks",
    "metering",
    "lanes",
    "fitting",
    "own-model",
    "drivers",
    "boltzmann",
    "variance",
    "local",
    "daganzo",
    "derivation"
);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    #[serde(default)]
    version: Version<VERSION>,
    pub title: String,
    /// One sentence, for its card.
    #[serde(default)]
    pub description: String,
    pub steps: Vec<Step>,
    /// A built-in one's name, or else the text of its file.
    #[serde(skip)]
    pub source: String,
}

/// To so many significant digits.
pub fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

impl Lesson {
    pub fn new(title: String) -> Self {
        Self { version: Version(VERSION), title, description: String::new(), steps: Vec::new(), source: String::new() }
    }

    /// The name of the built-in lesson that follows this one in the course.
    pub fn next_in_course(&self) -> Option<&'static str> {
        LESSONS.iter().map(|lesson| lesson.0).skip_while(|name| *name != self.source).nth(1)
    }

    pub fn to_ron(&self) -> String {
        let style = ron::ser::PrettyConfig::new().depth_limit(3).new_line("\n");
        crate::scenario::options().to_string_pretty(self, style).expect("numbers, text and lists can always be written")
            + "\n"
    }

    pub fn built_in(name: &str) -> Option<Result<Self>> {
        let (name, text) = LESSONS.iter().find(|lesson| lesson.0 == name)?;
        Some(
            Self::from_ron(text)
                .map(|lesson| Self { source: (*name).to_owned(), ..lesson })
                .map_err(|error| error.within(Place::BuiltIn(name))),
        )
    }

    /// See [`Lesson::source`].
    pub fn of_source(source: &str) -> Result<Self> {
        Self::built_in(source).unwrap_or_else(|| Self::from_ron(source))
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
        let lesson = Self::from_unchecked_ron(text)?;
        if !(1..=MOST_STEPS).contains(&lesson.steps.len()) {
            refuse!(LessonFault::StepCount { count: lesson.steps.len(), most: MOST_STEPS });
        }
        for (index, step) in lesson.steps.iter().enumerate() {
            step.check(&admit).map_err(|error| error.within(Place::Step(index + 1)))?;
        }
        Ok(lesson)
    }

    /// As a draft is read, whose steps need not be sound yet.
    pub fn from_unchecked_ron(text: &str) -> Result<Self> {
        let read = parse_ron(text).map_err(|mut fault| {
            *fault.cause = match *fault.cause {
                Cause::File(FileFault::Syntax { cause }) => LessonFault::Syntax { cause }.into(),
                Cause::File(FileFault::WrongForm { written, .. }) if written.contains('\\') => {
                    LessonFault::LostBackslash.into()
                }
                other => other,
            };
            fault
        });
        let mut lesson = Self { source: text.to_owned(), ..read? };
        let is_plain = lesson.has_plain_text();
        for (index, step) in lesson.steps.iter_mut().enumerate() {
            if is_plain {
                step.texts_mut().for_each(|text| *text = escaped(text));
            } else if step.texts_mut().any(|text| text.chars().nth(LONGEST_TEXT).is_some()) {
                return Err(Fault::from(LessonFault::LongText { limit: LONGEST_TEXT }).within(Place::Step(index + 1)));
            }
        }
        Ok(Self { version: Version(VERSION), ..lesson })
    }

    /// Version 1 knew no Markdown. A file with a field that it lacked is of version 2, whatever it says.
    fn has_plain_text(&self) -> bool {
        let is_old =
            |step: &Step| step.vary.is_empty() && step.number.is_none() && !step.free_text && step.hint.is_empty();
        self.version.0 == 1 && self.steps.iter().all(is_old)
    }
}
