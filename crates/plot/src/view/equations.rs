//! The model's equations, set in type.

use super::*;

pub const VIEW: ViewSpec = ViewSpec { title: phrase("Equations"), is_tab: true, ..ViewSpec::PLAIN };
