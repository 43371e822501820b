//! Plots and controls that know no session.

pub mod plot;
pub mod plot_parts;
pub mod style;
