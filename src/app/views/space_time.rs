//! The space-time plot, with zoom, a ruler and rewinding.

use super::stage::Stage;
use crate::analysis::riemann::Exact;
use crate::app::state::action::Action;
use crate::app::state::layout::Layout;
use crate::app::state::session::Session;
use crate::app::widgets::arrange::{grid, within};
use crate::app::widgets::drawn::Drawn;
use crate::chart::road::add_path;
use crate::chart::space_time::{SpaceTime, add_marks, add_trajectories};
use crate::chart::{Chart, Ink, Point, Series, Shape, clock, exact, figure};
use crate::key::Key;
use crate::language::{say, tr};
use crate::sim::Field;
use crate::units::KMH;
use crate::units::{KM, MINUTE};
use eframe::egui::{self, Align, ComboBox, PointerButton, Ui};

#[derive(Default)]
pub struct SpaceTimeView {
    painters: Vec<SpaceTime>,
    /// The minutes and kilometres shown, once the user has zoomed.
    zoom: Option<[(f64, f64); 2]>,
    /// Whether the zoomed view moves on with the run.
    follows: bool,
    is_measuring: bool,
    hides_characteristics: bool,
    ruler: Option<[Point; 2]>,
    /// The point that the line of the diagram's chord runs through, once the user has clicked one.
    chord_anchor: Option<Point>,
    starts: u64,
}

impl SpaceTimeView {
    pub fn minutes(&self, session: &Session) -> (f64, f64) {
        let usual = (session.settings.number(Key::DURATION) / MINUTE).clamp(2.0, 60.0);
        let (from, to) = self.zoom.map_or((0.0, usual), |zoom| zoom[0]);
        let latest = session.clock.max(session.roads[0].history.end()) / MINUTE;
        let shift = if self.zoom.is_none() || self.follows { (latest - to).max(0.0) } else { 0.0 };
        (from + shift, to + shift)
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        if std::mem::replace(&mut self.starts, stage.state.session.starts) != stage.state.session.starts {
            (self.zoom, self.ruler, self.chord_anchor, self.painters) = Default::default();
        }
        if !stage.state.is_bare() && !stage.state.is_small {
            let is_exact = Exact::of(&stage.state.session.roads[0].now).is_some();
            ui.horizontal(|ui| {
                stage.arrange(|layout| self.controls(ui, layout, is_exact));
                stage.choose_split(ui);
                ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                    if self.zoom.is_some() && ui.button(tr("Zoom back")).clicked() {
                        self.zoom = None;
                    }
                });
            });
        }
        let all = stage.state.layout.division().series(&stage.state.session.snapshots());
        self.painters.resize_with(all.len(), Default::default);
        let rows = all.len().div_ceil(3);
        for (index, (series, rect)) in
            all.iter().zip(grid(ui.available_rect_before_wrap(), all.len().div_ceil(rows), rows)).enumerate()
        {
            let mut chart = self.chart(stage, index, series);
            chart.add(&series.name, Ink::SERIES[index % Ink::SERIES.len()], Shape::Line(Vec::new()));
            let drawn = within(ui, index, rect, |ui| stage.canvas.draw(ui, &chart));
            self.read_out(ui, &drawn, stage, series);
            self.steer(ui, &drawn, &chart, stage);
        }
    }

    fn controls(&mut self, ui: &mut Ui, layout: &mut Layout, is_exact: bool) {
        let menu = ComboBox::from_id_salt("field").selected_text(layout.field.label()).show_ui(ui, |ui| {
            for &field in Field::ALL {
                ui.selectable_value(&mut layout.field, field, field.label());
            }
        });
        menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, tr("Field")));
        ui.toggle_value(&mut layout.shows_trajectories, tr("Trajectories"))
            .on_hover_text(tr("The paths of single vehicles"));
        if ui
            .toggle_value(&mut self.is_measuring, tr("Ruler"))
            .on_hover_text(tr("Drag along a stripe to read its speed"))
            .changed()
        {
            self.ruler = None;
        }
        if is_exact {
            let toggle = ui.selectable_label(!self.hides_characteristics, tr("Characteristics"));
            self.hides_characteristics ^= toggle
                .on_hover_text(tr("The lines along which density stays the same, until two waves meet"))
                .clicked();
        }
    }

    fn chart(&mut self, stage: &Stage<'_>, index: usize, series: &Series) -> Chart {
        let (session, minutes) = (&stage.state.session, self.minutes(&stage.state.session));
        let road = &session.roads[series.road];
        let mut chart = self.painters[index].chart(
            &road.history,
            &road.now,
            (stage.state.layout.field, series.part),
            &session.ranges,
            minutes,
        );
        chart.y.range = self.zoom.map_or(chart.y.range, |zoom| zoom[1]);
        if stage.state.layout.shows_trajectories {
            add_trajectories(&mut chart, &road.history, road.now.road.length);
        }
        if !self.hides_characteristics {
            exact::add_characteristics(&mut chart, &road.now, &road.history);
        }
        add_marks(&mut chart, &road.history);
        session
            .followed
            .iter()
            .filter(|_| series.road == 0)
            .for_each(|followed| add_path(&mut chart, followed, road.now.road.length));
        if session.clock < road.history.end() - 1.0 {
            chart.add("", Ink::Alarm, Shape::Line(chart.vertical(session.clock / MINUTE)));
        }
        if let Some(speed) = stage.state.chord_speed() {
            let ((from, to), (low, high)) = (chart.x.range, chart.y.range);
            let in_sight = self.chord_anchor.filter(|anchor| (from..=to).contains(&anchor[0]));
            let [minute, km] = in_sight.unwrap_or([0.5 * (from + to), 0.5 * (low + high)]);
            let line = [from, to].map(|end| [end, km + speed * (end - minute) * MINUTE / KM]).to_vec();
            chart.add(&say!("chord {speed} km/h", speed = figure(speed / KMH, 1)), Ink::Purple, Shape::Line(line));
            chart.add("", Ink::Purple, Shape::Marker([minute, km]));
            chart.hint = tr("click to move it");
        }
        if let Some([from, to]) = self.ruler.filter(|[from, to]| from[0] != to[0]) {
            let (kilometres, minutes) = (to[1] - from[1], to[0] - from[0]);
            chart.add("", Ink::Alarm, Shape::Line(vec![from, to]));
            chart.add("", Ink::White, Shape::Note(to, format!("{} km/h", figure(60.0 * kilometres / minutes, 1))));
        }
        chart
    }

    fn read_out(&self, ui: &Ui, drawn: &Drawn, stage: &Stage<'_>, series: &Series) {
        let (road, field) = (&stage.state.session.roads[series.road], stage.state.layout.field);
        if let Some([minute, km]) = drawn.hovered().filter(|_| !drawn.response.dragged())
            && let Some(value) = road
                .history
                .point_in(series.part, minute * MINUTE, km * KM / road.now.road.length)
                .and_then(|point| field.of(point))
        {
            let text = say!(
                "{value} {unit} at {km:.2} km, {time}",
                km,
                value = figure(value, 1),
                unit = field.unit(),
                time = clock(minute * MINUTE)
            );
            drawn.tag(ui, drawn.transform.frame().left_bottom(), &text);
        }
    }

    fn steer(&mut self, ui: &Ui, drawn: &Drawn, chart: &Chart, stage: &mut Stage<'_>) {
        let (session, response) = (&stage.state.session, &drawn.response);
        if let Some(point) = drawn.pressed().filter(|_| response.dragged()) {
            match ui.input(|input| input.pointer.press_origin().filter(|_| self.is_measuring || input.modifiers.shift))
            {
                Some(origin) => {
                    let start = self
                        .ruler
                        .filter(|_| !response.drag_started())
                        .map_or(drawn.value_at(origin), |ruler| ruler[0]);
                    self.ruler = Some([start, point]);
                }
                None if response.drag_started() || response.drag_delta().x != 0.0 => {
                    stage.act(Action::Rewind(point[0] * MINUTE))
                }
                None => {}
            }
        }
        self.chord_anchor = drawn.pressed().filter(|_| response.clicked()).or(self.chord_anchor);
        if response.double_clicked() {
            (self.zoom, self.ruler) = (None, None);
        }
        let Some(centre) = drawn.hovered() else { return };
        let factor = f64::from(ui.input(|input| (-input.smooth_scroll_delta.y / 300.0).exp() / input.zoom_delta()));
        let is_panning = response.dragged_by(PointerButton::Middle) || response.dragged_by(PointerButton::Secondary);
        if factor == 1.0 && !is_panning {
            return;
        }
        let pan = if is_panning { response.drag_delta() } else { egui::Vec2::ZERO };
        let per_point = drawn.transform.dvalue_dpos();
        let latest = session.roads[0].history.end() / MINUTE;
        let limits = [(1.0, 120.0, latest.max(chart.x.range.1)), (0.02, 1.0, 1.0)];
        let road_km = session.roads[0].now.road.length / KM;
        let zoomed = |axis: usize, (low, high): (f64, f64), scale: f64| {
            let (narrowest, widest, end) = limits[axis];
            let width = ((high - low) * factor).clamp(narrowest * scale, widest * scale);
            let start =
                centre[axis] - (centre[axis] - low) * width / (high - low) - f64::from(pan[axis]) * per_point[axis];
            let start = start.min(end * scale - width).max(0.0);
            (start, start + width)
        };
        let minutes = zoomed(0, chart.x.range, 1.0);
        (self.zoom, self.follows) = (Some([minutes, zoomed(1, chart.y.range, road_km)]), minutes.1 >= latest - 0.1);
    }
}
