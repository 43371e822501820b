//! The picture of the road.

pub mod camera;
pub mod map_choices;
pub mod map_view;
mod palette;
pub mod road_view;
