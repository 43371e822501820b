//! What the window knows, and how actions change it. Nothing here draws.

pub mod action;
mod apply;
mod density_ramp;
pub mod dock;
mod editing;
pub mod files;
mod guide;
mod hysteresis;
pub mod layout;
pub mod lesson_progress;
pub mod marks;
pub mod measurements;
pub mod memory;
mod presenting;
pub mod prompt;
pub mod question;
mod released;
mod remembering;
pub mod rewriting;
pub mod session;
pub mod sharing;
pub mod store;
mod studies;
mod teaching;
pub mod undo;
pub mod workers;
pub mod workspace;
