//! Measurements, with fits and replays.

use super::*;

pub const VIEW: ViewSpec = ViewSpec { title: phrase("Data"), area: Some(Area::LowerLeft), ..ViewSpec::PLAIN };
