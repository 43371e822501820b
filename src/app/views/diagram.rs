//! The fundamental diagram, and the relations for speed and variance.

use super::diagram_handles::Handles;
use super::stage::Stage;
use crate::analysis::stability::Theory;
use crate::app::state::measurements::Selection;
use crate::app::state::session::Session;
use crate::chart::theory::{RELATIONS, relation};
use crate::chart::{Chart, Ink, Shape, detectors, measured};
use crate::language::{say, tr};
use crate::sim::Field;
use crate::units::KMH;
use crate::view::View;
use eframe::egui::Ui;

pub fn chart(session: &Session, theory: &Theory, selection: Option<&Selection>, field: Field) -> Chart {
    let history = &session.roads[0].history;
    let mut chart = relation(theory, &session.snapshots(), field, &session.ranges);
    if field != Field::Spread && !session.roads[0].now.road.detectors.is_empty() {
        chart.add(tr("detectors"), Ink::Green, Shape::Dots(detectors::over_density(history, field)));
    }
    if let Some(selection) = selection {
        measured::add_under(&mut chart, &selection.sample, selection.bins.as_ref().ok(), field);
        if let Ok(bins) = &selection.bins
            && field != Field::Spread
        {
            let error = bins.error(|density| theory.speed(density)) / KMH;
            chart.add(&say!("diagram's error {error:.1} km/h", error), Ink::Orange, Shape::Dashes(Vec::new()));
        }
    }
    chart
}

pub fn show(ui: &mut Ui, stage: &mut Stage<'_>, theory: &Theory, handles: &mut Handles, page: &mut usize) {
    let has_variance = theory.equilibrium.iter().any(|state| state.variance > 0.0);
    let shown = if stage.state.is_bare() { 1 } else { 2 + usize::from(has_variance) };
    let selection = stage.state.data.selection.as_deref();
    let mut charts: Vec<Chart> =
        RELATIONS[..shown].iter().map(|&field| chart(&stage.state.session, theory, selection, field)).collect();
    for chart in charts.iter_mut().filter(|_| stage.state.lesson_progress.is_none()) {
        for &(low, high) in stage.state.metastable_ranges() {
            chart.add(tr("metastable"), Ink::Purple, chart.band(low, high));
        }
    }
    if !stage.state.is_bare()
        && !stage.state.is_small
        && stage.state.ramp_range().is_some()
        && !stage.state.is_in_sight(View::Hysteresis)
    {
        super::hysteresis::controls(ui, stage);
    }
    handles.add_to(&mut charts[0], stage.state);
    if let Some(drawn) = &stage.canvas.draw_some(ui, &charts, page)[0] {
        handles.steer(ui, drawn, stage);
    }
}
