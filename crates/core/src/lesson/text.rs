//! A step's text with the values of the keys that it names in braces.

use super::Numbers;
use crate::fault::Result;
use crate::key::{Key, Value};
use crate::language::decimal;
use crate::prose::{Prose, escaped, formulas_and_code};
use crate::scenario::Scenario;

/// A value with its decimal mark, as Markdown or as LaTeX.
fn written(value: &Value, is_in_formula: bool) -> String {
    let text = match value {
        Value::Choice(name) => name.to_string(),
        Value::Number(number) => decimal(super::rounded(*number, 6).to_string()),
        switch => switch.to_string(),
    };
    match (is_in_formula, value) {
        (true, _) => format!("{{{}}}", text.replace(',', "{,}")),
        (false, Value::Number(_)) => text.replace('-', "−"),
        (false, _) => escaped(&text),
    }
}

/// In a formula, `{p}` and `{V_0}` are LaTeX's. So there a name counts only if it is a key with a `_` or a point.
pub fn filled(text: &str, scenario: &Scenario) -> Result<Prose> {
    let ([formulas, code], mut whole, mut copied) = (formulas_and_code(text), String::new(), 0);
    for (at, _) in text.match_indices('{') {
        let rest = &text[at + 1..];
        let (name, after) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_.-".contains(c)).unwrap_or(0));
        let is_escaped = text[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
        let is_name = name.starts_with(char::is_alphabetic) && after.starts_with('}');
        if !is_name || is_escaped || code.iter().any(|span| span.contains(&at)) {
            continue;
        }
        let is_in_formula = formulas.iter().any(|span| span.contains(&at));
        if is_in_formula && (!name.contains(['_', '.']) || Key::named(name).is_err()) {
            continue;
        }
        let key = Key::named(name)?;
        scenario.check_key(key)?;
        whole += &(text[copied..at].to_owned() + &written(&scenario.value(key), is_in_formula));
        copied = at + name.len() + 2;
    }
    Prose::parse(&(whole + &text[copied..]))
}

/// A student's numbers with their labels and units.
pub fn captions(numbers: &Numbers, scenario: &Scenario) -> String {
    let caption = |key: Key| {
        format!("{} = {}\u{a0}{}", key.label(), written(&scenario.value(key), false), key.spec().unit.symbol())
    };
    let keys = numbers.keys().flat_map(|name| Key::named(name)).map(|key| scenario.own_key(key));
    keys.map(|key| caption(key).trim_end().to_owned()).collect::<Vec<_>>().join("; ")
}
