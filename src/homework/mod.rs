//! Lessons without a window: their check and their right values.

pub mod check;
pub mod trial;
