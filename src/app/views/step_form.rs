//! The fields of one step of a draft.

use crate::app::widgets::icons::Icon;
use crate::app::widgets::number::number_field;
use crate::app::widgets::prose;
use crate::app::widgets::style::{colours, section, show_fault};
use crate::app::widgets::tokens::{GAP, RADIUS};
use crate::key::{Group, Key, Kind};
use crate::language::{say, tr};
use crate::lesson::{
    Asks, LONGEST_TEXT, MOST_VARIED, Number, Range, Step, filled, label_of, labelled_quantities, rounded, unit_of,
};
use crate::scenario::Scenario;
use eframe::egui::{ComboBox, Frame, Label, Role, ScrollArea, Sides, TextEdit, Ui, WidgetInfo};

pub fn show(ui: &mut Ui, step: &mut Step, scenario: &Scenario) {
    text_field(ui, tr("Text"), &mut step.text, 3, scenario);
    ui.weak(tr("Markdown, with formulas in LaTeX between dollar signs."));
    section(ui, tr("Numbers for each student"));
    ranges(ui, step, scenario);
    section(ui, tr("Question"));
    kind(ui, step, scenario);
    if step.asks() != Asks::Nothing {
        text_field(ui, tr("What is asked"), &mut step.question, 2, scenario);
    }
    if step.asks() == Asks::Choice {
        choices(ui, step);
    }
    if let Some(number) = &mut step.number {
        number_fields(ui, number);
        text_field(ui, tr("Hint after a wrong answer"), &mut step.hint, 1, scenario);
    }
    text_field(ui, tr("Explanation after the answer"), &mut step.explanation, 2, scenario);
    section(ui, tr("Sliders"));
    step.sliders.retain(|name| !is_removed(ui, name));
    step.sliders.extend(added_key(ui, tr("Add a slider"), scenario, &step.sliders).map(|key| key.name().to_owned()));
    if !step.sliders.is_empty() {
        ui.checkbox(&mut step.restarts, tr("A slider starts the run again"));
    }
}

/// With a preview, where that differs from what is typed.
fn text_field(ui: &mut Ui, name: &str, text: &mut String, rows: usize, scenario: &Scenario) {
    let label = ui.label(name);
    let field = TextEdit::multiline(text)
        .id_salt(name)
        .char_limit(LONGEST_TEXT)
        .desired_rows(rows)
        .desired_width(f32::INFINITY);
    ui.add(field).labelled_by(label.id);
    match filled(text, scenario) {
        Ok(shown) if shown.is_plain() && shown.plain() == text.trim() => {}
        Ok(shown) => {
            let frame = Frame::NONE.fill(colours(ui).paper).inner_margin(GAP).corner_radius(RADIUS);
            frame.show(ui, |ui| {
                ui.take_available_width();
                prose::label(ui, &shown, None)
            });
        }
        Err(fault) => show_fault(ui, Some(&fault)),
    }
}

/// A row with a key's label, and a button that removes it.
fn is_removed(ui: &mut Ui, name: &str) -> bool {
    let label = Key::named(name).map_or(name.to_owned(), Key::label);
    let remove = |ui: &mut Ui| Icon::DELETE.show(ui, &say!("Remove {label}", label)).clicked();
    Sides::new().shrink_left().show(ui, |ui| ui.add(Label::new(&label).truncate()), remove).1
}

/// A menu of the numbers that act on this road.
fn added_key(ui: &mut Ui, name: &str, scenario: &Scenario, taken: &[String]) -> Option<Key> {
    let menu = ui.menu_button(name, |ui| {
        let is_offered = |key: &Key| {
            key.slider_range().is_some()
                && key.spec().group != Group::Output
                && scenario.why_unused(*key).is_none()
                && !taken.iter().any(|own| own == key.name())
        };
        let mut keys: Vec<Key> = scenario.keys().chain(scenario.feature_keys()).filter(is_offered).collect();
        keys.sort_by_cached_key(|key| key.label());
        ScrollArea::vertical().max_height(360.0).show(ui, |ui| keys.retain(|key| ui.button(key.label()).clicked()));
        keys.pop()
    });
    menu.inner.flatten()
}

/// About a fifth to each side of the key's value.
fn usual_range(key: Key, value: f64) -> Range {
    let (allowed, least_step) = match key.spec().kind {
        Kind::Number { allowed, decimals, .. } => (allowed, 10f64.powi(-(decimals as i32))),
        Kind::Count { allowed, .. } => (allowed, 1.0),
        _ => ((value, value), 1.0),
    };
    let step = 10f64.powf((0.1 * value.abs()).log10().floor()).max(least_step);
    let end =
        |share: f64| rounded(((value + share * value.abs()) / step).round() * step, 10).clamp(allowed.0, allowed.1);
    Range(end(-0.2), end(0.2), rounded(step, 10))
}

fn ranges(ui: &mut Ui, step: &mut Step, scenario: &Scenario) {
    step.vary.retain(|name, Range(from, to, stride)| {
        let (is_kept, speed) = (!is_removed(ui, name), stride.abs().max(1e-3) / 4.0);
        ui.horizontal_wrapped(|ui| {
            for (title, value) in [(tr("from"), from), (tr("to"), to), (tr("in steps of"), stride)] {
                let label = ui.label(title);
                ui.add(number_field(value).speed(speed).max_decimals(6).update_while_editing(false))
                    .labelled_by(label.id);
            }
            ui.label(unit_of(name));
        });
        let mention = format!("{{{name}}}");
        if !step.text.contains(&mention) && ui.button(tr("Name it in the text")).on_hover_text(&mention).clicked() {
            step.text = format!("{} {mention} {}", step.text.trim_end(), unit_of(name)).trim().to_owned();
        }
        is_kept
    });
    let taken: Vec<String> = step.vary.keys().cloned().collect();
    let added = ui.add_enabled_ui(taken.len() < MOST_VARIED, |ui| added_key(ui, tr("Vary a number"), scenario, &taken));
    step.vary.extend(added.inner.map(|key| (key.name().to_owned(), usual_range(key, scenario.number(key)))));
}

fn kind(ui: &mut Ui, step: &mut Step, scenario: &Scenario) {
    let mut asks = step.asks();
    ui.horizontal_wrapped(|ui| {
        let names = [tr("None"), tr("Choice"), tr("Number"), tr("Free text")];
        for (own, name) in [Asks::Nothing, Asks::Choice, Asks::Number, Asks::FreeText].into_iter().zip(names) {
            ui.selectable_value(&mut asks, own, name);
        }
    });
    if asks != step.asks() {
        let (is_choice, at_s) = (asks == Asks::Choice, scenario.number(Key::DURATION));
        // Choices come back if their kind does.
        let (id, left) =
            (ui.scope_id().with("choices"), (std::mem::take(&mut step.choices), std::mem::take(&mut step.answer)));
        if is_choice {
            (step.choices, step.answer) = ui.data(|data| data.get_temp(id)).unwrap_or((vec![String::new(); 2], 1));
        } else if !left.0.is_empty() {
            ui.data_mut(|data| data.insert_temp(id, left));
        }
        let quantity = if scenario.is_ring() { "mean_flow_per_h" } else { "queue_km" }.to_owned();
        step.number = (asks == Asks::Number).then(|| Number { quantity, at_s, within: Number::usual_tolerance() });
        step.free_text = asks == Asks::FreeText;
    }
}

fn choices(ui: &mut Ui, step: &mut Step) {
    let (mut removed, count) = (None, step.choices.len());
    ui.label(tr("Choices, with the right one ticked"));
    for (choice, number) in step.choices.iter_mut().zip(1..) {
        ui.horizontal(|ui| {
            let (tick, name) = (ui.radio_value(&mut step.answer, number, ""), say!("Choice {number}", number));
            tick.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, step.answer == number, &name));
            let field =
                TextEdit::singleline(choice).char_limit(LONGEST_TEXT).desired_width(ui.available_width() - 44.0);
            ui.add(field).labelled_by(tick.id);
            if count > 2 && Icon::DELETE.show(ui, &say!("Remove {label}", label = name)).clicked() {
                removed = Some(number);
            }
        });
    }
    if let Some(number) = removed {
        step.choices.remove(number - 1);
        step.answer = (step.answer - usize::from(step.answer >= number)).max(1);
    }
    if ui.button(tr("Add a choice")).clicked() {
        step.choices.push(String::new());
    }
}

fn number_fields(ui: &mut Ui, number: &mut Number) {
    let name = |quantity: &str| match unit_of(quantity) {
        "" => label_of(quantity),
        unit => format!("{} ({unit})", label_of(quantity)),
    };
    let label = ui.label(tr("The right value"));
    let menu = ComboBox::from_id_salt("quantity").selected_text(name(&number.quantity)).truncate().height(400.0);
    let menu = menu.width(ui.available_width()).show_ui(ui, |ui| {
        for quantity in labelled_quantities() {
            ui.selectable_value(&mut number.quantity, quantity.to_owned(), name(quantity));
        }
    });
    menu.response.labelled_by(label.id);
    ui.horizontal_wrapped(|ui| {
        let (label, mut percent) = (ui.label(tr("after")), rounded(100.0 * number.within, 10));
        let time = number_field(&mut number.at_s).range(0.0..=1e6).speed(5.0).max_decimals(1).suffix(" s");
        ui.add(time.update_while_editing(false)).labelled_by(label.id);
        let (label, field) = (ui.label(tr("to within")), number_field(&mut percent).range(0.0..=100.0).speed(0.1));
        if ui.add(field.max_decimals(1).suffix(" %").update_while_editing(false)).labelled_by(label.id).changed() {
            number.within = rounded(percent / 100.0, 10);
        }
    });
}
