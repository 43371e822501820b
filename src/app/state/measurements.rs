//! Loading measurements, and asking about what their files leave open.

use crate::analysis::bins::Bins;
use crate::analysis::waves::{Waves, direction};
use crate::app::App;
use crate::app::state::workers::Task;
use crate::app::views::Tab;
use crate::chart::measured::sample;
use crate::data::{self, COLUMN_NAMES, Doubt, Hints, Measurements, Preview, Stations, Window};
use crate::fault::Result;
use crate::fault::{Fault, Place};
use crate::words;
use crate::words::sentence_case;
use eframe::egui::{self, Button, ComboBox, Context, DragValue, Grid, Id, Modal, ScrollArea, Ui};
use std::path::PathBuf;
use std::sync::Arc;

/// Measurements with what every view needs of them.
pub struct Loaded {
    pub name: String,
    pub measurements: Measurements,
    pub sample: Vec<[f64; 3]>,
    pub bins: Result<Bins>,
    /// If there are stations with positions and times.
    pub extent: Option<Window>,
    /// The direction, if the files or their jams show it.
    pub runs_up: Option<bool>,
}

/// A table that the user is asked about.
pub struct Question {
    paths: Vec<PathBuf>,
    fault: Fault,
    preview: Preview,
    /// As they were first offered.
    suggested: Vec<String>,
    hints: Hints,
}

impl Loaded {
    fn new(name: String, mut measurements: Measurements) -> Arc<Self> {
        let stations = Stations::of(&measurements, Window::ALL).ok();
        let found = stations.as_ref().and_then(|stations| direction(&measurements, Waves::of(stations).as_ref()).ok());
        let runs_up = found.as_ref().map(|found| found.0);
        measurements.notes.extend(found.and_then(|found| found.1));
        let (sample, bins) = (sample(&measurements), Bins::of(measurements.sound_records()));
        Arc::new(Self { name, sample, bins, extent: stations.map(|stations| stations.extent()), runs_up, measurements })
    }
}

impl App {
    pub(in crate::app) fn load_measurements(&mut self, paths: Vec<PathBuf>, hints: Hints) {
        let task = Task::begin(&mut self.tasks, "Reading");
        let name = match &paths[..] {
            [only] => only.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            _ => format!("{} files", paths.len()),
        };
        let read = move || {
            let outcome = task.run(async |progress| {
                Ok(Loaded::new(name, crate::disk::read_measurements(&paths, &hints, progress).await?))
            });
            outcome.map(|outcome| (outcome, paths, hints))
        };
        self.jobs.start(read, |app, read| {
            let Some((outcome, paths, hints)) = read else { return };
            match outcome {
                Ok(loaded) => app.take_measurements(loaded),
                Err(Doubt { fault, preview: Some(preview), .. }) => {
                    let suggested = if hints.columns.is_empty() { preview.columns.clone() } else { Vec::new() };
                    app.question = Some(Question { paths, fault, suggested, preview, hints });
                }
                Err(doubt) => app.session.report(Err(doubt.into())),
            }
        });
    }

    pub(in crate::app) fn load_sample(&mut self) {
        let read = || data::sample().map(|measurements| Loaded::new("Simulated sample".to_owned(), measurements));
        self.jobs.start(read, |app, outcome| match outcome {
            Ok(loaded) => app.take_measurements(loaded),
            Err(doubt) => app.session.report(Err(doubt.into())),
        });
    }

    fn take_measurements(&mut self, loaded: Arc<Loaded>) {
        if self.course.is_none() {
            (self.layout.tab, self.layout.shows_tabs, self.layout.tab_is_large) = (Tab::Data, true, true);
        }
        self.views.data.take(loaded);
    }

    pub(in crate::app) fn ask_about_table(&mut self, context: &Context) {
        let Some(question) = &mut self.question else { return };
        let modal = Modal::new(Id::unique("table")).show(context, |ui| {
            ui.set_width(720.0);
            ui.heading("What does this table hold?");
            if let Some(Place::File(path)) = question.fault.places.first() {
                ui.strong(path.file_name().unwrap_or_default().to_string_lossy());
            }
            ui.label(sentence_case(&words::cause(&question.fault.cause)) + ".");
            ui.add_space(6.0);
            ScrollArea::horizontal().show(ui, |ui| preview_grid(ui, &mut question.preview));
            ui.add_space(6.0);
            ui.horizontal(|ui| {
                let (mut is_summed, mut lanes) = (question.hints.lanes.is_some(), question.hints.lanes.unwrap_or(3));
                let label = ui.checkbox(&mut is_summed, "Flow and density are summed over");
                ui.add_enabled(is_summed, DragValue::new(&mut lanes).range(1..=20).speed(0.05).suffix(" lanes"))
                    .labelled_by(label.id);
                question.hints.lanes = is_summed.then_some(lanes);
            });
            let is_answered = question.preview.columns.iter().all(|name| !name.is_empty());
            ui.horizontal(|ui| {
                (ui.add_enabled(is_answered, Button::new("Read")).clicked(), ui.button("Cancel").clicked())
            })
            .inner
        });
        let (reads, cancels) = modal.inner;
        if let Some(Question { paths, preview, suggested, mut hints, .. }) =
            self.question.take_if(|_| reads || cancels || modal.should_close()).filter(|_| reads)
        {
            // Unchanged names stay unsaid, so that the other files of a folder may have other columns.
            hints.columns =
                if preview.columns == suggested && hints.lanes.is_some() { Vec::new() } else { preview.columns };
            self.load_measurements(paths, hints);
        }
    }
}

fn preview_grid(ui: &mut Ui, preview: &mut Preview) {
    Grid::new("preview").striped(true).show(ui, |ui| {
        for (index, chosen) in preview.columns.iter_mut().enumerate() {
            let menu = ComboBox::from_id_salt(index)
                .height(460.0)
                .selected_text(if chosen.is_empty() { "choose…" } else { chosen.as_str() }.to_owned())
                .show_ui(ui, |ui| {
                    for &name in COLUMN_NAMES {
                        ui.selectable_value(chosen, name.to_owned(), name);
                    }
                });
            menu.response
                .widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, format!("Column {}", index + 1)));
        }
        ui.end_row();
        for row in &preview.rows {
            for cell in row.iter().take(preview.columns.len()) {
                ui.label(cell.chars().take(24).collect::<String>());
            }
            ui.end_row();
        }
    });
}
