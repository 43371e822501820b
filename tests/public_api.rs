//! All of the public interface, as another crate sees it. What stops compiling here breaks a user's program.

use jamlab::{DetectorReading, Error, Event, Feature, Fields, Scenario, Simulation, Summary, Vehicle};
use std::fmt::Debug;
use std::process::ExitCode;

fn is_plain_data<T: Clone + Debug + PartialEq + Send + Sync + 'static>() {}
fn can_move_to_a_thread<T: Clone + Send + 'static>() {}

#[test]
fn a_scenario_is_loaded_changed_saved_and_run() -> Result<(), Box<dyn std::error::Error>> {
    let _: fn() -> ExitCode = jamlab::main;
    is_plain_data::<(Scenario, Summary, Error, Event, Feature, Fields, Vehicle, DetectorReading)>();
    can_move_to_a_thread::<Simulation>();

    let mut scenario = Scenario::load("free-flow")?;
    scenario.set("cells", "50")?;
    assert_eq!(Scenario::from_ron(&scenario.to_ron())?, scenario);
    assert_ne!(Scenario::default(), scenario);
    let mut simulation = Simulation::new(&scenario)?;
    simulation.advance_to(600.0)?;
    let (density, speed): (Vec<f64>, Vec<f64>) = (simulation.density_per_km(), simulation.speed_kmh());
    assert_eq!((simulation.time_s(), density.len(), speed.len()), (600.0, 50, 50));

    let summary = simulation.summary();
    let _: (usize, u64, &'static str, Option<f64>) =
        (summary.cells, summary.steps, summary.regime, summary.wave_speed_kmh);
    let figures: [f64; 17] = [
        summary.duration_s,
        summary.vehicles_start,
        summary.vehicles_end,
        summary.vehicles_in,
        summary.vehicles_out,
        summary.vehicles_waiting,
        summary.vehicles_demanded,
        summary.min_speed_kmh,
        summary.max_speed_kmh,
        summary.max_density_per_km,
        summary.lowest_speed_kmh,
        summary.highest_occupancy,
        summary.floor_share,
        summary.throughput_per_h,
        summary.travel_time_s,
        summary.total_delay_h,
        summary.queue_km,
    ];
    assert!(figures.iter().all(|figure| figure.is_finite()), "{summary:?}");
    assert_eq!(summary.max_density_per_km, density.into_iter().fold(0.0, f64::max));
    assert_eq!(serde_json::to_value(&summary)?["regime"], "free");
    assert_ne!(summary, Summary::default());
    Ok(())
}

#[test]
fn errors_tell_bad_input_from_failure() {
    let mut scenario = Scenario::load("phillips").unwrap();
    assert!(matches!(scenario.set("tau", "1"), Err(Error::Input(text)) if text.contains("tau_s")));
    let error = Simulation::new(&scenario).unwrap().advance_to(600.0).unwrap_err();
    assert!(matches!(&error, Error::Failure(text) if *text == error.to_string()));
}

#[test]
fn a_steered_run_replays_to_the_same_bits() -> Result<(), Error> {
    let brake = |at_s: f64| Event::Brake { at_s, at_km: 1.0 };
    for (preset, key, value, event) in [
        ("on-ramp", "features.1.meter_per_h", "300", brake as fn(f64) -> Event),
        ("on-ramp", "model", "idm", |at_s| Event::Rebuild { at_s, features: vec![Feature::light(2.0, 20.0, 30.0)] }),
        ("interchange", "links.west.inflow_per_h", "900", |at_s| Event::On {
            link: "west".into(),
            event: Event::Brake { at_s, at_km: 1.0 }.into(),
        }),
    ] {
        let mut scenario = Scenario::load(preset)?;
        scenario.set("sample_s", "0.7")?;
        let (mut steered, mut untouched) = (Simulation::new(&scenario)?, Simulation::new(&scenario)?);
        steered.advance_to(32.9)?;
        steered.set(key, value)?;
        steered.apply(event(100.5))?;
        steered.advance_to(70.0)?;
        steered.apply(event(0.0))?;
        assert!(matches!(steered.set("cells", 50), Err(Error::Input(_))) && steered.apply(brake(f64::NAN)).is_err());
        steered.advance_to(180.0)?;
        let mut replayed = Simulation::new(&Scenario::from_ron(&steered.scenario().to_ron())?)?;
        replayed.advance_to(180.0)?;
        untouched.advance_to(180.0)?;
        assert!(replayed.fields() == steered.fields() && untouched.fields() != steered.fields(), "{key}");
        assert_eq!((replayed.summary(), replayed.detectors()), (steered.summary(), steered.detectors()), "{key}");
    }
    Ok(())
}

#[test]
fn links_vehicles_and_detectors_tell_of_the_same_traffic() -> Result<(), Error> {
    let mut network = Simulation::new(&Scenario::from_ron(
        r#"(model: "lwr", diagram: "triangular", density_per_km: 0, inflow_per_h: 900, links: [
            Link(name: "a", from: "x", to: "y", km: 1), Link(name: "b", from: "y", to: "z", km: 2, features: [Detector(at_km: 0.5)])])"#,
    )?)?;
    network.advance_to(300.0)?;
    let (link, reading) = (network.link("b")?, network.detectors().pop().unwrap());
    assert_eq!((link.x_m.len(), link.x_m[0], network.fields().x_m.len()), (100, 10.0, 150));
    assert!((link.density_per_km.iter().sum::<f64>() * 0.02 - network.summary().links["b"].vehicles).abs() < 1e-9);
    assert_eq!(
        (reading.link.as_deref(), reading.t_s, reading.x_m.round(), reading.flow_per_h.round()),
        (Some("b"), 300.0, 500.0, 900.0)
    );
    assert!(network.vehicles().is_empty() && matches!(network.link("c"), Err(Error::Input(_))));

    let mut ring = Simulation::new(&Scenario::load("ring-experiment")?)?;
    let first = ring.vehicles()[0].vehicle;
    ring.apply(Event::Drive { at_s: 0.0, vehicle: first, speed_kmh: Some(5.0) })?;
    ring.advance_to(30.0)?;
    assert!(ring.vehicles().len() == 22 && ring.vehicles()[0].speed_kmh < 5.01 && ring.link("a").is_err());
    Ok(())
}
