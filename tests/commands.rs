//! The commands, as a script sees them.

use serde_json::Value;
use std::fs;
use std::process::Command;
use tempfile::TempDir;

struct Outcome {
    status: i32,
    out: String,
    err: String,
}

fn jamlab(folder: &TempDir, arguments: &str) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jamlab"));
    command.args(arguments.split_whitespace()).current_dir(folder).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

#[track_caller]
fn succeed(folder: &TempDir, arguments: &str) -> String {
    let outcome = jamlab(folder, arguments);
    assert_eq!(outcome.status, 0, "{arguments}: {}", outcome.err);
    outcome.out
}

fn json(folder: &TempDir, arguments: &str) -> Value {
    serde_json::from_str(&succeed(folder, arguments)).unwrap()
}

fn table(text: &str, header: &str) -> Vec<Vec<f64>> {
    assert!(text.starts_with(header), "{}", text.lines().next().unwrap());
    text.lines().skip(1).map(|line| line.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect()).collect()
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_shown_scenario_runs_to_the_same_result() {
    let folder = TempDir::new().unwrap();
    assert!(succeed(&folder, "presets").starts_with("phantom-jam "));
    let changes = "on-ramp --set ramp_flow_per_h=901 --set duration_s=200";
    fs::write(folder.path().join("shown.ron"), succeed(&folder, &format!("show {changes}"))).unwrap();
    let [mut direct, mut shown] =
        [changes, "shown.ron"].map(|scenario| json(&folder, &format!("run {scenario} --json")));
    assert!(direct["wall_s"].take().is_number() && shown["wall_s"].take().is_number());
    assert_eq!(direct, shown);
    let promised = "cells steps duration_s vehicles_start vehicles_end vehicles_in vehicles_out vehicles_waiting min_speed_kmh \
        max_speed_kmh max_density_per_km wave_speed_kmh lowest_speed_kmh highest_occupancy floor_share";
    assert!(promised.split_whitespace().all(|field| direct[field].is_number()), "{direct}");
}

#[test]
fn run_writes_the_start_each_sample_and_the_end() {
    let folder = TempDir::new().unwrap();
    succeed(
        &folder,
        "run on-ramp --set cells=10 --set duration_s=12.5 --set detector_interval_s=6 --out f.csv --detectors d.csv",
    );
    let rows = table(&read(&folder, "f.csv"), "t_s,x_m,density_per_km,speed_kmh,flow_per_h,speed_std_kmh");
    assert_eq!(rows.iter().step_by(10).map(|row| row[0]).collect::<Vec<_>>(), [0.0, 5.0, 10.0, 12.5]);
    assert!(rows[1][1] == 1500.0 && rows.iter().all(|row| (row[2] * row[3] / row[4] - 1.0).abs() < 1e-8));
    let readings = table(&read(&folder, "d.csv"), "t_s,x_m,density_per_km,speed_kmh,flow_per_h");
    assert_eq!(
        readings.iter().map(|row| (row[0], row[1])).collect::<Vec<_>>(),
        [(6.0, 5e3), (6.0, 9e3), (12.0, 5e3), (12.0, 9e3)]
    );
}

#[test]
fn the_theory_comes_as_tables() {
    let folder = TempDir::new().unwrap();
    let uniform = table(
        &succeed(&folder, "equilibrium lwr --density 0,50"),
        "density_per_km,speed_kmh,flow_per_h,speed_std_kmh\n",
    );
    assert_eq!(uniform, [[0.0, 120.0, 0.0, 0.0], [50.0, 78.0, 3900.0, 0.0]]);
    let waves = succeed(&folder, "stability phantom-jam --density 15,28 --wavelength 2000");
    let waves = table(&waves, "density_per_km,wavelength_m,growth_per_min,phase_speed_kmh\n");
    assert!(waves[0][2] < 0.0 && waves[1][2] > 0.0);
}

#[test]
fn failures_explain_themselves_and_harm_no_file() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("kept.csv"), "kept").unwrap();
    fs::File::create(folder.path().join("huge.ron")).unwrap().set_len(9_000_000).unwrap();
    let cases = [
        ("run phantom-jma --out kept.csv", 2, "`phantom-jam`"),
        ("run phantom-jam --set tau=3 --out kept.csv", 2, "`tau_s`"),
        ("run phantom-jam --set p", 2, "no `=`"),
        ("run missing.ron", 2, "cannot be read"),
        ("run huge.ron", 2, "limit of 8 MB"),
        ("run phantom-jam --set sample_s=0.01 --out kept.csv", 2, "limit"),
        ("run phantom-jam --out nowhere/f.csv", 2, "folder does not exist"),
        ("run phantom-jam --out f.txt", 2, ".csv"),
        ("run phantom-jam --detectors kept.csv", 2, "needs a detector"),
        ("equilibrium phantom-jam --density 500", 2, "bumper-to-bumper"),
        ("run phillips --set duration_s=900 --out kept.csv", 1, "ill-posed"),
        ("free-flow", 1, "jamlab run"),
    ];
    // Other systems always have a display.
    for (arguments, status, message) in
        cases.into_iter().filter(|case| cfg!(target_os = "linux") || case.0 != "free-flow")
    {
        let outcome = jamlab(&folder, arguments);
        assert!(
            outcome.status == status && outcome.err.contains(message) && outcome.out.is_empty(),
            "{arguments}: {}",
            outcome.err
        );
    }
    assert_eq!((read(&folder, "kept.csv").as_str(), fs::read_dir(&folder).unwrap().count()), ("kept", 2));
}
