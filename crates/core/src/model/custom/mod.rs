//! The formulas that users type: where each stands, and what it may name.

mod copies;
mod fluid;
mod following;
mod law;
mod parameters;

pub use fluid::CUSTOM_FLUID;
pub use following::CUSTOM_FOLLOWING;
pub use law::SpeedLaw;
pub use parameters::{MOST_PARAMETERS, check_parameters};

use super::{DiagramKind, Parameters, PassingLaw};
use crate::fault::{Fault, FormulaRemark, Place, Result};
use crate::formula::{self, Expression, Formula, Graph, Meaning, Program, names_in, plain_name};
use crate::key::{Key, Need, Value, Values, keys};
use crate::language::phrase;
use crate::numerics::roots::boundary;
use crate::units::{Dimension, KMH};

const TYPED_LAW: Need = Need {
    key: Key::DIAGRAM,
    is_met: |law| *law == DiagramKind::Formula.into(),
    otherwise: "`diagram` is not \"formula\"",
};
const TYPED_PASSING: Need = Need {
    key: Key::PASSING_LAW,
    is_met: |law| *law == PassingLaw::Formula.into(),
    otherwise: "`passing` is not \"formula\"",
};

keys! {
    list FORMULA_KEYS;
    SPEED_FORMULA "speed_formula" "Speed formula" "" One, Equations, formula("V0 * (1 - rho * l)") => TYPED_LAW,
        "Your own speed–density law, as a formula in `rho`.";
    PASSING_FORMULA "passing_formula" "Passing formula" "" One, Drivers, formula("p * (1 - rho * l)") => TYPED_PASSING,
        "Your own chance of passing, as a formula in `rho`.";
    ACCELERATION_FORMULA "acceleration_formula" "Acceleration formula" "" One, Equations, formula(EXAMPLE),
        "The acceleration in `custom-fluid` and `custom-following`. The word `example` stands for the model's own example.";
}

/// The default of the key that the two custom models share. No formula would suit both.
const EXAMPLE: &str = "example";
/// Traffic that is faster than this has blown up.
pub const FASTEST: f64 = 1000.0 * KMH;

/// What a formula gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Speed,
    Passing,
    Fluid,
    Following,
}

/// A name that a formula knows without a declaration.
#[derive(Clone, Copy)]
pub struct Name {
    pub typed: &'static str,
    /// As the built-in equations write it.
    pub shown: &'static str,
    dimension: Dimension,
    pub meaning: &'static str,
}

const fn name(typed: &'static str, shown: &'static str, [length, time]: [f64; 2], meaning: &'static str) -> Name {
    Name { typed, shown, dimension: Dimension(length, time), meaning }
}

const DENSITY: Name = name("rho", "ρ", [-1.0, 0.0], phrase("The density: vehicles per length of one lane."));
const DESIRED_SPEED: Name = name("V0", "[V₀]", [1.0, -1.0], phrase("The desired speed."));
const EQUILIBRIUM_SPEED: Name =
    name("Ve", "Vₑ", [1.0, -1.0], phrase("The speed that the speed–density law gives at this density or distance."));

/// Each with the key that sets it.
const CONSTANTS: [(Name, Option<Key>); 7] = [
    (DESIRED_SPEED, Some(Key::DESIRED_SPEED)),
    (name("tau", "[τ]", [0.0, 1.0], phrase("The relaxation time.")), Some(Key::TAU)),
    (name("p", "[p]", [0.0, 0.0], phrase("The chance of passing on an empty road.")), Some(Key::PASSING)),
    (
        name("Theta0", "[Θ₀]", [2.0, -2.0], phrase("The variance of desired speeds, a squared speed.")),
        Some(Key::SPREAD),
    ),
    (name("l", "[l]", [1.0, 0.0], phrase("The road that a standing vehicle takes.")), Some(Key::VEHICLE_LENGTH)),
    (name("T", "[T]", [0.0, 1.0], phrase("The safe time gap.")), Some(Key::HEADWAY)),
    (name("pi", "π", [0.0, 0.0], phrase("The number π.")), None),
];

/// A formula as a graph, with the values of all keys in it.
struct Translated {
    graph: Graph,
    root: Expression,
    /// The text of each term of its sum.
    terms: Vec<(String, Expression)>,
    /// Its roots and logarithms, the inner ones first.
    partial: Vec<(String, Expression)>,
}

/// The terms of an acceleration, to tell which has blown up.
#[derive(Clone)]
struct Terms {
    whole: Vec<(String, Program<1>)>,
    partial: Vec<(String, Program<1>)>,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Fluid, Self::Following, Self::Speed, Self::Passing];

    pub fn key(self) -> Key {
        match self {
            Self::Speed => Key::SPEED_FORMULA,
            Self::Passing => Key::PASSING_FORMULA,
            Self::Fluid | Self::Following => Key::ACCELERATION_FORMULA,
        }
    }

    /// The key and the value that put the formula to use.
    pub fn choice(self) -> (Key, Value) {
        match self {
            Self::Speed => (Key::DIAGRAM, DiagramKind::Formula.into()),
            Self::Passing => (Key::PASSING_LAW, PassingLaw::Formula.into()),
            Self::Fluid => (Key::MODEL, CUSTOM_FLUID.name.into()),
            Self::Following => (Key::MODEL, CUSTOM_FOLLOWING.name.into()),
        }
    }

    /// What the formula equals.
    pub fn left_side(self) -> &'static str {
        ["Vₑ", "p(ρ)", "∂ₜV + V·∂ₓV", "dv/dt"][self as usize]
    }

    /// The inputs of its graph, in their order.
    fn variables(self) -> &'static [Name] {
        match self {
            Self::Speed | Self::Passing => &[DENSITY],
            Self::Fluid => &fluid::VARIABLES,
            Self::Following => &following::VARIABLES,
        }
    }

    pub fn names(self) -> impl Iterator<Item = Name> {
        let is_constant = move |own: &Name| self.variables().iter().all(|variable| variable.typed != own.typed);
        self.variables().iter().copied().chain(CONSTANTS.into_iter().map(|constant| constant.0).filter(is_constant))
    }

    pub fn text(self, values: &Values) -> String {
        match (self, values.text(self.key())) {
            (Self::Fluid, text) if text == EXAMPLE => fluid::EXAMPLE.to_owned(),
            (Self::Following, text) if text == EXAMPLE => following::EXAMPLE.to_owned(),
            (_, text) => text,
        }
    }

    /// Whether the formula holds any of these plain names.
    pub fn mentions(self, values: &Values, names: &[&str]) -> bool {
        names_in(&self.text(values)).any(|own| names.contains(&&*own))
    }

    /// Whether the formula holds the name of `key`.
    pub fn depends_on(self, key: Key, values: &Values) -> bool {
        let constant = || CONSTANTS.iter().find(|own| own.1 == Some(key)).map(|own| own.0.typed);
        key.declared_name().or_else(constant).is_some_and(|name| self.mentions(values, &[&plain_name(name)]))
    }

    /// `text` as a tree in the symbols of the built-in equations. Parameters become keys.
    pub fn shown(self, text: &str, values: &Values) -> Result<Formula> {
        let mut formula = Formula::parse(text)?;
        formula.replace_symbols(&|typed| {
            let known = self.names().find(|known| known.typed == plain_name(typed));
            let declared = values.parameters.iter().find(|own| plain_name(&own.name) == plain_name(typed));
            let shown =
                known.map(|known| known.shown.to_owned()).or(declared.map(|own| format!("[parameters.{}]", own.name)));
            shown
                .and_then(|shown| Formula::parse(&shown).ok())
                .map_or(formula::Node::Symbol(typed.to_owned()), |own| own.node)
        });
        Ok(formula)
    }

    fn translate(self, parameters: &Parameters) -> Result<Translated> {
        let Parameters { desired_speed, relaxation_time, passing, desired_variance, vehicle_length, headway, .. } =
            *parameters;
        let constants = [
            desired_speed,
            relaxation_time,
            passing.on_empty_road,
            desired_variance,
            vehicle_length,
            headway,
            std::f64::consts::PI,
        ];
        let (mut graph, mut meanings, text) =
            (Graph::default(), Vec::<Meaning<'_>>::new(), self.text(&parameters.values));
        meanings.extend(
            self.variables().iter().enumerate().map(|(index, own)| (own.typed, graph.input(index), own.dimension)),
        );
        meanings.extend(
            CONSTANTS.iter().zip(constants).map(|((own, _), value)| (own.typed, graph.constant(value), own.dimension)),
        );
        for own in &parameters.values.parameters {
            let (factor, dimension) = formula::unit(&own.unit)?;
            meanings.push((&own.name, graph.constant(factor * own.value), dimension));
        }
        let wanted =
            [Dimension::SPEED, Dimension::NONE, Dimension::ACCELERATION, Dimension::ACCELERATION][self as usize];
        let formula = Formula::parse(&text)?;
        let root = graph.translate(&formula, &text, &meanings, Some(wanted))?;
        let mut part = |part: &Formula| Ok((part.source(&text), graph.translate(part, &text, &meanings, None)?));
        let terms = formula.terms().iter().map(&mut part).collect::<Result<_>>()?;
        let partial = partial_calls(&formula).into_iter().map(part).collect::<Result<_>>()?;
        Ok(Translated { graph, root, terms, partial })
    }

    /// A formula that [`Role::check`] would refuse gives no number anywhere.
    fn translated(self, parameters: &Parameters) -> Translated {
        self.translate(parameters).unwrap_or_else(|_| {
            let mut graph = Graph::default();
            Translated { root: graph.constant(f64::NAN), graph, terms: Vec::new(), partial: Vec::new() }
        })
    }

    pub fn check(self, parameters: &Parameters) -> Result<()> {
        let checked = self.translate(parameters).and_then(|formula| match self {
            Self::Speed => SpeedLaw::of(formula, parameters).check(),
            Self::Passing => law::check_passing(formula, parameters),
            Self::Fluid => fluid::check(formula, parameters),
            Self::Following => following::check(formula, parameters),
        });
        checked.map_err(|fault: Fault| fault.within(Place::Field(self.key().name())))
    }

    /// What was done to the formula, and what its theory says against it.
    pub fn remarks(self, parameters: &Parameters) -> Vec<FormulaRemark> {
        match self {
            Self::Speed => SpeedLaw::new(parameters).remarks(),
            Self::Passing => Vec::new(),
            Self::Fluid => fluid::CustomFluid::new(parameters).remarks(),
            Self::Following => following::CustomFollowing::new(parameters).remarks(),
        }
    }
}

/// The calls of functions that a negative number is outside of.
fn partial_calls(formula: &Formula) -> Vec<&Formula> {
    let is_partial = matches!(&formula.node, formula::Node::Call(name, _) if name == "sqrt" || name == "ln");
    formula.parts().into_iter().flat_map(partial_calls).chain(is_partial.then_some(formula)).collect()
}

impl Translated {
    fn terms(&self) -> Terms {
        let [whole, partial] = [&self.terms, &self.partial]
            .map(|parts| parts.iter().map(|(text, part)| (text.clone(), self.graph.program([*part]))).collect());
        Terms { whole, partial }
    }
}

impl Terms {
    /// The largest term at these inputs, with its size. Where that is no number, it is the call that has caused this.
    fn largest(&self, inputs: &[f64]) -> Option<(f64, &str)> {
        let sizes = self.whole.iter().rev().map(|(text, program)| (program.at(inputs)[0].abs(), &**text));
        let (size, term) = sizes.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let call = self.partial.iter().find(|call| size.is_nan() && call.1.at(inputs)[0].is_nan());
        Some((size, call.map_or(term, |call| &call.0)))
    }
}

/// Where an acceleration, by density and speed, does not settle the equilibrium.
fn equilibrium_remark(length: f64, top: f64, acceleration: impl Fn(f64, f64) -> f64) -> Option<FormulaRemark> {
    if densities(length).all(|density| [0.3, 0.7].iter().all(|share| acceleration(density, share * top) == 0.0)) {
        return Some(FormulaRemark::AnySpeedIsSteady);
    }
    let mut open =
        densities(length).filter(|&density| steady_speed(top, top, |speed| acceleration(density, speed)).is_none());
    open.next().map(|from| FormulaRemark::NoSteadySpeed { from, to: open.last().unwrap_or(from) })
}

/// The speed at which `acceleration` vanishes, or 0 if nobody starts. That is `given` wherever it will do.
/// `None` if traffic speeds up without end.
fn steady_speed(given: f64, desired_speed: f64, acceleration: impl Fn(f64) -> f64) -> Option<f64> {
    if acceleration(given) == 0.0 {
        return Some(given);
    }
    let top = [desired_speed, 2.0 * desired_speed, FASTEST].into_iter().find(|&speed| acceleration(speed) <= 0.0)?;
    Some(boundary(0.0, top, 50, |speed| acceleration(speed) > 0.0))
}

/// Evenly spaced densities between an empty and a full road, at which a model is examined.
fn densities(vehicle_length: f64) -> impl Iterator<Item = f64> + Clone {
    const COUNT: u32 = 200;
    (0..COUNT).map(move |index| (f64::from(index) + 0.5) / f64::from(COUNT) / vehicle_length)
}
