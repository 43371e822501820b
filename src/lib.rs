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
// Loops over several rows of one known length vectorise best with an index.
#![allow(clippy::needless_range_loop)]
// Much that the commands share with the window has parts that only one of them uses.
#![cfg_attr(any(not(feature = "gui"), target_arch = "wasm32"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
#[cfg(feature = "gui")]
mod app;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod benchmarks;
mod bytes;
mod chart;
#[cfg(not(target_arch = "wasm32"))]
mod cli;
mod data;
mod disk;
mod export;
mod fault;

mod job;
mod key;
mod language;
mod lesson;
mod lesson_check;
mod model;
mod numerics;
mod opening;

mod executor;
#[cfg(target_arch = "wasm32")]
mod page;
mod road;
mod scenario;
mod share;
mod sim;
mod solver;
#[cfg(test)]
mod tests;
mod units;
mod words;

pub use api::{DetectorReading, Error, Fields, Vehicle};
#[cfg(target_arch = "wasm32")]
pub use app::main;
#[cfg(not(target_arch = "wasm32"))]
pub use cli::main;
pub use key::Value;
pub use road::{Feature, Schedule};
pub use scenario::{Event, Scenario};
pub use sim::{LaneSummary, LinkSummary, Simulation, Summary};
