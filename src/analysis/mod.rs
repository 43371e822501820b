//! What can be said about a model without running it, or from many runs.

pub mod bins;
pub mod fit;
mod following;
pub mod formula;
pub mod jam_speed;
pub mod lane_use;
pub mod linear;
pub mod moments;
pub mod probe;
pub mod replay;
pub mod riemann;
pub mod smoothing;
pub mod stability;
pub mod sweep;
pub mod terms;
pub mod waves;
