//! Demand and supply at gates and ramps, wherever they stand.

use super::*;
use crate::road::Feature;
use crate::scenario::Event;
use rayon::prelude::*;

/// Capacity is 2,500 an hour, and 1,000 at 40 km/h.
const ROAD: &str = r#"model: "lwr", diagram: "greenshields", v0_kmh: 100, vehicle_length_m: 10,
    boundary: "open", disturbance: "none", road_km: 4, cells: 200, density_per_km: 10"#;

fn road(entries: &str) -> Scenario {
    from_ron(&format!("({ROAD}, {entries})"))
}

#[test]
fn a_blockage_passes_what_its_open_lanes_carry_there() {
    for name in ["blockage-in-limit", "part-of-a-lane"] {
        assert_near(run(&road_case(name, "")).summary().throughput_per_h, 1000.0, 0.5, name);
    }
    let surroundings = [
        ("SpeedLimit(from_km: 0, to_km: 4, limit_kmh: 40)", 500.0),
        ("Gradient(from_km: 0, to_km: 4, percent: 10)", 750.0),
        ("Lanes(from_km: 0, to_km: 4, lanes: 3)", 1250.0),
    ];
    for (around, expected) in surroundings {
        for km in [0.0, 2.0, 4.0] {
            let blockage = format!("Blockage(at_km: {km}, from_s: 0, to_s: 9000, open_lanes: 0.5)");
            let summary = run(&road(&format!("features: [{around}, {blockage}]"))).summary();
            assert_near(summary.throughput_per_h, expected, 0.5, format!("at {km} km in {around}"));
        }
    }
}

#[test]
fn a_limit_at_the_entrance_passes_what_it_passes_further_on() {
    let summary = run(&road_case("limit-at-entrance", "")).summary();
    assert_near(summary.throughput_per_h, 750.0, 3.0, "throughput");
    assert!(summary.max_density_per_km < 71.0, "{summary:?}");
    ["lwr", "arz", "navier-stokes", "gkt"].par_iter().for_each(|name| {
        let [at_entrance, further_on] = [0.0, 1.0].map(|from_km| {
            let mut scenario = road_case("limit-at-entrance", &format!("model={name} road_km=5 cells=250"));
            scenario.features[0].set_span_km(from_km, from_km + 3.0);
            flow_past(&mut started(&scenario), 5.0, 1200.0, 2400.0)
        });
        assert_near(at_entrance, further_on, 0.03 * further_on, name);
    });
}

#[test]
fn an_off_ramp_takes_its_share_at_any_length_and_place() {
    assert_near(run(&road_case("short-off-ramp", "")).summary().throughput_per_h, 600.0, 0.01, "the case");
    ["lwr", "lwr-diffusion", "navier-stokes", "arz", "gkt"].par_iter().for_each(|name| {
        for (at_km, length_m, cells) in [(0.0, 10, 40), (1.013, 35, 200), (2.0, 700, 130), (3.98, 20, 100)] {
            let ramp =
                format!("inflow_per_h: 1200, features: [OffRamp(at_km: {at_km}, length_m: {length_m}, share: 0.7)]");
            let summary = run(&changed(road(&ramp), &format!("model={name} cells={cells} duration_s=900"))).summary();
            assert_near(summary.throughput_per_h, 360.0, 0.5, format!("{name}: {ramp}"));
        }
    });
}

#[test]
fn a_contested_merge_is_shared_by_priority() {
    let mut case = started(&road_case("ramp-starves-road", ""));
    assert_near(flow_past(&mut case, 4.0, 3000.0, 3600.0), 500.0, 1.0, "the main road");
    for (at_km, length_m) in [(0.0, 200), (2.0, 10), (2.0, 600), (3.8, 200)] {
        let priorities = [
            ("", 1, 0.5),
            ("", 3, 0.25),
            (", priority: 0.9", 1, 0.9),
            (", priority: 0", 1, 0.0),
            (", priority: 1", 1, 1.0),
        ];
        for (priority, lanes, share) in priorities {
            let ramp = format!("OnRamp(at_km: {at_km}, length_m: {length_m}, flow_per_h: 2400{priority})");
            let merge = road(&format!("lanes: {lanes}, inflow_per_h: 2500, features: [{ramp}]"));
            // From a lighter start, a fan would reach capacity only in the limit.
            let mut simulation = started(&changed(merge, "density_per_km=50"));
            let ramp_share = (2500.0 * f64::from(lanes) * share).min(2400.0);
            let main = flow_past(&mut simulation, at_km, 1200.0, 1500.0);
            assert_near(main, 2500.0 * f64::from(lanes) - ramp_share, 10.0, &ramp);
            let both = flow_past(&mut simulation, at_km + f64::from(length_m) / 1000.0 + 0.005, 1500.0, 1800.0);
            assert_near(both, 2500.0 * f64::from(lanes), 10.0, &ramp);
        }
    }
}

/// Their jams let out less than capacity, but the shares hold.
#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn second_order_models_share_a_merge_by_priority_too() {
    ["navier-stokes", "gkt", "arz", "kuhne", "lwr-diffusion"].par_iter().for_each(|name| {
        let mut simulation = started(&from_ron(&format!(
            r#"(model: "{name}", boundary: "open", disturbance: "none", road_km: 4, cells: 100, density_per_km: 10, inflow_per_h: 2000,
                features: [OnRamp(at_km: 2, flow_per_h: 2000, priority: 0.4), Blockage(at_km: 3, from_s: 0, to_s: 9000, open_lanes: 0.2)])"#
        )));
        // Kühne's queue packs beyond bumper-to-bumper, and takes over an hour to settle.
        let [main, both] = [2.0, 4.0].map(|km| flow_past(&mut simulation.clone(), km, 7200.0, 9000.0));
        assert_near(main / both, 0.6, 0.03, name);
        simulation.advance_to(600.0).unwrap();
        assert_balanced(&simulation, name);
    });
}

#[test]
fn a_ramp_never_overfills_the_road() {
    let summary = run(&road_case("overfull-at-ramp", "")).summary();
    assert!(summary.highest_occupancy < 1.0 && summary.vehicles_waiting > 500.0, "{summary:?}");
}

#[test]
fn queues_follow_their_ramps_and_none_is_stranded() {
    let ramps = [Feature::on_ramp(1.0, 200.0, 4000.0), Feature::on_ramp(3.0, 200.0, 2500.0)];
    for boundary in ["ring", "open"] {
        let mut scenario = changed(road("duration_s: 600"), &format!("boundary={boundary}"));
        scenario.features = ramps.to_vec().into();
        let mut simulation = run(&scenario);
        let (queues, demanded) = (simulation.now().tally.waiting.clone(), simulation.summary().vehicles_demanded);
        assert!(queues[1] > queues[2] && queues[2] > 10.0);
        let mut rebuild = |features: &[Feature]| {
            simulation.perform(Event::Rebuild { at_s: 0.0, features: features.to_vec() }).unwrap();
            assert_balanced(&simulation, boundary);
            assert_eq!(simulation.summary().vehicles_demanded, demanded);
            simulation.now().tally.waiting[1..].to_vec()
        };
        assert_eq!(rebuild(&[ramps[1].clone(), Feature::on_ramp(0.5, 200.0, 0.0)]), [queues[2], queues[1]]);
        assert_eq!(rebuild(&ramps[1..]), [queues[2]]);
        assert_eq!(rebuild(&[]), [0.0; 0]);
        assert_eq!(simulation.summary().vehicles_waiting, queues[0].max(0.0));
    }
}

#[test]
fn an_event_that_changes_no_vehicle_moves_none() {
    let mut without = road_case("detector-added", "");
    let with = run(&without);
    without.events.clear();
    let mut without = run(&without);
    assert!(with.now().states == without.now().states && with.summary().max_density_per_km > 135.0);
    without.perform(Event::set(Key::TAU, 11.0)).unwrap();
    for (after, before) in without.density_per_km().into_iter().zip(with.density_per_km()) {
        assert_near(after, before, 1e-9, "density");
    }
}
