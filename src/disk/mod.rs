//! The edge to the file system. All that lies below works on bytes.

mod documents;
mod files;
mod networks;
#[cfg(feature = "gui")]
mod settings;
mod tables;

pub use documents::{as_link, load_scenario};
pub use files::remove_drafts;
pub use files::{AtomicFile, read_limited, write_whole};
pub use networks::{is_network, read_network};
#[cfg(feature = "gui")]
pub use settings::SettingsFile;
pub use tables::{read_measurements, run_and_write};
