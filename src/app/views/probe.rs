//! One point of the road under the microscope.

use super::stage::Stage;
use crate::analysis::moments::fluid_closure;
use crate::analysis::probe::Probe;
use crate::app::state::action::Action;
use crate::app::widgets::arrange::within;
use crate::chart::{figure, kinetic, probe};
use crate::language::tr;
use crate::units::{KM, KMH, MINUTE, PER_KM};
use eframe::egui::SliderClamping;
use eframe::egui::{Grid, RichText, ScrollArea, Slider, Ui};

const TABLE_WIDTH: f32 = 240.0;
/// In two columns.
const TABLE_HEIGHT: f32 = 165.0;
/// The table stands beside the plots only where there is this much room.
const ROOM_FOR_BOTH: [f32; 2] = [640.0, 340.0];

#[derive(Default)]
pub struct ProbeView {
    term_tops: [f64; 2],
    starts: u64,
    shows_table: bool,
}

impl ProbeView {
    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, page: &mut usize) {
        if std::mem::replace(&mut self.starts, stage.state.session.starts) != stage.state.session.starts {
            self.term_tops = [4.0, 10.0];
        }
        let now = &stage.state.session.roads[0].now;
        let mut km = stage.state.probe_share * now.road.length / KM;
        let cell = now.road.cell_at(km * KM);
        let mut seen = Probe::at(now, cell);
        let mut charts = Vec::new();
        if let Some(population) = &now.population {
            charts.push(probe::distribution(
                &Probe::with_laws(now, &*fluid_closure(now), cell),
                &stage.state.session.ranges,
            ));
            kinetic::add_true_distribution(&mut charts[0], population, cell);
            charts.extend((population.classes.groups.len() > 1).then(|| kinetic::wishes(population, cell)));
            seen.take_third_moment(population, cell);
        } else if now.singles.is_some() {
            charts.push(probe::speeds_near(now, km * KM, &stage.state.session.ranges));
        } else {
            charts.push(probe::distribution(&seen, &stage.state.session.ranges));
        }
        charts.extend(probe::terms(now, km * KM, &mut self.term_tops));
        let is_beside = ui.available_width() > ROOM_FOR_BOTH[0] && ui.available_height() > ROOM_FOR_BOTH[1];
        let has_room =
            is_beside || (ui.available_width() > 400.0 && ui.available_height() > ROOM_FOR_BOTH[1] + TABLE_HEIGHT);
        ui.horizontal(|ui| {
            let label = ui.label(tr("Place"));
            let place = Slider::new(&mut km, 0.0..=now.road.length / KM)
                .custom_parser(crate::language::typed_number)
                .suffix(" km")
                .fixed_decimals(2)
                .clamping(SliderClamping::Edits);
            if ui.add(place).labelled_by(label.id).changed() {
                stage.act(Action::PlaceProbe(km * KM / now.road.length));
            }
            if !has_room {
                ui.selectable_value(&mut self.shows_table, false, tr("Plots"));
                ui.selectable_value(&mut self.shows_table, true, tr("Values"));
            }
        });
        let area = ui.available_rect_before_wrap();
        let (left, right) = if is_beside {
            area.split_left_right_at_x(area.right() - TABLE_WIDTH)
        } else {
            area.split_top_bottom_at_y(area.bottom() - TABLE_HEIGHT)
        };
        if has_room || self.shows_table {
            within(ui, "table", if has_room { right } else { area }, |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| table(ui, &seen))
            });
        }
        if has_room || !self.shows_table {
            within(ui, "charts", if has_room { left.with_max_x(left.max.x - 10.0) } else { area }, |ui| {
                stage.canvas.draw_some(ui, &charts, page)
            });
        }
    }
}

fn table(ui: &mut Ui, probe: &Probe) {
    let (state, square) = (probe.state, KMH * KMH);
    let waves = format!("{}, {} km/h", figure(probe.wave_speeds.0 / KMH, 0), figure(probe.wave_speeds.1 / KMH, 0));
    let rows = [
        (tr("Density"), format!("{} /km", figure(state.density / PER_KM, 1)), "ρ"),
        (tr("Speed"), format!("{} km/h", figure(state.speed / KMH, 1)), tr("V, the mean")),
        (
            tr("Variance"),
            format!("{} (km/h)²", figure(state.variance / square, 0)),
            tr("Θ. It rises just upstream of a jam."),
        ),
        (
            tr("Covariance"),
            format!("{} (km/h)²", figure(state.covariance / square, 0)),
            tr("C, of speed and desired speed"),
        ),
        (tr("Skewness"), figure(probe.skewness, 3), tr("Of the speeds. Negative means a tail of slow vehicles.")),
        (
            tr("Pressure"),
            format!("{} m/s²", figure(probe.pressure, 2)),
            tr("P, with its viscous part. Drivers brake where it rises ahead."),
        ),
        (tr("Variance flux"), format!("{} m²/s³", figure(probe.variance_flux, 1)), "J = −κ ∂Θ/∂x"),
        (tr("Characteristics"), waves, tr("The slowest and the fastest speed at which information travels")),
        (
            tr("Turning careful"),
            format!("{} /min", figure(probe.switching_rate * MINUTE, 2)),
            tr("−∂V/∂x: the rate at which a brisk driver turns careful. Negative: the reverse."),
        ),
    ];
    let in_unit = |terms: &[crate::analysis::probe::Term], unit: &str, help: &'static str| -> Vec<_> {
        terms.iter().map(|term| (term.name, format!("{} {unit}", figure(term.value, 2)), help)).collect()
    };
    let terms = [
        in_unit(&probe.speed_terms, "m/s²", tr("A term of the speed equation")),
        in_unit(&probe.variance_terms, "m²/s³", tr("A term of the variance equation")),
    ];
    let columns = if ui.available_width() > 400.0 { 2 } else { 1 };
    let rows: Vec<_> = rows.into_iter().chain(terms.into_iter().flatten()).collect();
    let height = rows.len().div_ceil(columns).max(9);
    Grid::new("values").striped(true).min_col_width(90.0).min_row_height(14.0).spacing([8.0, 3.0]).show(ui, |ui| {
        for row in 0..height {
            for (name, value, help) in rows.iter().skip(row).step_by(height) {
                ui.label(RichText::new(*name).small()).on_hover_text(*help);
                ui.label(RichText::new(value).small());
            }
            ui.end_row();
        }
    });
}
