//! A key's value as users write it, and its check against the table.

use super::keys::{Key, Kind};
use crate::error::{Result, nearest, quoted, refuse};
use serde::de::{self, Deserialize, Deserializer};
use serde::{Serialize, Serializer};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Flag(bool),
    Text(String),
}

impl Value {
    /// From the command line, where names need no quotes.
    pub fn parse(text: &str) -> Self {
        let text = text.trim().trim_matches('"');
        text.parse().map(Self::Flag).or(text.parse().map(Self::Number)).unwrap_or_else(|_| Self::Text(text.to_owned()))
    }

    /// From RON. `complaint` is given what stands there instead of a value.
    pub(super) fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        complaint: impl FnOnce(String) -> String,
    ) -> std::result::Result<Self, D::Error> {
        // The raw text is read, because RON would narrow a number of unknown type to 32 bits.
        let raw = <Box<ron::value::RawValue>>::deserialize(deserializer)?;
        let read =
            raw.into_rust().map(Self::Number).or(raw.into_rust().map(Self::Flag)).or(raw.into_rust().map(Self::Text));
        read.map_err(|_| de::Error::custom(complaint(quoted(raw.trim().get_ron()))))
    }

    /// From the number that a scenario stores.
    pub fn of(key: Key, number: f64) -> Self {
        match key.spec().kind {
            Kind::Number { .. } | Kind::Count { .. } => Self::Number(number),
            Kind::Choice(names) => Self::Text(names[number as usize].to_owned()),
            Kind::Flag => Self::Flag(number != 0.0),
        }
    }

    /// Such as `τ = 20 s`, or `euler`.
    pub fn caption(&self, key: Key) -> String {
        let spec = key.spec();
        let name = if spec.symbol.is_empty() { spec.label } else { spec.symbol };
        match self {
            Self::Number(_) => format!("{name} = {self} {}", spec.unit).trim_end().to_owned(),
            Self::Flag(on) => format!("{name}: {}", if *on { "on" } else { "off" }),
            Self::Text(choice) => choice.clone(),
        }
    }

    /// The number that a scenario stores, if `key` allows this value.
    pub fn to_number(&self, key: Key) -> Result<f64> {
        let (name, kind) = (key.name(), key.spec().kind);
        match (kind, self) {
            (Kind::Number { allowed, .. }, &Self::Number(number)) if (allowed.0..=allowed.1).contains(&number) => {
                Ok(number)
            }
            (Kind::Count { allowed, .. }, &Self::Number(number))
                if (allowed.0..=allowed.1).contains(&number) && number.fract() == 0.0 =>
            {
                Ok(number)
            }
            (Kind::Flag, &Self::Flag(on)) => Ok(f64::from(on)),
            (Kind::Choice(names), Self::Text(text)) => match names.iter().position(|name| name == text) {
                Some(index) => Ok(index as f64),
                None => refuse!(
                    "`{name}` is {}, but must be {kind}. The nearest is \"{}\"",
                    quoted(text),
                    nearest(text, names.iter().copied())
                ),
            },
            (_, Self::Text(text)) => refuse!("`{name}` is the text {}, but must be {kind}", quoted(text)),
            _ => refuse!("`{name}` is {self}, but must be {kind}"),
        }
    }
}

/// What is allowed, as a phrase.
impl std::fmt::Display for Kind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number { allowed, .. } => write!(out, "a number from {} to {}", allowed.0, allowed.1),
            Self::Count { allowed, .. } => write!(out, "a whole number from {} to {}", allowed.0, allowed.1),
            Self::Choice(names) => write!(out, "one of \"{}\"", names.join("\", \"")),
            Self::Flag => write!(out, "true or false"),
        }
    }
}

/// As RON.
impl std::fmt::Display for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => write!(out, "{number}"),
            Self::Number(number) => write!(out, "{number:?}"),
            Self::Flag(on) => write!(out, "{on}"),
            Self::Text(text) => write!(out, "{text:?}"),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => serializer.serialize_f64(*number),
            Self::Flag(on) => serializer.serialize_bool(*on),
            Self::Text(text) => serializer.serialize_str(text),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Self::read(deserializer, |written| {
            format!("{written} is not a number, true, false, or a name in double quotes")
        })
    }
}
