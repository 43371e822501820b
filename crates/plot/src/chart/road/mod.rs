//! The road with its cars, as one picture that zooms from the whole road to single cars.

mod body;
mod furniture;
mod ramp;
mod scene;
mod sheet;
mod surface;
mod track;

pub use furniture::{SIGN_RADIUS, sign, sign_place};
pub use scene::{RoadScene, add_path};
pub use sheet::{DARK, Sheet};
pub use track::{Camera, Track};
