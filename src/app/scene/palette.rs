//! The features that can be dragged onto the road.

use crate::app::state::action::Action;
use crate::app::state::session::Session;
use crate::key::Key;
use crate::road::Feature;
use crate::words::sentence_case;
use eframe::egui::{Button, CursorIcon, Response, Sense, Ui};

/// A few words for the feature's handle on the road.
pub fn caption(feature: &Feature) -> String {
    match feature {
        Feature::OnRamp { flow_per_h, .. } => format!("On-ramp {flow_per_h:.0}/h"),
        Feature::OffRamp { share, .. } => format!("Off-ramp {:.0} %", 100.0 * share),
        Feature::Lanes { lanes: 1, .. } => "1 lane".to_owned(),
        Feature::Lanes { lanes, .. } => format!("{lanes} lanes"),
        Feature::SpeedLimit { limit_kmh, .. } => format!("Limit {limit_kmh:.0} km/h"),
        Feature::Gradient { percent, .. } => format!("Gradient {percent} %"),
        Feature::Light { .. } => "Light".to_owned(),
        Feature::Blockage { .. } | Feature::Detector { .. } => sentence_case(feature.name()),
    }
}

/// Draws the buttons, and returns each with the feature that it builds.
pub fn palette(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) -> Vec<(Response, Feature)> {
    let (lanes, now) = (session.settings.number(Key::LANES) as u32, session.clock.floor());
    let (from_km, to_km) = (0.0, 0.1 * session.settings.number(Key::ROAD_LENGTH));
    let length_m = (1000.0 * to_km).clamp(10.0, 200.0);
    let templates = [
        Feature::on_ramp(0.0, length_m, 500.0),
        Feature::OffRamp { at_km: 0.0, length_m, share: 0.2 },
        Feature::Lanes { from_km, to_km, lanes: if lanes > 1 { lanes - 1 } else { 2 } },
        Feature::SpeedLimit { from_km, to_km, limit_kmh: 60.0 },
        Feature::Gradient { from_km, to_km, percent: 5.0 },
        Feature::Light { at_km: 0.0, red_s: 45.0, green_s: 75.0, offset_s: 0.0 },
        Feature::Blockage { at_km: 0.0, from_s: now, to_s: now + 300.0, open_lanes: 0.0 },
        Feature::Detector { at_km: 0.0 },
    ];
    let row = ui.horizontal_wrapped(|ui| {
        ui.label("Drag onto the road:");
        let buttons = templates.map(|template| {
            let button = Button::new(sentence_case(template.name())).sense(Sense::click_and_drag());
            (ui.add(button).on_hover_cursor(CursorIcon::Grab), template)
        });
        ui.separator();
        if ui.add_enabled(session.undo.can_undo(), Button::new("Undo")).on_hover_text("Ctrl+Z").clicked() {
            actions.push(Action::Undo);
        }
        if ui.add_enabled(session.undo.can_redo(), Button::new("Redo")).on_hover_text("Ctrl+Y").clicked() {
            actions.push(Action::Redo);
        }
        buttons
    });
    row.inner.into()
}
