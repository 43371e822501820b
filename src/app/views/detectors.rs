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

const COLUMN_WIDTH: f32 = 84.0;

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
    let columns = (ui.available_width() / COLUMN_WIDTH).max(1.0) as usize;
    let mut interval = session.settings.number(Key::DETECTOR_INTERVAL) as u32;
    // The interval comes after the figures. Those that have no room go on in further rows.
    let cells: Vec<_> = figures.iter().map(Some).chain([None]).collect();
    Grid::new("figures").min_col_width(COLUMN_WIDTH - 10.0).min_row_height(0.0).spacing([6.0, 1.0]).show(ui, |ui| {
        for row in cells.chunks(columns) {
            let label = |cell: &Option<&(&str, String, &str)>| match cell {
                Some((name, _, help)) => ui.small(*name).on_hover_text(*help),
                None => ui.small(tr("Interval")),
            };
            let labels: Vec<_> = row.iter().map(label).collect();
            ui.end_row();
            for (cell, label) in row.iter().zip(labels) {
                if let Some((_, value, help)) = cell {
                    ui.label(value).on_hover_text(*help);
                    continue;
                }
                let field = number_field(&mut interval).range(1..=86_400).suffix(" s").update_while_editing(false);
                if ui.add(field).labelled_by(label.id).changed() {
                    stage.act(Action::Set(Key::DETECTOR_INTERVAL, f64::from(interval).into()));
                }
            }
            ui.end_row();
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
