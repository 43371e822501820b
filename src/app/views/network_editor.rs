//! The forms that edit the chosen link, signal or trips.

use super::sliders::controls;
use crate::app::scene::map_choices::trip_time;
use crate::app::state::action::{Action, NetworkPart};
use crate::app::state::store::State;
use crate::app::widgets::controls::typed_text;
use crate::app::widgets::icons::Icon;
use crate::app::widgets::style::section;
use crate::key::Key;
use crate::language::{say, tr};
use crate::road::{NEVER, Phase, Signal};
use crate::scenario::{MOST_PHASES, Replan};
use eframe::egui::{Button, Checkbox, Sides, TextStyle, Ui};

/// In seconds: how long trips go on once they are given an end.
const USUAL_PERIOD: f64 = 1200.0;

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let settings = &state.session.settings;
    let form = match state.selected_part() {
        Some(NetworkPart::Link(_)) => state.selected_link().map(|index| link(ui, state, index)),
        Some(NetworkPart::Signal(node)) => {
            settings.signals.iter().find(|own| own.node == *node).map(|own| signal(ui, state, own))
        }
        Some(&NetworkPart::Trips(index)) => Some(trips(ui, state, index)),
        None => None,
    };
    let Some(mut actions) = form else { return Vec::new() };
    ui.horizontal_wrapped(|ui| {
        actions.extend(ui.button(tr("Remove")).clicked().then_some(Action::DeleteSelected));
        actions.extend(ui.button(tr("Done")).clicked().then_some(Action::Select(None)));
    });
    ui.separator();
    actions
}

fn link(ui: &mut Ui, state: &State, index: usize) -> Vec<Action> {
    let name = &state.session.settings.links[index].name;
    section(ui, &say!("Edit the link {name}", name));
    let renamed = ui.horizontal(|ui| {
        let label = ui.label(tr("Name"));
        typed_text(ui, &label, name, TextStyle::Body)
    });
    let renamed = renamed.inner.map(|new| new.trim().to_owned()).filter(|new| new != name);
    let mut actions = Vec::from_iter(renamed.map(|new| Action::Replan(Replan::Rename(name.clone(), new))));
    actions.extend(controls(ui, state, &state.session.settings.link_keys(index)));
    ui.small(tr("Features are built in the Road view, along the route."));
    actions.extend(ui.button(tr("Make it the route")).clicked().then(|| Action::ShowRoute(vec![name.clone()])));
    actions
}

fn trips(ui: &mut Ui, state: &State, index: usize) -> Vec<Action> {
    let own = &state.session.settings.demand[index];
    section(ui, &say!("Trips from {from} to {to}", from = own.from, to = own.to));
    if let Some(figures) = state.session.roads[0].now.network.as_ref().and_then(|network| network.trips.get(index)) {
        ui.label(say!(
            "{arrived:.0} of {demanded:.0} have arrived",
            arrived = figures.arrived,
            demanded = figures.demanded
        ));
        ui.label(say!("Mean travel time: {time}", time = trip_time(figures)));
    }
    let mut actions = controls(ui, state, &[Key::TRIPS_FLOW, Key::TRIPS_START].map(|key| key.at("", index)));
    let (end, mut ends) = (Key::TRIPS_END.at("", index), own.period()[1] < NEVER);
    if ui.checkbox(&mut ends, tr("Ends")).changed() {
        let time = own.period()[0].max(state.session.clock.round()) + USUAL_PERIOD;
        actions.push(Action::Set(end, if ends { time } else { NEVER }.into()));
    } else if ends {
        actions.extend(controls(ui, state, &[end]));
    }
    actions
}

fn signal(ui: &mut Ui, state: &State, own @ Signal { node, .. }: &Signal) -> Vec<Action> {
    section(ui, &say!("The signal at {node}", node));
    ui.label(say!("Its cycle takes {cycle:.0} s.", cycle = own.cycle()));
    let (mut actions, mut phases, mut index) =
        (controls(ui, state, &[Key::SIGNAL_OFFSET.at(node, 0)]), own.phases.clone(), 0);
    let arriving: Vec<&String> =
        state.session.settings.links.iter().filter(|link| link.to == *node).map(|link| &link.name).collect();
    let needs = |link: &String, phase: usize| {
        own.phases.iter().enumerate().all(|(other, own)| (other == phase) == own.green.contains(link))
    };
    phases.retain_mut(|phase| {
        ui.separator();
        let is_spare = !arriving.iter().any(|link| needs(link, index));
        let (_, close) = Sides::new().show(
            ui,
            |ui| ui.strong(say!("Phase {number}", number = index + 1)),
            |ui| ui.add_enabled_ui(is_spare, |ui| Icon::CLOSE.show(ui, tr("Remove the phase"))).inner,
        );
        let hint = tr("Each link needs green in some phase. Tick it in another first");
        ui.horizontal_wrapped(|ui| {
            ui.label(tr("Green for"));
            for &link in &arriving {
                let mut has_green = phase.green.contains(link);
                if ui
                    .add_enabled(!needs(link, index), Checkbox::new(&mut has_green, link))
                    .on_disabled_hover_text(hint)
                    .changed()
                {
                    phase.green.retain(|own| own != link);
                    phase.green.extend(has_green.then(|| link.clone()));
                }
            }
        });
        actions.extend(controls(ui, state, &[Key::PHASE_GREEN, Key::PHASE_AMBER].map(|key| key.at(node, index))));
        index += 1;
        !close.on_disabled_hover_text(hint).clicked()
    });
    let is_added = ui.add_enabled(phases.len() < MOST_PHASES, Button::new(tr("Add a phase"))).clicked();
    phases.extend(is_added.then(|| Phase::usual(Vec::new())));
    actions.extend((phases != own.phases).then(|| Action::Replan(Replan::Phases(node.clone(), phases))));
    actions
}
