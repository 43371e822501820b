//! Fits and replays of measurements. They run as jobs, whose results come back as actions.

use super::action::Action;
use super::measurements::{Choice, Data, DataAction, Loaded, Part, Replayed};
use super::session::Origin;
use super::store::State;
use super::workers::Task;
use crate::data::analysis::fit::Fit;
use crate::data::analysis::replay::MeasuredRoad;

use crate::data::{self, Stations};
use crate::fault::Result;
use crate::job::Progress;
use crate::language::{phrase, tr};
use crate::view::View;

use std::sync::Arc;

const FITTING: &str = phrase("Fitting");
const REPLAYING: &str = phrase("Replaying");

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
                    self.layout.reveal(View::Data);
                    self.layout.maximised = Some(View::Data);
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
                self.keep_unsaved();
                self.session.start(fit.scenario);
            }
            DataAction::Replay { choice, corrections, locked } => self.run_study(REPLAYING, async move |progress| {
                let Choice { part: Part { loaded, window }, runs_up } = Choice::clone(&choice);
                let stations = Stations::of(&loaded.measurements, window)?;
                let measured_road = MeasuredRoad::new(&stations, runs_up, &corrections)?.among(&loaded.measurements);
                let replay = match &locked {
                    Some(locked) => measured_road.fit(&setup, locked, None, drop, progress).await?.replay,
                    None => measured_road.replay(&setup, progress).await?,
                };

                Ok(DataAction::Replayed(Arc::new(Replayed { choice: *choice, replay })))
            }),
            DataAction::Replayed(replayed) => {
                let origin =
                    Origin { name: "replay".to_owned(), path: None, scenario: self.session.origin.scenario.clone() };
                self.switch_to(origin, replayed.replay.scenario.clone());
                self.data.replayed = Some(replayed);
            }
        }
    }

    /// A fit or a replay belongs to what was open when it began, and must not replace anything else.
    pub(super) fn drop_studies(&mut self) {
        self.openings += 1;
        self.tasks.iter().filter(|task| [FITTING, REPLAYING].contains(&task.label)).for_each(|task| _ = task.end());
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
