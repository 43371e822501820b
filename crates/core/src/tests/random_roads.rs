//! What must hold on any road, with any features anywhere.

use super::*;
use crate::model::{Ability, Descriptor, Equilibrium, MODELS};
use crate::road::Feature;
use crate::scenario::Event;
use crate::sim::soak::random_feature;
use rayon::prelude::*;

const SEEDS: u64 = 8;
const ROAD_KM: f64 = 3.0;

/// Features crowd at the ends and in the middle, so that they stand inside each other.
fn random_road(model: &Descriptor, seed: u64) -> Scenario {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut scenario = ring(&format!(
        "model={} boundary={} road_km={ROAD_KM} cells={} lanes={} density_per_km=20 inflow_per_h=2000 speed_classes=16 desired_classes=4",
        model.name,
        if seed % 4 == 3 { "ring" } else { "open" },
        random.u32(40..110),
        random.u32(1..4),
    ));
    for _ in 0..14 {
        let at_km = *random.choice(&[0.0, 0.0, 1.3, 1.4, 1.45, ROAD_KM - 0.2, ROAD_KM]).unwrap();
        let to_km = (at_km + 0.3 + random.f64()).min(ROAD_KM);
        scenario.features.push(random_feature(&mut random, at_km, to_km, 50.0));
        if scenario.check().is_err() {
            scenario.features.edit(|list| drop(list.pop()));
        }
    }
    scenario
}

/// `test` is given each model on each road, and words for them.
fn on_random_roads(test: impl Fn(Scenario, &str) + Sync) {
    let cases: Vec<_> = MODELS.iter().flat_map(|&model| (0..SEEDS).map(move |seed| (model, seed))).collect();
    cases.into_par_iter().for_each(|(model, seed)| {
        let scenario = random_road(model, seed);
        let what = format!("{}, seed {seed}, {:?}", model.name, scenario.features);
        test(scenario, &what);
    });
}

/// Whether it got there. Only Phillips' model may stop on the way.
fn reaches(simulation: &mut Simulation, time: f64, what: &str) -> bool {
    let outcome = simulation.advance_to(time);
    if let Err(error) = &outcome {
        assert!(what.starts_with("phillips") && error.to_string().contains("ill-posed"), "{what}: {error}");
    }
    outcome.is_ok()
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn vehicles_balance_and_keep_within_capacity_and_the_road() {
    on_random_roads(|scenario, what| {
        let (mut simulation, kind) = (started(&scenario), scenario.model());
        let (road, model) = (simulation.now().road.clone(), model(&scenario));
        // By brute force, and not from the solver's tables.
        let capacity = |cell: usize| {
            (0..=400)
                .map(|step| model.equilibrium_at(f64::from(step) / 400.0 / 7.0, road.site(cell)).flow())
                .fold(0.0, f64::max)
        };
        let capacities: Vec<f64> = (0..road.cells()).map(capacity).collect();
        let local =
            |face: usize| 1.01 * capacities[road.cells_beside(face).0].max(capacities[road.cells_beside(face).1]);
        for second in 0..300 {
            let before = simulation.now().tally.passed.clone();
            if !reaches(&mut simulation, f64::from(second + 1), what) {
                break;
            }
            let passed = |face: usize| simulation.now().tally.passed[face] - before[face];
            for gate in road.gates.iter().filter(|gate| gate.feature.acts(second.into())) {
                // Whole vehicles cannot keep to a flow within each second, but none passes a closed road.
                let most = if kind.can(Ability::Vehicles) { f64::MAX } else { local(gate.face) };
                assert!(passed(gate.face) <= gate.open_lanes * most + 1e-12, "{what}: gate at {second} s");
            }
            // With a speed of its own, traffic can for a moment flow faster than any equilibrium.
            for face in (0..=road.cells()).filter(|_| kind.name == "lwr") {
                assert!(passed(face) <= road.face_lanes[face] * local(face), "{what}: face {face} at {second} s");
            }
        }
        assert_balanced(&simulation, what);
        // Single vehicles may use up their gap at rest, and have a test of their own.
        let may_overfill =
            kind.can(Ability::Vehicles) || (kind.equilibrium == Equilibrium::Given && kind.can(Ability::OwnSpeed));
        let occupancy = simulation.summary().highest_occupancy;
        assert!(may_overfill || occupancy <= 1.0 + 1e-9, "{what}: occupancy {occupancy}");
    });
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn a_detector_changes_nothing() {
    on_random_roads(|mut scenario, what| {
        let mut unwatched = started(&scenario);
        scenario.features.push(Feature::Detector { at_km: 0.7 });
        let features = [&scenario.features[..], &[Feature::Detector { at_km: 2.1 }]].concat();
        scenario.events =
            vec![Event::Rebuild { at_s: 100.0, features }, Event::set(Key::DETECTOR_INTERVAL, 7.0).at(130.0)];
        let mut watched = started(&scenario);
        assert_eq!(reaches(&mut watched, 160.0, what), reaches(&mut unwatched, 160.0, what));
        assert!(watched.now().states == unwatched.now().states && watched.summary() == unwatched.summary(), "{what}");
    });
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn a_road_with_light_demand_ends_free() {
    on_random_roads(|scenario, what| {
        let mut scenario = changed(scenario, "boundary=open inflow_per_h=40 density_per_km=3");
        scenario.features.edit(|list| list.retain(|feature| !matches!(feature, Feature::Light { .. })));
        for feature in scenario.features.iter_mut() {
            if let Feature::OnRamp { flow_per_h, .. } = feature {
                *flow_per_h = 10.0;
            }
        }
        let mut simulation = started(&scenario);
        if reaches(&mut simulation, 900.0, what) {
            let summary = simulation.summary();
            assert!(summary.regime == "free" && summary.vehicles_waiting < 0.01, "{what}: {summary:?}");
        }
    });
}
