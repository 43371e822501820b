//! Reads a formula. Powers bind most tightly, then signs, then `*` and `/` from the left, then sums, then comparisons.
//!
//! The crates for this keep no places in their trees and know no units, and both are what the errors are made of.

use super::names::continues_name;
use super::{Formula, Node, Relation};
use crate::fault::{Fault, FormulaFault, Place, Result, refuse};

/// In characters.
pub const LONGEST_FORMULA: usize = 2000;
/// Of brackets, calls, powers and signs within each other.
const DEEPEST_NESTING: usize = 64;

const MINUS: &[&str] = &["-", "−", "–"];

struct Parser {
    letters: Vec<char>,
    at: usize,
    depth: usize,
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self> {
        if text.chars().nth(LONGEST_FORMULA).is_some() {
            refuse!(FormulaFault::TooLong { limit: LONGEST_FORMULA });
        }
        let mut parser = Parser { letters: text.chars().collect(), at: 0, depth: 0 };
        let formula = parser.comparison()?;
        if parser.next().is_some() { Err(parser.no_operator()) } else { Ok(formula) }
    }
}

impl Parser {
    fn is_blank(letter: char) -> bool {
        // Text from a web page can hold spaces without width.
        letter.is_whitespace() || ['\u{200b}', '\u{feff}'].contains(&letter)
    }

    fn next_place(&self) -> usize {
        self.at + self.letters[self.at..].iter().take_while(|&&letter| Self::is_blank(letter)).count()
    }

    fn next(&self) -> Option<char> {
        self.letters.get(self.next_place()).copied()
    }

    fn takes(&mut self, tokens: &[&str]) -> bool {
        let start = self.next_place();
        let stands_here =
            |token: &&&str| token.chars().enumerate().all(|(index, own)| self.letters.get(start + index) == Some(&own));
        tokens.iter().find(stands_here).map(|token| self.at = start + token.chars().count()).is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let taken: String = self.letters[self.at..].iter().take_while(|&&letter| belongs(letter)).collect();
        self.at += taken.chars().count();
        taken
    }

    fn since(&self, start: usize, node: Node) -> Formula {
        Formula { node, span: start..self.at }
    }

    fn fault_at(place: usize, fault: FormulaFault) -> Fault {
        Fault::from(fault).within(Place::Characters(place..place + 1))
    }

    fn no_operator(&self) -> Fault {
        Self::fault_at(self.next_place(), FormulaFault::NoOperator { found: self.next().unwrap_or_default() })
    }

    fn deeper<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEEPEST_NESTING {
            return Err(Self::fault_at(self.at - 1, FormulaFault::TooDeep { limit: DEEPEST_NESTING }));
        }
        self.depth += 1;
        read(self).inspect(|_| self.depth -= 1)
    }

    /// What `read` finds between the bracket that was just taken and its `end`.
    fn closed<T>(&mut self, end: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (start, inner) = (self.at - 1, self.deeper(read)?);
        match self.next() {
            _ if self.takes(&[end]) => Ok(inner),
            Some(_) => Err(self.no_operator()),
            None => Err(Self::fault_at(start, FormulaFault::Unclosed)),
        }
    }

    fn in_square_brackets(&mut self) -> Result<String> {
        self.closed("]", |parser| Ok(parser.take_while(|letter| letter != ']').trim().to_owned()))
    }

    fn comparison(&mut self) -> Result<Formula> {
        let (start, left) = (self.next_place(), self.sum()?);
        let Some(relation) = Relation::ALL.into_iter().find(|relation| {
            // A lone `=` is more likely the start of an equation than a test.
            self.takes(&relation.signs()[..if *relation == Relation::Equal { 1 } else { 2 }])
        }) else {
            return Ok(left);
        };
        let pair = Box::new([left, self.sum()?]);
        Ok(self.since(start, Node::Comparison(relation, pair)))
    }

    fn sum(&mut self) -> Result<Formula> {
        let start = self.next_place();
        let mut parts = vec![(self.takes(MINUS), self.product()?)];
        while let Some(sign) = [&["+"], MINUS].into_iter().find(|sign| self.takes(sign)) {
            parts.push((sign == MINUS, self.product()?));
        }
        Ok(if parts.len() == 1 && !parts[0].0 { parts.remove(0).1 } else { self.since(start, Node::Sum(parts)) })
    }

    fn product(&mut self) -> Result<Formula> {
        let start = self.next_place();
        let joined = |mut factors: Vec<Formula>, end: usize| match factors.len() {
            1 => factors.remove(0),
            _ => Formula { node: Node::Product(factors), span: start..end },
        };
        let mut factors = vec![self.signed()?];
        loop {
            let end = self.at;
            if self.takes(&["/", "÷"]) {
                let pair = Box::new([joined(factors, end), self.signed()?]);
                factors = vec![self.since(start, Node::Fraction(pair))];
            } else if self.takes(&["*", "·", "⋅", "×"]) {
                factors.push(self.signed()?);
            } else {
                return Ok(joined(factors, end));
            }
        }
    }

    fn signed(&mut self) -> Result<Formula> {
        let start = self.next_place();
        if self.takes(MINUS) {
            let inner = self.deeper(Self::signed)?;
            return Ok(self.since(start, Node::Sum(vec![(true, inner)])));
        }
        self.takes(&["+"]);
        let base = self.atom()?;
        let exponent = match ["²", "³"].iter().position(|raised| self.takes(&[raised])) {
            Some(index) => self.since(self.at - 1, Node::Number((index + 2).to_string(), String::new())),
            None if self.takes(&["^", "**"]) => self.deeper(Self::signed)?,
            None => return Ok(base),
        };
        Ok(self.since(start, Node::Power(Box::new([base, exponent]))))
    }

    fn number(&mut self) -> Result<Node> {
        let (start, mut digits) = (self.at, self.take_while(|letter| letter.is_ascii_digit() || letter == '.'));
        let mantissa_end = self.at;
        if let ['e' | 'E', '0'..='9', ..] | ['e' | 'E', '+' | '-', '0'..='9', ..] = self.letters[self.at..] {
            self.at += 2;
            self.take_while(|letter| letter.is_ascii_digit());
            digits.extend(&self.letters[mantissa_end..self.at]);
        }
        if !digits.parse().is_ok_and(f64::is_finite) {
            return Err(Fault::from(FormulaFault::NoNumber { typed: digits }).within(Place::Characters(start..self.at)));
        }
        Ok(Node::Number(digits, if self.takes(&["["]) { self.in_square_brackets()? } else { String::new() }))
    }

    fn arguments(&mut self) -> Result<Vec<Formula>> {
        let mut arguments = vec![self.comparison()?];
        while self.takes(&[","]) {
            arguments.push(self.comparison()?);
        }
        Ok(arguments)
    }

    fn atom(&mut self) -> Result<Formula> {
        self.at = self.next_place();
        let start = self.at;
        let node = match (self.next(), self.letters.get(start + 1).copied()) {
            (Some('0'..='9' | '.'), _) => self.number()?,
            (Some('∂'), Some(variable)) => {
                self.at += 2;
                Node::Derivative(variable, 1 + u8::from(self.takes(&["²"])), Box::new(self.deeper(Self::atom)?))
            }
            _ if self.takes(&["("]) => self.closed(")", Self::comparison)?.node,
            _ if self.takes(&["["]) => Node::Key(self.in_square_brackets()?),
            _ if self.takes(&["√("]) => Node::Call("sqrt".to_owned(), self.closed(")", Self::arguments)?),
            (Some(letter), _) if letter.is_alphabetic() => {
                match (self.take_while(continues_name), self.takes(&["("])) {
                    (name, true) => Node::Call(name, self.closed(")", Self::arguments)?),
                    (name, false) => Node::Symbol(name),
                }
            }
            _ => return Err(Self::fault_at(start, FormulaFault::NoValue { found: self.next() })),
        };
        Ok(self.since(start, node))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fault::Cause;
    use fastrand::Rng;

    fn random_tree(random: &mut Rng, depth: u32) -> Formula {
        let (kind, count) = (random.u8(..if depth == 0 { 3 } else { 11 }), random.usize(2..4));
        let mut pick = |texts: &[&str]| random.choice(texts).unwrap().to_string();
        let (digits, unit) = (pick(&["0", "2", "0.5", "3.72e-6", "1E+3"]), pick(&["", "", "km/h", "m^2/s"]));
        let (name, relation) = (pick(&["rho", "V_x", "ρ", "Θ₀", "e", "τ′"]), random.choice(Relation::ALL).unwrap());
        let signs: Vec<bool> = (0..count).map(|_| random.bool()).collect();
        let mut part = || random_tree(random, depth - 1);
        Formula::from(match kind {
            0 => Node::Number(digits, unit),
            1 => Node::Symbol(name),
            2 => Node::Key(name),
            3 => Node::Sum(signs.into_iter().map(|sign| (sign, part())).collect()),
            4 => Node::Sum(vec![(true, part())]),
            5 => Node::Product((0..count).map(|_| part()).collect()),
            6 => Node::Fraction(Box::new([part(), part()])),
            7 => Node::Power(Box::new([part(), part()])),
            8 => Node::Call(name, (1..count).map(|_| part()).collect()),
            9 => Node::Comparison(relation, Box::new([part(), part()])),
            _ => Node::Derivative('ₓ', count as u8 - 1, Box::new(part())),
        })
    }

    #[test]
    fn a_printed_tree_reads_as_the_same_tree() {
        let mut random = Rng::with_seed(1);
        for _ in 0..3000 {
            let tree = random_tree(&mut random, 4);
            assert_eq!(Formula::parse(&tree.to_string()).unwrap(), tree, "{tree}");
        }
    }

    #[test]
    fn any_text_is_read_or_refused_at_a_place_within_it() {
        let (mut random, mut read) = (Rng::with_seed(2), 0);
        let pieces: Vec<char> = "((()))+-*/^^,,[]  <>=!..12e0xρ∂ₓ²√_\n\0😀".chars().collect();
        for _ in 0..30_000 {
            let mut text: Vec<char> = random_tree(&mut random, 2).to_string().chars().collect();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..=text.len());
                text.splice(at..(at + random.usize(..3)).min(text.len()), random.choice(&pieces).copied());
            }
            match Formula::parse(&String::from_iter(&text)) {
                Ok(tree) => {
                    read += usize::from(Formula::parse(&tree.to_string()).inspect(|own| assert_eq!(*own, tree)).is_ok())
                }
                Err(fault) => {
                    assert!(matches!(&fault.places[..], [Place::Characters(span)] if span.start <= text.len()))
                }
            }
        }
        assert!((3000..27_000).contains(&read), "{read}");
    }

    #[test]
    fn operators_bind_as_in_print() {
        for (text, meant) in [
            ("-a^2", "-(a^2)"),
            ("a^b^c", "a^(b^c)"),
            ("a/b/c", "(a/b)/c"),
            ("a/b*c", "(a/b)*c"),
            ("a^-b*c", "(a^(-b))*c"),
            ("a + b < c*d", "(a + b) < (c*d)"),
            ("a² − b·c\u{a0}**2 ≥ √(d)", "a^2 - b*c^2 >= sqrt(d)"),
        ] {
            assert_eq!(Formula::parse(text).unwrap(), Formula::parse(meant).unwrap(), "{text}");
        }
    }

    #[test]
    fn the_limits_are_sharp() {
        let cause = |text: String| Formula::parse(&text).err().map(|fault| *fault.cause);
        let nested = |depth: usize| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
        let too_deep = Some(Cause::Formula(FormulaFault::TooDeep { limit: 64 }));
        assert_eq!([nested(64), nested(65)].map(cause), [None, too_deep.clone()]);
        assert_eq!(["-".repeat(999) + "1", "2^".repeat(999) + "1"].map(cause), [too_deep.clone(), too_deep]);
        let too_long = Some(Cause::Formula(FormulaFault::TooLong { limit: 2000 }));
        assert_eq!([2000, 2001].map(|length| cause("ρ".repeat(length))), [None, too_long]);
    }
}
