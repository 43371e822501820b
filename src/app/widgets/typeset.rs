//! Sets a formula in type. The crates that do this bring a whole page-layout engine with them.

use super::style::{MATH, MATH_ITALIC, ink};
use crate::chart::Ink;
use crate::formula::Formula;
use eframe::egui::{Color32, FontFamily, FontId, Shape, Stroke, Ui, Vec2, pos2, vec2};

const SUBSCRIPTS: [(char, char); 7] =
    [('₀', '0'), ('ₑ', 'e'), ('ₐ', 'a'), ('ₘ', 'm'), ('ₓ', 'x'), ('ₜ', 't'), ('ᵥ', 'v')];
/// The size of an index, as a share of its symbol's.
const SMALLER: f32 = 0.7;

/// Shapes that begin at x = 0, around the line y = 0 on which a fraction's bar lies.
#[derive(Default)]
pub struct Set {
    pub shapes: Vec<Shape>,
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
        self.width = self.width.max(offset.x + other.width);
        (self.above, self.below) = (self.above.max(other.above - offset.y), self.below.max(other.below + offset.y));
    }

    pub fn then(mut self, other: Self, gap: f32) -> Self {
        self.place(other, vec2(self.width + gap, 0.0));
        self
    }
}

impl Typesetter<'_> {
    fn text(self, text: &str, family: &str) -> Set {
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
        }
    }

    pub fn upright(self, text: &str) -> Set {
        self.text(text, MATH)
    }

    fn small(self) -> Self {
        Self { size: (SMALLER * self.size).max(9.0), ..self }
    }

    fn line(self, points: impl IntoIterator<Item = [f32; 2]>) -> Shape {
        Shape::line(points.into_iter().map(Into::into).collect(), Stroke::new((0.06 * self.size).max(1.0), self.colour))
    }

    fn symbol(self, symbol: &str) -> Set {
        let mut set = Set::default();
        for letter in symbol.chars() {
            let index = SUBSCRIPTS.iter().find(|pair| pair.0 == letter).map(|pair| pair.1);
            let (own, drop) = index.map_or((self, 0.0), |_| (self.small(), 0.27 * self.size));
            let letter = index.unwrap_or(letter);
            set.place(
                own.text(
                    &letter.to_string(),
                    if letter.is_lowercase() || letter.is_ascii_uppercase() { MATH_ITALIC } else { MATH },
                ),
                vec2(set.width, drop),
            );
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
            Set { shapes: vec![self.line(points)], width, above, below }
        };
        fence(-1.0).then(inner, 0.0).then(fence(1.0), 0.05 * self.size)
    }

    /// Where a bar or a root already holds it together.
    fn unbracketed(self, formula: &Formula) -> Set {
        self.set(if let Formula::Bracket(inner) = formula { inner } else { formula })
    }

    pub fn sign(self, sign: &str) -> Set {
        let set = Set::default().then(self.upright(sign), 0.2 * self.size);
        Set { width: set.width + 0.2 * self.size, ..set }
    }

    fn fraction(self, [top, bottom]: [Set; 2]) -> Set {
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

    fn root(self, inner: Set) -> Set {
        let (hook, top) = (0.6 * self.size, -inner.above - 0.1 * self.size);
        let sign = self.line([
            [0.05 * hook, inner.below - 0.6 * hook],
            [0.25 * hook, inner.below - 0.75 * hook],
            [0.5 * hook, inner.below],
            [hook, top],
            [hook + inner.width + 2.0, top],
        ]);
        Set { shapes: vec![sign], width: hook, above: -top, below: inner.below }.then(inner, 1.0)
    }

    fn raised(self, mut base: Set, exponent: Set, back: f32) -> Set {
        base.place(exponent, vec2(base.width - back + 0.05 * self.size, 0.2 * self.size - base.above));
        base
    }

    pub fn set(self, formula: &Formula) -> Set {
        match formula {
            Formula::Number(_, spelling) => self.upright(spelling),
            Formula::Symbol(symbol) => self.symbol(symbol),
            Formula::Key(symbol) => Self { colour: ink(self.ui, Ink::Blue), ..self }.symbol(symbol),
            Formula::Sum(parts) => parts.iter().enumerate().fold(Set::default(), |sum, (index, (is_minus, part))| {
                let sign = match (index, is_minus) {
                    (0, false) => Set::default(),
                    (0, true) => self.upright("−"),
                    _ => self.sign(if *is_minus { "−" } else { "+" }),
                };
                sum.then(sign, 0.0).then(self.set(part), 0.0)
            }),
            Formula::Product(parts) => {
                parts.iter().fold(Set::default(), |product, part| product.then(self.set(part), 0.07 * self.size))
            }
            Formula::Fraction(pair) => self.fraction(pair.each_ref().map(|part| self.unbracketed(part))),
            Formula::Power(pair) => self.raised(self.set(&pair[0]), self.small().set(&pair[1]), 0.0),
            Formula::Root(inner) => self.root(self.unbracketed(inner)),
            Formula::Size(inner) => self.fenced(self.set(inner), false),
            Formula::Bracket(inner) => self.fenced(self.set(inner), true),
            Formula::Call(name, arguments) => {
                let list = arguments
                    .iter()
                    .map(|part| self.set(part))
                    .reduce(|list, part| list.then(self.upright(", "), 0.0).then(part, 0.0));
                self.upright(name).then(self.fenced(list.unwrap_or_default(), true), 0.0)
            }
            Formula::Derivative(variable, order, inner) => {
                let sign = self.symbol(&format!("∂{variable}"));
                let sign = if *order > 1 {
                    self.raised(sign, self.small().upright(&order.to_string()), 0.35 * self.size)
                } else {
                    sign
                };
                sign.then(self.set(inner), 0.08 * self.size)
            }
        }
    }
}
