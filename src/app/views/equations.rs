//! The model's equations in type. A slider lights its terms, and a term plots its size along the road.

use super::stage::Stage;
use crate::analysis::terms::{Balance, Equations};
use crate::app::widgets::style::ink;
use crate::app::widgets::typeset::{Set, Typesetter};
use crate::chart::{Ink, probe};
use crate::formula::{Binding, Formula, Node};
use crate::language::{say, tr};
use crate::model::Line;
use eframe::egui::{self, Align2, FontId, Rect, Response, ScrollArea, Sense, Ui, vec2};

const NAME_SIZE: f32 = 11.0;

#[derive(Default)]
pub struct EquationsView {
    /// The term that was last plotted, by equation and place, and the top of its axis.
    plotted: Option<((usize, usize), f64)>,
}

/// What is never broken across lines: a term with its sign, or a definition.
struct Piece {
    sign: Set,
    set: Set,
    name: &'static str,
    is_lit: bool,
}

impl Piece {
    fn width(&self) -> f32 {
        self.set.width.max(0.58 * NAME_SIZE * self.name.chars().count() as f32)
    }
}

/// Lays pieces out in lines, each with its name below, and returns their responses.
fn flow(ui: &mut Ui, pieces: Vec<Piece>, indent: f32) -> Vec<Response> {
    let (mut lines, mut used): (Vec<Vec<Piece>>, _) = (Vec::new(), f32::INFINITY);
    for piece in pieces {
        let width = piece.sign.width + piece.width();
        if used + width > ui.available_width() {
            used = if lines.is_empty() { 0.0 } else { indent };
            lines.push(Vec::new());
        }
        used += width;
        lines.last_mut().into_iter().zip([piece]).for_each(|(line, piece)| line.push(piece));
    }
    lines
        .into_iter()
        .enumerate()
        .flat_map(|(index, line)| draw_line(ui, line, if index == 0 { 0.0 } else { indent }))
        .collect()
}

fn draw_line(ui: &mut Ui, line: Vec<Piece>, indent: f32) -> Vec<Response> {
    let (above, below) = line
        .iter()
        .fold((0.0f32, 0.0f32), |(above, below), piece| (above.max(piece.set.above), below.max(piece.set.below)));
    let names = if line.iter().any(|piece| !piece.name.is_empty()) { NAME_SIZE + 6.0 } else { 0.0 };
    let width = indent + line.iter().map(|piece| piece.sign.width + piece.width()).sum::<f32>();
    let (id, area) = ui.allocate_space(vec2(width, above + below + names + 2.0));
    let mut x = area.left() + indent;
    let draw = |(index, piece): (usize, Piece)| {
        let rect = Rect::from_min_size([x + piece.sign.width, area.top()].into(), vec2(piece.width(), area.height()));
        let response =
            ui.interact(rect, id.with(index), if piece.name.is_empty() { Sense::hover() } else { Sense::click() });
        if piece.is_lit || (!piece.name.is_empty() && (response.hovered() || response.has_focus())) {
            ui.painter().rect_filled(
                rect.expand2(vec2(2.0, 0.0)),
                4.0,
                egui::Color32::from_rgb(255, 200, 40).gamma_multiply(if ui.visuals().dark_mode { 0.25 } else { 0.45 }),
            );
        }
        let (mut all, start) = (Set::default(), rect.center().x - 0.5 * piece.set.width);
        all.place(piece.sign, vec2(x, area.top() + above + 1.0));
        all.place(piece.set, vec2(start, area.top() + above + 1.0));
        ui.painter().extend(all.shapes);
        if !piece.name.is_empty() {
            ui.painter().hline(
                rect.x_range(),
                area.bottom() - names + 2.0,
                (1.0, ink(ui, Ink::Faint).gamma_multiply(0.5)),
            );
            ui.painter().text(
                rect.center_bottom(),
                Align2::CENTER_BOTTOM,
                piece.name,
                FontId::proportional(NAME_SIZE),
                ink(ui, Ink::Faint),
            );
        }
        x = rect.right();
        response
    };
    line.into_iter().enumerate().map(draw).collect()
}

fn terms(setter: Typesetter<'_>, balance: &Balance, is_lit: impl Fn(&Formula) -> bool) -> Vec<Piece> {
    let piece = |(index, (name, formula)): (usize, &(&'static str, Formula))| {
        let (sign, body) = match &formula.node {
            _ if index == 0 => ("", formula),
            _ if index == balance.left => ("=", formula),
            Node::Sum(parts) if parts.len() == 1 => ("−", &parts[0].1),
            _ => ("+", formula),
        };
        Piece {
            sign: setter.sign(sign),
            set: setter.operand(body, Binding::Product),
            name: tr(name),
            is_lit: is_lit(formula),
        }
    };
    let zero = (balance.left == balance.terms.len()).then(|| Piece {
        sign: setter.sign("="),
        set: setter.upright("0"),
        name: "",
        is_lit: false,
    });
    balance.terms.iter().enumerate().map(piece).chain(zero).collect()
}

fn setter(ui: &Ui, size: f32) -> Typesetter<'_> {
    Typesetter { ui, size, colour: ui.visuals().text_color() }
}

impl EquationsView {
    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        let (state, size) =
            (stage.state, (ui.available_width() / 50.0).min(ui.available_height() / 26.0).clamp(14.0, 28.0));
        let (model, lines) = (state.session.settings.model(), state.session.settings.parameters().equations());
        let equations = Equations::of(&lines);
        let is_lit = |formula: &Formula| state.pointed_key.is_some_and(|key| equations.involves(formula, key));
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.small(say!(
                "{authors} ({year}). Point at a term to plot it.",
                authors = tr(model.source.authors),
                year = model.source.year
            ))
            .on_hover_text(format!("{}\n{}", tr(model.summary), model.source.printed_in));
            ui.spacing_mut().item_spacing.y = 0.3 * size;
            for (number, balance) in equations.balances.iter().enumerate() {
                let pieces = terms(setter(ui, size), balance, is_lit);
                for (index, (response, term)) in
                    flow(ui, pieces, 2.0 * size).into_iter().zip(&balance.terms).enumerate()
                {
                    response.widget_info(|| {
                        egui::WidgetInfo::labeled(
                            egui::Role::Button,
                            true,
                            say!("{term} of {field}", term = tr(term.0), field = balance.field()),
                        )
                    });
                    if response.hovered() || response.has_focus() {
                        response.show_tooltip_ui(|ui| self.plot(ui, stage, &equations, (number, index)));
                    }
                }
                ui.add_space(0.25 * size);
            }
            let definition = |(left, right): &(&str, Formula)| {
                let (setter, left) = (setter(ui, 0.92 * size), Formula::parse(left).ok()?);
                let set = setter.set(&left).then(setter.sign("="), 0.0).then(setter.set(right), 0.0);
                Some(Piece { sign: Set { width: size, ..Set::default() }, set, name: "", is_lit: is_lit(right) })
            };
            let pieces = equations.definitions.iter().filter_map(definition).collect();
            for (response, (left, _)) in flow(ui, pieces, 0.0).into_iter().zip(&equations.definitions) {
                response.widget_info(|| {
                    egui::WidgetInfo::labeled(egui::Role::Label, true, say!("Definition of {left}", left))
                });
            }
            for line in &lines {
                if let Line::Remark(text) = line {
                    ui.label(tr(text).replace(['[', ']'], ""));
                }
            }
        });
    }

    fn plot(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, equations: &Equations, (number, index): (usize, usize)) {
        let (now, balance) = (&stage.state.session.roads[0].now, &equations.balances[number]);
        let Some(values) = equations.term(now, balance, index) else {
            return drop(ui.label(tr("This term has a size for each speed. The Kinetic view shows the distribution.")));
        };
        self.plotted.take_if(|plotted| plotted.0 != (number, index));
        let chart = probe::term(
            now,
            balance.terms[index].0,
            balance.field(),
            &values,
            &mut self.plotted.get_or_insert(((number, index), 0.0)).1,
        );
        let (_, rect) = ui.allocate_space(vec2(420.0, 200.0));
        crate::app::widgets::arrange::within(ui, "term", rect, |ui| stage.canvas.draw(ui, &chart));
    }
}
