//! The controls for the scenario's keys, made from the table of keys.

use crate::app::state::action::Action;
use crate::app::state::marks::foremost;
use crate::app::state::session::Session;
use crate::app::state::store::State;
use crate::app::widgets::controls::Rail;
use crate::app::widgets::controls::{choose_key, edit};
use crate::app::widgets::rail::Bands;
use crate::key::{Group, Key, Value};
use crate::language::{phrase, say, tr};
use crate::scenario::FULLEST_SLIDER_OCCUPANCY;
use crate::units::KM;
use eframe::egui::{CollapsingHeader, Ui};

const FOLDED: [(&str, Group); 5] = [
    (phrase("More of the drivers"), Group::Drivers),
    (phrase("Demand"), Group::Demand),
    (phrase("Model details"), Group::Equations),
    (phrase("Road and start (restarts)"), Group::Start),
    (phrase("Output"), Group::Output),
];

/// The folded groups, for all keys that the strip does not have.
pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    // On a phone these take the strip's place.
    let (session, shown) =
        (&state.session, if state.is_small { Vec::new() } else { foremost(&state.session.settings) });
    let (used, unused): (Vec<Key>, Vec<Key>) = session
        .settings
        .keys()
        .filter(|key| !shown.contains(key) && (*key != Key::MODEL || state.is_small))
        .partition(|&key| session.settings.uses(key));
    // The density of an open road is that of its start.
    let group = |key: Key| if key == Key::DENSITY { Group::Start } else { key.spec().group };
    let of_group = |wanted: Group| used.iter().copied().filter(|&key| group(key) == wanted).collect::<Vec<_>>();
    ui.add_space(6.0);
    let mut actions = controls(ui, state, &of_group(Group::Main));
    let groups = FOLDED.map(|(title, group)| (title, of_group(group)));
    for (title, keys) in groups.into_iter().filter(|(_, keys)| !keys.is_empty()) {
        CollapsingHeader::new(tr(title))
            .default_open(title == FOLDED[0].0)
            .show_unindented(ui, |ui| actions.extend(controls(ui, state, &keys)));
    }
    CollapsingHeader::new(tr("Compare (restarts)")).show_unindented(ui, |ui| actions.extend(compare(ui, session)));
    CollapsingHeader::new(tr("No effect here")).show_unindented(ui, |ui| controls(ui, state, &unused));
    actions
}

/// The sliders that are always in sight, side by side.
pub fn strip(ui: &mut Ui, state: &State) -> Vec<Action> {
    let keys = foremost(&state.session.settings);
    ui.add_space(2.0);
    ui.spacing_mut().item_spacing.x = 14.0;
    let (keys, columns) = match state.is_small {
        true => (&keys[..keys.len().min(4)], if ui.available_width() < 600.0 { 2 } else { 4 }),
        false if ui.available_width() < 900.0 => (&keys[..], 3),
        false => (&keys[..], keys.len().max(4)),
    };
    let row = |keys: &[Key]| {
        ui.columns(columns, |columns| {
            columns.iter_mut().zip(keys).filter_map(|(ui, &key)| control(ui, state, key)).collect::<Vec<_>>()
        })
    };
    keys.chunks(columns).flat_map(row).collect()
}

pub fn controls(ui: &mut Ui, state: &State, keys: &[Key]) -> Vec<Action> {
    keys.iter().filter_map(|&key| (control(ui, state, key), ui.add_space(5.0)).0).collect()
}

fn control(ui: &mut Ui, state: &State, key: Key) -> Option<Action> {
    let session = &state.session;
    let unused = session.settings.why_unused(key).map(crate::words::unused);
    let old = if key == Key::DENSITY { session.mean_density().into() } else { session.settings.value(key) };
    // A parameter that was declared since then has nothing to go back to.
    let origin = if key.declared_name().is_none() || session.origin.scenario.check_key(key).is_ok() {
        &session.origin.scenario
    } else {
        &session.settings
    };
    let (mut value, usual) = (old.clone(), origin.value(key));
    let fullest = FULLEST_SLIDER_OCCUPANCY * KM / session.settings.mean_length();
    let highest = if key == Key::DENSITY { fullest } else { session.settings.highest_for(key) };
    let band = state.marks.answer().and_then(|bands| bands.iter().find(|band| band.key == key));
    let metastable = if key == Key::DENSITY { state.metastable_ranges() } else { &[] };
    let bands = band.map(|band| Bands { unstable: &band.unstable, growth: &band.growth, metastable });
    let rail = Rail { usual, highest, bands: bands.unwrap_or_default() };
    let row =
        ui.push_id(key.name(), |ui| ui.add_enabled_ui(unused.is_none(), |ui| edit(ui, key, &mut value, &rail))).inner;
    let has_focus = ui
        .memory(|memory| memory.focused())
        .and_then(|id| ui.ctx().read_response(id))
        .is_some_and(|focus| row.response.rect.contains_rect(focus.rect));
    let is_pointed_at = unused.is_none() && (has_focus || ui.rect_contains_pointer(row.response.rect));
    if let Some(reason) = unused {
        row.response.on_hover_text(say!("No effect here: {reason}.", reason));
    }
    if value != old { Some(Action::Set(key, value)) } else { is_pointed_at.then_some(Action::PointAt(key)) }
}

fn compare(ui: &mut Ui, session: &Session) -> Option<Action> {
    let settings = &session.settings;
    let mut differences = settings.compare.clone();
    let mut is_on = !differences.is_empty();
    if ui
        .checkbox(&mut is_on, tr("Run a second road"))
        .on_hover_text(tr("Both start alike, and every other slider acts on both."))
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
                ui.label(tr("with another"));
                let keys =
                    settings.keys().filter(|&key| (key.is_live() || key == Key::AMPLITUDE) && settings.uses(key));
                choose_key(ui, tr("Compared key"), key, keys);
            });
            if *key != before {
                *value = settings.value(*key);
            }
            edit(
                ui,
                settings.own_key(*key),
                value,
                &Rail { usual: settings.value(*key), highest: f64::INFINITY, bands: Bands::default() },
            );
        });
    }
    (differences != settings.compare).then(|| {
        Action::Start(session.setup_with(|scenario| {
            scenario.compare = differences;
            Ok(())
        }))
    })
}
