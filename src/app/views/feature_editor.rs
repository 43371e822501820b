//! The form that edits the chosen feature.

use crate::app::state::action::Action;
use crate::app::state::store::State;
use crate::app::widgets::number::number_field;
use crate::key::Key;
use crate::language::{say, tr};
use crate::model::Ability;
use crate::road::{Feature, MOST_LANES, NEVER, lanes_at, usual_priority};
use crate::scenario::Scenario;
use eframe::egui::{Grid, Ui, emath::Numeric};
use std::ops::RangeInclusive;

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let Some((id, old)) = state.selected_feature() else { return Vec::new() };
    let mut feature = old.clone();
    ui.add_space(4.0);
    let number = state.session.road.features.index_of(id).map_or(0, |index| index + 1);
    ui.strong(say!("Edit the {feature}", feature = tr(feature.name()))).on_hover_text(
        if state.session.settings.is_network() {
            tr("Its keys begin with links.NAME.features and its number on that link.").to_owned()
        } else {
            say!("It is feature {number}. Its keys begin with features.{number}.", number)
        },
    );
    Grid::new("feature")
        .num_columns(2)
        .min_col_width(100.0)
        .show(ui, |ui| fields(ui, &mut feature, &state.session.road, state.session.clock.floor()));
    let mut actions = Vec::from_iter((feature != *old).then_some(Action::TuneFeature(id, feature)));
    ui.horizontal(|ui| {
        actions.extend(ui.button(tr("Delete")).clicked().then_some(Action::DeleteSelected));
        actions.extend(ui.button(tr("Done")).clicked().then_some(Action::Select(None)));
    });
    ui.separator();
    actions
}

fn field<N: Numeric>(ui: &mut Ui, label: &str, value: &mut N, range: RangeInclusive<f64>, step: f64, unit: &str) {
    let label = ui.label(label);
    let typed = number_field(value)
        .range(range)
        .clamp_existing_to_range(false)
        .speed(step)
        .max_decimals(3)
        .suffix(unit)
        .update_while_editing(false);
    ui.add(typed).labelled_by(label.id);
    ui.end_row();
}

/// A box to tick, which gives `value` its `usual` number or takes it away. Returns the number.
fn optional<'a>(ui: &mut Ui, label: &str, value: &'a mut Option<f64>, usual: f64) -> Option<&'a mut f64> {
    let mut is_on = value.is_some();
    ui.checkbox(&mut is_on, label);
    ui.end_row();
    *value = is_on.then(|| value.unwrap_or(usual));
    value.as_mut()
}

fn fields(ui: &mut Ui, feature: &mut Feature, settings: &Scenario, now: f64) {
    let road_km = settings.number(Key::ROAD_LENGTH);
    let lanes_there = lanes_at(&settings.features, settings.number(Key::LANES) as u32, feature.span_km().0);
    match feature {
        Feature::OnRamp { at_km, length_m, .. } | Feature::OffRamp { at_km, length_m, .. } => {
            field(ui, tr("Position"), at_km, 0.0..=road_km - *length_m / 1000.0, 0.01, " km");
            field(ui, tr("Length"), length_m, 10.0..=(1000.0 * (road_km - *at_km)).min(5000.0), 5.0, " m");
        }
        Feature::Lanes { from_km, to_km, .. }
        | Feature::SpeedLimit { from_km, to_km, .. }
        | Feature::SlowVehicle { from_km, to_km, .. }
        | Feature::NoOvertaking { from_km, to_km }
        | Feature::NoLaneChange { from_km, to_km }
        | Feature::Gradient { from_km, to_km, .. } => {
            field(ui, tr("From"), from_km, 0.0..=*to_km - 0.01, 0.01, " km");
            field(ui, tr("To"), to_km, *from_km + 0.01..=road_km, 0.01, " km");
        }
        Feature::Light { at_km, .. }
        | Feature::Blockage { at_km, .. }
        | Feature::Bottleneck { at_km, .. }
        | Feature::Detector { at_km } => field(ui, tr("Position"), at_km, 0.0..=road_km, 0.01, " km"),
        _ => {}
    }
    match feature {
        Feature::OnRamp { flow_per_h, priority, meter_per_h, alinea_target_per_km, truck_share, .. } => {
            field(ui, tr("Flow per main lane"), flow_per_h, 0.0..=10_000.0, 5.0, " /h");
            let old = priority.unwrap_or(usual_priority(lanes_there));
            let mut share = old;
            field(ui, tr("Share of a full merge"), &mut share, 0.0..=1.0, 0.005, "");
            *priority = (share != old).then_some(share).or(*priority);
            if settings.model().can(Ability::Mixing)
                && let Some(share) = optional(ui, tr("Own truck share"), truck_share, settings.number(Key::TRUCK_SHARE))
            {
                field(ui, tr("Trucks"), share, 0.0..=1.0, 0.005, "");
            }
            let rate_label = if alinea_target_per_km.is_some() {
                tr("Highest rate per main lane")
            } else {
                tr("Rate per main lane")
            };
            if let Some(rate) = optional(ui, tr("Meter"), meter_per_h, (0.5 * *flow_per_h).round()) {
                field(ui, rate_label, rate, 0.0..=10_000.0, 5.0, " /h");
            }
            if let Some(target) = optional(ui, tr("Steer by ALINEA"), alinea_target_per_km, 19.0) {
                field(ui, tr("Target density"), target, 1.0..=1000.0, 0.1, " /km");
            }
        }
        Feature::OffRamp { share, capacity_per_h, .. } => {
            field(ui, tr("Share that leaves"), share, 0.0..=0.9, 0.005, "");
            if let Some(capacity) = optional(ui, tr("Takes only so many"), capacity_per_h, 600.0) {
                field(ui, tr("Capacity of the ramp"), capacity, 1.0..=10_000.0, 5.0, " /h");
            }
        }
        Feature::Bottleneck { capacity_per_h, .. } => {
            field(ui, tr("Capacity per lane"), capacity_per_h, 1.0..=10_000.0, 5.0, " /h")
        }
        Feature::Lanes { lanes, .. } => field(ui, tr("Lane count"), lanes, 1.0..=MOST_LANES.into(), 0.05, ""),
        Feature::SpeedLimit { limit_kmh, from_s, to_s, .. } => {
            field(ui, tr("Limit"), limit_kmh, 5.0..=300.0, 1.0, " km/h");
            let end = to_s.unwrap_or(NEVER);
            if let Some(from) = optional(ui, tr("Begins later"), from_s, now.min(end)) {
                field(ui, tr("Begins at"), from, 0.0..=end, 5.0, " s");
            }
            let start = from_s.unwrap_or(0.0);
            if let Some(to) = optional(ui, tr("Ends"), to_s, now.max(start) + 300.0) {
                field(ui, tr("Ends at"), to, start..=NEVER, 5.0, " s");
            }
        }
        Feature::Gradient { percent, .. } => field(ui, tr("Uphill"), percent, -10.0..=15.0, 0.1, " %"),
        Feature::Light { red_s, green_s, offset_s, amber_s, .. } => {
            field(ui, tr("Red"), red_s, 1.0..=1e7, 1.0, " s");
            field(ui, tr("Green"), green_s, amber_s.max(1.0)..=1e7, 1.0, " s");
            if settings.model().can(Ability::Vehicles) {
                field(ui, tr("Amber"), amber_s, 0.0..=*green_s, 0.1, " s");
            }
            field(ui, tr("Turns red at"), offset_s, 0.0..=1e7, 1.0, " s");
        }
        Feature::Blockage { from_s, to_s, open_lanes, .. } => {
            field(ui, tr("Begins at"), from_s, 0.0..=*to_s, 5.0, " s");
            field(ui, tr("Ends at"), to_s, *from_s..=NEVER, 5.0, " s");
            field(ui, tr("Lanes left open"), open_lanes, 0.0..=f64::from(lanes_there) - 0.05, 0.02, "");
        }
        Feature::SlowVehicle { at_s, speed_kmh, open_lanes, .. } => {
            field(ui, tr("Starts at"), at_s, 0.0..=NEVER, 5.0, " s");
            field(ui, tr("Speed"), speed_kmh, 1.0..=300.0, 1.0, " km/h");
            field(ui, tr("Lanes left open"), open_lanes, 0.0..=f64::from(lanes_there) - 0.05, 0.02, "");
        }
        _ => {}
    }
}
