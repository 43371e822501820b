//! The replay of measurements. It follows the sliders, and a user can correct its ramps.

use super::stage::Stage;
use crate::app::state::action::Action;
use crate::app::state::measurements::{Choice, DataAction};
use crate::app::state::workers::{Reply, Worker};
use crate::app::widgets::icons::Icon;
use crate::app::widgets::number::number_field;
use crate::app::widgets::style::{colours, ink, section, show_fault};
use crate::app::widgets::tokens::LEAD;
use crate::chart::{Chart, Ink, measured};
use crate::data::Stations;
use crate::data::analysis::replay::{Baselines, Corrections, Ramp, Replay, Score};
use crate::data::analysis::words::shortcomings;
use crate::fault::Result;
use crate::job::Progress;
use crate::language::{say, tr};
use crate::scenario::Scenario;
use crate::units::{KM, KMH, PER_H};
use crate::words::sentence_case;
use eframe::egui::{Button, CollapsingHeader, Context, RichText, Ui};
use std::sync::Arc;

#[derive(Clone, PartialEq)]
struct Order {
    choice: Choice,
    drivers: Arc<Scenario>,
    corrections: Corrections,
}

struct Replayed {
    order: Order,
    replay: Replay,
    chart: Chart,
    is_coarse: bool,
}

pub struct ReplayPanel {
    worker: Worker<Order, Result<Replayed>>,
    /// The ramps of the last replay, with the user's changes.
    ramps: Vec<Ramp>,
    is_corrected: bool,
    /// What the ramps belong to.
    choice: Option<Choice>,
    /// Whether the replay is that of the present drivers, on the fine grid.
    is_final: bool,
}

async fn replay(order: Order, reply: &Reply<Result<Replayed>>, progress: Progress<'_>) {
    let Choice { part, runs_up } = &order.choice;
    let work = async {
        let stations = Stations::of(&part.loaded.measurements, part.window)?;
        let fine = order.choice.road(&stations, &order.corrections)?;
        for (road, is_coarse) in fine.coarse().map(|coarse| (coarse, true)).into_iter().chain([(fine, false)]) {
            let replay = road.replay(&order.drivers, progress).await?;
            let chart = measured::replayed(&replay, &stations, *runs_up, measured::colours(&part.loaded.whole.sample));
            reply.send(Ok(Replayed { order: order.clone(), replay, chart, is_coarse }));
        }
        Ok(())
    };
    work.await.unwrap_or_else(|fault| reply.send(Err(fault)));
}

impl ReplayPanel {
    pub fn new(context: &Context) -> Self {
        Self {
            worker: Worker::new(context, replay),
            ramps: Vec::new(),
            is_corrected: false,
            choice: None,
            is_final: false,
        }
    }

    pub fn corrections(&self) -> Corrections {
        Corrections {
            given: if self.is_corrected { self.ramps.clone() } else { Vec::new() },
            estimates_none: self.is_corrected,
        }
    }

    /// The last replay, if it is of the chosen part.
    fn replayed(&self) -> Option<&Replayed> {
        self.worker.answer()?.as_ref().ok().filter(|replayed| Some(&replayed.order.choice) == self.choice.as_ref())
    }

    /// Asks for the replay of the present drivers.
    pub fn follow(&mut self, choice: &Choice, drivers: &Arc<Scenario>) {
        let is_same_stretch = |old: Choice| {
            Arc::ptr_eq(&old.part.loaded, &choice.part.loaded)
                && old.part.window.positions == choice.part.window.positions
        };
        if !self.choice.replace(choice.clone()).is_some_and(is_same_stretch) {
            (self.ramps, self.is_corrected) = (Vec::new(), false);
        }
        let order = Order { choice: choice.clone(), drivers: drivers.clone(), corrections: self.corrections() };
        self.worker.ask(order.clone());
        self.is_final = self.replayed().is_some_and(|replayed| replayed.order == order && !replayed.is_coarse);
        if let Some(replayed) = self.replayed().filter(|replayed| !self.is_corrected && replayed.order == order) {
            self.ramps = replayed.replay.ramps.clone();
        }
    }

    pub fn plot(&self, ui: &mut Ui, stage: &mut Stage<'_>) {
        match (self.replayed(), self.worker.answer().and_then(|answer| answer.as_ref().err()).or(self.worker.fault())) {
            (Some(Replayed { chart, is_coarse, .. }), _) => {
                let hint = if *is_coarse {
                    tr("on a coarse grid…")
                } else if self.is_final {
                    ""
                } else {
                    "…"
                };
                stage.canvas.draw(ui, &Chart { hint, ..chart.clone() });
            }
            (None, None) => _ = ui.weak(tr("Replaying…")),
            (None, fault) => show_fault(ui, fault),
        }
    }

    /// The error beside that of the best rule without a model.
    pub fn verdict(&self, ui: &mut Ui) {
        let Some(score) = self.replayed().map(|replayed| &replayed.replay.score) else { return };
        let (error, best) = (score.speed_error / KMH, score.baselines.best() / KMH);
        let row = ui.horizontal_wrapped(|ui| {
            let colour = if self.is_final { colours(ui).text } else { colours(ui).weak_text };
            ui.label(RichText::new(say!("Speed error: {error:.1} km/h.", error)).size(LEAD).color(colour));
            ui.label(
                RichText::new(say!("Best baseline without a model: {best:.1} km/h.", best)).size(LEAD).color(colour),
            );
            let (text, colour) = if error < best {
                (tr("The model wins."), Ink::Green)
            } else {
                (tr("The baseline wins."), Ink::Orange)
            };
            ui.label(RichText::new(text).size(LEAD).color(ink(ui, colour)));
        });
        row.response.on_hover_text(all_errors(score));
    }

    pub fn details(&mut self, ui: &mut Ui, stage: &mut Stage<'_>) {
        let Some(stretch) = self.choice.as_ref().map(|choice| choice.part.window.positions) else { return };
        section(ui, tr("The replay"));
        let is_clicked = ui.add_enabled(self.is_final, Button::new(tr("Watch it on the road"))).clicked();
        if let Some(Replayed { replay, .. }) = self.replayed().filter(|_| is_clicked) {
            stage.act(Action::Data(DataAction::Watch(Box::new(replay.scenario.clone()))));
        }
        self.correct_ramps(ui, stretch);
        if let Some(score) = self.replayed().map(|replayed| &replayed.replay.score) {
            CollapsingHeader::new(tr("All errors and baselines")).show_unindented(ui, |ui| {
                ui.small(all_errors(score));
                shortcomings(score).iter().for_each(|text| _ = ui.small(sentence_case(text) + "."));
            });
        }
    }

    fn correct_ramps(&mut self, ui: &mut Ui, (first, last): (f64, f64)) {
        let before = self.ramps.clone();
        ui.label(if self.is_corrected { tr("Ramps, as you gave them") } else { tr("Ramps, as the counts show them") })
            .on_hover_text(tr("Flow per lane of the road, negative where vehicles leave"));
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
                Icon::CLOSE.show(ui, tr("Remove this ramp")).clicked()
            });
            !row.inner
        });
        ui.horizontal_wrapped(|ui| {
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

fn all_errors(score: &Score) -> String {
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
