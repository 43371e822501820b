//! The control for a key's value, and menus of names and keys.

use super::icons::{Icon, named};
use super::model_menu::choose_model;
use super::number::number_field;
use super::rail::Bands;
use super::style::colours;
use super::tokens::{BODY, CONTROL_HEIGHT, SMALL};
use crate::key::{Key, Kind, Value};
use crate::language::{decimal, say, tr};
use eframe::egui::{self, Align, Button, ComboBox, Label, Layout, Rect, Response, Slider, SliderClamping, Ui};

/// What a slider shows besides its value.
pub struct Rail<'a> {
    /// What its reset goes back to.
    pub usual: Value,
    /// It may end before the key's range does.
    pub highest: f64,
    pub bands: Bands<'a>,
}

/// A name that is too long is set smaller, and then cut short. Its symbol stays.
fn title(ui: &mut Ui, name: &str, symbol: &str) -> Response {
    let whole = format!("{name} {symbol}").trim_end().to_owned();
    let fits = |(text, size): &(String, f32)| {
        let text = ui.painter().layout_no_wrap(text.clone(), egui::FontId::proportional(*size), egui::Color32::BLACK);
        text.size().x <= ui.available_width()
    };
    let shortened = name.char_indices().rev().map(|(end, _)| (format!("{}… {symbol}", name[..end].trim_end()), SMALL));
    let mut forms = [BODY, SMALL].into_iter().map(|size| (whole.clone(), size)).chain(shortened);
    let (text, size) = forms.find(fits).unwrap_or_else(|| (symbol.to_owned(), BODY));
    let label = ui.add(Label::new(egui::RichText::new(text).size(size)).truncate());
    label.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &whole));
    label
}

pub fn edit(ui: &mut Ui, key: Key, value: &mut Value, Rail { usual, highest, bands }: &Rail<'_>) {
    let spec = key.spec();
    let name = key.label();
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
    (ui.spacing_mut().item_spacing, ui.spacing_mut().button_padding.x) = ([4.0, 1.0].into(), 4.0);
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
            let label = ui.with_layout(Layout::left_to_right(Align::Center), |ui| title(ui, &name, spec.symbol));
            let label = explained(label.inner);
            if typed.labelled_by(label.id).changed() {
                *value = Value::Number(if matches!(spec.kind, Kind::Count { .. }) { edited.round() } else { edited });
            }
            label
        })
        .inner
    });
    ui.horizontal(|ui| {
        ui.spacing_mut().slider_width = ui.available_width() - CONTROL_HEIGHT - 8.0;
        let (range, size) =
            ((slider.0, slider.1.min(*highest)), egui::vec2(ui.spacing().slider_width, ui.spacing().interact_size.y));
        bands.paint(ui, Rect::from_min_size(ui.cursor().min, size), range);
        let marked = bands.in_words(decimals);
        ui.spacing_mut().slider_rail_height = 0.0;
        let (own, usual_widgets) = (colours(ui), ui.visuals().widgets.clone());
        let widgets = &mut ui.visuals_mut().widgets;
        for handle in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            (handle.bg_fill, handle.fg_stroke) = (own.accent, (2.0, own.panel).into());
        }
        widgets.active.fg_stroke.color = own.text;
        let track = Slider::new(&mut edited, range.0..=range.1)
            .show_value(false)
            .clamping(SliderClamping::Edits)
            .handle_shape(egui::style::HandleShape::Circle);
        let track = ui.add(track.step_by(step)).labelled_by(label.inner.id);
        ui.ctx().accesskit_node_builder(track.id, |node| node.set_description(marked.trim()));
        if track.on_hover_text(help(&marked)).changed() {
            *value = Value::Number((edited / step).round() / step.recip().round());
        }
        ui.visuals_mut().widgets = usual_widgets;
        let reset = Button::new(Icon::RESET.text().size(SMALL)).frame_when_inactive(false).small();
        let reset = ui.add_enabled(value != usual, reset).on_hover_text(say!(
            "Back to {usual} {symbol}",
            usual = decimal(usual.to_string()),
            symbol = spec.unit.symbol()
        ));
        if named(reset, &say!("Reset {key}", key = name)).clicked() {
            *value = usual.clone();
        }
    });
}

/// The Equations view has the full editor.
fn formula_field(ui: &mut Ui, key: Key, value: &mut Value) {
    let label = ui.label(key.label()).on_hover_text(tr(key.spec().help));
    let present = if let Value::Choice(text) = value { text.to_string() } else { String::new() };
    if let Some(text) = typed_text(ui, &label, &present, egui::TextStyle::Monospace) {
        *value = Value::Choice(text.into());
    }
}

/// A field that gives its text when it is left.
pub fn typed_text(ui: &mut Ui, label: &Response, present: &str, font: egui::TextStyle) -> Option<String> {
    let id = label.id.with(present);
    let mut text = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| present.to_owned());
    let field =
        ui.add(egui::TextEdit::singleline(&mut text).font(font).desired_width(f32::INFINITY)).labelled_by(label.id);
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    field.lost_focus().then_some(text)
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

/// A menu of keys.
pub fn choose_key(ui: &mut Ui, id: &str, chosen: &mut Key, keys: impl Iterator<Item = Key>) {
    let menu = ComboBox::from_id_salt(id).selected_text(chosen.label()).truncate().height(420.0).show_ui(ui, |ui| {
        for key in keys {
            ui.selectable_value(chosen, key, key.label());
        }
    });
    menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, id));
}
