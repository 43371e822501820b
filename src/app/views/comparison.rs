//! Compared roads side by side. A click in a space-time plot moves the probe.

use super::stage::Stage;
use crate::app::state::action::Action;
use crate::app::widgets::arrange::within;
use crate::chart::comparison::Comparison;
use crate::chart::space_time::SpaceTime;
use eframe::egui::{Rect, Ui};

pub fn show(ui: &mut Ui, stage: &mut Stage<'_>, minutes: (f64, f64), painters: &mut Vec<SpaceTime>) {
    let (state, room) = (stage.state, ui.available_rect_before_wrap());
    let comparison = Comparison {
        roads: &state.session.snapshots(),
        histories: state.session.roads.iter().map(|road| &road.history).collect(),
        ranges: &state.session.ranges,
        field: state.layout.field,
        drives_left: state.layout.drives_left,
        minutes,
        probe_share: state.probe_share,
    };
    for (index, (chart, place)) in comparison.page(room.width().into(), painters).into_iter().enumerate() {
        let [start, end] = [[place.x, place.y], [place.x + place.width, place.y + place.height]];
        let [start, end] = [start, end].map(|shares| room.lerp_inside(shares.map(|share| share as f32)));
        let rect = Rect::from_min_max(start, end);
        if chart.picture.is_some() {
            within(ui, index, rect, |ui| stage.canvas.draw_picture(ui, &chart, rect));
        } else if let Some([_, km]) = within(ui, index, rect, |ui| stage.canvas.draw(ui, &chart)).pressed() {
            stage.actions.extend(chart.heat.is_some().then_some(Action::PlaceProbe(km / chart.y.range.1)));
        }
    }
}
