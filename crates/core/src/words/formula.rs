//! Sentences for the faults of formulas.

use super::quoted;
use crate::fault::{self, FormulaFault};
use crate::language::{say, tr};
use crate::units::Dimension;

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
        SquareBrackets => {
            tr("square brackets hold only the unit of a number, as in `30[km/h]`. Group with round ones").into()
        }
        DerivativeSign => tr("a derivative has a name of its own. Write it as in `rho_x` or `V_xx`").into(),
        UnknownName { typed, nearest } => say!(
            "{typed} is not known in this formula. The nearest name is `{nearest}`. Correct it, or make it a parameter",
            typed = quoted(typed),
            nearest
        ),
        UnknownUnit { typed, known } => say!(
            "{typed} is no unit. Build one from {known}, as in `km/h` or `m/s^2`",
            typed = quoted(typed),
            known = known.join(", ")
        ),
        UnknownFunction { typed, known } => {
            say!("{typed} is no function. Choose one of {known}", typed = quoted(typed), known = known.join(", "))
        }
        NotAFunction { typed } => {
            say!("{typed} is a value, and no function. Write a product with `*`", typed = quoted(typed))
        }
        ArgumentCount { name, found, wanted } => {
            say!("the number of arguments of `{name}` is {found}, but must be {wanted}", name, found, wanted)
        }
        Mismatch { part, how, first, second } => {
            let (part, first, second) = (quoted(part), quantity(*first), quantity(*second));
            let cause = match how {
                fault::Mismatch::Adds => say!("{part} adds {second} to {first}", part, first, second),
                fault::Mismatch::Subtracts => say!("{part} subtracts {second} from {first}", part, first, second),
                fault::Mismatch::Compares => say!("{part} compares {first} with {second}", part, first, second),
                fault::Mismatch::Chooses => say!("{part} chooses between {first} and {second}", part, first, second),
            };
            say!("{cause}. Give both the same dimension. A number takes its unit as in `30[km/h]`", cause)
        }
        NeedsPureNumber { part, found } => say!(
            "{part} is {found}, but must be a pure number here. Divide it by a quantity of its own kind",
            part = quoted(part),
            found = quantity(*found)
        ),
        WrongDimension { found, wanted } => say!(
            "the formula gives {found}, but must give {wanted}. Check the units of its numbers and parameters",
            found = quantity(*found),
            wanted = quantity(*wanted)
        ),
    }
}

/// Such as "a speed", or "a quantity in m^2/s".
fn quantity(dimension: Dimension) -> String {
    let named = [
        (Dimension::NONE, tr("a pure number")),
        (Dimension::LENGTH, tr("a length")),
        (Dimension::TIME, tr("a time")),
        (Dimension::DENSITY, tr("a density")),
        (Dimension::SPEED, tr("a speed")),
        (Dimension::ACCELERATION, tr("an acceleration")),
        (Dimension::TIME.power(-1.0), tr("a rate")),
    ];
    let side = |sign: f64| {
        let power = |(symbol, exponent): (&str, f64)| match (sign * exponent * 1e3).round() / 1e3 {
            1.0 => Some(symbol.to_owned()),
            exponent => (exponent > 0.0).then(|| format!("{symbol}^{exponent}")),
        };
        [("m", dimension.0), ("s", dimension.1)].into_iter().filter_map(power).collect::<Vec<_>>()
    };
    let above = side(1.0).into_iter().reduce(|first, second| first + "*" + &second).unwrap_or("1".to_owned());
    let unit = side(-1.0).iter().fold(above, |unit, below| unit + "/" + below);
    named
        .iter()
        .find(|named| named.0.is(dimension))
        .map_or_else(|| say!("a quantity in {unit}", unit), |named| named.1.into())
}
