//! The operations that formulas are made of. They have no branches or library calls, so loops over them vectorise,
//! and they give the same bits on every system. What is no number stays none, so that it is noticed.

use crate::numerics::lanewise::{log2, two_to_the};
use std::f64::consts::{LN_2, LOG2_E};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Sqrt,
    Exp,
    Ln,
    Tanh,
    Abs,
    Min,
    Max,
    If,
    Less,
    AtMost,
    Equal,
}

#[inline(always)]
fn exp(x: f64) -> f64 {
    let beyond = if x < 0.0 { 0.0 } else { x * f64::INFINITY };
    if x.abs() < 690.0 { two_to_the(x * LOG2_E) } else { beyond }
}

#[inline(always)]
fn ln(x: f64) -> f64 {
    let beyond = if x == 0.0 { f64::NEG_INFINITY } else { x.sqrt() };
    if (x > 0.0) & (x < f64::INFINITY) { LN_2 * log2(x.abs()) } else { beyond }
}

impl Function {
    /// Those that users call by name, with the number of their arguments. `min` and `max` take more too.
    pub const NAMED: [(&str, Self, usize); 8] = [
        ("sqrt", Self::Sqrt, 1),
        ("exp", Self::Exp, 1),
        ("ln", Self::Ln, 1),
        ("tanh", Self::Tanh, 1),
        ("abs", Self::Abs, 1),
        ("min", Self::Min, 2),
        ("max", Self::Max, 2),
        ("if", Self::If, 3),
    ];

    /// It ignores the operands that it has no use for. A comparison gives 1 or 0.
    #[inline(always)]
    pub fn of(self, a: f64, b: f64, c: f64) -> f64 {
        let either = |takes_first: bool| if takes_first | a.is_nan() { a } else { b };
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => exp(if b == 0.0 { 0.0 } else { b * ln(a) }),
            Self::Sqrt => a.sqrt(),
            Self::Exp => exp(a),
            Self::Ln => ln(a),
            Self::Tanh => (1.0 - 2.0 / (1.0 + exp(2.0 * a.abs()))).copysign(a),
            Self::Abs => a.abs(),
            Self::Min => either(a < b),
            Self::Max => either(a > b),
            Self::If => {
                if a == 0.0 {
                    c
                } else {
                    b
                }
            }
            Self::Less => f64::from(a < b),
            Self::AtMost => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Function::*;

    #[test]
    fn they_agree_with_the_library_also_at_their_ends() {
        let mut random = fastrand::Rng::with_seed(1);
        let usual = (0..2000).map(|_| 40.0 * random.f64() - 20.0);
        for x in usual.chain([0.0, 1.0, 800.0, -800.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN]) {
            let expected = [(Exp, x.exp()), (Ln, x.ln()), (Tanh, x.tanh()), (Power, x.max(-9.0).powf(1.7))];
            for (function, expected) in expected.into_iter().take(if x.is_nan() { 3 } else { 4 }) {
                let found = function.of(x, 1.7, 0.0);
                let is_near = (found - expected).abs() <= 2e-12 * expected.abs().max(f64::from(function != Exp));
                assert!(is_near || found == expected || (found.is_nan() && expected.is_nan()), "{function:?} of {x}");
            }
        }
        assert!(
            [Min, Max].iter().all(|own| own.of(f64::NAN, 1.0, 0.0).is_nan() && own.of(1.0, f64::NAN, 0.0).is_nan())
        );
    }
}
