//! The road's figures of merit, and the detectors' time series.

use super::stage::Stage;
use crate::app::state::action::Action;
use crate::app::widgets::number::number_field;
use crate::chart::detectors::time_series;
use crate::chart::figure;
use crate::key::Key;
use crate::language::{say, tr};
use crate::sim::Field;
use crate::units::{HOUR, KM, MINUTE, PER_H};
use eframe::egui::{Grid, Ui};

pub fn show(ui: &mut Ui, stage: &mut Stage<'_>, minutes: (f64, f64), page: &mut usize) {
    let session = &stage.state.session;
    let readout = session.roads[0].readout;
    let figures = [
        (
            tr("Throughput"),
            say!("{flow}/h in all", flow = figure(readout.throughput / PER_H, 0)),
            tr("Vehicles past the road's end in the last minute, over all lanes"),
        ),
        (
            tr("Travel time"),
            readout.travel_time.map_or(tr("none").to_owned(), |time| format!("{} min", figure(time / MINUTE, 1))),
            tr("What the vehicles now leaving took for the whole road; on a ring, for their last lap"),
        ),
        (
            tr("Total delay"),
            say!("{delay} veh·h", delay = figure(readout.free_flow_delay / HOUR, 1)),
            tr("Time lost against the empty road without limits, waiting included"),
        ),
        (
            tr("Queue"),
            format!("{} km", figure(readout.queue_length / KM, 2)),
            tr("The length of road that is both dense and slow"),
        ),
    ];
    Grid::new("figures").min_col_width(76.0).min_row_height(0.0).spacing([6.0, 1.0]).show(ui, |ui| {
        figures.iter().for_each(|(name, _, help)| _ = ui.small(*name).on_hover_text(*help));
        let (label, mut interval) = (ui.small(tr("Interval")), session.settings.number(Key::DETECTOR_INTERVAL) as u32);
        ui.end_row();
        figures.iter().for_each(|(_, value, help)| _ = ui.label(value).on_hover_text(*help));
        if ui
            .add(number_field(&mut interval).range(1..=86_400).suffix(" s").update_while_editing(false))
            .labelled_by(label.id)
            .changed()
        {
            stage.act(Action::Set(Key::DETECTOR_INTERVAL, f64::from(interval).into()));
        }
    });
    let road = &session.roads[0];
    if road.now.road.detectors.is_empty() {
        ui.add_space(12.0);
        ui.label(tr("This road has no detector. Choose Build, and drag one onto it."));
        return;
    }
    stage.split_row(ui);
    let division = stage.state.layout.division();
    let charts = [Field::Speed, Field::Flow, Field::Density]
        .map(|field| time_series(&road.history, &road.now, (field, division), &session.ranges, minutes));
    stage.canvas.draw_some(ui, &charts, page);
}
