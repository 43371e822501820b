//! The picture of the road.

mod palette;
pub mod road_view;
