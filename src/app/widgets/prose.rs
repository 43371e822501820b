//! Sets paragraphs, lists and formulas, line by line.

use super::icons::named;
use super::tokens::{GAP, TOUCH_HEIGHT};
use super::typeset::{Set, Typesetter};
use crate::prose::{Block, Emphasis, Math, Prose, Span};
use eframe::egui::text::LayoutJob;
use eframe::egui::{
    Button, Color32, FontSelection, Pos2, Response, RichText, Role, Sense, Shape, TextFormat, Ui, WidgetInfo, pos2,
    vec2,
};

/// Of a list, in units of the size of type.
const INDENT: f32 = 1.5;

/// What a line may end after, and whether it must.
struct Piece {
    set: Set,
    /// The room after it, which the end of a line swallows.
    space: f32,
    /// Whether the next piece follows without a break, as a comma follows a formula.
    is_joined: bool,
    ends_line: bool,
}

impl Typesetter<'_> {
    /// There is no bold font, so bold type is printed twice.
    fn word(self, text: &str, emphasis: Emphasis) -> Set {
        let mut format = TextFormat::simple(eframe::egui::FontId::proportional(self.size), self.colour);
        format.italics = emphasis.is_italic;
        if emphasis.is_code {
            format.background = self.ui.visuals().text_edit_bg_color();
        }
        let galley = self.ui.painter().layout_job(LayoutJob::single_section(text.to_owned(), format));
        let (width, height) = (galley.size().x, galley.size().y);
        let prints = [0.0, 0.6].into_iter().take(1 + usize::from(emphasis.is_bold));
        let shapes = prints.map(|shift| Shape::galley(pos2(shift, -0.53 * height), galley.clone(), self.colour));
        Set { shapes: shapes.collect(), width, above: 0.53 * height, below: 0.47 * height, ..Set::default() }
    }

    fn words(self, text: &str, emphasis: Emphasis, room: f32, pieces: &mut Vec<Piece>) {
        for part in text.split_inclusive([' ', '\n']) {
            let (word, ends_line) = (part.trim_end_matches([' ', '\n']), part.ends_with('\n'));
            let (set, space) = (self.word(word, emphasis), if part.ends_with(' ') { 0.32 * self.size } else { 0.0 });
            if set.width <= room {
                pieces.push(Piece { set, space, is_joined: word == part, ends_line });
                continue;
            }
            // An address, or a script without spaces, breaks anywhere.
            for (at, letter) in word.char_indices() {
                let (set, is_last) = (self.word(&letter.to_string(), emphasis), at + letter.len_utf8() == word.len());
                pieces.push(Piece {
                    set,
                    space: if is_last { space } else { 0.0 },
                    is_joined: false,
                    ends_line: ends_line && is_last,
                });
            }
        }
    }

    /// One that is too wide breaks after its signs, and a part that is still too wide is set smaller.
    fn formula(self, math: &Math, room: f32) -> Vec<Piece> {
        let piece = |math: &Math, mut set: Set| {
            if set.width > room {
                set = Self { size: 0.95 * self.size * room / set.width, ..self }.math(math);
            }
            Piece { set, space: 0.0, is_joined: false, ends_line: false }
        };
        match (math, self.math(math)) {
            (Math::Row(parts), whole) if whole.width > room => {
                let terms = parts.split_inclusive(|part| matches!(part, Math::Operator(_)));
                terms.map(|term| Math::Row(term.to_vec())).map(|term| piece(&term, self.math(&term))).collect()
            }
            (_, whole) => vec![piece(math, whole)],
        }
    }

    /// Each with whether it is centred.
    fn lines(self, block: &Block, room: f32) -> Vec<(Set, bool)> {
        let (mut lines, mut pieces) = (Vec::new(), Vec::<Piece>::new());
        for span in &block.spans {
            match span {
                Span::Text(text, emphasis) => {
                    let text = if pieces.is_empty() && !lines.is_empty() { text.trim_start() } else { text };
                    self.words(
                        text,
                        Emphasis { is_bold: emphasis.is_bold || block.is_heading, ..*emphasis },
                        room,
                        &mut pieces,
                    )
                }
                Span::Formula { math, has_own_line: true, .. } => {
                    lines.extend(filled(std::mem::take(&mut pieces), room).into_iter().map(|line| (line, false)));
                    let airy = |line: Set| Set {
                        above: line.above + 0.45 * self.size,
                        below: line.below + 0.45 * self.size,
                        ..line
                    };
                    lines.extend(filled(self.formula(math, room), room).into_iter().map(|line| (airy(line), true)));
                }
                Span::Formula { math, .. } => {
                    pieces.extend(self.formula(math, room));
                    pieces.last_mut().into_iter().for_each(|last| last.is_joined = true);
                }
            }
        }
        lines.into_iter().chain(filled(pieces, room).into_iter().map(|line| (line, false))).collect()
    }

    /// It hangs from y = 0.
    fn prose(self, prose: &Prose, width: f32) -> Set {
        let mut page = Set::default();
        for block in &prose.0 {
            let indent = (block.depth as f32 * INDENT * self.size).min(0.5 * width);
            let mut marker = Some(self.word(&block.marker, Emphasis::default()));
            let usual_gap = self.size * if block.depth > 0 { 0.3 } else { 0.6 };
            let mut gap = if page.below == 0.0 { 0.0 } else { usual_gap };
            for (line, is_centred) in self.lines(block, width - indent) {
                let y = page.below + line.above + std::mem::take(&mut gap);
                if let Some(marker) = marker.take().filter(|marker| marker.width > 0.0) {
                    let x = (indent - marker.width - 0.35 * self.size).max(0.0);
                    page.place(marker, vec2(x, y));
                }
                let x = indent + if is_centred { 0.5 * (width - indent - line.width) } else { 0.0 };
                page.place(line, vec2(x, y));
            }
        }
        page
    }
}

/// As many pieces on each line as fit.
fn filled(pieces: Vec<Piece>, room: f32) -> Vec<Set> {
    let (mut lines, mut line, mut space, mut pieces) = (Vec::new(), Set::default(), 0.0, pieces.into_iter().peekable());
    while let Some(mut piece) = pieces.next() {
        while let Some(next) = pieces.next_if(|next| piece.is_joined && piece.set.width + next.set.width <= room) {
            piece = Piece { set: piece.set.then(next.set, 0.0), ..next };
        }
        if line.width > 0.0 && line.width + space + piece.set.width > room {
            lines.push(std::mem::take(&mut line));
            space = 0.0;
        }
        (line, space) = (line.then(piece.set, space), piece.space);
        if piece.ends_line {
            lines.push(std::mem::take(&mut line));
            space = 0.0;
        }
    }
    lines.into_iter().chain((line.width > 0.0).then_some(line)).collect()
}

fn set(ui: &Ui, prose: &Prose, colour: Color32, width: f32) -> Set {
    Typesetter { ui, size: FontSelection::Default.resolve(ui.style()).size, colour }.prose(prose, width)
}

fn paint(ui: &Ui, set: Set, corner: Pos2) {
    let mut placed = Set::default();
    placed.place(set, corner.to_vec2());
    ui.painter().extend(placed.shapes);
}

/// In the colour of text, unless another is given.
pub fn label(ui: &mut Ui, prose: &Prose, colour: Option<Color32>) -> Response {
    let colour = colour.unwrap_or_else(|| ui.visuals().text_color());
    if prose.is_plain() {
        return ui.add(eframe::egui::Label::new(RichText::new(prose.plain()).color(colour)).wrap());
    }
    let set = set(ui, prose, colour, ui.available_width());
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), set.below), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, prose.plain()));
    paint(ui, set, rect.min);
    response
}

/// As wide as there is room.
pub fn button(ui: &mut Ui, prose: &Prose) -> Response {
    let (width, padding) = (ui.available_width(), vec2(GAP, 3.0));
    let set = set(ui, prose, ui.visuals().text_color(), width - 2.0 * padding.x);
    let response = ui.add(Button::new("").min_size(vec2(width, TOUCH_HEIGHT.max(set.below + 2.0 * padding.y))));
    let corner = response.rect.left_center() + vec2(padding.x, -0.5 * set.below);
    paint(ui, set, corner);
    named(response, &prose.plain())
}
