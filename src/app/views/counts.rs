//! Cumulative curves, plain or oblique, and the road's figures over time.

use super::stage::Stage;
use crate::app::widgets::number::number_field;
use crate::chart::counts::{cumulative, figures};
use crate::chart::{Chart, figure};
use crate::language::{say, tr};
use crate::units::{HOUR, PER_H};
use eframe::egui::Ui;

#[derive(Default)]
pub struct CountsView {
    /// Per hour, while the curves are oblique.
    background: Option<f64>,
}

impl CountsView {
    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, minutes: (f64, f64), page: &mut usize) {
        let road = &stage.state.session.roads[0];
        ui.horizontal_wrapped(|ui| {
            let mut is_oblique = self.background.is_some();
            let label = ui
                .checkbox(&mut is_oblique, tr("Oblique"))
                .on_hover_text(tr("Subtract a steady flow, so that small changes of flow show as slopes"));
            let passed = road.now.tally.passed[0] / road.now.time.max(1.0);
            let usual =
                if road.now.road.is_ring { passed } else { road.now.road.entries[0].mean_demand(road.now.time) };
            self.background = is_oblique.then(|| self.background.unwrap_or((usual / PER_H).round()));
            if let Some(flow) = &mut self.background {
                ui.add(number_field(flow).range(0.0..=1e5).speed(5.0).suffix(" /h")).labelled_by(label.id);
            }
            let [delay, total] = [road.readout.free_flow_delay, road.readout.total_time]
                .map(|time| figure(time / HOUR, if time < 10.0 * HOUR { 2 } else { 1 }));
            ui.add(eframe::egui::Label::new(say!("Delay {delay} of {total} veh·h", delay, total)).extend())
                .on_hover_text(tr(
                    "The time lost against the empty road without limits, and the time spent. Both include waiting",
                ));
        });
        let curves = cumulative(&road.history, &road.now, minutes, self.background.map(|flow| flow * PER_H));
        let charts: Vec<Chart> = std::iter::once(curves).chain(figures(&road.history, minutes)).collect();
        stage.canvas.draw_some(ui, &charts, page);
    }
}
