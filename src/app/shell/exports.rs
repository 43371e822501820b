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
use crate::export::figure::{Figure, Paper, Place};
use crate::language::{phrase, say};
use crate::scenario::Scenario;
use crate::view::View;
use crate::view::scene::Look;
use crate::view::scene::{USUAL_FRAMES, gif};
use eframe::egui::ColorImage;
use std::path::PathBuf;
use std::sync::Arc;

const PAGE: [f64; 2] = [960.0, 540.0];

/// Makes a figure of the plots that the canvas has collected. One for a file still needs its path.
pub fn take_figure(state: &State, canvas: &mut Canvas) -> Option<Purpose> {
    let (charts, destination) = canvas.take_collected()?;
    let size = if charts.len() > 1 { [1200.0, 675.0] } else { [800.0, 450.0] };
    let figure = Figure::new(charts, Paper { size, type_scale: 1.0, is_dark: state.layout.is_dark }, String::new());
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
        views: vec![(View::Overview, Place::WHOLE)],
        field: layout.field,
        division: layout.division(),
        shows_trajectories: layout.shows_trajectories,
        paper: Paper { size: PAGE, type_scale: 1.0, is_dark: layout.is_dark },
    };
    let replay = state.session.replay();
    state.session.tell(say!("Writing {path}…", path = path.display()));
    let task = Task::begin_beside(&mut state.tasks, phrase("Exporting"));
    state.jobs.start_task(task, async move |progress| {
        let work = async {
            match export {
                Export::Replay => crate::disk::save_scenario(&replay.await?, &path),
                Export::Figure(figure) => write_whole(&path, &figure.0.clone().bytes(&path, &figure.1)?),
                Export::Animation => write_whole(&path, &gif(&replay.await?, look, USUAL_FRAMES, progress).await?),
                Export::Table(table) => run_and_write(&replay.await?, &[(table, &path)], progress).await.map(drop),
            }
        };
        vec![written(work.await, &path)]
    });
}
