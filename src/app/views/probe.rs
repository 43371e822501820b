//! One point of the road under the microscope.

use super::stage::Stage;
use crate::analysis::moments::fluid_closure;
use crate::analysis::probe::Probe;
use crate::app::state::action::Action;
use crate::app::widgets::arrange::within;
use crate::chart::{figure, kinetic, probe};
use crate::units::{KM, KMH, MINUTE, PER_KM};
use eframe::egui::{Grid, RichText, ScrollArea, Slider, Ui};

const TABLE_WIDTH: f32 = 232.0;

#[derive(Default)]
pub struct ProbeView {
    term_tops: [f64; 2],
    starts: u64,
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
        } else {
            charts.push(probe::distribution(&seen, &stage.state.session.ranges));
        }
        let area = ui.available_rect_before_wrap();
        let (left, right) = area.split_left_right_at_x(area.right() - TABLE_WIDTH);
        within(ui, "table", right, |ui| {
            ui.spacing_mut().slider_width = 90.0;
            if ui
                .add(Slider::new(&mut km, 0.0..=now.road.length / KM).suffix(" km").fixed_decimals(2).text("place"))
                .changed()
            {
                stage.act(Action::PlaceProbe(km * KM / now.road.length));
            }
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| table(ui, &seen));
        });
        charts.extend(probe::terms(now, km * KM, &mut self.term_tops));
        within(ui, "charts", left.with_max_x(left.max.x - 10.0), |ui| stage.canvas.draw_some(ui, &charts, page));
    }
}

fn table(ui: &mut Ui, probe: &Probe) {
    let (state, square) = (probe.state, KMH * KMH);
    let waves = format!("{}, {} km/h", figure(probe.wave_speeds.0 / KMH, 0), figure(probe.wave_speeds.1 / KMH, 0));
    let rows = [
        ("Density", format!("{} /km", figure(state.density / PER_KM, 1)), "ρ"),
        ("Speed", format!("{} km/h", figure(state.speed / KMH, 1)), "V, the mean"),
        ("Variance", format!("{} (km/h)²", figure(state.variance / square, 0)), "Θ. It rises just upstream of a jam."),
        ("Covariance", format!("{} (km/h)²", figure(state.covariance / square, 0)), "C, of speed and desired speed"),
        ("Skewness", figure(probe.skewness, 3), "Of the speeds. Negative means a tail of slow vehicles."),
        (
            "Pressure",
            format!("{} m/s²", figure(probe.pressure, 2)),
            "P, with its viscous part. Drivers brake where it rises ahead.",
        ),
        ("Variance flux", format!("{} m²/s³", figure(probe.variance_flux, 1)), "J = −κ ∂Θ/∂x"),
        ("Characteristics", waves, "The slowest and the fastest speed at which information travels"),
        (
            "Turning careful",
            format!("{} /min", figure(probe.switching_rate * MINUTE, 2)),
            "−∂V/∂x: the rate at which a brisk driver turns careful. Negative: the reverse.",
        ),
    ];
    let in_unit = |terms: &[crate::analysis::probe::Term], unit: &str, help: &'static str| -> Vec<_> {
        terms.iter().map(|term| (term.name, format!("{} {unit}", figure(term.value, 2)), help)).collect()
    };
    let terms = [
        in_unit(&probe.speed_terms, "m/s²", "A term of the speed equation"),
        in_unit(&probe.variance_terms, "m²/s³", "A term of the variance equation"),
    ];
    Grid::new("values")
        .striped(true)
        .num_columns(2)
        .min_col_width(100.0)
        .min_row_height(14.0)
        .spacing([4.0, 3.0])
        .show(ui, |ui| {
            for (name, value, help) in rows.into_iter().chain(terms.into_iter().flatten()) {
                ui.label(RichText::new(name).small()).on_hover_text(help);
                ui.label(RichText::new(value).small());
                ui.end_row();
            }
        });
}
