//! The ends of an open road leave no mark on it.

use super::*;
use crate::scenario::{Disturbance, Event, PRESETS};
use crate::units::KMH;
use rayon::prelude::*;

/// The same road with 5 km more before it.
fn lengthened(scenario: &Scenario) -> Scenario {
    let (km, cells) = (scenario.number(Key::ROAD_LENGTH), scenario.number(Key::CELLS));
    let mut longer =
        changed(scenario.clone(), &format!("road_km={} cells={}", km + 5.0, (cells * (km + 5.0) / km).round()));
    for feature in longer.features.iter_mut() {
        let (start, end) = feature.span_km();
        feature.set_span_km(start + 5.0, end + 5.0);
    }
    for event in &mut longer.events {
        match event {
            Event::Brake { at_km, .. } => *at_km += 5.0,
            Event::PaintDensity { x_km, .. } => x_km.iter_mut().for_each(|x| *x += 5.0),
            _ => {}
        }
    }
    longer
}

/// From minute 40 to 80: the throughput, and the mean speed in km/h at some distances from the exit.
fn later_half(scenario: &Scenario, distances: &[f64]) -> (f64, Vec<f64>) {
    let mut simulation = started(scenario);
    simulation.advance_to(2400.0).unwrap();
    let (left, mut speeds) = (simulation.summary().vehicles_out, vec![0.0; distances.len()]);
    for time in (2405..=4800).step_by(5) {
        simulation.advance_to(time.into()).unwrap();
        let now = simulation.now();
        for (mean, distance) in speeds.iter_mut().zip(distances) {
            *mean += now.states[now.road.cell_at(now.road.length - distance)].speed / KMH / 480.0;
        }
    }
    (simulation.summary().vehicles_out - left, speeds)
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn every_fed_preset_is_the_same_on_a_longer_road() {
    let scenarios: Vec<Scenario> = PRESETS.iter().map(|entry| entry.scenario().unwrap()).collect();
    // A step lies in the middle of any road, and chance breaks a longer one down at another time.
    let is_comparable =
        |scenario: &&Scenario| scenario.disturbance() != Disturbance::Step && !scenario.has_random_arrivals();
    scenarios
        .par_iter()
        .filter(is_comparable)
        .filter(|scenario| !scenario.is_ring() && scenario.number(Key::INFLOW) > 0.0)
        .for_each(|scenario| {
            let length = 1000.0 * scenario.number(Key::ROAD_LENGTH);
            let distances = [length - 1.0, length - 101.0, length - 501.0, 0.51 * length];
            let [own, longer] = [scenario, &lengthened(scenario)].map(|scenario| later_half(scenario, &distances));
            assert_near(own.0, longer.0, 0.03 * longer.0, &scenario.description);
            for (own, longer) in own.1.into_iter().zip(longer.1) {
                assert_near(own, longer, 8.0, &scenario.description);
            }
        });
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn a_queue_at_the_entrance_lets_out_what_a_jam_does() {
    let ring = run(&ring("")).now().states.clone();
    let outflow = 3600.0 * ring.iter().max_by(|a, b| a.speed.total_cmp(&b.speed)).unwrap().flow();
    [40, 100, 200, 400].par_iter().for_each(|cells| {
        let mut simulation = started(&road_case("burst-at-entrance", &format!("road_km=4 cells={cells}")));
        let inflow = flow_past(&mut simulation, 0.0, 1200.0, 2400.0);
        assert_near(inflow, outflow, 0.03 * outflow, cells);
        assert!(inflow >= 1100.0 && simulation.summary().regime == "free", "{cells}: {inflow}");

        // A slider must not forget the jam outside.
        simulation.perform(Event::set(Key::BRAKING_TIME, 1.01)).unwrap();
        assert_near(flow_past(&mut simulation, 0.0, 2400.0, 2460.0), inflow, 10.0, cells);
    });
    assert!(run(&road_case("burst-at-entrance", "")).summary().vehicles_waiting < 0.01);
}

/// A queue beyond the exit clears. The road must end as if there had been none.
#[test]
fn no_slow_traffic_stays_at_the_exit() {
    for changes in ["", "drivers=motorway cells=40", "model=gkt headway_s=1.8", "model=kuhne", "model=arz"] {
        let text = r#"(boundary: "open", disturbance: "none", road_km: 3, cells: 100, density_per_km: 8, inflow_per_h: 900,
            exit_speed_schedule: [(0, 5), (500, 5), (501, 130)], duration_s: 3000)"#;
        let summary = run(&changed(from_ron(text), changes)).summary();
        assert!(
            summary.lowest_speed_kmh < 40.0 && summary.max_speed_kmh - summary.min_speed_kmh < 0.1,
            "{changes}: {summary:?}"
        );
    }
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn a_backlog_before_a_free_road_clears_and_leaves_no_trace() {
    let others = [
        "cells=300",
        "model=gkt headway_s=1.8 tau_s=35",
        "model=arz",
        "drivers=default inflow_per_h=1000 features.1.open_lanes=0.5 features.1.to_s=600",
    ];
    others.into_par_iter().chain([""]).for_each(|changes| {
        let mut road = started(&road_case("entrance-never-clears", changes));
        let [cleared, later] = [4200.0, 4800.0].map(|time| {
            road.advance_to(time).unwrap();
            road.summary()
        });
        assert!(cleared.lowest_speed_kmh < 40.0 && cleared.vehicles_waiting < 0.01, "{changes}: {cleared:?}");
        assert!(later.max_speed_kmh - later.min_speed_kmh < 0.1, "{changes}: {later:?}");
    });
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn a_limit_at_the_entrance_passes_what_it_does_further_on() {
    ["model=payne", "model=arz", "model=navier-stokes drivers=motorway", "model=gkt headway_s=1.8"]
        .par_iter()
        .for_each(|changes| {
            let road = road_case("limit-at-entrance", &format!("road_km=5 cells=250 {changes}"));
            let [own, longer] = [&road, &lengthened(&road)].map(|road| later_half(road, &[]).0);
            assert_near(own, longer, 0.05 * longer, changes);
        });
}

#[test]
fn a_kinetic_entrance_follows_its_demand() {
    let first_cell = |demand: &str| {
        let road = r#"model: "paveri-fontana", speed_classes: 16, desired_classes: 4, boundary: "open", road_km: 1, cells: 25"#;
        run(&from_ron(&format!("({road}, density_per_km: 0, duration_s: 300, {demand})"))).now().states[0]
    };
    let steady = first_cell("inflow_per_h: 1500");
    for demand in [
        "inflow_per_h: 1500, inflow_schedule: [(50, 0), (60, 1)]",
        r#"inflow_per_h: 100, events: [Set(at_s: 50, key: "inflow_per_h", value: 1500)]"#,
    ] {
        assert_near(first_cell(demand).speed, steady.speed, 1e-6, demand);
    }
}
