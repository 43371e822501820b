//! Actions that a page's callbacks leave for the next frame.

use crate::app::state::action::Action;
use eframe::egui::Context;
use std::cell::RefCell;

thread_local!(static WAITING: RefCell<Vec<Action>> = RefCell::default());

pub fn post(context: &Context, action: Action) {
    WAITING.with_borrow_mut(|waiting| waiting.push(action));
    context.request_repaint();
}

pub fn take() -> Vec<Action> {
    WAITING.take()
}
