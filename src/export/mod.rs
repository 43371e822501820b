//! Results as files.

pub mod table;
