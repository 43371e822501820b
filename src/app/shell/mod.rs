//! The frame around the views: menus, keys, dialogs and files. It applies the actions.

#[cfg_attr(target_arch = "wasm32", path = "web_clipboard.rs")]
mod clipboard;
#[cfg(not(target_arch = "wasm32"))]
mod desktop;
#[cfg_attr(target_arch = "wasm32", path = "web_dialogs.rs")]
mod dialogs;
mod documents;
mod exports;
#[cfg(target_arch = "wasm32")]
mod inbox;
mod keyboard;
#[cfg(not(target_arch = "wasm32"))]
pub mod launch;
mod menus;
#[cfg(feature = "bench")]
pub mod timing;
mod toolbar;
#[cfg(target_arch = "wasm32")]
pub mod web;
pub mod window;
