//! How far a user has come in a lesson.

use super::dock::Dock;
use super::layout::Layout;
use super::workspace::Workspace;
use crate::lesson::{Lesson, Step};
use crate::sim::Field;
use crate::view::View;

pub struct LessonProgress {
    pub lesson: Lesson,
    pub index: usize,
    /// Counts from 1. It is 0 where the question was skipped.
    pub prediction: Option<usize>,
    pub is_explained: bool,
    pub is_reached: bool,

    /// To go back to.
    pub layout_before: Layout,
}

pub enum LessonAction {
    Begin(Lesson),
    GoTo(usize),
    Predict(usize),
    Explain,
    Leave,
}

impl LessonProgress {
    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    pub fn waits_for_prediction(&self) -> bool {
        !self.step().choices.is_empty() && self.prediction.is_none()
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
