//! Each reported number means what it says.

use super::*;
use crate::analysis::sweep::Outcome;
use crate::job::finish;
use crate::scenario::Event;
use crate::sim::Pattern;
use crate::sim::{Command, Frame, SolverThread};

#[test]
fn traffic_is_congested_above_the_local_critical_density() {
    let mut busy = road_case("busy-but-free", "");
    let summary = run(&busy).summary();
    assert_eq!((summary.regime, summary.queue_km), ("free", 0.0));
    busy.features.push(crate::road::Feature::on_ramp(7.0, 200.0, 10.0));
    assert_eq!(finish(async |progress| Outcome::of(&busy, progress).await).unwrap().pattern, Pattern::Free);
    let dense = run(&changed(busy, "boundary=ring density_per_km=55 duration_s=0")).summary();
    assert_eq!((dense.regime, dense.queue_km), ("congested", 10.0));

    // Under a limit of 40 km/h these drivers flow best at 22 per km, and elsewhere at 27.
    let limited = r#"(disturbance: "none", density_per_km: 25, duration_s: 0, features: [SpeedLimit(from_km: 2, to_km: 5, limit_kmh: 40)])"#;
    assert_near(run(&from_ron(limited)).summary().queue_km, 3.0, 0.1, "queue");
}

#[test]
fn the_travel_time_is_what_the_leaving_vehicles_took() {
    let mut simulation = started(&road_case("closed-road", ""));
    let mut travel_time = |time: f64| {
        simulation.advance_to(time).unwrap();
        let summary = simulation.summary();
        assert_eq!(summary, summary.clone());
        summary.fields()["travel_time_s"].as_f64()
    };
    assert_eq!([travel_time(100.0), travel_time(900.0)], [None, None]);
    // Vehicles enter at 1,600 an hour, behind the 200 that were there.
    for time in [1100.0, 1500.0, 2400.0] {
        let found = travel_time(time).unwrap();
        let left = run(&road_case("closed-road", &format!("duration_s={time}"))).summary().vehicles_out;
        assert_near(found, time - (left - 200.0) / 1600.0 * 3600.0, 0.01, time);
    }

    let lap = run(&ring("model=lwr diagram=greenshields disturbance=none density_per_km=50")).summary().travel_time_s;
    assert_near(lap, 36_000.0 / 78.0, 1e-6, "a lap at 78 km/h");
    let ramps = road_case("short-off-ramp", "");
    let speed = |flow: f64| 50.0 * (1.0 + (1.0 - flow / 2500.0f64).sqrt());
    assert_near(
        run(&ramps).summary().travel_time_s,
        18_000.0 / speed(1200.0) + 18_000.0 / speed(600.0),
        0.5,
        "past a ramp",
    );
}

#[test]
fn two_waves_that_part_have_no_one_speed() {
    let paint = |km: f64, [low, high]: [f64; 2]| {
        format!(
            "PaintDensity(at_s: 0, x_km: [{}, {km}, {}], density_per_km: [{low}, {high}, {low}])",
            km - 0.2,
            km + 0.2
        )
    };
    let wave_speed = |bumps: &[String]| {
        let events = bumps.join(", ");
        run(&from_ron(&format!(
            r#"(model: "lwr", diagram: "greenshields", v0_kmh: 100, vehicle_length_m: 10, boundary: "open", disturbance: "step",
                density_per_km: 20, amplitude: 3, inflow_per_h: 1600, exit_speed_schedule: [(0, 20)], duration_s: 100, events: [{events}])"#
        )))
        .summary()
        .wave_speed_kmh
    };
    let (forwards, backwards) = (paint(1.0, [20.0, 21.0]), paint(9.0, [80.0, 79.0]));
    assert_near(wave_speed(std::slice::from_ref(&forwards)).unwrap(), 60.0, 2.0, "forwards");
    assert_near(wave_speed(std::slice::from_ref(&backwards)).unwrap(), -60.0, 2.0, "backwards");
    assert_eq!(wave_speed(&[forwards, backwards]), None);
}

fn frame_after(scenario: Scenario, event: Event) -> Frame {
    let (mut thread, mut refusals) = (SolverThread::spawn(1.0, || ()), Vec::new());
    [Command::Play(false), Command::Load(Box::new(scenario)), Command::Perform(event)]
        .into_iter()
        .for_each(|command| thread.send(command));
    loop {
        let Some(mut frame) = thread.receive().unwrap() else { continue };
        refusals.append(&mut frame.refusals);
        if frame.commands_done == thread.commands_sent {
            return Frame { refusals, ..frame };
        }
    }
}

#[test]
fn compared_roads_take_an_edit_together_or_not_at_all() {
    let both = |frame: &Frame, key: Key| [0, 1].map(|road| frame.roads[road].0.settings.number(key));
    let ramp = || Event::Rebuild { at_s: 0.0, features: vec![crate::road::Feature::on_ramp(3.0, 200.0, 500.0)] };
    let third = from_ron(r#"(cells: 50, compare: [{"tau_s": 5}, {"model": "prigogine"}])"#);
    let refused = frame_after(third, Event::set(Key::TRUCK_SHARE, 0.1));
    assert!(refused.refusals[0].to_string().starts_with("the compared road"));
    assert!(both(&refused, Key::TRUCK_SHARE) == [0.0; 2] && refused.roads.len() == 3);
    let full = frame_after(from_ron(r#"(compare: {"density_per_km": 100})"#), Event::set(Key::VEHICLE_LENGTH, 15.0));
    assert!(full.refusals.len() == 1 && both(&full, Key::VEHICLE_LENGTH) == [7.0; 2]);

    let moved = r#"(features: [OnRamp(at_km: 2, flow_per_h: 500)], compare: {"ramp_flow_per_h": 100})"#;
    assert_eq!(both(&frame_after(from_ron(moved), ramp()), Key::RAMP_FLOW), [500.0, 100.0]);
    let drivers = frame_after(from_ron(r#"(compare: {"tau_s": 30})"#), Event::set(Key::DRIVERS, "motorway"));
    assert_eq!([both(&drivers, Key::TAU)[1], both(&drivers, Key::SPREAD)[1]], [30.0, 38.0]);
}

#[test]
fn drivers_who_are_too_fast_for_a_limit_win_no_time() {
    for changes in ["", "model=gkt", "model=payne", "truck_share=0.1", "model=idm"] {
        let end = run(&road_case("negative-delay", &format!("duration_s=600 {changes}"))).summary();
        assert!(0.0 <= end.total_delay_h && end.total_delay_h < end.free_flow_delay_h, "{changes}: {end:?}");
    }
}

#[test]
fn a_limit_adds_its_time_to_the_free_flow_delay() {
    for changes in ["", "model=lwr diagram=triangular", "model=idm", "model=navier-stokes truck_share=0.01"] {
        // All have left in the end, so both runs cover the same distance.
        let mut road = road_case("limit-lowers-delay", &format!("inflow_per_h=900 density_per_km=0 {changes}"));
        road.inflow_schedule = crate::road::Schedule(vec![(600.0, 1.0), (601.0, 0.0)]);
        let [free, limited] =
            [120, 60].map(|limit| run(&changed(road.clone(), &format!("features.1.limit_kmh={limit}"))).summary());
        let longer = limited.total_time_h - free.total_time_h;
        assert!(longer > 2.0 && free.free_flow_delay_h == free.total_delay_h, "{changes}");
        assert_near(limited.free_flow_delay_h - free.free_flow_delay_h, longer, 0.02 * longer, changes);
    }
}
