//! The window. It draws frames and sends commands; the physics is elsewhere.
//!
//! Each room imports only from those before it: `state`, `widgets`, `scene`, `views`, `shell`.

mod scene;
mod shell;
mod state;
#[cfg(test)]
mod tests;
mod views;
mod widgets;

#[cfg(not(target_arch = "wasm32"))]
pub use shell::launch::open;
#[cfg(feature = "bench")]
pub use shell::timing;
#[cfg(target_arch = "wasm32")]
pub use shell::web::main;
pub use shell::window::Opening;
pub use state::memory::remembered_site;
