//! The measured space-time plot, and the choice of a time and a stretch on it.

use super::stage::Stage;
use crate::app::state::measurements::Choice;
use crate::app::state::workers::{Reply, Worker};
use crate::app::widgets::drawn::Drawn;
use crate::app::widgets::number::number_field;
use crate::app::widgets::style::{colours, show_fault};
use crate::chart::{Chart, clock, measured};
use crate::data::analysis::waves::Waves;
use crate::data::{Stations, Window, parse_clock};
use crate::fault::Result;
use crate::job::Progress;
use crate::language::tr;
use crate::units::{KM, MINUTE};
use eframe::egui::{Button, Context, CursorIcon, Grid, Pos2, Rect, StrokeKind, Ui};

/// A drag that is narrower than this, in points, leaves that axis as it is.
const LEAST_DRAG: f32 = 14.0;

struct Picture {
    chart: Chart,
    /// The unit of its time axis, in seconds.
    time_unit: f64,
    /// The positions of its stations, in order, and the time between their readings.
    stations: (Vec<f64>, f64),
    /// Along the traffic.
    wave_speed: Option<f64>,
}

pub struct MeasuredPlot {
    pub window: Window,
    pub runs_up: Option<bool>,
    picture: Worker<Choice, Result<Picture>>,
    /// Where the drag has begun.
    corner: Option<Pos2>,
}

async fn paint(Choice { part, runs_up }: Choice, reply: &Reply<Result<Picture>>, _: Progress<'_>) {
    reply.send(Stations::of(&part.loaded.measurements, part.window).map(|stations| {
        let chart = measured::space_time(&stations, runs_up, measured::colours(&part.loaded.whole.sample));
        Picture {
            chart: Chart { hint: tr("drag to choose a part"), ..chart },
            time_unit: measured::time_unit(&stations).0,
            stations: (stations.all.iter().map(|station| station.position).collect(), stations.step),
            wave_speed: Waves::of(&stations).map(|waves| if runs_up { waves.speed() } else { -waves.speed() }),
        }
    }));
}

/// The least part around `dragged` that can be replayed: three stations, and ten readings of each.
fn widened(dragged: Window, whole: Window, stations: &[f64], step: f64) -> Window {
    let ((from, to), (low, high)) = (dragged.times, dragged.positions);
    let mut nearest = stations.to_vec();
    nearest.sort_by(|a, b| (a - low.midpoint(high)).abs().total_cmp(&(b - low.midpoint(high)).abs()));
    let positions =
        nearest.iter().take(3).fold((low, high), |(low, high), &station| (low.min(station), high.max(station)));
    let length = (to - from).max(10.0 * step);
    let start = (from.midpoint(to) - 0.5 * length).min(whole.times.1 - length).max(whole.times.0);
    Window { times: (start, (start + length).min(whole.times.1)), positions }
}

impl MeasuredPlot {
    pub fn new(context: &Context) -> Self {
        Self { window: Window::ALL, runs_up: None, picture: Worker::new(context, paint), corner: None }
    }

    pub fn wave_speed(&self) -> Option<f64> {
        self.picture.answer()?.as_ref().ok()?.wave_speed
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, choice: &Choice) {
        match self.picture.ask(choice.clone()) {
            Some(Ok(Picture { chart, time_unit, stations, .. })) => {
                let (drawn, time_unit) = (stage.canvas.draw(ui, chart), *time_unit);
                let (stations, before) = (stations.clone(), self.window);
                self.drag(ui, &drawn, time_unit);
                if self.window != before {
                    self.window = widened(self.window, before, &stations.0, stations.1);
                }
                self.window =
                    choice.part.loaded.extent.filter(|_| drawn.response.double_clicked()).unwrap_or(self.window);
            }
            Some(Err(fault)) => show_fault(ui, Some(fault)),
            None => show_fault(ui, self.picture.fault()),
        }
    }

    fn drag(&mut self, ui: &Ui, drawn: &Drawn, time_unit: f64) {
        let (response, frame) =
            (drawn.response.clone().on_hover_cursor(CursorIcon::Crosshair), *drawn.transform.frame());
        if response.drag_started_by(eframe::egui::PointerButton::Primary) {
            self.corner = ui.input(|input| input.pointer.press_origin());
        }
        let Some((corner, pointer)) = self.corner.zip(ui.ctx().pointer_latest_pos()) else { return };
        let dragged = Rect::from_two_pos(corner, frame.clamp(pointer));
        let [has_times, has_stretch] = [dragged.width(), dragged.height()].map(|side| side > LEAST_DRAG);
        let area = Rect::from_x_y_ranges(
            if has_times { dragged } else { frame }.x_range(),
            if has_stretch { dragged } else { frame }.y_range(),
        );
        ui.painter().rect(
            area,
            0.0,
            colours(ui).paper.gamma_multiply(0.25),
            (2.0, colours(ui).accent),
            StrokeKind::Inside,
        );
        if response.dragged() {
            return;
        }
        let ([from, low], [to, high]) = (drawn.value_at(area.left_bottom()), drawn.value_at(area.right_top()));
        let (times, positions) =
            (((from * time_unit).floor(), (to * time_unit).ceil()), ((low * KM).floor(), (high * KM).ceil()));
        self.window = Window {
            times: if has_times { times } else { self.window.times },
            positions: if has_stretch { positions } else { self.window.positions },
        };
        self.corner = None;
        ui.ctx().request_repaint();
    }

    /// The same choice in figures.
    pub fn form(&mut self, ui: &mut Ui, extent: Window) {
        let Window { times, positions } = &mut self.window;
        Grid::new("part").show(ui, |ui| {
            let (label, (from, to)) = (ui.label(tr("Time")), *times);
            for (time, range) in [(&mut times.0, extent.times.0..=to), (&mut times.1, from..=extent.times.1)] {
                let typed = number_field(time).range(range).speed(MINUTE).update_while_editing(false);
                let as_clock = |time: f64, _| if time < 3600.0 { format!("0:{}", clock(time)) } else { clock(time) };
                ui.add(typed.custom_formatter(as_clock).custom_parser(|text| parse_clock(text.trim())))
                    .labelled_by(label.id);
            }
            ui.end_row();
            let (label, (from, to)) = (ui.label(tr("Road")), *positions);
            for (position, (low, high)) in
                [(&mut positions.0, (extent.positions.0, to)), (&mut positions.1, (from, extent.positions.1))]
            {
                let mut km = *position / KM;
                let typed = number_field(&mut km).range(low / KM..=high / KM).speed(0.05).suffix(" km").max_decimals(2);
                if ui.add(typed.update_while_editing(false)).labelled_by(label.id).changed() {
                    *position = km * KM;
                }
            }
        });
        ui.horizontal(|ui| {
            ui.label(tr("Traffic runs"));
            ui.selectable_value(&mut self.runs_up, Some(true), tr("up")).on_hover_text(tr("Towards higher positions"));
            ui.selectable_value(&mut self.runs_up, Some(false), tr("down"))
                .on_hover_text(tr("Towards lower positions"));
        });
        if ui.add_enabled(self.window != extent, Button::new(tr("All measurements"))).clicked() {
            self.window = extent;
        }
    }
}
