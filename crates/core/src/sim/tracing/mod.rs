//! Single vehicles, followed through the flow.

pub mod cars;
pub mod fleet;
pub mod followed;
pub mod tracer;
pub mod tracer_particles;
pub mod trajectories;
