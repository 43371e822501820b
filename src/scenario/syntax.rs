//! Reading RON, with errors that name the line, the field and what belongs there.

use crate::error::{Error, Result, nearest, quoted};
use serde::de::DeserializeOwned;

const DEEPEST_NESTING: usize = 32;

pub(super) fn options() -> ron::Options {
    ron::Options::default()
        .with_recursion_limit(DEEPEST_NESTING)
        .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
}

pub(crate) fn parse_ron<T: DeserializeOwned>(text: &str) -> Result<T> {
    // Text that was copied from a web page is indented with no-break spaces.
    let text = text.trim_start_matches('\u{feff}');
    options().from_str(text).or_else(|_| options().from_str(&text.replace('\u{a0}', " "))).map_err(|error| {
        let message = match &error.code {
            ron::Error::Message(message) => message.clone(),
            ron::Error::ExceededRecursionLimit => {
                format!("brackets are nested deeper than the limit of {DEEPEST_NESTING}. Remove some")
            }
            ron::Error::NoSuchStructField { expected, found, .. }
            | ron::Error::NoSuchEnumVariant { expected, found, .. } => {
                let meant = nearest(found, expected.iter().copied());
                format!(
                    "{} is not known here. The nearest is `{meant}`; allowed are {}",
                    quoted(found),
                    expected.join(", ")
                )
            }
            other => wrong_type::<T>(text, &error).unwrap_or_else(|| {
                let cause: String = other.to_string().chars().take(200).collect();
                format!("{cause}. A file looks like `(tau_s: 12.5, model: \"lwr\")`, with a comma after each entry")
            }),
        };
        Error::Input(format!("line {}: {message}", error.span.start.line))
    })
}

/// RON tells only what it expected next. So a value of each type is tried in the field's place, to
/// see which of them gets the parser past it.
fn wrong_type<T: DeserializeOwned>(text: &str, error: &ron::error::SpannedError) -> Option<String> {
    const TYPES: [(&str, &str); 7] = [
        ("1.5", "a number"),
        ("1", "a whole number, 0 or more"),
        ("true", "true or false"),
        ("\"\"", "text in double quotes"),
        ("[(0, 1)]", "a list of pairs of numbers, as in [(0, 1), (600, 1.2)]"),
        ("[1.5]", "a list of numbers, as in [1, 2.5]"),
        ("[]", "a list in square brackets"),
    ];
    let (name, value) = field_around(text, offset_of(text, error.span.end))?;
    let gets_past = |trial: &str| {
        // The rest is cut off, so a parser that has taken the value runs into the end.
        let tried = format!("{}{trial},", &text[..value.start]);
        options().from_str::<T>(&tried).is_err_and(|error| offset_of(&tried, error.span.end) == tried.len())
    };
    let written = text[value.clone()].trim();
    let is_one_value = ron::value::RawValue::from_ron(written).is_ok();
    let wanted = [("{}", "keys and values in curly brackets"), ("()", "fields in round brackets")];
    let (trial, kind) = TYPES.into_iter().chain(wanted).find(|(trial, _)| gets_past(trial))?;
    // A fault inside a list of features or steps is not the list's.
    let is_inside = ["[]", "{}", "()"].contains(&trial) && written.starts_with(&trial[..1]);
    let is_words = !written.contains([':', '\n']) && !written.is_empty();
    ((is_one_value || is_words) && !is_inside && !gets_past(written))
        .then(|| format!("`{name}` is {}, but must be {kind}", quoted(written)))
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
