//! The part of the Data tab that replays measurements, and lets a user correct their ramps.

use super::stage::Stage;
use crate::app::state::action::Action;
use crate::app::state::measurements::{Choice, DataAction, Replayed};
use crate::app::widgets::number::number_field;
use crate::app::widgets::style::ink;
use crate::chart::Ink;
use crate::data::Window;
use crate::data::analysis::replay::{Baselines, Corrections, Ramp, Score};
use crate::key::Key;
use crate::language::{say, tr};
use crate::units::{KM, KMH, PER_H};
use crate::words::sentence_case;
use eframe::egui::{Button, RichText, Ui};
use std::sync::Arc;

#[derive(Default)]
pub struct ReplayPanel {
    replayed: Option<Arc<Replayed>>,
    /// The ramps of the last replay, with the user's changes.
    ramps: Vec<Ramp>,
    is_corrected: bool,
    /// The part that the ramps belong to.
    window: Option<Window>,
}

impl ReplayPanel {
    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage<'_>, choice: Option<Choice>, locked: &[Key]) {
        let Some(choice) = choice else { return drop(ui.add_enabled(false, Button::new(tr("Replay this part")))) };
        if self.window.replace(choice.part.window).is_some_and(|old| old.positions != choice.part.window.positions) {
            (self.ramps, self.is_corrected) = (Vec::new(), false);
        }
        let (first, last) = choice.part.window.positions;
        let is_current =
            stage.state.data.replayed.as_ref().is_some_and(|own| own.holds_for(&choice, &stage.state.session.settings));
        ui.horizontal_wrapped(|ui| {
            let replay = ui
                .button(tr("Replay this part"))
                .on_hover_text(tr("Drive the model from the first and the last station"));
            let fit = ui.button(tr("Calibrate to it")).on_hover_text(tr(
                "Search for the drivers with the least replay error, for a minute or two. Judge them on another period",
            ));
            if replay.clicked() || fit.clicked() {
                let given = if self.is_corrected { self.ramps.clone() } else { Vec::new() };
                let corrections = Corrections { given, estimates_none: self.is_corrected };
                stage.act(Action::Data(DataAction::Replay {
                    choice: Box::new(choice),
                    corrections,
                    locked: fit.clicked().then(|| locked.to_vec()),
                }));
            }
        });
        if let Some(replayed) = &stage.state.data.replayed {
            if !self.replayed.replace(replayed.clone()).is_some_and(|known| Arc::ptr_eq(&known, replayed)) {
                self.ramps = replayed.replay.ramps.clone();
            }
            ui.small(if is_current {
                verdict(&replayed.replay.score)
            } else {
                tr("The drivers or the part have changed since the last replay.").to_owned()
            });
            for text in
                crate::data::analysis::words::shortcomings(&replayed.replay.score).into_iter().filter(|_| is_current)
            {
                ui.label(RichText::new(sentence_case(&text) + ".").small().color(ink(ui, Ink::Orange)));
            }
            self.correct_ramps(ui, (first, last));
        }
    }

    fn correct_ramps(&mut self, ui: &mut Ui, (first, last): (f64, f64)) {
        let before = self.ramps.clone();
        ui.label(if self.is_corrected { tr("Ramps, as you gave them") } else { tr("Ramps, as the counts show them") })
            .on_hover_text(tr(
                "Flow per lane of the road, negative where vehicles leave. Change them, and replay again",
            ));
        self.ramps.retain_mut(|ramp| {
            let row = ui.horizontal(|ui| {
                let label = ui.label(if ramp.flow < 0.0 { tr("Off") } else { tr("On") });
                let fields = [
                    (&mut ramp.position, KM, first / KM..=last / KM, 0.02, 2, " km"),
                    (&mut ramp.flow, PER_H, -3000.0..=3000.0, 5.0, 0, " /h"),
                ];
                for (value, unit, range, step, decimals, suffix) in fields {
                    let mut shown = *value / unit;
                    let typed = number_field(&mut shown).range(range).speed(step).fixed_decimals(decimals);
                    if ui.add(typed.suffix(suffix).update_while_editing(false)).labelled_by(label.id).changed() {
                        *value = shown * unit;
                    }
                }
                ui.small_button("×").on_hover_text(tr("Remove this ramp")).clicked()
            });
            !row.inner
        });
        ui.horizontal(|ui| {
            if ui.button(tr("Add a ramp")).clicked() {
                self.ramps.push(Ramp { position: 0.5 * (first + last), flow: 200.0 * PER_H });
            }
            self.is_corrected |= self.ramps != before;
            if ui.add_enabled(self.is_corrected, Button::new(tr("Estimate again"))).clicked() {
                (self.ramps, self.is_corrected) = (Vec::new(), false);
            }
        });
    }
}

fn verdict(score: &Score) -> String {
    let Baselines { station_mean, line, wave_line, delayed } = score.baselines;
    say!(
        "Speed error: {error:.1} km/h. Flow error: {flow:.0} an hour and lane. With no model, a line along the waves gives {wave_line:.1} km/h, the last station delayed {delayed:.1}, a line at one time {line:.1}, and each station's mean {station_mean:.1}.",
        error = score.speed_error / KMH,
        flow = score.flow_error / PER_H,
        wave_line = wave_line / KMH,
        delayed = delayed / KMH,
        line = line / KMH,
        station_mean = station_mean / KMH
    )
}
