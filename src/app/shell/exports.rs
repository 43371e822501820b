//! Taking things away from the window: figures, animations, fields, and the run as a scenario.

use super::documents::written;
use crate::app::state::action::Action;
use crate::app::state::draft::DraftAction;
use crate::app::state::files::{Export, FileAction, Purpose};
use crate::app::state::store::State;
use crate::app::state::workers::Task;
use crate::app::views::export::image_of;
use crate::app::widgets::plot::Destination;
use crate::chart::Chart;
use crate::disk::{run_and_write, write_whole};
use crate::export::figure::{Figure, Paper, Place};
use crate::homework::hand_in;
use crate::language::{phrase, say};
use crate::lesson::Lesson;
use crate::scenario::Scenario;
use crate::view::scene::{USUAL_FRAMES, gif};
use std::path::PathBuf;
use std::sync::Arc;

/// What the menu of a single plot has asked for.
pub fn of_one_plot(state: &State, (chart, destination): (Chart, Destination)) -> Action {
    let paper = Paper { size: [800.0, 450.0], type_scale: 1.0, is_dark: state.layout.is_dark };
    let figure = Figure::new(vec![(chart, Place::WHOLE)], paper, String::new());
    Action::File(match destination {
        Destination::Clipboard => FileAction::CopyFigure(Box::new(figure)),
        Destination::File(extension) => FileAction::Ask(Purpose::Export(
            Export::Figure(Arc::new((figure, Scenario::clone(&state.session.setup)))),
            extension,
        )),
    })
}

pub fn copy(state: &State, figure: Figure) {
    state.jobs.start(move || {
        vec![image_of(&figure, 2.0).map(FileAction::CopyPicture).map_or_else(Action::Report, Action::File)]
    });
}

pub fn export(state: &mut State, export: Export, path: PathBuf) {
    let (replay, site) = (state.session.replay(), state.site().map(str::to_owned));
    state.session.tell(say!("Writing {path}…", path = path.display()));
    let task = Task::begin_beside(&mut state.tasks, phrase("Exporting"));
    state.jobs.start_task(task, async move |progress| {
        let mut saved = None;
        let work = async {
            match export {
                Export::Replay => crate::disk::save_scenario(&replay.await?, &path),
                Export::Figure(figure) => write_whole(&path, &figure.0.clone().bytes(&path, &figure.1)?),
                Export::Animation(look) => {
                    write_whole(&path, &gif(&replay.await?, look, USUAL_FRAMES, progress).await?)
                }
                Export::Table(table) => run_and_write(&replay.await?, &[(table, &path)], progress).await.map(drop),
                Export::Draft(lesson) => {
                    let text = lesson.to_ron();
                    Lesson::from_ron(&text).map_err(|fault| fault.within(crate::fault::Place::Saving))?;
                    write_whole(&path, text.as_bytes()).map(|()| saved = Some(Action::Draft(DraftAction::Saved(text))))
                }
                Export::Grades(_, table) => write_whole(&path, table.as_bytes()),
                Export::HandIn(lesson, work) => {
                    let page = hand_in::page(&lesson, &work.stamped(), site.as_deref(), progress).await?;
                    write_whole(&path, page.as_bytes())
                }
            }
        };
        let told = written(work.await, &path);
        saved.into_iter().chain([told]).collect()
    });
}
