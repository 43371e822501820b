//! The edge to the file system. All that lies below works on bytes.

mod documents;
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
mod files;
mod hand_ins;
#[cfg(target_arch = "wasm32")]
mod local_storage;
mod networks;
#[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
mod settings;
mod tables;

pub use documents::{is_lesson, is_standard_input, load_lesson, load_scenario, name_of, save_scenario};
#[cfg(not(target_arch = "wasm32"))]
pub use files::remove_drafts;
pub use files::{AtomicFile, read_limited, write_whole};
pub use hand_ins::{are_hand_ins, mark};
pub use networks::{is_network, read_network};
#[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
pub use settings::SettingsFile;
pub use tables::{read_measurements, run_and_write};
#[cfg(target_arch = "wasm32")]
pub use {
    files::{LARGEST_OPENING_MB, hold},
    local_storage::LocalStorage,
};

fn read_text(path: &std::path::Path, limit_mb: u64) -> crate::fault::Result<String> {
    crate::bytes::decode(&read_limited(path, limit_mb)?)
}
