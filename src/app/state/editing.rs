//! Edits by hand, and taking them back.

use super::session::Session;
use super::undo::Edit;
use crate::model::Ability;
use crate::road::{Feature, FeatureId};
use crate::scenario::Event;
use crate::sim::Command;
use std::time::{Duration, Instant};

/// Changes of one feature that follow each other this closely, as in a drag, are one edit.
const ONE_GESTURE: Duration = Duration::from_millis(700);

impl Session {
    /// Returns the features as they were, if the new ones are allowed.
    fn replace_features(&mut self, features: Vec<Feature>) -> Option<Vec<Feature>> {
        let before = self.settings.features.to_vec();
        self.perform(Event::Rebuild { at_s: 0.0, features }).then_some(before)
    }

    /// Returns whether the change was allowed.
    pub fn edit_features(&mut self, change: impl FnOnce(&mut Vec<Feature>)) -> bool {
        let mut features = self.settings.features.to_vec();
        change(&mut features);
        self.replace_features(features).map(|before| self.undo.push(Edit::Features(self.clock, before))).is_some()
    }

    /// `None` removes it. Returns whether the change was allowed.
    pub fn replace_feature(&mut self, id: FeatureId, feature: Option<Feature>) -> bool {
        let index = self.settings.features.index_of(id);
        index.is_some_and(|index| self.edit_features(|features| drop(features.splice(index..=index, feature))))
    }

    pub fn tune_feature(&mut self, id: FeatureId, feature: Feature) {
        let continues = self.undo.last_tuned.is_some_and(|(last, when)| last == id && when.elapsed() < ONE_GESTURE);
        if self.replace_feature(id, Some(feature)) {
            if continues {
                self.undo.done.pop();
            }
            self.undo.last_tuned = Some((id, Instant::now()));
        }
    }

    pub fn stroke(&mut self, event: Event) {
        if matches!(event, Event::Brake { .. } | Event::PaintSpeed { .. })
            && !self.settings.model().can(Ability::OwnSpeed)
        {
            return self.tell("In this model the density alone sets the speed. Choose Build, and paint the density.");
        }
        if self.perform(event.clone()) {
            self.undo.push(Edit::Stroke(event.at(self.clock)));
        }
    }

    pub fn undo(&mut self) {
        self.undo.branch();
        let undone = match self.undo.done.pop() {
            Some(Edit::Features(_, features)) => {
                self.replace_features(features).map(|before| Edit::Features(self.clock, before))
            }
            Some(stroke) => {
                self.send(Command::Retract);
                Some(stroke)
            }
            None => None,
        };
        self.undo.undone.extend(undone);
        self.undo.last_tuned = None;
    }

    pub fn redo(&mut self) {
        let redone = match self.undo.undone.pop() {
            Some(Edit::Features(_, features)) => {
                self.replace_features(features).map(|before| Edit::Features(self.clock, before))
            }
            Some(Edit::Stroke(event)) => self.perform(event.clone()).then(|| Edit::Stroke(event.at(self.clock))),
            None => None,
        };
        self.undo.done.extend(redone);
    }
}
