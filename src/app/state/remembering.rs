//! When the window's settings are read and written.

use super::store::State;
use super::workspace::Workspace;
use crate::fault::Place;
use crate::language::Language;
use crate::language::say;
use crate::scenario::Scenario;
use std::time::Duration;
use web_time::Instant;

const SAVE_DELAY: Duration = Duration::from_secs(2);

impl State {
    /// Runs once, before the first frame. With `restores`, the last scenario is opened.
    pub fn recall(&mut self, restores: bool) {
        let (layout, pace, last) = match self.memory.recall() {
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
        // Neither measurements nor a lesson are kept, so these would show no road.
        if matches!(self.layout.workspace, Workspace::Learn | Workspace::Calibrate) {
            self.layout.enter(Workspace::Watch);
        }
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
        let scenarios = [self.session.setup.clone(), self.session.origin.scenario.clone()];
        let now = Some((self.layout.clone(), self.memory.preferences.clone(), scenarios));
        if self.lesson_progress.is_some() || now == self.memory.written {
            return None;
        }
        if self.memory.last_write.elapsed() < SAVE_DELAY {
            return Some(SAVE_DELAY);
        }
        (self.memory.written, self.memory.last_write) = (now, Instant::now());
        let write = self.memory.writer(self.layout.clone(), self.session.pace, self.tuning());
        // A failure matters only at closing, and is reported then.
        self.jobs.start(move || {
            let _ = write();
            Vec::new()
        });
        None
    }

    /// Saves the settings at once, for a page, which is left without being asked. Of a lesson it keeps the scenario, but not the layout.
    #[cfg(target_arch = "wasm32")]
    pub fn remember_now(&self) {
        let layout =
            self.lesson_progress.as_ref().map_or(&self.layout, |lesson_progress| &lesson_progress.layout_before);
        let _ = self.memory.writer(layout.clone(), self.session.pace, self.tuning())();
    }

    /// Writes the settings at once. If that would lose a tuning, it says so, once, and returns false.
    pub fn may_close(&mut self) -> bool {
        self.leave_lesson();
        let Err(error) = self.memory.writer(self.layout.clone(), self.session.pace, self.tuning())() else {
            return true;
        };
        let is_at_stake = self.session.is_modified() || !self.memory.unsaved.is_empty();
        if !is_at_stake || std::mem::replace(&mut self.memory.has_warned, true) {
            return true;
        }
        self.session.report(Err(error.within(Place::Closing)));
        false
    }
}
