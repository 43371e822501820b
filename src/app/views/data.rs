//! Measurements beside the model: their space-time plot and its replay, the diagrams, and the fits.

use super::diagram;
use super::measured::MeasuredPlot;
use super::replay::ReplayPanel;
use super::stage::Stage;
use crate::analysis::stability::Theory;
use crate::app::state::action::Action;
use crate::app::state::files::{FileAction, Purpose};
use crate::app::state::measurements::{Choice, DataAction, Loaded, Part, Selection};
use crate::app::state::question::Question;
use crate::app::state::workers::{Reply, Worker};
use crate::app::widgets::arrange::{grid, within};
use crate::app::widgets::style::{primary, section};
use crate::app::widgets::tokens::{GAP, LEAD, MARGIN, TOUCH_HEIGHT};
use crate::chart::{Chart, figure, measured};
use crate::data::analysis::fit::shaping_keys;
use crate::data::{Asked, Window};
use crate::job::Progress;
use crate::key::Key;
use crate::language::{say, tr};
use crate::sim::Field;
use crate::units::KMH;
use crate::words::sentence_case;
use eframe::egui::{Button, Checkbox, CollapsingHeader, Context, Rect, RichText, ScrollArea, Ui, vec2};
use std::sync::Arc;

const CONTROLS_WIDTH: f32 = 260.0;
/// The height of a plot, where they stand in one column with the controls.
const NARROW_PLOT: f32 = 190.0;

pub struct DataView {
    /// The measurements that the choices below were made for.
    loaded: Option<Arc<Loaded>>,
    measured: MeasuredPlot,
    replay: ReplayPanel,
    selection: Worker<Part, (Part, Arc<Selection>)>,
    locked: Vec<Key>,
    aims_at_waves: bool,
}

async fn select(part: Part, reply: &Reply<(Part, Arc<Selection>)>, _: Progress<'_>) {
    let selection = if part.loaded.extent.is_none_or(|extent| extent == part.window) {
        part.loaded.whole.clone()
    } else {
        let mut measurements = part.loaded.measurements.clone();
        measurements.keep_within(part.window);
        Selection::of(&measurements)
    };
    reply.send((part, selection));
}

fn diagrams(stage: &Stage<'_>, theory: &Theory, loaded: &Loaded, shown: &Selection) -> Vec<Chart> {
    let (session, spread) =
        (&stage.state.session, (!loaded.measurements.variances.is_empty()).then_some(Field::Spread));
    let fields = [Field::Speed, Field::Flow].into_iter().chain(spread);
    let implied = (!session.settings.measured.is_empty()).then(|| {
        let [densities, spreads] = [Field::Density, Field::Spread].map(|field| session.ranges.axis(field));
        measured::implied(&session.settings.parameters(), densities, spreads)
    });
    fields
        .map(|field| diagram::chart(session, theory, Some(shown), field))
        .chain(implied.into_iter().flatten())
        .collect()
}

impl DataView {
    pub fn new(context: &Context) -> Self {
        Self {
            loaded: None,
            measured: MeasuredPlot::new(context),
            replay: ReplayPanel::new(context),
            selection: Worker::new(context, select),
            locked: Vec::new(),
            aims_at_waves: false,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, theory: &Theory, page: &mut usize) {
        let Some(loaded) = stage.state.data.loaded.clone() else {
            self.loaded = None;
            return invitation(ui, stage);
        };
        if !self.loaded.replace(loaded.clone()).is_some_and(|known| Arc::ptr_eq(&known, &loaded)) {
            (self.measured.window, self.measured.runs_up) = (loaded.extent.unwrap_or(Window::ALL), loaded.runs_up);
        }
        let part = Part { loaded: loaded.clone(), window: self.measured.window };
        let selection =
            self.selection.ask(part.clone()).filter(|answer| answer.0 == part).map(|answer| answer.1.clone());
        let shown = stage.state.data.selection.clone().unwrap_or_else(|| loaded.whole.clone());
        if let Some(selection) = selection.filter(|selection| !Arc::ptr_eq(selection, &shown)) {
            stage.act(Action::Data(DataAction::Select(selection)));
        }
        let choice = self.measured.runs_up.filter(|_| loaded.extent.is_some()).map(|runs_up| Choice { part, runs_up });
        choice.iter().for_each(|choice| self.replay.follow(choice, &stage.state.session.settings));
        let (area, charts) = (ui.available_rect_before_wrap(), diagrams(stage, theory, &loaded, &shown));
        if area.width() < 2.5 * CONTROLS_WIDTH || area.height() < 2.0 * NARROW_PLOT {
            let room = |ui: &mut Ui, height: f32| ui.allocate_space(vec2(ui.available_width() - GAP, height)).1;
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                if let Some(choice) = &choice {
                    let rows = if area.width() > area.height() { 1 } else { 2 };
                    let plots = grid(room(ui, rows as f32 * NARROW_PLOT), 2 / rows, rows);
                    self.space_time(ui, stage, choice, &plots);
                    self.replay.verdict(ui);
                }
                self.controls(ui, stage, &loaded, &shown, choice);
                let rect = room(ui, 1.2 * NARROW_PLOT);
                within(ui, "charts", rect, |ui| stage.canvas.draw_some(ui, &charts, page));
            });
            return;
        }
        let (left, mut right) = area.split_left_right_at_x(area.left() + CONTROLS_WIDTH);
        if let Some(choice) = &choice {
            let (upper, lower) = right.split_top_bottom_at_fraction(0.6);
            let line = upper.top() + if upper.width() > 800.0 { 1.0 } else { 1.8 } * TOUCH_HEIGHT;
            within(ui, "verdict", upper.with_max_y(line), |ui| self.replay.verdict(ui));
            self.space_time(ui, stage, choice, &grid(upper.with_min_y(line + GAP), 2, 1));
            right = lower.with_min_y(lower.top() + GAP);
        }
        within(ui, "charts", right, |ui| stage.canvas.draw_some(ui, &charts, page));
        within(ui, "controls", left.with_max_x(left.max.x - MARGIN), |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.controls(ui, stage, &loaded, &shown, choice));
        });
    }

    fn space_time(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, choice: &Choice, places: &[Rect]) {
        within(ui, "measured", places[0], |ui| self.measured.show(ui, stage, choice));
        within(ui, "replayed", places[1], |ui| self.replay.plot(ui, stage));
    }

    fn controls(
        &mut self,
        ui: &mut Ui,
        stage: &mut Stage<'_>,
        loaded: &Loaded,
        shown: &Selection,
        choice: Option<Choice>,
    ) {
        section(ui, &say!("{name}: {count} rows", name = loaded.name, count = loaded.measurements.records.len()));
        let wave_speed = choice.as_ref().and(self.measured.wave_speed());
        if let Some(extent) = loaded.extent {
            self.measured.form(ui, extent);
            ui.weak(match (&choice, wave_speed) {
                (None, _) => tr("Choose which way the traffic runs.").to_owned(),
                (_, None) => tr("No waves in this part.").to_owned(),
                (_, Some(speed)) => say!("Waves: {speed} km/h", speed = figure(speed / KMH, 1)),
            });
        }
        section(ui, tr("Find the drivers"));
        let has_replay = choice.is_some();
        self.calibrating(ui, stage, choice);
        self.fitting(ui, stage, shown, wave_speed);
        if has_replay {
            self.replay.details(ui, stage);
        }
        ui.add_space(GAP);
        describe(ui, stage, loaded);
        if ui.button(tr("Close the data")).clicked() {
            stage.act(Action::Data(DataAction::Close));
        }
    }

    fn calibrating(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, choice: Option<Choice>) {
        ui.horizontal_wrapped(|ui| {
            if let Some(task) = stage.state.calibration() {
                stage.actions.extend(ui.button(tr("Stop the search")).clicked().then(|| Action::Cancel(task.clone())));
            } else {
                let button = ui.add_enabled(choice.is_some(), primary(ui, tr("Calibrate"))).on_hover_text(tr(
                    "Search for the drivers with the least replay error, for a minute or two. Judge them on another period",
                ));
                let button = button.on_disabled_hover_text(tr("A replay needs stations with positions and times."));
                if let Some(choice) = choice.filter(|_| button.clicked()).map(Box::new) {
                    let (corrections, locked) = (self.replay.corrections(), self.locked.clone());
                    stage.act(Action::Data(DataAction::Calibrate { choice, corrections, locked }));
                }
            }
            let undo = ui.add_enabled(stage.state.session.undo.ends_in_a_fit(), Button::new(tr("Undo")));
            stage.actions.extend(undo.clicked().then_some(Action::Undo));
        });
        ui.horizontal_wrapped(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (2.0, 4.0);
            ui.label(tr("Lock"));
            for key in shaping_keys(&stage.state.session.settings) {
                let (is_locked, help) =
                    (self.locked.contains(&key), say!("Keep as it is: {label}", label = key.label()));
                if ui.add(Button::new(key.spec().symbol).selected(is_locked)).on_hover_text(help).clicked() {
                    self.locked.retain(|&other| other != key);
                    self.locked.extend((!is_locked).then_some(key));
                }
            }
        });
    }

    fn fitting(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, selection: &Selection, wave_speed: Option<f64>) {
        let bins = match &selection.bins {
            Ok(bins) => bins,
            Err(error) => return drop(ui.label(crate::words::fault_sentence(error))),
        };
        let wave_speed = wave_speed.filter(|&speed| speed < 0.0);
        if ui.button(tr("Fit the diagram")).on_hover_text(tr("Least squares over density bins of 5 per km")).clicked() {
            let wave_speed = wave_speed.filter(|_| self.aims_at_waves);
            stage.act(Action::Data(DataAction::Fit { locked: self.locked.clone(), wave_speed }));
        }
        ui.add_enabled(wave_speed.is_some(), Checkbox::new(&mut self.aims_at_waves, tr("the wave speed too")));
        ui.horizontal_wrapped(|ui| {
            ui.label(tr("Take as"));
            let uses = [
                (tr("diagram"), Key::DIAGRAM, tr("Use the measured speeds as the older models' diagram")),
                (tr("passing law"), Key::PASSING_LAW, tr("Derive Θ(ρ) and p(ρ) from the measured speeds")),
            ];
            for (label, key, help) in uses {
                if ui.button(label).on_hover_text(help).clicked() {
                    stage.act(Action::Start(stage.state.session.setup_with(|scenario| bins.adopt(scenario, key))));
                }
            }
        });
        let warning = stage
            .state
            .session
            .settings
            .passing_warning()
            .map(|warning| sentence_case(&crate::words::remark(&warning)) + ".");
        stage.state.data.findings.iter().chain(&warning).for_each(|finding| _ = ui.small(finding));
    }
}

fn describe(ui: &mut Ui, stage: &mut Stage<'_>, loaded: &Loaded) {
    let reading = loaded.reading.clone().filter(|_| !loaded.measurements.variances.is_empty());
    let cells = reading
        .map(|reading| Question::about(Asked::Cells, tr("Smaller cells show more detail, and more noise."), reading));
    for (label, question) in [(tr("Give positions…"), loaded.question_of_positions()), (tr("Choose the cells…"), cells)]
    {
        if question.is_some() && ui.button(label).clicked() {
            stage.act(Action::Data(DataAction::Ask(question.map(Box::new))));
        }
    }
    let notes = &loaded.measurements.notes;
    if !notes.is_empty() {
        CollapsingHeader::new(say!("Notes ({count})", count = notes.len())).default_open(true).show_unindented(
            ui,
            |ui| {
                for note in notes.iter().take(30) {
                    ui.small(sentence_case(&crate::words::remark(note)) + ".");
                }
            },
        );
    }
}

fn invitation(ui: &mut Ui, stage: &mut Stage<'_>) {
    let opening = if stage.state.takes_drops {
        tr("Drop detector files, trajectories or their folder on the window")
    } else {
        tr("Open detector files, trajectories or their folder")
    };
    let area = ui.available_rect_before_wrap();
    within(ui, "invitation", Rect::from_center_size(area.center(), area.size().min(vec2(460.0, 220.0))), |ui| {
        ui.spacing_mut().item_spacing.y = MARGIN;
        ui.heading(tr("Tune the model to a real road"));
        ui.label(
            RichText::new(say!("{opening}, to see them under the model's curves and to fit it.", opening)).size(LEAD),
        );
        ui.horizontal_wrapped(|ui| {
            let sample = ui.add(primary(ui, tr("Try the sample")));
            if sample.on_hover_text(tr("Made by jamlab's own detectors, not on a real road")).clicked() {
                stage.act(Action::Data(DataAction::LoadSample));
            }
            for (label, purpose) in [(tr("Open files…"), Purpose::Open), (tr("Open a folder…"), Purpose::OpenFolder)]
            {
                stage.actions.extend(ui.button(label).clicked().then_some(Action::File(FileAction::Ask(purpose))));
            }
        });
        if !stage.state.takes_drops {
            ui.small(tr(
                "Files cannot be dropped on a Wayland window. They can if you start it as `WAYLAND_DISPLAY= jamlab`.",
            ));
        }
    });
}
