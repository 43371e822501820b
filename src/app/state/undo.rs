//! The edits that can be taken back.

use crate::road::Feature;
use crate::road::FeatureId;
use crate::scenario::{Event, Scenario};
use std::sync::Arc;
use web_time::Instant;

const MOST_EDITS: usize = 200;

pub enum Edit {
    /// Holds its time, and the features to go back to.
    Features(f64, Vec<Feature>),
    /// Braking or painting.
    Stroke(Event),
    /// Holds the setup whose links, places and route to go back to.
    Network(Arc<Scenario>),
    /// Holds the setup from before a fit.
    Fit(Arc<Scenario>),
    /// Holds the events that bring the earlier formulas back.
    Formulas(Vec<Event>),
}

#[derive(Default)]
pub struct UndoStack {
    pub(super) done: Vec<Edit>,
    pub(super) undone: Vec<Edit>,
    pub(super) last_tuned: Option<(FeatureId, Instant)>,
    pub(super) last_typed: Option<Instant>,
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

    pub fn ends_in_a_fit(&self) -> bool {
        matches!(self.done.last(), Some(Edit::Fit(_)))
    }

    pub fn has_formulas(&self) -> bool {
        self.done.iter().chain(&self.undone).any(|edit| matches!(edit, Edit::Formulas(_)))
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
            Edit::Formulas(_) | Edit::Network(_) | Edit::Fit(_) => true,
        });
    }

    /// The run goes on from the time that was looked at, so the edits after it never happened.
    pub fn branch(&mut self) {
        let Some(now) = self.rewound_to.take() else { return };
        self.done.retain(|edit| match edit {
            Edit::Features(time, _) => *time <= now,
            Edit::Stroke(event) => event.time() <= now,
            Edit::Formulas(_) | Edit::Network(_) | Edit::Fit(_) => true,
        });
    }

    pub(super) fn push(&mut self, edit: Edit) {
        self.done.push(edit);
        self.done.drain(..self.done.len().saturating_sub(MOST_EDITS));
        self.undone.clear();
        self.last_tuned = None;
    }
}
