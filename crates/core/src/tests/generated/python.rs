//! The Python package's keys, and its classes for features, events and links.

use super::*;
use crate::key::Kind;
use crate::road::Feature;

const NOTE: &str = "# Generated from the declarations in Rust by `UPDATE_DOCS=1 cargo test`.\n";

fn docstring(text: &str, indent: &str) -> String {
    let mut lines = vec![format!("{indent}\"\"\"")];
    for word in text.split_whitespace() {
        let last = lines.last_mut().unwrap();
        match last.chars().count() + word.chars().count() {
            ..116 => *last += &format!("{}{word}", if last.ends_with("\"\"\"") { "" } else { " " }),
            _ => lines.push(format!("{indent}{word}")),
        }
    }
    lines.join("\n") + "\"\"\"\n"
}

#[test]
fn the_stub_names_every_key() {
    let key = |key: Key| {
        let kind = match key.spec().kind {
            Kind::Number { .. } => "float".to_owned(),
            Kind::Count { .. } => "int".to_owned(),
            Kind::Formula(_) => "str".to_owned(),
            Kind::Switch => "bool".to_owned(),
            Kind::Choice(names) => {
                format!(
                    "Literal[\n{}    ]",
                    names.iter().map(|name| format!("        {name:?},\n")).collect::<String>()
                )
            }
        };
        format!("    {}: {kind}\n{}", key.name(), docstring(&crate::words::key_reference(key), "    "))
    };
    let keys: String = Key::all().map(key).collect();
    let start = "from typing import Literal\n\nfrom ._lists import Lists\n\nclass Keys(Lists, total=False):\n";
    assert_current("python/jamlab/_keys.pyi", &format!("{NOTE}\n{start}{keys}"));
}

/// A struct or a variant, as its source declares it.
struct Declared {
    name: String,
    doc: String,
    /// The name, the type, the default if it has one, and the doc of each.
    fields: Vec<(String, String, Option<String>, String)>,
}

fn declared_structs(path: &str) -> Vec<Declared> {
    let source = read(&format!("crates/core/src/{path}"));
    let first_lines = source.split("\n\n").filter(|block| block.contains("pub struct")).map(|block| &block[..30]);
    first_lines.flat_map(|start| declared_in(source.replacen(start, &format!("START\n{start}"), 1), "START")).collect()
}

fn declared(path: &str, start: &str) -> Vec<Declared> {
    declared_in(read(&format!("crates/core/src/{path}")), start)
}

/// Those between `start` and the end of its block.
fn declared_in(source: String, start: &str) -> Vec<Declared> {
    let mut all = Vec::<Declared>::new();
    let (mut doc, mut default) = (String::new(), None);
    for line in
        source.split_once(start).map_or("", |block| block.1).lines().take_while(|line| *line != "}").map(str::trim)
    {
        let line = line.trim_start_matches("pub struct ").trim_start_matches("pub ");
        if let Some(text) = line.strip_prefix("///") {
            doc += text;
        } else if line == "#[serde(skip)]" {
            break;
        } else if let Some(rest) = line.strip_prefix("#[serde(default") {
            // A function that gives a default is one line long.
            let function = rest.strip_prefix(" = \"").and_then(|rest| rest.split('"').next());
            let sources = source.clone() + &read("crates/core/src/road/feature/declaration.rs");
            let body = |name: &str| {
                sources.split_once(&format!("fn {name}()")).unwrap().1.lines().nth(1).unwrap().trim().to_owned()
            };
            default = Some(function.map_or("0".to_owned(), body));
        } else if line.ends_with('{') {
            let name = line.split([':', ' ']).next().unwrap().replace("LinkPlan", "Link");
            all.push(Declared { name, doc: std::mem::take(&mut doc), fields: Vec::new() });
        } else if let Some((name, kind)) = line.trim_end_matches(',').split_once(": ") {
            all.last_mut().unwrap().fields.push((name.into(), kind.into(), default.take(), std::mem::take(&mut doc)));
        }
    }
    all
}

fn class(Declared { name, doc, fields }: &Declared, base: &str) -> String {
    // Rust's own ways to make it say nothing here.
    let doc = docstring(doc.split(" [`").next().unwrap(), "    ");
    let mut text = format!("\n\n@dataclass(frozen=True, kw_only=True, repr=False)\nclass {name}({base}):\n{doc}\n");
    for (name, kind, default, doc) in fields {
        let kind = match &**kind {
            "f64" | "Option<f64>" => {
                if kind == "f64" {
                    "float"
                } else {
                    "float | None"
                }
            }
            "u32" => "int",
            "String" if default.is_some() => "str | None",
            "String" => "str",
            "Value" => "float | str | bool",
            "Vec<f64>" => "Sequence[float]",
            "Schedule" => "Sequence[tuple[float, float]] | None",
            "Vec<String>" => "Sequence[str]",
            "Vec<Phase>" => "Sequence[Phase]",
            "Vec<Feature>" => "Sequence[Feature]",
            "Vec<Parameter>" => "Sequence[Parameter]",
            "Features" => "Sequence[Feature] | None",
            "Box<Event>" => "Event",
            other => panic!("{other} has no type in Python"),
        };
        // An event without a time happens at once.
        let default = if kind.ends_with("None") {
            Some("None")
        } else {
            default.as_deref().or((base == "Event" && name == "at_s").then_some("0"))
        };
        let (name, default) =
            (if name == "from" { "from_" } else { name }, default.map_or(String::new(), |own| format!(" = {own}")));
        text += &format!("    {name}: {kind}{default}\n{}", docstring(doc, "    "));
    }
    text
}

#[test]
fn python_has_a_class_for_each_feature_and_event() {
    let folder = std::fs::read_dir(in_repository("crates/core/src/road/feature")).unwrap();
    let files = folder.map(|file| format!("road/feature/{}", file.unwrap().file_name().to_str().unwrap()));
    let mut features: Vec<Declared> = files.flat_map(|file| declared(&file, "\ndeclare! {")).collect();
    features.sort_by(|a, b| a.name.cmp(&b.name));
    assert_eq!(features.len(), Feature::examples(crate::road::Surroundings::ANY).len());
    let groups = [
        ("Part", declared("key/parameter.rs", "PoisonError};")),
        ("Feature", features),
        ("Event", declared("scenario/event.rs", "pub enum Event {")),
        ("Part", declared_structs("road/plans.rs")),
    ];
    let mut names: Vec<&str> =
        groups.iter().flat_map(|group| &group.1).map(|own| &*own.name).chain(["Event", "Feature"]).collect();
    names.sort_unstable();
    let names: String = names.iter().map(|name| format!("    {name:?},\n")).collect();
    let classes: String = groups.iter().flat_map(|(base, all)| all.iter().map(|own| class(own, base))).collect();
    let text = format!(
        "{NOTE}\"\"\"The features of a road, the events of a run, the parts of a network, and the parameters of formulas.\"\"\"\n\n\
        from collections.abc import Sequence\nfrom dataclasses import dataclass\n\nfrom ._ron import Event, Feature, Part\n\n\
        __all__ = [\n{names}]\n{classes}"
    );
    assert_current("python/jamlab/parts.py", &text);
}
