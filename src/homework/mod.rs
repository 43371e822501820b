//! Lessons without a window: their check, a student's answers, the file that is handed in, and its marks.

pub mod check;
pub mod grading;
pub mod hand_in;
mod html;
pub mod trial;
pub mod work;
