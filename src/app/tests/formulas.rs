//! The editor of formulas.

use super::*;
use crate::app::state::layout::Layout;

fn with_equations(name: &str, changes: &str) -> Window {
    let mut window = open(name, changes);
    let mut layout: Layout = window.state().state.layout.clone();
    layout.reveal(View::Equations);
    window.set_size(vec2(1600.0, 1400.0));
    act(&mut window, Action::Arrange(layout));
    settle(&mut window);
    window
}

fn retype(window: &mut Window, label: &str, text: &str) {
    window.get_by_label(label).focus();
    window.run_steps(2);
    window.key_press_modifiers(Modifiers::COMMAND, egui::Key::A);
    window.run_steps(2);
    window.get_by_label(label).type_text(text);
    settle(window);
}

/// As the solver has it.
fn running(window: &Window) -> Arc<Scenario> {
    window.state().state.session.roads[0].now.settings.clone()
}

#[test]
fn a_copy_is_edited_on_the_running_road_and_taken_back() {
    let mut window = with_equations("lwr", "");
    let starts = window.state().state.session.starts;
    click(&mut window, "Edit a copy of the speed law");
    assert_eq!(running(&window).value(Key::DIAGRAM), "formula".into());

    retype(&mut window, "Speed formula", "V0 - rho");
    window.get_by_label_contains("subtracts a density from a speed");
    retype(&mut window, "Speed formula", "V0 * exp(-rho / rho_c)");
    assert_eq!(running(&window).values.text(Key::SPEED_FORMULA), "V0 * (1 - rho * l)");

    click(&mut window, "Make rho_c a parameter");
    assert_near(
        3.6 * window.state().state.session.roads[0].now.model.equilibrium(0.03).speed,
        120.0 / 1f64.exp(),
        1e-6,
        "Vₑ",
    );
    window.get_by_role_and_label(Role::Slider, "rho_c");
    window.get_by_label_contains("still gives 1.03 km/h");
    retype(&mut window, "Unit of rho_c", "km");
    window.get_by_label_contains("must be a pure number");
    assert_eq!(running(&window).values.parameters[0].unit, "1/km");

    act(&mut window, Action::Undo);
    settle(&mut window);
    assert_eq!(window.get_by_label("Speed formula").value().unwrap(), "V0 * (1 - rho * l)");
    act(&mut window, Action::Undo);
    settle(&mut window);
    assert_eq!(*running(&window), preset("lwr", ""));
    assert_eq!(window.state().state.session.starts, starts);
}

#[test]
fn a_run_that_a_formula_has_stopped_starts_again_with_the_next() {
    let mut window = with_equations("kuhne", "cells=100");
    click(&mut window, "Edit a copy of the acceleration");
    retype(&mut window, "Acceleration formula", "V / tau");
    wait(&mut window, |window| window.state().state.session.halt.is_some());
    retype(&mut window, "Acceleration formula", "(Ve - V) / tau + V0 * V_x");
    wait(&mut window, |window| {
        window.state().state.session.halt.is_none() && window.state().state.session.clock > 60.0
    });

    act(&mut window, Action::Set(Key::MODEL, "custom-following".into()));
    settle(&mut window);
    assert!(window.state().state.session.roads[0].now.singles.is_some());
    act(&mut window, Action::Undo);
    settle(&mut window);
    assert_eq!(running(&window).values.text(Key::ACCELERATION_FORMULA), "(Ve - V) / tau + V0 * V_x");
}

#[test]
fn a_formula_that_was_passed_on_the_way_leaves_no_axis_behind() {
    let mut window = with_equations("underwood", "");
    let mut top_after = |formula: &str| {
        retype(&mut window, "Speed formula", formula);
        window.state().state.session.ranges.axis(Field::Speed).range.1
    };
    let tops = ["V0 * (1 - rho * l)", "5 * V0", "V0 * (1 - rho * l)"].map(&mut top_after);
    assert!(tops[1] > 600.0 && tops[2] == tops[0], "{tops:?}");
}
