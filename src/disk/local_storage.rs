//! The window's settings in a browser.

use crate::bytes::Storage;
use crate::fault::{Failure, Result};
use crate::page;

const KEY: &str = "jamlab/window.ron";
const DAMAGED_KEY: &str = "jamlab/window.damaged.ron";

pub struct LocalStorage;

impl Storage for LocalStorage {
    /// A browser that allows no storage has no settings.
    fn load(&self) -> Result<Option<String>> {
        Ok(page::load(KEY).unwrap_or_default())
    }

    fn store(&self, text: &str) -> Result<()> {
        page::store(KEY, Some(text.to_owned())).map_err(|_| Failure::NoSettingsFolder.into())
    }

    fn set_aside(&self) -> String {
        let _ = page::load(KEY).and_then(|text| page::store(DAMAGED_KEY, text)).and_then(|()| page::store(KEY, None));
        DAMAGED_KEY.to_owned()
    }
}
