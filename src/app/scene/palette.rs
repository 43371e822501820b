//! The features that can be dragged onto the road.

use crate::app::state::action::Action;
use crate::app::state::session::Session;
use crate::app::widgets::controls::add_unless;
use crate::key::Key;
use crate::language::tr;
use crate::road::Feature;
use crate::scenario::Replan;
use crate::units::KM;
use crate::words::sentence_case;
use eframe::egui::{Button, CursorIcon, Response, Sense, Ui};

/// Draws the buttons, and returns each with the feature that it builds.
pub fn palette(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) -> Vec<(Response, Feature)> {
    let (lanes, now) = (session.road.number(Key::LANES) as u32, session.clock.floor());
    let (from_km, to_km) = (0.0, 0.1 * session.road.number(Key::ROAD_LENGTH));
    let length_m = (1000.0 * to_km).clamp(10.0, 200.0);
    let templates = [
        Feature::on_ramp(0.0, length_m, 500.0),
        Feature::off_ramp(0.0, length_m, 0.2),
        Feature::Lanes { from_km, to_km, lanes: if lanes > 1 { lanes - 1 } else { 2 } },
        Feature::speed_limit(from_km, to_km, 60.0),
        Feature::Gradient { from_km, to_km, percent: 5.0 },
        Feature::light(0.0, 45.0, 75.0),
        Feature::Blockage { at_km: 0.0, from_s: now, to_s: now + 300.0, open_lanes: 0.0 },
        Feature::Bottleneck { at_km: 0.0, capacity_per_h: 1200.0 },
        Feature::SlowVehicle {
            from_km,
            to_km: 3.0 * to_km,
            at_s: now,
            speed_kmh: 30.0,
            open_lanes: f64::from(lanes - 1),
        },
        Feature::Detector { at_km: 0.0 },
        Feature::NoOvertaking { from_km, to_km: 3.0 * to_km },
        Feature::NoLaneChange { from_km, to_km },
    ];
    let row = ui.horizontal_wrapped(|ui| {
        ui.label(tr("Drag onto the road:"));
        let buttons: Vec<_> = templates
            .into_iter()
            .map(|template| {
                let button = Button::new(sentence_case(tr(template.name()))).sense(Sense::click_and_drag());
                let refusal = session.road.check_kind_of(&template).err();
                (add_unless(ui, refusal, button).on_hover_cursor(CursorIcon::Grab), template)
            })
            .collect();

        if !session.settings.is_network()
            && ui.button(tr("Make a network")).on_hover_text(tr("This road becomes the first link of a map")).clicked()
        {
            actions.push(Action::Replan(Replan::Begin));
        }
        undo_buttons(ui, session, actions);
        buttons
    });
    row.inner
}

pub fn undo_buttons(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    if ui.add_enabled(session.undo.can_undo(), Button::new(tr("Undo"))).on_hover_text(tr("Ctrl+Z")).clicked() {
        actions.push(Action::Undo);
    }
    if ui.add_enabled(session.undo.can_redo(), Button::new(tr("Redo"))).on_hover_text(tr("Ctrl+Y")).clicked() {
        actions.push(Action::Redo);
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
