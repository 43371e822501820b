//! A network from above, with its traffic.

mod atlas;
mod scene;

pub use atlas::{Atlas, Viewport};
pub use scene::MapScene;
