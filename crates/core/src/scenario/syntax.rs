//! Reading RON, with errors that name the line, the field and what belongs there.

use crate::fault::{Fault, FileFault, Form, Place, Result};
use crate::key::{Key, Value};
use serde::de::{self, Deserialize, DeserializeOwned, Deserializer};
use std::cell::Cell;

const DEEPEST_NESTING: usize = 32;

pub(crate) fn options() -> ron::Options {
    ron::Options::default()
        .with_recursion_limit(DEEPEST_NESTING)
        .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
}

thread_local! {
 /// serde's errors carry only text, so a fault that arises inside it waits here.
 static RAISED: Cell<Option<Fault>> = const { Cell::new(None) };
}

pub(super) fn raise<E: de::Error>(fault: impl Into<Fault>) -> E {
    RAISED.set(Some(fault.into()));
    E::custom("")
}

pub fn parse_ron<T: DeserializeOwned>(text: &str) -> Result<T> {
    let parse = |text: &str| {
        RAISED.take();
        options().from_str(text)
    };
    // Text that was copied from a web page is indented with no-break spaces.
    let text = text.trim_start_matches('\u{feff}');
    parse(text).or_else(|_| parse(&text.replace('\u{a0}', " "))).map_err(|error| {
        let fault = RAISED.take().unwrap_or_else(|| {
            Fault::from(match &error.code {
                ron::Error::ExceededRecursionLimit => FileFault::TooDeep { limit: DEEPEST_NESTING },
                ron::Error::NoSuchStructField { expected, found, .. }
                | ron::Error::NoSuchEnumVariant { expected, found, .. } => {
                    FileFault::UnknownName { typed: found.clone(), allowed: expected }
                }
                other => wrong_type::<T>(text, &error)
                    .unwrap_or_else(|| FileFault::Syntax { cause: other.to_string().chars().take(200).collect() }),
            })
        });
        fault.within(Place::Line(error.span.start.line))
    })
}

/// For text that a program has written, whose lines no user has seen.
pub fn parse_unlined<T: DeserializeOwned>(text: &str) -> Result<T> {
    parse_ron(text).map_err(|mut fault| {
        fault.places.retain(|place| !matches!(place, Place::Line(_)));
        fault
    })
}

/// `key` is the one that it is for, if that is known.
pub(super) fn read_value<'de, D: Deserializer<'de>>(
    deserializer: D,
    key: Option<Key>,
) -> std::result::Result<Value, D::Error> {
    // The raw text is read, because RON would narrow a number of unknown type to 32 bits.
    let raw = <Box<ron::value::RawValue>>::deserialize(deserializer)?;
    let read = raw
        .into_rust()
        .map(Value::Number)
        .or(raw.into_rust().map(Value::Switch))
        .or(raw.into_rust().map(|name: String| Value::Choice(name.into())));
    read.map_err(|_| raise(FileFault::NoValue { key, written: raw.trim().get_ron().to_owned() }))
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        read_value(deserializer, None)
    }
}

/// RON tells only what it expected next. So a value of each type is tried in the field's place, to
/// see which of them gets the parser past it.
fn wrong_type<T: DeserializeOwned>(text: &str, error: &ron::error::SpannedError) -> Option<FileFault> {
    const TYPES: [(&str, Form); 9] = [
        ("1.5", Form::Number),
        ("1", Form::Count),
        ("true", Form::Switch),
        ("\"\"", Form::Text),
        ("[(0, 1)]", Form::Pairs),
        ("[1.5]", Form::Numbers),
        ("{}", Form::Map),
        ("[]", Form::List),
        ("()", Form::Fields),
    ];
    let (name, value) = field_around(text, offset_of(text, error.span.end))?;
    let gets_past = |trial: &str| {
        // The rest is cut off, so a parser that has taken the value runs into the end.
        let tried = format!("{}{trial},", &text[..value.start]);
        options().from_str::<T>(&tried).is_err_and(|error| offset_of(&tried, error.span.end) == tried.len())
    };
    let written = text[value.clone()].trim();
    let is_one_value = ron::value::RawValue::from_ron(written).is_ok();
    let (trial, kind) = TYPES.into_iter().find(|(trial, _)| gets_past(trial))?;
    // A fault inside a list of features or steps is not the list's.
    let is_inside = ["[]", "{}", "()"].contains(&trial) && written.starts_with(&trial[..1]);
    let is_words = !written.contains([':', '\n']) && !written.is_empty();
    ((is_one_value || is_words) && !is_inside && !gets_past(written)).then(|| FileFault::WrongForm {
        field: name.to_owned(),
        written: written.to_owned(),
        wanted: kind,
    })
}

fn offset_of(text: &str, position: ron::error::Position) -> usize {
    let line: usize = text.split_inclusive('\n').take(position.line.saturating_sub(1)).map(str::len).sum();
    text[line..].char_indices().nth(position.col.saturating_sub(1)).map_or(text.len(), |(index, _)| line + index)
}

/// The name and the value of the innermost `name: value` that reaches `offset`.
fn field_around(text: &str, offset: usize) -> Option<(&str, std::ops::Range<usize>)> {
    // For each open bracket, the colon of its present field.
    let mut colons: Vec<Option<usize>> = vec![None];
    let mut index = 0;
    while let Some(&byte) = text.as_bytes().get(index) {
        let rest = &text.as_bytes()[index..];
        let up_to = |end: &[u8]| rest.windows(end.len()).position(|bytes| bytes == end).unwrap_or(rest.len());
        match byte {
            b'/' if rest.starts_with(b"//") => index += up_to(b"\n"),
            b'/' if rest.starts_with(b"/*") => index += up_to(b"*/") + 1,
            b'"' => {
                let mut is_escaped = false;
                let closes = |&byte: &u8| {
                    let closes = byte == b'"' && !is_escaped;
                    is_escaped = byte == b'\\' && !is_escaped;
                    closes
                };
                index += 1 + rest[1..].iter().position(closes)?;
            }
            b'(' | b'[' | b'{' => colons.push(None),
            b':' => _ = colons.last_mut()?.get_or_insert(index),
            b',' | b')' | b']' | b'}' => {
                if let Some(colon) = colons.last_mut()?.take().filter(|&colon| (colon..=index).contains(&offset)) {
                    let name = text[..colon].trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next()?;
                    return Some((name, colon + 1..index)).filter(|_| !name.is_empty());
                }
                colons.truncate(colons.len() - usize::from(byte != b','));
            }
            _ => {}
        }
        index += 1;
    }
    None
}
