//! From bytes to rows of cells: archives, encodings, separators and numbers.

pub mod cells;
pub mod decimals;
pub mod lines;
pub mod packed;
pub mod sheet;
pub mod source;
pub mod workbook;
