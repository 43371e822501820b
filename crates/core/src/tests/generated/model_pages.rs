//! The equations, the source and the keys on each model's page of the manual.

use super::*;
use crate::formula::Formula;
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
    ("*", r"^{\ast}"),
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

fn latex(formula: &Formula) -> String {
    let bare = |formula: &Formula| latex(if let Formula::Bracket(inner) = formula { inner } else { formula });
    match formula {
        Formula::Number(_, spelling) => {
            spelling.replace("·10⁻⁶", r" \cdot 10^{-6}").replace(" s", r"~\mathrm{s}") + " "
        }
        Formula::Symbol(name) | Formula::Key(name) => symbol(name),
        Formula::Sum(parts) => {
            sum(parts.iter().map(|(is_minus, part)| format!("{}{}", if *is_minus { "- " } else { "" }, latex(part))))
        }
        Formula::Product(parts) => parts.iter().map(latex).collect(),
        Formula::Fraction(pair) => format!(r"\frac{{{}}}{{{}}} ", bare(&pair[0]), bare(&pair[1])),
        Formula::Power(pair) => format!("{{{}}}^{{{}}} ", latex(&pair[0]), latex(&pair[1])),
        Formula::Root(inner) => format!(r"\sqrt{{{}}} ", bare(inner)),
        Formula::Size(inner) => format!(r"\left| {}\right| ", latex(inner)),
        Formula::Bracket(inner) => format!(r"\left( {}\right) ", latex(inner)),
        Formula::Call(name, arguments) => {
            let name = if name.is_ascii() { format!(r"\{name} ") } else { symbol(name) };
            format!(r"{name}\left( {}\right) ", arguments.iter().map(latex).collect::<Vec<_>>().join(", "))
        }
        Formula::Derivative(variable, order, inner) => {
            format!(r"\partial{}{}{}", symbol(&variable.to_string()), if *order > 1 { "^2 " } else { "" }, latex(inner))
        }
    }
}

fn sum(parts: impl Iterator<Item = String>) -> String {
    parts
        .reduce(|sum, part| format!("{sum}{}{part}", if part.starts_with('-') { "" } else { "+ " }))
        .unwrap_or("0".into())
}

fn parsed(text: &str) -> String {
    latex(&Formula::parse(text).unwrap_or_else(|| panic!("{text} is no formula")))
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
    format!(
        "\n\n{equations}These are the equations with the defaults below. [Scenarios](../scenarios.md) explains each key.\n\n\
        | Symbol | Meaning | Key | Default |\n|---|---|---|---|\n{rows}\nThe model is due to {} ({}). See {}.\n\n",
        source.authors, source.year, source.printed_in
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
