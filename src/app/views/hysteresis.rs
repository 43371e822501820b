//! The button that draws a hysteresis loop.

use super::stage::Stage;
use crate::app::state::action::Action;
use crate::app::widgets::style::primary;
use crate::language::{say, tr};
use eframe::egui::{Button, Label, RichText, Ui};

/// A row above a plot.
pub fn controls(ui: &mut Ui, stage: &mut Stage<'_>) {
    let (range, is_running) = (stage.state.ramp_range(), stage.state.ramp.is_some());
    ui.horizontal(|ui| {
        let button = if is_running { Button::new(tr("Stop")) } else { primary(ui, tr("Draw the hysteresis loop")) };
        if ui.add_enabled(range.is_some() || is_running, button).clicked() {
            stage.act(Action::RampDensity(!is_running));
        }
        let help = range.map_or(tr("No density is unstable, so there is no loop.").to_owned(), |(low, high)| {
            say!("ρ rises from {low} to {high} per km, and falls again.", low, high)
        });
        ui.add(Label::new(RichText::new(help).small().weak()).truncate());
    });
}
