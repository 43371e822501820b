//! The status line, and messages.

use crate::app::state::action::Action;
use crate::app::state::session::Session;
use crate::app::state::session::pace_name;
use crate::app::state::workers::Task;
use crate::app::widgets::style::ink;
use crate::chart::{Ink, figure};
use crate::sim::{Readout, Regime};
use crate::units::KMH;
use crate::words::sentence_case;
use eframe::egui::{Align2, Area, Context, Frame, Id, Order, ProgressBar, RichText, Ui};
use std::time::Duration;

pub fn show(ui: &mut Ui, session: &Session, tasks: &[Task]) -> Vec<Action> {
    let mut actions = Vec::new();
    ui.add_space(2.0);
    ui.horizontal_wrapped(|ui| {
        for (index, road) in session.roads.iter().enumerate() {
            if index > 0 {
                ui.label(RichText::new("│ compared:").color(ink(ui, Ink::Orange)));
            }
            describe(ui, &road.readout, index == 0);
        }
        let pace = match () {
            () if session.halt.is_some() => "· stopped".to_owned(),
            () if !session.is_playing => "· paused".to_owned(),
            () if session.reached_pace == 0.0 => String::new(),
            () if session.reached_pace > 0.9 * session.pace => format!("· solver {}", pace_name(session.pace)),
            () => {
                format!("· solver reaches ×{}", figure(session.reached_pace, usize::from(session.reached_pace < 10.0)))
            }
        };
        ui.label(pace);
        for task in tasks {
            ui.separator();
            match task.share().filter(|share| share.is_finite()) {
                Some(share) => ui.add(ProgressBar::new(share as f32).desired_width(150.0).text(task.label)),
                None => ui.label(format!("{}…", task.label)),
            };
            if ui.small_button("Cancel").clicked() {
                actions.push(Action::Cancel(task.clone()));
            }
            ui.ctx().request_repaint_after(Duration::from_millis(100));
        }
    });
    ui.add_space(1.0);
    actions
}

fn describe(ui: &mut Ui, readout: &Readout, in_full: bool) {
    let colour = match readout.regime {
        Regime::Free => Ink::Green,
        Regime::Congested => Ink::Orange,
        Regime::StopAndGo => Ink::Alarm,
    };
    ui.label(RichText::new(sentence_case(readout.regime.name())).color(ink(ui, colour)));
    let wave =
        readout.wave_speed.map_or("· no wave".to_owned(), |speed| format!("· wave {} km/h", figure(speed / KMH, 1)));
    ui.label(wave).on_hover_text(
        "How fast the pattern of speeds has travelled in the last two minutes. Negative is against the traffic.",
    );
    if in_full {
        ui.label(format!("· {:.0} vehicles", readout.vehicles));
        if readout.waiting >= 0.5 {
            ui.label(format!("· {:.0} waiting", readout.waiting));
        }
        if readout.floor_acts {
            ui.label("· speed floor acts")
                .on_hover_text("Somewhere the equations would drive backwards, and the speed is held at zero.");
        }
    }
    for (is_raised, flag) in
        [(readout.reverses, "· ⚠ driving backwards"), (readout.is_overfull, "· ⚠ beyond bumper-to-bumper")]
    {
        if is_raised {
            ui.label(RichText::new(flag).color(ink(ui, Ink::Alarm)));
        }
    }
}

/// Over the plots, so that they keep their place. Errors stay until they are dismissed.
pub fn show_messages(context: &Context, session: &Session) -> Vec<Action> {
    let mut actions = Vec::new();
    if session.halt.is_none() && session.notice.is_none() {
        return actions;
    }
    Area::new(Id::unique("messages")).order(Order::Foreground).anchor(Align2::CENTER_BOTTOM, [0.0, -36.0]).show(
        context,
        |ui| {
            Frame::popup(ui.style()).inner_margin(10.0).show(ui, |ui| {
                ui.set_width(560.0);
                if let Some(halt) = &session.halt {
                    ui.label(RichText::new(sentence_case(&crate::words::fault(halt)) + ".").color(ink(ui, Ink::Alarm)));
                    ui.horizontal(|ui| {
                        if ui.button("Start again").clicked() {
                            actions.push(Action::Reset);
                        }
                        ui.label("or move a slider to go on from here.");
                    });
                }
                if let Some(notice) = &session.notice {
                    ui.label(
                        RichText::new(&notice.text)
                            .color(ink(ui, if notice.is_error { Ink::Alarm } else { Ink::Plain })),
                    );
                    if notice.is_error && ui.button("Dismiss").clicked() {
                        actions.push(Action::Dismiss);
                    }
                }
            });
        },
    );
    actions
}
