//! The controls for the scenario's keys, made from the table of keys.

use super::session::Session;
use crate::scenario::{FULLEST_SLIDER_OCCUPANCY, Group, Key, Kind};
use crate::units::KM;
use eframe::egui::{
    self, Align, Button, CollapsingHeader, ComboBox, DragValue, Layout, Response, Slider, SliderClamping, Ui,
};

const MAIN: [Key; 4] = [Key::TAU, Key::PASSING, Key::SPREAD, Key::VEHICLE_LENGTH];
const FOLDED: [(&str, &[Group]); 4] = [
    ("Drivers", &[Group::Drivers]),
    ("Model details", &[Group::Equations]),
    ("Road and start (restarts)", &[Group::Start]),
    ("Output", &[Group::Output]),
];

pub fn show(ui: &mut Ui, session: &mut Session, offers_more: bool) {
    let is_ring = session.settings.is_ring();
    let has_ramp = session.settings.why_unused(Key::RAMP_FLOW).is_none();
    let demand =
        [if is_ring { Key::DENSITY } else { Key::INFLOW }].into_iter().chain(has_ramp.then_some(Key::RAMP_FLOW));
    ui.add_space(4.0);
    let drivers = (offers_more && session.settings.why_unused(Key::DRIVERS).is_none()).then_some(Key::DRIVERS);
    drivers.into_iter().chain(MAIN).chain(demand).for_each(|key| control(ui, session, key));
    ui.add_space(4.0);
    if !offers_more {
        return;
    }
    for (title, groups) in FOLDED {
        CollapsingHeader::new(title).show_unindented(ui, |ui| {
            let in_group = Key::ALL.iter().copied().filter(|key| groups.contains(&key.spec().group));
            let mut keys: Vec<Key> =
                in_group.chain((groups == [Group::Start] && !is_ring).then_some(Key::DENSITY)).collect();
            keys.sort_by_key(|&key| session.settings.why_unused(key).is_some());
            keys.into_iter().for_each(|key| control(ui, session, key));
        });
    }
    CollapsingHeader::new("Compare (restarts)").show_unindented(ui, |ui| compare(ui, session));
}

pub fn control(ui: &mut Ui, session: &mut Session, key: Key) {
    let unused = session.settings.why_unused(key);
    let old = if key == Key::DENSITY { session.mean_density() } else { session.settings.number(key) };
    let (mut number, usual) = (old, session.origin.scenario.number(key));
    let fullest = FULLEST_SLIDER_OCCUPANCY * KM / session.settings.number(Key::VEHICLE_LENGTH);
    let highest = if key == Key::DENSITY { fullest } else { f64::INFINITY };
    let row = ui
        .push_id(key, |ui| ui.add_enabled_ui(unused.is_none(), |ui| edit(ui, key, &mut number, usual, highest)))
        .inner;
    if let Some(reason) = unused {
        row.response.on_hover_text(format!("No effect here: {reason}."));
        if MAIN.contains(&key) {
            ui.small(format!("No effect: {reason}."));
        }
    } else if ui.rect_contains_pointer(row.response.rect) {
        session.pointed_key = Some(key);
    }
    ui.add_space(5.0);
    if number != old {
        session.set(key, number);
    }
}

fn edit(ui: &mut Ui, key: Key, number: &mut f64, usual: f64, highest: f64) {
    let spec = key.spec();
    let title = format!("{} {}", spec.label, spec.symbol);
    let explained = |response: Response| response.on_hover_text(format!("{}\nKey: {}", spec.help, spec.name));
    let (allowed, slider, decimals) = match spec.kind {
        Kind::Number { allowed, slider, decimals, .. } => (allowed, slider, decimals),
        Kind::Count { allowed, slider, .. } => (allowed, slider, 0),
        Kind::Choice(names) => {
            ui.horizontal(|ui| {
                let label = explained(ui.label(spec.label));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    explained(choose(ui, key.name(), names, number).labelled_by(label.id))
                });
            });
            return;
        }
        Kind::Flag => {
            let mut on = *number != 0.0;
            explained(ui.checkbox(&mut on, spec.label));
            *number = f64::from(on);
            return;
        }
    };
    ui.spacing_mut().item_spacing = [4.0, 1.0].into();
    let step = 10f64.powi(-(decimals as i32));
    let mut edited = *number;
    let label = ui.horizontal(|ui| {
        let label = explained(ui.label(title.trim_end()));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let typed = DragValue::new(&mut edited)
                .range(allowed.0..=allowed.1)
                .speed(step)
                .min_decimals(decimals)
                .max_decimals(decimals + 2);
            let typed = typed
                .suffix(if spec.unit.is_empty() { String::new() } else { format!(" {}", spec.unit) })
                .update_while_editing(false);
            if ui.add(typed).labelled_by(label.id).changed() {
                *number = if matches!(spec.kind, Kind::Count { .. }) { edited.round() } else { edited };
            }
        });
        label
    });
    ui.horizontal(|ui| {
        ui.spacing_mut().slider_width = ui.available_width() - 28.0;
        let track = Slider::new(&mut edited, slider.0..=slider.1.min(highest))
            .show_value(false)
            .clamping(SliderClamping::Edits)
            .trailing_fill(true);
        if explained(ui.add(track.step_by(step)).labelled_by(label.inner.id)).changed() {
            *number = (edited / step).round() / step.recip().round();
        }
        let reset = ui
            .add_enabled(*number != usual, Button::new("↺").small())
            .on_hover_text(format!("Back to {usual} {}", spec.unit));
        reset.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Reset {}", spec.name)));
        if reset.clicked() {
            *number = usual;
        }
    });
}

/// A menu of names. `number` is the index of the chosen one.
pub fn choose(ui: &mut Ui, id: &str, names: &[&str], number: &mut f64) -> Response {
    let menu = ComboBox::from_id_salt(id).selected_text(names[*number as usize]).height(500.0).show_ui(ui, |ui| {
        for (index, name) in names.iter().enumerate() {
            ui.selectable_value(number, index as f64, *name);
        }
    });
    menu.response
}

/// A menu of keys.
pub fn choose_key(ui: &mut Ui, id: &str, chosen: &mut Key, keys: impl Iterator<Item = Key>) {
    let menu = ComboBox::from_id_salt(id).selected_text(chosen.spec().label).height(420.0).show_ui(ui, |ui| {
        for key in keys {
            ui.selectable_value(chosen, key, key.spec().label);
        }
    });
    menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, id));
}

fn compare(ui: &mut Ui, session: &mut Session) {
    let settings = session.settings.clone();
    let mut differences = settings.compare.clone();
    let mut is_on = !differences.is_empty();
    if ui
        .checkbox(&mut is_on, "Run a second road")
        .on_hover_text("Both start alike, and every other slider acts on both.")
        .changed()
    {
        differences = Vec::from_iter(is_on.then_some((Key::MODEL, f64::from(settings.number(Key::MODEL) == 0.0))));
    }
    for (index, (key, number)) in differences.iter_mut().enumerate() {
        ui.push_id(index, |ui| {
            let before = *key;
            ui.horizontal(|ui| {
                ui.label("with another");
                let keys = Key::ALL
                    .iter()
                    .copied()
                    .filter(|&key| (key.is_live() || key == Key::AMPLITUDE) && settings.why_unused(key).is_none());
                choose_key(ui, "Compared key", key, keys);
            });
            if *key != before {
                *number = settings.number(*key);
            }
            edit(ui, *key, number, settings.number(*key), f64::INFINITY);
        });
    }
    if differences != settings.compare {
        session.restart_with(|scenario| {
            scenario.compare = differences;
            Ok(())
        });
    }
}
