//! Measurements beside the model: their space-time plot, the fit, and the replay.

use super::diagram;
use super::replay::ReplayPanel;
use super::stage::Stage;
use crate::analysis::stability::Theory;
use crate::app::state::action::Action;
use crate::app::state::files::{FileAction, Purpose};
use crate::app::state::measurements::Loaded;
use crate::app::state::measurements::{Choice, DataAction, Part, Replayed, Selection};
use crate::app::state::question::Question;
use crate::app::state::workers::{Reply, Worker};
use crate::app::widgets::arrange::within;
use crate::app::widgets::number::number_field;
use crate::app::widgets::style::show_fault;
use crate::chart::ranges::Ranges;
use crate::chart::{Chart, clock, figure, measured};
use crate::data::Asked;
use crate::data::analysis::fit::shaping_keys;
use crate::data::analysis::waves::Waves;
use crate::data::{Stations, Window, parse_clock};
use crate::fault::Result;
use crate::job::Progress;
use crate::key::Key;
use crate::language::{say, tr};
use crate::sim::Field;
use crate::units::{KM, KMH, MINUTE};
use crate::view::View;
use crate::words::sentence_case;
use eframe::egui::{Checkbox, CollapsingHeader, Context, ScrollArea, Ui};
use std::sync::Arc;

const CONTROLS_WIDTH: f32 = 250.0;

/// What to draw. The replay is drawn with the measurements, so that both have the same colours.
#[derive(Clone)]
struct Order {
    choice: Choice,
    ranges: Ranges,
    replayed: Option<Arc<Replayed>>,
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        let replay = |order: &Self| order.replayed.as_ref().map(Arc::as_ptr);
        self.choice == other.choice && self.ranges == other.ranges && replay(self) == replay(other)
    }
}

/// The measured chart and the replayed one, and the speed of the waves along the traffic.
type Picture = Result<(Vec<Chart>, Option<f64>)>;

pub struct DataView {
    /// The measurements that the choices below were made for.
    loaded: Option<Arc<Loaded>>,
    window: Window,
    runs_up: Option<bool>,
    picture: Worker<Order, Picture>,
    selection: Worker<Part, (Part, Arc<Selection>)>,
    locked: Vec<Key>,
    aims_at_waves: bool,
    replay: ReplayPanel,
}

async fn picture(
    Order { choice: Choice { part, runs_up }, ranges, replayed }: Order,
    reply: &Reply<Picture>,
    _: Progress<'_>,
) {
    reply.send(Stations::of(&part.loaded.measurements, part.window).map(|stations| {
        let speed = Waves::of(&stations).map(|waves| if runs_up { waves.speed() } else { -waves.speed() });
        let colours = ranges.full_colours(Field::Speed);
        let replayed = replayed.map(|own| measured::replayed(&own.replay, &stations, runs_up, colours.clone()));
        (std::iter::once(measured::space_time(&stations, runs_up, colours)).chain(replayed).collect(), speed)
    }));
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

impl DataView {
    pub fn new(context: &Context) -> Self {
        let picture = Worker::new(context, picture);
        Self {
            loaded: None,
            window: Window::ALL,
            runs_up: None,
            picture,
            selection: Worker::new(context, select),
            locked: Vec::new(),
            aims_at_waves: false,

            replay: ReplayPanel::default(),
        }
    }

    fn take(&mut self, loaded: Arc<Loaded>) {
        (self.window, self.runs_up) = (loaded.extent.unwrap_or(Window::ALL), loaded.runs_up);
        (self.loaded, self.replay) = (Some(loaded), ReplayPanel::default());
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, theory: &Theory, page: &mut usize) {
        let Some(loaded) = stage.state.data.loaded.clone() else {
            self.loaded = None;
            return invitation(ui, stage);
        };
        if !self.loaded.as_ref().is_some_and(|known| Arc::ptr_eq(known, &loaded)) {
            self.take(loaded.clone());
        }
        let part = Part { loaded: loaded.clone(), window: self.window };
        let selection =
            self.selection.ask(part.clone()).filter(|answer| answer.0 == part).map(|answer| answer.1.clone());
        let shown = stage.state.data.selection.clone().unwrap_or_else(|| loaded.whole.clone());
        if let Some(selection) = selection.filter(|selection| !Arc::ptr_eq(selection, &shown)) {
            stage.act(Action::Data(DataAction::Select(selection)));
        }
        let (session, choice) = (
            &stage.state.session,
            self.runs_up.filter(|_| loaded.extent.is_some()).map(|runs_up| Choice { part, runs_up }),
        );
        let picture = choice.clone().and_then(|choice| {
            let replayed = stage.state.data.replayed.clone().filter(|own| own.holds_for(&choice, &session.settings));
            self.picture.ask(Order { choice, ranges: session.ranges.clone(), replayed }).cloned()
        });
        show_fault(ui, self.picture.fault());
        let wave_speed = picture.as_ref().and_then(|picture| picture.as_ref().ok()?.1);
        let area = ui.available_rect_before_wrap();
        let has_plots = area.width() > 2.3 * CONTROLS_WIDTH;
        let (left, right) =
            area.split_left_right_at_x(if has_plots { area.left() + CONTROLS_WIDTH } else { area.right() });
        within(ui, "controls", left.with_max_x(left.max.x - 10.0), |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                if !has_plots && ui.button(tr("Show the plots")).clicked() {
                    stage.arrange(|layout| layout.maximised = Some(View::Data));
                }
                describe(ui, stage, &loaded);
                if let Some(extent) = loaded.extent {
                    self.choose_part(ui, extent);
                    match &picture {
                        Some(Ok(_)) => ui.label(wave_speed.map_or(tr("No waves in this part.").to_owned(), |speed| {
                            say!("Waves: {speed} km/h", speed = figure(speed / KMH, 1))
                        })),
                        Some(Err(fault)) => ui.label(crate::words::fault_sentence(fault)),
                        None => ui.label(if self.runs_up.is_none() {
                            tr("Choose which way the traffic runs.")
                        } else {
                            tr("Waves: …")
                        }),
                    };
                }
                ui.separator();
                self.fitting(ui, stage, &shown, wave_speed);
                ui.separator();
                self.replay.show(ui, stage, choice, &self.locked);
                if ui.button(tr("Close the data")).clicked() {
                    stage.act(Action::Data(DataAction::Close));
                }
            });
        });
        let mut charts: Vec<Chart> = picture.and_then(Result::ok).map_or(Vec::new(), |picture| picture.0);
        charts.extend(
            [Field::Speed, Field::Flow]
                .into_iter()
                .chain((!loaded.measurements.variances.is_empty()).then_some(Field::Spread))
                .map(|field| diagram::chart(&stage.state.session, theory, Some(&shown), field)),
        );
        if !stage.state.session.settings.measured.is_empty() {
            let ranges = &stage.state.session.ranges;
            charts.extend(measured::implied(
                &stage.state.session.settings.parameters(),
                ranges.axis(Field::Density),
                ranges.axis(Field::Spread),
            ));
        }
        if has_plots {
            within(ui, "charts", right, |ui| stage.canvas.draw_some(ui, &charts, page));
        }
    }

    fn choose_part(&mut self, ui: &mut Ui, extent: Window) {
        let Window { times, positions } = &mut self.window;
        ui.horizontal(|ui| {
            let label = ui.label(tr("Time"));
            let (from, to) = *times;
            for (time, range) in [(&mut times.0, extent.times.0..=to), (&mut times.1, from..=extent.times.1)] {
                let typed = number_field(time).range(range).speed(MINUTE).update_while_editing(false);
                let as_clock = |time: f64, _| if time < 3600.0 { format!("0:{}", clock(time)) } else { clock(time) };
                ui.add(typed.custom_formatter(as_clock).custom_parser(|text| parse_clock(text.trim())))
                    .labelled_by(label.id);
            }
        });
        ui.horizontal(|ui| {
            let label = ui.label(tr("Road"));
            let (from, to) = *positions;
            for (position, (low, high)) in
                [(&mut positions.0, (extent.positions.0, to)), (&mut positions.1, (from, extent.positions.1))]
            {
                let mut km = *position / KM;
                let typed = number_field(&mut km)
                    .range(low / KM..=high / KM)
                    .speed(0.05)
                    .suffix(" km")
                    .max_decimals(2)
                    .update_while_editing(false);
                if ui.add(typed).labelled_by(label.id).changed() {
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
    }

    fn fitting(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, selection: &Selection, wave_speed: Option<f64>) {
        let bins = match &selection.bins {
            Ok(bins) => bins,
            Err(error) => return drop(ui.label(crate::words::fault_sentence(error))),
        };
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.label(tr("Lock"));
            for key in shaping_keys(&stage.state.session.settings) {
                let is_locked = self.locked.contains(&key);
                if ui
                    .selectable_label(is_locked, key.spec().symbol)
                    .on_hover_text(say!("Keep as it is: {label}", label = key.label()))
                    .clicked()
                {
                    self.locked.retain(|&other| other != key);
                    self.locked.extend((!is_locked).then_some(key));
                }
            }
        });
        let wave_speed = wave_speed.filter(|&speed| speed < 0.0);
        ui.horizontal_wrapped(|ui| {
            if ui.button(tr("Calibrate")).on_hover_text(tr("Least squares over density bins of 5 per km")).clicked() {
                let wave_speed = wave_speed.filter(|_| self.aims_at_waves);
                stage.act(Action::Data(DataAction::Fit { locked: self.locked.clone(), wave_speed }));
            }
            ui.add_enabled(wave_speed.is_some(), Checkbox::new(&mut self.aims_at_waves, tr("the wave speed too")));
        });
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
        for finding in stage.state.data.findings.iter().cloned().chain(
            stage
                .state
                .session
                .settings
                .passing_warning()
                .map(|warning| sentence_case(&crate::words::remark(&warning)) + "."),
        ) {
            ui.small(finding);
        }
    }
}

fn describe(ui: &mut Ui, stage: &mut Stage<'_>, loaded: &Loaded) {
    ui.strong(say!("{name}: {count} rows", name = loaded.name, count = loaded.measurements.records.len()));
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
    ui.label(say!("{opening}, to see them under the model's curves and to fit it.", opening));
    if !stage.state.takes_drops {
        ui.small(tr(
            "Files cannot be dropped on a Wayland window. They can if you start it as `WAYLAND_DISPLAY= jamlab`.",
        ));
    }
    ui.horizontal_wrapped(|ui| {
        for (label, purpose) in [(tr("Open files…"), Purpose::Open), (tr("Open a folder…"), Purpose::OpenFolder)] {
            if ui.button(label).clicked() {
                stage.act(Action::File(FileAction::Ask(purpose)));
            }
        }
        if ui
            .button(tr("Try the sample"))
            .on_hover_text(tr("Made by jamlab's own detectors, not on a real road"))
            .clicked()
        {
            stage.act(Action::Data(DataAction::LoadSample));
        }
    });
}
