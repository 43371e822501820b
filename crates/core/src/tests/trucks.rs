//! Cars and trucks in one fluid.

use super::*;
use crate::units::KMH;

#[track_caller]
pub(super) fn assert_alike(one: &Scenario, other: &Scenario) {
    let [one, other] = [one, other].map(run);
    for (found, expected) in one.now().states.iter().zip(&other.now().states) {
        assert_near(found.density, expected.density, 1e-9, "density");
        assert_near(found.speed, expected.speed, 1e-6, "speed");
    }
    assert_near(one.summary().total_delay_h, other.summary().total_delay_h, 1e-6, "delay");
    assert_balanced(&one, "alike");
}

#[test]
fn trucks_that_are_like_cars_and_trucks_alone_are_the_plain_fluid() {
    for (name, start) in [
        ("phantom-jam", "duration_s=300"),
        ("on-ramp", "duration_s=400"),
        ("lane-drop", "duration_s=300"),
        ("speed-limit", "duration_s=300"),
    ] {
        let plain = preset(name, &format!("{start} cells=200"));
        assert_alike(&changed(plain.clone(), "truck_share=0.3 truck_v0_kmh=120 truck_length_m=7"), &plain);
        assert_alike(&changed(plain.clone(), "truck_share=1"), &changed(plain, "v0_kmh=88 vehicle_length_m=18"));
    }
}

/// In thin traffic all drive as they wish, so each class carries its own flow at its own speed.
#[test]
fn thin_traffic_holds_each_class_at_its_flow_over_its_speed() {
    let hill = "features: [Gradient(from_km: 5, to_km: 10, percent: 4)]";
    let end = run(&from_ron(&format!(
        r#"(boundary: "open", density_per_km: 0, inflow_per_h: 2, truck_share: 0.25, sqrt_theta0_kmh: 10, duration_s: 1500, {hill})"#
    )));
    for (position, cars, trucks) in [(3000.0, 120.0, 88.0), (8000.0, 120.0 * 0.84, 88.0 * 0.84f64.powf(18.0 / 7.0))] {
        let expected = (0.25 / trucks) / (0.25 / trucks + 0.75 / cars);
        assert_near(field_at(&end, position, |state| state.trucks), expected, 0.002, "share");
        assert_near(
            field_at(&end, position, |state| state.speed) / KMH,
            cars + expected * (trucks - cars),
            0.5,
            "speed",
        );
    }
    assert_near(end.summary().trucks_in, 0.25 * end.summary().vehicles_in, 1e-12, "the inflow's share");
}

#[test]
fn other_models_say_that_they_have_no_trucks() {
    let message = Simulation::new(&ring("model=payne truck_share=0.1")).err().unwrap().to_string();
    assert!(message.contains("payne model does not support trucks") && message.contains("navier-stokes"), "{message}");
}
