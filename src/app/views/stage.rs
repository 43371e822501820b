//! What every view with plots works with: the state comes in, and actions go out.

use crate::app::state::action::Action;
use crate::app::state::layout::Layout;
use crate::app::state::store::State;
use crate::app::widgets::plot::Canvas;
use crate::language::tr;
use crate::sim::Split;
use eframe::egui::Ui;

pub struct Stage<'a> {
    pub state: &'a State,
    pub canvas: &'a mut Canvas,
    pub actions: Vec<Action>,
}

impl Stage<'_> {
    pub fn act(&mut self, action: Action) {
        self.actions.push(action);
    }

    /// Buttons that divide the traffic, where it has lanes or classes.
    pub fn choose_split(&mut self, ui: &mut Ui) {
        let roads = &self.state.session.roads;
        let choices = [(Split::Lane, tr("By lane")), (Split::Class, tr("By class"))];
        let offered = choices.into_iter().filter(|(split, _)| roads.iter().any(|road| road.now.can_split(*split)));
        self.arrange(|layout| {
            for (split, label) in offered {
                if ui.selectable_label(layout.split == split, label).clicked() {
                    layout.split = if layout.split == split { Split::All } else { split };
                }
            }
        });
    }

    /// Shows the buttons that divide the traffic in a row of their own, if there are any.
    pub fn split_row(&mut self, ui: &mut Ui) {
        let has_parts = self.state.session.roads.iter().any(|road| road.now.is_mixed() || !road.now.lanes.is_empty());
        if has_parts && !self.state.is_bare() {
            ui.horizontal(|ui| self.choose_split(ui));
        }
    }

    /// Lets `edit` draw controls on a copy of the layout, and asks for whatever they change.
    pub fn arrange(&mut self, edit: impl FnOnce(&mut Layout)) {
        self.actions.extend(Action::arrange(&self.state.layout, edit));
    }
}
