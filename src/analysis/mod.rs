//! What can be said about a model without running it, or from many runs.

pub mod linear;
pub mod moments;
pub mod probe;
pub mod stability;
