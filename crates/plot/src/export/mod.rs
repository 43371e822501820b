//! Results as files.

pub mod animation;
pub mod fields;
pub mod figure;
mod marks;
pub mod raster;
mod svg;
pub mod table;
