//! Plots and controls that know no session.

pub mod arrange;
pub mod card;
pub mod controls;
pub mod drawn;
pub mod icons;
mod latex;
mod marks;
pub mod model_menu;
pub mod number;
pub mod plot;
mod plot_parts;
pub mod prose;
pub mod qr_code;
pub mod rail;
pub mod style;
pub mod tokens;
pub mod typeset;
