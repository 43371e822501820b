//! A lesson names this to have the paths of vehicles drawn in the space-time plot.

use super::*;

pub const VIEW: ViewSpec = ViewSpec { title: phrase("Trajectories"), ..ViewSpec::PLAIN };
