//! The form that edits the chosen link.

use super::sliders::controls;
use crate::app::state::action::Action;
use crate::app::state::store::State;
use crate::language::{say, tr};
use eframe::egui::{Label, RichText, Ui};

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let Some(index) = state.selected_link() else { return Vec::new() };
    let name = &state.session.settings.links[index].name;
    ui.add_space(4.0);
    ui.add(Label::new(RichText::new(say!("Edit the link {name}", name)).strong()).truncate());
    let mut actions = controls(ui, state, &state.session.settings.link_keys(index));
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
