//! Tests that read or write files, or that span several crates.

mod exports;
mod file_cases;
mod gmns;
#[path = "../../crates/core/src/tests/helpers.rs"]
mod helpers;
mod homework;
mod lane_data;
pub mod languages;
mod looking;
mod matrices;
mod measurements;
mod random_tables;
mod reading;
mod single_counts;
mod station_lists;
mod trajectories;
mod wide_tables;
mod workbooks;

pub use helpers::*;

use crate::cli::stop::worded;
use crate::key::Key;
use crate::{Scenario, Simulation};
