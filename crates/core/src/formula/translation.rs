//! From a tree to a graph, with a check of every name and every dimension on the way.

use super::Function::{self, *};
use super::{Expression, Formula, Graph, Node, Relation, plain_name};
use crate::fault::{Fault, FormulaFault, Mismatch, Place, Result, nearest};
use crate::units::{Dimension, FOOT, HOUR, KM, MILE, MINUTE};

/// A name, what it stands for, and its dimension.
pub type Meaning<'a> = (&'a str, Expression, Dimension);

const UNITS: [(&str, f64, Dimension); 9] = [
    ("m", 1.0, Dimension::LENGTH),
    ("km", KM, Dimension::LENGTH),
    ("ft", FOOT, Dimension::LENGTH),
    ("mi", MILE, Dimension::LENGTH),
    ("s", 1.0, Dimension::TIME),
    ("min", MINUTE, Dimension::TIME),
    ("h", HOUR, Dimension::TIME),
    ("mph", MILE / HOUR, Dimension::SPEED),
    ("veh", 1.0, Dimension::NONE),
];

/// A bare 0 has no dimension of its own, and takes any.
type Quantity = (Expression, Option<Dimension>);

struct Translator<'a> {
    graph: &'a mut Graph,
    text: &'a str,
    meanings: &'a [Meaning<'a>],
}

/// The factor to SI and the dimension of a unit such as `km/h`, which is itself a formula.
pub fn unit(text: &str) -> Result<(f64, Dimension)> {
    let whole =
        if text.trim().is_empty() || text.trim().starts_with('/') { format!("1{text}") } else { text.to_owned() };
    let mut graph = Graph::default();
    let meanings = UNITS.map(|(name, factor, dimension)| (name, graph.constant(factor), dimension));
    let mut translator = Translator { graph: &mut graph, text: &whole, meanings: &meanings };
    // Brackets would make a unit of a unit, to any depth.
    let formula = Formula::parse(&whole).ok().filter(|_| !text.contains('['));
    let found = formula.and_then(|formula| translator.quantity(&formula).ok());
    let read = found.and_then(|(factor, dimension)| Some((graph.value(factor)?, dimension?)));
    read.filter(|(factor, _)| factor.is_normal() && *factor > 0.0).ok_or_else(|| {
        FormulaFault::UnknownUnit { typed: text.to_owned(), known: UNITS.map(|own| own.0).into() }.into()
    })
}

impl Graph {
    /// `formula` was read from `text`, and must have the dimension `wanted`, if one is.
    pub fn translate(
        &mut self,
        formula: &Formula,
        text: &str,
        meanings: &[Meaning<'_>],
        wanted: Option<Dimension>,
    ) -> Result<Expression> {
        match (Translator { graph: self, text, meanings }.quantity(formula)?, wanted) {
            ((_, Some(found)), Some(wanted)) if !found.is(wanted) => {
                Err(at(formula, FormulaFault::WrongDimension { found, wanted }))
            }
            ((expression, _), _) => Ok(expression),
        }
    }
}

fn at(formula: &Formula, fault: impl Into<Fault>) -> Fault {
    fault.into().within(Place::Characters(formula.span.clone()))
}

impl Formula {
    /// What it was read from, out of the whole `text`.
    pub fn source(&self, text: &str) -> String {
        text.chars().take(self.span.end).skip(self.span.start).collect()
    }

    fn is_of_numbers_alone(&self) -> bool {
        !matches!(self.node, Node::Symbol(_)) && self.parts().into_iter().all(Self::is_of_numbers_alone)
    }
}

impl Translator<'_> {
    /// The dimension that two quantities of `whole` must share.
    fn shared(&self, whole: &Formula, how: Mismatch, pair: [Option<Dimension>; 2]) -> Result<Option<Dimension>> {
        match pair {
            [Some(first), Some(second)] if !first.is(second) => {
                Err(at(whole, FormulaFault::Mismatch { part: whole.source(self.text), how, first, second }))
            }
            [first, second] => Ok(first.or(second)),
        }
    }

    fn pure_number(&mut self, formula: &Formula) -> Result<Expression> {
        match self.quantity(formula)? {
            (_, Some(found)) if !found.is(Dimension::NONE) => {
                Err(at(formula, FormulaFault::NeedsPureNumber { part: formula.source(self.text), found }))
            }
            (expression, _) => Ok(expression),
        }
    }

    fn quantity(&mut self, formula: &Formula) -> Result<Quantity> {
        Ok(match &formula.node {
            Node::Number(digits, written) => {
                let number = digits.parse().unwrap_or(f64::NAN);
                let (factor, dimension) = if written.is_empty() {
                    (1.0, Dimension::NONE)
                } else {
                    unit(written).map_err(|fault| at(formula, fault))?
                };
                (self.graph.constant(number * factor), (number != 0.0 || !written.is_empty()).then_some(dimension))
            }
            Node::Symbol(name) => self.symbol(name).map_err(|fault| at(formula, fault))?,
            Node::Key(_) => return Err(at(formula, FormulaFault::SquareBrackets)),
            Node::Derivative(..) => return Err(at(formula, FormulaFault::DerivativeSign)),
            Node::Sum(parts) => self.sum(formula, parts)?,
            Node::Product(factors) => self.product(factors.iter().map(|factor| (Multiply, factor)))?,
            Node::Fraction(pair) => self.product([(Multiply, &pair[0]), (Divide, &pair[1])].into_iter())?,
            Node::Power(pair) => self.power(&pair[0], &pair[1])?,
            Node::Call(name, arguments) => self.call(formula, name, arguments)?,
            Node::Comparison(relation, pair) => (self.comparison(formula, *relation, pair)?, Some(Dimension::NONE)),
        })
    }

    fn symbol(&self, typed: &str) -> std::result::Result<Quantity, FormulaFault> {
        let (name, names) = (plain_name(typed), self.meanings.iter().map(|meaning| meaning.0));
        match self.meanings.iter().find(|meaning| plain_name(meaning.0) == name) {
            Some(&(_, expression, dimension)) => Ok((expression, Some(dimension))),
            None => Err(FormulaFault::UnknownName {
                typed: typed.to_owned(),
                nearest: if name == "e" { "exp" } else { nearest(&name, names) }.to_owned(),
            }),
        }
    }

    fn sum(&mut self, whole: &Formula, parts: &[(bool, Formula)]) -> Result<Quantity> {
        let (mut sum, mut dimension) = (self.graph.constant(0.0), None);
        for (index, (is_minus, part)) in parts.iter().enumerate() {
            let (function, how) = if *is_minus { (Subtract, Mismatch::Subtracts) } else { (Add, Mismatch::Adds) };
            let (term, own) = self.quantity(part)?;
            // A term and the one before it show the fault. Only the whole holds its brackets.
            let span =
                if parts.len() <= 2 { whole.span.clone() } else { parts[index.max(1) - 1].1.span.start..part.span.end };
            let pair = Formula { node: Node::Sum(Vec::new()), span };
            (sum, dimension) = (self.graph.apply(function, &[sum, term]), self.shared(&pair, how, [dimension, own])?);
        }
        Ok((sum, dimension))
    }

    fn product<'f>(&mut self, factors: impl Iterator<Item = (Function, &'f Formula)>) -> Result<Quantity> {
        let (mut product, mut dimension) = (self.graph.constant(1.0), Some(Dimension::NONE));
        for (function, factor) in factors {
            let (factor, own) = self.quantity(factor)?;
            product = self.graph.apply(function, &[product, factor]);
            dimension =
                dimension.zip(own).map(|(all, own)| all.times(own.power(if function == Divide { -1.0 } else { 1.0 })));
        }
        Ok((product, dimension))
    }

    fn power(&mut self, base: &Formula, exponent: &Formula) -> Result<Quantity> {
        let ((lower, dimension), upper) = (self.quantity(base)?, self.pure_number(exponent)?);
        // A slider must not change a dimension.
        let dimension = match (dimension, self.graph.value(upper).filter(|_| exponent.is_of_numbers_alone())) {
            (Some(own), Some(fixed)) => own.power(fixed),
            (Some(found), None) if !found.is(Dimension::NONE) => {
                return Err(at(base, FormulaFault::NeedsPureNumber { part: base.source(self.text), found }));
            }
            _ => Dimension::NONE,
        };
        Ok((self.graph.apply(Power, &[lower, upper]), Some(dimension)))
    }

    fn comparison(&mut self, whole: &Formula, relation: Relation, [left, right]: &[Formula; 2]) -> Result<Expression> {
        let ((left, first), (right, second)) = (self.quantity(left)?, self.quantity(right)?);
        self.shared(whole, Mismatch::Compares, [first, second])?;
        let (function, operands) = match relation {
            Relation::Less => (Less, [left, right]),
            Relation::Greater => (Less, [right, left]),
            Relation::AtMost => (AtMost, [left, right]),
            Relation::AtLeast => (AtMost, [right, left]),
            Relation::Equal => (Equal, [left, right]),
            Relation::Unequal => (Subtract, [self.graph.constant(1.0), self.graph.apply(Equal, &[left, right])]),
        };
        Ok(self.graph.apply(function, &operands))
    }

    fn call(&mut self, whole: &Formula, name: &str, arguments: &[Formula]) -> Result<Quantity> {
        let Some(&(known, function, wanted)) = Function::NAMED.iter().find(|known| known.0 == name) else {
            let (typed, known) = (name.to_owned(), Function::NAMED.map(|known| known.0).into());
            let fault = if self.symbol(name).is_ok() {
                FormulaFault::NotAFunction { typed }
            } else {
                FormulaFault::UnknownFunction { typed, known }
            };
            return Err(at(whole, fault));
        };
        if arguments.len() < wanted || (arguments.len() > wanted && ![Min, Max].contains(&function)) {
            return Err(at(whole, FormulaFault::ArgumentCount { name: known, found: arguments.len(), wanted }));
        }
        let (mut first, mut dimension) = match function {
            Exp | Ln | Tanh | If => (self.pure_number(&arguments[0])?, Some(Dimension::NONE)),
            _ => self.quantity(&arguments[0])?,
        };
        match function {
            If => {
                let [(then, own), (otherwise, other)] = [self.quantity(&arguments[1])?, self.quantity(&arguments[2])?];
                Ok((
                    self.graph.apply(If, &[first, then, otherwise]),
                    self.shared(whole, Mismatch::Chooses, [own, other])?,
                ))
            }
            Min | Max => {
                for argument in &arguments[1..] {
                    let (next, own) = self.quantity(argument)?;
                    dimension = self.shared(whole, Mismatch::Compares, [dimension, own])?;
                    first = self.graph.apply(function, &[first, next]);
                }
                Ok((first, dimension))
            }
            _ => Ok((
                self.graph.apply(function, &[first]),
                dimension.map(|own| own.power(if function == Sqrt { 0.5 } else { 1.0 })),
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::rows::Block;
    use crate::tests::assert_near;

    /// Of the pure numbers x and y.
    fn translated(text: &str) -> (Graph, Expression) {
        let mut graph = Graph::default();
        let meanings = [("x", graph.input(0), Dimension::NONE), ("y", graph.input(1), Dimension::NONE)];
        let root = graph.translate(&Formula::parse(text).unwrap(), text, &meanings, None).unwrap();
        (graph, root)
    }

    #[test]
    fn values_are_those_of_rust_in_a_row_and_at_a_point() {
        type Case = (&'static str, fn(f64, f64) -> f64);
        let cases: [Case; 5] = [
            ("-x^2 + 2^-y * (x - 3)^3 / y^-2", |x, y| -x * x + 2f64.powf(-y) * (x - 3.0).powi(3) * y * y),
            ("sqrt(x) * exp(-y) - ln(x / y) + tanh(x - y)", |x, y| {
                x.sqrt() * (-y).exp() - (x / y).ln() + (x - y).tanh()
            }),
            ("min(x, y, 1) + max(abs(x - 2), y) + x^y", |x, y| x.min(y).min(1.0) + (x - 2.0).abs().max(y) + x.powf(y)),
            ("if(x >= y, x, 0) + (x != y) + 2 * (x > 1) + 4 * (x == x)", |x, y| {
                f64::from(x >= y) * x + 5.0 + 2.0 * f64::from(x > 1.0)
            }),
            ("x * 36[km/h] * 30[/km] * 1[min] + 1[mi] / 1[ft]", |x, _| 18.0 * x + 5280.0),
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let rows: [Block; 2] = [(); 2].map(|()| std::array::from_fn(|_| 0.1 + 3.0 * random.f64()));
        for (text, expected) in cases {
            let (graph, root) = translated(text);
            let program = graph.program([root]);
            for (lane, found) in program.over(&rows)[0].into_iter().enumerate() {
                assert_near(found, expected(rows[0][lane], rows[1][lane]), 1e-10, text);
                assert_eq!([found], program.at(&rows.map(|row| row[lane])));
            }
        }
    }

    fn random_text(random: &mut fastrand::Rng, depth: u32) -> String {
        let forms = ["x", "y", "0.7", "(a+b)", "(a-b)", "(a*b)", "(a/(2+b^2))", "(1+a^2)^tanh(b)", "sqrt(1+a^2)"];
        let forms = [&forms[..], &["exp(-a^2)", "ln(2+abs(a))", "min(a,b)", "max(a,b)", "if(a<b,a^3,b)"]].concat();
        let form = forms[random.usize(if depth == 0 { 0..3 } else { 3..forms.len() })];
        let [a, b] = [(); 2].map(|()| if depth == 0 { String::new() } else { random_text(random, depth - 1) });
        let word = |word: &str| match word.split_at(word.len() - 1) {
            ("a", end) => format!("({a}){end}"),
            ("b", end) => format!("({b}){end}"),
            _ => word.to_owned(),
        };
        form.split_inclusive(|letter: char| !letter.is_alphabetic()).map(word).collect()
    }

    #[test]
    fn derivatives_agree_with_differences() {
        let (mut random, mut sloping) = (fastrand::Rng::with_seed(2), 0);
        for _ in 0..1000 {
            let (text, [x, y]) = (random_text(&mut random, 3), [random.f64(), random.f64()]);
            let (mut graph, root) = translated(&text);
            let slope = graph.derivative(root, 0);
            let at = |x: f64| graph.program([root, slope]).at(&[x, y]);
            assert_near(at(x)[1], (at(x + 1e-5)[0] - at(x - 1e-5)[0]) / 2e-5, 1e-5 * (1.0 + at(x)[1].abs()), &text);
            sloping += usize::from(at(x)[1] != 0.0);
        }
        assert!(sloping > 500, "{sloping}");
    }

    #[test]
    fn the_degree_tells_what_is_linear() {
        let degree = |text: &str| {
            let (mut graph, root) = translated(text);
            graph.degree(root, &[0])
        };
        assert_eq!(
            ["exp(y)", "if(y > 0, x / y, 2 - x * y)", "x * x", "1 / x", "if(x > 0, 1, 2)"].map(degree),
            [0, 1, 2, 2, 2]
        );
    }
}
