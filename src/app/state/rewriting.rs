//! Changes of formulas, which can be taken back.

use super::session::Session;
use super::undo::Edit;
use crate::key::Key;
use crate::scenario::{Event, Scenario};
use std::time::Duration;
use web_time::Instant;

/// Keys that follow each other this closely are one edit.
const ONE_PHRASE: Duration = Duration::from_millis(1500);

/// The event that takes `event` back.
fn inverse(event: &Event, before: &Scenario) -> Option<Event> {
    match event {
        Event::Set { key, .. } => Key::named(key).ok().map(|key| Event::set(key, before.value(key))),
        Event::Rewrite { key, .. } => Key::named(key)
            .ok()
            .map(|key| Event::rewrite(key, before.values.text(key), before.values.parameters.clone())),
        _ => None,
    }
}

impl Session {
    /// Performs all of the events or none. Returns those that take them back.
    pub(super) fn exchange_formulas(&mut self, events: Vec<Event>) -> Option<Vec<Event>> {
        let (mut trial, mut back) = (self.settings.settings(), Vec::new());
        let outcome = events.iter().try_for_each(|event| {
            back.splice(..0, inverse(event, &trial));
            event.change(&mut trial)
        });
        let is_allowed = outcome.is_ok();
        self.report(outcome);
        // A run that a formula has stopped cannot go on from where it stands.
        if is_allowed && (self.sliders_restart || self.halt.is_some()) {
            self.start_if_sound(self.setup_with(|setup| events.iter().try_for_each(|event| event.change(setup))));
            self.play(true);
            return Some(back);
        }
        (is_allowed && events.into_iter().all(|event| self.perform(event))).then_some(back)
    }

    pub fn rewrite(&mut self, events: Vec<Event>) {
        let is_typing = matches!(events[..], [Event::Rewrite { .. }]);
        let key_of =
            |events: &[Event]| if let [Event::Rewrite { key, .. }] = events { Some(key.clone()) } else { None };
        let continues = matches!(self.undo.done.last(), Some(Edit::Formulas(last)) if is_typing && key_of(last) == key_of(&events))
            && self.undo.last_typed.is_some_and(|when| when.elapsed() < ONE_PHRASE);
        if let Some(back) = self.exchange_formulas(events) {
            if !continues {
                self.undo.push(Edit::Formulas(back));
            }
            self.undo.last_typed = Some(Instant::now());
        }
    }
}
