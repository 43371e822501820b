//! The formulas of a model's descriptor as trees, for setting them in type and for working them out.
//!
//! A slash takes all of the product before it, and the one factor after it. So does a derivative or a root.

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    /// A number with its spelling, which may end in a unit.
    Number(f64, String),
    Symbol(String),
    /// By its symbol.
    Key(String),
    /// Each part with whether it is subtracted.
    Sum(Vec<(bool, Formula)>),
    Product(Vec<Formula>),
    Fraction(Box<[Formula; 2]>),
    Power(Box<[Formula; 2]>),
    Root(Box<Formula>),
    Size(Box<Formula>),
    Bracket(Box<Formula>),
    Call(String, Vec<Formula>),
    /// By the variable of this subscript, so many times.
    Derivative(char, u8, Box<Formula>),
}

const FUNCTIONS: [&str; 6] = ["max", "min", "exp", "tanh", "φ", "Φ"];
/// What may follow a letter within its symbol.
const DECORATIONS: &str = "₀ₑₐₘ′*";

struct Reader<'a> {
    text: &'a str,
}

impl Formula {
    /// `None` if it is not a formula.
    pub fn parse(text: &str) -> Option<Self> {
        let mut reader = Reader { text };
        reader.sum().filter(|_| reader.text.is_empty())
    }

    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Number(..) | Self::Symbol(_) | Self::Key(_) => Vec::new(),
            Self::Sum(parts) => parts.iter().map(|part| &part.1).collect(),
            Self::Product(parts) | Self::Call(_, parts) => parts.iter().collect(),
            Self::Fraction(pair) | Self::Power(pair) => pair.iter().collect(),
            Self::Root(inner) | Self::Size(inner) | Self::Bracket(inner) | Self::Derivative(_, _, inner) => vec![inner],
        }
    }
}

impl<'a> Reader<'a> {
    fn takes(&mut self, token: &str) -> bool {
        self.text.trim_start().strip_prefix(token).map(|rest| self.text = rest).is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.text) = self.text.split_at(self.text.find(|letter| !belongs(letter)).unwrap_or(self.text.len()));
        taken
    }

    fn letter(&mut self) -> Option<char> {
        let letter = self.text.chars().next()?;
        self.text = &self.text[letter.len_utf8()..];
        Some(letter)
    }

    fn sum(&mut self) -> Option<Formula> {
        let mut parts = vec![(self.takes("−"), self.product()?)];
        while let Some(sign) = ["+", "−"].into_iter().find(|sign| self.takes(sign)) {
            parts.push((sign == "−", self.product()?));
        }
        Some(if parts.len() == 1 && !parts[0].0 { parts.remove(0).1 } else { Formula::Sum(parts) })
    }

    fn product(&mut self) -> Option<Formula> {
        let joined =
            |mut factors: Vec<Formula>| if factors.len() == 1 { factors.remove(0) } else { Formula::Product(factors) };
        let mut factors = vec![self.factor()?];
        while !self.text.is_empty() && !self.text.starts_with([' ', ')', ',', '|']) {
            match self.takes("/") {
                true => factors = vec![Formula::Fraction(Box::new([joined(factors), self.factor()?]))],
                false => factors.push(self.factor()?),
            }
        }
        Some(joined(factors))
    }

    fn factor(&mut self) -> Option<Formula> {
        let base = self.atom()?;
        let exponent = match () {
            () if self.takes("²") => Formula::Number(2.0, "2".to_owned()),
            () if self.takes("^") => self.atom()?,
            () => return Some(base),
        };
        Some(Formula::Power(Box::new([base, exponent])))
    }

    fn closed(&mut self, end: &str) -> Option<Box<Formula>> {
        self.sum().filter(|_| self.takes(end)).map(Box::new)
    }

    fn atom(&mut self) -> Option<Formula> {
        self.text = self.text.trim_start();
        if let Some(name) = FUNCTIONS.into_iter().find(|name| self.takes(&format!("{name}("))) {
            let mut arguments = vec![self.sum()?];
            while self.takes(",") {
                arguments.push(self.sum()?);
            }
            return self.takes(")").then(|| Formula::Call(name.to_owned(), arguments));
        }
        if self.text.starts_with(|letter: char| letter.is_ascii_digit()) {
            let digits = self.take_while(|letter| letter.is_ascii_digit() || letter == '.');
            let (suffix, factor) = [("·10⁻⁶", 1e-6), (" s", 1.0)]
                .into_iter()
                .find(|(suffix, _)| self.text.starts_with(suffix))
                .unwrap_or(("", 1.0));
            self.text = &self.text[suffix.len()..];
            return Some(Formula::Number(factor * digits.parse::<f64>().ok()?, format!("{digits}{suffix}")));
        }
        Some(match self.letter()? {
            '(' => Formula::Bracket(self.closed(")")?),
            '|' => Formula::Size(self.closed("|")?),
            '[' => Formula::Key(Some(self.take_while(|letter| letter != ']')).filter(|_| self.takes("]"))?.to_owned()),
            '√' => Formula::Root(Box::new(self.factor()?)),
            '∂' => Formula::Derivative(self.letter()?, 1 + u8::from(self.takes("²")), Box::new(self.factor()?)),
            letter if letter.is_alphabetic() => {
                Formula::Symbol(format!("{letter}{}", self.take_while(|letter| DECORATIONS.contains(letter))))
            }
            _ => return None,
        })
    }
}
