//! When the window's settings are read and written.

use super::draft::Draft;
use super::lesson_progress::LessonAction;
use super::memory::{Sight, Tuning};
use super::session::Origin;
use super::store::State;
use super::workspace::Workspace;
use crate::fault::Place;
use crate::language::Language;
use crate::language::say;
use crate::lesson::Lesson;
use crate::scenario::Scenario;
use std::time::Duration;
use web_time::Instant;

const SAVE_DELAY: Duration = Duration::from_secs(2);

impl State {
    /// Runs once, before the first frame. With `restores`, the last scenario is opened.
    pub fn recall(&mut self, restores: bool) {
        let Sight { layout, pace, last, lesson } = match self.memory.recall() {
            Ok(recalled) => recalled,
            Err(aside) => {
                return self
                    .session
                    .tell(say!("The window's settings could not be read. They are kept as {aside}.", aside));
            }
        };
        self.choose_language();
        match last {
            Some(last) if restores && last.setup.check().is_ok() => {
                self.switch_to(last.origin, Scenario::clone(&last.setup))
            }
            Some(last) if last.setup != last.origin.scenario => self.memory.keep(last),
            _ => {}
        }
        self.layout = layout;
        pace.into_iter().filter(|_| restores).for_each(|pace| self.session.set_pace(pace));
        // Measurements are not kept, and the list of lessons shows no road.
        if matches!(self.layout.workspace, Workspace::Learn | Workspace::Calibrate) {
            self.layout.enter(Workspace::Watch);
        }
        let draft = Lesson::from_unchecked_ron(self.memory.draft()).ok();
        self.draft = draft.map(|lesson| Draft { lesson, index: 0, is_shown: false, is_saved: false, findings: None });
        if let Some(Ok(lesson)) = lesson.filter(|_| restores).as_deref().map(Lesson::of_source) {
            self.teach(LessonAction::Begin(lesson));
        }
    }

    /// A lesson's layout is not the user's, and what is tried in it is no unsaved change.
    fn sight(&self) -> Sight {
        let (mut last, pace) = (self.tuning(), Some(self.session.pace));
        let Some(progress) = &self.lesson_progress else {
            return Sight { layout: self.layout.clone(), pace, last: Some(last), lesson: None };
        };
        last = Tuning { origin: Origin { scenario: last.setup.clone(), ..last.origin }, ..last };
        let layout = progress.layout_after(&self.layout);
        Sight { layout, pace, last: Some(last), lesson: Some(progress.lesson.source.clone()) }
    }

    fn has_writing(&self) -> bool {
        self.draft.as_ref().is_some_and(|draft| !draft.is_saved)
            || self
                .lesson_progress
                .iter()
                .flat_map(|progress| progress.work.answers.values())
                .any(|answer| !answer.text.is_empty())
    }

    pub(super) fn choose_language(&mut self) {
        let language =
            self.memory.preferences.language.as_deref().and_then(Language::of_tag).unwrap_or(self.system_language);
        if language != Language::spoken() {
            language.speak();
            self.session.send(crate::sim::Command::Speak(language));
        }
    }

    /// Writes the settings soon after a change. Returns when to come back, if a change is still unwritten.
    pub fn remember(&mut self) -> Option<Duration> {
        let now = Some((self.sight(), self.memory.preferences.clone()));
        if now == self.memory.written {
            return None;
        }
        if self.memory.last_write.elapsed() < SAVE_DELAY {
            return Some(SAVE_DELAY);
        }
        (self.memory.written, self.memory.last_write) = (now, Instant::now());
        let write = self.memory.writer(self.sight());
        // A failure matters only at closing, and is reported then.
        self.jobs.start(move || {
            let _ = write();
            Vec::new()
        });
        None
    }

    /// Saves the settings at once, for a page, which is left without being asked.
    #[cfg(target_arch = "wasm32")]
    pub fn remember_now(&self) {
        let _ = self.memory.writer(self.sight())();
    }

    /// Writes the settings at once. If that would lose a tuning, it says so, once, and returns false.
    pub fn may_close(&mut self) -> bool {
        let Err(error) = self.memory.writer(self.sight())() else {
            return true;
        };
        let is_at_stake = self.session.is_modified() || !self.memory.unsaved.is_empty() || self.has_writing();
        if !is_at_stake || std::mem::replace(&mut self.memory.has_warned, true) {
            return true;
        }
        self.session.report(Err(error.within(Place::Closing)));
        false
    }
}
