//! From the rows as they were written to records in SI units and per lane.

pub mod by_lane;
pub mod links;
pub mod merge;
pub mod per_lane;
pub mod roads;
pub mod row_buffer;
pub mod summer_time;
pub mod times;
pub mod totals;
