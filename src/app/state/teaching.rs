//! Leading through a lesson, and through the slides of a presentation.

use super::course::{Course, LessonAction, arranged};
use super::measurements::DataAction;
use super::session::{Origin, USUAL_PACE};
use super::store::State;

use crate::language::tr;
use crate::lesson::Observed;
use crate::sim::Command;
use std::sync::Arc;

impl State {
    pub(super) fn teach(&mut self, action: LessonAction) {
        match (action, &mut self.course) {
            (LessonAction::Begin(lesson), _) => {
                self.leave_lesson();
                self.keep_unsaved();
                self.course = Some(Course {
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
            (LessonAction::Predict(choice), Some(course)) => {
                course.prediction = Some(choice);
                self.session.play(true);
            }
            (LessonAction::Explain, Some(course)) => course.is_explained = true,
            (LessonAction::Leave, _) | (_, None) => self.leave_lesson(),
        }
    }

    fn go_to_step(&mut self, index: usize) {
        let Some(course) = &mut self.course else { return };
        let Some(Ok(scenario)) = course.lesson.steps.get(index).map(|step| step.scenario()) else { return };
        (course.index, course.prediction, course.is_explained, course.is_reached) = (index, None, false, false);
        let step = course.step();
        self.picked.clear();
        self.lens = None;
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
        let (goal, road) = (self.course.as_ref()?.step().goal.as_ref()?, self.session.roads.first()?);
        let (theory, _) = self.theory.answer().filter(|(_, settings)| *settings == self.session.settings)?;
        let bins = self.data.bins();
        let seen = Observed { now: &road.now, readout: &road.readout, theory, bins };
        Some(goal.checks.iter().all(|check| seen.meets(check)))
    }

    /// Moves the lesson on with the run.
    pub(super) fn follow_lesson(&mut self) {
        let is_met = self.is_goal_met() == Some(true);
        let Some(course) = self.course.as_mut().filter(|course| !course.waits_for_prediction()) else { return };
        let (step, session) = (&course.lesson.steps[course.index], &self.session);
        course.is_explained |= step.choices.is_empty();
        if !session.is_settled {
            return;
        }
        course.is_explained |= session.clock >= step.facts.first().map_or(0.0, |fact| fact.at_s);
        course.is_reached |= course.is_explained && is_met;
    }

    pub(super) fn present(&mut self, is_on: bool) {
        if is_on != self.slide.is_some() {
            (self.slide, self.layout.is_building) = (is_on.then_some(0), false);
            if is_on {
                self.session.tell(tr("Page Down and Page Up step on, the full stop pauses, and Esc leaves."));
            }
        }
    }

    /// In a lesson, a clicker's next starts the run, then shows the answer, then goes on.
    pub(super) fn click_on(&mut self, is_forwards: bool) {
        let Some(course) = &self.course else {
            let slides = 1 + self.chosen_views().len();
            self.slide = self.slide.map(|slide| (slide + if is_forwards { 1 } else { slides - 1 }) % slides);
            return;
        };
        self.teach(match is_forwards {
            false => LessonAction::GoTo(course.index.saturating_sub(1)),
            true if course.waits_for_prediction() => LessonAction::Predict(0),
            true if !course.is_explained => LessonAction::Explain,
            true => LessonAction::GoTo(course.index + 1),
        });
    }
}
