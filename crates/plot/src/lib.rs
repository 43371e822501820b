//! Charts as plain data, and a run as tables, figures and animations.
//!
//! This crate serves the program `jamlab`, and may change in any version.

#![forbid(unsafe_code)]

pub mod chart;
pub mod export;
#[cfg(test)]
#[path = "../../core/src/tests/helpers.rs"]
mod tests;
pub mod view;

use jamlab_core::{analysis, bytes, fault, job, key, language, model, road, scenario, sim, solver, units};
use jamlab_data as data;
