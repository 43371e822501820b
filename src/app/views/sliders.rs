//! The controls for the scenario's keys, made from the table of keys.

use crate::app::state::action::Action;
use crate::app::state::marks::foremost;
use crate::app::state::prompt::Prompt;
use crate::app::state::session::Session;
use crate::app::state::store::State;
use crate::app::state::workspace::Workspace;
use crate::app::widgets::controls::{Rail, choose_key, edit};
use crate::app::widgets::icons::{Icon, named};
use crate::app::widgets::model_menu::choose_model;
use crate::app::widgets::rail::Bands;
use crate::app::widgets::style::colours;
use crate::app::widgets::tokens::{BODY, GAP, MARGIN, RADIUS};
use crate::key::{Group, Key, Value};
use crate::language::{phrase, say, tr};
use crate::model::MODELS;
use crate::scenario::{FULLEST_SLIDER_OCCUPANCY, MOST_COMPARED, Scenario};
use crate::units::KM;
use eframe::egui::{Button, CollapsingHeader, Sides, StrokeKind, Ui};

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
    let (session, shown) = (&state.session, if state.is_small { Vec::new() } else { strip_keys(state) });
    let (used, unused): (Vec<Key>, Vec<Key>) = session
        .settings
        .keys()
        .filter(|key| !shown.contains(key) && (*key != Key::MODEL || state.is_small))
        .partition(|&key| session.settings.uses(key));
    // The density of an open road is that of its start.
    let group = |key: Key| if key == Key::DENSITY { Group::Start } else { key.spec().group };
    let of_group = |wanted: Group| used.iter().copied().filter(|&key| group(key) == wanted).collect::<Vec<_>>();
    ui.add_space(GAP);
    // On a phone the button that has opened this is out of sight.
    let mut actions = Vec::from_iter(state.is_small.then(|| settings_button(ui, state)).flatten());
    actions.extend(controls(ui, state, &of_group(Group::Main)));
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

/// The keys of the strip. A replay has no use for the demand, but depends on the desired speed.
fn strip_keys(state: &State) -> Vec<Key> {
    let (settings, mut keys) = (&state.session.settings, foremost(&state.session.settings));
    if state.layout.workspace == Workspace::Calibrate {
        keys.retain(|&key| key.is_parameter() && key != Key::DESIRED_SPEED);
        keys.extend(settings.uses(Key::DESIRED_SPEED).then_some(Key::DESIRED_SPEED));
    }
    keys
}

/// The sliders that are always in sight, side by side. An upright phone has the menu of models among them.
pub fn strip(ui: &mut Ui, state: &State) -> Vec<Action> {
    let narrowest = if state.is_small { 150.0 } else { 175.0 };
    let has_model = state.slide.is_none() && state.is_small && ui.available_width() < 4.0 * narrowest;
    let cells: Vec<Key> = strip_keys(state).into_iter().chain(has_model.then_some(Key::MODEL)).collect();
    let rows = cells.len().div_ceil(((ui.available_width() / narrowest) as usize).max(2));
    let columns = cells.len().div_ceil(rows.max(1)).max(if state.is_small { 2 } else { 3 });
    ui.add_space(0.5 * GAP);
    ui.spacing_mut().item_spacing.x = MARGIN;
    let cell = |(ui, &key): (&mut Ui, &Key)| {
        if key != Key::MODEL {
            return control(ui, state, key);
        }
        ui.spacing_mut().item_spacing = [GAP, 1.0].into();
        let (_, toggled) = Sides::new().show(ui, |ui| ui.label(tr("Model")), |ui| settings_button(ui, state));
        ui.horizontal(|ui| model_menu(ui, state)).inner.or(toggled)
    };
    let row =
        |keys: &[Key]| ui.columns(columns, |columns| columns.iter_mut().zip(keys).filter_map(cell).collect::<Vec<_>>());
    cells.chunks(columns).flat_map(row).collect()
}

/// Fills the width of `ui`.
pub fn model_menu(ui: &mut Ui, state: &State) -> Option<Action> {
    let (settings, mut model) = (&state.session.settings, state.session.settings.value(Key::MODEL));
    choose_model(ui, &mut model, Some(settings)).on_hover_text(tr("The model. Choosing another starts again."));
    (model != settings.value(Key::MODEL)).then_some(Action::Set(Key::MODEL, model))
}

pub fn settings_button(ui: &mut Ui, state: &State) -> Option<Action> {
    let button = Button::selectable(state.layout.shows_settings, (Icon::SETTINGS.text().size(BODY), tr("Settings")));
    let is_clicked = named(ui.add(button), tr("Settings")).on_hover_text(tr("All keys of the scenario (M)")).clicked();
    Action::arrange(&state.layout, |layout| layout.shows_settings ^= is_clicked)
}

pub fn controls(ui: &mut Ui, state: &State, keys: &[Key]) -> Vec<Action> {
    keys.iter().filter_map(|&key| (control(ui, state, key), ui.add_space(GAP)).0).collect()
}

fn control(ui: &mut Ui, state: &State, key: Key) -> Option<Action> {
    let session = &state.session;
    let unused = session.settings.why_unused(key).map(crate::words::unused);
    let old = if key == Key::DENSITY { session.mean_density().into() } else { session.settings.value(key) };
    // A parameter, a signal or a trip that was added since then has nothing to go back to.
    let is_renumbered =
        key.name().starts_with("demand.") && session.origin.scenario.demand.len() != session.settings.demand.len();
    let origin = if session.origin.scenario.has_key(key) && !is_renumbered {
        &session.origin.scenario
    } else {
        &session.settings
    };
    let (mut value, usual) = (old.clone(), origin.value(key));
    let fullest = FULLEST_SLIDER_OCCUPANCY * KM / session.settings.mean_length();
    let highest = if key == Key::DENSITY { fullest } else { session.settings.highest_for(key) };
    let band = state.bands().and_then(|bands| bands.iter().find(|band| band.key == key));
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
    if state.guide().and_then(Prompt::key) == Some(key) {
        let outline = (1.5, colours(ui).accent);
        ui.painter().rect_stroke(row.response.rect.expand2([4.0, 2.0].into()), RADIUS, outline, StrokeKind::Outside);
    }
    if let Some(reason) = unused {
        row.response.on_hover_text(say!("No effect here: {reason}.", reason));
    }
    if value != old { Some(Action::Set(key, value)) } else { is_pointed_at.then_some(Action::PointAt(key)) }
}

fn compare(ui: &mut Ui, session: &Session) -> Option<Action> {
    let (settings, mut roads) = (&session.settings, session.settings.compare.clone());
    let mut number = 1;
    roads.retain_mut(|differences| {
        number += 1;
        let (_, close) = Sides::new().show(
            ui,
            |ui| ui.label(say!("Road {number}", number)),
            |ui| Icon::CLOSE.show(ui, tr("Remove")),
        );
        for (index, (key, value)) in differences.iter_mut().enumerate() {
            ui.push_id((number, index), |ui| difference(ui, settings, key, value));
        }
        !close.clicked()
    });
    let button = ui.add_enabled(roads.len() < MOST_COMPARED, Button::new(tr("Run another road")));
    if button.on_hover_text(tr("All start alike, and every other slider acts on all of them.")).clicked() {
        let other = MODELS.iter().find(|&&model| settings.models().all(|own| own != model));
        roads.extend(other.map(|model| vec![(Key::MODEL, model.name.into())]));
    }
    (roads != settings.compare).then(|| {
        Action::Start(session.setup_with(|scenario| {
            scenario.compare = roads;
            Ok(())
        }))
    })
}

fn difference(ui: &mut Ui, settings: &Scenario, key: &mut Key, value: &mut Value) {
    let before = *key;
    ui.horizontal(|ui| {
        ui.label(tr("with another"));
        let keys = settings.keys().filter(|&key| (key.is_live() || key == Key::AMPLITUDE) && settings.uses(key));
        choose_key(ui, tr("Compared key"), key, keys);
    });
    if *key != before {
        *value = settings.value(*key);
    }
    let rail = Rail { usual: settings.value(*key), highest: f64::INFINITY, bands: Bands::default() };
    edit(ui, settings.own_key(*key), value, &rail);
}
