//! What can be said about a model without running it, or from many runs.

pub mod bins;
mod following;
pub mod jam_speed;
mod kinetic_waves;
pub mod linear;
pub mod moments;
pub mod probe;
pub mod riemann;
pub mod stability;
pub mod sweep;
pub mod terms;
