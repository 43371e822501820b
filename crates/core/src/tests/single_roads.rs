//! Single vehicles where they enter and merge, and what is measured of them.

use super::*;
use crate::scenario::Event;
use crate::units::KMH;
use rayon::prelude::*;
use std::collections::HashMap;

fn open_road(keys: &str) -> Simulation {
    started(&from_ron(&format!("(boundary: \"open\", road_km: 4, cells: 200, density_per_km: 0, {keys})")))
}

#[test]
fn the_entrance_lets_in_a_lanes_capacity() {
    for model in ["\"idm\", headway_s: 1.5", "\"nagel-schreckenberg\"", "\"nagel-schreckenberg\", dawdling: 0"] {
        let mut road = open_road(&format!("model: {model}, inflow_per_h: 3500"));
        let capacity = 3600.0 * road.now().diagrams[0].capacity.flow;
        for km in [0.0, 0.02, 3.0] {
            let start = road.time_s() + 300.0;
            assert_near(flow_past(&mut road, km, start, start + 1200.0), capacity, 0.02 * capacity, model);
        }
        assert_eq!(
            road.now().tally.passed[1],
            road.now().tally.passed[0] - vehicles(&road).iter().filter(|own| own.front < 20.0).count() as f64
        );
    }
}

#[test]
fn the_travel_time_is_that_of_the_vehicles_which_left_in_the_last_minute() {
    for feature in ["SpeedLimit(from_km: 2, to_km: 3, limit_kmh: 10)", "Light(at_km: 2, red_s: 30, green_s: 30)"] {
        let mut road = open_road(&format!("model: \"idm\", inflow_per_h: 600, features: [{feature}]"));
        let mut seen: HashMap<u32, [f64; 2]> = HashMap::new();
        for time in (1..=900).map(f64::from) {
            road.advance_to(time).unwrap();
            vehicles(&road).iter().for_each(|own| seen.entry(own.number).or_insert([time; 2])[1] = time);
        }
        let left = seen.values().filter(|[_, last]| (840.0..900.0).contains(last));
        let times: Vec<f64> = left.map(|[first, last]| last - first + 0.5).collect();
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        assert_near(road.summary().travel_time_s, mean, 1.0, feature);
    }
}

#[test]
fn a_lap_takes_its_length_over_the_speed_under_each_model_in_turn() {
    let mut road = started(&ring("model=idm road_km=2 cells=100 density_per_km=10 disturbance=none"));
    for next in ["lwr", "optimal-velocity", "idm"] {
        road.advance_to(road.time_s() + 300.0).unwrap();
        assert_near(road.summary().travel_time_s, 2000.0 / road.now().states[0].speed, 0.1, next);
        road.perform(Event::set(Key::MODEL, next)).unwrap();
        road.perform(Event::set(Key::TAU, 0.5)).unwrap();
    }
}

#[test]
fn delay_is_against_the_speed_that_a_vehicle_would_drive_alone() {
    // The automaton takes 10 km/h as one cell a second.
    let alone = run(&ring("model=nagel-schreckenberg dawdling=0 v0_kmh=10 density_per_km=5 duration_s=360"));
    assert_near(alone.summary().total_delay_h, 0.0, 1e-9, "hours at the top speed");
    for step in [0, 32] {
        let keys =
            "model=idm lanes=2 lane_model=explicit keep_right=false density_per_km=10 disturbance=none duration_s=360";
        let end = run(&ring(&format!("{keys} lane_step_kmh={step}")));
        let lost = 200.0 * 0.1 * (1.0 - vehicles(&end)[0].speed / KMH / 120.0);
        assert_near(end.summary().total_delay_h, lost, 0.02 * lost, "hours");
    }
}

#[test]
fn vehicles_that_bunch_at_speed_are_no_queue() {
    for (keys, is_free) in [
        ("model=nagel-schreckenberg density_per_km=14", true),
        ("model=nagel-schreckenberg density_per_km=30", false),
        ("model=idm truck_share=0.1 density_per_km=15", true),
        ("model=idm density_per_km=60", false),
    ] {
        let end = run(&ring(&format!("{keys} disturbance=none duration_s=600"))).summary();
        assert_eq!((end.regime == "free", end.queue_km == 0.0), (is_free, is_free), "{keys}");
    }
}

#[test]
fn an_open_road_carries_its_demand_past_ramps() {
    for name in ["idm", "nagel-schreckenberg", "paveri-fontana-particles"] {
        let mut simulation = started(&from_ron(&format!(
            "(model: {name:?}, boundary: \"open\", road_km: 4, cells: 200, density_per_km: 0, inflow_per_h: 900, speed_classes: 16, desired_classes: 4,
              features: [OnRamp(at_km: 1, flow_per_h: 300), OffRamp(at_km: 3, share: 0.25)])"
        )));
        assert_near(flow_past(&mut simulation, 2.0, 300.0, 2100.0), 1200.0, 24.0, name);
        assert_near(flow_past(&mut simulation, 4.0, 2100.0, 3900.0), 900.0, 18.0, name);
    }
}

#[test]
fn a_dense_stream_lets_in_those_from_a_ramp_and_from_a_lane_that_ends() {
    for model in ["idm", "nagel-schreckenberg"] {
        let road = format!(
            "model: {model:?}, boundary: \"open\", road_km: 3, cells: 150, density_per_km: 0, inflow_per_h: 3000, duration_s: 900"
        );
        let ramp = run(&from_ron(&format!(
            "({road}, features: [OnRamp(at_km: 1, flow_per_h: 200), SpeedLimit(from_km: 2, to_km: 2.5, limit_kmh: 30)])"
        )));
        assert!(ramp.now().tally.waiting[1] < 10.0, "{model}: {:?}", ramp.now().tally.waiting);
        let mut drop =
            started(&from_ron(&format!("({road}, lanes: 2, features: [Lanes(from_km: 2, to_km: 3, lanes: 1)])")));
        drop.advance_to(600.0).unwrap();
        let near_the_end = |simulation: &Simulation| -> Vec<u32> {
            vehicles(simulation)
                .iter()
                .filter(|own| (1700.0..2000.0).contains(&own.front))
                .map(|own| own.number)
                .collect()
        };
        let before = near_the_end(&drop);
        drop.advance_to(780.0).unwrap();
        assert!(before.len() > 5 && near_the_end(&drop).iter().all(|number| !before.contains(number)), "{model}");
        assert_eq!(ramp.now().tally.crashes + drop.now().tally.crashes, 0, "{model}");
    }
}

/// A road of 3 km, full at the start, with more demand than it can take.
fn overloaded(keys: &str, features: &str) -> Simulation {
    started(&from_ron(&format!(
        "(boundary: \"open\", road_km: 3, cells: 150, density_per_km: 60, inflow_per_h: 3000, {keys}, features: [{features}])"
    )))
}

#[test]
fn a_ramp_gets_its_priority_in_a_full_merge() {
    for model in ["model: \"idm\", headway_s: 1.2", "model: \"nagel-schreckenberg\""] {
        for (lanes, priority, share) in
            [(1, "", 0.5), (1, ", priority: 0.3", 0.3), (3, "", 0.25), (3, ", priority: 0.1", 0.1)]
        {
            let ramp = format!("OnRamp(at_km: 2, flow_per_h: 1500{priority})");
            let start = overloaded(&format!("{model}, lanes: {lanes}"), &ramp);
            let [main, all] = [1.9, 2.5].map(|km| flow_past(&mut start.clone(), km, 600.0, 1800.0));
            assert_near(1.0 - main / all, share, 0.02, format!("{model}, {ramp}"));
        }
    }
}

/// The figures of SUMO are from `benches/lane_drop_against_sumo.py`.
#[test]
fn a_full_merge_of_intelligent_drivers_passes_no_fewer_than_in_sumo_and_no_more_than_leave_a_jam() {
    let outflow = |lanes: u32, feature: &str| {
        let mut road = overloaded(&format!("model: \"idm\", headway_s: 1.2, lanes: {lanes}"), feature);
        let flow = flow_past(&mut road, 2.5, 600.0, 1200.0);
        assert_eq!(road.now().tally.crashes, 0, "{feature}");
        flow
    };
    let from_a_jam = outflow(1, "Blockage(at_km: 2, open_lanes: 0, from_s: 0, to_s: 500)");
    for (lanes, feature, in_sumo) in [
        (2, "Lanes(from_km: 2, to_km: 3, lanes: 1)", 1408.0),
        (3, "Lanes(from_km: 2, to_km: 3, lanes: 1)", 1468.0),
        (3, "Blockage(at_km: 2, open_lanes: 1, from_s: 0, to_s: 9000)", 1468.0),
        (1, "OnRamp(at_km: 2, flow_per_h: 1500)", 1408.0),
    ] {
        let flow = outflow(lanes, feature);
        assert!((0.9 * in_sumo..=from_a_jam).contains(&flow), "{feature}: {flow}");
    }
}

#[test]
fn no_narrowings_lock_a_road() {
    const SHUT: &str = "from_s: 50, to_s: 900, open_lanes:";
    let twice = |second: f64| {
        format!("lanes: 2, features: [Blockage(at_km: 0.2, {SHUT} 1), Blockage(at_km: {second}, {SHUT} 1)]")
    };
    let random_keys = |seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let lanes = random.u32(2..5);
        let places = [[0.0, 0.004, 0.02, 0.4][random.usize(..4)], 0.03 + 0.35 * random.f64()];
        let [first, second] = places.map(|at_km| format!("Blockage(at_km: {at_km}, {SHUT} {})", random.u32(1..lanes)));
        format!("lanes: {lanes}, features: [{first}, {second}]")
    };
    let roads: Vec<String> = [twice(0.3), twice(0.23)].into_iter().chain((0..20).map(random_keys)).collect();
    roads.par_iter().for_each(|keys| {
        for model in ["idm", "nagel-schreckenberg", "optimal-velocity"] {
            for boundary in ["ring", "open"] {
                let road = format!(
                    "(model: {model:?}, boundary: {boundary:?}, road_km: 0.4, cells: 100, density_per_km: 40, truck_share: 0.2,
                      inflow_per_h: 1500, tau_s: 0.5, disturbance: \"none\", {keys})"
                );
                let flow = flow_past(&mut started(&from_ron(&road)), 0.4, 300.0, 600.0);
                assert!(flow > 300.0, "{flow} on {road}");
            }
        }
    });
}

#[test]
fn drivers_who_ignore_their_leaders_speed_let_others_in_too() {
    let mut road =
        overloaded("model: \"optimal-velocity\", tau_s: 0.5, lanes: 2", "Lanes(from_km: 2, to_km: 3, lanes: 1)");
    road.advance_to(600.0).unwrap();
    let first_in_line = *vehicles(&road).last().unwrap();
    road.advance_to(720.0).unwrap();
    assert!(first_in_line.lane == 1 && vehicles(&road).iter().all(|own| own.number != first_in_line.number));
}

#[test]
fn a_ramp_does_not_wait_for_a_main_road_that_is_slow_and_empty() {
    for model in ["idm", "nagel-schreckenberg"] {
        for cause in [
            "SpeedLimit(from_km: 2, to_km: 2.9, limit_kmh: 60)]",
            "], events: [Drive(at_s: 60, vehicle: 1, speed_kmh: 0)]",
        ] {
            let ramp = "OnRamp(at_km: 3, flow_per_h: 900, schedule: [(0, 0), (100, 0), (101, 1)])";
            let mut road = open_road(&format!("model: {model:?}, inflow_per_h: 100, features: [{ramp}, {cause}"));
            road.advance_to(900.0).unwrap();
            assert!(road.now().tally.waiting[1] < 2.0, "{model}, {cause}");
        }
    }
}

#[test]
fn a_driver_from_a_ramp_comes_slowly_before_a_red_light() {
    let features = "OnRamp(at_km: 2, flow_per_h: 200), Light(at_km: 2.2, red_s: 1000, green_s: 1)";
    let mut road = open_road(&format!("model: \"idm\", inflow_per_h: 0, features: [{features}]"));
    road.advance_to(18.0).unwrap();
    let own = vehicles(&road)[0];
    assert!(own.speed.powi(2) / (2.0 * (2200.0 - own.front)) <= 2.0, "{own:?}");
}

#[test]
fn ramps_go_on_as_they_were_when_their_list_is_turned_round() {
    let ramps = "OnRamp(at_km: 0.5, flow_per_h: 130), OnRamp(at_km: 1, flow_per_h: 370),
        OffRamp(at_km: 2, share: 0.13), OffRamp(at_km: 3, share: 0.37)";
    let mut road = open_road(&format!("model: \"idm\", inflow_per_h: 700, features: [{ramps}]"));
    road.advance_to(205.0).unwrap();
    let (mut turned, features) = (road.clone(), road.now().settings.features.iter().rev().cloned().collect());
    turned.perform(Event::Rebuild { at_s: 0.0, features }).unwrap();
    for time in (206..400).map(f64::from) {
        [&mut road, &mut turned].into_iter().for_each(|road| road.advance_to(time).unwrap());
        assert_eq!(road.now().tally.passed, turned.now().tally.passed, "at {time} s");
    }
}

#[test]
fn single_vehicles_tell_their_demand_and_supply() {
    for (density, is_free) in [(10.0, true), (100.0, false)] {
        let now = started(&ring(&format!("model=idm boundary=open disturbance=none lanes=2 density_per_km={density}")))
            .now()
            .clone();
        let solver = crate::solver::start(&now.conditions(), &now.states);
        let (flow, capacity) =
            (2.0 * now.states[250].density * now.states[250].speed, 2.0 * now.diagrams[0].capacity.flow);
        let [demand, supply] = if is_free { [flow, capacity] } else { [capacity, flow] };
        assert_near(solver.demand(State::default()), demand, 0.1 * demand, density);
        assert_near(solver.supply(), supply, 0.1 * supply, density);
    }
}

#[test]
fn with_amber_nobody_brakes_harder_than_a_car_can_and_nobody_crosses_at_red() {
    let hardest_braking = |model: &str, amber_s: u32| {
        let light = format!("Light(at_km: 2, red_s: 30, green_s: 31, amber_s: {amber_s})");
        let mut road = open_road(&format!("model: {model}, inflow_per_h: 470, features: [{light}]"));
        let (mut speeds, mut hardest) = (HashMap::new(), 0.0);
        for tick in 1..=6000 {
            let passed = road.now().tally.passed[100];
            road.advance_to(0.25 * f64::from(tick)).unwrap();
            assert!((tick - 1) % 244 >= 120 || road.now().tally.passed[100] == passed);
            let braking = |own: &crate::solver::Vehicle| {
                speeds.insert(own.number, own.speed).map_or(0.0, |old| (old - own.speed) / 0.25)
            };
            hardest = vehicles(&road).iter().map(braking).fold(hardest, f64::max);
        }
        hardest
    };
    // Who cannot pass in 5 s at 120 km/h has 167 m to stop in, which takes 3.3 m/s².
    let model = "\"idm\", headway_s: 1.2";
    let [without, with] = [0, 5].map(|amber_s| hardest_braking(model, amber_s));
    assert!(without > 10.0 && with < 4.5, "{without} and {with}");
}
