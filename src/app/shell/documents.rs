//! Opening and saving scenarios. Files are read and written off the window's thread.

use crate::app::App;
use crate::app::shell::dialogs::Purpose;
use crate::app::state::session::Origin;
use crate::bytes::has_extension;
use crate::disk::load_scenario;
use crate::export::figure::is_figure;
use crate::fault::{Failure, Fault, Result};
use crate::lesson::Lesson;
use crate::scenario::Scenario;
use crate::sim::Command;
use eframe::egui::Context;
use std::path::{Path, PathBuf};

fn holds_scenario(path: &Path) -> bool {
    has_extension(path, "ron") || is_figure(path)
}

impl App {
    /// Makes `scenario` the open one. Unsaved changes to the last are kept.
    pub(in crate::app) fn adopt(&mut self, scenario: Result<Scenario>, source: &Path) {
        match scenario {
            Ok(scenario) => self.switch_to(Origin::new(scenario.clone(), source), scenario),
            Err(error) => self.session.report(Err(error)),
        }
    }

    pub(in crate::app) fn switch_to(&mut self, origin: Origin, scenario: Scenario) {
        self.session.notice = None;
        self.leave_lesson();
        self.keep_unsaved();
        (self.session.origin, self.session.undo, self.road.selected) = (origin, Default::default(), None);
        self.session.start(scenario);
        self.session.play(true);
    }

    pub(in crate::app) fn take_dropped(&mut self, context: &Context) {
        let paths: Vec<PathBuf> =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if !paths.is_empty() {
            self.open(paths);
        }
    }

    pub(in crate::app) fn open(&mut self, mut paths: Vec<PathBuf>) {
        let Some(index) = paths.iter().position(|path| holds_scenario(path)) else {
            return self.load_measurements(paths, Default::default());
        };
        let path = paths.remove(index);
        if paths.iter().any(|path| holds_scenario(path)) {
            return self.session.tell("That is more than one scenario. Open one at a time.");
        }
        if !paths.is_empty() {
            self.load_measurements(paths, Default::default());
        }
        let read = move || {
            if Lesson::is_in(&path) {
                (Some(Lesson::load(&path)), None)
            } else {
                (None, Some((load_scenario(&path), path)))
            }
        };
        self.jobs.start(read, |app, (lesson, scenario)| {
            lesson.into_iter().for_each(|lesson| app.begin_lesson(lesson));
            scenario.into_iter().for_each(|(scenario, path)| app.adopt(scenario, &path));
        });
    }

    pub(in crate::app) fn save(&mut self) {
        match self.session.origin.path.clone() {
            Some(path) => self.use_path(Purpose::Save, path),
            None => self.ask_path(Purpose::Save),
        }
    }

    pub(in crate::app) fn use_path(&mut self, purpose: Purpose, path: PathBuf) {
        match purpose {
            Purpose::Open | Purpose::OpenFolder => self.open(vec![path]),
            Purpose::Save => {
                let (scenario, name) = (Scenario::clone(&self.session.setup), self.session.origin.name.clone());
                self.jobs.start(
                    move || (scenario.save(&path), scenario, path),
                    move |app, (outcome, scenario, path)| {
                        // Another scenario may have been opened in the meantime.
                        if outcome.is_ok() && app.session.origin.name == name {
                            app.session.origin = Origin::new(scenario, &path);
                        }
                        app.report_written(outcome, &path);
                    },
                );
            }
            Purpose::Export(export, _) => self.export(export, path),
            Purpose::SaveReplay => {
                let replay = self.ask_for_replay();
                self.write(path, move |path| Some(replay().and_then(|replay| replay.save(path))));
            }
        }
    }

    /// The scenario that replays the run so far. Calling the result waits for the solver.
    pub(in crate::app) fn ask_for_replay(&mut self) -> impl FnOnce() -> Result<Scenario> + Send + use<> {
        let (reply, replay) = crossbeam_channel::bounded(1);
        self.session.send(Command::Replay(reply));
        move || replay.recv().map_err(|_| Fault::from(Failure::NoRun))?
    }

    pub(in crate::app) fn write(
        &mut self,
        path: PathBuf,
        work: impl FnOnce(&Path) -> Option<Result<()>> + Send + 'static,
    ) {
        self.session.tell(format!("Writing {}…", path.display()));
        self.jobs.start(
            move || (work(&path), path),
            |app, (outcome, path)| match outcome {
                Some(outcome) => app.report_written(outcome, &path),
                None => app.session.tell("Cancelled. Nothing was written."),
            },
        );
    }

    fn report_written(&mut self, outcome: Result<()>, path: &Path) {
        self.session.tell(format!("Saved {}", std::path::absolute(path).as_deref().unwrap_or(path).display()));
        self.session.report(outcome);
    }
}
