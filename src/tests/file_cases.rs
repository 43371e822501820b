//! Ordinary files that are easy to misread: those of `tests/cases/files`, and their relatives.

use super::reading::*;
use super::worded;
use crate::data::{Hints, Measurements, ReadError};
use crate::job::finish;

pub(super) fn case(name: &str, hints: &Hints) -> Result<Measurements, ReadError> {
    let paths = [std::path::Path::new("tests/cases/files").join(name)];
    finish(async |progress| crate::disk::read_measurements(&paths, hints, progress).await)
}

fn plain_case(name: &str) -> Result<Measurements, ReadError> {
    case(name, &Hints::default())
}

fn detected(time: f64, position: f64, speed: f64, flow: f64) -> [f64; 5] {
    [time, position, flow / speed, speed, flow]
}

#[test]
fn a_quoted_cell_may_hold_line_breaks() {
    let rows = [detected(60.0, 1000.0, 98.0, 1200.0), detected(120.0, 1000.0, 96.0, 1320.0)];
    assert_rows(plain_case("line-break-in-cell.csv"), &rows);
    let named = "station;t_s;x_m;flow_per_h;speed_kmh\r\n\"A7\r\n\"\"north\"\"\";60;1000;1200;98\r\n\"A7\r\n\r\n\";120;1000;1320;96";
    assert!(has_note(&assert_rows(read(&format!("{named}\r\nA7;180;1000;oops;9")), &rows), "line 7"));
    for strays in [["\"wet", "dry"], ["\"wet", "5\""]] {
        let text = format!(
            "t_s,x_m,flow_per_h,speed_kmh,remark\n60,1000,1200,98,{}\n120,1000,1320,96,{}",
            strays[0], strays[1]
        );
        assert_rows(read(&text), &rows);
    }
    let long: String = (0..90_000).map(|time| format!("{time},\"a\nb\",50\n")).collect();
    let long = read(&format!("t_s,remark,speed_kmh\n{long}")).unwrap();
    assert!(long.records.len() == 90_000 && !has_note(&long, "left out"), "{:?}", long.notes);
}

#[test]
fn a_hash_is_a_comment_only_where_the_row_cannot_be_data() {
    assert_eq!(plain_case("station-with-hash.csv").unwrap().records.len(), 4);
    for (text, count, note) in [
        ("station,t_s,speed_kmh\n#12,60,98\n# 13,60,97", 2, "is no comment"),
        ("name\tt_s\tspeed_kmh\n\"#1\"\t60\t98\nB\t120\t97\n# checked 3 4", 2, "1 row left out: a comment"),
        ("t_s,flow_per_h,speed_kmh\n#0,900,90\n60,900,98\n#120,900,97", 1, "2 rows left out: a comment"),
        ("station t_s speed_kmh\nA 60 98\n# 120 97", 1, "a comment (first: table.csv, line 3)"),
        ("#day,3,4\nstation,t_s,speed_kmh\nA,60,98\n#DIV/0!,120,97", 2, "no position"),
        ("Report 7\n\nt_s,speed_kmh\n60,98", 1, "text above the table (first: table.csv, line 1)"),
    ] {
        let read = read(text).unwrap_or_else(|doubt| panic!("{text}: {}", worded(&doubt.fault)));
        assert!(read.records.len() == count && has_note(&read, note), "{text}: {read:?}");
    }
    let files: [(&str, &[u8]); 2] =
        [("list.csv", b"station,\"x\n(km)\"\n# by hand\n#12,1.5"), ("day.csv", b"station,t_s,speed_kmh\n#12,60,98")];
    assert_rows(read_files(&files, &Hints::default()), &[[60.0, 1500.0, NONE, 98.0, NONE]]);
}

#[test]
fn a_file_has_one_way_to_write_numbers() {
    let points = plain_case("thousands-points.csv").unwrap();
    assert_row(&points.records[1], detected(60.0, 1500.0, 97.0, 1260.0), "points");
    assert!(has_note(&points, "1.250 is read as 1250"));
    let night: String = (0..400).map(|time| format!("{time};500;900;90\n")).collect();
    for (rows, last) in [
        ("0;500;900;90\n1;1.500;900;90", detected(1.0, 1500.0, 90.0, 900.0)),
        ("0;500;900;90\n1;1,500;1,200;90", detected(1.0, 1500.0, 90.0, 1200.0)),
        ("1;1.000;90;90", detected(1.0, 1000.0, 90.0, 90.0)),
        ("1.200;12.345;900;90.125", detected(1.2, 12.345, 90.125, 900.0)),
        (&format!("{night}1.000;500;1.200;90"), detected(1000.0, 500.0, 90.0, 1200.0)),
        (&format!("{night}500;1.234;900;90\n600;1.234;900;90,5"), detected(600.0, 1234.0, 90.5, 900.0)),
    ] {
        let read = read(&format!("t_s;x_m;flow_per_h;speed_kmh\n{rows}")).unwrap();
        assert_row(read.records.last().unwrap(), last, rows);
    }
    let kilometres = assert_rows(
        read("x_km,speed_kmh\n465,90\n465.500,80"),
        &[[NONE, 465e3, NONE, 90.0, NONE], [NONE, 465.5e3, NONE, 80.0, NONE]],
    );
    assert!(has_note(&kilometres, "1.250 is read as 1.25."));
    assert!(has_note(&read("x_km;speed_kmh\n1.500;90,5\n2.25;80").unwrap(), "with one decimal mark"));
}

#[test]
fn a_total_is_no_station() {
    let rows = [detected(60.0, NONE, 98.0, 1200.0), detected(120.0, NONE, 96.0, 1320.0)];
    assert!(has_note(&assert_rows(plain_case("total-row.csv"), &rows), "1 row left out: a total"));
    for text in [
        "station,t_s,flow_per_h,speed_kmh\nA7,60,1200,98\nA7 Total,60,1200,98\nA7,120,1320,96\nMean of day,,1260,97",
        "remark;t_s;flow_per_h;speed_kmh\ntotal closure;60;1200;98\n;120;1320;96\nSumme:;;2520;",
        "lane,t_s,flow_per_h,speed_kmh\n1,60,1200,98\nall,60,1200,98\n1,120,1320,96",
        "lane,t_s,flow_per_h,speed_kmh\nall,60,1200,98\nall,120,1320,96\n,Average,1260,97",
        "station,t_s,flow_per_h,speed_kmh\nTotal garage,60,1200,98\nTotal garage,120,1320,96\nGrand Total,,2520,97",
    ] {
        assert!(has_note(&assert_rows(read(text), &rows), "a total"), "{text}");
    }
    assert_rows(read("no,flow_per_h,speed_kmh\n1,1200,98\nTotal,1200,98"), &[detected(NONE, NONE, 98.0, 1200.0)]);
}

fn times_of(read: Result<Measurements, ReadError>) -> Vec<f64> {
    read.unwrap().records.iter().map(|record| record.time).collect()
}

#[test]
fn offsets_and_summer_time_give_true_instants() {
    let quarters: Vec<f64> = (4..20).map(|quarter| 900.0 * f64::from(quarter)).collect();
    assert_eq!(times_of(plain_case("summer-time.csv")), quarters);
    assert_eq!(times_of(plain_case("two-zones.csv")), [0.0, 0.0, 60.0, 60.0, 120.0, 120.0].map(|time| 21_600.0 + time));
    let written = std::fs::read_to_string("tests/cases/files/summer-time.csv").unwrap();
    for [summer, winter] in
        [[" CEST", " CET"], ["+0200", "+0100"], [" UTC+2", " UTC+1"], ["-04:00", "-05:00"], ["", ""]]
    {
        assert_eq!(times(&written.replace("+02:00", summer).replace("+01:00", winter)), quarters, "{summer}");
    }
    let hours = |day: &str, clocks: &[&str]| {
        let rows: String = clocks.iter().zip(50..).map(|(clock, speed)| format!("\n{day},{clock},{speed}")).collect();
        times(&format!("date,time,speed_kmh{rows}")).iter().map(|time| time / 3600.0).collect::<Vec<_>>()
    };
    assert_eq!(hours("2023-11-05", &["0:00", "1:00", "1:00", "2:00"]), [0.0, 1.0, 2.0, 3.0]);
    assert_eq!(hours("2023-03-26", &["1:00", "3:00", "4:00"]), [1.0, 2.0, 3.0]);
    assert_eq!(hours("2023-03-25", &["1:00", "3:00", "4:00"]), [1.0, 3.0, 4.0]);
    assert_eq!(hours("2023-10-29", &["3:00", "2:30", "2:00", "1:30"]), [1.5, 2.0, 2.5, 3.0]);
    assert_eq!(hours("2023-06-01", &["8:00:00+02:00", "9:00:00+02:00"]), [8.0, 9.0]);
    assert_eq!(hours("2023-06-01", &["8:00-9:00", "9:00 - 10:00"]), [8.0, 9.0]);
    let files: [(&str, &[u8]); 2] = [
        ("a", b"time,x_m,speed_kmh\n2023-06-01T08:00:00+02:00,0,50"),
        ("b", b"time,x_m,speed_kmh\n2023-06-01T06:01:00Z,9,50"),
    ];
    assert_eq!(times_of(read_files(&files, &Hints::default())), [28_800.0, 28_860.0]);
}

#[test]
fn times_go_past_a_day() {
    let sumo = plain_case("sumo-past-midnight.xml").unwrap();
    assert_eq!([sumo.records[0].time, sumo.records.last().unwrap().time], [86_340.0, 86_430.0]);
    sumo.records.iter().for_each(|record| super::assert_near(row(record)[4], 900.0, 100.0, "flow"));
    for next_day in ["1:00:00:30", "1 days 00:00:30", "\"1 day, 0:00:30\"", "24:00:30", "00:00:30"] {
        assert_eq!(times(&format!("time,speed_kmh\n23:59:30,50\n{next_day},50")), [86_370.0, 86_430.0], "{next_day}");
    }
    assert_eq!(
        times("station,time,speed_kmh\nA,23:59,50\nA,00:00,50\nB,00:01,50\nC,23:58,50"),
        [86_280.0, 86_340.0, 86_400.0, 86_460.0]
    );
    assert_eq!(times("station,time,speed_kmh\nA,00:00,50\nA,23:55,50\nB,00:00,50"), [0.0, 0.0, 86_100.0]);
}

#[test]
fn feet_per_second_and_englands_reports_are_understood() {
    let rows = |speed: f64| [0.0, 5.0].map(|time| [time, 0.0, NONE, speed, NONE]);
    assert_rows(plain_case("feet-per-second.csv"), &rows(48.28032));
    for name in ["speed_fps", "v [ft/sec]", "Velocity (feet per second)", "mean fps"] {
        assert_rows(read(&format!("t_s,x_ft,{name}\n0,0,44\n5,0,44")), &rows(48.28032));
    }
    let quarters = |speeds: [f64; 3], flows: [f64; 3]| {
        [0, 1, 2].map(|at| detected(26_040.0 + 900.0 * at as f64, NONE, speeds[at], flows[at]))
    };
    assert_rows(case("avg-mph.csv", &lanes(2)), &quarters([96.56064, 48.28032, 80.4672], [1400.0, 1600.0, 1500.0]));
    let midas = quarters([100.5, 101.5, 102.5], [1200.0; 3]);
    assert_rows(case("length-classes.csv", &lanes(3)), &midas);
    let report = std::fs::read_to_string("tests/cases/files/length-classes.csv").unwrap();
    assert_rows(
        read_with(&format!("MIDAS ID, Legacy MIDAS ID, Site Name\nAB12,30012533,M25/4876A\n\n{report}"), &lanes(3)),
        &midas,
    );
    let renamed = report.replace("Speed Value", "Speed (km/h)").replace("Total Carriageway Flow", "Total Volume");
    assert_rows(read_with(&renamed, &lanes(3)), &midas);
}

#[test]
fn a_mesoscopic_detector_spans_all_lanes() {
    let file = |more: &str| {
        format!(
            r#"<detector><interval begin="0" id="d" sampledSeconds="99" density="15" speed="20" entered="18" {more}/></detector>"#
        )
    };
    let converted = "interval_begin;interval_density;interval_flow;interval_id;interval_speed\n0;15;1080;d;20";
    for text in [file(""), file(r#"flow="1080""#), converted.to_owned()] {
        assert_rows(read_with(&text, &lanes(3)), &[detected(0.0, NONE, 72.0, 360.0)]);
        assert!(has_note(&read(&text).unwrap(), "taken as one lane's"));
    }
    assert_rows(read(&file(r#"laneDensity="5.00""#)), &[detected(0.0, NONE, 72.0, 360.0)]);
}

#[test]
fn speeds_that_were_not_understood_are_a_question() {
    for (name, cell) in
        [("AvgSpd", "50"), ("v_harm", "50"), ("Cars (mph)", "50"), ("nopeus", "50 km/h"), ("velocidad", "50")]
    {
        let text = format!("t_s,flow_per_h,{name}\n0,600,{cell}");
        assert_refused(
            read(&text),
            &[&format!("`{name}` could be the speed"), "--columns t_s,flow_per_h,?", "speed_mph"],
        );
    }
    assert_refused(read("t_s,flow_per_h,speed_kmh\n0,600,-50\n60,600,-55"), &["negative"]);
    assert_refused(read("t_s,flow_per_h,speed_kmh\n0,600,980\n60,600,965"), &["above 400 km/h", "--columns"]);
    assert_rows(read("t_s,flow_per_h,speed limit\n0,600,50"), &[[0.0, NONE, NONE, NONE, 600.0]]);
    let matrix = Hints { matrix: crate::data::Matrix::parse("100m,10s,density_per_km").ok(), ..Hints::default() };
    let stations = crate::data::Stations::of(&case("density-only.txt", &matrix).unwrap(), crate::data::Window::ALL);
    assert!(worded(&stations.unwrap_err()).contains("needs speeds"));
}

/// Only the speed's unit is missing from each header. Following the hint must give what naming it there gives.
#[test]
fn a_hint_changes_nothing_that_the_file_has_said() {
    for text in [
        "date,time,speed\n04/13/2019,8:00,50\n05/01/2019,8:00,40",
        "Time (mm:ss),x_ft,speed\n01:30,100,50\n02:30,100,40",
        "5 Minutes,density (veh/100m),speed\n07:00,2,50\n07:05,3,40",
        "t_100ms,Flow (veh/30s),speed\n0,5,50\n300,6,40",
    ] {
        let message = worded(&read(text).unwrap_err().fault);
        let hint = message.split_once("--columns ").unwrap().1.split(' ').next().unwrap().replace('?', "speed_mph");
        let named: Vec<[f64; 5]> = read(&text.replace("speed", "speed_mph")).unwrap().records.iter().map(row).collect();
        assert_rows(read_with(text, &columns(&hint)), &named);
    }
    assert_refused(read("tijd,Ort (km),speed\n0,1,50\n60,1,40"), &["--columns ?,?,? ", "t_min", "x_km"]);
    assert!(!worded(&read("1 2 3 4 5 6 7 8 9\n1 2 3 4 5 6 7 8 9").unwrap_err().fault).contains("5s,speed_mph"));
}

#[test]
fn a_script_beside_the_measurements_is_skipped_with_a_note() {
    let named = columns("t_min,density_per_km,speed_kmh");
    let rows = [(0.0, 10.0, 100.0), (60.0, 12.0, 98.0), (120.0, 14.0, 95.0)]
        .map(|(time, density, speed)| [time, NONE, density, speed, density * speed]);
    assert!(has_note(&assert_rows(case("folder-with-script", &named), &rows), "plot.gpl"));
    let script = b"import numpy as np\nfigure size 8 6\nset the range 0 100";
    let files: [(&str, &[u8]); 2] = [("a.py", script), ("b.csv", b"t_s,speed_kmh\n0,50")];
    assert!(has_note(&assert_rows(read_files(&files, &Hints::default()), &[[0.0, NONE, NONE, 50.0, NONE]]), "a.py"));
    let files: [(&str, &[u8]); 2] = [("a.csv", b"60,55\n120,50"), ("b.csv", b"t_s,speed_kmh\n0,50")];
    assert_refused(read_files(&files, &Hints::default()), &["no header"]);
}

#[test]
fn links_are_not_laid_on_each_other() {
    let named = Hints { cell: crate::data::Steps::parse("200m,60s").ok(), ..columns("vehicle,t_s,skip,x_m") };
    let link = |name: &str, hints: &Hints| Hints { link: Some(name.into()), ..hints.clone() };
    assert!(assert_refused(case("two-links.csv", &named), &["`a`, `b`", "--link"]).preview.is_some());
    assert_refused(case("two-links.csv", &link("c", &named)), &["the link `c`, but `a`, `b`"]);
    let first = case("two-links.csv", &link("a", &named)).unwrap();
    assert_row(&first.records[2], [60.0, 100.0, 10.0, 72.0, 720.0], "link a");
    assert!(has_note(&first, "of another link"));

    let own = "t_s,x_m,density_per_km,speed_kmh,flow_per_h,lanes,interval_s,link\n60,500,10,90,900,1,60,west\n60,900,20,50,1000,1,60,\"'-e\"";
    assert_refused(read(own), &["2 links", "--link"]);
    assert_refused(read_with(own, &columns("t_s,x_m,density_per_km")), &["2 links"]);
    assert_rows(read_with(own, &link("-e", &Hints::default())), &[detected(60.0, 900.0, 50.0, 1000.0)]);
    assert_refused(read("Edge ID,t_s,x_km,speed_kmh\n1,0,0.5,50\n2,0,0.5,60"), &["2 links"]);
    for in_a_row in ["segment,t_s,x_km,speed_kmh\n1,0,0.5,50\n2,0,1.5,50", "link_id,t_s,speed_kmh\n1,0,50\n2,0,50"] {
        assert_eq!(read(in_a_row).unwrap().records.len(), 2);
    }
    assert_refused(read_with("t_s,speed_kmh\n0,50", &link("a", &Hints::default())), &["or any other by name"]);
}

/// A row is used if the result changes without it, and a column if the result changes with other cells in it.
#[test]
fn every_column_and_row_of_every_table_is_used_or_named() {
    let outcome = |lines: &[String], hints: &Hints| match read_with(&lines.join("\n"), hints) {
        Ok(read) => {
            let notes: Vec<String> = read.notes.iter().map(crate::words::remark).collect();
            (format!("{:?}", (read.records, read.unplaced, read.variances)), notes.join("\n"))
        }
        Err(doubt) => (worded(&doubt.fault), String::new()),
    };
    let files = std::fs::read_dir("tests/cases/files").unwrap().map(|entry| entry.unwrap().path());
    let tables: Vec<_> = files
        .chain(["assets/sample-detectors.csv".into()])
        .filter(|path| path.extension() == Some("csv".as_ref()))
        .collect();
    assert!(tables.len() >= 11);
    for path in tables {
        let text = std::fs::read_to_string(&path).unwrap().replace("Speed\n", "Speed ").replace("road,\n", "road ");
        let lines: Vec<String> =
            text.lines().filter(|line| !line.starts_with("# ")).take(20).map(str::to_owned).collect();
        let link = Hints { link: Some("a".into()), ..columns("vehicle,t_s,skip,x_m") };
        let hints = [Hints::default(), lanes(3), link]
            .into_iter()
            .find(|hints| read_with(&lines.join("\n"), hints).is_ok())
            .unwrap();
        let (whole, separator) = (outcome(&lines, &hints), if lines[0].contains(';') { ";" } else { "," });
        for row in 1..lines.len() {
            let other = outcome(&[&lines[..row], &lines[row + 1..]].concat(), &hints);
            // A sample between two others at an even speed adds nothing to a trajectory.
            assert!(other != whole || hints.link.is_some(), "{path:?}: line {}", row + 1);
        }
        for (column, label) in lines[0].split(separator).enumerate() {
            let changed = |(row, line): (usize, &String)| {
                let cell = |(index, cell): (usize, &str)| {
                    if index == column && row > 0 { format!("{}", 7 + row) } else { cell.to_owned() }
                };
                line.split(separator).enumerate().map(cell).collect::<Vec<_>>().join(separator)
            };
            let is_used = outcome(&lines.iter().enumerate().map(changed).collect::<Vec<_>>(), &hints).0 != whole.0;
            let is_named = whole.1.contains(&format!("`{}`", label.trim()));
            // Beside a position, a station only labels it, and flows for one lane need no count of lanes.
            assert!(is_used || is_named || ["station", "lanes"].contains(&label), "{path:?}: {label}\n{}", whole.1);
        }
    }
}
