//! The equations, the source and the keys on each model's page of the manual.

use super::*;
use crate::formula::{Binding, Formula, Node};
use crate::model::{Descriptor, Line, MODELS, Term};

const LETTERS: [(&str, &str); 19] = [
    ("ρ", r"\rho "),
    ("ϱ", r"\varrho "),
    ("τ", r"\tau "),
    ("Θ", r"\Theta "),
    ("θ", r"\theta "),
    ("κ", r"\kappa "),
    ("ζ", r"\zeta "),
    ("η", r"\eta "),
    ("ν", r"\nu "),
    ("δ", r"\delta "),
    ("Δ", r"\Delta "),
    ("π", r"\pi "),
    ("φ", r"\varphi "),
    ("Φ", r"\Phi "),
    ("Ṽ", r"\tilde{V}"),
    ("′", "'"),
    ("∗", r"^{\ast}"),
    ("c·", r"_c "),
    ("·", " "),
];
const SUBSCRIPTS: [(&str, &str); 7] =
    [("₀", "_0 "), ("ₑ", "_e "), ("ₐ", "_a "), ("ₘ", "_m "), ("ₓ", "_x "), ("ₜ", "_t "), ("ᵥ", "_v ")];

fn symbol(text: &str) -> String {
    let latex = LETTERS.iter().chain(&SUBSCRIPTS).fold(format!("{text} "), |text, (from, to)| text.replace(from, to));
    assert!(latex.is_ascii(), "{text} has no LaTeX");
    latex
}

fn fenced(formula: &Formula, least: Binding) -> String {
    if formula.binding() < least { format!(r"\left( {}\right) ", latex(formula)) } else { latex(formula) }
}

fn latex(formula: &Formula) -> String {
    match &formula.node {
        Node::Number(digits, unit) => {
            let number =
                digits.split_once('e').map_or(digits.clone(), |(lead, power)| format!(r"{lead} \cdot 10^{{{power}}}"));
            if unit.is_empty() { number + " " } else { format!(r"{number}~\mathrm{{{unit}}} ") }
        }
        Node::Symbol(name) | Node::Key(name) => symbol(name),
        Node::Sum(parts) => sum(parts.iter().map(|(is_minus, part)| {
            format!("{}{}", if *is_minus { "- " } else { "" }, fenced(part, Binding::Product))
        })),
        Node::Product(parts) => parts.iter().map(|part| fenced(part, Binding::Product)).collect(),
        Node::Fraction(pair) => format!(r"\frac{{{}}}{{{}}} ", latex(&pair[0]), latex(&pair[1])),
        Node::Power(pair) => format!("{{{}}}^{{{}}} ", fenced(&pair[0], Binding::Atom), latex(&pair[1])),
        Node::Call(name, inner) if name == "sqrt" => format!(r"\sqrt{{{}}} ", latex(&inner[0])),
        Node::Call(name, inner) if name == "abs" => format!(r"\left| {}\right| ", latex(&inner[0])),
        Node::Call(name, arguments) => {
            let name = if name.len() > 2 { format!(r"\{name} ") } else { symbol(name) };
            format!(r"{name}\left( {}\right) ", arguments.iter().map(latex).collect::<Vec<_>>().join(", "))
        }
        Node::Derivative(variable, order, inner) => {
            let raised = if *order > 1 { "^2 " } else { "" };
            format!(r"\partial{}{raised}{}", symbol(&variable.to_string()), fenced(inner, Binding::Atom))
        }
        Node::Comparison(..) => panic!("{formula} has no LaTeX"),
    }
}

fn sum(parts: impl Iterator<Item = String>) -> String {
    parts
        .reduce(|sum, part| format!("{sum}{}{part}", if part.starts_with('-') { "" } else { "+ " }))
        .unwrap_or("0".into())
}

fn parsed(text: &str) -> String {
    latex(&Formula::parse(text).unwrap())
}

/// Each term with its name below it.
fn side(terms: &[Term]) -> String {
    sum(terms.iter().map(|Term(name, text)| {
        let (sign, size) = text.strip_prefix('−').map_or(("", *text), |size| ("- ", size));
        format!(r"{sign}\underbrace{{{}}}_{{\text{{{name}}}}} ", parsed(size))
    }))
}

fn paragraph(line: &Line) -> String {
    let equation = match line {
        Line::Balance(left, right) => format!("{}= {}", side(left), side(right)),
        Line::Definition(text) => text.split(" = ").map(parsed).collect::<Vec<_>>().join("= "),
        Line::Typed(role) => {
            let values = Scenario::default().values;
            format!("{}= {}", parsed(role.left_side()), latex(&role.shown(&role.text(&values), &values).unwrap()))
        }
        Line::Remark(text) => return text.replace(['[', ']'], "").replace('*', r"\*") + "\n\n",
    };
    format!(
        "$$\n{}\n$$\n\n",
        equation
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .replace(" }", "}")
            .replace(" _", "_")
            .replace(" '", "'")
    )
}

fn section(model: &Descriptor) -> String {
    let mut scenario = Scenario::default();
    scenario.set("model", model.name).unwrap();
    let equations: String = scenario.parameters().equations().iter().map(paragraph).collect();
    let is_shown = |key: &Key| model.reads(*key, &scenario.values) && scenario.uses(*key);
    let row = |key: Key| {
        let (spec, value) = (key.spec(), scenario.value(key));
        let default = format!("{} {}", value.to_string().replace('"', "`"), spec.unit.symbol());
        let default = if key == Key::TICK { default + ", which chooses one" } else { default };
        format!("| {} | {} | `{}` | {} |\n", spec.symbol, spec.label, spec.name, default.trim_end())
    };
    let (rows, source): (String, _) = (Key::all().filter(is_shown).map(row).collect(), model.source);
    let credit = format!("\nThe model is due to {} ({}). See {}.\n", source.authors, source.year, source.printed_in);
    format!(
        "\n\n{equations}These are the equations with the defaults below. [Scenarios](../scenarios.md) explains each key.\n\n\
        | Symbol | Meaning | Key | Default |\n|---|---|---|---|\n{rows}{}\n",
        if source.is_published() { &credit } else { "" }
    )
}

#[test]
fn each_model_has_a_page_with_its_equations() {
    for model in MODELS {
        let (path, [start, end]) = (format!("docs/models/{}.md", model.name), ["<!-- generated -->", "<!-- end -->"]);
        let page = read(&path);
        let around = page.split_once(start).and_then(|(before, rest)| Some((before, rest.split_once(end)?.1)));
        let (before, after) = around.unwrap_or_else(|| panic!("write {path}, with the lines {start} and {end}"));
        assert_current(&path, &format!("{before}{start}{}{end}{after}", section(model)));
    }
}
