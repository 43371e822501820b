//! A network from above, with its traffic.

mod atlas;
mod scene;

pub use atlas::{Atlas, Viewport, extent_of};
pub use scene::MapScene;
