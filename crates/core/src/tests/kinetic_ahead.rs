//! Kinetic models and particles that brake for the traffic ahead, and the kinetic models on roads with features.

use super::kinetic::{MODELS, with_shorter_steps};
use super::*;
use crate::analysis::linear::Linearisation;
use crate::model::State;
use crate::road::Feature;
use crate::units::{KMH, MINUTE, PER_KM};
use num_complex::Complex64;
use rayon::prelude::*;
use std::f64::consts::TAU;

/// The amplitude and phase of the density wave that fits a ring so many times.
fn harmonic(states: &[State], waves: f64) -> Complex64 {
    let phase = |cell: usize| Complex64::cis(-TAU * waves * cell as f64 / states.len() as f64);
    states.iter().enumerate().map(|(cell, state)| state.density * phase(cell)).sum()
}

/// Each with the share of the usual step that it takes.
const FINER: [(&str, f64); 4] = [("", 1.0), ("cells=400", 1.0), ("speed_classes=96", 1.0), ("", 0.5)];

#[test]
fn looking_ahead_leaves_uniform_traffic_at_prigogines_closed_form() {
    for density in [10.0, 20.0, 50.0] {
        let scenario = preset("kinetic-jam", &format!("disturbance=none cells=40 density_per_km={density}"));
        let (exact, found) =
            (model(&scenario).equilibrium(density * PER_KM), with_shorter_steps(&scenario, 0.25, [60.0])[0].0[7]);
        assert_near(found.speed / KMH, exact.speed / KMH, 0.3, density);
        assert_near(found.variance.sqrt() / KMH, exact.variance.sqrt() / KMH, 0.3, density);
    }
}

#[test]
fn the_speed_of_a_kinetic_jam_has_converged() {
    let speed = |&(finer, share): &(&str, f64)| {
        let scenario =
            preset("kinetic-jam", &format!("road_km=1 cells=200 disturbance=sine waves=1 amplitude=0.5 {finer}"));
        let [(before, _), (after, _)] = with_shorter_steps(&scenario, share, [200.0, 230.0]);
        assert!(after.iter().any(|state| state.speed < 20.0 * KMH) && after.iter().all(|state| state.density < 0.06));
        let strongest =
            (1..8).map(f64::from).max_by(|&a, &b| harmonic(&after, a).norm().total_cmp(&harmonic(&after, b).norm()));
        let waves = strongest.unwrap();
        -(harmonic(&after, waves) / harmonic(&before, waves)).arg() / (TAU * waves) * 1000.0 / 30.0 / KMH
    };
    let speeds: Vec<f64> = FINER.par_iter().map(speed).collect();
    println!("{speeds:?}");
    assert!(
        (-20.0..-10.0).contains(&speeds[0]) && speeds.iter().all(|speed| (speed - speeds[0]).abs() < 1.0),
        "{speeds:?}"
    );
}

#[test]
fn the_outflow_of_a_queue_has_converged() {
    for (open_lanes, until) in [(0, 100), (1, 900)] {
        let road = from_ron(&format!(
            r#"(model: "prigogine", interaction: "ahead", tau_s: 5, sqrt_theta0_kmh: 20, headway_s: 1, boundary: "open",
                disturbance: "none", road_km: 1, cells: 200, lanes: 2, density_per_km: 10, inflow_per_h: 1200,
                features: [Blockage(at_km: 0.7, from_s: 10, to_s: {until}, open_lanes: {open_lanes})])"#
        ));
        let outflow = |&(finer, share): &(&str, f64)| {
            let [(_, before), (_, after)] = with_shorter_steps(&changed(road.clone(), finer), share, [140.0, 200.0]);
            60.0 * (after - before)
        };
        let flows: Vec<f64> = FINER.par_iter().map(outflow).collect();
        println!("{flows:?}");
        assert!(flows[0] > 1500.0 && flows.iter().all(|flow| (flow / flows[0] - 1.0).abs() < 0.05), "{flows:?}");
    }
}

#[test]
fn a_queue_clears_once_drivers_see_the_free_road_ahead() {
    MODELS.par_iter().for_each(|name| {
        let mut simulation =
            started(&road_case("kinetic-queue-stays", &format!("model={name} interaction=ahead desired_classes=12")));
        // Prigogine's queue lets out less, and so lasts longer.
        let end = if *name == "prigogine" { 1200.0 } else { 900.0 };
        assert_near(flow_past(&mut simulation, 4.0, end - 60.0, end), 1000.0, 20.0, name);
        assert_eq!(simulation.summary().queue_km, 0.0, "{name}");
    });
}

#[test]
fn ramps_a_lane_drop_and_a_limit_give_the_flows_and_speeds_that_they_must() {
    let road = from_ron(
        r#"(boundary: "open", disturbance: "none", road_km: 6, cells: 120, lanes: 2, density_per_km: 2, inflow_per_h: 150,
            tau_s: 5, sqrt_theta0_kmh: 15, speed_classes: 32, desired_classes: 16,
            features: [OnRamp(at_km: 0.5, flow_per_h: 100), OffRamp(at_km: 1.5, share: 0.25),
                Lanes(from_km: 2.5, to_km: 6, lanes: 1), SpeedLimit(from_km: 3.5, to_km: 5, limit_kmh: 60)])"#,
    );
    for (name, interaction) in MODELS.into_iter().flat_map(|name| [(name, "local"), (name, "ahead")]) {
        let mut simulation = started(&changed(road.clone(), &format!("model={name} interaction={interaction}")));
        assert_near(flow_past(&mut simulation, 5.5, 600.0, 700.0), 0.75 * 2.0 * (150.0 + 100.0), 1.0, name);
        let (end, limited) = (simulation.summary(), simulation.now().states[92]);
        assert_near(end.vehicles_start + end.vehicles_in - end.vehicles_out, end.vehicles_end, 1e-9, name);
        assert_near(limited.speed / KMH, 59.5, 1.0, name);
        assert_near(limited.flow() * 3600.0, 375.0, 1.0, name);
    }
}

#[test]
fn a_small_wave_grows_and_travels_in_the_solver_as_stability_says() {
    let cases = [
        "density_per_km=22",
        "density_per_km=18",
        "density_per_km=22 interaction=local",
        "model=paveri-fontana desired_classes=12 tau_s=20 sqrt_theta0_kmh=36 headway_s=0.8 density_per_km=32",
        "model=paveri-fontana desired_classes=12 tau_s=20 sqrt_theta0_kmh=36 headway_s=0.8 density_per_km=28",
    ];
    cases.par_iter().for_each(|case| {
        let scenario =
            preset("kinetic-jam", &format!("road_km=1 cells=200 disturbance=sine waves=1 amplitude=0.0001 {case}"));
        let density = scenario.number(Key::DENSITY) * PER_KM;
        let mode = Linearisation::new(&model(&scenario), &scenario.parameters(), density).mode(1000.0);
        let waves = with_shorter_steps(&scenario, 1.0, [90.0, 100.0, 130.0]).map(|(states, _)| harmonic(&states, 1.0));
        let (growth, speed) = ((waves[2] / waves[0]).norm().ln() / 40.0, -(waves[1] / waves[0]).arg() / TAU * 100.0);
        println!("{case}: {} {} {} {}", growth * MINUTE, mode.growth * MINUTE, speed / KMH, mode.phase_speed / KMH);
        assert_near(growth * MINUTE, mode.growth * MINUTE, 0.03 + 0.05 * (mode.growth * MINUTE).abs(), case);
        assert_near(speed / KMH, mode.phase_speed / KMH, 1.0, case);
    });
}

/// On more lanes a vehicle has more partners, each of which counts for less.
#[test]
fn many_particles_drive_as_their_kinetic_equation_says() {
    for density in [10.0, 15.0] {
        let shortfall = |lanes: f64| {
            let changes = format!("lanes={lanes} road_km={} density_per_km={density}", 120.0 / lanes);
            let mut scenario = preset("three-levels", &changes);
            (scenario.features, scenario.compare) = Default::default();
            let mut simulation = started(&scenario);
            let mean_speed = |time: u32| {
                simulation.advance_to(f64::from(10 * time)).unwrap();
                vehicles(&simulation).iter().map(|own| own.speed).sum::<f64>() / (120.0 * density)
            };
            let mean = (20..40).map(mean_speed).sum::<f64>() / 20.0;
            (model(&changed(scenario, "model=paveri-fontana")).equilibrium(density * PER_KM).speed - mean) / KMH
        };
        let shortfalls = [1.0, 4.0, 12.0].map(shortfall);
        println!("{shortfalls:?}");
        assert!(
            shortfalls[0] > 2.0 * shortfalls[2] && shortfalls[1] > shortfalls[2] && shortfalls[2].abs() < 5.0,
            "{shortfalls:?}"
        );
    }
}

#[test]
fn particles_that_look_ahead_queue_up_and_do_not_pile_up() {
    let mut scenario = preset("three-levels", "duration_s=200");
    scenario.features = vec![Feature::light(2.4, 150.0, 10.0)].into();
    let fullest = |interaction: &str| run(&changed(scenario.clone(), interaction)).summary().highest_occupancy;
    let [local, ahead] = ["interaction=local", "interaction=ahead"].map(fullest);
    assert!(local > 5.0 && ahead < 1.25, "{local}, {ahead}");
}

/// Slow drivers stay long beside a ramp, which must make them neither more nor less likely to come or go.
#[test]
fn ramps_leave_the_mixture_of_drivers_as_it_is() {
    let road = |features: &str, changes: &str| {
        let text = format!(r#"(boundary: "open", road_km: 2, cells: 50, disturbance: "none", features: [{features}])"#);
        changed(from_ron(&text), &format!("interaction=ahead density_per_km=0 duration_s=1200 {changes}"))
    };
    let ramp = "OnRamp(at_km: 0.2, flow_per_h: 300)";
    let cases = [(ramp, 600, 900), (ramp, 0, 300), ("OffRamp(at_km: 0.2, share: 0.5)", 600, 300)];
    cases.par_iter().for_each(|&(feature, before, after)| {
        for name in ["prigogine", "paveri-fontana"] {
            let speed = |feature: &str, inflow: u32| {
                run(&road(feature, &format!("model={name} inflow_per_h={inflow}"))).now().states[45].speed / KMH
            };
            assert_near(speed(feature, before), speed("", after), 2.0, format!("{name}, {feature}, {before}"));
        }
    });
    let limited = run(&road(
        "SpeedLimit(from_km: 0, to_km: 2, limit_kmh: 40)",
        "model=paveri-fontana inflow_per_h=200 duration_s=60",
    ));
    assert!(limited.now().states[0].speed < 50.0 * KMH);
}

#[test]
fn short_waves_on_a_nearly_empty_road_travel_with_the_vehicles() {
    let scenario = preset("kinetic-jam", "tau_s=60 speed_classes=8");
    for wavelength in [100.0, 200.0, 500.0] {
        let mode = Linearisation::new(&model(&scenario), &scenario.parameters(), PER_KM).mode(wavelength);
        assert_near(mode.phase_speed / KMH, 120.0, 5.0, wavelength);
    }
}
