//! Two roads, joined by nothing but their demand and supply.

use super::*;
use crate::solver::{self, Ends, Tally};

/// The vehicles that have left the second road, and the density along both.
fn joined(scenarios: [&Scenario; 2], duration: f64) -> (f64, Vec<f64>) {
    let mut roads = scenarios.map(|scenario| started(scenario).now);
    let mut links = roads.each_ref().map(|road| solver::start(&road.conditions(), &road.states));
    let mut tallies = roads.each_ref().map(|road| Tally::new(&road.road));
    let mut time = 0.0;
    while time < duration {
        let step = (0..2)
            .map(|i| 0.8 * links[i].stable_step(time, &tallies[i].waiting, &Default::default()))
            .fold(duration - time, f64::min);
        let flow = Some(links[0].demand().min(links[1].supply()));
        links[0].advance(time, step, Ends { inflow: None, outflow: flow }, &mut tallies[0]).unwrap();
        links[1].advance(time, step, Ends { inflow: flow, outflow: None }, &mut tallies[1]).unwrap();
        time += step;
    }
    assert_near(tallies[0].left, tallies[1].entered, 1e-9, "across the joint");
    for ((road, link), tally) in roads.iter_mut().zip(&links).zip(&tallies) {
        let before = road.vehicles();
        link.read(&mut road.states);
        assert_near(road.vehicles(), before + tally.entered - tally.left, 1e-8, "balance");
    }
    (tallies[1].left, roads.iter().flat_map(|road| &road.states).map(|state| state.density).collect())
}

#[test]
fn two_joined_links_carry_a_queue_like_one_road() {
    for model in ["lwr", "arz", "navier-stokes"] {
        let road = |km: u32, features: &str| {
            from_ron(&format!(
                "(model: {model:?}, boundary: \"open\", disturbance: \"none\", density_per_km: 12, inflow_per_h: 1300, \
             road_km: {km}, cells: {}, duration_s: 900, features: [{features}])",
                50 * km
            ))
        };
        let closed = |km: f64| format!("Blockage(at_km: {km}, from_s: 300, to_s: 1000)");
        let whole = run(&road(6, &closed(4.0)));
        let (left, densities) = joined([&road(3, ""), &road(3, &closed(1.0))], 900.0);
        assert_near(left, whole.now.tally.left, 0.5, model);
        let tail = |densities: Vec<f64>| 20.0 * densities.iter().position(|&density| density > 0.05).unwrap() as f64;
        let (found, expected) = (tail(densities), tail(whole.now.states.iter().map(|state| state.density).collect()));
        assert!(expected < 2700.0, "{model}: the queue ends at {expected} m");
        assert_near(found, expected, 150.0, model);
    }
}
