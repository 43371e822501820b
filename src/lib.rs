//! Watch traffic jams arise: Helbing's gas-kinetic traffic equations and their relatives.
//!
//! ```
//! let mut scenario = jamlab::Scenario::load("phantom-jam")?;
//! scenario.set("tau_s", "20")?;
//! let mut simulation = jamlab::Simulation::new(&scenario)?;
//! simulation.advance_to(600.0)?;
//! assert!(simulation.summary().min_speed_kmh < 1.0);
//! # Ok::<(), jamlab::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Step | [`Simulation::advance_to`] |
//! | Read | [`Simulation::fields`], [`Simulation::link`], [`Simulation::vehicles`], [`Simulation::detectors`], [`Simulation::summary`] |
//! | Steer | [`Simulation::set`], and [`Simulation::apply`] with an [`Event`] |
//! | Look ahead | `clone` a [`Simulation`], and run the copy |
//! | Save | [`Simulation::scenario`], and then [`Scenario::to_ron`] |
//!
//! `examples/ramp_metering.rs` is a whole controller. Items that these pages do not show may change in any version.

#![cfg_attr(not(windows), forbid(unsafe_code))]
#![cfg_attr(windows, deny(unsafe_code))]
#![warn(missing_docs)]
// Much that the commands share with the window has parts that only one of them uses.
#![cfg_attr(any(not(feature = "gui"), target_arch = "wasm32"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod benchmarks;
#[cfg(not(target_arch = "wasm32"))]
mod cli;
mod disk;

mod homework;

#[cfg(target_arch = "wasm32")]
mod page;
#[cfg(test)]
mod tests;

#[cfg(target_arch = "wasm32")]
pub use app::main;
#[cfg(not(target_arch = "wasm32"))]
pub use cli::main;
pub use jamlab_core::{
    DetectorReading, Error, Event, Feature, Fields, GridlockSummary, LaneSummary, LinkSummary, Parameter, Scenario,
    Schedule, Simulation, Summary, TripSummary, Value, Vehicle,
};
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub use {
    cli::{Caller, call, main_with},
    disk::save_scenario,
};

use jamlab_core::{
    analysis, bytes, executor, fault, formula, job, key, language, lesson, model, opening, prose, road, scenario,
    share, sim, units, words,
};
use jamlab_data as data;
use jamlab_plot::{chart, export, view};
