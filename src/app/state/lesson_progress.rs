//! How far a user has come in a lesson.

use super::dock::Dock;
use super::layout::Layout;
use super::workers::Task;
use super::workspace::Workspace;
use crate::fault::Result;
use crate::homework::work::{Answer, Work};
use crate::language::tr;
use crate::lesson::answer::{Judgement, Verdict};
use crate::lesson::{Asks, Lesson, Step, Student, filled};
use crate::prose::Prose;
use crate::scenario::Scenario;
use crate::sim::Field;
use crate::view::View;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

pub struct LessonProgress {
    pub lesson: Arc<Lesson>,
    pub index: usize,
    pub work: Work,
    /// The step's scenario with the student's numbers.
    pub scenario: Arc<Scenario>,
    pub visit: Visit,
    pub shows_summary: bool,
    /// While a name is asked for, what has been typed of it.
    pub naming: Option<String>,
    /// Whether the student has chosen to go on without a name.
    pub is_anonymous: bool,
    /// By the index of their step.
    pub(super) right_values: BTreeMap<usize, RightValue>,
    /// To go back to.
    pub layout_before: Layout,
}

/// What has happened since the step was opened.
#[derive(Default)]
pub struct Visit {
    /// The choice, from 1. It is 0 where the run has begun without one.
    pub prediction: Option<usize>,
    /// Whether the typed number is to be judged.
    pub is_checked: bool,
    pub is_explained: bool,
    pub is_reached: bool,
    /// What keeps the goal from being reached, once it has been tried.
    pub shortfall: Option<String>,
    /// Whether the step was opened with an earlier answer.
    pub is_recalled: bool,
}

/// A step's right value, which a job works out for as long as this is kept.
pub(super) struct RightValue {
    pub task: Task,
    pub value: Arc<OnceLock<Result<f64>>>,
}

impl Drop for RightValue {
    fn drop(&mut self) {
        self.task.end();
    }
}

pub enum LessonAction {
    Begin(Lesson),
    GoTo(usize),
    Predict(usize),
    /// A number or a free text, as far as it is typed.
    Type(String),
    Check,
    Explain,
    Summarise,
    /// Shows the field for the name with this text, or hides it.
    Naming(Option<String>),
    Name(Student),
    /// A step's run as RON, as the student has left it.
    KeepRun {
        index: usize,
        fingerprint: u64,
        run: String,
    },
    /// Forgets the student's answers.
    Restart,
    Leave,
}

impl LessonProgress {
    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    /// The layout from before the lesson, with the theme and the type of the `present` one.
    pub fn layout_after(&self, present: &Layout) -> Layout {
        Layout { is_dark: present.is_dark, type_size: present.type_size, ..self.layout_before.clone() }
    }

    pub fn typed(&self) -> &str {
        self.work.answers.get(&self.index).map_or("", |answer| &answer.text)
    }

    pub(super) fn answer_mut(&mut self) -> &mut Answer {
        self.work.answers.entry(self.index).or_default()
    }

    /// The run would give the answer away.
    pub fn waits_for_prediction(&self) -> bool {
        matches!(self.step().asks(), Asks::Choice | Asks::Number) && self.visit.prediction.is_none()
    }

    /// A number or a free text may need trials, but a prediction comes before them.
    pub fn shows_sliders(&self) -> bool {
        !self.step().sliders.is_empty() && (self.visit.is_explained || self.step().asks() != Asks::Choice)
    }

    /// One of the step's texts, in the spoken language and with the student's numbers.
    pub fn prose(&self, text: &str) -> Prose {
        filled(tr(text), &self.scenario).unwrap_or_else(|_| Prose::literal(tr(text)))
    }

    /// `None` while it is being worked out.
    pub fn right_value(&self, index: usize) -> Option<&Result<f64>> {
        self.right_values.get(&index)?.value.get()
    }

    pub fn judgement(&self, index: usize) -> Option<Judgement> {
        let (number, answer) = (self.lesson.steps[index].number.as_ref()?, self.work.answers.get(&index)?);
        Some(number.judge(&answer.text, *self.right_value(index)?.as_ref().ok()?))
    }

    /// `None` for a step that is not marked, or not yet.
    pub fn is_right(&self, index: usize) -> Option<bool> {
        let step = &self.lesson.steps[index];
        match step.asks() {
            Asks::Choice => Some(self.work.answers.get(&index)?.choice? == step.answer),
            _ => Some(self.judgement(index)?.verdict == Verdict::Right),
        }
    }

    pub fn is_answered(&self, index: usize) -> bool {
        self.work.answers.get(&index).is_some_and(|answer| answer.is_given(self.lesson.steps[index].asks()))
    }
}

/// The views that `step` asks for.
pub fn arranged(before: &Layout, step: &Step) -> Layout {
    Layout {
        workspace: Workspace::Learn,
        dock: Dock::of(step.shown_views()),
        hidden: Vec::new(),
        shows_trajectories: step.shown_views().contains(&View::Trajectories),
        is_dark: before.is_dark,
        type_size: before.type_size,
        drives_left: before.drives_left,
        split: step.by,
        field: step.field.unwrap_or(Field::Speed),
        ..Layout::default()
    }
}
