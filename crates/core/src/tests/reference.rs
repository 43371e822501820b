//! The values in `tests/reference.json`, which independent solvers produced.

use super::*;
use crate::analysis::linear::Linearisation;
use crate::units::{KMH, MINUTE, PER_KM};
use serde_json::Value;

pub fn cases(group: &str) -> Vec<(Scenario, Value)> {
    let all: Value = serde_json::from_str(include_str!("../../../../tests/reference.json")).unwrap();
    let case = |case: &Value| {
        let changes: Vec<_> =
            case["set"].as_object().unwrap().iter().map(|(key, value)| format!("{key}={value}")).collect();
        (ring(&changes.join(" ")), case.clone())
    };
    let cases: Vec<_> = all[group].as_array().unwrap().iter().map(case).collect();
    assert!(!cases.is_empty());
    cases
}

pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[test]
fn equilibrium() {
    for (scenario, case) in cases("equilibrium") {
        for (i, density) in numbers(&case["density_per_km"]).into_iter().enumerate() {
            let state = model(&scenario).equilibrium(density * PER_KM);
            let what = format!("{} at {density}", case["set"]);
            assert_near(state.speed / KMH, numbers(&case["speed_kmh"])[i], 0.01, &what);
            assert_near(state.variance.sqrt() / KMH, numbers(&case["speed_std_kmh"])[i], 0.01, &what);
        }
    }
}

#[test]
fn stability() {
    for (scenario, case) in cases("stability") {
        for row in case["rows"].as_array().unwrap() {
            let number = |name: &str| row[name].as_f64().unwrap();
            let linear =
                Linearisation::new(&model(&scenario), &scenario.parameters(), number("density_per_km") * PER_KM);
            let (mode, growth) = (linear.mode(number("wavelength_m")), number("growth_per_min"));
            let what = format!("{} {row}", case["set"]);
            assert_near(mode.growth * MINUTE, growth, (0.01 * growth.abs()).max(0.002), &what);
            assert_near(mode.phase_speed / KMH, number("phase_speed_kmh"), 0.5, &what);
        }
    }
}

#[test]
fn smooth() {
    type Reader = fn(State) -> f64;
    let fields: [(&str, Reader); 3] = [
        ("density_per_km", |state| state.density / PER_KM),
        ("speed_kmh", |state| state.speed / KMH),
        ("speed_std_kmh", |state| state.variance.sqrt() / KMH),
    ];
    for (scenario, case) in cases("smooth") {
        let simulation = run(&changed(scenario, "cells=800"));
        for (name, field) in
            fields.into_iter().filter(|(name, _)| *name == "density_per_km" || case.get(name).is_some())
        {
            for (x, expected) in numbers(&case["x_m"]).into_iter().zip(numbers(&case[name])) {
                assert_near(
                    field_at(&simulation, x, field),
                    expected,
                    0.003 * expected,
                    format!("{} {name} at {x}", case["set"]),
                );
            }
        }
    }
}

#[test]
fn jam() {
    for (scenario, case) in cases("jam") {
        let summary = run(&scenario).summary();
        let check = |name: &str, found: f64, tolerance: f64| {
            assert_near(found, case[name].as_f64().unwrap(), tolerance, format!("{} {name}", case["set"]))
        };
        check("wave_speed_kmh", summary.wave_speed_kmh.unwrap(), 1.5);
        check("min_speed_kmh", summary.min_speed_kmh, 2.0);
        check("max_speed_kmh", summary.max_speed_kmh, 2.0);
        check("max_density_per_km", summary.max_density_per_km, 0.05 * case["max_density_per_km"].as_f64().unwrap());
    }
}

/// Grid and step are halved together, so this is the order in space and time.
#[test]
fn the_solution_converges_at_second_order() {
    for changes in ["", "model=kerner-konhauser diagram=kerner-konhauser amplitude=0.03", "model=lwr-diffusion"] {
        let solve = |cells| {
            run(&ring(&format!("disturbance=sine road_km=4 duration_s=40 cells={cells} {changes}")))
                .now()
                .states
                .clone()
        };
        let solutions = [200, 400, 800].map(solve);
        for field in 0..if changes.is_empty() { 4 } else { 2 } {
            let distance = |coarse: &[State], fine: &[State]| {
                let gap = |(a, b): (&State, &[State])| {
                    (a.to_array()[field] - 0.5 * (b[0].to_array()[field] + b[1].to_array()[field])).abs()
                };
                coarse.iter().zip(fine.chunks(2)).map(gap).sum::<f64>() / coarse.len() as f64
            };
            let order = (distance(&solutions[0], &solutions[1]) / distance(&solutions[1], &solutions[2])).log2();
            println!("order {order:.2} in field {field} of `{changes}`");
            assert!(order >= 1.8, "order {order} in field {field} of `{changes}`");
        }
    }
}
