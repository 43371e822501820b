//! Explicit lanes.

use super::trucks::assert_alike;
use super::*;
use crate::road::Feature;
use crate::scenario::Event;
use crate::sim::soak::random_feature;
use crate::sim::{Part, Split};
use rayon::prelude::*;

#[test]
fn identical_lanes_without_a_bias_are_the_averaged_road() {
    for (name, changes) in [
        ("phantom-jam", "lanes=3"),
        ("speed-limit", "lanes=2"),
        ("traffic-light", "model=navier-stokes lanes=2 inflow_per_h=2000"),
    ] {
        let averaged = preset(name, &format!("{changes} duration_s=300 cells=200"));
        assert_alike(&changed(averaged.clone(), "lane_model=explicit keep_right=false"), &averaged);
    }
}

/// Stations 1 to 10 on 11 June 2001, from data published by A. Kesting: density, truck share, and by lane flow share and speed.
#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn three_lanes_are_used_as_on_the_a5() {
    let measured = [
        (3.2, 0.48, [0.19, 0.38, 0.43], [167.0, 136.0, 90.0]),
        (6.8, 0.27, [0.32, 0.41, 0.27], [156.0, 131.0, 93.0]),
        (12.6, 0.23, [0.41, 0.37, 0.22], [117.0, 106.0, 84.0]),
        (17.2, 0.17, [0.43, 0.38, 0.20], [99.0, 92.0, 81.0]),
    ];
    measured.into_par_iter().for_each(|(density, trucks, shares, speeds)| {
        let end = run(&preset("three-lanes", &format!("density_per_km={density} truck_share={trucks}"))).summary();
        let flow: f64 = end.by_lane.iter().map(|lane| lane.flow_per_h).sum();
        for (index, lane) in end.by_lane.iter().enumerate() {
            assert_near(lane.flow_per_h / flow, shares[index], 0.06, format!("share of lane {index} at {density}"));
            assert_near(lane.speed_kmh, speeds[index], 12.0, format!("speed of lane {index} at {density}"));
        }
        assert!(10.0 * end.by_lane[2].density_per_km * end.by_lane[2].truck_share > 0.7 * end.trucks_end);
    });
}

fn explicit_road(more: &str) -> Simulation {
    run(&from_ron(&format!(
        r#"(drivers: "motorway", lane_model: "explicit", lanes: 3, boundary: "open", disturbance: "none", density_per_km: 6,
        inflow_per_h: 600, truck_share: 0.2, road_km: 6, cells: 200, duration_s: 600, features: [{more}])"#
    )))
}

#[test]
fn lanes_end_ramps_meet_the_outer_one_and_bans_hold() {
    let flows = |end: &Simulation, km: f64| -> Vec<f64> {
        end.now().lanes.iter().map(|lane| 3600.0 * lane.states[end.now().road.cell_at(1000.0 * km)].flow()).collect()
    };
    for closure in [
        "Lanes(from_km: 3, to_km: 6, lanes: 2)",
        "Blockage(at_km: 3, from_s: 0, to_s: 9000, open_lanes: 2), NoLaneChange(from_km: 3, to_km: 4)",
    ] {
        let mut closed = explicit_road(closure);
        assert!(flows(&closed, 3.9)[2] < 1e-3);
        assert_near(flow_past(&mut closed, 3.9, 1200.0, 2400.0), 1800.0, 20.0, closure);
    }
    let ramps = explicit_road(
        "NoLaneChange(from_km: 0, to_km: 6), OnRamp(at_km: 1, flow_per_h: 100), OffRamp(at_km: 4, share: 0.2)",
    );
    for (km, outer) in [(3.0, 900.0), (5.5, 900.0 - 420.0)] {
        flows(&ramps, km)
            .into_iter()
            .zip([600.0, 600.0, outer])
            .for_each(|(flow, expected)| assert_near(flow, expected, 6.0, km));
    }
    assert_near(
        flows(&explicit_road("OffRamp(at_km: 3, share: 0.6)"), 5.0).iter().sum(),
        720.0,
        15.0,
        "more leave than the outer lane had",
    );
    let banned = explicit_road("NoOvertaking(from_km: 1, to_km: 6)");
    assert!(banned.now().lanes[..2].iter().all(|lane| lane.states[199].trucks < 1e-3));
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn each_class_balances_and_none_reverses_under_random_edits() {
    (0..16).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let [boundary, lane_model] = [["open", "ring"][seed as usize % 2], ["explicit", "explicit", "averaged"][seed as usize % 3]];
        let mut simulation = started(&ring(&format!("boundary={boundary} lane_model={lane_model} lanes={} truck_share=0.25 density_per_km=18 road_km=3 cells=80", random.u32(1..4))));
        for edit in 1..=25 {
            let (at_km, mut features) = (2.4 * random.f64(), simulation.now().settings.features.to_vec());
            features.retain(|_| random.u8(..5) > 0);
            features.push(match random.u8(..8) {
                0 => Feature::NoLaneChange { from_km: at_km, to_km: at_km + 0.5 },
                1 => Feature::NoOvertaking { from_km: at_km, to_km: 3.0 },
                _ => random_feature(&mut random, at_km, at_km + 0.5, simulation.time_s()),
            });
            features.iter_mut().for_each(|feature| _ = feature.set_number("truck_share", (at_km * 7.0).fract()));
            let event = match random.u8(..10) {
                0 => Event::set(Key::TRUCK_SHARE, *random.choice(&[0.0, 0.1, 0.6, 1.0]).unwrap()),
                1 => Event::set(Key::TRUCK_LENGTH, 8.0 + 17.0 * random.f64()),
                2 => Event::set(Key::TRUCK_SPEED, 50.0 + 80.0 * random.f64()),
                3 => Event::set(Key::KEEP_RIGHT, random.bool()),
                4 => Event::Brake { at_s: 0.0, at_km },
                5 => Event::PaintDensity { at_s: 0.0, x_km: vec![at_km, at_km + 0.4], density_per_km: vec![60.0 * random.f64(); 2] },
                _ => Event::Rebuild { at_s: 0.0, features },
            };
            let what = format!("seed {seed}, edit {edit}, {event:?}");
            // An edit that does not fit is refused, and changes nothing.
            let _ = simulation.perform(event);
            simulation.advance_to(20.0 * f64::from(edit)).unwrap_or_else(|error| panic!("{what}: {error}"));
            assert_balanced(&simulation, &what);
            for (road, states) in simulation.now().fluids() {
                for (cell, state) in states.iter().enumerate() {
                    let paces = road.mixture.paces(state.trucks, state.covariance, road.speeds_at(cell));
                    assert!(state.density >= 0.0 && (0.0..=1.0).contains(&state.trucks) && road.mixture.occupancy(state) <= 1.0, "{what}");
                    assert!(paces.iter().all(|pace| pace * state.speed >= 0.0), "{what}");
                }
            }
        }
    });
}

#[test]
fn the_lanes_and_the_classes_add_up_to_the_road_and_to_its_detectors() {
    let mut end = explicit_road("Detector(at_km: 4), Lanes(from_km: 3, to_km: 6, lanes: 2)");
    let reading = end.take_readings().pop().unwrap();
    for (split, lanes) in [(Split::Lane, 2.0), (Split::Class, 1.0)] {
        let parts = end.now().parts(split);
        let flow: f64 = parts.iter().map(|&part| end.now().state_of(part, 150).flow()).sum();
        assert_near(flow / lanes, end.now().states[150].flow(), 1e-12, split.name());
        let density: f64 = parts.iter().map(|&part| reading.of(part).density).sum();
        assert_near(density / lanes, reading.density, 1e-12, split.name());
    }
    assert_near(reading.of(Part::Class(1)).flow / reading.flow, 0.2, 0.01, "the trucks' share of the flow");
}

#[test]
fn the_diagram_is_that_of_lanes_that_are_alike() {
    let scenario = ring(
        "lane_model=explicit lanes=2 keep_right=false lane_passing=gaps density_per_km=20 disturbance=none cells=8 duration_s=300",
    );
    assert_near(run(&scenario).now().states[0].speed, model(&scenario).equilibrium(0.02).speed, 1e-6, "speed");
}
