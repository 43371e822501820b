//! Field data, and what is made of measurements.

use super::reading::{NONE, assert_row, columns, has_note, lanes, read};
use super::*;
use crate::analysis::bins::Bins;
use crate::data::RampCount;
use crate::data::analysis::fit::Fit;
use crate::data::analysis::replay::{Corrections, MeasuredRoad, Ramp, Replay};
use crate::data::analysis::smoothing::Smoothed;
use crate::data::analysis::waves::{Waves, direction};
use crate::data::{Hints, Measurements, ReadError, Record, Stations, Window};
use crate::export::rows::{READING_COLUMNS, reading_row};
use crate::export::table::{write_header, write_row};
use crate::job::finish;
use crate::road::Feature;
use crate::units::{HOUR, KMH, MILE, PER_H, PER_KM};
use std::path::PathBuf;

/// Other people's files, which are not part of the project.
fn field_data(name: &str, hints: &Hints) -> Result<Measurements, ReadError> {
    let folder = std::env::var_os("JAMLAB_FIELD_DATA").expect("JAMLAB_FIELD_DATA names the folder of field data");
    finish(async |progress| crate::disk::read_measurements(&[PathBuf::from(folder).join(name)], hints, progress).await)
}

#[test]
#[ignore = "needs field data"]
fn the_a5_loads_and_shows_its_waves() {
    let a5 = field_data("a5", &Hints::default()).unwrap();
    assert_eq!(a5.records.len(), 44_640);
    assert_row(&a5.records[0], [3600.0, 465_150.0, 600.0 / 115.6, 115.6, 600.0], "first");
    let stations = Stations::of(&a5, Window { times: (8.5 * HOUR, 10.5 * HOUR), positions: (465e3, 475e3) }).unwrap();
    let waves = Waves::of(&stations).unwrap();
    assert!(direction(&a5, Some(&waves)).unwrap().0 && (-18.0..-13.0).contains(&(waves.speed() / KMH)), "{waves:?}");
}

/// The drivers are those that `fit --replay` found for 06:00 to 09:00.
#[test]
#[ignore = "needs field data"]
fn fitted_drivers_beat_the_plain_baselines_on_the_a5_but_not_those_along_a_wave() {
    let a5 = field_data("a5", &Hints::default()).unwrap();
    let stations = Stations::of(&a5, Window { times: (9.0 * HOUR, 12.0 * HOUR), positions: (465e3, 470.8e3) }).unwrap();
    let drivers = ring(
        "tau_s=6.975 p=0.728 sqrt_theta0_kmh=38.32 vehicle_length_m=8.119 v0_kmh=125.6 headway_s=1.615 \
         braking_time_s=9.07 passing_occupancy=0.2632 passing_exponent=5.602 viscosity_kmh=10.28",
    );
    let road = MeasuredRoad::new(&stations, true, &Corrections::default()).unwrap().among(&a5);
    let score = finish(async |progress| road.replay(&drivers, progress).await).unwrap().score;
    assert_near(score.baselines.station_mean / KMH, 36.0, 0.5, "the station means");
    assert_near(score.baselines.line / KMH, 26.0, 0.5, "the straight line");
    assert_near(score.baselines.delayed / KMH, 19.3, 0.1, "the delayed station");
    assert_near(score.baselines.wave_line / KMH, 16.5, 0.1, "the line along a wave");
    assert!((score.baselines.delayed..23.0 * KMH).contains(&score.speed_error), "{score:?}");
    assert!(score.flow_bias.abs() < 0.15, "{score:?}");
}

#[test]
#[ignore = "needs field data"]
fn ga400_is_fitted_within_1_5_kmh() {
    let unnamed = field_data("GA400.txt", &Hints::default());
    assert!(worded(&unnamed.unwrap_err().fault).contains("--columns"));
    let ga400 = field_data("GA400.txt", &columns("flow_per_h,density_per_km,speed_kmh")).unwrap();
    let bins = ga400.bins().unwrap();
    assert_eq!((ga400.records.len(), bins.0.len()), (44_787, 23));
    let fit = finish(async |progress| Fit::of(&ring(""), &bins, &[], None, progress).await).unwrap();
    assert_near(fit.errors[0] / KMH, 10.8, 0.1, "the defaults");
    assert!(fit.errors[1] / KMH < 1.5 && fit.undetermined.contains(&Key::TAU), "{fit:?}");
}

#[test]
#[ignore = "needs field data"]
fn i15_needs_its_lanes_and_has_a_faulty_station() {
    let unsaid = field_data("i15", &Hints::default());
    assert!(worded(&unsaid.unwrap_err().fault).contains("--lanes"));
    let i15 = field_data("i15", &lanes(4)).unwrap();
    assert_eq!(i15.records.len(), 19 * 13 * 288);
    assert_row(&i15.records[0], [0.0, 288.54 * MILE, 201.0 / (73.9 * 1.609344), 73.9 * 1.609344, 201.0], "first");
    assert!(i15.faulty.contains(&(291.15 * MILE)) && i15.faulty.len() <= 2, "{:?}", i15.notes);
}

#[test]
#[ignore = "needs field data"]
fn pems_workbooks_are_joined() {
    let observed = field_data("pems", &Hints::default()).unwrap();
    assert!(
        observed.records.len() == 2203 && has_note(&observed, "imputed") && has_note(&observed, "not density"),
        "{:?}",
        observed.notes
    );
    let all = field_data("pems", &Hints { keeps_imputed: true, ..Hints::default() }).unwrap();
    assert_eq!(all.records.len(), 22 * 132);
    assert_row(
        &all.records[21],
        [36_000.0, 14.94 * MILE, 1353.0 / (62.4 * 1.609344), 62.4 * 1.609344, 451.0 * 12.0 / 4.0],
        "first of the file",
    );
}

#[test]
#[ignore = "needs field data"]
fn simulators_files_load() {
    let sumo = field_data("sumo", &Hints::default()).unwrap();
    assert_eq!(sumo.records.len(), 1780);
    assert_row(&sumo.records[0], [0.0, NONE, NONE, NONE, 0.0], "no vehicle");
    assert!(sumo.records.iter().any(|record| (90.0..130.0).contains(&(record.speed / KMH))));
    assert!(worded(&field_data("traffic-simulation-de", &Hints::default()).unwrap_err().fault).contains("--lanes"));
    let download = field_data("traffic-simulation-de", &lanes(3)).unwrap();
    assert_eq!(download.records.len(), 60);
    assert_row(&download.records[0], [50.0, 99.0, 720.0 / 22.0, 22.0, 720.0], "first");
}

fn own_detectors(scenario: &Scenario) -> String {
    let mut text = Vec::new();
    write_header(&mut text, &READING_COLUMNS).unwrap();
    run(scenario).take_readings().iter().for_each(|reading| write_row(&mut text, &reading_row(reading)).unwrap());
    String::from_utf8(text).unwrap()
}

fn with_detectors(mut scenario: Scenario, km: impl Iterator<Item = u32>) -> Scenario {
    scenario.features.edit(|list| list.retain(|feature| !matches!(feature, crate::road::Feature::Detector { .. })));
    scenario.features.edit(|list| list.extend(km.map(|km| crate::road::Feature::Detector { at_km: km.into() })));
    scenario
}

#[test]
fn a_fit_to_our_own_detectors_recovers_their_diagram() {
    let truth = ring(
        "model=lwr tau_s=18 v0_kmh=105 vehicle_length_m=6 passing_occupancy=0.2 disturbance=sine density_per_km=40 amplitude=0.95 \
        road_km=60 cells=1200 duration_s=300 detector_interval_s=5",
    );
    let bins = read(&own_detectors(&with_detectors(truth.clone(), 0..60))).unwrap().bins().unwrap();
    let fit = finish(async |progress| Fit::of(&ring(""), &bins, &[Key::SPREAD], None, progress).await).unwrap();
    let (made, fitted) = (model(&truth), model(&fit.scenario));
    for density in (3..75).map(|density| f64::from(density) * PER_KM) {
        assert_near(fitted.equilibrium(density).speed / KMH, made.equilibrium(density).speed / KMH, 0.7, density);
    }
    assert!(fit.errors[0] > 5.0 * KMH && fit.scenario.number(Key::SPREAD) == 45.0);
}

#[test]
fn a_fit_can_aim_at_the_wave_speed_too() {
    let laws = model(&ring(""));
    let bins =
        Bins((1..16).map(|i| f64::from(i) * 0.005).map(|density| (density, laws.equilibrium(density).speed)).collect());
    let fit = finish(async |progress| {
        Fit::of(
            &ring(""),
            &bins,
            &[Key::DESIRED_SPEED, Key::PASSING_EXPONENT, Key::PASSING],
            Some(-17.0 * KMH),
            progress,
        )
        .await
    })
    .unwrap();
    assert_near(fit.jam_speed.unwrap() / KMH, -17.0, 1.0, "wave speed");
    assert!(fit.errors[1] < 1.5 * KMH, "{fit:?}");
}

#[test]
fn a_measured_diagram_gives_back_the_passing_law_that_made_it() {
    let laws = model(&ring(""));
    let bins =
        Bins((1..40).map(|i| f64::from(i) * 0.002).map(|density| (density, laws.equilibrium(density).speed)).collect());
    for (key, changes) in [(Key::PASSING_LAW, "p=0.1"), (Key::DIAGRAM, "model=lwr")] {
        let mut scenario = ring(changes);
        bins.adopt(&mut scenario, key).unwrap();
        let scenario = changed(from_ron(&scenario.to_ron()), "duration_s=60");
        let adopted = model(&scenario);
        assert!(bins.error(|density| adopted.equilibrium(density).speed) < 0.2 * KMH, "{key:?}");
        assert_near(scenario.parameters().implied_by_measured(0.028).1, 0.9 / (1.0 + 0.784f64.powi(6)), 0.005, "p");
        assert!(run(&scenario).summary().min_speed_kmh > 0.0);
        assert_eq!(changed(scenario, "tau_s=4").passing_warning().is_some(), key == Key::PASSING_LAW);
    }
    assert!(worded(&Scenario::parse("(passing: \"measured\")").unwrap_err()).contains("--adopt"));
}

#[test]
fn waves_and_smoothing_follow_a_known_pattern() {
    for runs_up in [true, false] {
        let wave = if runs_up { -15.0 } else { 15.0 } * KMH;
        let exact = |time: f64, position: f64| (20.0 + 15.0 * ((time - position / wave) / 170.0).sin()) * KMH;
        let records =
            (0..120).flat_map(|minute| (0..8).map(move |km| (60.0 * f64::from(minute), 1000.0 * f64::from(km))));
        let records = records
            .map(|(time, position)| Record { time, position, density: NONE, speed: exact(time, position), flow: NONE })
            .collect();
        let measurements = Measurements { records, ..Measurements::default() };
        let stations = Stations::of(&measurements, Window::ALL).unwrap();
        let waves = Waves::of(&stations).unwrap();
        assert_near(waves.speed(), wave, 0.1 * KMH, "wave speed");
        assert_eq!(direction(&measurements, Some(&waves)).unwrap().0, runs_up);
        let smoothed = Smoothed::new(&stations, runs_up);
        for time in (1000..5000).step_by(130).map(f64::from) {
            assert_near(smoothed.speed(time, 3500.0) / KMH, exact(time, 3500.0) / KMH, 1.5, "between stations");
        }
        assert!(worded(&direction(&measurements, None).unwrap_err()).contains("--direction"));
    }
}

fn replay_of(base: &Scenario, measurements: &Measurements, corrections: &Corrections) -> Replay {
    let stations = Stations::of(measurements, Window::ALL).unwrap();
    finish(async |progress| MeasuredRoad::new(&stations, true, corrections).unwrap().replay(base, progress).await)
        .unwrap()
}

#[test]
fn a_replay_of_the_models_own_queue_beats_interpolation() {
    let base = preset(
        "accident",
        "model=lwr lanes=2 inflow_per_h=1800 density_per_km=17 detector_interval_s=20 duration_s=1500",
    );
    let measurements = read(&own_detectors(&with_detectors(base.clone(), 2..8))).unwrap();
    let replay = replay_of(&base, &measurements, &Corrections::default());
    assert!(
        replay.score.speed_error < 0.25 * replay.score.baselines.line && replay.score.stations.len() == 4,
        "{} against {}",
        replay.score.speed_error,
        replay.score.baselines.line
    );
    assert_eq!(from_ron(&replay.scenario.to_ron()), replay.scenario);
}

#[test]
fn a_replay_finds_the_ramps_between_stations_and_takes_corrections() {
    let base = from_ron(
        r#"(model: "lwr", boundary: "open", disturbance: "none", lanes: 2, inflow_per_h: 1200, density_per_km: 11, duration_s: 3600,
            features: [OnRamp(at_km: 3.4, flow_per_h: 600), OffRamp(at_km: 6.4, share: 0.25)])"#,
    );
    let measurements = read(&own_detectors(&with_detectors(base.clone(), 2..9))).unwrap();
    let found = replay_of(&base, &measurements, &Corrections::default());
    assert_eq!(found.ramps.iter().map(|ramp| ramp.position).collect::<Vec<_>>(), [3500.0, 6500.0]);
    assert_near(found.ramps[0].flow / PER_H, 600.0, 10.0, "on");
    assert_near(found.ramps[1].flow / PER_H, -450.0, 15.0, "off");
    let given = vec![Ramp { position: 3200.0, flow: 0.0 }, Ramp { position: 7100.0, flow: 0.1 }];
    let corrected = replay_of(&base, &measurements, &Corrections { given: given.clone(), estimates_none: false });
    assert_eq!(corrected.ramps, [found.ramps[1], given[1]]);
    assert!(
        found.score.speed_error < 0.1 * corrected.score.speed_error,
        "{} against {}",
        found.score.speed_error,
        corrected.score.speed_error
    );
}

/// Stations with steady traffic at 100 km/h, each given by its position and its flow per hour.
fn steady_stations(stations: impl Iterator<Item = (f64, f64)> + Clone) -> Measurements {
    let record = |time: f64, (position, flow): (f64, f64)| Record {
        time,
        position,
        density: flow * PER_H / (100.0 * KMH),
        speed: 100.0 * KMH,
        flow: flow * PER_H,
    };
    let records =
        (0..12).flat_map(|step| stations.clone().map(move |station| record(300.0 * f64::from(step), station)));
    Measurements { records: records.collect(), ..Measurements::default() }
}

#[test]
fn the_baselines_along_a_wave_are_exact_for_that_wave() {
    let mut measurements =
        steady_stations([0.0, 1250.0, 2500.0, 5000.0].into_iter().map(|position| (position, 1000.0)));
    for record in &mut measurements.records {
        record.speed = (60.0 + 40.0 * ((record.time + record.position / (15.0 * KMH)) / 400.0).sin()) * KMH;
    }
    let rules = replay_of(&ring("model=lwr"), &measurements, &Corrections::default()).score.baselines;
    assert!(rules.wave_line < 1e-6 && rules.delayed < 1e-6 && rules.line > 20.0 * KMH, "{rules:?}");
}

/// A queue of drivers who keep long gaps.
fn sparse_queue() -> Measurements {
    let mut measurements = steady_stations([0.0, 300.0, 600.0].into_iter().map(|position| (position, 700.0)));
    measurements.records.iter_mut().for_each(|record| record.speed = 30.0 * KMH);

    measurements
}

#[test]
fn the_exit_of_a_replay_holds_back_what_the_last_station_did() {
    let mut measurements = sparse_queue();
    measurements.records.iter_mut().filter(|record| record.position == 0.0).for_each(|record| record.flow *= 2.0);
    let no_ramps = Corrections { given: Vec::new(), estimates_none: true };
    let score = replay_of(&ring("model=lwr diagram=triangular"), &measurements, &no_ramps).score;
    assert!(score.flow_bias.abs() < 0.08, "{score:?}");
    let [own, measured] = score.jam_times();
    assert!(own > 2400.0 && measured == 0.0, "these drivers must crawl to carry so few: {score:?}");
}

#[test]
fn a_fit_to_a_replay_keeps_to_its_budget_and_can_be_repeated() {
    let stations = Stations::of(&sparse_queue(), Window::ALL).unwrap();
    let measured_road = MeasuredRoad::new(&stations, true, &Corrections::default()).unwrap();
    let start = ring("model=lwr diagram=triangular");
    let [one, other] = [(); 2]
        .map(|()| finish(async |progress| measured_road.fit(&start, &[], Some(40), drop, progress).await).unwrap());
    assert!((28..=40).contains(&one.trials) && one.replay.score.speed_error < one.start_error, "{}", one.trials);
    assert_eq!(one.scenario, other.scenario);
}

#[test]
fn a_replay_is_judged_at_every_one_of_a_thousand_stations() {
    let measurements = steady_stations((0..1000).map(|index| (10.0 * f64::from(index), 1000.0)));
    let stations = Stations::of(&measurements, Window::ALL).unwrap();
    let measured_road = MeasuredRoad::new(&stations, true, &Corrections::default()).unwrap();
    let replay = finish(async |progress| measured_road.replay(&ring("model=lwr"), progress).await).unwrap();
    assert_eq!((replay.score.stations.len(), replay.scenario.number(Key::ROAD_LENGTH)), (998, 9.99));
}

#[test]
fn counted_ramps_are_replayed_and_the_balance_adds_what_they_miss() {
    let mut measurements = steady_stations([(0.0, 1000.0), (2000.0, 1100.0), (4000.0, 1400.0)].into_iter());
    for time in (0..12).map(|step| 300.0 * f64::from(step)) {
        let flow = if time < 1800.0 { 200.0 } else { 600.0 } * PER_H;
        measurements.ramps.push(RampCount { time, position: 500.0, flow, joins: true });
        measurements.ramps.push(RampCount { time, position: 1500.0, flow: 300.0 * PER_H, joins: false });
    }
    let stations = Stations::of(&measurements, Window::ALL).unwrap();
    let measured_road = MeasuredRoad::new(&stations, true, &Corrections::default()).unwrap();
    let replay = finish(async |progress| measured_road.replay(&ring("model=lwr"), progress).await).unwrap();
    let ramps: Vec<(f64, f64)> = replay.ramps.iter().map(|ramp| (ramp.position, (ramp.flow / PER_H).round())).collect();
    assert_eq!(ramps, [(500.0, 400.0), (1500.0, -300.0), (3000.0, 300.0)]);
    let features: Vec<&Feature> = replay.scenario.features.iter().collect();
    assert!(
        matches!(features[1], Feature::OnRamp { schedule, .. } if schedule.0[0].1 == 0.5 && schedule.0[11].1 == 1.5)
    );
    assert!(matches!(features[2], Feature::OffRamp { share: 0.214, .. }), "300 of 1400");
}
