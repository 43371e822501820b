//! The linear theory against the solver.

use super::*;
use crate::analysis::linear::Linearisation;
use crate::analysis::probe::Probe;
use crate::analysis::stability::{Axis, StabilityMap, Theory};
use crate::job::finish;
use crate::units::PER_KM;
use num_complex::Complex64;

fn wave_height(simulation: &Simulation) -> f64 {
    let now = simulation.now();
    let phase = |cell: usize| Complex64::cis(std::f64::consts::TAU * now.road.centre(cell) / now.road.length);
    now.states.iter().enumerate().map(|(cell, state)| state.density * phase(cell)).sum::<Complex64>().norm()
}

#[test]
fn small_waves_grow_and_fade_at_the_predicted_rate() {
    let older = ["payne", "phillips", "kuhne", "kerner-konhauser", "arz"]
        .map(|name| format!("model={name} diagram=kerner-konhauser"));
    let others =
        ["model=navier-stokes", "model=euler", "model=gkt v0_kmh=110 vehicle_length_m=6.25 headway_s=1.8 tau_s=35"]
            .map(String::from);
    let mut signs = Vec::new();
    for changes in older.iter().chain(&others) {
        // Denser Euler-like traffic has short waves that outgrow this one within seconds.
        for density in [10.0, if changes == "model=euler" { 24.0 } else { 35.0 }] {
            let scenario = ring(&format!(
                "{changes} density_per_km={density} road_km=2 cells=400 disturbance=sine amplitude=1e-7"
            ));
            let predicted =
                Linearisation::new(&model(&scenario), &scenario.parameters(), density * PER_KM).mode(2000.0).growth;
            let mut simulation = Simulation::new(&scenario).unwrap();
            // The start's other waves must have faded, and rounding must not yet have grown into jams.
            let start = if predicted > 0.01 { 60.0 } else { 200.0 };
            let heights = [start, start + 100.0].map(|time| {
                simulation.advance_to(time).unwrap();
                wave_height(&simulation)
            });
            let measured = (heights[1] / heights[0]).ln() / 100.0;
            // In `arz` the least damped wave is neutral, so a share of its rate means nothing.
            assert_near(measured, predicted, (0.05 * predicted.abs()).max(1e-6), format!("{changes} at {density}"));
            signs.push(predicted > 1e-4);
        }
    }
    assert!(signs.contains(&true) && signs.contains(&false));
}

#[test]
fn the_default_road_is_unstable_from_21_to_45() {
    let theory = Theory::of(&ring(""), 0.028);
    let [(low, high)] = theory.unstable[..] else { panic!("{:?}", theory.unstable) };
    assert_near(low / PER_KM, 21.1, 0.1, "lower edge");
    assert_near(high / PER_KM, 44.9, 0.1, "upper edge");
    assert_near(theory.capacity.flow * 3600.0, 2276.0, 1.0, "capacity");
    assert!(
        crate::words::stability(&theory)
            .starts_with("Unstable from 21 to 45 per km; at 28 per km a disturbance doubles in")
    );
}

#[test]
fn each_sliders_unstable_part_ends_where_the_band_of_densities_begins() {
    for key in [Key::TAU, Key::PASSING, Key::SPREAD, Key::VEHICLE_LENGTH, Key::DENSITY] {
        let (scenario, axis) = (ring("density_per_km=22"), Axis { key, range: key.slider_range().unwrap() });
        let parts =
            finish(async |progress| crate::analysis::stability::unstable_parts(&scenario, axis, 40, progress).await);
        let &(low, high) = parts.iter().find(|(low, high)| (low..=high).contains(&&scenario.number(key))).unwrap();
        let mut edge = scenario.clone();
        edge.set_value(key, if low > axis.range.0 { low } else { high }).unwrap();
        assert_near(Theory::of(&edge, 0.02).unstable[0].0 / PER_KM, edge.number(Key::DENSITY), 0.15, key.name());
    }
}

#[test]
fn payne_is_unstable_against_the_papers_claim() {
    let scenario = ring("model=payne diagram=greenshields road_km=100");
    // ρ²|Vₑ′| = 1/(2τ)
    let edge = (1.0 / (2.0 * 10.0 * 120.0 / 3.6 * 7.0f64)).sqrt();
    assert_near(Theory::of(&scenario, 0.028).unstable[0].0, edge, 1e-4, "edge");
}

#[test]
fn the_map_agrees_with_the_band() {
    let (across, up) = (Axis { key: Key::DENSITY, range: (0.0, 100.0) }, Axis { key: Key::TAU, range: (5.0, 35.0) });
    let map = finish(async |progress| StabilityMap::of(&ring(""), across, up, 15, progress).await);
    for y in [0, 7, 14] {
        let band = Theory::of(&ring(&format!("tau_s={}", up.centre(y, 15))), 0.02).unstable;
        for x in 0..15 {
            let inside = band.iter().any(|(low, high)| (*low..*high).contains(&(across.centre(x, 15) * PER_KM)));
            assert_eq!(map.growth[y * 15 + x] > 1e-8, inside, "column {x} of row {y}");
        }
    }
}

#[test]
fn the_probes_terms_add_up_to_what_the_solver_does() {
    for changes in ["", "model=kuhne", "model=arz"] {
        let mut simulation =
            Simulation::new(&ring(&format!("disturbance=sine road_km=4 cells=1600 sample_s=0.1 {changes}"))).unwrap();
        let [before, now, after] = [19.9, 20.0, 20.1].map(|time| {
            simulation.advance_to(time).unwrap();
            simulation.now().clone()
        });
        for cell in [100, 500, 900, 1300] {
            let probe = Probe::at(&now, cell);
            for (field, terms) in
                [(1, &probe.speed_terms), (2, &probe.variance_terms)].into_iter().filter(|(_, terms)| !terms.is_empty())
            {
                let value = |state: State| state.to_array()[field];
                let slope = (value(now.states[cell + 1]) - value(now.states[cell - 1])) / 5.0;
                let change = (value(after.states[cell]) - value(before.states[cell])) / 0.2 + probe.state.speed * slope;
                assert_near(
                    terms.iter().map(|term| term.value).sum(),
                    change,
                    0.03 * change.abs() + 2e-4,
                    format!("field {field} of `{changes}`"),
                );
            }
            if changes.is_empty() {
                let z = |speed: f64| (speed - probe.state.speed) / probe.state.variance.sqrt();
                let third: f64 = (-800..1200)
                    .map(|i| f64::from(i) * 0.1)
                    .map(|v| 0.1 * z(v).powi(3) * probe.distribution(v).1)
                    .sum();
                assert_near(third, probe.skewness, 1e-6, "skewness");
            }
        }
    }
}
