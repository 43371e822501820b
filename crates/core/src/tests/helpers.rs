//! What the tests of all crates share.

#![allow(dead_code)]

use jamlab_core::key::Key;
use jamlab_core::model::{Model, State};
use jamlab_core::{Scenario, Simulation};

/// The path of a file of the repository. Tests run in the folder of their own crate.
pub fn in_repository(path: &str) -> String {
    let is_top = |folder: &&std::path::Path| folder.join("presets").is_dir();
    let top = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().find(is_top).unwrap();
    top.join(path).to_str().unwrap().to_owned()
}

/// A preset, with changes such as `"tau_s=20 model=lwr"`.
pub fn preset(name: &str, changes: &str) -> Scenario {
    changed(Scenario::load(name).unwrap(), changes)
}

pub fn changed(mut scenario: Scenario, changes: &str) -> Scenario {
    for change in changes.split_whitespace() {
        let (key, value) = change.split_once('=').unwrap();
        scenario.set(key, value).unwrap();
    }
    scenario
}

pub fn ring(changes: &str) -> Scenario {
    preset("phantom-jam", changes)
}

pub fn model(scenario: &Scenario) -> Model {
    Model::new(&scenario.parameters())
}

pub fn run(scenario: &Scenario) -> Simulation {
    let mut simulation = Simulation::new(scenario).unwrap();
    simulation.advance_to(scenario.number(Key::DURATION)).unwrap();
    simulation
}

pub fn from_ron(text: &str) -> Scenario {
    Scenario::from_ron(text).unwrap()
}

/// A scenario of `tests/cases/roads`, with changes.
pub fn road_case(name: &str, changes: &str) -> Scenario {
    preset(&in_repository(&format!("tests/cases/roads/{name}.ron")), changes)
}

/// The mean flow past a place between two times, over all lanes and per hour.
pub fn flow_past(simulation: &mut Simulation, km: f64, from_s: f64, to_s: f64) -> f64 {
    let face = (1000.0 * km / simulation.now().road.cell_width).round() as usize;
    let [before, after] = [from_s, to_s].map(|time| {
        simulation.advance_to(time).unwrap();
        simulation.now().tally.passed[face]
    });
    3600.0 * (after - before) / (to_s - from_s)
}

pub fn vehicles(simulation: &Simulation) -> &[jamlab_core::solver::Vehicle] {
    simulation.now().singles.as_ref().unwrap()
}

pub fn started(scenario: &Scenario) -> Simulation {
    Simulation::new(scenario).unwrap()
}

#[track_caller]
pub fn assert_balanced(simulation: &Simulation, what: &str) {
    let summary = simulation.summary();
    assert_near(summary.vehicles_start + summary.vehicles_in - summary.vehicles_out, summary.vehicles_end, 1e-9, what);
    assert_near(summary.vehicles_in + summary.vehicles_waiting, summary.vehicles_demanded, 1e-9, what);
    assert_near(
        summary.trucks_start + summary.trucks_in - summary.trucks_out,
        summary.trucks_end,
        1e-9,
        format!("trucks, {what}"),
    );
    assert!(
        simulation.now().states.iter().all(|state| state.to_array().iter().all(|value| value.is_finite())),
        "{what}"
    );
}

/// Linear between the cells' centres.
pub fn field_at(simulation: &Simulation, position: f64, field: impl Fn(State) -> f64) -> f64 {
    let now = simulation.now();
    let points: Vec<_> =
        now.states.iter().enumerate().map(|(cell, &state)| (now.road.centre(cell), field(state))).collect();
    jamlab_core::numerics::polyline::value(&points, position).unwrap()
}

/// The mean distance between the density and `exact`, per km.
pub fn density_error(simulation: &Simulation, exact: impl Fn(f64) -> f64) -> f64 {
    let now = simulation.now();
    let errors =
        now.states.iter().enumerate().map(|(cell, state)| (state.density - exact(now.road.centre(cell))).abs());
    1000.0 * errors.sum::<f64>() / now.states.len() as f64
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64, what: impl std::fmt::Display) {
    assert!((found - expected).abs() <= tolerance, "{what}: {found} is not within {tolerance} of {expected}");
}
