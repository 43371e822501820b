//! Taking things away from the window: figures, animations, fields, and the scenario as text.

use crate::app::App;
use crate::app::shell::dialogs::Purpose;
use crate::app::state::workers::Task;
use crate::disk::run_and_write;
use crate::disk::write_whole;
use crate::export::animation::{USUAL_FRAMES, gif};
use crate::export::figure::Figure;
use crate::export::scene::{Look, View};
use crate::fault::Place;
use crate::job::Progress;
use crate::scenario::Scenario;
use eframe::egui::{Context, Event, Ui};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const PAGE: [f64; 2] = [960.0, 540.0];

#[derive(Clone)]
pub enum Export {
    /// As it was when it was asked for.
    Figure(Arc<(Figure, Scenario)>),
    Animation,
    Fields,
    Readings,
}

impl App {
    pub(in crate::app) fn export_menu(&mut self, ui: &mut Ui) {
        for (label, extension) in [("All plots as PNG…", "png"), ("All plots as SVG…", "svg")] {
            if ui.button(label).on_hover_text("For one plot, right-click it").clicked() {
                self.canvas.collect_all(extension);
            }
        }
        let others = [
            ("The run as GIF…", Export::Animation, "gif"),
            ("The fields as CSV…", Export::Fields, "csv"),
            ("The fields as NPZ…", Export::Fields, "npz"),
            ("Detector readings as CSV…", Export::Readings, "csv"),
        ];
        for (label, export, extension) in others {
            if ui.button(label).on_hover_text("From the start until now").clicked() {
                self.ask_path(Purpose::Export(export, extension));
            }
        }
    }

    /// Asks where the plots that the canvas has collected should go.
    pub(in crate::app) fn offer_figure(&mut self) {
        let Some((charts, extension)) = self.canvas.take_collected() else { return };
        let size = if charts.len() > 1 { [1200.0, 675.0] } else { [800.0, 450.0] };
        let figure = Figure::new(charts, size, String::new(), self.layout.is_dark);
        self.ask_path(Purpose::Export(
            Export::Figure(Arc::new((figure, Scenario::clone(&self.session.setup)))),
            extension,
        ));
    }

    pub(in crate::app) fn export(&mut self, export: Export, path: PathBuf) {
        let look = Look {
            view: View::Overview,
            field: self.layout.field,
            size: PAGE,
            shows_trajectories: self.layout.shows_trajectories,
            is_dark: self.layout.is_dark,
        };
        let (replay, task) = (self.ask_for_replay(), Task::begin_beside(&mut self.tasks, "Exporting"));
        self.write(path, move |path| {
            let work = async |progress: Progress<'_>| match export {
                Export::Figure(figure) => write_whole(path, &figure.0.clone().bytes(path, &figure.1)?),
                Export::Animation => write_whole(path, &gif(&replay()?, look, USUAL_FRAMES, progress).await?),
                Export::Fields => run_and_write(&replay()?, Some(path), None, progress).await.map(drop),
                Export::Readings => run_and_write(&replay()?, None, Some(path), progress).await.map(drop),
            };
            task.run(work)
        });
    }

    pub(in crate::app) fn copy(&mut self, context: &Context) {
        context.copy_text(self.session.setup.to_ron());
        self.session.tell("The scenario is on the clipboard.");
    }

    pub(in crate::app) fn obey_clipboard(&mut self, context: &Context) {
        for event in context.input(|input| input.events.clone()) {
            match event {
                Event::Copy => self.copy(context),
                Event::Paste(text) => self.jobs.start(
                    move || Scenario::parse(&text),
                    |app, scenario| {
                        let is_sound = scenario.is_ok();
                        app.adopt(scenario.map_err(|error| error.within(Place::PastedText)), Path::new("pasted"));
                        app.session.origin.path.take_if(|_| is_sound);
                    },
                ),
                _ => {}
            }
        }
    }
}
