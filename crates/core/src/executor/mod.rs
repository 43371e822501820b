//! Work that goes on beside the window, in short turns: on a thread of its own, or between a page's events.

#[cfg_attr(target_arch = "wasm32", path = "timer.rs")]
mod thread;

pub use thread::Executor;

use std::time::Duration;

pub const IS_WEB: bool = cfg!(target_arch = "wasm32");

/// When the work wants its next turn.
pub enum Next {
    /// The work goes on after this time, or sooner if it is woken.
    After(Duration),
    WhenWoken,
    Never,
}

pub const AT_ONCE: Next = Next::After(Duration::ZERO);
