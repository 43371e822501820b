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

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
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
    assert!(
        ["wall_s", "stepping_s"].iter().all(|time| direct[time].take().is_number() && shown[time].take().is_number())
    );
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
        [(6.0, 5e3), (6.0, 9e3), (12.0, 5e3), (12.0, 9e3), (12.5, 5e3), (12.5, 9e3)]
    );
}

#[test]
fn detector_files_count_every_vehicle_and_commands_say_where_they_write() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("road.ron"), include_str!("cases/roads/last-interval.ron")).unwrap();
    let commands = [
        "run road.ron --detectors d.csv",
        "run road.ron --out f.npz",
        "render road.ron --out f.svg",
        "sweep road.ron --vary tau_s=5:6:2 --out s.csv",
    ];
    for command in commands {
        let path = folder.path().canonicalize().unwrap().join(command.rsplit(' ').next().unwrap());
        assert!(jamlab(&folder, command).err.contains(&format!("wrote {}", path.display())), "{command}");
    }
    let rows = table(&read(&folder, "d.csv"), "t_s,x_m,density_per_km,speed_kmh,flow_per_h,lanes,interval_s\n");
    assert_eq!(rows.iter().map(|row| row[6]).collect::<Vec<_>>(), [300.0, 300.0, 300.0, 100.0]);
    assert!((rows.iter().map(|row| row[4] * row[5] * row[6] / 3600.0).sum::<f64>() - 750.0).abs() < 1e-6);
    assert!(table(&succeed(&folder, "data d.csv"), "t_s").iter().all(|row| row[2..] == [10.0, 90.0, 900.0]));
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
    fs::File::create(folder.path().join("huge.ron")).unwrap().set_len(33_000_000).unwrap();
    let cases = [
        ("run phantom-jma --out kept.csv", 2, "`phantom-jam`"),
        ("run phantom-jam --set tau=3 --out kept.csv", 2, "`tau_s`"),
        ("run phantom-jam --set p", 2, "no `=`"),
        ("run missing.ron", 2, "cannot be read"),
        ("run huge.ron", 2, "limit of 32 MB"),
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

#[test]
fn figures_carry_their_scenario() {
    let folder = TempDir::new().unwrap();
    let scenario = "accident --set tau_s=21 --set cells=50 --set duration_s=200";
    for (name, start) in [("f.png", &b"\x89PNG"[..]), ("f.svg", b"<svg"), ("f.gif", b"GIF89a")] {
        succeed(&folder, &format!("render {scenario} --out {name} --frames 3 --size 600x400"));
        assert!(fs::read(folder.path().join(name)).unwrap().starts_with(start));
        assert_eq!(succeed(&folder, &format!("show {name}")), succeed(&folder, &format!("show {scenario}")));
    }
    assert!(read(&folder, "f.svg").contains(">Speed (km/h)</text>"));
    for view in ["space-time", "profiles", "diagram", "probe", "detectors", "kinetic --set model=prigogine"] {
        succeed(&folder, &format!("render {scenario} --out v.svg --view {view}"));
        assert!(!read(&folder, "v.svg").contains("NaN"), "{view}");
    }
}

#[test]
fn arrays_hold_what_the_table_holds() {
    let folder = TempDir::new().unwrap();
    for name in ["f.csv", "f.npz"] {
        succeed(&folder, &format!("run phantom-jam --set cells=10 --set duration_s=12 --out {name}"));
    }
    let (text, mut archive) =
        (read(&folder, "f.csv"), zip::ZipArchive::new(fs::File::open(folder.path().join("f.npz")).unwrap()).unwrap());
    let rows = table(&text, "t_s");
    for (column, name) in text.lines().next().unwrap().split(',').enumerate() {
        let array = npyz::NpyFile::new(archive.by_name(&format!("{name}.npy")).unwrap()).unwrap();
        assert_eq!(array.shape(), [&[4][..], &[10], &[4, 10]][column.min(2)]);
        let values: Vec<f64> = array.into_vec().unwrap();
        assert!((values[values.len() - 1] / rows[39][column] - 1.0).abs() < 1e-9, "{name}");
    }
}

#[test]
fn a_sweep_is_the_same_on_any_threads_in_shards_and_resumed() {
    let folder = TempDir::new().unwrap();
    let sweep =
        "sweep phantom-jam --set cells=40 --set duration_s=60 --vary tau_s=5:20:4 --vary density_per_km=20:200:3";
    let whole = succeed(&folder, &format!("{sweep} --jobs 1"));
    assert_eq!(succeed(&folder, &format!("{sweep} --jobs 3")), whole);
    assert!(whole.starts_with("tau_s,density_per_km,cells,steps,") && whole.matches("of 7 m fit").count() == 4);
    let rows = |text: &str| {
        text.lines()
            .skip(1)
            .map(|row| row.rsplit_once(',').unwrap().0.to_owned())
            .collect::<std::collections::BTreeSet<_>>()
    };
    for first in [0, 1] {
        let shards = (first..first + 5).flat_map(|part| rows(&succeed(&folder, &format!("{sweep} --shard {part}/5"))));
        assert!(
            shards.collect::<Vec<_>>().len() == 12
                && rows(&succeed(&folder, &format!("{sweep} --shard 2/5"))).is_subset(&rows(&whole))
        );
    }
    fs::write(folder.path().join("s.csv"), &whole[..whole.len() / 2]).unwrap();
    assert!(jamlab(&folder, &format!("{sweep} --out s.csv")).err.contains("done already"));
    assert_eq!(read(&folder, "s.csv"), whole);
    assert_eq!(jamlab(&folder, &format!("{sweep} --set p=0.5 --out s.csv")).status, 2);
    assert_eq!(read(&folder, "s.csv"), whole);
}

#[test]
fn measurements_are_read_timed_fitted_and_replayed() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("road.csv"), include_str!("../assets/sample-detectors.csv")).unwrap();
    assert_eq!(table(&succeed(&folder, "data road.csv"), "t_s,x_m,density_per_km,speed_kmh,flow_per_h\n").len(), 960);
    assert!(json(&folder, "waves road.csv --from 00:20 --km 2:8 --json")["wave_speed_kmh"].as_f64().unwrap() < -5.0);
    let fit = json(&folder, "fit road.csv --lock tau_s --out fitted.ron --json");
    assert!(number(&fit["rms_kmh"]) < number(&fit["start_rms_kmh"]));
    assert!(fit["parameters"]["p"].is_number() && fit["parameters"].get("tau_s").is_none());
    assert!(json(&folder, "replay road.csv --to 00:10 --scenario fitted.ron --json")["rms_kmh"].is_number());
}

#[test]
fn a_fit_to_the_replay_is_judged_on_another_period() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("road.csv"), include_str!("../assets/sample-detectors.csv")).unwrap();
    let part = "road.csv --km 6:9 --from 00:20 --to 00:35 --json";
    let fit = json(&folder, &format!("fit {part} --replay --set model=lwr --lock tau_s --out fitted.ron"));
    assert!(number(&fit["rms_kmh"]) < 0.8 * number(&fit["start_rms_kmh"]), "{fit}");
    assert_eq!(
        number(&json(&folder, &format!("replay {part} --scenario fitted.ron"))["rms_kmh"]),
        number(&fit["rms_kmh"])
    );
    let other = json(&folder, "replay road.csv --km 6:9 --from 00:35 --to 00:50 --scenario fitted.ron --json");
    for name in ["rms_kmh", "station_mean_rms_kmh"] {
        assert_eq!(number(&fit["judged"][name]), number(&other[name]));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_draft() {
    use std::os::unix::process::ExitStatusExt;
    // `env` undoes what the test's own starter has ignored. Other systems than Linux lack that flag.
    let cases = [
        ("", "TERM", 15),
        ("--default-signal", "INT", 2),
        ("--default-signal", "HUP", 1),
        ("--ignore-signal=HUP", "HUP TERM", 15),
    ];
    for (flag, signals, expected) in cases.into_iter().take(if cfg!(target_os = "linux") { 4 } else { 1 }) {
        let folder = TempDir::new().unwrap();
        let script =
            format!("exec env {flag} \"$0\" run on-ramp --set cells=5000 --set duration_s=86400 --detectors d.csv");
        let mut run = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_jamlab")])
            .current_dir(&folder)
            .spawn()
            .unwrap();
        let files = || fs::read_dir(&folder).unwrap().count();
        while files() == 0 {
            assert!(run.try_wait().unwrap().is_none(), "it ended by itself");
            std::thread::yield_now();
        }
        let kills = format!("for signal in {signals}; do kill -$signal {}; done", run.id());
        Command::new("sh").args(["-c", &kills]).status().unwrap();
        assert_eq!((run.wait().unwrap().signal(), files()), (Some(expected), 0), "{signals}");
    }
}

#[test]
fn two_spellings_of_one_file_are_refused() {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    let mut spellings = vec!["./a.csv", "sub/../a.csv"];
    #[cfg(unix)]
    spellings.extend(std::os::unix::fs::symlink(".", folder.path().join("here")).map(|()| "here/a.csv"));
    for other in spellings {
        assert_eq!(
            jamlab(&folder, &format!("run on-ramp --set duration_s=60 --detectors a.csv --series {other}")).status,
            2
        );
        assert!(!folder.path().join("a.csv").exists());
    }
}

#[test]
fn a_name_that_xml_cannot_hold_breaks_no_figure() {
    let folder = TempDir::new().unwrap();
    let links = r#"links: [Link(name: "a\u{ffff}<b", from: "x\u{fffe}", to: "y", km: 1)]"#;
    fs::write(
        folder.path().join("s.ron"),
        format!(r#"(description: "\u{{ffff}}", model: "lwr", duration_s: 10, {links})"#),
    )
    .unwrap();
    succeed(&folder, "render s.ron --out f.png");
    succeed(&folder, "render s.ron --out f.svg");
    assert!(!read(&folder, "f.svg").contains(['\u{fffe}', '\u{ffff}']));
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through_also_where_it_leads_to_nothing_yet() {
    let folder = TempDir::new().unwrap();
    for (link, target) in [("link.csv", "second.csv"), ("second.csv", "real.csv"), ("circle.csv", "circle.csv")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    succeed(&folder, "run on-ramp --set duration_s=60 --detectors link.csv");
    assert!(folder.path().join("link.csv").is_symlink() && read(&folder, "real.csv").starts_with("t_s,"));
    assert_eq!(jamlab(&folder, "run on-ramp --detectors circle.csv").status, 2);
}

#[test]
fn a_shell_is_offered_flags_presets_and_keys() {
    for (line, expected) in [
        ("ru", "run"),
        ("run --det", "--detectors"),
        ("run phan", "phantom-jam"),
        ("fit x --scenario on-r", "on-ramp"),
        ("run x --set tau", "tau_s="),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_jamlab"));
        let offered = command
            .env("JAMLAB_COMPLETE", "fish")
            .args(["--", "jamlab"])
            .args(line.split(' '))
            .output()
            .unwrap()
            .stdout;
        assert!(String::from_utf8(offered).unwrap().starts_with(expected), "{line}");
    }
}

#[test]
fn counts_series_and_trajectories_tell_of_the_same_vehicles() {
    let folder = TempDir::new().unwrap();
    let road = r#"(model: "lwr", diagram: "triangular", v0_kmh: 90, vehicle_length_m: 8.333333, boundary: "open", disturbance: "none",
        inflow_per_h: 900, density_per_km: 10, road_km: 4, duration_s: 1200, sample_s: 2,
        features: [OnRamp(at_km: 1, flow_per_h: 300), Bottleneck(at_km: 3, capacity_per_h: 1000), OffRamp(at_km: 3.4, share: 0.25), Detector(at_km: 2)])"#;
    fs::write(folder.path().join("road.ron"), road).unwrap();
    let summary = json(&folder, "run road.ron --json --counts n.csv --series s.csv --trajectories v.csv");
    let counts = table(&read(&folder, "n.csv"), "t_s,x_m,vehicles\n");
    let [entrance, detector, exit] = &counts[counts.len() - 3..] else { panic!() };
    assert_eq!((&entrance[..], detector[1], exit[1]), (&[1200.0, 0.0, 300.0][..], 2000.0, 4000.0));
    let series = table(&read(&folder, "s.csv"), "t_s,queue_km,vehicles_waiting,throughput_per_h,travel_time_s\n");
    assert!(
        (series[600][3] - 750.0).abs() < 1.0 && (series[600][1] - number(&summary["longest_queue_km"])).abs() < 1e-6
    );

    let rows = table(&read(&folder, "v.csv"), "vehicle,t_s,x_m,speed_kmh\n");
    let (present, all) =
        (rows.iter().filter(|row| row[1] == 1200.0).count(), rows.iter().map(|row| row[0]).fold(0.0, f64::max));
    assert!((present as f64 - number(&summary["vehicles_end"])).abs() < 2.0 && all == 440.0, "{present} of {all}");
    // Read back by Edie's definitions, the queue has the 120 − 1000/18 per km of its diagram.
    let cell = table(&succeed(&folder, "data v.csv --cell 250m,2min --km 2.6:2.7 --from 1080"), "t_s,");
    assert!((cell[0][2] - 64.44).abs() < 1.0 && (cell[0][4] - 1000.0).abs() < 15.0, "{cell:?}");
}

#[test]
fn trajectories_hold_each_vehicle_once_through_changes_of_model() {
    let folder = TempDir::new().unwrap();
    // The last two changes fall within one second.
    for (first, other, boundary) in [("lwr", "idm", "ring"), ("idm", "navier-stokes", "open"), ("lwr", "idm", "open")] {
        let events = [(40.0, other), (80.5, first), (120.2, other), (120.6, first)]
            .map(|(time, model)| format!(r#"Set(at_s: {time}, key: "model", value: {model:?})"#));
        let road = format!(
            r#"(model: {first:?}, boundary: {boundary:?}, disturbance: "none", inflow_per_h: 1100, density_per_km: 10,
            road_km: 4, cells: 200, duration_s: 160, sample_s: 2, events: [{}])"#,
            events.join(",")
        );
        fs::write(folder.path().join("road.ron"), road).unwrap();
        succeed(&folder, "run road.ron --out f.csv --trajectories v.csv");
        let (fields, rows) = (table(&read(&folder, "f.csv"), "t_s,"), table(&read(&folder, "v.csv"), "vehicle,"));
        for cells in fields.chunks(200) {
            let (time, vehicles) = (cells[0][0], cells.iter().map(|cell| 0.02 * cell[2]).sum::<f64>());
            let present = rows.iter().filter(|row| row[1] == time).count();
            assert!((present as f64 - vehicles).abs() < 1.5, "{first} at {time} s: {present} rows for {vehicles}");
        }
        let mut last_seen = std::collections::HashMap::new();
        for row in &rows {
            if let Some(last) = last_seen.insert(row[0] as u32, row) {
                let (time, way) = (row[1] - last[1], (row[2] - last[2]).rem_euclid(4000.0));
                assert!(time == 2.0 && (way / time * 3.6 - row[3]).abs() < 10.0, "{first}: {last:?} to {row:?}");
            }
        }
    }
}

#[test]
fn every_command_takes_a_link_for_its_scenario() {
    let folder = TempDir::new().unwrap();
    let link = succeed(&folder, "link on-ramp --set duration_s=60 --site https://example.org/a.png");
    assert!(link.starts_with("https://example.org/a.png#v1.") && link.lines().count() == 1);
    for command in ["show", "equilibrium", "stability", "sweep --vary tau_s=8,9", "link --site http://a/"] {
        let by_name = succeed(&folder, &format!("{command} on-ramp --set duration_s=60"));
        assert_eq!(succeed(&folder, &format!("{command} {link}")), by_name, "{command}");
    }
    assert_eq!(json(&folder, &format!("run {link} --json"))["duration_s"], 60.0);
    succeed(&folder, &format!("render {link} --out figure.svg"));
    for (arguments, cause) in
        [(format!("run {}", &link[..80]), "cut short"), ("link lwr --site here".to_owned(), "https://")]
    {
        let outcome = jamlab(&folder, &arguments);
        assert!(outcome.status == 2 && outcome.out.is_empty() && outcome.err.contains(cause), "{}", outcome.err);
    }
}

#[test]
fn a_dash_reads_the_scenario_from_standard_input() {
    let folder = TempDir::new().unwrap();
    let shown = succeed(&folder, "show on-ramp --set tau_s=12");
    let piped = |text: &str| {
        fs::write(folder.path().join("input"), text).unwrap();
        let input = fs::File::open(folder.path().join("input")).unwrap();
        Command::new(env!("CARGO_BIN_EXE_jamlab"))
            .args(["show", "-"])
            .current_dir(&folder)
            .stdin(input)
            .output()
            .unwrap()
    };
    assert_eq!(piped(&shown.replace('\n', "\r\n")).stdout, shown.as_bytes());
    assert_eq!(piped("").status.code(), Some(2));
    fs::write(folder.path().join("-"), &shown).unwrap();
    assert_eq!(piped("").stdout, shown.as_bytes());
}

#[test]
fn a_typed_law_is_set_swept_linked_and_fitted() {
    let folder = TempDir::new().unwrap();
    let typed =
        "lwr --set diagram=formula --set speed_formula=V0*(1-(rho*l)^n) --set parameters=[(name:\"n\",value:2)]";
    let speed =
        table(&succeed(&folder, &format!("equilibrium {typed} --density 100")), "density_per_km,speed_kmh")[0][1];
    assert!((speed - 120.0 * 0.51).abs() < 1e-4, "{speed}");
    let link = succeed(&folder, &format!("link {typed} --site https://example.org/"));
    assert_eq!(succeed(&folder, &format!("show {link}")), succeed(&folder, &format!("show {typed}")));
    let rows = succeed(&folder, "sweep underwood --set duration_s=10 --vary speed_formula=-(0-V0),min(V0,1/(rho*T))");
    assert!(rows.contains("\n\"'-(0-V0)\",") && rows.contains("\n\"min(V0,1/(rho*T))\","), "{rows}");

    // Detectors on a road that follows Underwood's law with ρc = 25 per km and V₀ = 110 km/h.
    let row = |minute: u32| {
        let density = 3.0 + f64::from(minute) * 0.25;
        let speed = 110.0 * (-density / 25.0).exp();
        format!("{},1,{},{speed},1\n", 60 * minute, density * speed)
    };
    let rows: String = (0..240).map(row).collect();
    fs::write(folder.path().join("day.csv"), format!("time_s,x_km,flow_per_h,speed_kmh,lanes\n{rows}")).unwrap();
    let fitted = &json(&folder, "fit day.csv --scenario underwood --json")["parameters"];
    assert!((number(&fitted["parameters.rho_c"]) - 25.0).abs() < 0.3, "{fitted}");
    assert!((number(&fitted["v0_kmh"]) - 110.0).abs() < 1.0, "{fitted}");
}

#[test]
fn a_lesson_is_solved_for_a_student_and_its_hand_ins_are_marked() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("mine.ron"), include_str!("fixtures/lesson-version-2.ron")).unwrap();
    let solved = succeed(&folder, "lessons mine.ron --solve s1");
    let (rows, link) =
        (table(&solved, "step,key,value\n1,features.1.capacity_per_h,"), succeed(&folder, "link mine.ron"));
    let (capacity, queue) = (rows[0][2], rows[2][2]);
    assert!(
        rows.len() == 3
            && solved.contains("\n1,answer,")
            && solved == succeed(&folder, &format!("lessons {link} --solve S1"))
    );
    assert!((queue - 0.5 * (1200.0 - capacity) / (120.0 - capacity / 18.0 - 1200.0 / 90.0)).abs() < 0.04, "{solved}");

    fs::create_dir(folder.path().join("in")).unwrap();
    for (arguments, words) in [("grade mine.ron in", "no files to mark"), ("grade mine.ron out", "does not exist")] {
        let outcome = jamlab(&folder, arguments);
        assert!(outcome.status == 2 && outcome.err.contains(words), "{}", outcome.err);
    }
    fs::write(folder.path().join("in/a.html"), include_str!("fixtures/hand-in-version-1.html")).unwrap();
    assert!(succeed(&folder, "grade mine.ron in").starts_with("student,step,answer,right,correct\n\"Student A\",1,"));
    assert!(succeed(&folder, "grade shocks in").contains("a.html,,\"not marked: it is of another lesson"));
}
