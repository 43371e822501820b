//! All of the public interface, as another crate sees it. What stops compiling here breaks a user's program.

use jamlab::{Error, Scenario, Simulation, Summary};
use std::fmt::Debug;
use std::process::ExitCode;

fn is_plain_data<T: Clone + Debug + PartialEq + Send + Sync + 'static>() {}
fn can_move_to_a_thread<T: Clone + Send + 'static>() {}

#[test]
fn a_scenario_is_loaded_changed_saved_and_run() -> Result<(), Box<dyn std::error::Error>> {
    let _: fn() -> ExitCode = jamlab::main;
    is_plain_data::<(Scenario, Summary, Error)>();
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
