//! What the columns of a table mean, and what to ask where that is unclear.

pub mod asking;
pub mod cell_units;
pub mod columns;
pub mod header;
pub mod layouts;
pub mod preamble;
pub mod tags;
pub mod unnamed;
