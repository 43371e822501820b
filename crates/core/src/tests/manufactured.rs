//! The full model against a manufactured solution: chosen fields, and the forcing that makes them exact.
//!
//! The forcing comes from the equations as the docs give them, by differences that share no code with the solver.

use super::*;
use crate::solver::{self, Tally};
use crate::units::KMH;
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

const LENGTH: f64 = 2000.0;
const DURATION: f64 = 8.0;

/// ρ, V, Θ and C, which travel at different speeds.
fn exact(x: f64, t: f64) -> [f64; 4] {
    let wave = |speed: f64, phase: f64| (TAU * (x - speed * t) / LENGTH + phase).sin();
    [
        0.028 + 0.006 * wave(10.0, 0.0),
        18.0 + 4.0 * wave(-5.0, 1.0),
        50.0 + 12.0 * wave(20.0, 2.0),
        70.0 + 15.0 * wave(3.0, 4.0),
    ]
}

fn slope(of: impl Fn(f64) -> f64, at: f64) -> f64 {
    (of(at + 0.05) - of(at - 0.05)) / 0.1
}

/// What the fields do in time, less what the equations of the default drivers would have them do.
fn forcing(x: f64, t: f64) -> [f64; 4] {
    let field = |k: usize| move |x: f64| exact(x, t)[k];
    let [density, speed, variance, covariance] = [0, 1, 2, 3].map(field);
    let free_share = |x: f64| 1.0 - density(x) * (7.0 + 0.6 * speed(x));
    let crowding = |x: f64| density(x) / free_share(x);
    let hindrance = |x: f64| 1.0 - 0.9 / (1.0 + (density(x) * 7.0 / 0.25).powi(6));
    let collisions = |x: f64| hindrance(x) * crowding(x) * (variance(x) / PI).sqrt();
    let pressure = |x: f64| crowding(x) * variance(x) - 36.0 * KMH * slope(speed, x) / free_share(x);
    // κΘₓ over Θ, which is also ζΘₓ over C.
    let conduction = |x: f64| 3.0 * crowding(x) * (1.0 + collisions(x).recip().min(120.0)) * slope(variance, x);
    let rates = [
        -slope(|x| density(x) * speed(x), x),
        -speed(x) * slope(speed, x) - slope(pressure, x) / density(x) + (120.0 * KMH - speed(x)) / 10.0
            - hindrance(x) * crowding(x) * variance(x),
        -speed(x) * slope(variance, x)
            + (slope(|x| conduction(x) * variance(x), x) - 2.0 * pressure(x) * slope(speed, x)) / density(x)
            + 2.0 * (covariance(x) - variance(x)) / 10.0
            + hindrance(x) * conduction(x) * variance(x),
        -slope(|x| speed(x) * covariance(x), x)
            + slope(|x| conduction(x) * covariance(x), x) / density(x)
            + ((45.0 * KMH).powi(2) - covariance(x)) / 10.0
            - 2.0 * collisions(x) * covariance(x)
            + 0.5 * hindrance(x) * conduction(x) * covariance(x),
    ];
    [0, 1, 2, 3].map(|k| slope(|t| exact(x, t)[k], t) - rates[k])
}

/// The mean error of each field, as a share of it. Half a step's forcing comes before each step, and half after it.
fn errors(arch: pulp::Arch, cells: usize) -> [f64; 4] {
    let now = started(&ring(&format!("road_km=2 cells={cells}"))).now().clone();
    let (road, step) = (&now.road, 20.0 / cells as f64);
    let mut states: Vec<State> = (0..cells).map(|cell| State::from_array(exact(road.centre(cell), 0.0))).collect();
    let (mut solver, mut tally) = (solver::start_on(arch, &now.conditions(), &states), Tally::new(road));
    let force = |states: &mut [State], time: f64| {
        for (cell, state) in states.iter_mut().enumerate() {
            let (own, forcing) = (state.to_array(), forcing(road.centre(cell), time));
            *state = State::from_array([0, 1, 2, 3].map(|k| own[k] + 0.5 * step * forcing[k]));
        }
    };
    for time in (0..(DURATION / step).round() as u32).map(|count| f64::from(count) * step) {
        force(&mut states, time + 0.25 * step);
        solver.write(&states);
        assert_eq!(solver::step(&mut *solver, time, step, &mut tally), Ok(step));
        solver.read(&mut states);
        force(&mut states, time + 0.75 * step);
    }
    let error =
        |cell: usize, k: usize| (states[cell].to_array()[k] / exact(road.centre(cell), DURATION)[k] - 1.0).abs();
    [0, 1, 2, 3].map(|k| (0..cells).map(|cell| error(cell, k)).sum::<f64>() / cells as f64)
}

#[test]
fn all_four_fields_converge_to_it_at_second_order_with_and_without_vector_instructions() {
    [pulp::Arch::Scalar, pulp::Arch::new()].into_par_iter().for_each(|arch| {
        let [coarse, fine] = [200, 400].map(|cells| errors(arch, cells));
        println!("{coarse:?} {fine:?}");
        for field in 0..4 {
            assert_near((coarse[field] / fine[field]).log2(), 2.0, 0.2, format!("the order of field {field}"));
        }
    });
}
