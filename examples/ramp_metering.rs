//! Meters a ramp by ALINEA, and compares that with an open ramp: `cargo run --release --example ramp_metering`

use jamlab::{Error, Scenario, Simulation};

const ROAD: &str = r#"(drivers: "motorway", boundary: "open", disturbance: "none", road_km: 8, cells: 400,
    density_per_km: 13, inflow_per_h: 1500, features: [
        OnRamp(at_km: 6, length_m: 300, flow_per_h: 600, schedule: [(1200, 1), (1201, 0.2)]),
        Detector(at_km: 6.4),
    ])"#;
const TARGET_PER_KM: f64 = 19.0;
const GAIN_KMH: f64 = 40.0;

fn main() -> Result<(), Error> {
    let mut open = Simulation::new(&Scenario::from_ron(ROAD)?)?;
    let (mut metered, mut rate_per_h) = (open.clone(), 300.0);
    for minute in 1..=60 {
        metered.set("features.1.meter_per_h", rate_per_h)?;
        metered.advance_to(60.0 * f64::from(minute))?;
        if let Some(reading) = metered.detectors().last() {
            rate_per_h = f64::clamp(rate_per_h + GAIN_KMH * (TARGET_PER_KM - reading.density_per_km), 30.0, 900.0);
        }
    }
    open.advance_to(3600.0)?;
    for (name, run) in [("open", open), ("metered", metered)] {
        println!("{name}: {:.1} vehicle-hours of delay, waiting included", run.summary().total_delay_h);
    }
    Ok(())
}
