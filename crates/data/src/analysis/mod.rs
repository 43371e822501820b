//! What measurements show, and how near a model comes to them.

pub mod fit;
pub mod lane_use;
pub mod replay;
pub mod smoothing;
pub mod waves;
pub mod words;
