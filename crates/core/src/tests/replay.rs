//! What is done by hand can be saved, replayed, rewound and taken back.

use super::*;
use crate::road::Feature;
use crate::scenario::Event;
use crate::sim::{Followed, History, Run, Traffic};

fn advance(run: &mut Run, time: f64) {
    run.advance(time, || true).unwrap();
}

fn paint() -> Event {
    Event::PaintDensity { at_s: 0.0, x_km: vec![1.0, 1.5, 2.0], density_per_km: vec![20.0, 70.0, 20.0] }
}

/// Changes at times that are no whole seconds, as the window makes them.
fn tinkered(paints: bool) -> Run {
    let mut run = Run::new(&preset("on-ramp", "cells=200")).unwrap();
    let light = Feature::light(3.0, 20.0, 30.0);
    let events = [
        Event::set(Key::TAU, 17.3),
        Event::Brake { at_s: 0.0, at_km: 6.0 },
        paint(),
        Event::Rebuild { at_s: 0.0, features: vec![light] },
    ];
    for (index, event) in events.into_iter().enumerate() {
        advance(&mut run, 50.2 * (index + 1) as f64);
        if paints || event != paint() {
            run.perform(event).unwrap();
        }
    }
    advance(&mut run, 300.0);
    run
}

#[test]
fn a_saved_replay_runs_to_the_same_bits() {
    let by_hand = tinkered(true);
    let replay = from_ron(&by_hand.replay().unwrap().to_ron());
    assert!(replay.events.len() == 4 && replay.events[0].time().fract() != 0.0);
    assert_eq!(run(&replay).now().states, by_hand.simulation.now().states);
    assert_eq!(run(&replay).summary(), by_hand.simulation.summary());
}

#[test]
fn rewinding_shows_the_past_and_can_branch() {
    let mut run = tinkered(true);
    let (replay, present) = (run.replay().unwrap(), run.simulation.now().states.clone());
    for time in [170.0, 20.0, 300.0, 110.0] {
        assert_eq!(run.rewind(time), time);
        advance(&mut run, time);
        assert_eq!(
            run.simulation.now().states,
            super::run(&changed(replay.clone(), &format!("duration_s={time}"))).now().states
        );
    }
    assert_eq!(run.setup.features.len(), 1, "looking back keeps what was built later");
    run.perform(Event::set(Key::PASSING, 0.5)).unwrap();
    assert_eq!(run.setup.features.len(), 3);
    advance(&mut run, 300.0);
    assert_ne!(run.simulation.now().states, present);
    assert_eq!(run.replay().unwrap().events.len(), 3);
    let mut history = History::default();
    history.absorb(std::mem::take(&mut run.recording));
    assert!(
        history.columns.iter().enumerate().all(|(index, column)| column.time == 2.0 * index as f64)
            && history.end() == 300.0
    );
}

#[test]
fn an_undone_stroke_leaves_no_trace() {
    let mut run = tinkered(true);
    run.retract().unwrap();
    advance(&mut run, 300.0);
    assert!(run.simulation.now().states == tinkered(false).simulation.now().states);
}

#[test]
fn the_history_is_bounded_and_still_reaches_its_start() {
    let (mut run, mut history) = (Run::new(&ring("model=lwr cells=20")).unwrap(), History::default());
    for hour in 1..=5 {
        advance(&mut run, 3600.0 * f64::from(hour));
        history.absorb(std::mem::take(&mut run.recording));
    }
    assert_eq!(history.columns.len(), 3601);
    assert_eq!(run.rewind(history.start()), history.start());
}

#[test]
fn drawn_vehicles_and_trajectories_move_with_the_traffic() {
    let mut simulation = Simulation::watched(&ring("disturbance=none density_per_km=10")).unwrap();
    let cars = |simulation: &Simulation| {
        Traffic::new(simulation.now(), None, &History::default(), simulation.time_s()).cars(4.0, None)
    };
    let before = cars(&simulation);
    simulation.advance_to(10.0).unwrap();
    let (after, travelled) = (cars(&simulation), 10.0 * simulation.now().states[0].speed);
    assert_eq!((before.len(), after.len()), (25, 25));
    let moved = after.iter().find(|vehicle| vehicle.id == before[3].id).unwrap();
    assert_near(moved.front - before[3].front, travelled, 1e-6, "vehicle");
    let columns = simulation.take_recording().columns;
    assert_near(f64::from(columns[5].tracers[2].1 - columns[0].tracers[2].1), travelled, 1e-2, "trajectory");
}

#[test]
fn no_line_or_followed_car_outlasts_a_change_between_fluid_and_single_vehicles() {
    let mut simulation = Simulation::watched(&ring("model=idm disturbance=none density_per_km=10")).unwrap();
    let traffic =
        |simulation: &Simulation| Traffic::new(simulation.now(), None, &History::default(), simulation.time_s());
    let mut earlier = Vec::new();
    for next in ["navier-stokes", "nagel-schreckenberg", "lwr", "idm"] {
        simulation.take_recording();
        let mut followed = Followed::new(&traffic(&simulation), traffic(&simulation).nearest(500.0).unwrap());
        simulation.advance_to(simulation.time_s() + 6.0).unwrap();
        let columns = simulation.take_recording().columns;
        let lines: Vec<u32> = columns.iter().flat_map(|column| &column.tracers).map(|tracer| tracer.0).collect();
        assert!(lines.len() >= 3 * 12 && lines.iter().all(|line| !earlier.contains(line)), "before {next}: {lines:?}");
        earlier.extend(lines);
        followed.keep_up(&traffic(&simulation));
        assert!(followed.car.is_some());
        simulation.perform(Event::set(Key::MODEL, next)).unwrap();
        followed.keep_up(&traffic(&simulation));
        assert!(followed.car.is_none(), "{next}");
    }
}

#[test]
fn single_vehicles_give_the_same_bits_after_a_rewind() {
    for model in ["nagel-schreckenberg", "paveri-fontana-particles", "idm truck_share=0.2"] {
        let scenario =
            ring(&format!("model={model} lanes=2 road_km=2 duration_s=300 speed_classes=16 desired_classes=4"));
        let (mut watched, direct) = (Run::new(&scenario).unwrap(), run(&scenario));
        advance(&mut watched, 280.3);
        watched.rewind(100.0);
        [133.3, 300.0].into_iter().for_each(|time| advance(&mut watched, time));
        assert!(watched.simulation.now().singles == direct.now().singles, "{model}");
    }
}

#[test]
fn chance_meters_and_slow_vehicles_give_the_same_bits_after_a_rewind() {
    let features = "OnRamp(at_km: 6, flow_per_h: 600, alinea_target_per_km: 18), SlowVehicle(from_km: 2, to_km: 5, at_s: 30, speed_kmh: 37), \
                    SpeedLimit(from_km: 7, to_km: 8, limit_kmh: 60, from_s: 130, to_s: 200)";
    for model in ["lwr", "navier-stokes"] {
        let scenario = from_ron(&format!(
            r#"(model: "{model}", boundary: "open", density_per_km: 12, cells: 200, arrivals: "random", seed: 7, duration_s: 300, features: [{features}])"#
        ));
        let (mut watched, direct) = (Run::new(&scenario).unwrap(), run(&scenario));
        advance(&mut watched, 280.3);
        watched.rewind(100.0);
        [133.3, 300.0].into_iter().for_each(|time| advance(&mut watched, time));
        assert!(
            watched.simulation.now().states == direct.now().states && watched.simulation.summary() == direct.summary()
        );
        assert_balanced(&direct, model);
        let demanded = direct.summary().vehicles_demanded;
        assert_near(demanded, demanded.round(), 1e-6, "whole vehicles");
        assert!(run(&changed(scenario, "seed=8")).now().states != direct.now().states);
    }
}

/// A meter is set by a shorter way than other keys.
#[test]
fn setting_a_meter_is_the_same_as_rebuilding_its_ramp() {
    let road = "Link(name: \"a\", from: \"w\", to: \"m\", km: 2, features: [OnRamp(at_km: 1.6, flow_per_h: 600)])";
    let merge = r#", Link(name: "b", from: "s", to: "m", km: 1), Link(name: "c", from: "m", to: "e", km: 1)"#;
    for (model, others) in [("navier-stokes", ""), ("navier-stokes", merge), ("lwr", merge), ("idm", "")] {
        let scenario = from_ron(&format!("(model: {model:?}, density_per_km: 15, links: [{road}{others}])"));
        let (mut set, mut rebuilt) = (started(&scenario), started(&scenario));
        for round in 1..=20 {
            let (field, value) =
                [("meter_per_h", 40 * round), ("alinea_target_per_km", 10 + round)][usize::from(round % 7 == 0)];
            set.set(&format!("links.a.features.1.{field}"), value).unwrap();
            let features = set.setup.links[0].features.to_vec();
            rebuilt
                .apply(Event::On { link: "a".into(), event: Event::Rebuild { at_s: 0.0, features }.into() })
                .unwrap();
            [&mut set, &mut rebuilt].into_iter().for_each(|run| run.advance_to(7.3 * f64::from(round)).unwrap());
        }
        assert!(set.summary().vehicles_waiting > 1.0);
        assert_eq!((set.fields(), set.summary()), (rebuilt.fields(), rebuilt.summary()), "{model}{others}");
    }
}
