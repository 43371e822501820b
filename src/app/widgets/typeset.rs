//! Sets a formula in type. The crates that do this bring a whole page-layout engine with them.

use super::style::{MATH, MATH_ITALIC, ink};
use crate::chart::Ink;
use crate::formula::{Binding, Formula, Node, shown_name};
use crate::key::Key;
use eframe::egui::{Color32, FontFamily, FontId, Rect, Shape, Stroke, Ui, Vec2, pos2, vec2};

/// The size of an index, as a share of its symbol's.
const SMALLER: f32 = 0.7;

/// Shapes that begin at x = 0, around the line y = 0 on which a fraction's bar lies.
#[derive(Default)]
pub struct Set {
    pub shapes: Vec<Shape>,
    /// Where each symbol and derivative stands, the larger after its parts.
    pub symbols: Vec<(Rect, Formula)>,
    pub width: f32,
    pub above: f32,
    pub below: f32,
}

#[derive(Clone, Copy)]
pub struct Typesetter<'a> {
    pub ui: &'a Ui,
    pub size: f32,
    pub colour: Color32,
}

impl Set {
    /// Puts `other` with its beginning at `offset`.
    pub fn place(&mut self, other: Self, offset: Vec2) {
        self.shapes.extend(other.shapes.into_iter().map(|mut shape| {
            shape.translate(offset);
            shape
        }));
        self.symbols.extend(other.symbols.into_iter().map(|(rect, symbol)| (rect.translate(offset), symbol)));
        self.width = self.width.max(offset.x + other.width);
        (self.above, self.below) = (self.above.max(other.above - offset.y), self.below.max(other.below + offset.y));
    }

    pub fn then(mut self, other: Self, gap: f32) -> Self {
        self.place(other, vec2(self.width + gap, 0.0));
        self
    }
}

impl Typesetter<'_> {
    pub(super) fn text(self, text: &str, family: &str) -> Set {
        let galley = self.ui.painter().layout_no_wrap(
            text.to_owned(),
            FontId::new(self.size, FontFamily::Name(family.into())),
            self.colour,
        );
        let (width, corner) = (galley.size().x, pos2(0.0, -0.53 * galley.size().y));
        Set {
            shapes: vec![Shape::galley(corner, galley, self.colour)],
            width,
            above: 0.55 * self.size,
            below: 0.55 * self.size,
            ..Set::default()
        }
    }

    pub fn upright(self, text: &str) -> Set {
        self.text(text, MATH)
    }

    pub(super) fn small(self) -> Self {
        Self { size: (SMALLER * self.size).max(9.0), ..self }
    }

    pub(super) fn line(self, points: impl IntoIterator<Item = [f32; 2]>) -> Shape {
        Shape::line(points.into_iter().map(Into::into).collect(), Stroke::new((0.06 * self.size).max(1.0), self.colour))
    }

    fn symbol(self, symbol: &str) -> Set {
        let mut set = Set::default();
        let letters = shown_name(symbol);
        // In italics, a word would read as a product of its letters.
        let is_word = letters.iter().filter(|(letter, is_index)| letter.is_ascii_alphabetic() && !is_index).count() > 2;
        for (letter, is_index) in letters {
            let (own, drop) = if is_index { (self.small(), 0.27 * self.size) } else { (self, 0.0) };
            let is_italic = !is_word && (letter.is_lowercase() || letter.is_ascii_uppercase());
            set.place(own.text(&letter.to_string(), if is_italic { MATH_ITALIC } else { MATH }), vec2(set.width, drop));
        }
        set
    }

    /// Between brackets that are as tall as it is, or between straight bars.
    fn fenced(self, inner: Set, is_round: bool) -> Set {
        let (width, above, below) = (0.3 * self.size, inner.above, inner.below);
        let fence = |side: f32| {
            let bulge = if is_round { side * 0.6 * width } else { 0.0 };
            let points = (0..=10).map(|step| step as f32 / 10.0).map(|share| {
                [0.5 * width + bulge * (4.0 * share * (1.0 - share) - 0.5), share * (above + below) - above]
            });
            Set { shapes: vec![self.line(points)], width, above, below, ..Set::default() }
        };
        fence(-1.0).then(inner, 0.0).then(fence(1.0), 0.05 * self.size)
    }

    /// In brackets, if it holds together less tightly than `least`.
    pub fn operand(self, formula: &Formula, least: Binding) -> Set {
        if formula.binding() < least { self.fenced(self.set(formula), true) } else { self.set(formula) }
    }

    fn number(self, digits: &str, unit: &str) -> Set {
        let number = match digits.split_once(['e', 'E']) {
            Some((lead, power)) => {
                self.raised(self.upright(&format!("{lead}·10")), self.small().upright(&power.replace('-', "−")), 0.0)
            }
            None => self.upright(digits),
        };
        if unit.is_empty() { number } else { number.then(self.upright(&unit.replace("^2", "²")), 0.2 * self.size) }
    }

    /// Factors stand side by side. Only a number needs a dot to keep it from its neighbour.
    fn product(self, factors: &[Formula]) -> Set {
        let mut product = Set::default();
        for (index, factor) in factors.iter().enumerate() {
            let first = if let Node::Power(pair) = &factor.node { &pair[0] } else { factor };
            let follows_unit = || matches!(&factors[index - 1].node, Node::Number(_, unit) if !unit.is_empty());
            if index > 0 && (matches!(first.node, Node::Number(..)) || follows_unit()) {
                product = product.then(self.sign("·"), 0.0);
            }
            let least = if matches!(factor.node, Node::Product(_)) { Binding::Power } else { Binding::Product };
            product = product.then(self.operand(factor, least), 0.1 * self.size);
        }
        product
    }

    pub fn sign(self, sign: &str) -> Set {
        let set = Set::default().then(self.upright(sign), 0.2 * self.size);
        Set { width: set.width + 0.2 * self.size, ..set }
    }

    pub(super) fn fraction(self, [top, bottom]: [Set; 2]) -> Set {
        let (width, gap) = (top.width.max(bottom.width) + 0.2 * self.size, 0.1 * self.size);
        let mut set = Set {
            shapes: vec![self.line([[0.05 * self.size, 0.0], [width - 0.05 * self.size, 0.0]])],
            width,
            ..Set::default()
        };
        let offsets =
            [vec2(0.5 * (width - top.width), -gap - top.below), vec2(0.5 * (width - bottom.width), gap + bottom.above)];
        [top, bottom].into_iter().zip(offsets).for_each(|(part, offset)| set.place(part, offset));
        set
    }

    pub(super) fn root(self, inner: Set) -> Set {
        let (hook, top) = (0.6 * self.size, -inner.above - 0.1 * self.size);
        let sign = self.line([
            [0.05 * hook, inner.below - 0.6 * hook],
            [0.25 * hook, inner.below - 0.75 * hook],
            [0.5 * hook, inner.below],
            [hook, top],
            [hook + inner.width + 2.0, top],
        ]);
        Set { shapes: vec![sign], width: hook, above: -top, below: inner.below, ..Set::default() }.then(inner, 1.0)
    }

    fn raised(self, mut base: Set, exponent: Set, back: f32) -> Set {
        base.place(exponent, vec2(base.width - back + 0.05 * self.size, 0.2 * self.size - base.above));
        base
    }

    pub fn set(self, formula: &Formula) -> Set {
        let mut set = self.shapes_of(formula);
        if matches!(formula.node, Node::Symbol(_) | Node::Key(_) | Node::Derivative(..)) {
            set.symbols.push((Rect::from_x_y_ranges(0.0..=set.width, -set.above..=set.below), formula.clone()));
        }
        set
    }

    fn shapes_of(self, formula: &Formula) -> Set {
        match &formula.node {
            Node::Number(digits, unit) => self.number(digits, unit),
            Node::Symbol(symbol) => self.symbol(symbol),
            Node::Key(symbol) => {
                Self { colour: ink(self.ui, Ink::Blue), ..self }.symbol(Key::parameter_in(symbol).unwrap_or(symbol))
            }
            Node::Sum(parts) => parts.iter().enumerate().fold(Set::default(), |sum, (index, (is_minus, part))| {
                let sign = match (index, is_minus) {
                    (0, false) => Set::default(),
                    (0, true) => self.upright("−"),
                    _ => self.sign(if *is_minus { "−" } else { "+" }),
                };
                sum.then(sign, 0.0).then(self.operand(part, Binding::Product), 0.0)
            }),
            Node::Product(factors) => self.product(factors),
            Node::Fraction(pair) => self.fraction(pair.each_ref().map(|part| self.set(part))),
            Node::Power(pair) => self.raised(self.operand(&pair[0], Binding::Atom), self.small().set(&pair[1]), 0.0),
            Node::Comparison(relation, pair) => {
                let [left, right] = pair.each_ref().map(|part| self.operand(part, Binding::Sum));
                left.then(self.sign(relation.signs()[1]), 0.0).then(right, 0.0)
            }
            Node::Call(name, arguments) => {
                let parts = arguments.iter().map(|part| self.set(part));
                let list = parts.reduce(|list, part| list.then(self.upright(", "), 0.0).then(part, 0.0));
                match (name.as_str(), list.unwrap_or_default()) {
                    ("sqrt", inner) => self.root(inner),
                    ("abs", inner) => self.fenced(inner, false),
                    (_, list) if name.len() == 1 => self.symbol(name).then(self.fenced(list, true), 0.0),
                    (_, list) => self.upright(name).then(self.fenced(list, true), 0.0),
                }
            }
            Node::Derivative(variable, order, inner) => {
                let sign = self.symbol(&format!("∂{variable}"));
                let sign = if *order > 1 {
                    self.raised(sign, self.small().upright(&order.to_string()), 0.35 * self.size)
                } else {
                    sign
                };
                sign.then(self.operand(inner, Binding::Atom), 0.08 * self.size)
            }
        }
    }
}
