//! A run at a pace, with its past, for the window.

pub mod history;
pub mod player;
pub mod recorder;
pub mod run;
pub mod thread;
