//! The controls for the scenario's keys, made from the table of keys.

use crate::app::state::session::Session;
use crate::key::{Group, Key, Kind, Value};
use crate::scenario::FULLEST_SLIDER_OCCUPANCY;
use crate::units::KM;
use eframe::egui::{
    self, Align, Button, CollapsingHeader, ComboBox, DragValue, Layout, Response, Slider, SliderClamping, Ui,
};

const MAIN: [Key; 4] = [Key::TAU, Key::PASSING, Key::SPREAD, Key::VEHICLE_LENGTH];
const FOLDED: [(&str, &[Group]); 5] = [
    ("Drivers", &[Group::Drivers]),
    ("Demand", &[Group::Demand]),
    ("Model details", &[Group::Equations]),
    ("Road and start (restarts)", &[Group::Start]),
    ("Output", &[Group::Output]),
];

pub fn show(ui: &mut Ui, session: &mut Session, offers_more: bool) {
    let is_ring = session.settings.is_ring();
    let has_ramp = session.settings.uses(Key::RAMP_FLOW);
    let demand =
        [if is_ring { Key::DENSITY } else { Key::INFLOW }].into_iter().chain(has_ramp.then_some(Key::RAMP_FLOW));
    ui.add_space(4.0);
    let drivers = (offers_more && session.settings.uses(Key::DRIVERS)).then_some(Key::DRIVERS);
    drivers.into_iter().chain(MAIN).chain(demand).for_each(|key| control(ui, session, key));
    ui.add_space(4.0);
    if !offers_more {
        return;
    }
    for (title, groups) in FOLDED {
        CollapsingHeader::new(title).show_unindented(ui, |ui| {
            let in_group = Key::all()
                .filter(|key| groups.contains(&key.spec().group) && ![Key::INFLOW, Key::RAMP_FLOW].contains(key));
            let mut keys: Vec<Key> =
                in_group.chain((groups == [Group::Start] && !is_ring).then_some(Key::DENSITY)).collect();
            keys.sort_by_key(|&key| session.settings.why_unused(key).is_some());
            keys.into_iter().for_each(|key| control(ui, session, key));
        });
    }
    CollapsingHeader::new("Compare (restarts)").show_unindented(ui, |ui| compare(ui, session));
}

pub fn control(ui: &mut Ui, session: &mut Session, key: Key) {
    let unused = session.settings.why_unused(key).map(crate::words::unused);
    let old = if key == Key::DENSITY { session.mean_density().into() } else { session.settings.value(key) };
    let (mut value, usual) = (old.clone(), session.origin.scenario.value(key));
    let fullest = FULLEST_SLIDER_OCCUPANCY * KM / session.settings.number(Key::VEHICLE_LENGTH);
    let highest = if key == Key::DENSITY { fullest } else { f64::INFINITY };
    let row = ui
        .push_id(key.name(), |ui| ui.add_enabled_ui(unused.is_none(), |ui| edit(ui, key, &mut value, &usual, highest)))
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
    if value != old {
        session.set(key, value);
    }
}

fn edit(ui: &mut Ui, key: Key, value: &mut Value, usual: &Value, highest: f64) {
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
                    explained(choose(ui, key.name(), names, value).labelled_by(label.id))
                });
            });
            return;
        }
        Kind::Switch => {
            let mut on = *value == Value::Switch(true);
            explained(ui.checkbox(&mut on, spec.label));
            *value = on.into();
            return;
        }
    };
    ui.spacing_mut().item_spacing = [4.0, 1.0].into();
    let step = 10f64.powi(-(decimals as i32));
    let mut edited = value.number().unwrap_or_default();
    let label = ui.horizontal(|ui| {
        let label = explained(ui.label(title.trim_end()));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let typed = DragValue::new(&mut edited)
                .range(allowed.0..=allowed.1)
                .speed(step)
                .min_decimals(decimals)
                .max_decimals(decimals + 2);
            let typed = typed
                .suffix(if spec.unit.symbol().is_empty() { String::new() } else { format!(" {}", spec.unit.symbol()) })
                .update_while_editing(false);
            if ui.add(typed).labelled_by(label.id).changed() {
                *value = Value::Number(if matches!(spec.kind, Kind::Count { .. }) { edited.round() } else { edited });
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
            *value = Value::Number((edited / step).round() / step.recip().round());
        }
        let reset = ui
            .add_enabled(value != usual, Button::new("↺").small())
            .on_hover_text(format!("Back to {usual} {}", spec.unit.symbol()));
        reset.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Reset {}", spec.name)));
        if reset.clicked() {
            *value = usual.clone();
        }
    });
}

/// A menu of names.
pub fn choose(ui: &mut Ui, id: &str, names: &[&'static str], value: &mut Value) -> Response {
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
        let mut models = crate::model::MODEL_NAMES.iter().map(|&name| Value::from(name));
        let other = models.find(|model| is_on && *model != settings.value(Key::MODEL));
        differences = Vec::from_iter(other.map(|model| (Key::MODEL, model)));
    }
    for (index, (key, value)) in differences.iter_mut().enumerate() {
        ui.push_id(index, |ui| {
            let before = *key;
            ui.horizontal(|ui| {
                ui.label("with another");
                let keys = Key::all().filter(|&key| (key.is_live() || key == Key::AMPLITUDE) && settings.uses(key));
                choose_key(ui, "Compared key", key, keys);
            });
            if *key != before {
                *value = settings.value(*key);
            }
            edit(ui, *key, value, &settings.value(*key), f64::INFINITY);
        });
    }
    if differences != settings.compare {
        session.restart_with(|scenario| {
            scenario.compare = differences;
            Ok(())
        });
    }
}
