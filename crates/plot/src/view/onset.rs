//! Sweeps that find where jams set in.

use super::*;

pub const VIEW: ViewSpec = ViewSpec { title: phrase("Onset"), is_tab: true, ..ViewSpec::PLAIN };
