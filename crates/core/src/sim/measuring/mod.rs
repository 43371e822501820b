//! What is measured of a run.

pub mod counting;
pub mod delay;
pub mod extremes;
pub mod measurements;
pub mod pattern;
pub mod readout;
pub mod summary;
pub mod travel_time;
pub mod wave_speed;
