//! A key's value as users write it, and its check against the table.

use super::{Key, Kind};
use crate::language::{decimal, tr};
use serde::{Serialize, Serializer};
use std::borrow::Cow;

/// In characters. Only a formula is longer.
const LONGEST_CAPTION: usize = 40;

/// The value of a key. `into()` makes one of a number, a `bool` or a name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number in the key's unit.
    Number(f64),
    /// A switch that is on or off.
    Switch(bool),
    /// The name of one of the key's choices, or the text of a formula.
    Choice(Cow<'static, str>),
}

#[doc(hidden)]
impl Value {
    /// From the command line, where names need no quotes.
    pub fn parse(text: &str) -> Self {
        let text = text.trim().trim_matches('"');
        text.parse()
            .map(Self::Switch)
            .or(text.parse().map(Self::Number))
            .unwrap_or_else(|_| Self::Choice(text.to_owned().into()))
    }

    pub const fn named(choice: &'static str) -> Self {
        Self::Choice(Cow::Borrowed(choice))
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = *self { Some(number) } else { None }
    }

    /// Such as `τ = 20 s`, or `euler`.
    pub fn caption(&self, key: Key) -> String {
        let spec = key.spec();
        let name = if spec.symbol.is_empty() { key.label() } else { spec.symbol.to_owned() };
        match self {
            Self::Number(_) => {
                format!("{name} = {} {}", decimal(self.to_string()), spec.unit.symbol()).trim_end().to_owned()
            }
            Self::Switch(on) => format!("{name}: {}", if *on { tr("on") } else { tr("off") }),
            Self::Choice(text) if text.chars().nth(LONGEST_CAPTION).is_some() => {
                text.chars().take(LONGEST_CAPTION - 1).chain(['…']).collect()
            }
            Self::Choice(name) => name.to_string(),
        }
    }
}

/// A value that its key does not allow.
#[derive(Debug)]
pub struct Unfit {
    pub key: Key,
    pub value: Value,
}

impl Key {
    /// The value as a scenario stores it, if the key allows it.
    pub fn admit(self, value: Value) -> Result<Value, Unfit> {
        let is_within = |(low, high): (f64, f64), number: f64| (low..=high).contains(&number);
        match (self.spec().kind, &value) {
            (Kind::Number { allowed, .. }, &Value::Number(number)) if is_within(allowed, number) => Ok(value),
            (Kind::Count { allowed, .. }, &Value::Number(number))
                if is_within(allowed, number) && number.fract() == 0.0 =>
            {
                Ok(value)
            }
            (Kind::Switch, Value::Switch(_)) | (Kind::Formula(_), Value::Choice(_)) => Ok(value),
            (Kind::Formula(_), Value::Number(_)) => Ok(Value::Choice(value.to_string().into())),
            (Kind::Choice(names), Value::Choice(text)) if names.contains(&&**text) => {
                Ok(self.place_of(&value).map_or(value, |place| names[place].into()))
            }
            _ => Err(Unfit { key: self, value }),
        }
    }

    /// The place of a choice among the key's names.
    pub fn place_of(self, value: &Value) -> Option<usize> {
        let (Kind::Choice(names), Value::Choice(chosen)) = (self.spec().kind, value) else { return None };
        names.iter().position(|name| name == chosen)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Value {
    fn from(is_on: bool) -> Self {
        Self::Switch(is_on)
    }
}

impl From<&'static str> for Value {
    fn from(name: &'static str) -> Self {
        Self::Choice(name.into())
    }
}

/// A value is written as RON.
impl std::fmt::Display for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => write!(out, "{number}"),
            Self::Number(number) => write!(out, "{number:?}"),
            Self::Switch(on) => write!(out, "{on}"),
            Self::Choice(text) => write!(out, "{text:?}"),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => serializer.serialize_f64(*number),
            Self::Switch(on) => serializer.serialize_bool(*on),
            Self::Choice(text) => serializer.serialize_str(text),
        }
    }
}
