//! The features that can be dragged onto the road.

use crate::app::state::action::Action;
use crate::app::state::session::Session;
use crate::app::widgets::icons::{Icon, named};
use crate::app::widgets::style::add_unless;
use crate::key::Key;
use crate::language::tr;
use crate::road::Feature;
use crate::units::KM;
use crate::words::sentence_case;
use eframe::egui::{Button, CursorIcon, Response, Sense, Ui};

/// Draws the buttons, and returns each with the feature that it builds.
pub fn palette(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) -> Vec<(Response, Feature)> {
    let templates = Feature::examples(session.road.surroundings(None, session.clock.floor()));
    let row = ui.horizontal_wrapped(|ui| {
        ui.weak(tr("Drag onto the road:"));
        let buttons: Vec<_> = templates
            .into_iter()
            .map(|template| {
                let button = Button::new(sentence_case(tr(template.name()))).sense(Sense::click_and_drag());
                let refusal =
                    session.road.check_kind_of(&template).and(session.settings.check_kind_of(&template)).err();
                (add_unless(ui, refusal, button).on_hover_cursor(CursorIcon::Grab), template)
            })
            .collect();
        undo_buttons(ui, session, actions);
        buttons
    });
    row.inner
}

pub fn undo_buttons(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let buttons = [
        (Icon::UNDO, tr("Undo"), session.undo.can_undo(), Action::Undo),
        (Icon::REDO, tr("Redo"), session.undo.can_redo(), Action::Redo),
    ];
    for (icon, name, is_possible, action) in buttons {
        actions.extend(
            named(ui.add_enabled(is_possible, icon.button()), name).on_hover_text(name).clicked().then_some(action),
        );
    }
}

pub fn moved_to(feature: &Feature, start_km: f64, road_km: f64) -> Feature {
    let metres = |km: f64| (km * KM).round() / KM;
    let (from, to) = feature.span_km();
    // A vehicle starts where it is dropped, and drives less far if the road ends first.
    let room =
        if matches!(feature, Feature::SlowVehicle { .. }) { (road_km - start_km).max(0.02 * road_km) } else { road_km };
    let length = (to - from).min(room);
    let start = metres(start_km.min(road_km - length).max(0.0));
    let mut moved = feature.clone();
    moved.set_span_km(start, metres(start + length).min(road_km));
    moved
}

/// Somewhere downstream of the middle, if there is room.
pub fn in_free_place(template: &Feature, session: &Session) -> Feature {
    let road_km = session.road.number(Key::ROAD_LENGTH);
    let fits = |feature: &Feature| {
        let mut settings = session.road.settings();
        settings.features.push(feature.clone());
        settings.check_road().is_ok()
    };
    let mut places = (12..20)
        .chain((0..12).rev())
        .map(|twentieths| moved_to(template, f64::from(twentieths) / 20.0 * road_km, road_km));
    places.find(fits).unwrap_or_else(|| moved_to(template, 0.0, road_km))
}
