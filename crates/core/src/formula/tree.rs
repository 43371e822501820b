//! A formula as a tree. It holds no brackets: whoever writes it out sets those that its shape needs.

use std::fmt;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Formula {
    pub node: Node,
    /// The characters of the text that it was read from.
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// Its digits, and its unit or nothing.
    Number(String, String),
    Symbol(String),
    /// A key by its symbol, in square brackets.
    Key(String),
    /// Each part with whether it is subtracted.
    Sum(Vec<(bool, Formula)>),
    Product(Vec<Formula>),
    Fraction(Box<[Formula; 2]>),
    Power(Box<[Formula; 2]>),
    Call(String, Vec<Formula>),
    Comparison(Relation, Box<[Formula; 2]>),
    /// By the variable of this subscript, so many times.
    Derivative(char, u8, Box<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    AtMost,
    AtLeast,
    Equal,
    Unequal,
    Less,
    Greater,
}

impl Relation {
    /// Those of two characters come first, as the parser tries them.
    pub const ALL: [Self; 6] = [Self::AtMost, Self::AtLeast, Self::Equal, Self::Unequal, Self::Less, Self::Greater];

    pub fn holds(self, a: f64, b: f64) -> bool {
        [a <= b, a >= b, a == b, a != b, a < b, a > b][self as usize]
    }

    /// As it is typed, and as it is printed.
    pub fn signs(self) -> [&'static str; 2] {
        [["<=", "≤"], [">=", "≥"], ["==", "="], ["!=", "≠"], ["<", "<"], [">", ">"]][self as usize]
    }
}

/// How tightly the parts of a formula hold together, from the loosest on.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Binding {
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

impl From<Node> for Formula {
    fn from(node: Node) -> Self {
        Self { node, span: 0..0 }
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

impl Formula {
    pub fn binding(&self) -> Binding {
        match self.node {
            Node::Comparison(..) => Binding::Comparison,
            Node::Sum(_) => Binding::Sum,
            Node::Product(_) | Node::Fraction(_) => Binding::Product,
            Node::Power(_) | Node::Derivative(..) => Binding::Power,
            Node::Number(..) | Node::Symbol(_) | Node::Key(_) | Node::Call(..) => Binding::Atom,
        }
    }

    pub fn parts(&self) -> Vec<&Self> {
        match &self.node {
            Node::Number(..) | Node::Symbol(_) | Node::Key(_) => Vec::new(),
            Node::Sum(parts) => parts.iter().map(|part| &part.1).collect(),
            Node::Product(parts) | Node::Call(_, parts) => parts.iter().collect(),
            Node::Fraction(pair) | Node::Power(pair) | Node::Comparison(_, pair) => pair.iter().collect(),
            Node::Derivative(_, _, inner) => vec![inner],
        }
    }

    /// What adds up to it, each with its sign.
    pub fn terms(&self) -> Vec<Self> {
        let signed = |(is_minus, part): &(bool, Self)| match is_minus {
            true => Self { node: Node::Sum(vec![(true, part.clone())]), span: part.span.clone() },
            false => part.clone(),
        };
        if let Node::Sum(parts) = &self.node { parts.iter().map(signed).collect() } else { vec![self.clone()] }
    }

    /// Puts in the place of each symbol what `replacement` makes of its name.
    pub fn replace_symbols(&mut self, replacement: &impl Fn(&str) -> Node) {
        let parts: Vec<&mut Self> = match &mut self.node {
            Node::Symbol(name) => return self.node = replacement(name),
            Node::Number(..) | Node::Key(_) => Vec::new(),
            Node::Sum(parts) => parts.iter_mut().map(|part| &mut part.1).collect(),
            Node::Product(parts) | Node::Call(_, parts) => parts.iter_mut().collect(),
            Node::Fraction(pair) | Node::Power(pair) | Node::Comparison(_, pair) => pair.iter_mut().collect(),
            Node::Derivative(_, _, inner) => vec![inner],
        };
        parts.into_iter().for_each(|part| part.replace_symbols(replacement));
    }

    /// In brackets, if it holds together less tightly than `least`.
    fn write(&self, out: &mut fmt::Formatter<'_>, before: &str, least: Binding) -> fmt::Result {
        if self.binding() < least { write!(out, "{before}({self})") } else { write!(out, "{before}{self}") }
    }
}

/// The text that reads as this tree again.
impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pair = |[first, second]: &[Self; 2], sign: &str, least: [Binding; 2]| {
            first.write(out, "", least[0]).and_then(|()| second.write(out, sign, least[1]))
        };
        match &self.node {
            Node::Fraction(parts) => pair(parts, " / ", [Binding::Product, Binding::Power]),
            Node::Power(parts) => pair(parts, "^", [Binding::Atom, Binding::Power]),
            Node::Comparison(relation, parts) => pair(parts, &format!(" {} ", relation.signs()[0]), [Binding::Sum; 2]),
            Node::Number(digits, unit) if unit.is_empty() => out.write_str(digits),
            Node::Number(digits, unit) => write!(out, "{digits}[{unit}]"),
            Node::Symbol(name) => out.write_str(name),
            Node::Key(symbol) => write!(out, "[{symbol}]"),
            Node::Sum(parts) => parts.iter().enumerate().try_for_each(|(index, (is_minus, part))| {
                part.write(out, [["", "-"], [" + ", " - "]][index.min(1)][usize::from(*is_minus)], Binding::Product)
            }),
            Node::Product(parts) => parts.iter().enumerate().try_for_each(|(index, part)| match (index, &part.node) {
                (0, Node::Fraction(_)) => part.write(out, "", Binding::Product),
                _ => part.write(out, ["", " * "][index.min(1)], Binding::Power),
            }),
            Node::Call(name, arguments) => {
                write!(out, "{name}({})", arguments.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            Node::Derivative(variable, order, inner) => {
                write!(out, "∂{variable}{}({inner})", if *order > 1 { "²" } else { "" })
            }
        }
    }
}
