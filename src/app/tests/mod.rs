//! The window, driven by its labels and its pointer, with the real solver thread behind it.

mod calibrating;
mod first_screen;
mod formulas;
mod homework;
mod reach;
mod workspaces;

use crate::app::shell::window::App;
use crate::app::state::action::Action;
use crate::app::state::dock::{Dock, docked};
use crate::app::state::files::{Export, FileAction, Purpose};
use crate::app::state::lesson_progress::LessonAction;
use crate::app::state::measurements::DataAction;
use crate::app::state::workspace::Workspace;
use crate::chart::map::{Atlas, Viewport, extent_of};
use crate::chart::road::Track;
use crate::disk::SettingsFile;
use crate::key::Key;
use crate::road::Feature;
use crate::scenario::Scenario;
use crate::sim::Field;
use crate::tests::{assert_near, preset};
use crate::view::View;
use eframe::egui::{self, Modifiers, Pos2, Role, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub type Window = Harness<'static, App>;

pub fn open(name: &str, changes: &str) -> Window {
    open_with(preset(name, changes), name, None)
}

fn open_with(scenario: Scenario, name: &str, settings_file: Option<PathBuf>) -> Window {
    let builder = Harness::builder().with_size(vec2(1280.0, 720.0)).with_step_dt(0.02);
    let mut window = builder.build_eframe(|creation| {
        App::new(
            &creation.egui_ctx,
            crate::app::Opening { scenario, source: name.into(), restores: true, lesson: None, shared: None },
            settings_file.map(|file| Arc::new(SettingsFile(file)) as _),
        )
    });
    settle(&mut window);
    window
}

/// The limit only keeps a broken test from hanging.
#[track_caller]
pub fn wait(window: &mut Window, condition: impl Fn(&Window) -> bool) {
    for _ in 0..20_000 {
        window.step();
        if condition(window) {
            return window.run_steps(2);
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    panic!(
        "it never happened; the notice is {:?}",
        window.state().state.session.notice.as_ref().map(|notice| &notice.text)
    );
}

#[track_caller]
pub fn settle(window: &mut Window) {
    window.run_steps(2);
    wait(window, |window| window.state().state.session.is_settled);
}

#[track_caller]
pub fn click(window: &mut Window, label: &str) {
    window.get_by_label(label).click();
    settle(window);
}

pub fn drag(window: &mut Window, from: Pos2, to: Pos2) {
    window.hover_at(from);
    window.drag_at(from);
    for share in [0.2, 0.6, 1.0] {
        window.hover_at(from.lerp(to, share));
    }
    window.drop_at(to);
    settle(window);
}

fn enter(window: &mut Window, workspace: &str) {
    click(window, &format!("Workspace: {workspace}"));
}

fn act(window: &mut Window, action: Action) {
    let context = window.ctx.clone();
    window.state_mut().apply(&context, vec![action]);
}

/// A point of the whole road, at a share of its length and in lanes from its left edge.
fn on_road(window: &Window, share: f64, lanes: f64) -> Pos2 {
    let (rect, road) = (window.get_by_label("Road picture").rect(), &window.state().state.session.roads[0].now.road);
    let track = Track::new(road, [rect.width(), rect.height()].map(f64::from), window.state().state.camera(), false);
    rect.min + egui::Vec2::from(track.at(share * road.length, lanes * track.lane_width).map(|part| part as f32))
}

/// A point of a link, on a map that is not zoomed.
fn on_link(window: &Window, link: usize, share: f64) -> Pos2 {
    let (rect, session) = (window.get_by_label("Map picture").rect(), &window.state().state.session);
    let (network, opened) = (session.roads[0].now.network.clone().unwrap(), &session.origin.scenario);
    let viewport = Viewport { extent: Some(extent_of(&opened.places(&opened.graph()))), ..Viewport::default() };
    let atlas = Atlas::new(&network, [rect.width(), rect.height()].map(f64::from), viewport);
    rect.min + egui::Vec2::from(atlas.at(link, share, 0.0).map(|part| part as f32))
}

fn click_at(window: &mut Window, point: Pos2) {
    window.hover_at(point);
    window.drag_at(point);
    window.drop_at(point);
    settle(window);
}

fn spot(window: &Window, label: &str, x: f32, y: f32) -> Pos2 {
    window.get_by_label(label).rect().lerp_inside([x, y])
}

/// Paused at time 0.
fn at_start(name: &str) -> Window {
    let mut window = open(name, "");
    click(&mut window, "Pause");
    click(&mut window, "Reset");
    window
}

fn speeds(window: &Window) -> Vec<f64> {
    window.state().state.session.roads[0].now.states.iter().map(|state| state.speed).collect()
}

#[test]
fn each_slider_changes_the_running_road() {
    let mut window = at_start("phantom-jam");
    let sliders = [
        ("Relaxation time τ", Key::TAU),
        ("Passing chance p", Key::PASSING),
        ("Speed spread √Θ₀", Key::SPREAD),
        ("Vehicle length l", Key::VEHICLE_LENGTH),
        ("Mean density ρ", Key::DENSITY),
    ];
    for (label, key) in sliders {
        click(&mut window, "Step");
        let (time, old) = (window.state().state.session.clock, window.state().state.session.settings.number(key));
        click(&mut window, "Step");
        let untouched = speeds(&window);
        window.state_mut().state.session.rewind(time);
        settle(&mut window);
        let track = window.get_by_role_and_label(Role::Slider, label).rect();
        drag(&mut window, track.lerp_inside([0.3, 0.5]), track.lerp_inside([0.45, 0.5]));
        click(&mut window, "Step");
        let road = &window.state().state.session.roads[0];
        assert_ne!(road.now.settings.number(key), old, "{label}");
        assert_eq!(road.now.time, time + 5.0, "{label} restarted the road");
        assert!(speeds(&window).iter().zip(untouched).all(|(new, old)| (new - old).abs() > 0.01), "{label}");
        assert_eq!(road.history.marks.last().unwrap().subject, key.name());
    }
}

#[test]
fn a_jam_forms_and_the_history_has_no_gap() {
    let mut window = open("phantom-jam", "");
    window.state_mut().state.session.set_pace(f64::INFINITY);
    wait(&mut window, |window| window.query_by_label("Stop-and-go").is_some());
    let history = &window.state().state.session.roads[0].history;
    assert!(
        history.columns.iter().enumerate().all(|(index, column)| column.time == history.start() + 2.0 * index as f64)
    );
}

#[test]
fn a_feature_is_placed_moved_and_undone() {
    let mut window = at_start("free-flow");
    let ramps = |window: &Window| {
        window.state().state.session.roads[0].now.settings.features.iter().map(Feature::span_km).collect::<Vec<_>>()
    };
    enter(&mut window, "Build");
    let (from, to) = (spot(&window, "On-ramp", 0.5, 0.5), on_road(&window, 0.4, 0.5));
    drag(&mut window, from, to);
    assert_eq!(ramps(&window), [(4.0, 4.2)]);
    let handle = spot(&window, "the on-ramp at 4.0–4.2 km", 0.5, 0.5);
    let target = on_road(&window, 0.7, 0.5);
    drag(&mut window, handle, target);
    assert_near(ramps(&window)[0].0, 7.0, 0.011, "moved");
    click(&mut window, "Undo");
    assert_eq!(ramps(&window), [(4.0, 4.2)]);
    click(&mut window, "Undo");
    assert_eq!(ramps(&window), []);
    click(&mut window, "Redo");
    click(&mut window, "the on-ramp at 4.0–4.2 km");
    click(&mut window, "Delete");
    assert_eq!(ramps(&window), []);
}

#[test]
fn braking_and_painting_act_and_can_be_undone() {
    let mut window = at_start("free-flow");
    let before = speeds(&window);
    let verge = on_road(&window, 0.5, -0.3);
    click_at(&mut window, verge);
    assert!(speeds(&window)[250] < 0.1);
    enter(&mut window, "Build");
    let (from, to) = (spot(&window, "Density plot", 0.1, 0.5), spot(&window, "Density plot", 0.3, 0.5));
    drag(&mut window, from, to);
    assert_near(window.state().state.session.roads[0].now.states[100].density, 0.075, 0.002, "painted");
    for _ in 0..2 {
        window.key_press_modifiers(Modifiers::COMMAND, egui::Key::Z);
        settle(&mut window);
    }
    assert!(speeds(&window) == before);
}

#[test]
fn a_solver_error_is_shown_with_a_way_on() {
    let mut window = open("phillips", "density_per_km=40");
    wait(&mut window, |window| window.query_by_label_contains("Stopped at").is_some());
    click(&mut window, "Pause");
    click(&mut window, "Start again");
    assert!(window.state().state.session.halt.is_none() && window.state().state.session.clock == 0.0);
}

#[test]
fn the_stability_marker_sets_both_keys() {
    let mut window = at_start("phantom-jam");
    enter(&mut window, "Theory");
    wait(&mut window, |window| window.query_by_label("Stability map plot").is_some());
    let (from, to) = (spot(&window, "Stability map plot", 0.3, 0.8), spot(&window, "Stability map plot", 0.1, 0.5));
    drag(&mut window, from, to);
    let settings = &window.state().state.session.roads[0].now.settings;
    assert_near(settings.number(Key::DENSITY), 12.1, 0.2, "density");
    assert_near(settings.number(Key::TAU), 32.0, 0.5, "τ");
    wait(&mut window, |window| window.query_by_label_contains("at 12 per km").is_some());
}

#[test]
fn every_tab_draws_for_every_model() {
    let mut window = open("accident", "cells=100");
    for (index, &model) in crate::model::MODELS.iter().enumerate() {
        window.state_mut().state.session.set(Key::MODEL, model.name);
        settle(&mut window);
        for view in docked() {
            let layout = &mut window.state_mut().state.layout;
            layout.reveal(view);
            layout.maximised = (index % 2 == 0).then_some(view);
            window.run_steps(2);
        }
        assert_eq!(window.state().state.session.roads[0].now.settings.model(), model);
    }
}

#[test]
fn compared_roads_run_in_step_and_share_the_other_sliders() {
    let mut window = at_start("overfull");
    window.state_mut().state.session.set(Key::TAU, 20.0);
    click(&mut window, "Step");
    let [first, second] = &window.state().state.session.roads[..] else { panic!() };
    assert_eq!((first.now.time, second.now.time, second.now.settings.number(Key::TAU)), (5.0, 5.0, 20.0));
    assert_ne!(first.now.settings.model(), second.now.settings.model());
    assert_eq!(window.get_all_by_label("Space-time plot").count(), 2);
}

#[test]
fn a_saved_file_opens_again_and_a_bad_one_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = open("phantom-jam", "");
    window.state_mut().state.session.set(Key::TAU, 33.0);
    window.state_mut().dialogs.take_typed(Purpose::Save, folder.path().join("mine"));
    wait(&mut window, |window| window.state().state.session.origin.name == "mine");
    assert_eq!(Scenario::load(folder.path().join("mine.ron")).unwrap().number(Key::TAU), 33.0);
    window.state_mut().dialogs.take_typed(Purpose::Export(Export::Replay, "ron"), folder.path().join("mine"));
    wait(&mut window, |window| window.query_by_label("Replace").is_some());
    click(&mut window, "Cancel");

    std::fs::write(folder.path().join("bad.ron"), "(tau: 1)").unwrap();
    act(&mut window, Action::File(FileAction::Open(vec![folder.path().join("bad.ron")])));
    wait(&mut window, |window| window.query_by_label_contains("`tau_s`").is_some());
    assert_eq!(window.state().state.session.settings.number(Key::TAU), 33.0);
}

#[test]
fn unsaved_tuning_outlives_a_preset_and_the_window() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("window.ron");
    std::fs::write(&file, "(layout: 7, \0 damaged").unwrap();
    let mut window = open_with(preset("phantom-jam", ""), "phantom-jam", Some(file.clone()));
    assert!(folder.path().join("window.damaged.ron").exists());
    // A second window, which closes last, must not wipe out the first one's tunings.
    let mut other = open_with(preset("phantom-jam", ""), "phantom-jam", Some(file.clone()));
    window.state_mut().state.session.set(Key::TAU, 33.0);
    click(&mut window, "Gallery");
    click(&mut window, "Free flow");
    window.state_mut().state.session.set(Key::PASSING, 0.25);
    enter(&mut window, "Theory");
    click(&mut window, "Probe");
    window.input_mut().viewports.entry(egui::ViewportId::ROOT).or_default().events.push(egui::ViewportEvent::Close);
    window.step();
    other.input_mut().viewports.entry(egui::ViewportId::ROOT).or_default().events.push(egui::ViewportEvent::Close);
    other.state_mut().state.session.set(Key::PASSING, 0.25);
    other.state_mut().state.layout.reveal(View::Probe);
    other.step();

    let mut window = open_with(preset("phantom-jam", ""), "phantom-jam", Some(file));
    let app = &window.state().state;
    assert!(app.session.settings.number(Key::PASSING) == 0.25 && app.is_in_sight(View::Probe));
    click(&mut window, "Gallery");
    click(&mut window, "The phantom jam: τ = 33 s");
    assert_eq!(window.state().state.session.roads[0].now.settings.number(Key::TAU), 33.0);
}

#[test]
fn a_lesson_asks_explains_and_sees_its_goal_reached() {
    let mut window = open("phantom-jam", "");
    act(
        &mut window,
        Action::Lesson(LessonAction::Begin(
            crate::disk::load_lesson(Path::new("tests/fixtures/lesson-version-1.ron")).unwrap(),
        )),
    );
    settle(&mut window);
    assert!(!window.state().state.session.is_playing && window.query_by_label("Density plot").is_none());
    click(&mut window, "It falls");
    wait(&mut window, |window| window.query_by_label("Right: It falls").is_some());
    assert!(window.query_all_by_role(Role::Slider).count() == 1 && window.query_by_label_contains("Reached").is_none());
    window.state_mut().state.session.set(Key::VEHICLE_LENGTH, 12.0);
    wait(&mut window, |window| window.query_by_label_contains("Reached").is_some());
    click(&mut window, "Leave");
    assert!(window.query_by_label("Density plot").is_some());
}

#[test]
fn the_clicker_steps_through_the_views() {
    let mut window = open("phantom-jam", "");
    let shown =
        |window: &Window| ["Speed plot", "Space-time plot", "File"].map(|label| window.query_by_label(label).is_some());
    let expected = [
        (egui::Key::F5, [true, true, false]),
        (egui::Key::PageDown, [false; 3]),
        (egui::Key::ArrowDown, [false, true, false]),
        (egui::Key::PageDown, [true, false, false]),
        (egui::Key::Escape, [true; 3]),
    ];
    for (key, expected) in expected {
        window.key_press(key);
        window.run_steps(4);
        assert_eq!(shown(&window), expected, "{key:?}");
    }
}

#[test]
fn dragging_in_the_space_time_plot_rewinds() {
    let mut window = open("phantom-jam", "cells=100");
    window.state_mut().state.session.send(crate::sim::Command::Step(900.0));
    settle(&mut window);
    let (from, to) = (spot(&window, "Space-time plot", 0.4, 0.5), spot(&window, "Space-time plot", 0.2, 0.5));
    drag(&mut window, from, to);
    let road = &window.state().state.session.roads[0];
    assert!((road.now.time - 360.0).abs() < 5.0 && road.history.end() >= 900.0, "{}", road.now.time);
    click(&mut window, "Step");
    assert!(window.state().state.session.roads[0].history.end() < 380.0);
}

#[test]
fn an_exported_figure_and_pasted_text_bring_a_setup_back() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = open("phantom-jam", "tau_s=21 cells=50");
    let paper = crate::export::figure::Paper { size: [400.0, 300.0], type_scale: 1.0, is_dark: false };
    let (state, division) = (&window.state().state, Default::default());
    let views = state.dock().places(&|view| state.shows(view));
    let look = crate::view::scene::Look { views, field: Field::Speed, division, shows_trajectories: false, paper };
    window.state_mut().dialogs.take_typed(Purpose::Export(Export::Animation(look), "gif"), folder.path().join("run"));
    wait(&mut window, |window| window.query_by_label_contains("Saved").is_some());
    window.event(egui::Event::Paste("(tau_s: 44)".to_owned()));
    wait(&mut window, |window| window.state().state.session.settings.number(Key::TAU) == 44.0);
    act(&mut window, Action::File(FileAction::Open(vec![folder.path().join("run.gif")])));
    wait(&mut window, |window| window.state().state.session.settings.number(Key::TAU) == 21.0);
    assert!(window.state().state.session.origin.path.is_none());
}

#[test]
fn an_unclear_table_is_previewed_and_then_read() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("loop.csv"), "t_s,speed\n0,50\n60,55").unwrap();
    let mut window = open("phantom-jam", "");
    act(&mut window, Action::File(FileAction::Open(vec![folder.path().to_owned()])));
    wait(&mut window, |window| window.query_by_label("Column 2").is_some());
    for label in ["Column 2", "speed_mph", "Read"] {
        click(&mut window, label);
    }
    wait(&mut window, |window| window.state().state.data.loaded.is_some());
    assert_near(
        window.state().state.data.loaded.as_ref().unwrap().measurements.records[0].speed,
        22.352,
        1e-9,
        "50 mph",
    );
}

fn open_files(files: &[(&str, &str)]) -> (Window, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let mut window = open("phantom-jam", "");
    act(&mut window, Action::File(FileAction::Open(vec![folder.path().to_owned()])));
    wait(&mut window, |window| window.query_by_label("Read").is_some());
    (window, folder)
}

/// Types into each field, reads, and returns the positions that come of it.
fn answer(window: &mut Window, fields: &[(&str, &str)]) -> Vec<f64> {
    for (label, text) in fields {
        window.get_by_role_and_label(Role::TextInput, label).focus();
        window.run_steps(2);
        window.get_by_role_and_label(Role::TextInput, label).type_text(text);
        window.run_steps(2);
    }
    click(window, "Read");
    wait(window, |window| window.state().state.data.loaded.as_ref().is_some_and(|loaded| loaded.extent.is_some()));
    window
        .state()
        .state
        .data
        .loaded
        .as_ref()
        .unwrap()
        .measurements
        .records
        .iter()
        .map(|record| record.position)
        .collect()
}

#[test]
fn positions_and_the_steps_of_a_matrix_are_typed_in() {
    let table = "t_s,speed_kmh\n0,50\n60,55";
    let (mut window, _folder) = open_files(&[("a.csv", table), ("b.csv", table)]);
    assert_eq!(answer(&mut window, &[("a.csv", "2,5"), ("b.csv", "1")]), [1000.0, 2500.0, 1000.0, 2500.0]);
    let (mut window, _folder) = open_files(&[("field.txt", "50 55\n60 65")]);
    click(&mut window, "A bare matrix over place and time");
    assert_eq!(
        answer(&mut window, &[("From row to row", "20 m"), ("From column to column", "5s")]),
        [0.0, 20.0, 0.0, 20.0]
    );
}

#[test]
fn a_question_shows_a_name_with_a_slash_whole() {
    let (window, _folder) = open_files(&[("a.csv", "t_s,flow (veh/h)\n0,6000\n60,6100")]);
    window.get_by_label("`flow (veh/h)` is too high for one lane, and the lane count is not given.");
}

#[test]
fn a_tuning_is_kept_when_the_program_ends_without_closing_its_window() {
    let folder = tempfile::tempdir().unwrap();
    let start = || open_with(preset("phantom-jam", ""), "phantom-jam", Some(folder.path().join("window.ron")));
    let mut window = start();
    act(&mut window, Action::Set(Key::TAU, 17.5.into()));
    eframe::App::on_exit(window.state_mut(), None);
    assert_eq!(start().state().state.session.setup.number(Key::TAU), 17.5);
}

#[test]
fn a_triangles_peak_is_dragged_and_two_clicks_give_a_chord() {
    let mut window = open("phantom-jam", "model=lwr diagram=triangular v0_kmh=90 vehicle_length_m=8");
    let at = |window: &Window, density: f64, flow: f64| {
        let [x, y] = [(Field::Density, density), (Field::Flow, flow)]
            .map(|(field, value)| window.state().state.session.ranges.axis(field).share(value) as f32);
        spot(window, "Flow plot", x, 1.0 - y)
    };
    enter(&mut window, "Theory");
    wait(&mut window, |window| window.query_by_label("Flow plot").is_some());
    let (from, to) = (at(&window, 20.0, 1800.0), at(&window, 25.0, 1500.0));
    drag(&mut window, from, to);
    assert_near(window.state().state.session.setup.number(Key::CAPACITY), 1500.0, 20.0, "capacity");
    assert_near(window.state().state.session.setup.number(Key::DESIRED_SPEED), 60.0, 2.0, "V₀");
    for density in [60.0, 100.0] {
        let point = at(&window, density, 900.0);
        click_at(&mut window, point);
    }
    assert_near(3.6 * window.state().state.chord_speed().unwrap(), -15.0, 0.4, "chord");
}

#[test]
fn the_new_features_are_placed_edited_saved_and_undone() {
    let mut window = at_start("free-flow");
    enter(&mut window, "Build");
    for (feature, boxes) in [
        ("Bottleneck", &[][..]),
        ("Slow vehicle", &[]),
        ("On-ramp", &["Meter", "Steer by ALINEA"]),
        ("Speed limit", &["Ends"]),
    ] {
        click(&mut window, feature);
        boxes.iter().for_each(|label| click(&mut window, label));
    }
    let saved = window.state().state.session.setup.to_checked_ron().unwrap();
    for part in ["Bottleneck(", "SlowVehicle(", "meter_per_h: 250", "alinea_target_per_km: 19", "to_s: 300"] {
        assert!(saved.contains(part), "{part}: {saved}");
    }
    while window.state().state.session.undo.can_undo() {
        click(&mut window, "Undo");
    }
    assert!(window.state().state.session.setup.features.is_empty());
}

#[test]
fn every_key_has_a_control() {
    let mut window = open("on-ramp", "cells=100");
    window.set_size(vec2(1280.0, 5000.0));
    settle(&mut window);
    click(&mut window, "Settings");
    for group in ["No effect here", "Output", "Road and start (restarts)", "Model details", "Demand"] {
        click(&mut window, group);
    }
    window.run_steps(20);
    for key in Key::all() {
        let title = format!("{} {}", key.spec().label, key.spec().symbol);
        let titles = [title.trim_end(), key.spec().label];
        let has = |role| titles.iter().any(|title| window.query_all_by_role_and_label(role, title).next().is_some());
        assert!([Role::Slider, Role::ComboBox, Role::CheckBox, Role::TextInput].into_iter().any(has), "{key:?}");
    }
}

#[test]
fn a_car_is_followed_and_its_speed_plotted() {
    let mut window = at_start("phantom-jam");
    window.key_press(egui::Key::F);
    click(&mut window, "Step");
    let followed = window.state().state.session.followed.clone().unwrap();
    assert_near(followed.path[1][1] - followed.path[0][1], 5.0 * followed.path[0][2], 10.0, "its way");
    assert!(window.query_by_label("Followed car plot").is_some());
}

#[test]
fn the_marks_of_one_slider_follow_another() {
    let mut window = at_start("phantom-jam");
    let onset = |window: &Window| {
        window
            .state()
            .state
            .marks
            .answer()?
            .iter()
            .find(|band| band.key == Key::DENSITY)?
            .unstable
            .first()
            .map(|part| part.0)
    };
    wait(&mut window, |window| onset(window).is_some_and(|onset| (onset - 21.1).abs() < 0.2));
    act(&mut window, Action::Set(Key::VEHICLE_LENGTH, 12.0.into()));
    wait(&mut window, |window| onset(window).is_some_and(|onset| onset < 16.0));
}

#[test]
fn pointing_at_a_term_plots_it() {
    let mut window = at_start("phantom-jam");
    enter(&mut window, "Theory");
    assert!(window.query_by_label("Term plot").is_none());
    window.get_by_label("braking of V").hover();
    wait(&mut window, |window| window.query_by_label("Term plot").is_some());
}

#[test]
fn the_gallery_is_searched_and_opened_by_keyboard() {
    let mut window = open("free-flow", "cells=50");
    window.key_press(egui::Key::G);
    window.run_steps(3);
    window.event(egui::Event::Text("three LANES".to_owned()));
    window.run_steps(3);
    assert!(window.query_by_label("A lane ends").is_some() && window.query_by_label("An accident").is_none());
    window.key_press(egui::Key::Enter);
    wait(&mut window, |window| {
        window.state().state.session.origin.name == "motorway-lane-drop"
            && window.query_by_label("Road picture").is_some()
    });
}

#[test]
fn every_control_has_a_label_and_is_reached_by_tab() {
    let mut window = at_start("accident");
    let is_control =
        |role| matches!(role, Role::Button | Role::Slider | Role::SpinButton | Role::ComboBox | Role::CheckBox);
    let controls = |window: &Window| {
        let nodes = window.query_all_by(|node| is_control(node.role()) && !node.is_disabled()).map(|node| {
            let node = node.accesskit_node();
            (node.role(), node.label().unwrap_or_default(), node.is_focused())
        });
        nodes.collect::<Vec<_>>()
    };
    let mut left = controls(&window);
    assert!(left.len() > 30 && left.iter().all(|control| !control.1.is_empty()), "{left:?}");
    for _ in 0..150 {
        window.key_press(egui::Key::Tab);
        window.run_steps(2);
        let focused = controls(&window).into_iter().find(|control| control.2);
        left.retain(|control| {
            focused.as_ref().is_none_or(|focused| (focused.0, &focused.1) != (control.0, &control.1))
        });
    }
    assert!(left.is_empty(), "{left:?}");
}

#[test]
fn a_network_is_drawn_split_routed_and_undone_on_its_map() {
    let mut window = at_start("merge");
    let setup = |window: &Window| window.state().state.session.setup.clone();
    for link in [1, 2] {
        let point = on_link(&window, link, 0.5);
        click_at(&mut window, point);
    }
    assert_eq!(window.state().state.session.roads[0].now.road.length, 7000.0);
    act(&mut window, Action::AddFeature(Feature::Detector { at_km: 4.0 }));
    assert_eq!(setup(&window).links[2].features[..], [Feature::Detector { at_km: 1.0 }]);
    act(&mut window, Action::Select(None));
    let before = setup(&window);
    enter(&mut window, "Build");
    click(&mut window, "Split");
    let point = on_link(&window, 0, 0.5);
    click_at(&mut window, point);
    click(&mut window, "Draw");
    let node = on_link(&window, 0, 1.0);
    drag(&mut window, node, node + vec2(60.0, -45.0));
    assert_eq!((setup(&window).links.len(), &setup(&window).links[4].from), (5, &setup(&window).links[0].to));
    for _ in 0..2 {
        click(&mut window, "Undo");
    }
    assert_eq!(setup(&window), before);
}
