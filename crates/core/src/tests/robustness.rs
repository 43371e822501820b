//! Whatever the sliders do, vehicles are kept and the traffic stays possible.

use super::*;
use crate::scenario::{Event, FULLEST_SLIDER_OCCUPANCY};
use crate::solver::{self, Tally};
use rayon::prelude::*;

const SLIDERS: [Key; 4] = [Key::TAU, Key::PASSING, Key::SPREAD, Key::VEHICLE_LENGTH];

#[track_caller]
fn assert_possible(simulation: &Simulation, what: &str) {
    let summary = simulation.summary();
    assert!(
        simulation
            .now()
            .states
            .iter()
            .flat_map(|state| state.to_array())
            .all(|value| value.is_finite() && value >= 0.0),
        "{what}"
    );
    assert!(summary.lowest_speed_kmh >= 0.0 && summary.highest_occupancy < 1.0, "{what}: {summary:?}");
    let expected = summary.vehicles_start + summary.vehicles_in - summary.vehicles_out;
    assert_near(summary.vehicles_end, expected, 1e-10 * expected, what);
}

#[test]
fn the_default_ring_keeps_its_vehicles() {
    let summary = run(&ring("")).summary();
    assert_near(summary.vehicles_end, summary.vehicles_start, 1e-10, "vehicles");
    assert!(summary.floor_share > 0.0 && summary.vehicles_in == 0.0);
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn every_corner_of_the_sliders_runs() {
    (0..32).into_par_iter().for_each(|corner| {
        let mut scenario = ring("road_km=4 cells=200 duration_s=120");
        for (bit, key) in SLIDERS.into_iter().enumerate() {
            let (low, high) = key.slider_range().unwrap();
            scenario.set_value(key, if corner >> bit & 1 == 0 { low } else { high }).unwrap();
        }
        let fullest = FULLEST_SLIDER_OCCUPANCY * 1000.0 / scenario.number(Key::VEHICLE_LENGTH);
        scenario.set_value(Key::DENSITY, if corner < 16 { 1.0 } else { fullest }).unwrap();
        let simulation = run(&scenario);
        println!("corner {corner}: {} steps", simulation.summary().steps);
        assert_possible(&simulation, &format!("corner {corner}"));
    });
}

#[test]
fn random_slider_jumps_in_mid_run_are_survived() {
    (0..8).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut simulation = run(&ring("road_km=4 cells=200 duration_s=300"));
        for jump in 0..25 {
            let key = *random.choice(SLIDERS.iter().chain(&[Key::DENSITY]).collect::<Vec<_>>()).unwrap();
            let (low, mut high) = key.slider_range().unwrap();
            let fullest = |other: Key| FULLEST_SLIDER_OCCUPANCY * 1000.0 / simulation.now().settings.number(other);
            match key {
                _ if key == Key::DENSITY => high = fullest(Key::VEHICLE_LENGTH),
                _ if key == Key::VEHICLE_LENGTH => high = high.min(fullest(Key::DENSITY)),
                _ => {}
            }
            let (vehicles, value) = (simulation.now().vehicles(), low + random.f64() * (high - low));
            simulation.perform(Event::set(key, value)).unwrap();
            let what = format!("seed {seed}, jump {jump} of {key:?} to {value}");
            assert_near(
                simulation.now().vehicles(),
                if key == Key::DENSITY { 4.0 * value } else { vehicles },
                1e-9,
                &what,
            );
            simulation.advance_to(simulation.time_s() + 1.0 + 15.0 * random.f64()).expect(&what);
            assert_possible(&simulation, &what);
        }
    });
}

#[test]
fn vehicles_that_cannot_fit_are_refused_and_kept() {
    let mut simulation = run(&ring("density_per_km=100 duration_s=5"));
    let before = simulation.density_per_km();
    let refusal = simulation.perform(Event::set(Key::VEHICLE_LENGTH, 20.0)).unwrap_err();
    assert!(refusal.to_string().contains("do not fit"));
    assert_eq!(simulation.density_per_km(), before);
}

/// So that a run is the same on every processor. That the bits are right is the manufactured solution's matter.
#[test]
fn vector_and_scalar_instructions_give_the_same_bits() {
    // Single vehicles have one set of instructions only.
    for name in
        crate::model::MODELS.iter().filter(|model| !model.can(crate::model::Ability::Vehicles)).map(|model| model.name)
    {
        let now = Simulation::new(&ring(&format!("model={name} cells=203"))).unwrap().now().clone();
        let [scalar, widest] = [pulp::Arch::Scalar, pulp::Arch::new()].map(|arch| {
            let mut solver = solver::start_on(arch, &now.conditions(), &now.states);
            let (mut tally, mut states) = (Tally::new(&now.road), now.states.clone());
            for _ in 0..50 {
                solver::step(&mut *solver, 0.0, 1.0, &mut tally).unwrap();
            }
            solver.read(&mut states);
            states
        });
        assert!(scalar == widest && scalar != now.states, "{name}");
    }
}

#[test]
fn point_vehicles_that_reverse_without_bound_say_so() {
    let scenario = preset(
        "motorway-jam",
        "finite_space=false speed_floor=false tau_s=42 vehicle_length_m=4.7 density_per_km=90 cells=100",
    );
    assert!(started(&scenario).advance_to(600.0).unwrap_err().to_string().contains("backwards ever faster"));
}

/// Without viscosity the steps give out long before the speed is beyond every wave.
#[test]
fn a_runaway_that_a_change_of_model_stops_early_names_the_same_cure() {
    let scenario = road_case("runaway-then-euler", "");
    assert!(started(&scenario).advance_to(40.0).unwrap_err().to_string().contains("`speed_floor`"));
    assert_balanced(&run(&changed(scenario, "speed_floor=true")), "with the floor");
}

/// The steps give out while the mean of the lanes reverses at only 73 km/h.
#[test]
fn a_runaway_in_one_lane_names_the_same_cure() {
    let stopped = started(&road_case("runaway-in-lanes", "")).advance_to(80.0).unwrap_err();
    assert!(stopped.to_string().contains("`speed_floor`"), "{stopped}");
}

#[test]
fn lwr_survives_vehicles_that_grow_beyond_the_road() {
    for boundary in ["open", "ring"] {
        let mut scenario =
            preset("traffic-light", &format!("boundary={boundary} density_per_km=100 cells=100 duration_s=300"));
        scenario.events = vec![Event::set(Key::VEHICLE_LENGTH, 20.0).at(60.0)];
        let simulation = run(&scenario);
        assert_balanced(&simulation, boundary);
        assert!(simulation.summary().highest_occupancy > 2.0, "{boundary}");
    }
}

#[test]
fn days_of_steady_traffic_round_no_vehicle_away() {
    let summary =
        run(&preset("on-ramp", "model=lwr cells=20 ramp_flow_per_h=100 inflow_per_h=1333 duration_s=400000")).summary();
    assert_near(
        summary.vehicles_start + summary.vehicles_in - summary.vehicles_out,
        summary.vehicles_end,
        1e-8,
        "balance",
    );
}

#[test]
fn a_standing_queue_of_vehicles_that_grow_is_lengthened_at_rest() {
    let mut scenario = preset("standing-queue", "duration_s=6");
    scenario.events = vec![Event::set(Key::VEHICLE_LENGTH, 18.8).at(3.0)];
    let simulation = run(&scenario);
    assert_balanced(&simulation, "grown");
    assert!(simulation.now().states.iter().all(|state| state.density < 0.01 || state.speed < 0.1));
}

#[test]
fn explicit_lanes_keep_their_vehicles_when_these_become_single_ones() {
    for model in ["idm", "nagel-schreckenberg"] {
        let mut scenario = ring("road_km=2 cells=100 lanes=2 lane_model=explicit density_per_km=15.3 duration_s=30");
        scenario.events = vec![Event::set(Key::MODEL, model).at(10.0)];
        let end = run(&scenario);
        assert_balanced(&end, model);
        assert_eq!(end.now().singles.clone().unwrap().len(), 62, "30.6 in each lane round up");
    }
}

#[test]
fn a_wall_painted_on_an_empty_road_and_a_light_at_the_entrance_stop_no_run() {
    let wall = "PaintDensity(at_s: 7, x_km: [0.6, 0.9], density_per_km: [0, 125])";
    let light = "Rebuild(at_s: 10, features: [Light(at_km: 0.02, red_s: 40, green_s: 50)])";
    for (event, density) in [(wall, 0), (light, 5)] {
        for changes in
            ["", "drivers=motorway", "lane_model=explicit", "drivers=motorway lane_model=explicit", "model=euler"]
        {
            let road = format!(
                r#"(boundary: "open", road_km: 2, cells: 100, lanes: 2, density_per_km: {density}, duration_s: 90, events: [{event}])"#
            );
            assert_balanced(&run(&changed(from_ron(&road), changes)), changes);
        }
    }
}

#[test]
fn overfull_traffic_of_an_older_model_is_unpacked_and_runs_on() {
    let text = r#"(model: "kerner-konhauser", tau_s: 10, p: 0.7699277650647288, density_per_km: 55, duration_s: 2230, events: [
        Set(at_s: 0, key: "tau_s", value: 28.67176888740071),
        Set(at_s: 0, key: "vehicle_length_m", value: 17.15123807308101),
        Set(at_s: 0, key: "sqrt_theta0_kmh", value: 16.09247565463206),
        Rebuild(at_s: 0, features: [SpeedLimit(from_km: 7.078, to_km: 8.578, limit_kmh: 40, to_s: 100), OffRamp(at_km: 6.2225, share: 0.7461)]),
        Rebuild(at_s: 730.5, features: [OnRamp(at_km: 4.2811, flow_per_h: 700.16)]),
        Rebuild(at_s: 1485, features: [Lanes(from_km: 0.4984, to_km: 1.9984, lanes: 2)]),
    ])"#;
    for (model, time) in [("euler", 2217.0), ("navier-stokes", 2217.0), ("euler", 2100.0), ("euler", 1900.0)] {
        let mut scenario = from_ron(text);
        scenario.events.push(Event::set(Key::MODEL, model).at(time));
        assert_balanced(&run(&scenario), model);
    }
}
