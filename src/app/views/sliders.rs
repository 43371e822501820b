//! The controls for the scenario's keys, made from the table of keys.

use crate::app::state::action::Action;
use crate::app::state::session::Session;
use crate::app::widgets::controls::{choose_key, edit};
use crate::key::{Group, Key, Value};
use crate::scenario::FULLEST_SLIDER_OCCUPANCY;
use crate::units::KM;
use eframe::egui::{CollapsingHeader, Ui};

const MAIN: [Key; 4] = [Key::TAU, Key::PASSING, Key::SPREAD, Key::VEHICLE_LENGTH];
const FOLDED: [(&str, &[Group]); 5] = [
    ("More of the drivers", &[Group::Drivers]),
    ("Demand", &[Group::Demand]),
    ("Model details", &[Group::Equations]),
    ("Road and start (restarts)", &[Group::Start]),
    ("Output", &[Group::Output]),
];

/// The keys that are always in sight.
fn foremost(session: &Session) -> Vec<Key> {
    let settings = &session.settings;
    let demand = if settings.is_ring() { Key::DENSITY } else { Key::INFLOW };
    MAIN.into_iter().chain([demand]).chain(settings.uses(Key::RAMP_FLOW).then_some(Key::RAMP_FLOW)).collect()
}

pub fn show(ui: &mut Ui, session: &Session, offers_more: bool) -> Vec<Action> {
    ui.add_space(4.0);
    let drivers = (offers_more && session.settings.uses(Key::DRIVERS)).then_some(Key::DRIVERS);
    let shown: Vec<Key> = drivers.into_iter().chain(foremost(session)).collect();
    let mut actions = controls(ui, session, &shown);
    ui.add_space(4.0);
    if !offers_more {
        return actions;
    }
    for (title, groups) in FOLDED {
        // The density of an open road is that of its start.
        let group = |key: Key| if key == Key::DENSITY { Group::Start } else { key.spec().group };
        let mut keys: Vec<Key> =
            Key::all().filter(|&key| groups.contains(&group(key)) && !shown.contains(&key)).collect();
        keys.sort_by_key(|&key| session.settings.why_unused(key).is_some());
        CollapsingHeader::new(title).show_unindented(ui, |ui| actions.extend(controls(ui, session, &keys)));
    }
    CollapsingHeader::new("Compare (restarts)").show_unindented(ui, |ui| actions.extend(compare(ui, session)));
    actions
}

pub fn controls(ui: &mut Ui, session: &Session, keys: &[Key]) -> Vec<Action> {
    keys.iter().filter_map(|&key| control(ui, session, key)).collect()
}

fn control(ui: &mut Ui, session: &Session, key: Key) -> Option<Action> {
    let unused = session.settings.why_unused(key).map(crate::words::unused);
    let old = if key == Key::DENSITY { session.mean_density().into() } else { session.settings.value(key) };
    let (mut value, usual) = (old.clone(), session.origin.scenario.value(key));
    let fullest = FULLEST_SLIDER_OCCUPANCY * KM / session.settings.number(Key::VEHICLE_LENGTH);
    let highest = if key == Key::DENSITY { fullest } else { f64::INFINITY };
    let row = ui
        .push_id(key.name(), |ui| ui.add_enabled_ui(unused.is_none(), |ui| edit(ui, key, &mut value, &usual, highest)))
        .inner;
    let is_pointed_at = unused.is_none() && ui.rect_contains_pointer(row.response.rect);
    if let Some(reason) = unused {
        row.response.on_hover_text(format!("No effect here: {reason}."));
        if MAIN.contains(&key) {
            ui.small(format!("No effect: {reason}."));
        }
    }
    ui.add_space(5.0);
    if value != old { Some(Action::Set(key, value)) } else { is_pointed_at.then_some(Action::PointAt(key)) }
}

fn compare(ui: &mut Ui, session: &Session) -> Option<Action> {
    let settings = &session.settings;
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
    (differences != settings.compare).then(|| {
        Action::Start(session.setup_with(|scenario| {
            scenario.compare = differences;
            Ok(())
        }))
    })
}
