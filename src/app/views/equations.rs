//! The model's equations in type. A slider lights its terms, and a term plots its size along the road.

use super::formula_editor::{Draft, FormulaEditor};
use super::stage::Stage;
use crate::analysis::terms::{Balance, Equations, key_of};
use crate::app::widgets::style::ink;
use crate::app::widgets::typeset::{Set, Typesetter};
use crate::chart::{Ink, probe};
use crate::formula::{Binding, Formula, Node};
use crate::language::{say, tr};
use crate::model::Line;
use crate::model::custom::Role;
use crate::scenario::Scenario;
use eframe::egui::{self, Align2, FontId, Rect, Response, ScrollArea, Sense, Ui, vec2};

const NAME_SIZE: f32 = 11.0;

#[derive(Default)]
pub struct EquationsView {
    plot: TermPlot,
    editor: FormulaEditor,
}

/// The term that was last plotted, by equation and place, and the top of its axis.
#[derive(Default)]
struct TermPlot(Option<((usize, usize), f64)>);

/// A piece as it was drawn, and the symbols in it that are pointed at, the largest first.
type Drawn = (Response, Vec<Formula>);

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

/// Lays pieces out in lines, each with its name below.
fn flow(ui: &mut Ui, pieces: Vec<Piece>, indent: f32) -> Vec<Drawn> {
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

fn draw_line(ui: &mut Ui, line: Vec<Piece>, indent: f32) -> Vec<Drawn> {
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
        let is_pointed_at =
            |rect: &Rect| response.hover_pos().is_some_and(|pointer| rect.expand(1.0).contains(pointer));
        let pointed =
            all.symbols.into_iter().rev().filter(|symbol| is_pointed_at(&symbol.0)).map(|symbol| symbol.1).collect();
        (response, pointed)
    };
    line.into_iter().enumerate().map(draw).collect()
}

fn terms(setter: Typesetter<'_>, balance: &Balance, is_lit: impl Fn(&Formula) -> bool) -> Vec<Piece> {
    let piece = |(index, (name, formula)): (usize, &(&'static str, Formula))| {
        let (sign, body) = match &formula.node {
            _ if index == 0 => ("", formula),
            Node::Sum(parts) if parts.len() == 1 => (if index == balance.left { "= −" } else { "−" }, &parts[0].1),
            _ if index == balance.left => ("=", formula),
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

/// What the first of these symbols that is known means.
fn meaning(symbols: &[Formula], settings: &Scenario) -> Option<String> {
    let of_name = |symbol: &Formula| {
        let mut names = Role::ALL.into_iter().flat_map(Role::names);
        let name = names.find(|name| Formula::parse(name.shown).is_ok_and(|shown| shown == *symbol))?;
        Some(format!("{}: {}", name.typed, tr(name.meaning)))
    };
    let of_key = |symbol: &Formula| {
        let Node::Key(symbol) = &symbol.node else { return None };
        let key = settings.own_key(key_of(symbol)?);
        Some(format!("{}. {}", settings.value(key).caption(key), tr(key.spec().help)))
    };
    symbols.iter().find_map(|symbol| {
        [of_name(symbol), of_key(symbol)].into_iter().flatten().reduce(|name, key| name + "\n" + &key)
    })
}

fn definition(setter: Typesetter<'_>, left: &str, right: &Formula, is_lit: bool) -> Piece {
    let left = Formula::parse(left).map(|left| setter.set(&left)).unwrap_or_default();
    let set = left.then(setter.sign("="), 0.0).then(setter.set(right), 0.0);
    Piece { sign: Set { width: setter.size, ..Set::default() }, set, name: "", is_lit }
}

/// What one frame shows.
struct Page<'a> {
    equations: Equations,
    size: f32,
    plot: &'a mut TermPlot,
}

impl Page<'_> {
    fn is_lit(&self, stage: &Stage<'_>, formula: &Formula) -> bool {
        stage.state.pointed_key.is_some_and(|key| self.equations.involves(formula, key))
    }

    /// `number` is its place among the equations that run, if it is one of them.
    fn balance(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, balance: &Balance, number: Option<usize>) {
        let pieces = terms(setter(ui, self.size), balance, |formula| self.is_lit(stage, formula));
        for (index, ((response, pointed), term)) in
            flow(ui, pieces, 2.0 * self.size).into_iter().zip(&balance.terms).enumerate()
        {
            let label = || say!("{term} of {field}", term = tr(term.0), field = balance.field());
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, label()));
            let meaning = meaning(&pointed, &stage.state.session.settings);
            if (response.hovered() || response.has_focus()) && (number.is_some() || meaning.is_some()) {
                response.show_tooltip_ui(|ui| {
                    meaning.into_iter().for_each(|meaning| _ = ui.label(meaning));
                    number.into_iter().for_each(|number| self.plot.show(ui, stage, &self.equations, (number, index)));
                });
            }
        }
        ui.add_space(0.25 * self.size);
    }

    fn definitions<'d>(
        &self,
        ui: &mut Ui,
        stage: &Stage<'_>,
        all: impl Iterator<Item = (&'d str, &'d Formula)> + Clone,
    ) {
        let setter = setter(ui, 0.92 * self.size);
        let pieces =
            all.clone().map(|(left, right)| definition(setter, left, right, self.is_lit(stage, right))).collect();
        flow(ui, pieces, 0.0).into_iter().zip(all).for_each(|(drawn, (left, _))| explain(drawn, left, stage));
    }

    fn draft(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, draft: &Draft) {
        let Some(formula) = &draft.shown else { return };
        // A single term can be wider than the pane.
        ScrollArea::horizontal()
            .id_salt(draft.role.key().name())
            .show(ui, |ui| self.typed(ui, stage, draft.role, formula));
    }

    fn typed(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, role: Role, formula: &Formula) {
        if role == Role::Fluid {
            let typed = Balance::typed(formula);
            let number = self.equations.balances.iter().position(|running| *running == typed);
            return self.balance(ui, stage, &typed, number);
        }
        let sides = Formula::parse(role.left_side()).into_iter().chain(formula.terms());
        let unnamed = Balance { terms: sides.map(|term| ("", term)).collect(), left: 1 };
        let pieces = terms(setter(ui, self.size), &unnamed, |formula| self.is_lit(stage, formula));
        flow(ui, pieces, self.size).into_iter().for_each(|drawn| explain(drawn, role.left_side(), stage));
    }
}

/// For a piece of the definition of `left`.
fn explain((response, pointed): Drawn, left: &str, stage: &Stage<'_>) {
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, say!("Definition of {left}", left)));
    meaning(&pointed, &stage.state.session.settings)
        .into_iter()
        .for_each(|meaning| response.show_tooltip_text(meaning));
}

impl EquationsView {
    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        let size = (ui.available_width() / 50.0).min(ui.available_height() / 26.0).clamp(14.0, 28.0);
        let (settings, is_bare) = (&stage.state.session.settings, stage.state.is_bare());
        let (model, parameters) = (settings.model(), settings.parameters());
        let equations = Equations::of(&parameters);
        let mut page = Page { equations: equations.clone(), size, plot: &mut self.plot };
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            if model.source.is_published() {
                let (authors, year) = (tr(model.source.authors), model.source.year);
                ui.small(say!("{authors} ({year}). Point at a term to plot it.", authors, year))
                    .on_hover_text(format!("{}\n{}", tr(model.summary), model.source.printed_in));
            }
            if !is_bare {
                ui.horizontal_wrapped(|ui| self.editor.offer(ui, stage));
            }
            ui.spacing_mut().item_spacing.y = 0.3 * size;
            self.editor.show(ui, stage, |ui, stage, draft| page.draft(ui, stage, draft));
            // The editor has shown those that are typed.
            let built_in = equations.balances.iter().take(if model.role().is_some() { 1 } else { usize::MAX });
            built_in.enumerate().for_each(|(number, balance)| page.balance(ui, stage, balance, Some(number)));
            let is_built_in = |(left, _): &(&str, &Formula)| settings.roles().all(|role| role.left_side() != *left);
            page.definitions(
                ui,
                stage,
                equations.definitions.iter().map(|(left, right)| (*left, right)).filter(is_built_in),
            );
            for line in parameters.equations() {
                if let Line::Remark(text) = line {
                    ui.label(tr(text).replace(['[', ']'], ""));
                }
            }
        });
    }
}

impl TermPlot {
    fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, equations: &Equations, (number, index): (usize, usize)) {
        let (now, balance) = (&stage.state.session.roads[0].now, &equations.balances[number]);
        let Some(values) = equations.term(now, balance, index) else {
            return drop(ui.label(tr("This term has a size for each speed. The Kinetic view shows the distribution.")));
        };
        self.0.take_if(|plotted| plotted.0 != (number, index));
        let chart = probe::term(
            now,
            balance.terms[index].0,
            balance.field(),
            &values,
            &mut self.0.get_or_insert(((number, index), 0.0)).1,
        );
        let (_, rect) = ui.allocate_space(vec2(420.0, 200.0));
        crate::app::widgets::arrange::within(ui, "term", rect, |ui| stage.canvas.draw(ui, &chart));
    }
}
