//! The two-equation models against a solver that shares no code with ours: their equations in
//! density and speed, by fourth-order differences and Runge–Kutta steps.

use super::*;
use crate::units::{KMH, PER_KM};
use rayon::prelude::*;
use std::f64::consts::{PI, SQRT_2, TAU};

const POINTS: usize = 200;
const WIDTH: f64 = 2000.0 / POINTS as f64;
/// A longer run would show the short waves that grow in `gkt` on so fine a grid.
const SETTINGS: &str = "road_km=2 cells=800 duration_s=10 disturbance=sine density_per_km=40 amplitude=0.3 tau_s=20 \
    diagram=greenshields kinematic_viscosity_m2s=400 viscosity_kmh=57.6 headway_s=1.8 sqrt_theta0_kmh=35";
const V0: f64 = 120.0 * KMH;
const LENGTH: f64 = 7.0;
const RELAXATION: f64 = 20.0;
const VARIANCE: f64 = 35.0 * KMH * 35.0 * KMH;

fn at(values: &[f64], index: isize) -> f64 {
    values[index.rem_euclid(POINTS as isize) as usize]
}

fn slope(values: &[f64]) -> Vec<f64> {
    let rise = |i: isize, by: isize| at(values, i + by) - at(values, i - by);
    (0..POINTS as isize).map(|i| (8.0 * rise(i, 1) - rise(i, 2)) / (12.0 * WIDTH)).collect()
}

/// By the cubic through the four nearest points.
fn between(values: &[f64], place: f64) -> f64 {
    let weight = |node: isize| {
        (-1..=2)
            .filter(|&other| other != node)
            .map(|other| (place.fract() - other as f64) / (node - other) as f64)
            .product::<f64>()
    };
    (-1..=2).map(|node| weight(node) * at(values, place as isize + node)).sum()
}

fn gkt_factor(density: f64) -> f64 {
    0.008 + 0.02 * (((density * LENGTH - 0.27) / 0.05).tanh() + 1.0)
}

fn gkt_target([density, speed]: [f64; 2], [density_ahead, speed_ahead]: [f64; 2]) -> f64 {
    let joint = gkt_factor(density) * speed * speed + gkt_factor(density_ahead) * speed_ahead * speed_ahead;
    let delta = (speed - speed_ahead) / joint.sqrt();
    let boltzmann = 2.0
        * (delta * (-0.5 * delta * delta).exp() / (2.0 * PI).sqrt()
            + (1.0 + delta * delta) * 0.5 * (1.0 + libm::erf(delta / SQRT_2)));
    V0 * (1.0
        - joint / (2.0 * gkt_factor(1.0 / LENGTH))
            * (density_ahead * 1.8 / (1.0 - density_ahead * LENGTH)).powi(2)
            * boltzmann)
}

fn rates(model: &str, fields: &[f64]) -> Vec<f64> {
    let (density, speed) = fields.split_at(POINTS);
    let of_both = |f: fn(f64, f64) -> f64| density.iter().zip(speed).map(|(&rho, &v)| f(rho, v)).collect::<Vec<_>>();
    let (density_slope, speed_slope) = (slope(density), slope(speed));
    let (bend, gkt_push) = (slope(&speed_slope), slope(&of_both(|rho, v| rho * gkt_factor(rho) * v * v)));
    let acceleration = |i: usize| {
        let (rho, v) = (density[i], speed[i]);
        let (relaxation, thinning) = ((V0 * (1.0 - rho * LENGTH) - v) / RELAXATION, -density_slope[i] / rho);
        let ahead = i as f64 + 1.2 * (LENGTH + 1.8 * v) / WIDTH;
        -v * speed_slope[i]
            + match model {
                "payne" => relaxation + V0 * LENGTH / (2.0 * RELAXATION) * thinning,
                "phillips" => relaxation + VARIANCE * (1.0 - 2.0 * rho * LENGTH) * thinning,
                "kuhne" => relaxation + VARIANCE * thinning + 400.0 * bend[i],
                "kerner-konhauser" => relaxation + VARIANCE * thinning + 16.0 / rho * bend[i],
                "arz" => relaxation + rho * V0 * LENGTH * speed_slope[i],
                _ => {
                    (gkt_target([rho, v], [between(density, ahead), between(speed, ahead)]) - v) / RELAXATION
                        - gkt_push[i] / rho
                }
            }
    };
    slope(&of_both(|rho, v| -rho * v)).into_iter().chain((0..POINTS).map(acceleration)).collect()
}

/// The speeds at the end.
fn solve(model: &str) -> Vec<f64> {
    let density = (0..POINTS).map(|i| 40.0 * PER_KM * (1.0 + 0.3 * (TAU * i as f64 / POINTS as f64).sin()));
    let steady = |rho: f64| match model {
        "gkt" => crate::numerics::roots::boundary(1e-3, V0, 50, |v| gkt_target([rho, v], [rho, v]) > v),
        _ => V0 * (1.0 - rho * LENGTH),
    };
    let (mut fields, step): (Vec<f64>, f64) = (density.clone().chain(density.map(steady)).collect(), 0.05);
    for _ in 0..200 {
        let (start, mut rate) = (fields.clone(), vec![0.0; 2 * POINTS]);
        for (reach, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            rate = rates(
                model,
                &start.iter().zip(&rate).map(|(value, rate)| value + reach * step * rate).collect::<Vec<_>>(),
            );
            fields.iter_mut().zip(&rate).for_each(|(value, rate)| *value += weight * step / 6.0 * rate);
        }
    }
    fields.split_off(POINTS)
}

#[test]
fn each_model_solves_its_own_equations_and_no_siblings() {
    let models = ["payne", "phillips", "kuhne", "kerner-konhauser", "arz", "gkt"];
    let exact: Vec<Vec<f64>> = models.par_iter().map(|model| solve(model)).collect();
    for (index, model) in models.iter().enumerate() {
        let simulation = run(&ring(&format!("model={model} {SETTINGS}")));
        let miss_kmh = |speeds: &Vec<f64>| {
            let miss =
                |i: usize| (field_at(&simulation, i as f64 * WIDTH, |state| state.speed) - speeds[i]).abs() / KMH;
            (1..POINTS).map(miss).sum::<f64>() / POINTS as f64
        };
        let misses: Vec<f64> = exact.iter().map(miss_kmh).collect();
        println!("{model}: {misses:?}");
        assert!(
            misses.iter().enumerate().all(|(other, &miss)| (miss < 0.003) == (other == index)),
            "{model}: {misses:?}"
        );
    }
}
