//! The frame around the views: menus, keys, dialogs and files. It applies the actions.

mod desktop;
mod dialogs;
mod documents;
mod exports;
mod keyboard;
pub mod launch;
#[cfg(feature = "bench")]
pub mod timing;
mod toolbar;
pub mod window;
