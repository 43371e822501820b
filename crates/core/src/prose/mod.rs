//! Text in Markdown with formulas in LaTeX, as a list of blocks for the window and for a page to set.
//!
//! HTML in it stays text, and a link is its words with its address. So a text can neither load nor run anything.

mod latex;

pub use latex::Math;

use crate::fault::{LessonFault, Result, refuse};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prose(pub Vec<Block>);

/// A paragraph, a heading or an item of a list.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    pub is_heading: bool,
    /// The number of lists and quotations around it.
    pub depth: usize,
    /// The bullet or the number of an item.
    pub marker: String,
    pub spans: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Span {
    Text(String, Emphasis),
    Formula { source: String, math: Math, has_own_line: bool },
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Emphasis {
    pub is_italic: bool,
    pub is_bold: bool,
    pub is_code: bool,
}

#[derive(Default)]
struct Reader {
    blocks: Vec<Block>,
    block: Block,
    emphasis: Emphasis,
    /// For each open list or quotation, the number of its next item.
    lists: Vec<Option<u64>>,
    addresses: Vec<String>,
}

fn parser(text: &str) -> Parser<'_> {
    Parser::new_ext(text, Options::ENABLE_MATH)
}

/// A text of several lines is indented with its file, which Markdown would take for code.
fn dedented(text: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let least = text.lines().skip(1).filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    text.lines().map(|line| &line[least.min(indent(line))..]).collect::<Vec<_>>().join("\n")
}

/// In a file, `\rho`, `\tau` and `\nu` with one backslash are sound, and begin with a control character.
fn has_lost_backslash(text: &str) -> bool {
    let is_lost = |(at, control): (usize, &str)| {
        let word = text[at + 1..].split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
        match control {
            "\n" => ["u", "e", "eq", "abla"].contains(&word),
            _ => word.starts_with(|first: char| first.is_ascii_lowercase()) && !text[..at].ends_with(char::is_control),
        }
    };
    text.contains('$') && text.match_indices(['\r', '\t', '\n']).any(is_lost)
}

impl Reader {
    fn end_block(&mut self) {
        if let Some(Span::Text(last, _)) = self.block.spans.last_mut() {
            last.truncate(last.trim_end_matches('\n').len());
        }
        if !self.block.spans.is_empty() {
            self.blocks.push(Block { depth: self.lists.len(), ..std::mem::take(&mut self.block) });
        }
    }

    fn write(&mut self, text: &str, emphasis: Emphasis) {
        match self.block.spans.last_mut() {
            Some(Span::Text(last, own)) if *own == emphasis => *last += text,
            _ => self.block.spans.push(Span::Text(text.to_owned(), emphasis)),
        }
    }

    fn open(&mut self, tag: Tag<'_>) {
        match tag {
            Tag::Emphasis => self.emphasis.is_italic = true,
            Tag::Strong => self.emphasis.is_bold = true,
            Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } => self.addresses.push(dest_url.to_string()),
            block => {
                self.end_block();
                self.block.is_heading = matches!(block, Tag::Heading { .. });
                match (block, self.lists.last_mut()) {
                    (Tag::List(first), _) => self.lists.push(first),
                    (Tag::BlockQuote(_), _) => self.lists.push(None),
                    (Tag::CodeBlock(_), _) => self.emphasis.is_code = true,
                    (Tag::Item, Some(Some(number))) => {
                        self.block.marker = format!("{}.", std::mem::replace(number, *number + 1))
                    }
                    (Tag::Item, _) => self.block.marker = "•".to_owned(),
                    _ => {}
                }
            }
        }
    }

    fn close(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Emphasis => self.emphasis.is_italic = false,
            TagEnd::Strong => self.emphasis.is_bold = false,
            TagEnd::Link | TagEnd::Image => {
                let address = self.addresses.pop().unwrap_or_default();
                if !matches!(self.block.spans.last(), Some(Span::Text(words, _)) if words.ends_with(&address)) {
                    self.write(&format!(" ({address})"), self.emphasis);
                }
            }
            block => {
                self.end_block();
                self.emphasis = Emphasis::default();
                if matches!(block, TagEnd::List(_) | TagEnd::BlockQuote(_)) {
                    self.lists.pop();
                }
            }
        }
    }
}

impl Prose {
    pub fn parse(text: &str) -> Result<Self> {
        if has_lost_backslash(text) {
            refuse!(LessonFault::LostBackslash);
        }
        let mut reader = Reader::default();
        for event in parser(&dedented(text)) {
            let has_own_line = matches!(event, Event::DisplayMath(_));
            match event {
                Event::Start(tag) => reader.open(tag),
                Event::End(tag) => reader.close(tag),
                Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => reader.write(&text, reader.emphasis),
                Event::Code(text) => reader.write(&text, Emphasis { is_code: true, ..reader.emphasis }),
                Event::SoftBreak => reader.write(" ", reader.emphasis),
                Event::HardBreak => reader.write("\n", reader.emphasis),
                Event::InlineMath(source) | Event::DisplayMath(source) => {
                    let math = Math::parse(&source)?;
                    reader.block.spans.push(Span::Formula { source: source.to_string(), math, has_own_line });
                }
                _ => {}
            }
        }
        Ok(Self(reader.blocks))
    }

    /// A text that shows just as it is typed.
    pub fn literal(text: &str) -> Self {
        Self(vec![Block { spans: vec![Span::Text(text.to_owned(), Emphasis::default())], ..Block::default() }])
    }

    /// The words, and the formulas as they are typed.
    pub fn plain(&self) -> String {
        let words = |block: &Block| -> String {
            block.spans.iter().map(|(Span::Text(text, _) | Span::Formula { source: text, .. })| &text[..]).collect()
        };
        self.0.iter().map(words).collect::<Vec<_>>().join("\n")
    }

    /// Whether its plain words are all that there is to it.
    pub fn is_plain(&self) -> bool {
        self.0.is_empty() || *self == Self::literal(&self.plain())
    }
}

/// The Markdown that shows as `text`.
pub fn escaped(text: &str) -> String {
    if !text.contains('{') && Prose::parse(text).is_ok_and(|prose| prose.is_plain() && prose.plain() == text) {
        return text.to_owned();
    }
    let escape = |(index, letter): (usize, char)| match letter {
        _ if letter.is_ascii_punctuation() => format!("\\{letter}"),
        _ if letter.is_control() || (letter == ' ' && (index == 0 || index + 1 == text.len())) => {
            format!("&#{};", u32::from(letter))
        }
        _ => letter.to_string(),
    };
    text.char_indices().map(escape).collect()
}

/// Where a text has formulas, and where it has code.
pub fn formulas_and_code(text: &str) -> [Vec<Range<usize>>; 2] {
    let mut found = [Vec::new(), Vec::new()];
    for (event, range) in parser(text).into_offset_iter() {
        match event {
            Event::InlineMath(_) | Event::DisplayMath(_) => found[0].push(range),
            Event::Code(_) => found[1].push(range),
            _ => {}
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markdown_becomes_blocks_and_html_stays_text() {
        let text = "# Queues\n    A **long** one,\n    <b>see</b> [this](https://example.org).\n\n    3. $a$\n       - deep\n    4. last";
        let blocks = Prose::parse(text).unwrap().0;
        let outline: Vec<_> = blocks.iter().map(|block| (block.is_heading, block.depth, &block.marker[..])).collect();
        assert_eq!(outline, [(true, 0, ""), (false, 0, ""), (false, 1, "3."), (false, 2, "•"), (false, 1, "4.")]);
        assert_eq!(blocks[1].spans[1], Span::Text("long".into(), Emphasis { is_bold: true, ..Emphasis::default() }));
        assert_eq!(Prose(blocks[1..2].into()).plain(), "A long one, <b>see</b> this (https://example.org).");
        assert!(Prose::parse("A toll of $5 or $6, at 4 * rho * l.").unwrap().is_plain());
    }

    #[test]
    fn a_single_backslash_is_noticed() {
        for text in ["$\rho V$", "where $2 \tau$ is", "$V + \nu$", "$\nabla Q$"] {
            assert_eq!(Prose::parse(text), Err(LessonFault::LostBackslash.into()), "{text:?}");
        }
        assert!(Prose::parse("$a$ is\n\t\tindented, and\nunder $b$").is_ok());
    }

    #[test]
    fn an_escaped_text_shows_as_it_was() {
        let (mut random, letters) =
            (fastrand::Rng::with_seed(5), Vec::from_iter("ab1 \n\t*_$`{}[]()<>&#-.\\ρ".chars()));
        for _ in 0..3000 {
            let text: String = (0..random.usize(1..14)).map(|_| letters[random.usize(..letters.len())]).collect();
            let shown = Prose::parse(&escaped(&text)).unwrap();
            assert!(shown.is_plain() && shown.plain() == text.trim_end_matches('\n'), "{text:?} shows as {shown:?}");
        }
    }
}
