//! The status line, and messages.

use crate::analysis::stability::NEUTRAL;
use crate::app::state::action::Action;
use crate::app::state::session::Session;
use crate::language::{say, tr};
use crate::units::MINUTE;
use crate::view::View;
use std::f64::consts::LN_2;

use crate::app::state::store::State;
use crate::app::widgets::style::ink;
use crate::chart::clock;
use crate::chart::{Ink, figure};
use crate::sim::{Readout, Regime};
use crate::units::KMH;
use crate::words::sentence_case;
use eframe::egui::{Align, Label, Layout};
use eframe::egui::{ProgressBar, RichText, Ui};
use std::time::Duration;

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let (session, mut actions) = (&state.session, Vec::new());
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        if state.slide.is_some() {
            ui.label(RichText::new(clock(session.clock)).size(22.0).strong()).on_hover_text(tr("Simulated time"));
            ui.separator();
        }
        // A message takes the place of the figures for a moment, so that it covers nothing and moves nothing.
        match session.notice.as_ref().filter(|notice| !notice.is_error) {
            Some(notice) if state.tasks.is_empty() => {
                return drop(ui.add(Label::new(RichText::new(&notice.text).color(ink(ui, Ink::Blue))).truncate()));
            }
            _ => {}
        }
        for (index, road) in session.roads.iter().enumerate() {
            if index > 0 {
                ui.label(RichText::new(tr("│ compared:")).color(ink(ui, Ink::Orange)));
            }
            describe(ui, &road.readout, index == 0 && !state.is_small);
        }
        let pace = match () {
            () if session.halt.is_some() => tr("· stopped").to_owned(),
            () if !session.is_playing => tr("· paused").to_owned(),
            () if session.reached_pace == 0.0 || session.reached_pace > 0.9 * session.pace => String::new(),
            () => {
                say!(
                    "· playing at ×{reached_pace}",
                    reached_pace = figure(session.reached_pace, usize::from(session.reached_pace < 10.0))
                )
            }
        };
        outlook(state).into_iter().for_each(|text| _ = ui.label(RichText::new(text).color(ink(ui, Ink::Blue))));
        ui.label(pace);
        for task in &state.tasks {
            ui.separator();
            match task.share().filter(|share| share.is_finite()) {
                Some(share) => ui.add(ProgressBar::new(share as f32).desired_width(150.0).text(tr(task.label))),
                None => ui.label(format!("{}…", tr(task.label))),
            };
            if ui.small_button(tr("Cancel")).clicked() {
                actions.push(Action::Cancel(task.clone()));
            }
            ui.ctx().request_repaint_after(Duration::from_millis(100));
        }
        let has_sliders = !state.shows_gallery
            && state.lesson_progress.as_ref().is_none_or(|lesson_progress| {
                lesson_progress.is_explained && !lesson_progress.step().sliders.is_empty()
            });
        if has_sliders
            && ui.available_width() > 320.0
            && state.marks.answer().is_some_and(|marks| marks.iter().any(|marks| !marks.unstable.is_empty()))
        {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.small(tr("on a slider: uniform flow is unstable"));
                ui.label(RichText::new("▬").color(ink(ui, Ink::Orange)));
            });
        }
    });
    ui.add_space(1.0);
    actions
}

/// What the theory of small waves says, where the ring does not show it.
fn outlook(state: &State) -> Option<String> {
    let ([road], (theory, _)) = (&state.session.roads[..], state.theory.answer()?) else { return None };
    let (growth, is_jammed) = (theory.fastest_growth(), road.readout.regime == Regime::StopAndGo);
    let is_metastable =
        state.metastable_ranges().iter().any(|&(low, high)| (low..=high).contains(&state.session.mean_density()));
    match growth > NEUTRAL {
        _ if !road.now.road.is_plain_ring()
            || state.is_small
            || state.lesson_progress.is_some()
            || !state.offers(View::Stability) =>
        {
            None
        }
        true if !is_jammed && road.now.settings.parameters().controlled_share() > 0.0 => {
            Some(tr("· unstable without its controlled cars").to_owned())
        }
        true if !is_jammed => {
            Some(say!("· unstable: small waves double in {minutes} min", minutes = figure(LN_2 / growth / MINUTE, 1)))
        }
        false if is_jammed && is_metastable => Some(tr("· metastable: smooth flow would last too").to_owned()),
        false if is_jammed => Some(tr("· smooth flow would be stable here: R starts again").to_owned()),
        false if is_metastable => Some(tr("· metastable: a large perturbation would jam").to_owned()),
        _ => None,
    }
}

fn describe(ui: &mut Ui, readout: &Readout, in_full: bool) {
    let colour = match readout.regime {
        Regime::Free => Ink::Green,
        Regime::Congested => Ink::Orange,
        Regime::StopAndGo => Ink::Alarm,
    };
    ui.label(RichText::new(sentence_case(tr(readout.regime.name()))).color(ink(ui, colour)))
        .on_hover_text(tr("Congested traffic is dense and slow. Stop-and-go has a jam that no bottleneck holds."));
    ui.label(wave(readout.wave_speed, readout.has_contrast)).on_hover_text(tr(
        "How fast the pattern of speeds has travelled in the last two minutes. Negative is against the traffic.",
    ));
    if in_full {
        ui.label(say!("· {vehicles:.0} vehicles", vehicles = readout.vehicles));
        if readout.waiting >= 0.5 {
            ui.label(say!("· {waiting:.0} waiting", waiting = readout.waiting));
        }
        if readout.crashes > 0 {
            ui.colored_label(ui.visuals().error_fg_color, say!("· crashes: {crashes}", crashes = readout.crashes))
                .on_hover_text(tr(
                    "These drivers react too late. One that hits its leader goes on at the leader's speed.",
                ));
        }
        if readout.floor_acts {
            ui.label(tr("· held at standstill")).on_hover_text(tr(
                "Somewhere the equations would drive backwards, and the speed floor holds it at zero.",
            ));
        }
    }
    for (is_raised, flag) in
        [(readout.reverses, tr("· ⚠ driving backwards")), (readout.is_overfull, tr("· ⚠ beyond bumper-to-bumper"))]
    {
        if is_raised {
            ui.label(RichText::new(flag).color(ink(ui, Ink::Alarm)));
        }
    }
}

/// The state of the road in one sentence, for a screen reader.
#[cfg(target_arch = "wasm32")]
pub fn in_words(session: &Session) -> String {
    let Some(Readout { regime, wave_speed, has_contrast, .. }) = session.roads.first().map(|road| &road.readout) else {
        return String::new();
    };
    let notice = session.notice.as_ref().map_or(String::new(), |notice| format!(" · {}", notice.text));
    format!(
        "jamlab · {} · {} · {} {}{notice}",
        session.origin.title(),
        clock(session.clock),
        tr(regime.name()),
        wave(*wave_speed, *has_contrast)
    )
}

fn wave(speed: Option<f64>, has_contrast: bool) -> String {
    let without = if has_contrast { tr("· no clear wave speed") } else { tr("· no wave") };
    speed.map_or(without.to_owned(), |speed| say!("· wave {speed} km/h", speed = figure(speed / KMH, 1)))
}

pub fn has_trouble(session: &Session) -> bool {
    session.halt.is_some() || session.notice.as_ref().is_some_and(|notice| notice.is_error)
}

/// A halt, and an error until it is dismissed.
pub fn show_trouble(ui: &mut Ui, session: &Session) -> Vec<Action> {
    let halt = session.halt.as_ref().map(|halt| {
        (
            say!("{fault}. A slider goes on from here.", fault = sentence_case(&crate::words::fault(halt))),
            tr("Start again"),
            Action::Reset,
        )
    });
    let error = session
        .notice
        .as_ref()
        .filter(|notice| notice.is_error)
        .map(|notice| (notice.text.clone(), tr("Dismiss"), Action::Dismiss));
    let row = |(text, verb, action): (String, &str, Action)| {
        ui.add_space(3.0);
        let row = ui.horizontal_top(|ui| {
            (ui.button(verb).clicked(), ui.add(Label::new(RichText::new(text).color(ink(ui, Ink::Alarm))).wrap()))
        });
        row.inner.0.then_some(action)
    };
    halt.into_iter().chain(error).filter_map(row).collect()
}
