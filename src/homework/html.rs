//! Prose as HTML, with its formulas in MathML, which browsers set without any script.

use crate::prose::{Block, Math, Prose, Span};

/// Text that stays text, also in an attribute.
pub fn escaped(text: &str) -> String {
    let text = text.replace(|letter: char| letter.is_control() && !"\n\t".contains(letter), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn tag(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{}>", name.split(' ').next().unwrap_or(name))
}

fn all(parts: &[Math]) -> String {
    parts.iter().map(math).collect()
}

fn math(formula: &Math) -> String {
    let sign = |letter: &char| tag("mo", &escaped(&letter.to_string()));
    match formula {
        Math::Variable(letter) => tag("mi", &letter.to_string()),
        Math::Upright(text) => tag("mtext", &escaped(text).replace(' ', "&#160;")),
        Math::Function(name) => tag("mo lspace=\"0.1em\" rspace=\"0.1em\"", &escaped(name)),
        Math::Operator(text) => tag("mo stretchy=\"false\"", &escaped(text)),
        Math::Large(letter) => sign(letter),
        Math::Space(width) => tag(&format!("mspace width=\"{width:.2}em\""), ""),
        Math::Row(parts) => tag("mrow", &all(parts)),
        Math::Fraction(parts) => tag("mfrac", &all(&parts[..])),
        Math::Root(inner) => tag("msqrt", &math(inner)),
        Math::Scripts(parts) if parts[2] == Math::NOTHING => tag("msub", &all(&parts[..2])),
        Math::Scripts(parts) if parts[1] == Math::NOTHING => tag("msup", &(math(&parts[0]) + &math(&parts[2]))),
        Math::Scripts(parts) => tag("msubsup", &all(&parts[..])),
        Math::Accent(mark, inner) => tag("mover accent=\"true\"", &(math(inner) + &sign(mark))),
        Math::Fenced(open, inner, close) => {
            tag("mrow", &open.iter().map(sign).chain([math(inner)]).chain(close.iter().map(sign)).collect::<String>())
        }
        Math::Table(rows) => {
            let row =
                |cells: &Vec<Math>| tag("mtr", &String::from_iter(cells.iter().map(|own| tag("mtd", &math(own)))));
            tag("mtable", &String::from_iter(rows.iter().map(row)))
        }
    }
}

fn span(span: &Span) -> String {
    match span {
        Span::Text(text, emphasis) => [(emphasis.is_code, "code"), (emphasis.is_italic, "i"), (emphasis.is_bold, "b")]
            .into_iter()
            .fold(escaped(text), |inner, (is_on, name)| if is_on { tag(name, &inner) } else { inner }),
        Span::Formula { math: formula, has_own_line, .. } => {
            tag(if *has_own_line { "math display=\"block\"" } else { "math" }, &math(formula))
        }
    }
}

pub fn of_prose(prose: &Prose) -> String {
    let block = |block: &Block| {
        let (name, spans) =
            (if block.is_heading { "h3" } else { "p" }, String::from_iter(block.spans.iter().map(span)));
        let indent = if block.depth > 0 { format!(" style=\"margin-left:{}em\"", block.depth) } else { String::new() };
        tag(&format!("{name}{indent}"), format!("{} {spans}", block.marker).trim_start()) + "\n"
    };
    prose.0.iter().map(block).collect()
}
