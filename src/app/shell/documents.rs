//! Opening and saving. Files are read and written off the window's thread.

use crate::app::state::action::Action;
use crate::app::state::files::FileAction;
use crate::app::state::measurements::{DataAction, Loaded};
use crate::app::state::question::{Question, Reading};
use crate::app::state::session::Origin;
use crate::app::state::store::State;
use crate::app::state::workers::Task;
use crate::bytes::has_extension;
use crate::data::analysis::lane_use::{self, LaneUse};
use crate::data::{Hints, Measurements};
use crate::disk::{is_network, load_scenario, read_measurements, read_network};
use crate::export::figure::is_figure;
use crate::fault::{LessonFault, Place, Result};
use crate::job::Progress;
use crate::language::{phrase, say, tr};
use crate::lesson::Lesson;
use crate::scenario::Scenario;
use crate::share::{Shared, is_link, lesson_link};
use crate::words::sentence_case;
use std::path::{Path, PathBuf};

pub fn open(state: &mut State, paths: Vec<PathBuf>) {
    if let Some(path) = paths.iter().find(|path| is_network(path)).cloned() {
        return import(state, path);
    }
    if crate::disk::are_hand_ins(&paths) {
        return mark(state, paths);
    }
    let (mut documents, tables): (Vec<_>, Vec<_>) =
        paths.into_iter().partition(|path| has_extension(path, "ron") || is_figure(path));
    if documents.len() > 1 {
        return state.session.tell(tr("That is more than one scenario. Open one at a time."));
    }
    if !tables.is_empty() {
        read_tables(state, Reading { paths: tables, hints: Hints::default() });
    }
    let Some(path) = documents.pop() else { return };
    state.jobs.start(move || {
        vec![match crate::disk::is_lesson(&path) {
            true => Action::begin_lesson(crate::disk::load_lesson(&path)),
            false => Action::adopt(load_scenario(&path), &path),
        }]
    });
}

pub fn mark(state: &mut State, paths: Vec<PathBuf>) {
    let Some(source) = state.lesson_at_hand() else {
        return state.session.report(Err(LessonFault::NothingToMarkBy.into()));
    };
    state.jobs.start_task(Task::begin(&mut state.tasks, phrase("Marking")), async move |progress| {
        let marks = async {
            let lesson = Lesson::of_source(&source)?;
            let sheets = crate::disk::mark(&lesson, &paths, progress).await?;
            Ok(Some((tr(&lesson.title).to_owned(), sheets)))
        };
        vec![marks.await.map_or_else(Action::Report, Action::ShowGrades)]
    });
}

fn import(state: &State, path: PathBuf) {
    state.jobs.start(move || match read_network(&path, &Default::default(), &Scenario::default()) {
        Ok((scenario, remarks)) => {
            let said: Vec<String> =
                remarks.iter().map(|remark| sentence_case(&crate::words::remark(remark)) + ".").collect();
            vec![Action::adopt(Ok(scenario), &path), Action::Warn(said.join(" "))]
        }
        Err(fault) => vec![Action::Report(fault)],
    });
}

/// A second reading, by lane. Files that cannot be read so just have no lanes to show.
async fn lanes_of(whole: &Measurements, reading: &Reading, progress: Progress<'_>) -> Vec<LaneUse> {
    if !whole.has_lanes {
        return Vec::new();
    }
    let hints = Hints { by_lane: true, lanes: None, ..reading.hints.clone() };
    read_measurements(&reading.paths, &hints, progress)
        .await
        .map_or(Vec::new(), |read| lane_use::measured(&read, &whole.faulty))
}

pub fn read_tables(state: &mut State, reading: Reading) {
    let task = Task::begin(&mut state.tasks, phrase("Reading"));
    let name = match &reading.paths[..] {
        [only] => only.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        paths => say!("{count} files", count = paths.len()),
    };
    state.jobs.start_task(task, async move |progress| {
        vec![match read_measurements(&reading.paths, &reading.hints, progress).await {
            Ok(measurements) => {
                let lanes = lanes_of(&measurements, &reading, progress.quiet()).await;
                Action::Data(DataAction::Take(Loaded::new(name, measurements, lanes, Some(reading))))
            }
            Err(doubt) => match Question::of(&doubt, reading) {
                Some(question) => Action::Data(DataAction::Ask(Some(Box::new(question)))),
                None => Action::Report(doubt.into()),
            },
        }]
    });
}

pub fn paste(state: &State, text: String) {
    state.jobs.start(move || {
        if is_link(&text) {
            return vec![Action::open_link(Shared::open(&text))];
        }
        vec![match Scenario::parse(&text) {
            Ok(scenario) => Action::Switch(Origin { name: "pasted".to_owned(), path: None, scenario: scenario.into() }),
            Err(error) => Action::Report(error.within(Place::PastedText)),
        }]
    });
}

/// While a lesson is being written, the link is to that.
pub fn copy_link(state: &mut State, is_replay: bool) {
    if let Some(draft) = state.shown_draft().filter(|_| !is_replay) {
        let (text, site) = (draft.lesson.to_ron(), state.site().map(str::to_owned));
        return state.jobs.start(move || {
            let link = Lesson::from_ron(&text).and_then(|lesson| lesson_link(site.as_deref(), &lesson));
            vec![link.map(FileAction::CopyMadeLink).map_or_else(Action::Report, Action::File)]
        });
    }
    let (frame, setup, replay) =
        (state.link_frame(), state.session.setup.clone(), is_replay.then(|| state.session.replay()));
    state.jobs.start_task(Task::unlisted(), async move |_| {
        let scenario = match replay {
            Some(replay) => replay.await,
            None => Ok(Scenario::clone(&setup)),
        };
        let link = scenario.and_then(|scenario| frame.link(&scenario));
        vec![link.map(FileAction::CopyMadeLink).map_or_else(Action::Report, Action::File)]
    });
}

pub fn save(state: &State, path: PathBuf) {
    let (scenario, name) = (Scenario::clone(&state.session.setup), state.session.origin.name.clone());
    state.jobs.start(move || {
        let outcome = crate::disk::save_scenario(&scenario, &path);
        let saved = outcome.is_ok().then(|| Action::File(FileAction::Saved(name, Origin::new(scenario, &path))));
        saved.into_iter().chain([written(outcome, &path)]).collect()
    });
}

/// What to tell the user after writing a file.
pub fn written(outcome: Result<()>, path: &Path) -> Action {
    outcome.map_or_else(Action::Report, |()| {
        Action::Tell(say!("Saved {path}", path = std::path::absolute(path).as_deref().unwrap_or(path).display()))
    })
}
