//! The engine of jamlab: models, roads, scenarios, solvers and the simulation. It needs no window, font or image.
//!
//! The crate `jamlab` exports the same items, and explains them. The hidden modules serve the other crates of this
//! workspace, and may change in any version.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Loops over several rows of one known length vectorise best with an index.
#![allow(clippy::needless_range_loop)]

// The helpers of the tests are shared with the other crates, and so call this one by its name.
#[cfg(test)]
extern crate self as jamlab_core;

#[doc(hidden)]
pub mod analysis;
mod api;
#[doc(hidden)]
pub mod bytes;
#[doc(hidden)]
pub mod executor;
#[doc(hidden)]
pub mod fault;
#[doc(hidden)]
pub mod formula;
#[doc(hidden)]
pub mod job;
#[doc(hidden)]
pub mod key;
#[doc(hidden)]
pub mod language;
#[doc(hidden)]
pub mod lesson;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod numerics;
#[doc(hidden)]
pub mod opening;
#[doc(hidden)]
pub mod prose;
#[doc(hidden)]
pub mod road;
#[doc(hidden)]
pub mod scenario;
#[doc(hidden)]
pub mod share;
#[doc(hidden)]
pub mod sim;
#[doc(hidden)]
pub mod solver;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod units;
#[doc(hidden)]
pub mod views;
#[doc(hidden)]
pub mod words;

pub use api::{DetectorReading, Error, Fields, Vehicle};
pub use key::{Parameter, Value};
pub use road::{Feature, Schedule};
pub use scenario::{Event, Scenario};
pub use sim::{GridlockSummary, LaneSummary, LinkSummary, Simulation, Summary, TripSummary};
