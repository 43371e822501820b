//! A lesson that is being written.

use crate::homework::check::Findings;
use crate::lesson::Lesson;

pub struct Draft {
    pub lesson: Lesson,
    /// Of the step that is edited. There may be no step yet.
    pub index: usize,
    pub is_shown: bool,
    /// Whether a file has all of it.
    pub is_saved: bool,
    /// Of the last check, until the next edit.
    pub findings: Option<Findings>,
}

pub enum DraftAction {
    /// Shows the draft, or begins one. Or else hides it.
    Show(bool),
    /// Makes a draft of the lesson that is open.
    Adopt,
    /// With the step that is then edited.
    Edit(Box<Lesson>, usize),
    /// Edits another step, and shows its road.
    Choose(usize),
    /// Adds what the window shows as a step.
    Add,
    /// Gives the step what the window shows.
    Replace,
    Check,
    /// Of the draft with this text.
    Checked(String, Findings),
    Saved(String),
    Try,
    Discard,
}
