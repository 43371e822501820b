//! The panel of the Build workspace: what kind of road it is.

use super::sliders::controls;
use crate::app::scene::map_choices::{MOST_LISTED, trips_label};
use crate::app::state::action::{Action, NetworkPart};
use crate::app::state::store::State;
use crate::app::widgets::style::section;
use crate::app::widgets::tokens::GAP;
use crate::key::Key;
use crate::language::tr;
use crate::scenario::{Boundary, Replan};
use eframe::egui::{Button, Ui};

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let settings = &state.session.settings;
    if settings.is_network() {
        section(ui, tr("The network"));
        ui.weak(tr("Click a link on the map to rename it, and to set its lanes, its length and its inflow."));
        return trips(ui, state);
    }
    section(ui, tr("The road"));
    let mut actions = Vec::new();
    ui.columns(2, |columns| {
        for (ui, (boundary, name)) in
            columns.iter_mut().zip([(Boundary::Ring, tr("Ring road")), (Boundary::Open, tr("Open road"))])
        {
            let is_chosen = settings.value(Key::BOUNDARY) == boundary.into();
            let is_clicked = ui.add(Button::new(name).selected(is_chosen)).clicked();
            actions.extend((is_clicked && !is_chosen).then(|| Action::Set(Key::BOUNDARY, boundary.into())));
        }
    });
    ui.add_space(GAP);
    actions.extend(controls(ui, state, &[Key::LANES, Key::ROAD_LENGTH]));
    let network = ui.button(tr("Make a network")).on_hover_text(tr("This road becomes the first link of a map"));
    actions.extend(network.clicked().then_some(Action::Replan(Replan::Begin)));
    ui.add_space(GAP);
    ui.weak(tr("Click a sign on the road to edit its feature."));
    actions
}

/// The trips with their travel times. A click shows their route and their form.
fn trips(ui: &mut Ui, state: &State) -> Vec<Action> {
    section(ui, tr("Trips"));
    let Some(network) =
        state.session.roads.first().and_then(|road| road.now.network.as_ref()).filter(|own| !own.trips.is_empty())
    else {
        ui.weak(tr("There are none. Choose Trips above the map, and click two nodes."));
        return Vec::new();
    };
    let listed = (0..network.trips.len().min(MOST_LISTED))
        .filter(|&index| ui.add(Button::new(trips_label(network, index)).truncate()).clicked());
    listed.flat_map(|index| [Action::ShowTrips(index), Action::SelectPart(NetworkPart::Trips(index))]).collect()
}
