//! Sentences that only the commands and the Python package say. Those speak English.

use super::unused;
use crate::fault::Unused;
use crate::key::{Key, Kind};
use crate::scenario::Scenario;

pub fn no_effect(key: Key, reason: Unused) -> String {
    format!("`{}` has no effect here: {}", key.name(), unused(reason))
}

/// What a key means, its default and its range.
pub fn key_reference(key: Key) -> String {
    let spec = key.spec();
    let allowed = match spec.kind {
        Kind::Number { allowed, .. } | Kind::Count { allowed, .. } => {
            format!(" It may be from {} to {} {}", allowed.0, allowed.1, spec.unit.symbol()).trim_end().to_owned() + "."
        }
        Kind::Choice(names) => format!(" It is one of \"{}\".", names.join("\", \"")),
        Kind::Switch | Kind::Formula(_) => String::new(),
    };
    let name = format!("{} {}", spec.label, spec.symbol);
    format!("{}. {} The default is {}.{allowed}", name.trim_end(), spec.help, Scenario::default().value(key))
}
