//! Faults of the formulas that users type.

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
}
