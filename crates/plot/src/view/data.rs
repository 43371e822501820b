//! Measurements, with fits and replays.

use super::*;

pub const VIEW: ViewSpec = ViewSpec { title: phrase("Data"), is_tab: true, ..ViewSpec::PLAIN };
