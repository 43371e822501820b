//! Running a lesson without a window.

pub mod check;
