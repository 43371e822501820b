//! One reader for each shape of file.

pub mod clearinghouse;
pub mod listing;
pub mod matrix;
pub mod sumo;
pub mod table;
pub mod wide;
