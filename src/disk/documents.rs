//! Scenarios and lessons, by name or by path.

use super::{read_limited, read_text, write_whole};
use crate::bytes::has_extension;
use crate::export::figure::{carried_scenario, is_figure};
use crate::fault::{LessonFault, Place, Result, nearest, refuse};
use crate::lesson::{LESSONS, Lesson};
use crate::opening::as_link;
use crate::scenario::{LARGEST_FILE_MB, Scenario};
use crate::share::Shared;
use std::path::Path;

const LARGEST_FIGURE_MB: u64 = 200;

/// Writes the whole file, or leaves the old one as it was.
pub fn save_scenario(scenario: &Scenario, path: &Path) -> Result<()> {
    write_whole(path, scenario.to_checked_ron()?.as_bytes())
}

/// A file of this name stays a file.
pub fn is_standard_input(source: &Path) -> bool {
    source == Path::new("-") && !source.exists()
}

/// What a scenario from `source` is called.
pub fn name_of(source: &Path) -> String {
    let stem = if is_standard_input(source) { None } else { Some(source.file_stem().unwrap_or_default()) };
    stem.map_or("scenario".into(), |stem| stem.to_string_lossy().into_owned())
}

/// The scenario of a preset, of a `.ron` file, or of a figure that was exported with it.
pub fn load_scenario(source: &Path) -> Result<Scenario> {
    if !is_figure(source) || as_link(source).is_some() {
        return Scenario::open(source, read_limited);
    }
    let carried = read_limited(source, LARGEST_FIGURE_MB).and_then(|bytes| carried_scenario(&bytes));
    carried.map_err(|error| error.within(Place::File(source.to_owned())))
}

/// The built-in lesson of this name, the lesson of this link, or else the file at this path.
pub fn load_lesson(source: &Path) -> Result<Lesson> {
    if let Some(lesson) = source.to_str().and_then(Lesson::built_in) {
        return lesson;
    }
    if let Some(link) = as_link(source) {
        return Ok(Shared::open(link)?.lesson.ok_or(LessonFault::NoLessonInLink)?.0);
    }
    if !source.exists() && source.extension().is_none() {
        let typed = source.to_string_lossy();
        refuse!(LessonFault::NoLessonOrFile {
            nearest: nearest(&typed, LESSONS.iter().map(|lesson| lesson.0)),
            typed: typed.into_owned()
        });
    }
    read_text(source, LARGEST_FILE_MB)
        .and_then(|text| Lesson::from_ron(&text))
        .map_err(|error| error.within(Place::File(source.to_owned())))
}

pub fn is_lesson(path: &Path) -> bool {
    has_extension(path, "ron") && read_text(path, LARGEST_FILE_MB).is_ok_and(|text| Lesson::is_meant_by(&text))
}
