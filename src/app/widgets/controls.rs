//! The control for a key's value, and menus of names and keys.

use super::style::ink;
use crate::app::widgets::number::number_field;
use crate::chart::Ink;
use crate::fault::Fault;
use crate::key::{Key, Kind, Value};
use crate::language::{decimal, say, tr};
use crate::model::MODELS;
use crate::scenario::Scenario;
use crate::words;
use eframe::egui::Rect;
use eframe::egui::{self, Align, Button, ComboBox, Layout, Response, Slider, SliderClamping, Ui};

/// What a slider shows besides its value.
pub struct Rail<'a> {
    /// What its reset goes back to.
    pub usual: Value,
    /// It may end before the key's range does.
    pub highest: f64,
    pub unstable: &'a [(f64, f64)],
}

/// Paints the unstable parts where a slider will lie, and returns them in words.
fn mark(ui: &Ui, rect: Rect, range: (f64, f64), parts: &[(f64, f64)], decimals: usize) -> String {
    let x = |value: f64| {
        egui::lerp(
            rect.x_range().shrink(rect.height() / 2.5),
            ((value - range.0) / (range.1 - range.0)).clamp(0.0, 1.0) as f32,
        )
    };
    for &(low, high) in parts {
        let band = Rect::from_x_y_ranges(x(low)..=x(high), rect.center().y - 4.0..=rect.center().y + 4.0);
        ui.painter().rect_filled(band, 1.0, ink(ui, Ink::Alarm).gamma_multiply(0.85));
    }
    parts
        .iter()
        .map(|&(low, high)| [low, high].map(|end| crate::chart::figure(end, decimals)))
        .map(|[low, high]| "\n".to_owned() + &say!("Uniform flow is unstable from {low} to {high}.", low, high))
        .collect()
}

pub fn edit(ui: &mut Ui, key: Key, value: &mut Value, Rail { usual, highest, unstable }: &Rail<'_>) {
    let spec = key.spec();
    let name = key.label();
    let title = format!("{name} {}", spec.symbol);
    let help = |marked: &str| format!("{}{marked}\n{}", tr(spec.help), say!("Key: {key}", key = spec.name));
    let explained = |response: Response| response.on_hover_text(help(""));
    let (allowed, slider, decimals) = match spec.kind {
        Kind::Number { allowed, slider, decimals, .. } => (allowed, slider, decimals),
        Kind::Count { allowed, slider, .. } => (allowed, slider, 0),
        Kind::Choice(names) => {
            ui.horizontal(|ui| {
                let label = explained(ui.label(&name));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    let menu = if key == Key::MODEL {
                        choose_model(ui, value, None)
                    } else {
                        choose(ui, key.name(), names, value)
                    };
                    explained(menu.labelled_by(label.id))
                });
            });
            return;
        }
        Kind::Formula(_) => return formula_field(ui, key, value),
        Kind::Switch => {
            let mut on = *value == Value::Switch(true);
            explained(ui.checkbox(&mut on, &name));
            *value = on.into();
            return;
        }
    };
    ui.spacing_mut().item_spacing = [4.0, 1.0].into();
    let step = 10f64.powi(-(decimals as i32));
    let mut edited = value.number().unwrap_or_default();
    let label = ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let typed = number_field(&mut edited)
                .range(allowed.0..=allowed.1)
                .speed(step)
                .min_decimals(decimals)
                .max_decimals(decimals + 2);
            let typed = typed
                .suffix(if spec.unit.symbol().is_empty() { String::new() } else { format!(" {}", spec.unit.symbol()) })
                .update_while_editing(false);
            // The value comes first, so that a long name cannot run under it.
            let typed = ui.add(typed);
            let width = ui
                .painter()
                .layout_no_wrap(title.clone(), egui::TextStyle::Body.resolve(ui.style()), egui::Color32::BLACK)
                .size()
                .x;
            let text = egui::Label::new(if width > ui.available_width() { &name } else { title.trim_end() }).truncate();
            let label = explained(ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(text)).inner);
            if typed.labelled_by(label.id).changed() {
                *value = Value::Number(if matches!(spec.kind, Kind::Count { .. }) { edited.round() } else { edited });
            }
            label
        })
        .inner
    });
    ui.horizontal(|ui| {
        ui.spacing_mut().slider_width = ui.available_width() - 28.0;
        let (range, size) =
            ((slider.0, slider.1.min(*highest)), egui::vec2(ui.spacing().slider_width, ui.spacing().interact_size.y));
        let rect = Rect::from_min_size(ui.cursor().min, size);
        ui.painter().rect_filled(
            rect.shrink2(egui::vec2(0.0, 0.5 * size.y - 4.0)),
            4.0,
            ui.visuals().widgets.inactive.bg_fill,
        );
        let marked = mark(ui, rect, range, unstable, decimals);
        ui.spacing_mut().slider_rail_height = 0.0;
        let track = Slider::new(&mut edited, range.0..=range.1)
            .show_value(false)
            .clamping(SliderClamping::Edits)
            .handle_shape(egui::style::HandleShape::Circle);
        let track = ui.add(track.step_by(step)).labelled_by(label.inner.id);
        ui.ctx().accesskit_node_builder(track.id, |node| node.set_description(marked.trim()));
        if track.on_hover_text(help(&marked)).changed() {
            *value = Value::Number((edited / step).round() / step.recip().round());
        }
        let reset = ui.add_enabled(value != usual, Button::new("↺").small()).on_hover_text(say!(
            "Back to {usual} {symbol}",
            usual = decimal(usual.to_string()),
            symbol = spec.unit.symbol()
        ));
        reset.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, say!("Reset {key}", key = spec.name)));
        if reset.clicked() {
            *value = usual.clone();
        }
    });
}

/// Takes the text when the field is left. The Equations view has the full editor.
fn formula_field(ui: &mut Ui, key: Key, value: &mut Value) {
    let (label, id) = (ui.label(key.label()).on_hover_text(tr(key.spec().help)), ui.scope_id().with(key.name()));
    let present = if let Value::Choice(text) = value { text.to_string() } else { String::new() };
    let mut text = ui.data_mut(|data| data.remove_temp(id)).unwrap_or(present);
    let field = ui.add(egui::TextEdit::singleline(&mut text).code_editor().lock_focus(false)).labelled_by(label.id);
    if field.lost_focus() {
        *value = Value::Choice(text.into());
    } else if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
    }
}

/// A menu of names.
fn choose(ui: &mut Ui, id: &str, names: &[&'static str], value: &mut Value) -> Response {
    let chosen = names.iter().find(|&&name| *value == name.into()).copied().unwrap_or_default();
    let menu = ComboBox::from_id_salt(id).selected_text(chosen).height(500.0).show_ui(ui, |ui| {
        for &name in names {
            ui.selectable_value(value, name.into(), name);
        }
    });
    menu.response
}

/// A menu of the models, oldest first, each with what it adds. Those that cannot run on `road` are greyed out.
pub fn choose_model(ui: &mut Ui, value: &mut Value, road: Option<&Scenario>) -> Response {
    let chosen = MODELS[Key::MODEL.place_of(value).unwrap_or(0)];
    let (dated, width) =
        (format!("{} {}", chosen.source.known_as, chosen.source.year), ui.available_width().min(262.0));
    let title = tr(chosen.title).to_owned();
    let (named, dated) =
        if chosen.source.is_published() { (format!("{dated}: {title}"), dated) } else { (title.clone(), title) };
    let mut models = MODELS.to_vec();
    models.sort_by_key(|model| model.source.year);
    let menu = ComboBox::from_id_salt("model")
        .selected_text(if 7.2 * named.chars().count() as f32 + 28.0 < width { named } else { dated })
        .truncate()
        .width(width)
        .height(ui.ctx().content_rect().height() - 60.0)
        .show_ui(ui, |ui| {
            let requirements = road.map(Scenario::requirements).unwrap_or_default();
            for model in models {
                let refusal = requirements.iter().find_map(|requirement| requirement.check(model).err());
                let (mut text, visuals) = (egui::text::LayoutJob::default(), ui.visuals());
                let credit = format!(" · {}, {}", tr(model.source.authors), model.source.year);
                let heading =
                    format!("{}{}\n", tr(model.title), if model.source.is_published() { &credit } else { "" });
                let summary = tr(model.summary);
                text.append(
                    &heading,
                    0.0,
                    egui::TextFormat::simple(egui::FontId::proportional(13.0), visuals.strong_text_color()),
                );
                text.append(
                    summary,
                    0.0,
                    egui::TextFormat::simple(egui::FontId::proportional(11.5), visuals.text_color()),
                );
                ui.set_width((ui.ctx().content_rect().width() - 40.0).min(820.0));
                let entry = add_unless(ui, refusal, Button::selectable(model == chosen, text).wrap());
                if entry.on_hover_text(say!("In files and scripts: {model}", model = model.name)).clicked() {
                    *value = model.name.into();
                }
            }
        });
    menu.response
}

/// Adds a control. With a `refusal` it is greyed out, and gives that as the reason.
pub fn add_unless(ui: &mut Ui, refusal: Option<Fault>, control: impl egui::Widget) -> Response {
    match refusal {
        Some(fault) => ui.add_enabled(false, control).on_disabled_hover_text(words::fault_sentence(&fault)),
        None => ui.add(control),
    }
}

/// A menu of keys.
pub fn choose_key(ui: &mut Ui, id: &str, chosen: &mut Key, keys: impl Iterator<Item = Key>) {
    let menu = ComboBox::from_id_salt(id).selected_text(chosen.label()).truncate().height(420.0).show_ui(ui, |ui| {
        for key in keys {
            ui.selectable_value(chosen, key, key.label());
        }
    });
    menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, id));
}
