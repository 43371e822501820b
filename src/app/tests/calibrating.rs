//! Tuning by eye, and letting a search do it.

use super::*;

fn with_the_sample() -> Window {
    let mut window = open("phantom-jam", "");
    click(&mut window, "Pause");
    enter(&mut window, "Calibrate");
    click(&mut window, "Try the sample");
    wait(&mut window, |window| error(window).is_some());
    window
}

fn error(window: &Window) -> Option<String> {
    window.query_by_label_contains("Best baseline").and(window.query_by_label("Measured plot"))?;
    let node = window.query_all_by_label_contains("Speed error").next()?.accesskit_node();
    node.value().or(node.label())
}

#[test]
fn the_replay_lies_beside_the_measurements_and_follows_a_slider_and_a_drag() {
    let mut window = with_the_sample();
    let [measured, replayed] = ["Measured plot", "Replayed plot"].map(|label| window.get_by_label(label).rect());
    assert!(measured.y_range() == replayed.y_range() && measured.right() < replayed.left());
    let before = error(&window);
    act(&mut window, Action::Set(Key::VEHICLE_LENGTH, 10.0.into()));
    wait(&mut window, |window| error(window) != before);
    let rows = |window: &Window| window.state().state.data.selection.as_ref().unwrap().sample.len();
    let all = rows(&window);
    drag(&mut window, measured.lerp_inside([0.25, 0.5]), measured.lerp_inside([0.75, 0.5]));
    wait(&mut window, |window| rows(window) < all && error(window).is_some());
    assert_near(rows(&window) as f64 / all as f64, 0.5, 0.05, "the chosen share");
    drag(&mut window, measured.center(), measured.center() + vec2(16.0, 16.0));
    wait(&mut window, |window| rows(window) < all / 8 && error(window).is_some());
    click(&mut window, "All measurements");
    wait(&mut window, |window| rows(window) == all);
}

#[test]
fn calibrating_moves_the_sliders_and_is_stopped_and_undone() {
    let mut window = with_the_sample();
    let before = window.state().state.session.setup.clone();
    click(&mut window, "Calibrate");
    wait(&mut window, |window| window.state().state.session.setup != before);
    click(&mut window, "Stop the search");
    assert!(window.state().state.calibration().is_none() && window.state().state.session.setup != before);
    click(&mut window, "Undo");
    assert_eq!(window.state().state.session.setup, before);
}

#[test]
fn a_late_fit_leaves_alone_what_was_opened_meanwhile() {
    let mut window = open("phantom-jam", "");
    act(&mut window, Action::Data(DataAction::LoadSample));
    wait(&mut window, |window| window.state().state.data.loaded.is_some());
    act(&mut window, Action::Data(DataAction::Fit { locked: Vec::new(), wave_speed: None }));
    let late = std::iter::repeat_with(|| window.state().state.jobs.finished())
        .flatten()
        .flatten()
        .find(|actions| !actions.is_empty())
        .unwrap();
    let other = preset("on-ramp", "");
    act(&mut window, Action::adopt(Ok(other.clone()), Path::new("other.ron")));
    late.into_iter().for_each(|action| act(&mut window, action));
    assert!(*window.state().state.session.setup == other && window.state().state.data.findings.is_empty());
}
