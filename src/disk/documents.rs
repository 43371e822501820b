//! Scenarios and lessons, by name or by path.

use super::{read_limited, read_text, write_whole};
use crate::bytes::has_extension;
use crate::export::figure::{carried_scenario, is_figure};
use crate::fault::Place;
use crate::fault::Result;
use crate::fault::SettingFault;
use crate::fault::nearest;
use crate::fault::refuse;
use crate::lesson::{LESSONS, Lesson};
use crate::scenario::{LARGEST_FILE_MB, PRESETS, Preset, Scenario};
use crate::share::{Shared, is_link};
use std::path::Path;

const LARGEST_FIGURE_MB: u64 = 200;

/// A file whose name looks like a link stays a file.
pub fn as_link(source: &Path) -> Option<&str> {
    source.to_str().filter(|text| is_link(text) && !source.exists())
}

impl Scenario {
    /// The preset of this name, the scenario of this link, or else the `.ron` file at this path.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if let Some(link) = as_link(path) {
            return Shared::open(link).map(|shared| shared.scenario);
        }
        if let Some(preset) = path.components().as_path().to_str().and_then(Preset::named) {
            return preset.scenario();
        }
        if !path.exists() && path.extension().is_none() && path.components().count() <= 1 {
            let typed = path.to_string_lossy();
            let meant = nearest(&typed, PRESETS.iter().map(|preset| preset.name));
            refuse!(SettingFault::NoPresetOrFile { typed: typed.into_owned(), nearest: meant });
        }
        let read = || Self::parse(&read_text(path, LARGEST_FILE_MB)?);
        read().map_err(|error| error.within(Place::File(path.to_owned())))
    }

    /// Writes the whole file, or leaves the old one as it was.
    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        write_whole(path, self.to_checked_ron()?.as_bytes())
    }
}

/// The scenario of a preset, of a `.ron` file, or of a figure that was exported with it.
pub fn load_scenario(source: &Path) -> Result<Scenario> {
    if !is_figure(source) || as_link(source).is_some() {
        return Scenario::open(source);
    }
    let carried = read_limited(source, LARGEST_FIGURE_MB).and_then(|bytes| carried_scenario(&bytes));
    carried.map_err(|error| error.within(Place::File(source.to_owned())))
}

impl Lesson {
    /// The built-in lesson of this name, or else the file at this path.
    pub fn load(source: &Path) -> Result<Self> {
        if let Some(lesson) = source.to_str().and_then(Self::built_in) {
            return lesson;
        }
        if !source.exists() && source.extension().is_none() {
            let typed = source.to_string_lossy();
            refuse!(SettingFault::NoLessonOrFile {
                nearest: nearest(&typed, LESSONS.iter().map(|lesson| lesson.0)),
                typed: typed.into_owned()
            });
        }
        read_text(source, LARGEST_FILE_MB)
            .and_then(|text| Self::from_ron(&text))
            .map_err(|error| error.within(Place::File(source.to_owned())))
    }

    pub fn is_in(path: &Path) -> bool {
        has_extension(path, "ron") && read_text(path, LARGEST_FILE_MB).is_ok_and(|text| Self::is_meant_by(&text))
    }
}
