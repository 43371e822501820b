//! The kinetic equations.

use super::reference::{cases, numbers};
use super::*;
use crate::model::State;
use crate::model::kinetic::{Kinetic, Population, Processes};
use crate::scenario::Event;
use crate::units::{KMH, PER_KM};

pub const MODELS: [&str; 3] = ["prigogine", "paveri-fontana", "paveri-fontana-reduced"];
const V0: f64 = 120.0 * KMH;

fn population(simulation: &Simulation) -> Population {
    Population::clone(&simulation.picture().population.unwrap())
}

/// One cell in which everyone drives at about `slowed` times their wish, or at a random speed.
fn cell(changes: &str, density: f64, share: impl FnMut(usize, usize) -> f64) -> (Kinetic, Population) {
    let (model, mut share) = (model(&ring(changes)).as_kinetic().unwrap().clone(), share);
    let shares: Vec<f64> = model
        .classes
        .groups
        .iter()
        .flat_map(|group| (0..group.len()).map(|node| (node, group.len() - 1)))
        .map(|(node, top)| share(node, top))
        .collect();
    let mut population = Population::new(&model.classes, 1);
    population.set_cell(0, &shares, density, 0.0);
    (model, population)
}

fn act(model: &Kinetic, population: &mut Population, steps: usize, step: f64) {
    let mut processes = Processes::new(population);
    (0..steps).for_each(|_| processes.act(model, population, step));
}

/// The traffic and the vehicles that have left at some times, with steps of `share` times the usual length.
pub fn with_shorter_steps<const N: usize>(scenario: &Scenario, share: f64, stops: [f64; N]) -> [(Vec<State>, f64); N] {
    let start = started(scenario).now().clone();
    let (mut solver, mut tally, mut time) =
        (crate::solver::start(&start.conditions(), &start.states), start.tally.clone(), 0.0f64);
    stops.map(|stop| {
        while time < stop - 1e-9 {
            let longest = share / solver.stable_step(time, &tally.waiting, &tally.control_inputs).recip().ceil();
            time += crate::solver::step(&mut *solver, time, longest.min(stop - time), &mut tally).unwrap();
        }
        let mut states = start.states.to_vec();
        solver.read(&mut states);
        (states, tally.left)
    })
}

fn bell(x: f64, mean: f64, width: f64) -> f64 {
    (-0.5 * ((x - mean) / width).powi(2)).exp()
}

#[test]
fn the_reference_holds_for_the_equilibrium_and_for_a_road_left_to_relax() {
    for (scenario, case) in cases("kinetic") {
        for (i, density) in numbers(&case["density_per_km"]).into_iter().enumerate() {
            let mut uniform =
                changed(scenario.clone(), &format!("density_per_km={density} disturbance=none cells=8 duration_s=600"));
            uniform.events.push(Event::PaintSpeed { at_s: 0.0, x_km: vec![0.0, 10.0], speed_kmh: vec![5.0, 5.0] });
            for state in [model(&scenario).equilibrium(density * PER_KM), run(&uniform).now().states[3]] {
                let what = format!("{} at {density}", case["set"]);
                println!("{what}: {:.2} ± {:.2}", state.speed / KMH, state.variance.sqrt() / KMH);
                assert_near(state.speed / KMH, numbers(&case["speed_kmh"])[i], 2.0, &what);
                assert_near(state.variance.sqrt() / KMH, numbers(&case["speed_std_kmh"])[i], 2.0, &what);
            }
        }
    }
}

#[test]
fn every_uniform_equilibrium_balances_drive_and_braking() {
    for name in MODELS {
        let laws = model(&ring(&format!("model={name}")));
        for density in [0.01, 0.028, 0.04] {
            let state = laws.equilibrium(density);
            let hindrance = 1.0 - 0.9 / (1.0 + (density * 28.0f64).powi(6));
            let deficit = 10.0 * hindrance * density * state.variance / (1.0 - density * (7.0 + 0.6 * state.speed));
            assert_near(V0 - state.speed, deficit, 0.03 * deficit, format!("{name} at {density}"));
        }
    }
}

#[test]
fn vehicles_of_each_wish_are_kept_and_no_density_is_negative() {
    for name in MODELS {
        let mut scenario = ring(&format!("model={name} road_km=3 cells=60 density_per_km=40 amplitude=1"));
        scenario.features.push(crate::road::Feature::light(2.0, 100.0, 100.0));
        let mut simulation = Simulation::new(&scenario).unwrap();
        let by_wish = |population: Population| -> Vec<f64> {
            assert!(population.values.iter().all(|&value| value >= 0.0), "{name}");
            population
                .classes
                .groups
                .iter()
                .map(|group| 50.0 * population.values[60 * group.start..60 * group.end].iter().sum::<f64>())
                .collect()
        };
        let before = by_wish(population(&simulation));
        simulation.advance_to(300.0).unwrap();
        for (after, before) in by_wish(population(&simulation)).into_iter().zip(before) {
            assert_near(after, before, 1e-10, name);
        }
        let fullest = simulation.summary().highest_occupancy;
        assert!((0.9..=0.95 + 1e-12).contains(&fullest), "{name}: {fullest}");
    }
}

#[test]
fn without_interaction_speeds_relax_exactly() {
    let free = "passing=constant p=1";
    let (model, mut crowd) = cell(&format!("model=prigogine {free}"), 0.03, |node, _| bell(node as f64, 10.0, 3.0));
    let start = crowd.shares(0);
    act(&model, &mut crowd, 40, 0.25);
    for ((share, start), wish) in crowd.shares(0).into_iter().zip(start).zip(&model.classes.free_shares) {
        assert_near(share, wish + (start - wish) / std::f64::consts::E, 1e-14, "prigogine");
    }
    // Each driver's v₀ − v shrinks by e in τ, and so does the width of each wish's bell.
    let error = |classes: usize| {
        let start = |node: usize, top: usize| bell(node as f64 / top as f64, 0.4, 0.1);
        let (model, mut crowd) =
            cell(&format!("model=paveri-fontana speed_classes={classes} desired_classes=1 {free}"), 0.03, start);
        act(&model, &mut crowd, classes, 10.0 / classes as f64);
        let shrunk = std::f64::consts::E.recip();
        let exact: Vec<f64> = (0..=classes / 2)
            .map(|node| bell(2.0 * node as f64 / classes as f64, 1.0 - 0.6 * shrunk, 0.1 * shrunk))
            .collect();
        let total: f64 = exact.iter().sum();
        crowd.shares(0).iter().zip(exact).map(|(share, exact)| (share - exact / total).abs()).sum::<f64>()
    };
    let errors = [100, 200, 400].map(error);
    assert!(errors[2] < 0.01 && errors[0] > 8.0 * errors[2], "{errors:?}");
}

/// The paper's (moment1) and (moment2), for one distribution of speeds in both models.
#[test]
fn the_moments_obey_the_papers_equations() {
    let settings = "passing=constant p=0.4 finite_space=false speed_classes=192";
    let full = model(&ring(&format!("model=paveri-fontana {settings}"))).as_kinetic().unwrap().clone();
    let wish_share = |top: usize| {
        full.classes
            .groups
            .iter()
            .find(|group| group.len() == top + 1)
            .map_or(0.0, |group| full.classes.free_shares[group.end - 1])
    };
    let start = |node: usize, top: usize| wish_share(top) * bell(node as f64 / top as f64, 0.5, 0.12) / top as f64;
    let (_, paveri) = cell(&format!("model=paveri-fontana {settings}"), 0.02, start);
    let by_speed = paveri.by_speed(0);
    let (collective, prigogine) = cell(&format!("model=prigogine {settings}"), 0.02, |node, _| by_speed[node]);
    let rates = [(&full, &paveri), (&collective, &prigogine)].map(|(model, before)| {
        let mut after = before.clone();
        act(model, &mut after, 1, 1e-4);
        [0, 1, 2].map(|k| (after.moment(0, k, 0) - before.moment(0, k, 0)) / 1e-4)
    });
    let m = |k: i32, l: i32| paveri.moment(0, k, l);
    for k in 0..3 {
        let interaction = 0.6 * (m(1, 0) * m(k, 0) - m(k + 1, 0) * m(0, 0));
        let individual = if k == 0 { 0.0 } else { f64::from(k) * (m(k - 1, 1) - m(k, 0)) / 10.0 };
        let tolerance = 2e-3 * m(k, 0) / 10.0;
        assert_near(rates[0][k as usize], individual + interaction, tolerance, format!("moment1 for k = {k}"));
        assert_near(
            rates[1][k as usize],
            (m(0, k) - m(k, 0)) / 10.0 + interaction,
            4.0 * tolerance,
            format!("moment2 for k = {k}"),
        );
        assert_eq!((rates[0][k as usize] - rates[1][k as usize]).abs() > 10.0 * tolerance, k == 2, "k = {k}");
    }
}

#[test]
fn a_faster_vehicle_never_slows_a_slower_one() {
    // With τ this long, only interaction acts.
    let braking_only = |shares: &dyn Fn(usize, usize) -> f64, density: f64| {
        let (mut model, mut crowd) =
            cell("model=paveri-fontana passing=constant p=0 finite_space=false", density, shares);
        model.parameters.relaxation_time = f64::INFINITY;
        act(&model, &mut crowd, 20, 0.3);
        (model.classes.groups.clone(), crowd.shares(0))
    };
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..20 {
        let (slow, fast) = (random.usize(..15), random.usize(15..40));
        let (groups, shares) = braking_only(
            &|node, top| f64::from((node, top) == (slow, 21) || (node, top) == (fast, 41)),
            0.05 * random.f64() + 0.01,
        );
        assert_near(shares[groups[10].start + slow], 0.5, 1e-14, "the slow keep their speed");
        assert!(shares[groups[20].start + slow] > 0.01);
        assert_near(
            shares[groups[20].start + slow] + shares[groups[20].start + fast],
            0.5,
            1e-14,
            "the fast take only that speed",
        );
    }
}

#[test]
fn a_blockage_holds_back_a_queue_that_grows_upstream() {
    for name in MODELS {
        let scenario = from_ron(&format!(
            r#"(model: "{name}", boundary: "open", road_km: 2, cells: 40, density_per_km: 0, inflow_per_h: 900, duration_s: 400,
                features: [Blockage(at_km: 1.5, from_s: 0, to_s: 400)])"#
        ));
        let simulation = run(&scenario);
        assert_near(simulation.summary().vehicles_end, 100.0, 1e-9, name);
        let density = simulation.density_per_km();
        assert!(
            density[30..].iter().all(|&density| density == 0.0) && density[22] > 100.0 && density[5] < 15.0,
            "{name}: {density:?}"
        );
    }
}

#[test]
fn sliders_keep_the_distribution_and_unsupported_features_are_named() {
    let mut simulation = run(&ring("model=paveri-fontana cells=20 density_per_km=10 amplitude=1 duration_s=30"));
    let before = population(&simulation);
    simulation.perform(Event::set(Key::TAU, 30.0)).unwrap();
    assert!(population(&simulation).values.iter().zip(&before.values).all(|(new, old)| (new - old).abs() < 1e-16));
    simulation.perform(Event::set(Key::SPREAD, 20.0)).unwrap();
    assert_near(simulation.now().states[0].variance.sqrt() / KMH, 20.0, 2.0, "spread");
    let refusal = Simulation::new(&preset("slow-truck", "model=prigogine")).err().unwrap().to_string();
    assert!(refusal.contains("slow vehicle") && refusal.contains("prigogine"), "{refusal}");
}

#[test]
fn a_queue_lets_out_the_same_at_half_the_step() {
    for model in ["paveri-fontana", "paveri-fontana tau_s=20", "paveri-fontana-reduced"] {
        let scenario = road_case("kinetic-output-interval", &format!("model={model}"));
        let outflow = |share: f64| {
            let [(_, before), (_, after)] = with_shorter_steps(&scenario, share, [140.0, 200.0]);
            60.0 * (after - before)
        };
        let [usual, finer] = [1.0, 0.5].map(outflow);
        assert_near(usual, finer, 0.05 * finer, model);
    }
}
