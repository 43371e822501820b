//! The road with its cars, and a lens that shows a part of it at true scale.

mod body;
mod furniture;
mod plan;
mod scene;
mod sheet;
mod surface;
mod track;

pub use furniture::{SIGN_RADIUS, sign, sign_place};
pub use plan::Plan;
pub use scene::{RoadScene, add_path, usual_lens};
pub use sheet::{ASPHALT, DARK, Sheet};
pub use track::Track;
