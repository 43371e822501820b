//! Fits to measurements. They run as jobs, whose results come back as actions.

use super::action::Action;
use super::measurements::{CALIBRATING, Data, DataAction, Loaded};
use super::session::Origin;
use super::store::State;
use super::undo::Edit;
use super::workers::Task;
use super::workspace::Workspace;
use crate::data::analysis::fit::Fit;
use crate::data::{self, Stations};
use crate::fault::Result;
use crate::job::Progress;
use crate::language::{phrase, tr};
use crate::scenario::Scenario;
use crate::view::View;

const FITTING: &str = phrase("Fitting");

impl State {
    pub(super) fn study(&mut self, action: DataAction) {
        let setup = self.session.setup.clone();
        match action {
            DataAction::LoadSample => self.run_study(phrase("Reading"), async |_| {
                Ok(DataAction::Take(Loaded::new(tr("Simulated sample").to_owned(), data::sample()?, Vec::new(), None)))
            }),
            DataAction::Take(loaded) => {
                self.drop_studies();
                if self.lesson_progress.is_none() {
                    self.enter(Workspace::Calibrate);
                    self.layout.reveal(View::Data);
                }
                let is_asked = loaded.measurements.unplaced.len() > 1 && loaded.extent.is_none();
                let question = loaded.question_of_positions().filter(|_| is_asked).map(Box::new);
                self.data =
                    Data { selection: Some(loaded.whole.clone()), loaded: Some(loaded), question, ..Data::default() };
            }
            DataAction::Ask(question) => self.data.question = question,
            DataAction::Select(selection) => self.data.selection = Some(selection),
            DataAction::Close => {
                self.drop_studies();
                self.data = Data::default();
            }
            DataAction::Finished(openings, _) if openings != self.openings => {}
            DataAction::Finished(_, result) => self.study(*result),
            DataAction::Fit { locked, wave_speed } => {
                let Some(bins) = self.data.bins().cloned() else { return };
                self.run_study(FITTING, async move |progress| {
                    Ok(DataAction::Fitted(Box::new(Fit::of(&setup, &bins, &locked, wave_speed, progress).await?)))
                });
            }
            DataAction::Fitted(fit) => {
                self.data.findings = crate::data::analysis::words::findings(&fit);
                self.session.undo.push(Edit::Fit(setup));
                self.session.start(fit.scenario);
            }
            DataAction::Calibrate { choice, corrections, locked } => {
                let (sender, trials) = crossbeam_channel::unbounded();
                (self.data.trials, self.data.findings) = (Some(trials), Vec::new());
                self.session.undo.push(Edit::Fit(setup.clone()));
                self.run_study(CALIBRATING, async move |progress| {
                    let stations = Stations::of(&choice.part.loaded.measurements, choice.part.window)?;
                    let (road, watch) =
                        (choice.road(&stations, &corrections)?, |trial: Scenario| _ = sender.send(trial));
                    Ok(DataAction::Calibrated(Box::new(
                        road.fit(&setup, &locked, None, watch, progress).await?.scenario,
                    )))
                });
            }
            DataAction::Calibrated(scenario) => self.session.start(*scenario),
            DataAction::Watch(replay) => {
                let origin = Origin { name: "replay".to_owned(), path: None, scenario: replay.clone().into() };
                self.switch_to(origin, *replay);
                self.enter(Workspace::Watch);
            }
        }
    }

    pub fn calibration(&self) -> Option<&Task> {
        self.tasks.iter().find(|task| task.label == CALIBRATING && task.share().is_some())
    }

    /// Moves the sliders to where the search is.
    pub(super) fn follow_calibration(&mut self) {
        let trials = self.data.trials.as_ref().filter(|_| self.calibration().is_some());
        if let Some(trial) = trials.and_then(|trials| trials.try_iter().last()).filter(|trial| trial.check().is_ok()) {
            self.session.start(trial);
        }
    }

    /// A fit belongs to what was open when it began, and must not replace anything else.
    pub(super) fn drop_studies(&mut self) {
        self.openings += 1;
        self.stop_fitting();
    }

    pub(super) fn stop_fitting(&mut self) {
        self.tasks.iter().filter(|task| [FITTING, CALIBRATING].contains(&task.label)).for_each(|task| _ = task.end());
    }

    fn run_study(
        &mut self,
        label: &'static str,
        work: impl AsyncFnOnce(Progress<'_>) -> Result<DataAction> + Send + 'static,
    ) {
        let (task, openings) = (Task::begin(&mut self.tasks, label), self.openings);
        let finished = move |result: DataAction| Action::Data(DataAction::Finished(openings, Box::new(result)));
        self.jobs
            .start_task(task, async move |progress| vec![work(progress).await.map_or_else(Action::Report, finished)]);
    }
}
