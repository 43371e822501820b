//! One file a view. Each is a function of the state, and of its own zoom or drag, and returns actions.

pub mod building;
mod counts;
mod data;
mod detectors;
mod diagram;
mod diagram_handles;
mod docking;
mod equations;
pub mod feature_editor;
pub mod formula_editor;
pub mod gallery;
mod lanes;
pub mod lesson;
pub mod link;
pub mod link_editor;
mod onset;
pub mod panes;
mod probe;
mod profiles;
mod replay;
pub mod sliders;
mod space_time;
mod stability;
mod stack;
mod stage;
pub mod status;
pub mod table_question;
