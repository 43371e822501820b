//! The exercises of a course, on the triangle of 90 km/h, 1,800 an hour and 120 per km. Its waves run at 18 km/h.

use super::*;
use crate::units::KMH;
use crate::units::{PER_H, PER_KM};

/// An open road that starts with its steady inflow. `more` is further RON.
pub(super) fn course_road(inflow: f64, more: &str) -> Scenario {
    from_ron(&format!(
        r#"(model: "lwr", diagram: "triangular", v0_kmh: 90, vehicle_length_m: {}, boundary: "open", disturbance: "none",
            inflow_per_h: {inflow}, density_per_km: {}, {more})"#,
        1000.0 / 120.0,
        inflow / 90.0
    ))
}

#[test]
fn the_triangle_has_its_corners_and_keeps_its_congested_branch_under_a_limit() {
    for name in ["lwr", "lwr-diffusion", "payne", "arz", "speed-gradient"] {
        let road = changed(
            course_road(1800.0, "features: [SpeedLimit(from_km: 5, to_km: 7, limit_kmh: 45)]"),
            &format!("model={name}"),
        );
        let mut simulation = started(&road);
        assert_near(simulation.now().model.equilibrium(60.0 * PER_KM).flow() / PER_H, 1080.0, 1e-3, name);
        let [plain, limited] = [0, 300].map(|cell| simulation.now().diagrams[cell].capacity);
        assert_near(plain.density / PER_KM, 20.0, 1e-3, name);
        assert_near(limited.flow / PER_H, 10_800.0 / 7.0, 0.01, name);
        if name.starts_with("lwr") {
            assert_near(flow_past(&mut simulation, 8.0, 1200.0, 1800.0), 10_800.0 / 7.0, 3.0, name);
        }
    }
}

#[test]
fn a_capacity_that_no_triangle_has_is_refused_with_its_range() {
    let message = Simulation::new(&changed(course_road(0.0, ""), "capacity_per_h=11000")).err().unwrap().to_string();
    assert!(message.contains("from 1 to 1069") && message.contains("V₀/l"), "{message}");
}

/// Daganzo's recursion in vehicles a cell, with a red light in the middle for the first four ticks.
#[test]
fn cell_transmission_is_the_calculation_by_hand() {
    for tick in [1.0, 10.0] {
        let (width, light) =
            (25.0 * tick, format!("Light(at_km: {}, red_s: {}, green_s: 1000)", 0.1 * tick, 4.0 * tick));
        let more = format!(r#"scheme: "cell-transmission", cells: 8, road_km: {}, features: [{light}]"#, 0.2 * tick);
        let (mut simulation, mut cells) = (started(&course_road(1440.0, &more)), [0.016 * width; 8]);
        for step in 0..20 {
            let crossing = |face: usize| {
                let sending = if face == 0 { 0.4 * tick } else { cells[face - 1] };
                let room = cells.get(face).map_or(f64::MAX, |vehicles| 0.2 * (0.12 * width - vehicles));
                if face == 4 && step < 4 { 0.0 } else { sending.min(0.5 * tick).min(room) }
            };
            cells = std::array::from_fn(|cell| cells[cell] + crossing(cell) - crossing(cell + 1));
            simulation.advance_to(tick * f64::from(step + 1)).unwrap();
            for (state, vehicles) in simulation.now().states.iter().zip(cells) {
                assert_near(state.density * width, vehicles, 1e-9, format!("tick {step} of {tick} s"));
            }
        }
        assert_balanced(&simulation, "cell transmission");
    }
}

/// The most upstream place where the density crosses `level`, in metres.
fn tail(simulation: &Simulation, level: f64) -> Option<f64> {
    let (now, level) = (simulation.now(), level * PER_KM);
    let cell = now.states.windows(2).position(|pair| pair[1].density > level)?;
    let [low, high] = [cell, cell + 1].map(|cell| now.states[cell].density);
    Some(now.road.centre(cell) + now.road.cell_width * (level - low) / (high - low))
}

/// Within 2 % on the default grid, and closer on a finer one unless it is exact already. Link transmission is within 1 %
/// of that finer one.
#[track_caller]
fn assert_solved<const N: usize>(road: &Scenario, exact: [f64; N], measure: impl Fn(&Scenario) -> [f64; N]) {
    let [usual, fine] = [500, 2000].map(|cells| measure(&changed(road.clone(), &format!("cells={cells}"))));
    let transmitted = measure(&changed(road.clone(), "scheme=link-transmission"));
    for index in 0..N {
        assert_near(transmitted[index], fine[index], 0.01 * fine[index].abs(), format!("answer {index} without cells"));
        let [usual, fine] = [usual, fine].map(|found| (found[index] / exact[index] - 1.0).abs());
        assert!(usual < 0.02 && (fine < usual || fine < 1e-3), "answer {index} misses by {usual}, and then by {fine}");
    }
}

/// Each km of the queue loses 60 vehicle-hours an hour.
#[test]
fn a_bottleneck_holds_a_queue_whose_tail_moves_at_the_chords_slope() {
    let road = course_road(1200.0, "features: [Bottleneck(at_km: 8, capacity_per_h: 900)], duration_s: 3600");
    assert_solved(&road, [-90.0 / 17.0, 70.0, 2700.0 / 17.0, 90.0 / 17.0], |road| {
        let end = run(road);
        [
            (tail(&end, 41.7).unwrap() - 8000.0) / 3600.0 / KMH,
            field_at(&end, 6000.0, |state| state.density) / PER_KM,
            end.summary().total_delay_h,
            end.summary().longest_queue_km,
        ]
    });
}

#[test]
fn a_merge_shares_by_lanes_and_a_full_exit_holds_up_everyone() {
    let merge = course_road(1500.0, "lanes: 2, features: [OnRamp(at_km: 8, flow_per_h: 750)]");
    let flows = |road: &Scenario| [7.0, 9.0].map(|km| flow_past(&mut started(road), km, 1200.0, 1800.0));
    assert_solved(&merge, [2400.0, 3600.0], flows);
    let diverge = course_road(1500.0, "lanes: 2, features: [OffRamp(at_km: 8, share: 0.3, capacity_per_h: 600)]");
    assert_solved(&diverge, [2000.0, 1400.0], flows);
}

#[test]
fn a_limit_holds_only_for_its_time() {
    let limits = "SpeedLimit(from_km: 4, to_km: 6, limit_kmh: 45, from_s: 100, to_s: 400), SpeedLimit(from_km: 4, to_km: 6, limit_kmh: 60, from_s: 900)";
    let mut simulation = started(&course_road(900.0, &format!("features: [{limits}]")));
    for (time, speed) in [(99.0, 90.0), (100.0, 45.0), (399.0, 45.0), (800.0, 90.0), (901.0, 60.0)] {
        simulation.advance_to(time).unwrap();
        assert_near(field_at(&simulation, 5000.0, |state| state.speed) / KMH, speed, 1e-6, time);
    }
    assert_balanced(&simulation, "limits");
}

const TRUCK: &str = "SlowVehicle(from_km: 5, to_km: 8, at_s: 60, speed_kmh: 30)";

#[test]
fn a_truck_that_cannot_be_passed_leads_a_platoon() {
    // By then its first follower has come all the way, and so has a travel time.
    let road = course_road(1200.0, &format!("features: [{}]", TRUCK.replace("60", "260")));
    assert_solved(&road, [45.0, 8.0, 240.0], |road| {
        let (mut simulation, mut longest) = (started(road), 0.0_f64);
        simulation.advance_to(560.0).unwrap();
        let behind = field_at(&simulation, 7000.0, |state| state.density) / PER_KM;
        assert!(field_at(&simulation, 7600.0, |state| state.density) < 1e-9, "somebody has passed");
        for second in 561..1800 {
            simulation.advance_to(second.into()).unwrap();
            longest = longest.max(simulation.summary().travel_time_s);
        }
        assert_balanced(&simulation, "truck");
        [behind, simulation.summary().total_delay_h, longest - 400.0]
    });
}

/// With one of two lanes open, 600 an hour and lane pass it. That is 10 per km ahead, and 32.5 behind.
#[test]
fn a_truck_is_passed_on_the_open_lane_and_stops_at_a_red_light() {
    let truck = TRUCK.replace(')', ", open_lanes: 1)");
    let road = course_road(1500.0, &format!("lanes: 2, duration_s: 360, features: [{truck}]"));
    assert_solved(&road, [32.5, 10.0], |road| {
        let end = run(road);
        [7200.0, 8500.0].map(|position| field_at(&end, position, |state| state.density) / PER_KM)
    });
    let light = run(&course_road(
        300.0,
        &format!("duration_s: 400, features: [{TRUCK}, Light(at_km: 6, red_s: 900, green_s: 9)]"),
    ));
    assert!((5800.0..=6000.0).contains(&light.now().controls.slow_vehicles[0].position(400.0).unwrap()));
}

/// Phillips' model is ill-posed in such a platoon. In Payne's it collapses into spikes, which have no one speed.
#[test]
fn in_every_fluid_model_the_platoon_drives_at_the_trucks_speed() {
    for model in crate::model::MODELS
        .iter()
        .filter(|model| model.can(crate::model::Ability::SlowVehicles) && model.name != "phillips")
    {
        let road = from_ron(&format!(
            r#"(model: "{}", boundary: "open", disturbance: "none", inflow_per_h: 900, density_per_km: 8, duration_s: 400, features: [{TRUCK}])"#,
            model.name
        ));
        let end = run(&road);
        // The truck is at km 7.83.
        let platoon = &end.now().states[end.now().road.cell_at(7300.0)..end.now().road.cell_at(7750.0)];
        let speed = platoon.iter().map(|state| state.flow()).sum::<f64>()
            / platoon.iter().map(|state| state.density).sum::<f64>();
        assert!(model.name == "payne" || (speed / KMH - 30.0).abs() < 0.6, "{}: {speed} m/s", model.name);
        assert!(field_at(&end, 7950.0, |state| state.density) < 0.01 * PER_KM, "{}", model.name);
        assert_balanced(&end, model.name);
    }
}

#[test]
fn a_meter_makes_vehicles_wait_and_their_wait_is_counted() {
    let road = course_road(600.0, "duration_s: 3600, features: [OnRamp(at_km: 5, flow_per_h: 600, meter_per_h: 300)]");
    assert_solved(&road, [300.0, 150.0], |road| {
        let end = run(road);
        assert_balanced(&end, "meter");
        [end.summary().vehicles_waiting, end.summary().total_delay_h]
    });
}

/// 18 per km carry 1,620 an hour, so the ramp may add 420 to each lane's 1,200.
#[test]
fn alinea_settles_at_its_target() {
    let ramp = "OnRamp(at_km: 5, flow_per_h: 700, alinea_target_per_km: 18)";
    let mut simulation = started(&course_road(1200.0, &format!("lanes: 2, features: [{ramp}]")));
    assert_near(flow_past(&mut simulation, 6.0, 1200.0, 1800.0), 2.0 * 1620.0, 1.0, "flow");
    assert_near(simulation.now().controls.meters[0].rate / PER_H, 420.0, 0.5, "rate");
    assert_balanced(&simulation, "ALINEA");
}

/// The tail runs back at 90/11 km/h. It reaches furthest as the start wave catches it.
#[test]
fn one_red_phase_costs_a_quarter_of_an_hour() {
    let road = course_road(900.0, "road_km: 2, features: [Light(at_km: 1.5, red_s: 60, green_s: 9000)]");
    assert_solved(&road, [0.25, 250.0, 120.0, 0.25], |road| {
        let (mut simulation, mut reach) = (started(road), 0.0_f64);
        let line = simulation.now().road.gates[0].face;
        let mut last_crossing = 0.0;
        for second in 1..=400 {
            let before = simulation.now().tally.passed[line];
            simulation.advance_to(second.into()).unwrap();
            reach = reach.max(tail(&simulation, 30.0).map_or(0.0, |tail| 1500.0 - tail));
            last_crossing +=
                if second > 60 { (simulation.now().tally.passed[line] - before - 0.25) / 0.25 } else { 1.0 };
        }
        let summary = simulation.summary();
        [summary.total_delay_h, reach, last_crossing, summary.total_time_h - 20.0 * 400.0 / 3600.0]
    });
}

#[test]
fn the_area_between_the_curves_is_the_delay() {
    let features = format!(
        "{TRUCK}, OnRamp(at_km: 2, flow_per_h: 400, meter_per_h: 200, schedule: [(600, 1), (601, 0)]), SpeedLimit(from_km: 0.5, to_km: 1, limit_kmh: 70, to_s: 1200)"
    );
    let mut simulation = Simulation::watched(&course_road(1000.0, &format!("features: [{features}]"))).unwrap();
    simulation.advance_to(2400.0).unwrap();
    let gaps: Vec<f64> = simulation
        .take_recording()
        .columns
        .iter()
        .map(|column| column.counts.due.unwrap() - column.counts.curves[1].1)
        .collect();
    let delay = simulation.summary().free_flow_delay_h;
    assert_near(2.0 * gaps.iter().sum::<f64>() / 3600.0, delay, 0.01 * delay, "area");
    assert!(delay > 10.0 && gaps[1200].abs() < 0.1, "{delay}, {}", gaps[1200]);
}
