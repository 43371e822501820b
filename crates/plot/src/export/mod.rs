//! Results as files.

pub mod animation;
pub mod fields;
pub mod figure;
mod marks;
pub mod raster;
pub mod scene;
mod svg;
pub mod table;
