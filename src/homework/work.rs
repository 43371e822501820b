//! A student's answers to one lesson, as the window keeps them and as they are handed in.

use crate::lesson::{Asks, Lesson, MOST_STEPS, Student};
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
    /// When each last changed, so that two windows can join theirs.
    stamps: BTreeMap<usize, u64>,
    /// Those to steps that the lesson does not have now. Another of the same title may have them.
    set_aside: Vec<(usize, Answer)>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Answer {
    /// That of the step when it was opened.
    pub fingerprint: u64,
    /// Counts from 1, in the order of the lesson's file.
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
    fn is_blank(&self) -> bool {
        *self == Self { fingerprint: self.fingerprint, ..Self::default() }
    }

    pub fn is_given(&self, asks: Asks) -> bool {
        match asks {
            Asks::Nothing => true,
            Asks::Choice => self.choice.is_some(),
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

    /// Gives each step the answer that was meant for it, also if it has moved. The others are set aside.
    pub fn fitted_to(mut self, lesson: &Lesson) -> Self {
        let mut left: Vec<(usize, Answer)> =
            std::mem::take(&mut self.answers).into_iter().chain(self.set_aside.drain(..)).collect();
        left.retain(|(_, answer)| !answer.is_blank());
        for may_move in [false, true] {
            for index in 0..lesson.steps.len() {
                let own =
                    (!left.is_empty() && !self.answers.contains_key(&index)).then(|| self.fingerprint(lesson, index));
                let fits = |(place, answer): &(usize, Answer)| {
                    Some(answer.fingerprint) == own.flatten() && (may_move || *place == index)
                };
                self.answers.extend(left.iter().position(fits).map(|place| (index, left.remove(place).1)));
            }
        }
        left.truncate(MOST_STEPS);
        Self { set_aside: left, index: self.index.min(lesson.steps.len() - 1), ..self }
    }

    /// The same answers under a name. A number is then judged by that student's own values.
    pub fn signed_by(&self, student: Student, lesson: &Lesson) -> Self {
        let mut work = Self { index: self.index, ..Self::new(lesson, student) };
        for (&index, answer) in &self.answers {
            let own = work.open(lesson, index);
            let scenario = if own.fingerprint == answer.fingerprint { answer.scenario.clone() } else { String::new() };
            *own = Answer { fingerprint: own.fingerprint, scenario, ..answer.clone() };
        }
        work
    }

    /// Takes over a later state of the same work. Returns whether anything has changed.
    pub fn update(&mut self, later: &Self) -> bool {
        let differs = |index: &usize| {
            let [old, new] = [&*self, later].map(|work| work.answers.get(index).filter(|answer| !answer.is_blank()));
            old != new
        };
        let changed: Vec<usize> = self.answers.keys().chain(later.answers.keys()).copied().filter(differs).collect();
        if changed.is_empty() && (self.index, self.student.name()) == (later.index, later.student.name()) {
            return false;
        }
        *self = Self { stamps: std::mem::take(&mut self.stamps), ..later.stamped() };
        self.stamps.extend(changed.into_iter().map(|index| (index, self.changed_ms)));
        true
    }

    /// Takes from another window's copy the answers that it has changed later.
    pub fn join(&mut self, mut other: Self) {
        for (index, stamp) in other.stamps {
            if Some(&stamp) > self.stamps.get(&index) {
                self.stamps.insert(index, stamp);
                self.answers.remove(&index);
                self.answers.extend(other.answers.remove_entry(&index));
            }
        }
    }

    /// As it is handed in: without the runs, which the links hold, and without what only the window needs.
    pub fn bare(&self) -> Self {
        let mut work = Self { stamps: BTreeMap::new(), set_aside: Vec::new(), ..self.clone() };
        work.answers.values_mut().for_each(|answer| answer.scenario.clear());
        work
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lesson(steps: &[u32]) -> Lesson {
        let steps: String = steps.iter().map(|tau| format!("(set: {{\"tau_s\": {tau}}}, free_text: true),")).collect();
        Lesson::from_ron(&format!("(title: \"t\", steps: [{steps}])")).unwrap()
    }

    fn texts(work: &Work) -> Vec<(usize, &str)> {
        work.answers.iter().filter(|own| !own.1.is_blank()).map(|(index, answer)| (*index, &answer.text[..])).collect()
    }

    #[test]
    fn answers_follow_their_steps_and_outlast_another_lesson_of_the_same_title() {
        let (first, mut work) = (lesson(&[11, 12]), Work::default());
        (work.open(&first, 0).text, work.open(&first, 1).text) = ("a".into(), "b".into());
        let work = work.fitted_to(&lesson(&[13, 11]));
        assert_eq!(texts(&work), [(1, "a")]);
        assert_eq!(texts(&work.fitted_to(&first)), [(0, "a"), (1, "b")]);
    }

    #[test]
    fn a_window_that_only_looks_at_a_step_does_not_undo_anothers_answer() {
        let (lesson, mut kept) = (lesson(&[11, 12]), [Work::default(), Work::default()]);
        let mut open = kept.clone();
        open[0].open(&lesson, 0).text = "a".into();
        open[1].open(&lesson, 0);
        open[1].open(&lesson, 1).text = "b".into();
        assert!(kept[0].update(&open[0]) && kept[1].update(&open[1]) && !kept[1].update(&open[1]));
        let [one, mut other] = kept;
        other.join(one);
        assert_eq!(texts(&other), [(0, "a"), (1, "b")]);
    }
}
