//! Single vehicles, against exact values.

use super::*;
use crate::analysis::linear::Linearisation;
use crate::scenario::Event;
use crate::sim::soak::random_feature;
use crate::solver::Vehicle;
use crate::units::{KMH, PER_KM};
use rayon::prelude::*;

/// The mean and the deviation of speed, over all vehicles and the last two thirds of a run.
fn speeds(changes: &str, seconds: u32) -> (f64, f64) {
    let (mut simulation, mut all) = (started(&ring(&format!("disturbance=none {changes}"))), Vec::new());
    for second in seconds / 3..seconds {
        simulation.advance_to(second.into()).unwrap();
        all.extend(vehicles(&simulation).iter().map(|vehicle| vehicle.speed));
    }
    let mean = all.iter().sum::<f64>() / all.len() as f64;
    (mean, (all.iter().map(|speed| (speed - mean).powi(2)).sum::<f64>() / all.len() as f64).sqrt())
}

#[test]
fn intelligent_drivers_find_their_steady_gap_from_any_speed() {
    let mut simulation = started(&ring("model=idm headway_s=1.5 density_per_km=20 disturbance=none"));
    simulation.perform(Event::set(Key::DESIRED_SPEED, 90.0)).unwrap();
    simulation.advance_to(200.0).unwrap();
    let speed = vehicles(&simulation)[7].speed;
    assert_near((2.0 + 1.5 * speed) / (1.0 - (speed / 25.0).powi(4)).sqrt(), 50.0 - 7.0 + 2.0, 1e-6, "gap");
    assert_near(simulation.now().model.equilibrium(0.02).speed, speed, 1e-6, "theory");
    assert_near(simulation.now().states[123].speed, speed, 1e-6, "field");
    assert_near(simulation.now().states[123].density, 0.02, 4e-4, "density");
}

#[test]
fn the_automaton_has_its_exact_flows() {
    for (x, top, q) in
        [(0.2, 1.0, 0.25), (0.5, 1.0, 0.5), (0.8, 1.0, 0.1), (0.1, 5.0, 0.0), (0.5, 5.0, 0.0), (0.4, 5.0, 0.2)]
    {
        let keys = format!(
            "model=nagel-schreckenberg vehicle_length_m=5 v0_kmh={} dawdling={q} density_per_km={}",
            18.0 * top,
            200.0 * x
        );
        let theory = model(&ring(&keys)).equilibrium(x / 5.0).flow();
        let flow = speeds(&keys, 1200).0 / 5.0 * x;
        assert_near(flow, theory, 0.02 * theory, &keys);
        if q == 0.0 {
            assert_near(flow, f64::min(x * top, 1.0 - x), 1e-9, &keys);
        } else if top == 1.0 {
            let exact = 0.5 * (1.0 - f64::sqrt(1.0 - 4.0 * (1.0 - q) * x * (1.0 - x)));
            assert_near(flow, exact, 0.01 * exact, &keys);
        }
    }
}

/// On Greenshields' line dVₑ/ds = V₀l/s², here 0.373 a second.
#[test]
fn optimal_velocity_turns_unstable_at_paynes_criterion_and_then_crashes() {
    let road = |tau: f64| ring(&format!("model=optimal-velocity diagram=greenshields density_per_km=40 tau_s={tau}"));
    let critical = 0.5 / (120.0 * KMH * 7.0 / 625.0);
    for (factor, grows) in [(0.99, false), (1.01, true)] {
        let scenario = road(factor * critical);
        let mode = Linearisation::new(&model(&scenario), &scenario.parameters(), 0.04).mode(1e4);
        assert_eq!(mode.growth > 0.0, grows);
        assert_near(mode.phase_speed / KMH, 120.0 * (1.0 - 2.0 * 0.28), 0.1, "a kinematic wave");
    }
    let [calm, wild] = [0.8, 4.0].map(|factor| run(&changed(road(factor * critical), "duration_s=600")).summary());
    assert!(calm.crashes == 0 && calm.max_speed_kmh - calm.min_speed_kmh < 3.0, "{calm:?}");
    assert!(wild.crashes > 0, "{wild:?}");
}

#[test]
fn a_small_wave_among_intelligent_drivers_grows_as_the_theory_says() {
    let scenario = ring(
        "model=idm headway_s=1.5 acceleration_ms2=0.4 road_km=1 density_per_km=50 disturbance=sine amplitude=0.0001",
    );
    let mut simulation = started(&scenario);
    let [early, late] = [100.0, 300.0].map(|time| {
        simulation.advance_to(time).unwrap();
        let wave = |vehicle: &Vehicle| {
            num_complex::Complex64::from_polar(vehicle.speed, std::f64::consts::TAU * f64::from(vehicle.number) / 50.0)
        };
        vehicles(&simulation).iter().map(wave).sum::<num_complex::Complex64>().norm()
    });
    let theory = Linearisation::new(&model(&scenario), &scenario.parameters(), 50.0 * PER_KM).mode(1000.0).growth;
    assert!(theory > 1e-3);
    assert_near((late / early).ln() / 200.0, theory, 0.15 * theory, "growth");
}

#[test]
fn particles_keep_their_spread_if_all_pass_and_else_follow_the_kinetic_equation_until_platoons_form() {
    let keys = |p: f64| {
        format!(
            "model=paveri-fontana-particles passing=constant p={p} sqrt_theta0_kmh=25 road_km=100 density_per_km=30"
        )
    };
    assert_near(speeds(&keys(1.0), 90).1 / KMH, 25.0, 0.8, "spread");
    let theory = |p: f64| model(&ring(&keys(p))).equilibrium(0.03).speed / KMH;
    assert!(theory(0.7) < 112.0);
    assert_near(speeds(&keys(0.7), 240).0 / KMH, theory(0.7), 2.0, "mean");
    assert!(speeds(&keys(0.0), 600).0 / KMH < theory(0.0) - 10.0);
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn nobody_overlaps_or_reverses_at_any_corner_under_random_edits() {
    (0..120).into_par_iter().for_each(|seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let name = ["idm", "idm", "optimal-velocity", "nagel-schreckenberg"][seed as usize % 4];
        let (boundary, lanes) = (["ring", "open"][random.usize(..2)], ["averaged", "explicit"][random.usize(..2)]);
        let mut simulation = started(&ring(&format!(
            "model={name} boundary={boundary} lane_model={lanes} road_km=2 cells=100 lanes={} truck_share={}",
            random.u32(1..4),
            0.2 * f64::from(random.bool())
        )));
        let sliders = [
            Key::ACCELERATION,
            Key::DECELERATION,
            Key::HEADWAY,
            Key::MINIMUM_GAP,
            Key::VEHICLE_LENGTH,
            Key::DESIRED_SPEED,
        ];
        for edit in 0..16 {
            let (key, at_km) = (
                *random.choice(&[&sliders[..], &[Key::DENSITY, Key::TAU, Key::SMOOTHING_SHARE]].concat()).unwrap(),
                1.5 * random.f64(),
            );
            let event = match random.u8(..7) {
                0 => Event::Brake { at_s: 0.0, at_km },
                1 => Event::PaintDensity {
                    at_s: 0.0,
                    x_km: vec![at_km, at_km + 0.3],
                    density_per_km: vec![100.0 * random.f64(); 2],
                },
                2 | 3 => Event::Rebuild {
                    at_s: 0.0,
                    features: vec![random_feature(&mut random, at_km, at_km + 0.4, simulation.time_s())],
                },
                _ => Event::set(key, <[f64; 2]>::from(key.slider_range().unwrap())[random.usize(..2)]),
            };
            let what = format!("{name}, seed {seed}, edit {edit}, {event:?}");
            let _ = simulation.perform(event);
            for _ in 0..15 {
                simulation.advance_to(simulation.time_s() + 1.0).unwrap();
                let (road, all) = (&simulation.now().road, vehicles(&simulation));
                let gap =
                    if name.starts_with("nagel") { 0.0 } else { simulation.now().settings.number(Key::MINIMUM_GAP) };
                assert!(
                    all.iter().all(|own| own.speed >= 0.0 && own.pace >= 0.0 && (0.0..=2000.0).contains(&own.front)),
                    "{what}"
                );
                for lane in all.chunk_by(|a, b| a.lane == b.lane) {
                    let mut round = lane[0];
                    round.front += 2000.0;
                    for (own, leader) in lane.iter().zip(lane[1..].iter().chain(road.is_ring.then_some(&round))) {
                        let length = road.mixture.lengths[usize::from(leader.is_truck && gap > 0.0)];
                        assert!(
                            leader.front - own.front >= (length - gap).max(0.0) - 1e-4,
                            "{what}: {own:?} {leader:?}"
                        );
                    }
                }
            }
            assert_balanced(&simulation, &what);
        }
    });
}

#[test]
fn intelligent_drivers_without_a_time_gap_need_no_guard_at_a_light() {
    for headway in [0.0, 0.1, 0.3] {
        let end = run(&from_ron(&format!(
            "(model: \"idm\", road_km: 2, cells: 100, duration_s: 300, density_per_km: 40, minimum_gap_m: 0.5, acceleration_ms2: 3,
              deceleration_ms2: 5, headway_s: {headway}, features: [Light(at_km: 1, red_s: 60, green_s: 60, offset_s: 50)])"
        )));
        assert_eq!(end.summary().crashes, 0, "{headway}");
    }
}

#[test]
fn an_intelligent_driver_brakes_down_to_a_low_limit_and_not_beyond() {
    for (acceleration, limit) in [(1.0, 10.0), (3.0, 5.0)] {
        let mut simulation = started(&from_ron(&format!(
            "(model: \"idm\", density_per_km: 0.1, disturbance: \"none\", acceleration_ms2: {acceleration},
              features: [SpeedLimit(from_km: 6, to_km: 8, limit_kmh: {limit})])"
        )));
        let speeds = (0..100).map(|second| {
            simulation.advance_to(second.into()).unwrap();
            vehicles(&simulation)[0].speed
        });
        let speeds: Vec<f64> = speeds.collect();
        assert!(speeds.windows(2).all(|pair| (-1e-3..4.001).contains(&(pair[0] - pair[1]))), "{speeds:?}");
        assert_near(speeds[99] / KMH, limit, 1e-3, "speed");
    }
}

#[test]
fn the_seed_alone_decides_the_run() {
    for name in ["nagel-schreckenberg", "paveri-fontana-particles", "idm truck_share=0.2"] {
        let end = |changes: &str| {
            let simulation = run(&ring(&format!(
                "model={name} lanes=2 road_km=2 duration_s=60 speed_classes=16 desired_classes=4 {changes}"
            )));
            vehicles(&simulation).to_vec()
        };
        assert!(end("seed=4") == end("seed=4 sample_s=0.3") && end("seed=4") != end("seed=5"), "{name}");
    }
}

#[test]
fn trucks_are_there_from_the_start_and_in_painted_traffic() {
    for name in ["idm", "optimal-velocity", "nagel-schreckenberg"] {
        let mut simulation = started(&ring(&format!("model={name} truck_share=0.3 density_per_km=15")));
        let trucks = |simulation: &Simulation| vehicles(simulation).iter().filter(|own| own.is_truck).count();
        assert_eq!(trucks(&simulation), 45, "{name}");
        let paint = Event::PaintDensity { at_s: 0.0, x_km: vec![0.0, 10.0], density_per_km: vec![20.0; 2] };
        simulation.perform(paint).unwrap();
        assert_eq!(trucks(&simulation), 60, "{name}");
    }
}

#[test]
fn every_lane_starts_with_its_share_of_trucks() {
    for (lanes, share, each) in [(2, 0.25, 15), (2, 0.5, 30), (5, 0.2, 12)] {
        let start = started(&ring(&format!(
            "model=idm road_km=1 density_per_km=60 disturbance=none lanes={lanes} truck_share={share}"
        )));
        let trucks = |lane: u8| vehicles(&start).iter().filter(|own| own.is_truck && own.lane == lane).count();
        assert!((0..lanes).all(|lane| trucks(lane) == each), "{lanes} lanes, {share}");
    }
}

#[test]
fn cars_pass_trucks_which_keep_right() {
    for name in ["idm headway_s=1.2", "nagel-schreckenberg"] {
        let simulation = run(&ring(&format!(
            "model={name} lanes=2 lane_model=explicit truck_share=0.2 density_per_km=6 duration_s=600"
        )));
        let (trucks, cars): (Vec<&Vehicle>, Vec<_>) = vehicles(&simulation).iter().partition(|own| own.is_truck);
        let on_the_right = trucks.iter().filter(|truck| truck.lane == 1).count();
        assert!(trucks.len() == 24 && on_the_right >= 22, "{name}: {on_the_right} of {}", trucks.len());
        assert!(cars.iter().map(|car| car.speed / KMH).sum::<f64>() > 100.0 * cars.len() as f64, "{name}");
        assert_eq!(simulation.summary().crashes, 0);
    }
}

#[test]
fn a_jam_that_uses_the_gap_at_rest_is_not_called_overfull() {
    let jam = run(&preset("ring-experiment", ""));
    assert!(jam.summary().highest_occupancy > 1.01 && crate::words::flags(&jam).is_empty());
}

#[test]
fn one_vehicle_can_be_braked_and_driven() {
    let mut simulation = started(&ring("model=idm density_per_km=2 disturbance=none"));
    let own = vehicles(&simulation)[3];
    simulation.perform(Event::Brake { at_s: 0.0, at_km: own.front / 1000.0 }).unwrap();
    simulation.advance_to(6.0).unwrap();
    let slow = vehicles(&simulation).iter().filter(|other| other.speed < 20.0).map(|other| other.number);
    assert_eq!(slow.collect::<Vec<_>>(), [own.number]);
    for (speed_kmh, time, range) in [(Some(50.0), 60.0, 49.9..50.1), (None, 120.0, 110.0..120.0)] {
        simulation.perform(Event::Drive { at_s: 0.0, vehicle: own.number, speed_kmh }).unwrap();
        simulation.advance_to(time).unwrap();
        assert!(
            range.contains(
                &(vehicles(&simulation).iter().find(|other| other.number == own.number).unwrap().speed / KMH)
            )
        );
    }
}

#[test]
fn a_driven_vehicle_of_the_automaton_keeps_below_its_order() {
    for (length, order, cells) in [(11.0, 0.0, 0.0), (7.0, 15.0, 0.0), (7.0, 40.0, 1.0), (7.0, 65.0, 2.0)] {
        let keys = format!("model=nagel-schreckenberg density_per_km=0.1 dawdling=0 vehicle_length_m={length}");
        let mut simulation = started(&ring(&keys));
        simulation.perform(Event::Drive { at_s: 0.0, vehicle: 1, speed_kmh: Some(order) }).unwrap();
        simulation.advance_to(10.0).unwrap();
        assert_near(vehicles(&simulation)[0].speed, cells * length, 0.01, &keys);
    }
}

#[test]
fn intelligent_drivers_have_a_time_gap_and_a_map_over_their_acceleration() {
    let road = ring("model=idm finite_space=false");
    assert!(road.uses(Key::HEADWAY) && road.foremost_driver_key() == Key::ACCELERATION);
    assert!(ring("").foremost_driver_key() == Key::TAU);
}

#[test]
fn halving_the_tick_halves_the_error() {
    let place = |tick: f64| {
        let end = run(&ring(&format!(
            "model=idm road_km=1 cells=50 density_per_km=40 amplitude=0.5 duration_s=20 tick_s={tick}"
        )));
        assert_eq!(end.summary().steps, (20.0 / tick).round() as u64);
        vehicles(&end).iter().find(|own| own.number == 15).unwrap().front
    };
    let [coarse, fine, finer] = [0.1, 0.05, 0.025].map(place);
    assert_near((coarse - fine) / (fine - finer), 2.0, 0.2, "ratio of the errors");
    assert!(Simulation::new(&ring("model=idm tick_s=0.0001")).is_err());
}
