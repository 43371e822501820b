//! The views on a phone: the road or the space-time plot, and one other, chosen from a row of names.

use crate::app::state::action::Action;
use crate::app::state::dock::title;
use crate::app::state::layout::Layout;
use crate::app::state::store::State;
use crate::app::widgets::arrange::within;
use crate::view::View;
use eframe::egui::{ScrollArea, Ui, scroll_area::ScrollBarVisibility};

/// The road's share of the room, if there are two views.
const ROAD_SHARE: f32 = 0.4;
/// With less than this along its longer side, there is room for one.
const ROOM_FOR_TWO: f32 = 380.0;

pub fn show(ui: &mut Ui, state: &State, draw: &mut dyn FnMut(&mut Ui, View)) -> Option<Action> {
    let room = ui.available_rect_before_wrap().shrink(3.0);
    let mut views: Vec<View> = state.layout.dock.views().into_iter().filter(|&view| state.shows(view)).collect();
    let has_two = room.size().max_elem() >= ROOM_FOR_TWO
        && views.len() > 1
        && !state.layout.is_building()
        && state.layout.maximised != Some(View::Comparison);
    let first_of = |views: &[View], wanted: &[View]| wanted.iter().copied().find(|view| views.contains(view));
    let top = first_of(&views, &[View::Map, View::Road, View::SpaceTime]).filter(|_| has_two);
    views.retain(|&view| Some(view) != top);
    let asked = state
        .lesson_progress
        .as_ref()
        .and_then(|lesson| lesson.step().shown_views().iter().copied().rfind(|view| views.contains(view)));
    let wanted = if state.layout.is_building() { [View::Map, View::Road] } else { [View::SpaceTime, View::Diagram] };
    let usual = asked.or(first_of(&views, &wanted)).or(views.last().copied())?;
    let shown = state.layout.maximised.filter(|view| views.contains(view)).unwrap_or(usual);
    let (first, second) = match top {
        None => (room, room),
        Some(_) if room.width() > room.height() => room.split_left_right_at_fraction(ROAD_SHARE),
        Some(_) => room.split_top_bottom_at_fraction(ROAD_SHARE),
    };
    top.inspect(|&view| within(ui, view, first.shrink(2.0), |ui| draw(ui, view)));
    let mut chosen = shown;
    within(ui, "second", second, |ui| {
        if views.len() > 1 {
            ScrollArea::horizontal().scroll_bar_visibility(ScrollBarVisibility::AlwaysHidden).show(ui, |ui| {
                ui.horizontal(|ui| {
                    views.iter().for_each(|&view| _ = ui.selectable_value(&mut chosen, view, title(view)))
                });
            });
        }
        within(ui, shown, ui.available_rect_before_wrap(), |ui| draw(ui, shown));
    });
    (chosen != shown)
        .then(|| Action::Arrange(Layout { maximised: (chosen != usual).then_some(chosen), ..state.layout.clone() }))
}
