//! The frame around the views: menus, keys, dialogs and files. It applies the actions.

pub mod dialogs;
pub mod documents;
pub mod exports;
pub mod keyboard;
pub mod launch;
pub mod presenting;
#[cfg(feature = "bench")]
pub mod timing;
pub mod toolbar;
