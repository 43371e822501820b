//! Taking things away from the window: figures, animations, fields, and the run as a scenario.

use super::documents::written;
use crate::app::state::action::Action;
use crate::app::state::files::FileAction;
use crate::app::state::files::{Export, Purpose};
use crate::app::state::store::State;
use crate::app::state::workers::Task;
use crate::app::widgets::plot::Canvas;
use crate::app::widgets::plot::Destination;
use crate::disk::{run_and_write, write_whole};
use crate::export::animation::{USUAL_FRAMES, gif};
use crate::export::figure::Figure;
use crate::export::scene::{Look, View};
use crate::fault::{Failure, Fault};
use crate::job::Progress;
use crate::scenario::Scenario;
use crate::sim::Command;
use eframe::egui::ColorImage;
use std::path::PathBuf;
use std::sync::Arc;

const PAGE: [f64; 2] = [960.0, 540.0];

/// Makes a figure of the plots that the canvas has collected. One for a file still needs its path.
pub fn take_figure(state: &State, canvas: &mut Canvas) -> Option<Purpose> {
    let (charts, destination) = canvas.take_collected()?;
    let size = if charts.len() > 1 { [1200.0, 675.0] } else { [800.0, 450.0] };
    let figure = Figure::new(charts, size, String::new(), state.layout.is_dark);
    let Destination::File(extension) = destination else {
        state.jobs.start(move || {
            vec![figure.pixels(2.0).map_or_else(Action::Report, |(pixels, size)| {
                Action::File(FileAction::CopyPicture(ColorImage::from_rgba_premultiplied(
                    size.map(|side| side as usize),
                    &pixels,
                )))
            })]
        });
        return None;
    };
    Some(Purpose::Export(Export::Figure(Arc::new((figure, Scenario::clone(&state.session.setup)))), extension))
}

pub fn export(state: &mut State, export: Export, path: PathBuf) {
    let layout = &state.layout;
    let look = Look {
        view: View::Overview,
        field: layout.field,
        division: layout.division(),
        size: PAGE,
        shows_trajectories: layout.shows_trajectories,
        is_dark: layout.is_dark,
    };
    let (reply, replay) = crossbeam_channel::bounded(1);
    state.session.send(Command::Replay(reply));
    state.session.tell(format!("Writing {}…", path.display()));
    let task = Task::begin_beside(&mut state.tasks, "Exporting");
    state.jobs.start(move || {
        let replay = || replay.recv().map_err(|_| Fault::from(Failure::NoRun))?;
        let work = async |progress: Progress<'_>| match export {
            Export::Replay => replay()?.save(&path),
            Export::Figure(figure) => write_whole(&path, &figure.0.clone().bytes(&path, &figure.1)?),
            Export::Animation => write_whole(&path, &gif(&replay()?, look, USUAL_FRAMES, progress).await?),
            Export::Table(table) => run_and_write(&replay()?, &[(table, &path)], progress).await.map(drop),
        };
        vec![
            task.run(work)
                .map_or(Action::Tell("Cancelled. Nothing was written.".to_owned()), |outcome| written(outcome, &path)),
        ]
    });
}
