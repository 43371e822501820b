//! Exact solutions of the older models.

use super::*;
use crate::numerics::roots::{EXACT, boundary};
use crate::units::{KMH, PER_KM};
use std::f64::consts::TAU;

const V0: f64 = 120.0 * KMH;
const LENGTH: f64 = 7.0;

fn greenshields(density: f64) -> f64 {
    V0 * (1.0 - density * LENGTH)
}

fn kerner_konhauser(density: f64) -> f64 {
    V0 * (1.0 / (1.0 + ((density * LENGTH - 0.25) / 0.06).exp()) - 3.72e-6)
}

/// Osher's formula: the entropy solution for a flux of any shape.
fn riemann(speed: fn(f64) -> f64, left: f64, right: f64, ray: f64) -> f64 {
    let cost = |density: f64| (right - left).signum() * density * (speed(density) - ray);
    (0..=4000)
        .map(|i| left + (right - left) * f64::from(i) / 4000.0)
        .min_by(|a, b| cost(*a).total_cmp(&cost(*b)))
        .unwrap()
}

#[test]
fn lwr_solves_riemann_problems() {
    for (name, speed) in [("greenshields", greenshields as fn(f64) -> f64), ("kerner-konhauser", kerner_konhauser)] {
        for (left, right) in [(20.0, 110.0), (120.0, 10.0), (35.0, 90.0), (90.0, 30.0), (60.0, 0.0)] {
            let amplitude = right / left - 1.0;
            let plain = ring(&format!(
                "model=lwr diagram={name} road_km=20 cells=2000 duration_s=60 disturbance=step density_per_km={left} amplitude={amplitude}"
            ));
            // A light that stays green makes the road uneven, which shortens the steps.
            let mut general = plain.clone();
            general.features.push(crate::road::Feature::Light {
                at_km: 5.0,
                red_s: 1.0,
                green_s: 1e3,
                offset_s: 500.0,
                amber_s: 0.0,
            });
            // The ring has a second jump where it closes.
            let exact = |x: f64| match x {
                ..5000.0 => riemann(speed, right * PER_KM, left * PER_KM, x / 60.0),
                ..15_000.0 => riemann(speed, left * PER_KM, right * PER_KM, (x - 10_000.0) / 60.0),
                _ => riemann(speed, right * PER_KM, left * PER_KM, (x - 20_000.0) / 60.0),
            };
            // As much as one cell on the wrong side of each jump.
            let one_cell = 2.0 * (left - right).abs() / 2000.0;
            for simulation in [plain, general].map(|scenario| run(&scenario)) {
                assert_near(density_error(&simulation, exact), 0.0, one_cell, format!("{name} from {left} to {right}"));
            }
        }
    }
}

/// By the Cole–Hopf transformation, for the wave speed c = V₀(1 − 2ρl).
#[test]
fn lwr_diffusion_solves_burgers_equation() {
    let (mean, amplitude, diffusion, time, k) = (0.04, 0.5, 800.0, 150.0, TAU / 4000.0);
    let simulation = run(&ring(
        "model=lwr-diffusion diagram=greenshields diffusion_m2s=800 road_km=4 cells=800 duration_s=150 disturbance=sine density_per_km=40 amplitude=0.5",
    ));
    let (drift, swing) = (V0 * (1.0 - 2.0 * mean * LENGTH), -2.0 * V0 * LENGTH * mean * amplitude);
    let exact = |x: f64| {
        let (mut moment, mut total) = (0.0, 0.0);
        for distance in (-4000..=4000).map(|i| f64::from(i) * 2.0) {
            let potential = -swing * (k * (x - drift * time - distance)).cos() / k;
            let weight = (-(potential + distance * distance / (2.0 * time)) / (2.0 * diffusion)).exp();
            (moment, total) = (moment + weight * distance / time, total + weight);
        }
        mean - moment / total / (2.0 * V0 * LENGTH)
    };
    assert_near(density_error(&simulation, exact), 0.0, 0.002, "mean error per km");
}

/// Without relaxation: a shock or fan that keeps V − Vₑ, then a contact at the speed ahead.
#[test]
fn arz_solves_riemann_problems() {
    for (left, left_kmh, right, right_kmh) in
        [(30.0, 80.0, 50.0, 30.0), (80.0, 20.0, 30.0, 60.0), (40.0, 50.0, 100.0, 0.0), (110.0, 0.0, 20.0, 70.0)]
    {
        let scenario = Scenario::from_ron(&format!(
            r#"(model: "arz", diagram: "greenshields", tau_s: 10000, road_km: 4, cells: 4000, duration_s: 10,
                disturbance: "step", density_per_km: {left}, amplitude: {}, events: [
                PaintSpeed(at_s: 0, x_km: [0, 2, 2, 4], speed_kmh: [{left_kmh}, {left_kmh}, {right_kmh}, {right_kmh}])])"#,
            right / left - 1.0
        ));
        let simulation = run(&scenario.unwrap());
        let (left, right, contact) = (left * PER_KM, right * PER_KM, right_kmh * KMH);
        let excess = left_kmh * KMH - greenshields(left);
        let middle = (1.0 - (contact - excess) / V0) / LENGTH;
        for ray in (-40..=40).map(f64::from).filter(|ray| (ray - contact).abs() > 3.0) {
            let exact =
                |ray: f64| if ray > contact { right } else { riemann(greenshields, left, middle, ray - excess) };
            let found = field_at(&simulation, 2000.0 + 10.0 * ray, |state| state.density);
            let (low, high) = (exact(ray - 0.3).min(exact(ray + 0.3)), exact(ray - 0.3).max(exact(ray + 0.3)));
            assert!(found > 0.99 * low && found < 1.01 * high, "{found} at {ray} m/s is not in {low}..{high}");
        }
    }
}

#[test]
fn kuhne_is_unstable_just_where_its_criterion_says() {
    let scenario = ring("model=kuhne diagram=kerner-konhauser");
    let (laws, parameters) = (model(&scenario), scenario.parameters());
    for wavelength in [500.0, 2000.0, 10_000.0] {
        let threshold = 45.0 * KMH * (1.0 + 10.0 * 500.0 * (TAU / wavelength).powi(2));
        let criterion = |density: f64| {
            density * (kerner_konhauser(density - 1e-7) - kerner_konhauser(density + 1e-7)) / 2e-7 > threshold
        };
        let grows = |density: f64| {
            crate::analysis::linear::Linearisation::new(&laws, &parameters, density).mode(wavelength).growth > 0.0
        };
        for stable in [0.005, 0.1] {
            let edges = [boundary(0.04, stable, EXACT, criterion), boundary(0.04, stable, EXACT, grows)];
            assert_near(edges[1] / PER_KM, edges[0] / PER_KM, 0.01, wavelength);
        }
    }
}

/// The paper's equations (VR) and (TR), integrated until nothing changes.
#[test]
fn the_equilibrium_is_where_the_papers_relaxation_ends() {
    let laws = model(&ring(""));
    for density in [0.005, 0.02, 0.03, 0.05, 0.08] {
        let hindrance = 1.0 - 0.9 / (1.0 + (density * LENGTH / 0.25).powi(6));
        let (mut speed, mut variance) = (0.0, 10.0);
        for _ in 0..100_000 {
            let rate = 10.0 * hindrance * density / (1.0 - density * (LENGTH + 0.6 * speed));
            speed += 1e-3 * (V0 - rate * variance - speed);
            variance += 1e-3 * (156.25 - 2.0 * rate * variance * (variance / std::f64::consts::PI).sqrt() - variance);
        }
        assert_near(laws.equilibrium(density).speed, speed, 1e-8, density);
        assert_near(laws.equilibrium(density).variance, variance, 1e-7, density);
    }
}
