//! A formula in LaTeX, as a tree of what is printed. Unlike a model's formula, it is never worked out.

use crate::fault::{Fault, LessonFault, Result};
use pulldown_latex::event::{
    Content, DimensionUnit, EnvironmentFlow, Event, Font, Grouping, ScriptPosition, ScriptType, StateChange, Visual,
};
use pulldown_latex::{Parser, Storage};
use std::iter::Peekable;

const LONGEST_FORMULA: usize = 1000;
const DEEPEST_NESTING: usize = 30;
/// A definition could expand without end, and the parser panics on some characters by number, colours and counts of columns.
const REFUSED: &str = "def let futurelet newcommand renewcommand providecommand char color textcolor colorbox fcolorbox alignat alignedat";

#[derive(Clone, Debug, PartialEq)]
pub enum Math {
    Variable(char),
    /// Digits, words and brackets.
    Upright(String),
    /// A name such as `max`.
    Function(String),
    /// A relation, or a sign between two terms.
    Operator(String),
    /// A sum or an integral.
    Large(char),
    /// In units of the size of type.
    Space(f32),
    Row(Vec<Math>),
    Fraction(Box<[Math; 2]>),
    Root(Box<Math>),
    /// The base, its index and its exponent.
    Scripts(Box<[Math; 3]>),
    Accent(char, Box<Math>),
    /// Between brackets that are as tall as it is.
    Fenced(Option<char>, Box<Math>, Option<char>),
    /// Rows of cells.
    Table(Vec<Vec<Math>>),
}

type Events<'a> = Peekable<std::vec::IntoIter<Event<'a>>>;

#[derive(Clone, Copy, Default)]
struct Context {
    depth: usize,
    is_upright: bool,
}

impl Math {
    pub const NOTHING: Self = Self::Row(Vec::new());

    pub fn parse(source: &str) -> Result<Self> {
        let formula = || source.to_owned();
        let too_large = || Fault::from(LessonFault::LargeFormula { formula: formula(), limit: LONGEST_FORMULA });
        if source.len() > LONGEST_FORMULA {
            return Err(too_large());
        }
        let unknown =
            |command: &str| LessonFault::UnknownCommand { formula: formula(), command: format!("\\{command}") };
        let commands =
            || source.split('\\').skip(1).flat_map(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).next());
        let environments = source
            .split("\\begin")
            .skip(1)
            .flat_map(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).find(|name| !name.is_empty()));
        if let Some(refused) = commands().chain(environments).find(|name| REFUSED.split(' ').any(|own| own == *name)) {
            return Err(unknown(refused).into());
        }
        let storage = Storage::new();
        let Ok(events) = Parser::new(source, &storage).collect::<std::result::Result<Vec<_>, _>>() else {
            let is_unknown = |command: &&str| {
                let alone = format!("\\{command}");
                let first = Parser::new(&alone, &storage).find_map(std::result::Result::err);
                !command.is_empty() && first.is_some_and(|error| error.to_string().contains("unknown primitive"))
            };
            let fault = commands().find(is_unknown).map_or(LessonFault::BadFormula { formula: formula() }, unknown);
            return Err(fault.into());
        };
        group(&mut events.into_iter().peekable(), Context::default()).ok_or_else(too_large)
    }

    /// Whether a minus after it is a sign, and no difference.
    fn awaits_term(&self) -> bool {
        match self {
            Self::Upright(text) => text.ends_with(['(', '[', '{', ',']),
            other => matches!(other, Self::Operator(_)),
        }
    }
}

/// Up to the end of a group. `None` if it is nested too deeply.
fn group(events: &mut Events<'_>, mut context: Context) -> Option<Math> {
    let (mut rows, mut cells, mut row) = (Vec::new(), Vec::new(), Vec::<Math>::new());
    loop {
        let steers =
            |event: &Event<'_>| matches!(event, Event::End | Event::StateChange(_) | Event::EnvironmentFlow(_));
        match events.next_if(steers) {
            Some(Event::End) => break,
            Some(Event::StateChange(StateChange::Font(font))) => context.is_upright = font == Some(Font::UpRight),
            Some(Event::EnvironmentFlow(EnvironmentFlow::Alignment)) => cells.push(Math::Row(std::mem::take(&mut row))),
            Some(Event::EnvironmentFlow(EnvironmentFlow::NewLine { .. })) => {
                cells.push(Math::Row(std::mem::take(&mut row)));
                rows.push(std::mem::take(&mut cells));
            }
            Some(_) => {}
            None if events.peek().is_none() => break,
            None => {
                let is_first = row.last().is_none_or(Math::awaits_term);
                let is_sign = is_first && matches!(events.peek(), Some(Event::Content(Content::BinaryOp { .. })));
                row.push(match element(events, context)? {
                    Math::Operator(sign) if is_sign => Math::Upright(sign),
                    other => other,
                });
            }
        }
    }
    if rows.is_empty() && cells.is_empty() {
        return Some(Math::Row(row));
    }
    cells.push(Math::Row(row));
    rows.push(cells);
    Some(Math::Table(rows))
}

fn element(events: &mut Events<'_>, outer: Context) -> Option<Math> {
    let context = Some(Context { depth: outer.depth + 1, ..outer }).filter(|own| own.depth <= DEEPEST_NESTING)?;
    let Some(event) = events.next() else { return Some(Math::NOTHING) };
    let mut next = || element(events, context);
    Some(match event {
        Event::Content(content) => atom(content, context),
        Event::Begin(Grouping::LeftRight(open, close)) => Math::Fenced(open, group(events, context)?.into(), close),
        Event::Begin(Grouping::Cases { .. }) => Math::Fenced(Some('{'), group(events, context)?.into(), None),
        Event::Begin(_) => group(events, context)?,
        Event::Visual(Visual::Fraction(Some(bar))) if bar.value == 0.0 => {
            Math::Table(vec![vec![next()?], vec![next()?]])
        }
        Event::Visual(Visual::Fraction(_)) => Math::Fraction([next()?, next()?].into()),
        Event::Visual(Visual::SquareRoot) => Math::Root(next()?.into()),
        Event::Visual(Visual::Root) => {
            let root = Math::Root(next()?.into());
            Math::Row(vec![Math::Scripts([Math::NOTHING, Math::NOTHING, next()?].into()), root])
        }
        Event::Visual(Visual::Negation) => match next()? {
            Math::Operator(sign) if sign == "=" => Math::Operator("≠".into()),
            Math::Operator(sign) => Math::Operator(sign + "\u{338}"),
            other => Math::Row(vec![Math::Upright("¬".into()), other]),
        },
        Event::Script { ty: ScriptType::Subscript, .. } => Math::Scripts([next()?, next()?, Math::NOTHING].into()),
        Event::Script { ty: ScriptType::SubSuperscript, .. } => Math::Scripts([next()?, next()?, next()?].into()),
        Event::Script { position, .. } => match (next()?, next()?) {
            (base, Math::Upright(mark)) if position == ScriptPosition::AboveBelow && mark.chars().count() == 1 => {
                Math::Accent(mark.chars().next()?, base.into())
            }
            (base, exponent) => Math::Scripts([base, Math::NOTHING, exponent].into()),
        },
        Event::Space { width: Some(width), .. } => {
            let size = match width.unit {
                DimensionUnit::Em => 1.0,
                DimensionUnit::Mu => 1.0 / 18.0,
                _ => 0.1,
            };
            Math::Space((size * width.value).clamp(-0.2, 4.0))
        }
        _ => Math::NOTHING,
    })
}

fn atom(content: Content<'_>, context: Context) -> Math {
    match content {
        Content::Text("&nbsp;") => Math::Space(0.3),
        Content::Text(text) | Content::Number(text) => Math::Upright(text.to_owned()),
        Content::Function(name) => Math::Function(name.to_owned()),
        Content::Ordinary { content, .. }
            if (content.is_lowercase() || content.is_ascii_uppercase()) && !context.is_upright =>
        {
            Math::Variable(content)
        }
        Content::Ordinary { content, .. } | Content::Delimiter { content, .. } => Math::Upright(content.into()),
        Content::Punctuation(mark) => Math::Upright(mark.into()),
        Content::LargeOp { content, .. } => Math::Large(content),
        Content::BinaryOp { content, .. } => Math::Operator(content.into()),
        Content::Relation { content, .. } => {
            Math::Operator(String::from_utf8_lossy(content.encode_utf8_to_buf(&mut [0; 8])).into_owned())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Math::*;
    use super::*;

    #[test]
    fn the_usual_notation_is_read() {
        let upright = |text: &str| Upright(text.to_owned());
        let fraction = Fraction([Row(vec![upright("Δ"), Variable('Q')]), Variable('ρ')].into());
        let squared = Scripts([Row(vec![Accent('‾', Variable('v').into())]), upright("0"), upright("2")].into());
        assert_eq!(
            Math::parse(r"c = -\frac{\Delta Q}\rho - {\bar v}_0^2 \mathrm{h}").unwrap(),
            Row(vec![
                Variable('c'),
                Operator("=".into()),
                upright("−"),
                fraction,
                Operator("−".into()),
                squared,
                Row(vec![upright("h")]),
            ])
        );
    }

    #[test]
    fn a_fault_names_its_cause() {
        let said = |source: &str| crate::words::fault(&Math::parse(source).unwrap_err());
        assert!(said(r"\frac{a}{\rhoo}").contains(r"`\rhoo` is unknown"));
        assert!(said(r"\def\a{\a\a}\a").contains(r"`\def` is unknown"));
        assert!(
            [r"\color{#1é123}a", r"\begin {alignat*}{99999}a\end{alignat*}", r"\char é"]
                .map(said)
                .iter()
                .all(|own| own.contains("unknown"))
        );
        assert!(said(r"\frac{a}").contains("braces"));
        assert!(said(&format!("{}a{}", "{".repeat(400), "}".repeat(400))).contains("too large"));
    }

    #[test]
    fn no_run_of_commands_panics() {
        let pieces = r"a 1 . , ρ é { } { } ^ _ & \\ \ % # ' ( [ ] | ~ - = \frac \sqrt \left \right \middle \not \bar \text \mathrm \sum
            \begin{cases} \end{cases} \begin{array} \end{array} \begin{aligned} \end{aligned} \hspace \kern \char \color {#1é123} \begin{alignat} {99999} \big \over \limits";
        let (mut random, pieces) = (fastrand::Rng::with_seed(3), Vec::from_iter(pieces.split_whitespace()));
        let mut formula = || -> String {
            (0..random.usize(1..8))
                .flat_map(|_| [pieces[random.usize(..pieces.len())], ["", " "][random.usize(..2)]])
                .collect()
        };
        let sound = (0..20_000).filter(|_| Math::parse(&formula()).is_ok()).count();
        assert!(sound > 2000, "{sound}");
    }
}
