//! Leading through a lesson, and through the slides of a presentation.

use super::lesson_progress::{LessonAction, LessonProgress, arranged};
use super::measurements::DataAction;
use super::session::{Origin, USUAL_PACE};
use super::store::State;
use super::workspace::Workspace;
use crate::language::tr;
use crate::lesson::Observed;
use crate::sim::Command;
use std::sync::Arc;

impl State {
    pub(super) fn teach(&mut self, action: LessonAction) {
        match (action, &mut self.lesson_progress) {
            (LessonAction::Begin(lesson), _) => {
                self.leave_lesson();
                self.keep_unsaved();
                self.lesson_progress = Some(LessonProgress {
                    lesson,
                    index: 0,
                    prediction: None,
                    is_explained: false,
                    is_reached: false,

                    layout_before: self.layout.clone(),
                });
                self.go_to_step(0);
            }
            (LessonAction::GoTo(index), _) => self.go_to_step(index),
            (LessonAction::Predict(choice), Some(lesson_progress)) => {
                lesson_progress.prediction = Some(choice);
                self.session.play(true);
            }
            (LessonAction::Explain, Some(lesson_progress)) => lesson_progress.is_explained = true,
            (LessonAction::Leave, _) | (_, None) => self.leave_lesson(),
        }
    }

    fn go_to_step(&mut self, index: usize) {
        let Some(lesson_progress) = &mut self.lesson_progress else { return };
        let Some(Ok(scenario)) = lesson_progress.lesson.steps.get(index).map(|step| step.scenario()) else { return };
        (lesson_progress.index, lesson_progress.prediction, lesson_progress.is_explained, lesson_progress.is_reached) =
            (index, None, false, false);
        let step = lesson_progress.step();
        self.picked.clear();
        self.camera = None;
        self.layout = arranged(&self.layout, step);
        self.session.origin = Origin { name: "lesson".to_owned(), path: None, scenario: Arc::new(scenario.clone()) };
        (self.session.undo, self.session.sliders_restart, self.selected) = (Default::default(), step.restarts, None);
        self.session.send(Command::PauseAtEnd(step.pauses_at_end()));
        self.session.play(step.choices.is_empty());
        self.session.start(scenario);
        self.session.set_pace(step.pace.unwrap_or(USUAL_PACE));
        if step.sample {
            self.study(DataAction::LoadSample);
        }
    }

    fn is_goal_met(&self) -> Option<bool> {
        let (goal, road) = (self.lesson_progress.as_ref()?.step().goal.as_ref()?, self.session.roads.first()?);
        let (theory, _) = self.theory.answer().filter(|(_, settings)| *settings == self.session.settings)?;
        let bins = self.data.bins();
        let seen = Observed { now: &road.now, readout: &road.readout, theory, bins };
        Some(goal.checks.iter().all(|check| seen.meets(check)))
    }

    /// Moves the lesson on with the run.
    pub(super) fn follow_lesson(&mut self) {
        let is_met = self.is_goal_met() == Some(true);
        let Some(lesson_progress) =
            self.lesson_progress.as_mut().filter(|lesson_progress| !lesson_progress.waits_for_prediction())
        else {
            return;
        };
        let (step, session) = (&lesson_progress.lesson.steps[lesson_progress.index], &self.session);
        lesson_progress.is_explained |= step.choices.is_empty();
        if !session.is_settled {
            return;
        }
        lesson_progress.is_explained |= session.clock >= step.facts.first().map_or(0.0, |fact| fact.at_s);
        lesson_progress.is_reached |= lesson_progress.is_explained && is_met;
    }

    pub(super) fn present(&mut self, is_on: bool) {
        if is_on != self.slide.is_some() {
            self.slide = is_on.then_some(0);
            if is_on {
                if self.layout.is_building() || self.lists_lessons() {
                    self.layout.enter(Workspace::Watch);
                }
                self.session.tell(tr(
                    "Page Down and Page Up step on, the full stop pauses, Q shows a QR code, and Esc leaves.",
                ));
            }
        }
    }

    /// In a lesson, a clicker's next starts the run, then shows the answer, then goes on.
    pub(super) fn click_on(&mut self, is_forwards: bool) {
        let Some(lesson_progress) = &self.lesson_progress else {
            let slides = 1 + self.chosen_views().len();
            self.slide = self.slide.map(|slide| (slide + if is_forwards { 1 } else { slides - 1 }) % slides);
            return;
        };
        self.teach(match is_forwards {
            false => LessonAction::GoTo(lesson_progress.index.saturating_sub(1)),
            true if lesson_progress.waits_for_prediction() => LessonAction::Predict(0),
            true if !lesson_progress.is_explained => LessonAction::Explain,
            true => LessonAction::GoTo(lesson_progress.index + 1),
        });
    }
}
