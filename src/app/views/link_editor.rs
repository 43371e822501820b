//! The form that edits the chosen link.

use super::sliders::controls;
use crate::app::state::action::Action;
use crate::app::state::store::State;
use crate::app::widgets::controls::typed_text;
use crate::app::widgets::style::section;
use crate::language::{say, tr};
use crate::scenario::Replan;
use eframe::egui::{TextStyle, Ui};

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let Some(index) = state.selected_link() else { return Vec::new() };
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
    ui.horizontal_wrapped(|ui| {
        actions.extend(
            ui.button(tr("Make it the route")).clicked().then(|| Action::ShowRoute([name.clone(), name.clone()])),
        );
        actions.extend(ui.button(tr("Remove")).clicked().then_some(Action::DeleteSelected));
        actions.extend(ui.button(tr("Done")).clicked().then_some(Action::Select(None)));
    });
    ui.separator();
    actions
}
