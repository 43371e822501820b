//! The status line, and messages.

use super::sliders::{model_menu, settings_button};
use crate::analysis::stability::NEUTRAL;
use crate::app::state::action::Action;
use crate::app::state::measurements::CALIBRATING;
use crate::app::state::session::Session;
use crate::app::state::store::State;
use crate::app::state::workspace::Workspace;
use crate::app::widgets::style::colours;
use crate::app::widgets::style::ink;
use crate::app::widgets::tokens::{HEADING, MARGIN, SMALL};
use crate::chart::clock;
use crate::chart::{Ink, figure};
use crate::language::{say, tr};
use crate::sim::{Readout, Regime};
use crate::units::KMH;
use crate::units::MINUTE;
use crate::view::View;
use crate::words::sentence_case;
use eframe::egui::{Align, Label, Layout, Sides};
use eframe::egui::{ProgressBar, RichText, Ui};
use std::f64::consts::LN_2;
use std::time::Duration;

const MODEL_WIDTH: f32 = 250.0;

/// The state of the road, and at the right the model and the way to its settings.
pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let has_model = !state.is_small && state.slide.is_none() && !state.shows_gallery && !state.lists_lessons();
    let model = |ui: &mut Ui| {
        let settings = (has_model && state.lesson_progress.is_none()).then(|| settings_button(ui, state));
        let size = [MODEL_WIDTH, ui.spacing().interact_size.y].into();
        let menu = has_model.then(|| {
            ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| model_menu(ui, state)).inner
        });
        settings.flatten().or(menu.flatten())
    };
    ui.add_space(2.0);
    let (mut actions, chosen) = Sides::new().shrink_left().show(ui, |ui| report(ui, state), model);
    actions.extend(chosen);
    actions
}

fn report(ui: &mut Ui, state: &State) -> Vec<Action> {
    let (session, mut actions) = (&state.session, Vec::new());
    ui.horizontal(|ui| {
        ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Truncate);
        if state.slide.is_some() {
            ui.label(RichText::new(clock(session.clock)).size(HEADING)).on_hover_text(tr("Simulated time"));
            if let Some(lesson) = &state.lesson_progress {
                ui.weak(say!("{index} of {count}", index = lesson.index + 1, count = lesson.lesson.steps.len()));
            }
            ui.separator();
        }
        // A message takes the place of the figures for a moment, so that it covers nothing and moves nothing.
        match session.notice.as_ref().filter(|notice| !notice.is_error) {
            Some(notice) if state.tasks.is_empty() => {
                return drop(ui.add(Label::new(RichText::new(&notice.text).color(colours(ui).accent)).truncate()));
            }
            _ => {}
        }
        // A phone has room for the figures or for a task, and Calibrate is about another road.
        let is_described =
            (!state.is_small || state.tasks.is_empty()) && state.layout.workspace != Workspace::Calibrate;
        for (index, road) in session.roads.iter().enumerate().filter(|_| is_described) {
            if index > 0 {
                let mark = if session.roads.len() > 2 { "│" } else { tr("│ compared:") };
                ui.label(RichText::new(mark).color(ink(ui, Ink::SERIES[index])));
            }
            describe(ui, &road.readout, index == 0 && !state.is_small && session.roads.len() < 3);
            let gridlock = road.now.network.as_ref().and_then(|network| network.gridlock.as_ref());
            if let Some(gridlock) = gridlock.filter(|own| own.until.is_none()) {
                ui.label(
                    RichText::new(say!("· gridlock since {time}", time = clock(gridlock.since)))
                        .color(ink(ui, Ink::Alarm)),
                );
            }
        }
        let pace = match () {
            () if !is_described => String::new(),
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
        outlook(state).into_iter().filter(|_| is_described).for_each(|text| _ = ui.weak(text));
        ui.weak(pace);
        for task in &state.tasks {
            ui.separator();
            match task.share().filter(|share| share.is_finite()) {
                Some(share) => ui.add(
                    ProgressBar::new(share as f32)
                        .desired_width(150.0)
                        .text(RichText::new(tr(task.label)).color(colours(ui).text)),
                ),
                None => ui.label(format!("{}…", tr(task.label))),
            };
            if ui.small_button(if task.label == CALIBRATING { tr("Stop") } else { tr("Cancel") }).clicked() {
                actions.push(Action::Cancel(task.clone()));
            }
            ui.ctx().request_repaint_after(Duration::from_millis(100));
        }
        let has_sliders = !state.shows_gallery
            && !state.lists_lessons()
            && state.lesson_progress.as_ref().is_none_or(|progress| progress.shows_sliders());
        if has_sliders
            && ui.available_width() > 300.0
            && state.bands().is_some_and(|bands| bands.iter().any(|band| !band.unstable.is_empty()))
        {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add_space(MARGIN);
                let metastable = (!state.metastable_ranges().is_empty()).then_some((tr("metastable"), Ink::Purple));
                for (name, colour) in metastable.into_iter().chain([(tr("unstable"), Ink::Orange)]) {
                    ui.label(RichText::new(name).size(SMALL).weak());
                    ui.label(RichText::new("▬").color(ink(ui, colour)));
                }
                ui.label(RichText::new(tr("Sliders:")).size(SMALL).weak());
            });
        }
    });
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
        false if is_jammed => Some(tr("· smooth flow would be stable here").to_owned()),
        false if is_metastable => Some(tr("· metastable: a large perturbation would jam").to_owned()),
        _ => None,
    }
}

fn describe(ui: &mut Ui, readout: &Readout, in_full: bool) {
    let colour = match readout.regime {
        Regime::Free => Ink::Green,
        Regime::Congested => Ink::Orange,
        Regime::StopAndGo => Ink::Purple,
    };
    ui.label(RichText::new("●").color(ink(ui, colour)));
    ui.label(sentence_case(tr(readout.regime.name())))
        .on_hover_text(tr("Congested traffic is dense and slow. Stop-and-go has a jam that no bottleneck holds."));
    ui.label(wave(readout.wave_speed, readout.has_contrast)).on_hover_text(tr(
        "How fast the pattern of speeds has travelled in the last two minutes. Upstream is against the traffic.",
    ));
    if in_full {
        ui.weak(say!("· {vehicles:.0} vehicles", vehicles = readout.vehicles));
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
            ui.weak(tr("· held at standstill")).on_hover_text(tr(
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
    match speed.map(|speed| (speed < 0.0, figure(speed.abs() / KMH, 1))) {
        Some((true, speed)) => say!("· waves: {speed} km/h upstream", speed),
        Some((false, speed)) => say!("· waves: {speed} km/h downstream", speed),
        None => without.to_owned(),
    }
}

pub fn has_trouble(session: &Session) -> bool {
    session.halt.is_some() || session.notice.as_ref().is_some_and(|notice| notice.is_error)
}

/// A halt, and an error until it is dismissed.
pub fn show_trouble(ui: &mut Ui, session: &Session) -> Vec<Action> {
    let halt = session.halt.as_ref().map(|halt| {
        (
            say!("{fault}. A slider goes on from here.", fault = session.in_labels(halt)),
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
