//! The size of each term of the shown equations along the road, worked out from its formula.

use crate::formula::{self, Formula, Function, Node};
use crate::key::Key;
use crate::language::phrase;
use crate::model::custom::Role;
use crate::model::{ACCELERATION, Diagram, Line, Parameters, State, Term};
use crate::sim::Snapshot;
use std::f64::consts::{PI, SQRT_2, TAU};

/// A model's equations as trees.
#[derive(Clone, Default)]
pub struct Equations {
    pub balances: Vec<Balance>,
    /// The left side as it is written, and the right.
    pub definitions: Vec<(&'static str, Formula)>,
}

#[derive(Clone, PartialEq)]
pub struct Balance {
    /// The first is the change in time.
    pub terms: Vec<(&'static str, Formula)>,
    /// How many of them stand on the left.
    pub left: usize,
}

pub fn key_of(symbol: &str) -> Option<Key> {
    let built_in = || Key::all().find(|key| key.spec().symbol.trim_start_matches('√') == symbol);
    Key::parameter_in(symbol).map_or_else(built_in, |_| Key::named(symbol).ok())
}

/// The chance of passing at the local density. Elsewhere than in its own definition, that is what p means.
const PASSING: &str = "p(ρ)";

impl Balance {
    /// That of a fluid with this acceleration.
    pub fn typed(acceleration: &Formula) -> Self {
        let right = acceleration.terms().into_iter().map(|term| (name_of(&term), term));
        Self { terms: parsed(ACCELERATION).chain(right).collect(), left: ACCELERATION.len() }
    }

    /// The symbol of the field that it is for.
    pub fn field(&self) -> &str {
        match self.terms[0].1.parts()[..] {
            [Formula { node: Node::Symbol(field), .. }] => field,
            _ => "",
        }
    }
}

fn parsed(terms: &[Term]) -> impl Iterator<Item = (&'static str, Formula)> {
    terms.iter().filter_map(|term| Some((term.0, Formula::parse(term.1).ok()?)))
}

/// A typed term goes by the highest derivative in it.
fn name_of(term: &Formula) -> &'static str {
    let names = [
        ("∂ₓ²(V)", phrase("viscosity")),
        ("∂ₓ²(ρ)", phrase("dispersion")),
        ("∂ₓ(V)", phrase("anticipation")),
        ("∂ₓ(ρ)", phrase("pressure")),
        ("Vₑ", phrase("relaxation")),
    ];
    let text = term.to_string();
    names.into_iter().find(|(symbol, _)| text.contains(symbol)).map_or(phrase("acceleration"), |named| named.1)
}

impl Equations {
    pub fn of(parameters: &Parameters) -> Self {
        let mut all = Self::default();
        for line in parameters.equations() {
            match line {
                Line::Balance(left, right) => {
                    all.balances.push(Balance { terms: parsed(left).chain(parsed(right)).collect(), left: left.len() });
                }
                Line::Definition(text) => all
                    .definitions
                    .extend(text.split_once(" = ").and_then(|(left, right)| Some((left, Formula::parse(right).ok()?)))),
                Line::Typed(role) => match role.shown(&role.text(&parameters.values), &parameters.values) {
                    Ok(formula) if role == Role::Fluid => all.balances.push(Balance::typed(&formula)),
                    read => all.definitions.extend(read.ok().map(|formula| (role.left_side(), formula))),
                },
                Line::Remark(_) => {}
            }
        }
        all
    }

    fn definition(&self, symbol: &str) -> Option<&Formula> {
        self.definitions.iter().find(|line| line.0 == symbol).map(|line| &line.1)
    }

    /// Whether `key` is in `formula`, or in the definition of anything that is.
    pub fn involves(&self, formula: &Formula, key: Key) -> bool {
        self.involves_within(formula, key, 5)
    }

    fn involves_within(&self, formula: &Formula, key: Key, depth: u32) -> bool {
        let defined = match &formula.node {
            Node::Key(symbol) if key_of(symbol) == Some(key) => return true,
            Node::Key(symbol) if symbol == "p" => self.definition(PASSING),
            Node::Symbol(symbol) => {
                let plain = symbol.trim_end_matches(['ₐ', 'ₘ', '′']);
                self.definition(plain).or(self.definition(&format!("{plain}²")))
            }
            _ => return formula.parts().into_iter().any(|part| self.involves_within(part, key, depth)),
        };
        depth > 0 && defined.is_some_and(|definition| self.involves_within(definition, key, depth - 1))
    }

    /// By cell, in SI. The change in time is what the other terms add up to. `None` for a term of a distribution.
    pub fn term(&self, now: &Snapshot, balance: &Balance, index: usize) -> Option<Vec<f64>> {
        let law = now.settings.model().role().map(|_| Diagram::new(&now.settings.parameters()));
        let road =
            Along { equations: self, now, states: &now.states, law: law.as_ref(), defines_passing: law.is_some() };
        if index > 0 {
            return road.value(&balance.terms[index].1);
        }
        (1..balance.terms.len()).try_fold(road.even(0.0), |sum, other| {
            Some(both(sum, &road.value(&balance.terms[other].1)?, |sum, term| {
                if other < balance.left { sum - term } else { sum + term }
            }))
        })
    }
}

/// Works formulas out for each cell.
#[derive(Clone, Copy)]
struct Along<'a> {
    equations: &'a Equations,
    now: &'a Snapshot,
    states: &'a [State],
    /// Vₑ of a typed fluid, whose equilibrium may be another.
    law: Option<&'a Diagram>,
    /// Whether p is the key itself, as in its own law and in a typed acceleration.
    defines_passing: bool,
}

fn both(first: Vec<f64>, second: &[f64], join: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    first.into_iter().zip(second).map(|(a, &b)| join(a, b)).collect()
}

impl Along<'_> {
    fn even(self, value: f64) -> Vec<f64> {
        vec![value; self.states.len()]
    }

    fn by_cell(self, value: impl Fn(usize, State) -> f64) -> Option<Vec<f64>> {
        Some(self.states.iter().enumerate().map(|(cell, &state)| value(cell, state)).collect())
    }

    fn of(self, inner: &Formula, function: impl Fn(f64) -> f64) -> Option<Vec<f64>> {
        Some(self.value(inner)?.into_iter().map(function).collect())
    }

    fn pair(self, parts: &[Formula], join: impl Fn(f64, f64) -> f64) -> Option<Vec<f64>> {
        Some(both(self.value(parts.first()?)?, &self.value(parts.get(1)?)?, join))
    }

    fn call(self, function: Function, arguments: &[Formula]) -> Option<Vec<f64>> {
        let rows: Vec<Vec<f64>> = arguments.iter().map(|argument| self.value(argument)).collect::<Option<_>>()?;
        self.by_cell(|cell, _| match &rows[..] {
            [test, then, otherwise] if function == Function::If => function.of(test[cell], then[cell], otherwise[cell]),
            [only] => function.of(only[cell], 0.0, 0.0),
            _ => rows.iter().map(|row| row[cell]).reduce(|a, b| function.of(a, b, 0.0)).unwrap_or(f64::NAN),
        })
    }

    fn value(self, formula: &Formula) -> Option<Vec<f64>> {
        match &formula.node {
            Node::Number(digits, unit) => Some(self.even(digits.parse::<f64>().ok()? * formula::unit(unit).ok()?.0)),
            Node::Symbol(symbol) => self.symbol(symbol),
            Node::Key(symbol) => self.key(self.now.settings.own_key(key_of(symbol)?)),
            Node::Sum(parts) => parts.iter().try_fold(self.even(0.0), |sum, (is_minus, part)| {
                Some(both(sum, &self.value(part)?, |a, b| if *is_minus { a - b } else { a + b }))
            }),
            Node::Product(parts) => parts
                .iter()
                .try_fold(self.even(1.0), |product, part| Some(both(product, &self.value(part)?, |a, b| a * b))),
            Node::Fraction(pair) => self.pair(&pair[..], |a, b| a / b),
            Node::Power(pair) if pair[0].node == Node::Symbol("c".to_owned()) => self.symbol("c²"),
            Node::Power(pair) => self.pair(&pair[..], f64::powf),
            Node::Call(name, arguments) => match name.as_str() {
                "φ" => self.of(&arguments[0], |x| (-0.5 * x * x).exp() / TAU.sqrt()),
                "Φ" => self.of(&arguments[0], |x| 0.5 * libm::erfc(-x / SQRT_2)),
                _ => self.call(Function::NAMED.iter().find(|known| known.0 == name)?.1, arguments),
            },
            Node::Derivative('ₓ', order, inner) => {
                let (values, road) = (self.value(inner)?, &self.now.road);
                self.by_cell(|cell, _| {
                    let (behind, ahead) = (values[road.cells_beside(cell).0], values[road.cells_beside(cell + 1).1]);
                    if *order == 1 {
                        (ahead - behind) / (2.0 * road.cell_width)
                    } else {
                        (ahead + behind - 2.0 * values[cell]) / road.cell_width.powi(2)
                    }
                })
            }
            Node::Derivative(..) => None,
            Node::Comparison(relation, pair) => self.pair(&pair[..], |a, b| relation.holds(a, b).into()),
        }
    }

    fn key(self, key: Key) -> Option<Vec<f64>> {
        let value = self.now.settings.number(key) * key.spec().unit.in_si();
        match self.equations.definition(PASSING) {
            Some(law) if key == Key::PASSING && !self.defines_passing => {
                Self { defines_passing: true, ..self }.value(law)
            }
            None if key == Key::PASSING && !self.defines_passing => {
                self.by_cell(|_, state| 1.0 - self.now.model.transport(state).hindrance)
            }
            _ if key == Key::DESIRED_SPEED => self.by_cell(|cell, _| self.now.road.desired_speed[cell]),
            _ => Some(self.even(if key == Key::SPREAD { value * value } else { value })),
        }
    }

    fn symbol(self, symbol: &str) -> Option<Vec<f64>> {
        let Snapshot { road, model, .. } = self.now;
        let steady = |cell: usize, density: f64| match self.law {
            Some(law) => law.speed(density, road.site(cell)),
            None => model.equilibrium_at(density, road.site(cell)).speed,
        };
        match symbol {
            "ρ" => self.by_cell(|_, state| state.density),
            "V" => self.by_cell(|_, state| state.speed),
            "Θ" => self.by_cell(|_, state| state.variance),
            "C" => self.by_cell(|_, state| state.covariance),
            "π" => Some(self.even(PI)),
            "Vₑ" => self.by_cell(|cell, state| steady(cell, state.density)),
            "Vₑ′" => {
                self.by_cell(|cell, state| (steady(cell, state.density + 1e-7) - steady(cell, state.density)) / 1e-7)
            }
            _ if symbol.ends_with('ₐ') => {
                let values = self.symbol(symbol.strip_suffix('ₐ')?)?;
                let at =
                    |cell: usize| values[if road.is_ring { cell % values.len() } else { cell.min(values.len() - 1) }];
                self.by_cell(|cell, state| {
                    let place = cell as f64 + model.look_ahead(state) / road.cell_width;
                    at(place as usize) + place.fract() * (at(place as usize + 1) - at(place as usize))
                })
            }
            _ if symbol.ends_with('ₘ') => {
                let full = vec![State::new(1.0 / self.now.settings.mean_length(), 0.0, 0.0); self.states.len()];
                Along { states: &full, ..self }.symbol(symbol.strip_suffix('ₘ')?)
            }
            _ => self.value(self.equations.definition(symbol)?),
        }
    }
}
