//! What the window knows, and how actions change it. Nothing here draws.

pub mod layout;
pub mod measurements;
pub mod memory;
pub mod session;
pub mod undo;
pub mod workers;
