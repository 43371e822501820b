//! The presentation, and the clicker that leads through it.

use super::lesson_progress::{LessonAction, LessonProgress};
use super::store::State;
use super::workspace::Workspace;
use crate::language::tr;
use crate::lesson::Asks;

impl State {
    pub(super) fn present(&mut self, is_on: bool) {
        if is_on != self.slide.is_some() {
            self.slide = is_on.then_some(0);
            if is_on {
                if self.layout.is_building() || self.lists_lessons() {
                    self.layout.enter(Workspace::Watch);
                }
                // A class is asked anew what the lecturer has answered at home.
                let is_covered =
                    |own: &&LessonProgress| own.visit.is_recalled || own.shows_summary || own.naming.is_some();
                if let Some(index) = self.lesson_progress.as_ref().filter(is_covered).map(|own| own.index) {
                    self.go_to_step(index);
                }
                self.session.tell(tr(
                    "Page Down and Page Up step on, the full stop pauses, Q shows a QR code, and Esc leaves.",
                ));
            }
        }
    }

    /// In a lesson, a clicker's next starts the run, then shows the answer, then goes on.
    pub(super) fn click_on(&mut self, is_forwards: bool) {
        let Some(progress) = &self.lesson_progress else {
            let slides = 1 + self.chosen_views().len();
            self.slide = self.slide.map(|slide| (slide + if is_forwards { 1 } else { slides - 1 }) % slides);
            return;
        };
        // Only a presentation gives a number away.
        let (index, is_presenting) = (progress.index, self.slide.is_some());
        let is_open = !progress.visit.is_explained && (is_presenting || progress.step().asks() == Asks::Choice);
        self.teach(match is_forwards {
            false => LessonAction::GoTo(index.saturating_sub(usize::from(!progress.shows_summary))),
            true if is_open && progress.waits_for_prediction() => LessonAction::Predict(0),
            true if is_open => LessonAction::Explain,
            true if is_presenting || index + 1 < progress.lesson.steps.len() => LessonAction::GoTo(index + 1),
            true => LessonAction::Summarise,
        });
    }
}
