//! What acts on the traffic in answer to it.

pub mod controls;
pub mod ramp_meters;
pub mod slow_vehicles;
