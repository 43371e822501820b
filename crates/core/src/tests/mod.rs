//! Tests of whole runs, against references that do not come from this code.

mod cars;
mod collocation;
mod destinations;
mod entrance;
mod equations;
mod exact;
mod exercises;
mod formulas;
mod generated;
mod helpers;
mod junctions;
mod kinetic;
mod kinetic_ahead;
mod lanes;
mod lessons;
mod linear;
mod links;
mod manufactured;
mod networks;
mod open_road;
mod patterns;
mod presets;
mod random_roads;
mod readouts;
mod reference;
mod replay;
mod robustness;
mod scenario_files;
mod single;
mod single_roads;
mod transmission;
mod trucks;

pub use helpers::*;

use crate::key::Key;
use crate::model::State;
use crate::{Scenario, Simulation};

/// Outside the tests a fault has no text of its own.
impl std::fmt::Display for crate::fault::Fault {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&crate::words::fault(self))
    }
}
