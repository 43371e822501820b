//! Sentences for the faults of formulas, and for what their theory says.

use super::quoted;
use crate::fault::{self, BlowUp, Excess, Flaw, FormulaFault, FormulaRemark, Growth};
use crate::language::{say, tr};
use crate::units::{Dimension, KM, KMH, PER_KM};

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
        Flawed { density, flaw } => flawed(density / PER_KM, *flaw),
        NobodyDrives => {
            tr("with this formula nobody drives on an empty road. Let it lead to a speed such as `V0` there").into()
        }
        TooManyParameters { count, limit } => {
            say!("there are {count} parameters, but the limit is {limit}. Remove some", count, limit)
        }
        BadName { typed, longest } => say!(
            "{typed} is no name. Begin with a letter, and use at most {longest} letters, digits and `_`",
            typed = quoted(typed),
            longest
        ),
        TakenName { typed } => say!("the name {typed} has a meaning already. Choose another", typed = quoted(typed)),
        BadRange { name } => say!("`min` of `{name}` must be less than `max`, and both finite", name),
        OutOfRange { name, value, low, high } => say!(
            "the parameter `{name}` is {value:?}, but must be from {low:?} to {high:?}. Change it, or its `min` and `max`",
            name,
            value,
            low,
            high
        ),
        Undeclared { typed, known } if known.is_empty() => {
            say!("there is no parameter {typed}. Declare it under `parameters`", typed = quoted(typed))
        }
        Undeclared { typed, known } => say!(
            "there is no parameter {typed}. Choose one of `{known}`, or declare it under `parameters`",
            typed = quoted(typed),
            known = known.join("`, `")
        ),
        NoFormulaKey { typed, known } => {
            say!("{typed} holds no formula. Choose one of `{known}`", typed = quoted(typed), known = known.join("`, `"))
        }
        CannotMix { what } => say!(
            "a typed passing law holds for all vehicles and lanes together, so it does not support {what}. Choose another law",
            what = tr(what)
        ),
    }
}

fn flawed(per_km: f64, flaw: Flaw) -> String {
    match flaw {
        Flaw::NotFinite => say!(
            "the law is not finite at {per_km:.1} per km. Look for a division by 0, or a root or `ln` of a negative number",
            per_km
        ),
        Flaw::Negative => {
            say!("the law turns negative at {per_km:.1} per km. Change it, or put it into `max(0, …)`", per_km)
        }
        Flaw::TooFast => say!(
            "the law exceeds 1000 km/h at {per_km:.1} per km. Check the units of its numbers and parameters",
            per_km
        ),
        Flaw::AboveOne => {
            say!("the chance exceeds 1 at {per_km:.1} per km. Change it, or put it into `min(1, …)`", per_km)
        }
    }
}

pub fn ill_posed(from: f64, to: f64, growth: Growth) -> String {
    let why = match growth {
        Growth::ComplexWaves => {
            tr("Drivers speed up towards denser traffic. Turn the sign of the term with `rho_x`, or add a viscosity")
        }
        Growth::NegativeViscosity => tr("The viscosity is negative. Turn the sign of the term with `V_xx`"),
        Growth::UndampedCurvature => tr("Nothing damps the term with `rho_xx`. Add a viscosity"),
    };
    say!(
        "the equations are ill-posed from {from:.1} to {to:.1} per km, where the shortest ripples grow without bound. {why}",
        from = from / PER_KM,
        to = to / PER_KM,
        why
    )
}

pub fn blow_up(BlowUp { position, term, excess }: &BlowUp) -> String {
    let cure = match excess {
        Excess::NoNumber => {
            tr("It is no number there. Keep what stands in a root or in `ln` positive, as `max(0, …)` does")
        }
        Excess::Alone => tr("That vehicle has nobody ahead, so `s` is huge. Bound the term with `min`"),
        Excess::Unbounded => tr("It drives the speed beyond all bounds. Check its sign and what it divides by"),
    };
    say!(
        "the acceleration blows up at {km:.2} km, in the term {term}. {cure}",
        km = position / KM,
        term = quoted(term),
        cure
    )
}

pub fn remark(remark: &FormulaRemark) -> String {
    use FormulaRemark::*;
    match *remark {
        Capped { below } => {
            say!(
                "the law is infinite on an empty road, so it is capped at V₀ below {below:.1} per km",
                below = below / PER_KM
            )
        }
        BroughtToRest { speed, beyond } => say!(
            "the law still gives {speed:.2} km/h on a full road, so it is brought down to 0 from {beyond:.1} per km on",
            speed = speed / KMH,
            beyond = beyond / PER_KM
        ),
        NoSteadySpeed { from, to } => say!(
            "from {from:.0} to {to:.0} per km traffic has no equilibrium below 1000 km/h. A speed–density law stands in for it there",
            from = from / PER_KM,
            to = to / PER_KM
        ),
        AnySpeedIsSteady => {
            tr("every speed is steady under this formula. A speed–density law stands in for its equilibrium").into()
        }
        IgnoresLimits => {
            tr("the acceleration names neither `V0` nor `Ve`, so speed limits and gradients do not act on it").into()
        }
        IllPosed { from, to, growth } => ill_posed(from, to, growth),
        OutrunsVehicles { by } => say!(
            "a wave outruns the vehicles by up to {by:.0} km/h, so drivers respond to traffic behind them. That is Daganzo's objection",
            by = by / KMH
        ),
        Idle { key, reason } => {
            say!("`{key}` has no effect here: {reason}", key = key.name(), reason = super::unused(reason))
        }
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
