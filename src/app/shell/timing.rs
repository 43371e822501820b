//! Times the window's own work without a display: its layout, and the triangles that it hands on.

use super::window::{App, Opening};
use crate::app::views::formula_editor::field_id;
use crate::key::Key;
use crate::model::custom::Role;
use crate::scenario::Scenario;
use crate::sim::Command;
use eframe::egui::{self, Context, RawInput, Rect, pos2};
use std::time::{Duration, Instant};

const FRAME: Duration = Duration::from_millis(16);

/// Draws one frame at the pace of a display, and returns the time of the work in milliseconds.
fn frame(context: &Context, app: &mut App) -> f64 {
    frame_with(context, app, Vec::new())
}

fn frame_with(context: &Context, app: &mut App, events: Vec<egui::Event>) -> f64 {
    let started = Instant::now();
    let input = RawInput {
        screen_rect: Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(1280.0, 720.0))),
        events,
        ..RawInput::default()
    };
    let mut output = context.run_ui(input, |ui| app.show(ui));
    std::hint::black_box(context.tessellate(output.shapes, output.pixels_per_point));
    output.textures_delta.clear();
    let work = started.elapsed();
    std::thread::sleep(FRAME.saturating_sub(work));
    1e3 * work.as_secs_f64()
}

fn median_and_worst(mut times: Vec<f64>) -> String {
    times.sort_by(f64::total_cmp);
    format!("median {:.2} ms, worst {:.2} ms", times[times.len() / 2], times[times.len() - 1])
}

pub fn report() {
    report_many_cars();
    let context = Context::default();
    let mut app = opened(&context, Scenario::default());
    // A full space-time plot is the most work.
    app.state.session.send(Command::Step(1800.0));
    app.state.session.play(true);
    while !app.state.session.is_settled {
        frame(&context, &mut app);
    }
    println!("window, one frame: {}", median_and_worst((0..300).map(|_| frame(&context, &mut app)).collect()));
    let stiffest = [(Key::TAU, 4.0), (Key::SPREAD, 15.0), (Key::VEHICLE_LENGTH, 20.0), (Key::DENSITY, 42.5)];
    for (name, settings) in [("default ring", &[][..]), ("stiffest corner", &stiffest)] {
        settings.iter().for_each(|&(key, value)| app.state.session.set(key, value));
        let (key, values) = (Key::PASSING, [0.95, 0.9]);
        let delay = |index: usize| {
            let (started, value) = (Instant::now(), values[index % 2]);
            app.state.session.set(key, value);
            loop {
                let (waited, work) = (started.elapsed(), frame(&context, &mut app));
                if app.state.session.roads[0].now.settings.number(key) == value {
                    return 1e3 * waited.as_secs_f64() + work;
                }
            }
        };
        println!("window, from a slider to its frame, {name}: {}", median_and_worst((0..40).map(delay).collect()));
    }
}

fn opened(context: &Context, scenario: Scenario) -> App {
    App::new(context, Opening { scenario, source: "timed".into(), restores: false, lesson: None, shared: None }, None)
}

/// Types ` * 1` and then one digit after the other at the end of each kind of formula.
pub fn report_typing() {
    for role in Role::ALL {
        let (context, mut scenario) = (Context::default(), Scenario::default());
        let model = if role == Role::Speed { "kuhne" } else { "navier-stokes" };
        let _ = scenario.set_all([(Key::MODEL, model.into()), role.choice()]);
        let mut app = opened(&context, scenario);
        app.state.layout.enter(crate::app::state::workspace::Workspace::Theory);
        let typed = |text: &str| vec![egui::Event::Text(text.to_owned())];
        let end = egui::Event::Key {
            key: egui::Key::End,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: egui::Modifiers::COMMAND,
        };
        (0..30).for_each(|_| _ = frame(&context, &mut app));
        context.memory_mut(|memory| memory.request_focus(field_id(role)));
        [Vec::new(), vec![end], typed(" * 1.")]
            .into_iter()
            .for_each(|events| _ = frame_with(&context, &mut app, events));
        let delay = |count: usize| {
            let (started, mut events, ending) = (Instant::now(), typed("0"), format!("1.{}", "0".repeat(count)));
            loop {
                let (waited, work) = (started.elapsed(), frame_with(&context, &mut app, std::mem::take(&mut events)));
                if app.state.session.roads[0].now.settings.values.text(role.key()).ends_with(&ending)
                    || waited.as_secs() > 0
                {
                    return 1e3 * waited.as_secs_f64() + work;
                }
            }
        };
        println!("window, from a key to its frame, {role:?}: {}", median_and_worst((1..=20).map(delay).collect()));
    }
}

/// On a road so short and wide that every one of them is drawn.
fn report_many_cars() {
    let (context, mut scenario) = (Context::default(), Scenario::default());
    let keys = [(Key::ROAD_LENGTH, 1.6), (Key::LANES, 12.0), (Key::DENSITY, 104.2), (Key::CELLS, 80.0)];
    if keys.into_iter().try_for_each(|(key, value)| scenario.set_value(key, value)).is_err() {
        return;
    }
    let mut app = opened(&context, scenario);
    app.state.layout.maximised = Some(crate::view::View::Road);
    while !app.state.session.is_settled {
        frame(&context, &mut app);
    }
    let times = (0..300).map(|_| frame(&context, &mut app)).collect();
    println!(
        "window, one frame with {:.0} cars: {}",
        app.state.session.roads[0].readout.vehicles,
        median_and_worst(times)
    );
}
