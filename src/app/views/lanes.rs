//! The use of lanes over density, and the chance of passing that follows from them.

use super::stability::apart_from;
use super::stage::Stage;
use crate::app::state::workers::Worker;
use crate::app::widgets::style::show_fault;
use crate::chart::{Ink, Shape, lanes};
use crate::data::analysis::lane_use::{LaneUse, steady};
use crate::fault::Result;
use crate::key::Key;
use crate::language::tr;
use crate::scenario::Scenario;
use eframe::egui::{Context, Ui};

pub struct LanesView(Worker<Scenario, Result<Vec<LaneUse>>>);

impl LanesView {
    pub fn new(context: &Context) -> Self {
        Self(Worker::new(context, async |settings: Scenario, reply, progress| {
            reply.send(steady(&settings, progress).await)
        }))
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, page: &mut usize) {
        let (state, session) = (stage.state, &stage.state.session);
        if !session.settings.has_explicit_lanes() {
            ui.label(tr("The lanes are averaged. Make them explicit in the settings."));
            return;
        }
        let steady = match self.0.ask(apart_from(&session.settings, [Key::DENSITY, Key::INFLOW])) {
            Some(Ok(steady)) => steady,
            Some(Err(fault)) => return show_fault(ui, Some(fault)),
            None => return show_fault(ui, self.0.fault()),
        };
        let measured = state.data.loaded.as_ref().map_or(&[][..], |loaded| &loaded.lane_use);
        let mut charts =
            lanes::charts(&session.roads[0].now, steady, measured, &session.ranges, state.layout.drives_left);
        for chart in charts.iter_mut().filter(|_| session.settings.is_ring()) {
            chart.add("", Ink::Faint, Shape::Hairline(chart.vertical(session.mean_density())));
        }
        stage.canvas.draw_some(ui, &charts, page);
    }
}
