//! The fundamental diagram, and the relations for speed and variance.

use super::Stage;
use crate::analysis::stability::Theory;
use crate::chart::theory::{RELATIONS, relation};
use crate::chart::{Ink, Shape, detectors};
use crate::sim::Field;
use eframe::egui::Ui;

pub fn show(ui: &mut Ui, stage: &mut Stage<'_>, theory: &Theory, page: &mut usize) {
    let session = &stage.session;
    let history = &session.roads[0].history;
    let charts = RELATIONS.map(|field| {
        let mut chart = relation(theory, &session.snapshots(), field, &session.ranges);
        if field != Field::Spread && !history.readings.is_empty() {
            chart.add("detectors", Ink::Green, Shape::Dots(detectors::over_density(history, field)));
        }
        chart
    });
    stage.canvas.draw_some(ui, &charts, page);
}
