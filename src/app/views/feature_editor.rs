//! The palette of road features, and the form that edits the chosen one.

use crate::app::state::session::Session;
use crate::key::Key;
use crate::road::{Feature, MOST_LANES, lanes_at, usual_priority};
use crate::scenario::Scenario;
use crate::words::sentence_case;
use eframe::egui::{Button, CursorIcon, DragValue, Grid, Response, Sense, Ui, emath::Numeric};
use std::ops::RangeInclusive;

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
pub fn palette(ui: &mut Ui, session: &mut Session) -> Vec<(Response, Feature)> {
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
            session.undo();
        }
        if ui.add_enabled(session.undo.can_redo(), Button::new("Redo")).on_hover_text("Ctrl+Y").clicked() {
            session.redo();
        }
        buttons
    });
    row.inner.into()
}

pub fn delete(session: &mut Session, selected: &mut Option<usize>) {
    if let Some(index) = selected.take().filter(|&index| index < session.settings.features.len()) {
        session.edit_features(|features| drop(features.remove(index)));
    }
}

pub fn show(ui: &mut Ui, session: &mut Session, selected: &mut Option<usize>) {
    let Some((index, old)) = selected.and_then(|index| Some((index, session.settings.features.get(index)?.clone())))
    else {
        *selected = None;
        return;
    };
    let mut feature = old.clone();
    ui.add_space(4.0);
    ui.strong(format!("Edit the {}", feature.name()));
    Grid::new("feature").num_columns(2).min_col_width(100.0).show(ui, |ui| fields(ui, &mut feature, &session.settings));
    if feature != old {
        session.tune_feature(index, feature);
    }
    ui.horizontal(|ui| {
        if ui.button("Delete").clicked() {
            delete(session, selected);
        }
        if ui.button("Done").clicked() {
            *selected = None;
        }
    });
    ui.separator();
}

fn field<N: Numeric>(ui: &mut Ui, label: &str, value: &mut N, range: RangeInclusive<f64>, step: f64, unit: &str) {
    let label = ui.label(label);
    let typed = DragValue::new(value)
        .range(range)
        .clamp_existing_to_range(false)
        .speed(step)
        .suffix(unit)
        .update_while_editing(false);
    ui.add(typed).labelled_by(label.id);
    ui.end_row();
}

fn fields(ui: &mut Ui, feature: &mut Feature, settings: &Scenario) {
    let road_km = settings.number(Key::ROAD_LENGTH);
    let lanes_there = lanes_at(&settings.features, settings.number(Key::LANES) as u32, feature.span_km().0);
    match feature {
        Feature::OnRamp { at_km, length_m, .. } | Feature::OffRamp { at_km, length_m, .. } => {
            field(ui, "Position", at_km, 0.0..=road_km - *length_m / 1000.0, 0.01, " km");
            field(ui, "Length", length_m, 10.0..=(1000.0 * (road_km - *at_km)).min(5000.0), 5.0, " m");
        }
        Feature::Lanes { from_km, to_km, .. }
        | Feature::SpeedLimit { from_km, to_km, .. }
        | Feature::Gradient { from_km, to_km, .. } => {
            field(ui, "From", from_km, 0.0..=*to_km - 0.01, 0.01, " km");
            field(ui, "To", to_km, *from_km + 0.01..=road_km, 0.01, " km");
        }
        Feature::Light { at_km, .. } | Feature::Blockage { at_km, .. } | Feature::Detector { at_km } => {
            field(ui, "Position", at_km, 0.0..=road_km, 0.01, " km")
        }
    }
    match feature {
        Feature::OnRamp { flow_per_h, priority, .. } => {
            field(ui, "Flow per main lane", flow_per_h, 0.0..=10_000.0, 5.0, " /h");
            let old = priority.unwrap_or(usual_priority(lanes_there));
            let mut share = old;
            field(ui, "Share of a full merge", &mut share, 0.0..=1.0, 0.005, "");
            *priority = (share != old).then_some(share).or(*priority);
        }
        Feature::OffRamp { share, .. } => field(ui, "Share that leaves", share, 0.0..=0.9, 0.005, ""),
        Feature::Lanes { lanes, .. } => field(ui, "Lane count", lanes, 1.0..=MOST_LANES.into(), 0.05, ""),
        Feature::SpeedLimit { limit_kmh, .. } => field(ui, "Limit", limit_kmh, 5.0..=300.0, 1.0, " km/h"),
        Feature::Gradient { percent, .. } => field(ui, "Uphill", percent, -10.0..=15.0, 0.1, " %"),
        Feature::Light { red_s, green_s, offset_s, .. } => {
            field(ui, "Red", red_s, 1.0..=1e7, 1.0, " s");
            field(ui, "Green", green_s, 1.0..=1e7, 1.0, " s");
            field(ui, "Turns red at", offset_s, 0.0..=1e7, 1.0, " s");
        }
        Feature::Blockage { from_s, to_s, open_lanes, .. } => {
            field(ui, "Begins at", from_s, 0.0..=*to_s, 5.0, " s");
            field(ui, "Ends at", to_s, *from_s..=1e9, 5.0, " s");
            field(ui, "Lanes left open", open_lanes, 0.0..=f64::from(lanes_there) - 0.05, 0.02, "");
        }
        Feature::Detector { .. } => {}
    }
}
