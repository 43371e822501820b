//! Edits by hand, and taking them back.

use crate::app::state::session::Session;
use crate::model::Ability;
use crate::road::Feature;
use crate::scenario::Event;
use crate::sim::Command;
use std::time::{Duration, Instant};

const MOST_EDITS: usize = 200;
/// Changes of one feature that follow each other this closely, as in a drag, are one edit.
const ONE_GESTURE: Duration = Duration::from_millis(700);

enum Edit {
    /// Holds its time, and the features to go back to.
    Features(f64, Vec<Feature>),
    /// Braking or painting.
    Stroke(Event),
}

#[derive(Default)]
pub struct UndoStack {
    done: Vec<Edit>,
    undone: Vec<Edit>,
    last_tuned: Option<(usize, Instant)>,
    /// The time that the user looks back to.
    pub rewound_to: Option<f64>,
}

impl UndoStack {
    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// A new start keeps the road, but no stroke.
    pub fn restart(&mut self) {
        self.rewound_to = None;
        self.done.retain_mut(|edit| match edit {
            Edit::Features(time, _) => {
                *time = 0.0;
                true
            }
            Edit::Stroke(_) => false,
        });
    }

    /// The run goes on from the time that was looked at, so the edits after it never happened.
    pub fn branch(&mut self) {
        let Some(now) = self.rewound_to.take() else { return };
        self.done.retain(|edit| match edit {
            Edit::Features(time, _) => *time <= now,
            Edit::Stroke(event) => event.time() <= now,
        });
    }

    fn push(&mut self, edit: Edit) {
        self.done.push(edit);
        self.done.drain(..self.done.len().saturating_sub(MOST_EDITS));
        self.undone.clear();
        self.last_tuned = None;
    }
}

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

    pub fn tune_feature(&mut self, index: usize, feature: Feature) {
        let continues = self.undo.last_tuned.is_some_and(|(last, when)| last == index && when.elapsed() < ONE_GESTURE);
        if self.edit_features(|features| features[index] = feature) {
            if continues {
                self.undo.done.pop();
            }
            self.undo.last_tuned = Some((index, Instant::now()));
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
