//! From the trajectories of vehicles to fields.

pub mod edges;
pub mod edie;
pub mod periods;
pub mod tracks;
pub mod trajectories;
