//! The model's equations, set in type.

use super::*;

pub const VIEW: ViewSpec = ViewSpec { title: phrase("Equations"), area: Some(Area::UpperRight), ..ViewSpec::PLAIN };
