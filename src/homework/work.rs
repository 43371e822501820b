//! A student's answers to one lesson, as the window keeps them and as they are handed in.

use crate::lesson::{Asks, Lesson, Student};
use crate::scenario::Version;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use web_time::{SystemTime, UNIX_EPOCH};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Work {
    version: Version<1>,
    pub title: String,
    pub student: Student,
    /// Since 1970. Of two copies the later one counts.
    pub changed_ms: u64,
    /// The index of the step that was last open.
    pub index: usize,
    /// By the index of the step.
    pub answers: BTreeMap<usize, Answer>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Answer {
    /// That of the step when it was opened.
    pub fingerprint: u64,
    /// Counts from 1, in the order of the lesson's file. It is 0 if the answer was shown before any choice.
    pub choice: Option<usize>,
    /// A number or a free text, as it was typed.
    pub text: String,
    /// Whether the explanation of a free text has been asked for.
    pub is_done: bool,
    pub is_reached: bool,
    /// The run as RON, if the student has changed it.
    pub scenario: String,
}

pub fn now_ms() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as u64)
}

impl Answer {
    pub fn is_given(&self, asks: Asks) -> bool {
        match asks {
            Asks::Nothing => true,
            Asks::Choice => self.choice.is_some_and(|choice| choice > 0),
            Asks::Number | Asks::FreeText => !self.text.trim().is_empty(),
        }
    }
}

impl Work {
    pub fn new(lesson: &Lesson, student: Student) -> Self {
        Self { title: lesson.title.clone(), student, ..Self::default() }
    }

    /// A copy with the present time.
    pub fn stamped(&self) -> Self {
        Self { changed_ms: now_ms(), ..self.clone() }
    }

    /// Whether the two are copies of one student's work on one lesson.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        self.title == other.title && self.student == other.student
    }

    pub fn fingerprint(&self, lesson: &Lesson, index: usize) -> Option<u64> {
        lesson.steps.get(index)?.fingerprint(&lesson.numbers(index, &self.student)).ok()
    }

    /// Makes a place for the answer to a step. An answer to another question does not count as one.
    pub fn open(&mut self, lesson: &Lesson, index: usize) -> &mut Answer {
        let fingerprint = self.fingerprint(lesson, index).unwrap_or_default();
        let answer = self.answers.entry(index).or_default();
        if answer.fingerprint != fingerprint {
            *answer = Answer { fingerprint, ..Answer::default() };
        }
        answer
    }

    /// Forgets the answers to steps that have changed, or whose numbers are others under this name.
    pub fn fitted_to(mut self, lesson: &Lesson) -> Self {
        let mut answers = std::mem::take(&mut self.answers);
        answers.retain(|&index, answer| self.fingerprint(lesson, index) == Some(answer.fingerprint));
        Self { answers, index: self.index.min(lesson.steps.len() - 1), ..self }
    }
}
