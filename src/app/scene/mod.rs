//! The picture of the road.

pub mod road_strip;
