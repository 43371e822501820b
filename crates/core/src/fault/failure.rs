//! What fails although the input is allowed.

use super::{BlowUp, Growth};
use std::path::PathBuf;

/// Commands exit with status 1 on these, and with 2 on any other fault.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    CannotWrite { path: PathBuf, error: std::io::ErrorKind },

    NoPicture { cause: String },
    NoThreads { error: String },
    SolverEnded,
    Collapse,
    Runaway,
    BlowUp(BlowUp),

    NoSolution { objection: Objection },
    Stalled,
    LostVehicles { time: f64, lost: f64, scenario: String },
    NeedlessCollapse { scenario: String },
    NoRun,
    NoSettingsFolder,
    Unexpected { cause: String },
}

/// Why the equations have no solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Objection {
    InfinitePressure,
    /// Beyond this density.
    IllPosed {
        above: f64,
    },
    IllPosedFormula {
        from: f64,
        to: f64,
        growth: Growth,
    },
}
