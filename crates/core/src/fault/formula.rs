//! Faults of the formulas that users type.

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
}

/// What a formula does with two quantities of different dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mismatch {
    Adds,
    Subtracts,
    Compares,
    Chooses,
}
