//! How far a user has come in a lesson.

use super::layout::{Layout, Tab};
use crate::lesson::{Lesson, Pane, Step};
use crate::sim::Field;

pub struct Course {
    pub lesson: Lesson,
    pub index: usize,
    /// Counts from 1. It is 0 where the question was skipped.
    pub prediction: Option<usize>,
    pub is_explained: bool,
    pub is_reached: bool,
    /// The start of the run that has been paused at its end.
    pub paused_start: u64,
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

impl Course {
    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    pub fn waits_for_prediction(&self) -> bool {
        !self.step().choices.is_empty() && self.prediction.is_none()
    }
}

/// The views that `step` asks for.
pub fn arranged(before: &Layout, step: &Step) -> Layout {
    let shows = |pane: Pane| step.views.contains(&pane);
    let tabs = [
        (Pane::Diagram, Tab::Diagram),
        (Pane::Stability, Tab::Stability),
        (Pane::Onset, Tab::Onset),
        (Pane::Probe, Tab::Probe),
        (Pane::Equations, Tab::Equations),
        (Pane::Detectors, Tab::Detectors),
        (Pane::Kinetic, Tab::Kinetic),
        (Pane::Data, Tab::Data),
    ];
    let tab = tabs.into_iter().find(|(pane, _)| shows(*pane)).map(|(_, tab)| tab);
    Layout {
        shows_road: shows(Pane::Road) || step.views.is_empty(),
        shows_profiles: shows(Pane::Profiles) || step.views.is_empty(),
        shows_space_time: shows(Pane::SpaceTime) || step.views.is_empty(),
        shows_trajectories: shows(Pane::Trajectories),
        shows_tabs: tab.is_some(),
        tab: tab.unwrap_or(before.tab),
        tab_is_large: false,
        is_building: false,
        field: step.field.unwrap_or(Field::Speed),
        ..before.clone()
    }
}
