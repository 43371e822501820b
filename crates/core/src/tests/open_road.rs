//! Boundaries, ramps, lanes, lights and detectors.

use super::*;
use crate::scenario::PRESETS;
use crate::units::{KMH, PER_H, PER_KM};
use rayon::prelude::*;

/// Greenshields' relation with V₀ = 90 km/h and 125 vehicles per km at most.
const LWR: &str =
    r#"model: "lwr", diagram: "greenshields", v0_kmh: 90, vehicle_length_m: 8, boundary: "open", disturbance: "none""#;
const CAPACITY: f64 = 90.0 * 125.0 / 4.0;

/// The free (−1) or the congested (+1) density that carries a flow.
fn lwr_density(flow: f64, branch: f64) -> f64 {
    62.5 * (1.0 + branch * (1.0 - flow / CAPACITY).sqrt())
}

fn tail_km(simulation: &Simulation, above: f64) -> f64 {
    simulation.now().road.centre(simulation.density_per_km().iter().position(|&density| density > above).unwrap())
        / 1000.0
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn vehicles_balance_in_every_preset_and_model() {
    PRESETS.par_iter().for_each(|entry| {
        for name in crate::model::MODEL_NAMES {
            let what = format!("{} with {name}", entry.name);
            let mut simulation = match Simulation::new(&preset(
                entry.name,
                &format!("model={name} cells=100 speed_classes=16 desired_classes=4"),
            )) {
                Err(error) if error.to_string().contains("does not support") => continue,
                // The two custom models know different names.
                Err(error) if error.to_string().contains("`v` is not known") => continue,
                started => started.expect(&what),
            };
            if let Err(error) = simulation.advance_to(400.0) {
                assert!(*name == "phillips" && error.to_string().contains("ill-posed"), "{what}: {error}");
            }
            assert_balanced(&simulation, &what);
        }
    });
}

#[test]
fn demand_follows_its_schedule_and_waits_behind_a_closed_road() {
    let scenario = from_ron(
        r#"(boundary: "open", road_km: 1, cells: 50, lanes: 2, density_per_km: 0, inflow_per_h: 1800,
            inflow_schedule: [(0, 1), (600, 1), (700, 0)], features: [Blockage(at_km: 0.5, from_s: 0, to_s: 600)])"#,
    );
    let mut simulation = Simulation::new(&scenario).unwrap();
    simulation.advance_to(600.0).unwrap();
    let blocked = simulation.summary();
    assert_near(blocked.vehicles_demanded, 600.0, 1e-9, "demand");
    assert!(blocked.vehicles_out == 0.0 && blocked.vehicles_waiting > 450.0 && blocked.steps < 20_000, "{blocked:?}");
    simulation.advance_to(3000.0).unwrap();
    assert_near(simulation.summary().vehicles_out, 650.0, 1e-3, "all have left");
}

#[test]
fn lwr_queues_at_a_lane_drop_as_theory_says() {
    let (upstream, queued) = (lwr_density(2000.0, -1.0), lwr_density(CAPACITY / 2.0, 1.0));
    let scenario = from_ron(&format!(
        "({LWR}, lanes: 2, inflow_per_h: 2000, density_per_km: {upstream}, features: [Lanes(from_km: 8, to_km: 10, lanes: 1), Detector(at_km: 8.2)])"
    ));
    let mut simulation = Simulation::new(&scenario).unwrap();
    let tails = [600.0, 2400.0].map(|time| {
        simulation.advance_to(time).unwrap();
        tail_km(&simulation, 62.5)
    });
    assert_near(
        (tails[1] - tails[0]) * 2.0,
        (CAPACITY / 2.0 - 2000.0) / (queued - upstream),
        0.05,
        "speed of the tail",
    );
    assert_near(field_at(&simulation, 6000.0, |state| state.density / PER_KM), queued, 0.01, "density of the queue");
    assert_near(simulation.take_readings().last().unwrap().flow / PER_H, CAPACITY, 0.5, "discharge");
}

#[test]
fn lwr_queues_at_a_light_as_theory_says() {
    let upstream = lwr_density(1500.0, -1.0);
    let scenario = from_ron(&format!(
        "({LWR}, road_km: 2, inflow_per_h: 1500, density_per_km: {upstream}, detector_interval_s: 10,
          features: [Light(at_km: 1.6, red_s: 120, green_s: 300), Detector(at_km: 1.6)])"
    ));
    let mut simulation = Simulation::new(&scenario).unwrap();
    simulation.advance_to(120.0).unwrap();
    assert_near(tail_km(&simulation, 70.0), 1.6 - 1500.0 / (125.0 - upstream) / 30.0, 0.004, "tail after the red");
    simulation.advance_to(400.0).unwrap();
    let cleared = 120.0 * CAPACITY / (CAPACITY - 1500.0);
    for reading in simulation.take_readings().iter().filter(|reading| (reading.time - cleared - 5.0).abs() > 7.0) {
        let expected = if reading.time <= 120.0 {
            0.0
        } else if reading.time < cleared {
            CAPACITY
        } else {
            1500.0
        };
        assert_near(reading.flow / PER_H, expected, 0.5, format!("flow at {} s", reading.time));
    }
}

#[test]
fn read_outs_of_steady_traffic_are_exact() {
    let density = lwr_density(1800.0, -1.0);
    let scenario = from_ron(&format!(
        "({LWR}, lanes: 2, inflow_per_h: 1800, density_per_km: {density}, features: [Detector(at_km: 3)])"
    ));
    let (mut simulation, speed) = (run(&scenario), 1800.0 / density);
    let summary = simulation.summary();
    assert_near(summary.throughput_per_h, 3600.0, 1e-3, "throughput");
    assert_near(summary.travel_time_s, 36_000.0 / speed, 1e-3, "travel time");
    assert_near(summary.total_delay_h, 20.0 * density * (1.0 - speed / 90.0) * 0.5, 1e-3, "delay");
    assert_near(simulation.take_readings()[29].speed.unwrap() / KMH, speed, 1e-3, "detector");
    assert_eq!((summary.queue_km, summary.wave_speed_kmh), (0.0, None));
}

#[test]
fn ramps_add_and_take_their_share() {
    let scenario = from_ron(
        r#"(boundary: "open", lanes: 2, inflow_per_h: 800, density_per_km: 7,
            features: [OnRamp(at_km: 2, flow_per_h: 200), OffRamp(at_km: 6, share: 0.25)])"#,
    );
    let simulation = run(&scenario);
    assert_near(field_at(&simulation, 4000.0, State::flow) / PER_H, 1000.0, 1.0, "after the on-ramp");
    assert_near(field_at(&simulation, 9000.0, State::flow) / PER_H, 750.0, 2.0, "after the off-ramp");
}

#[test]
fn the_slowdown_lies_upstream_of_a_bottleneck_and_light_traffic_passes() {
    for (name, bottleneck, light) in
        [("lane-drop", 7300.0, ""), ("on-ramp", 7600.0, "ramp_flow_per_h=150"), ("speed-limit", 6300.0, "")]
    {
        let busy = run(&preset(name, "duration_s=1200"));
        let is_slow = |&cell: &usize| busy.now().states[cell].speed < 0.25 * busy.now().road.desired_speed[cell];
        let slow: Vec<f64> = (0..500).filter(is_slow).map(|cell| busy.now().road.centre(cell)).collect();
        assert!(slow.len() > 20 && slow.iter().all(|&position| position < bottleneck), "{name}: {slow:?}");
        let calm = run(&preset(name, &format!("duration_s=1200 inflow_per_h=600 density_per_km=5 {light}"))).summary();
        assert!(calm.regime == "free" && calm.vehicles_waiting < 1e-6 && calm.queue_km == 0.0, "{name}: {calm:?}");
    }
}

/// The same bump on a road twice as long shows what the first half would do without an exit.
#[test]
fn nothing_reflects_from_the_exit() {
    for name in ["navier-stokes", "kuhne", "lwr", "gkt"] {
        let [short, long] = [(5, 250), (10, 500)].map(|(km, cells)| {
            let bump = "PaintDensity(at_s: 0, x_km: [3, 3.4, 3.8], density_per_km: [10, 16, 10])";
            run(&from_ron(&format!(
                r#"(model: "{name}", boundary: "open", disturbance: "none", density_per_km: 10, inflow_per_h: 1130,
                    road_km: {km}, cells: {cells}, duration_s: 150, events: [{bump}])"#
            )))
        });
        for (near_exit, free) in short.density_per_km().iter().zip(long.density_per_km()) {
            assert_near(*near_exit, free, 0.06, format!("{name}, within 1 % of the bump"));
        }
    }
}

#[test]
fn the_older_models_back_out_of_a_standing_queue() {
    for name in ["payne", "phillips", "kuhne"] {
        let simulation = run(&preset("standing-queue", &format!("model={name} duration_s=10")));
        assert!(simulation.readout().reverses && crate::words::flags(&simulation)[0].contains("backwards"), "{name}");
        assert!(tail_km(&simulation, 1.0) < 0.97, "{name}");
    }
    for name in ["navier-stokes", "euler", "arz", "lwr"] {
        let simulation = run(&preset("standing-queue", &format!("model={name}")));
        assert!(crate::words::flags(&simulation).is_empty() && tail_km(&simulation, 0.0) > 1.0, "{name}");
    }
    let unheld = run(&preset("standing-queue", "speed_floor=false")).summary();
    assert_near(unheld.lowest_speed_kmh, -12.6, 0.5, "the figure in docs/models.md");
}

#[test]
fn an_older_model_overfills_the_road_where_the_default_does_not() {
    let scenario = preset("overfull", "");
    assert!(crate::words::flags(&run(&scenario)).iter().any(|flag| flag.contains("bumper-to-bumper")));
    let default = run(&scenario.compared_roads().unwrap().remove(0)).summary();
    assert!(default.highest_occupancy < 1.0 && default.lowest_speed_kmh == 0.0);
}
