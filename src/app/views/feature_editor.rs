//! The form that edits the chosen feature.

use crate::app::state::action::Action;
use crate::app::state::store::State;
use crate::app::widgets::number::number_field;
use crate::app::widgets::tokens::{GAP, LEAD};
use crate::key::{Kind, Unit};
use crate::language::{say, tr};
use crate::road::{Feature, Field, Slot};
use crate::scenario::Scenario;
use eframe::egui::{Grid, RichText, Ui};

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let Some((id, old)) = state.selected_feature() else { return Vec::new() };
    let mut feature = old.clone();
    ui.add_space(GAP);
    let number = state.session.road.features.index_of(id).map_or(0, |index| index + 1);
    ui.label(RichText::new(say!("Edit the {feature}", feature = tr(feature.name()))).size(LEAD)).on_hover_text(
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

fn fields(ui: &mut Ui, feature: &mut Feature, settings: &Scenario, now: f64) {
    let near = settings.surroundings(Some(feature.span_km().0), now);
    feature.for_each_field(near, &mut |Field { spec, slot, label, range, needs }| {
        if needs.is_some_and(|ability| !settings.model().can(ability)) {
            return;
        }
        let number = match slot {
            Slot::Number(number) => number_field(number),
            Slot::Whole(count) => number_field(count),
            Slot::Optional { number, switch, first, .. } => {
                let mut is_on = number.is_some();
                ui.checkbox(&mut is_on, tr(switch));
                ui.end_row();
                *number = is_on.then(|| number.unwrap_or(first));
                let Some(number) = number else { return };
                number_field(number)
            }
        };
        let (unit, label) = (spec.unit, ui.label(tr(label)));
        let typed = number
            .range(range)
            .clamp_existing_to_range(false)
            .speed(drag_speed(spec.kind, unit))
            .max_decimals(3)
            .suffix(format!(" {}", unit.symbol()).trim_end())
            .update_while_editing(false);
        ui.add(typed).labelled_by(label.id);
        ui.end_row();
    });
}

/// By how much a number changes for each point that the pointer moves.
fn drag_speed(kind: Kind, unit: Unit) -> f64 {
    match kind {
        Kind::Number { slider: (low, high), .. } if unit != Unit::Kilometre => (high - low) / 200.0,
        Kind::Count { .. } => 0.05,
        _ => 0.01,
    }
}
