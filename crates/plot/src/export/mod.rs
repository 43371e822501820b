//! Results as files.

pub mod animation;
pub mod fields;
pub mod figure;
mod marks;
mod pdf;
pub mod raster;
pub mod rows;
pub mod sampling;
mod svg;
pub mod table;
