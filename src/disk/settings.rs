//! The window's settings as a file.

use super::{read_text, write_whole};
use crate::bytes::Storage;
use crate::fault::Result;
use std::path::PathBuf;

const LARGEST_FILE_MB: u64 = 400;

pub struct SettingsFile(pub PathBuf);

impl SettingsFile {
    /// In the user's folder for settings, if there is one.
    pub fn usual() -> Option<Self> {
        Some(Self(dirs::config_dir()?.join("jamlab").join("window.ron")))
    }
}

impl Storage for SettingsFile {
    fn load(&self) -> Result<Option<String>> {
        self.0.exists().then(|| read_text(&self.0, LARGEST_FILE_MB)).transpose()
    }

    fn store(&self, text: &str) -> Result<()> {
        let _ = self.0.parent().map(std::fs::create_dir_all);
        write_whole(&self.0, text.as_bytes())
    }

    fn set_aside(&self) -> String {
        let aside = self.0.with_extension("damaged.ron");
        let _ = std::fs::rename(&self.0, &aside);
        aside.display().to_string()
    }
}
