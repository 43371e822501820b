//! Faults of the formulas that users type.

use super::Unused;
use crate::key::Key;
use crate::units::Dimension;

#[derive(Clone, Debug, PartialEq)]
pub enum FormulaFault {
    TooLong {
        limit: usize,
    },
    TooDeep {
        limit: usize,
    },
    /// Where a number, a name or a bracket must come. Nothing is found at the end of the text.
    NoValue {
        found: Option<char>,
    },
    NoOperator {
        found: char,
    },
    NoNumber {
        typed: String,
    },
    Unclosed,
    SquareBrackets,
    DerivativeSign,
    UnknownName {
        typed: String,
        nearest: String,
    },
    UnknownUnit {
        typed: String,
        known: Vec<&'static str>,
    },
    UnknownFunction {
        typed: String,
        known: Vec<&'static str>,
    },
    NotAFunction {
        typed: String,
    },
    ArgumentCount {
        name: &'static str,
        found: usize,
        wanted: usize,
    },
    Mismatch {
        part: String,
        how: Mismatch,
        first: Dimension,
        second: Dimension,
    },
    NeedsPureNumber {
        part: String,
        found: Dimension,
    },
    WrongDimension {
        found: Dimension,
        wanted: Dimension,
    },
    /// A law, from this density on.
    Flawed {
        density: f64,
        flaw: Flaw,
    },
    NobodyDrives,
    TooManyParameters {
        count: usize,
        limit: usize,
    },
    BadName {
        typed: String,
        longest: usize,
    },
    TakenName {
        typed: String,
    },
    BadRange {
        name: String,
    },
    OutOfRange {
        name: String,
        value: f64,
        low: f64,
        high: f64,
    },
    Undeclared {
        typed: String,
        known: Vec<String>,
    },
    NoFormulaKey {
        typed: String,
        known: Vec<&'static str>,
    },
    CannotMix {
        what: &'static str,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    NotFinite,
    Negative,
    TooFast,
    AboveOne,
}

/// Why ripples grow the faster the shorter they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Growth {
    ComplexWaves,
    NegativeViscosity,
    UndampedCurvature,
}

/// What is worth telling of a formula. Densities and speeds are in SI.
#[derive(Clone, Debug, PartialEq)]
pub enum FormulaRemark {
    Capped {
        below: f64,
    },
    /// The law has this speed on a full road.
    BroughtToRest {
        speed: f64,
        beyond: f64,
    },
    NoSteadySpeed {
        from: f64,
        to: f64,
    },
    AnySpeedIsSteady,
    IgnoresLimits,
    IllPosed {
        from: f64,
        to: f64,
        growth: Growth,
    },
    OutrunsVehicles {
        by: f64,
    },
    Idle {
        key: Key,
        reason: Unused,
    },
}

/// Where a typed acceleration has gone beyond all bounds, and its largest term there.
#[derive(Clone, Debug, PartialEq)]
pub struct BlowUp {
    pub position: f64,
    pub term: String,
    pub excess: Excess,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Excess {
    NoNumber,
    /// For a driver with nobody ahead.
    Alone,
    Unbounded,
}

impl Excess {
    pub fn of(size: f64) -> Self {
        if size.is_nan() { Self::NoNumber } else { Self::Unbounded }
    }
}

/// What a formula does with two quantities of different dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mismatch {
    Adds,
    Subtracts,
    Compares,
    Chooses,
}
