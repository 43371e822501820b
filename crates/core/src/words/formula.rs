//! Sentences for the faults of formulas.

use super::quoted;
use crate::fault::FormulaFault;
use crate::language::{say, tr};

pub fn of_formula(fault: &FormulaFault) -> String {
    use FormulaFault::*;
    match fault {
        TooLong { limit } => say!("the formula has more than {limit} characters. Shorten it", limit),
        TooDeep { limit } => say!("the formula is nested more than {limit} levels deep. Write it more plainly", limit),
        NoValue { found: None } => tr("the formula ends too soon. Add a number or a name").into(),
        NoValue { found: Some(found) } => {
            say!("{found} stands where a number, a name or `(` must come", found = quoted(&found.to_string()))
        }
        NoOperator { found: ')' } => tr("this bracket closes nothing. Remove it, or open it").into(),
        NoOperator { found: ',' } => {
            tr("a comma stands only between the arguments of a function. Write decimals with a point").into()
        }
        NoOperator { found: '=' } => {
            tr("a formula is only the right side of its equation. To compare, write `==`").into()
        }
        NoOperator { found: '<' | '>' } => {
            tr("one comparison follows another. Join them with `*`, each in brackets").into()
        }
        NoOperator { found } => say!(
            "an operator is missing before {found}. Write a product with `*`, and a unit as in `30[km/h]`",
            found = quoted(&found.to_string())
        ),
        NoNumber { typed } => {
            say!("{typed} is no finite number. Write one as in `0.25` or `3e-6`", typed = quoted(typed))
        }
        Unclosed => tr("this bracket is never closed. Close it").into(),
    }
}
