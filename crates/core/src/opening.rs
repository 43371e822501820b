//! A scenario by the name of its preset, its link or its path.

use crate::bytes::decode;
use crate::fault::{Place, Result, SettingFault, nearest, refuse};
use crate::scenario::{LARGEST_FILE_MB, PRESETS, Preset, Scenario};
use crate::share::{Shared, is_link};
use std::path::Path;

/// A file whose name looks like a link stays a file.
pub fn as_link(source: &Path) -> Option<&str> {
    source.to_str().filter(|text| is_link(text) && !source.exists())
}

#[doc(hidden)]
impl Scenario {
    /// The preset of this name, the scenario of this link, or else the `.ron` file at this path, which `read` gets.
    pub fn open(path: &Path, read: fn(&Path, u64) -> Result<Vec<u8>>) -> Result<Self> {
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
        let parsed = || Self::parse(&decode(&read(path, LARGEST_FILE_MB)?)?);
        parsed().map_err(|error| error.within(Place::File(path.to_owned())))
    }
}
