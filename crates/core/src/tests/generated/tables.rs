//! The manual's tables of keys and of abilities.

use super::*;
use crate::key::Kind;
use crate::model::{Ability, Descriptor, MODELS};

#[test]
fn the_reference_page_lists_the_table_of_keys() {
    let row = |key: Key| {
        let spec = key.spec();
        let allowed = match spec.kind {
            Kind::Number { allowed, .. } | Kind::Count { allowed, .. } => format!("{} to {}", allowed.0, allowed.1),
            Kind::Choice(names) => format!("`\"{}\"`", names.join("\"`, `\"")),
            Kind::Formula(_) => "[a formula](formulas.md)".to_owned(),
            Kind::Switch => "`true`, `false`".to_owned(),
        };
        let name = format!("{} {}", spec.label, spec.symbol);
        format!(
            "| `{}` | `{}` | {allowed} | {}. {} |\n",
            spec.name,
            Scenario::default().value(key),
            name.trim_end(),
            spec.help
        )
    };
    let table: String = Key::all().map(row).collect();
    assert_table("docs/scenarios.md", &format!("| Key | Default | Allowed | Meaning |\n|---|---|---|---|\n{table}"));
}

/// Models that can do the same share a column.
#[test]
fn the_manual_says_what_works_with_what() {
    let answers = |model: &Descriptor| Ability::NAMED.map(|(ability, _)| model.can(ability));
    let mut groups: Vec<Vec<&Descriptor>> = Vec::new();
    for &model in MODELS {
        match groups.iter_mut().find(|group| answers(group[0]) == answers(model)) {
            Some(group) => group.push(model),
            None => groups.push(vec![model]),
        }
    }
    let row = |first: &str, cell: &dyn Fn(&[&Descriptor]) -> String| {
        format!("| {first} | {} |\n", groups.iter().map(|group| cell(group)).collect::<Vec<_>>().join(" | "))
    };
    let names = |group: &[&Descriptor]| group.iter().map(|model| format!("`{}`", model.name)).collect::<Vec<_>>();
    let mut table = row("What works", &|group| names(group).join(", ")) + &row("---", &|_| ":-:".into());
    for (ability, name) in Ability::NAMED {
        table +=
            &row(&crate::words::sentence_case(name), &|group| if group[0].can(ability) { "yes" } else { "–" }.into());
    }
    assert_table("docs/models.md", &table);
}

/// Holds the table that begins with the same cell to `table`.
fn assert_table(path: &str, table: &str) {
    let (page, first_cell) = (read(path), &table[..table.find(" |").unwrap() + 2]);
    let (before, rest) = page.split_at(page.find(first_cell).unwrap());
    assert_current(path, &format!("{before}{table}{}", &rest[rest.find("\n\n").unwrap() + 1..]));
}
