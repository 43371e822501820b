//! What every view with plots works with: the state comes in, and actions go out.

use crate::app::state::action::Action;
use crate::app::state::layout::Layout;
use crate::app::state::store::State;
use crate::app::widgets::plot::Canvas;

pub struct Stage<'a> {
    pub state: &'a State,
    pub canvas: &'a mut Canvas,
    pub actions: Vec<Action>,
}

impl Stage<'_> {
    pub fn act(&mut self, action: Action) {
        self.actions.push(action);
    }

    /// Lets `edit` draw controls on a copy of the layout, and asks for whatever they change.
    pub fn arrange(&mut self, edit: impl FnOnce(&mut Layout)) {
        self.actions.extend(Action::arrange(&self.state.layout, edit));
    }
}
