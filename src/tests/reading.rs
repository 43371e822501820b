//! Reading tables of measurements.

use super::worded;
use crate::data::{self, Hints, Measurements, ReadError, Record};
use crate::job::{Job, finish};
use crate::units::{KMH, MILE, PER_H, PER_KM};
use std::io::Write;
use std::time::Duration;

pub(super) fn columns(names: &str) -> Hints {
    Hints { columns: names.split(',').map(str::to_owned).collect(), ..Hints::default() }
}

pub(super) fn lanes(count: u32) -> Hints {
    Hints { lanes: Some(count), ..Hints::default() }
}

pub(super) fn read_with(text: &str, hints: &Hints) -> Result<Measurements, ReadError> {
    read_files(&[("table.csv", text.as_bytes())], hints)
}

pub(super) fn read_files(files: &[(&str, &[u8])], hints: &Hints) -> Result<Measurements, ReadError> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    finish(async |progress| crate::disk::read_measurements(&[folder.path().to_owned()], hints, progress).await)
}

pub(super) fn read(text: &str) -> Result<Measurements, ReadError> {
    read_with(text, &Hints::default())
}

/// Time, position, density, speed and flow in the units of `jamlab data`.
pub(super) fn row(record: &Record) -> [f64; 5] {
    [record.time, record.position, record.density / PER_KM, record.speed / KMH, record.flow / PER_H]
}

#[track_caller]
pub(super) fn assert_row(record: &Record, expected: [f64; 5], what: &str) {
    let agree = |(found, expected): (f64, f64)| {
        (found.is_nan() && expected.is_nan()) || (found - expected).abs() <= 1e-6 * expected.abs()
    };
    assert!(row(record).into_iter().zip(expected).all(agree), "{what}: {:?} is not {expected:?}", row(record));
}

pub(super) fn has_note(measurements: &Measurements, part: &str) -> bool {
    measurements.notes.iter().any(|note| crate::cli::stop::remarked(note).contains(part))
}

pub(super) const NONE: f64 = f64::NAN;

#[test]
fn units_times_and_lanes_are_recognised() {
    let cases: &[(&str, [f64; 5])] = &[
        (
            "Time (min);Position [km];Flow (veh/h/lane);Speed (km/h)\n1,5;2,25;1.200;80,5",
            [90.0, 2250.0, 1200.0 / 80.5, 80.5, 1200.0],
        ),
        (
            "clock,milepost,SPEED_MPH,density (veh/mi)\n1:30 PM,2,50,32.18688",
            [48_600.0, 2.0 * MILE, 20.0, 80.4672, 1609.344],
        ),
        ("t,x,v,q\ns,m,m/s,veh/min\n5,100,20,30", [5.0, 100.0, 25.0, 72.0, 1800.0]),
        (
            "Timestamp|lanes|count|speed kph\n2020-02-28T23:55:00|2|100|60\n2020-02-29T00:00:00|2|1|60",
            [86_100.0, NONE, 10.0, 60.0, 600.0],
        ),
        ("Date,Time,Flow_per_h,Speed_kmh\n13/04/2019,08:30,\"1,500\",100", [30_600.0, NONE, 15.0, 100.0, 1500.0]),
        ("# position: 3.5 km\n# t (s)  flow (veh/h)  speed (km/h)\n 60   900   90", [60.0, 3500.0, 10.0, 90.0, 900.0]),
        ("t_s,flow_per_h,speed_kmh,occupancy\n0,0,0,0.3", [0.0, NONE, NONE, NONE, 0.0]),
        ("t_s,flow_per_h,speed_kmh\n0,600,-1\n1,NaN,50", [0.0, NONE, NONE, NONE, 600.0]),
        ("time;flow_per_h;speed_kmh\n28 Feb 2020 1:30 PM;600;#DIV/0!", [48_600.0, NONE, NONE, NONE, 600.0]),
        ("Time (mm:ss),Volume (veh/15 mins),speed (m/sec)\n00:30,45,10", [30.0, NONE, 5.0, 36.0, 180.0]),
        ("timestamp_ms,density (veh/100m),speed_kmh\n1500,2,50", [1.5, NONE, 20.0, 50.0, 1000.0]),
        ("Uhrzeit;Verkehrsstärke (Kfz/h);v (km/h)\n8:00;1.250;100\n8:01;980;90", [28_800.0, NONE, 12.5, 100.0, 1250.0]),
        ("t_s,density_per_km,speed_kmh\n0,120,0", [0.0, NONE, 120.0, 0.0, 0.0]),
        (
            "<detector><interval begin=\"30\" id=\"a\" flow=\"720\" speed=\"20\"/></detector>",
            [30.0, NONE, 10.0, 72.0, 720.0],
        ),
    ];
    for (text, expected) in cases {
        assert_row(
            &read(text).unwrap_or_else(|doubt| panic!("{text}: {}", worded(&doubt.fault))).records[0],
            *expected,
            text,
        );
    }
    assert_eq!(read("time,flow_per_h\n23:59,5\n00:00,6").unwrap().records[1].time, 86_400.0);
}

#[test]
fn what_is_unclear_is_asked_with_its_flag() {
    let cases = [
        ("1,2,3\n4,5,6", "no header", "--columns"),
        (
            "t_s,speed\n0,50\n60,55",
            "unit of `speed`",
            "--columns t_s,? and put one of these for ?: speed_kmh, speed_mph",
        ),
        ("time,speed_kmh\n0,50\n60,55", "unit of `time`", "--columns ?,speed_kmh"),
        ("t_s,speed_kmh,speed_mph\n0,80,50", "same quantity", "--columns t_s,speed_kmh,skip"),
        ("t_s,flow (veh/h)\n0,6000\n60,6100", "too high for one lane", "--lanes"),
        ("t_s,total flow (veh/h)\n0,600\n60,610", "all lanes", "--lanes"),
        ("date,speed_kmh\n03/04/2019,50\n04/04/2019,55", "day or the month", "date_dmy"),
        ("count,speed_kmh\n30,50", "interval", "flow_per_5min"),
        ("t_s,flow_15min (veh/h)\n0,600", "unit of", "--columns"),
        ("t_s,flow (veh/0.5min)\n0,10", "unit of", "--columns"),
        ("year,month,day,speed_kmh\n2020,1,31,50", "several columns", "--columns"),
        ("t_s,occupancy\n0,0.1", "not density", "flow and speed"),
    ];
    for (text, cause, cure) in cases {
        let message = worded(&read(text).unwrap_err().fault);
        assert!(message.contains(cause) && message.contains(cure), "{text}: {message}");
    }
    let named = read_files(&[("a", b"date,v\n03/04/2019,50\n04/04/2019,55")], &columns("date_dmy,speed_mph")).unwrap();
    assert_row(&named.records[1], [86_400.0, NONE, NONE, 55.0 * 1.609344, NONE], "named");
    assert!(data::COLUMN_NAMES[1..].iter().all(|name| {
        read_files(&[("a", b"1,2\n3,4")], &columns(&format!("{name},speed_kmh")))
            .map_or_else(|doubt| !worded(&doubt.fault).contains("does not know"), |_| true)
    }));
}

#[test]
fn files_are_joined_and_rows_left_out_are_counted() {
    let files: [(&str, &[u8]); 3] = [
        ("flow.csv", b"t_s,x_m,flow_per_h\n0,5,1000\n60,5,oops\n120,5\n0,5,1000\nnoon,,3000\n180,5,800"),
        ("speed.csv", b"x_m,t_s,speed_kmh\n5,0,50"),
        ("README.md", b"Measured in spring."),
    ];
    let joined = read_files(&files, &Hints::default()).unwrap();
    assert_eq!(joined.records.len(), 2);
    assert_row(&joined.records[0], [0.0, 5.0, 20.0, 50.0, 1000.0], "joined");
    for part in [
        "text where a number belongs (first: flow.csv, line 3)",
        "1 row left out: too few cells",
        "a repeat",
        "not written as",
        "skipped",
    ] {
        assert!(has_note(&joined, part), "{part}: {:?}", joined.notes);
    }
    let long: String = (0..15_000).map(|time| format!("{time},50\n")).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("t_s,speed_kmh\n{long}")).unwrap();
    let paths = [file.path().to_owned()];
    let mut job = Job::new(async |progress| crate::disk::read_measurements(&paths, &Hints::default(), progress).await);
    assert!((0..8).all(|_| job.share() >= 0.5 || job.step(Duration::ZERO).is_none()));
    assert!((0.5..=0.9).contains(&job.share()));
}

#[test]
fn a_table_reads_the_same_however_it_is_saved() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let separator = *random.choice(&[",", ";", "\t", "|", " ", ", "]).unwrap();
        let (uses_commas, quotes) = (!separator.contains(',') && random.bool(), separator != ", " && random.bool());
        let mut order = [0, 1, 2, 3];
        random.shuffle(&mut order);
        let line = |cells: [String; 4]| {
            order
                .map(|index| if quotes { format!("\"{}\"", cells[index]) } else { cells[index].clone() })
                .join(separator)
        };
        let names = ["t_s", "x_m", "flow_per_h", "speed_kmh"]
            .map(|name| if seed % 3 == 0 { name.to_uppercase() } else { name.to_owned() });
        let mut lines = vec![
            random.choice(&["", "Straße 7, 2019", "# speed and flow, by loop", "sep=;"]).unwrap().to_string(),
            line(names),
        ];
        let mut expected = Vec::new();
        for time in 0..random.usize(2..30) {
            let speed = if time > 0 && random.u8(..5) == 0 { NONE } else { f64::from(random.u32(10..130)) + 0.25 };
            let values = [60.0 * time as f64, 1500.5, f64::from(random.u32(1..2400)), speed];
            let missing = *random.choice(&["NaN", "-1", if separator == " " { "NA" } else { "" }]).unwrap();
            lines.push(line(values.map(|value| {
                if value.is_nan() {
                    missing.to_owned()
                } else {
                    value.to_string().replace('.', if uses_commas { "," } else { "." })
                }
            })));
            lines
                .extend(random.choice(&["", "# pause"]).filter(|_| random.u8(..6) == 0).map(|extra| extra.to_string()));
            expected.push([values[0], values[1], values[2] / speed, speed, values[2]]);
        }
        let text = lines.join(random.choice(&["\n", "\r\n", "\r"]).unwrap());
        let bytes = match seed % 4 {
            0 => text.clone().into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => text.chars().map(|letter| letter as u8).collect(),
        };
        let records = read_files(&[("table.txt", &bytes)], &Hints::default())
            .unwrap_or_else(|doubt| panic!("{text:?}: {}", worded(&doubt.fault)))
            .records;
        assert_eq!(records.len(), expected.len(), "{text:?}");
        records.iter().zip(expected).for_each(|(record, expected)| assert_row(record, expected, &format!("{text:?}")));

        let mut damaged = bytes;
        for _ in 0..4 {
            let place = random.usize(..damaged.len());
            damaged[place] = random.u8(..);
        }
        if let Ok(read) = read_files(&[("table.txt", &damaged)], &Hints::default()) {
            assert!(
                read.records.iter().all(|record| !row(record).iter().any(|value| value.is_infinite())),
                "seed {seed}"
            );
        }
    }
}

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

pub(super) fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut packer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (index, (name, bytes)) in files.iter().enumerate() {
        let method = [zip::CompressionMethod::Deflated, zip::CompressionMethod::Stored][index % 2];
        packer.start_file(*name, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        packer.write_all(bytes).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

#[track_caller]
pub(super) fn assert_rows(read: Result<Measurements, ReadError>, expected: &[[f64; 5]]) -> Measurements {
    let read = read.unwrap_or_else(|doubt| panic!("{}", worded(&doubt.fault)));
    assert_eq!(read.records.len(), expected.len(), "{read:?}");
    read.records.iter().zip(expected).for_each(|(record, &expected)| assert_row(record, expected, "a row"));
    read
}

#[track_caller]
pub(super) fn assert_refused(read: Result<Measurements, ReadError>, parts: &[&str]) -> ReadError {
    let doubt = read.unwrap_err();
    let message = worded(&doubt.fault);
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    doubt
}

#[test]
fn packed_files_are_read_within_the_limit_of_their_unpacked_size() {
    let read = |bytes: &[u8]| read_files(&[("packed", bytes)], &Hints::default());
    let [first, second] = [0, 60].map(|time| format!("t_s,speed_kmh\n{time},50\n").into_bytes());
    let rows = [[0.0, NONE, NONE, 50.0, NONE], [60.0, NONE, NONE, 50.0, NONE]];
    assert_rows(read(&[gzip(&first), gzip(b"60,50")].concat()), &rows);
    let nested = zip(&[("a/1.csv", &first), ("b/2.csv.gz", &gzip(&second)), ("__MACOSX/a/1.csv", b"1,2\n3,4")]);
    assert_rows(read(&nested), &rows);
    assert_refused(read(&gzip(&first)[..20]), &["cannot be unpacked"]);
    assert_refused(read(&gzip(&[b'\n'; 1_000_000]).repeat(501)), &["500 MB, unpacked"]);
}

#[test]
fn lines_are_whole_across_the_blocks_of_a_long_file() {
    for end in ["\r\n", "\r"] {
        // With rows of 16 bytes, one of these headers splits a line end between two blocks.
        for padding in 0..16 {
            let rows: String = (0..66_000).map(|time| format!("{time:011},50{end}")).collect();
            let read = read(&format!("t_s,speed_kmh{}{end}{rows}7,oops", " ".repeat(padding))).unwrap();
            assert!(read.records.len() == 66_000 && has_note(&read, "line 66002"), "{:?}", read.notes);
        }
    }
}

#[test]
fn sumo_loops_go_by_their_id_and_their_harmonic_mean() {
    let file = |id: &str| {
        format!(r#"<detector><interval begin="0" id="{id}" flow="600" speed="10" harmonicMeanSpeed="2"/></detector>"#)
    };
    let [first, second] = ["a", "b"].map(file);
    let files = [("1.xml", first.as_bytes()), ("2.xml", second.as_bytes()), ("copy.xml", first.as_bytes())];
    let read = assert_rows(read_files(&files, &Hints::default()), &[[0.0, NONE, 600.0 / 7.2, 7.2, 600.0]; 2]);
    assert!(has_note(&read, "1 row left out: a repeat"));
}

#[test]
fn files_without_a_station_are_one_only_if_their_quantities_differ() {
    let (speed, flow) = (&b"t_s,speed_kmh\n0,50"[..], &b"t_s,flow_per_h\n0,500"[..]);
    assert_rows(read_files(&[("v", speed), ("q", flow)], &Hints::default()), &[[0.0, NONE, 10.0, 50.0, 500.0]]);
    let namesakes = zip(&[("north/v.csv", speed), ("south/v.csv", speed)]);
    assert_rows(read_files(&[("all.zip", &namesakes)], &Hints::default()), &[[0.0, NONE, NONE, 50.0, NONE]; 2]);
}

#[test]
fn lane_points_count_each_lane_every_five_minutes() {
    for (unit, rows) in [
        ("Veh/Hour", "07:00,4800,80,36,100"),
        ("Veh/Hour", "07:00,4800,80,3,100\n07:05,4800,80,3,100"),
        ("Veh/15 Minutes", "07:00,1200,80,9,100\n08:00,1200,80,9,100"),
        ("Veh/Day", "07:00,115200,80,864,100"),
    ] {
        let text = format!("Time,Flow ({unit}),Speed (km/h),# Lane Points,% Observed\n{rows}");
        assert_row(&read(&text).unwrap().records[0], [25_200.0, NONE, 20.0, 80.0, 1600.0], &text);
    }
}

#[test]
fn a_flow_that_no_lane_can_carry_is_never_a_result() {
    let download =
        "#Detector 0 at road 1 at position x=99 aggregation time [s]=10\n#time[s]\tflow[veh/h]\tspeed[km/h]\n";
    for text in [
        "t_s,flow_per_h,speed_kmh\n0,5400,90\n1,5400,90\n2,5400,90\n3,5400,90\n4,5400,90\n5,5400,90",
        "t_s,flow (veh/h/lane),speed_kmh\n0,5400,90",
        "t_s,density_per_km,speed_kmh\n0,60,90",
        "<detector><interval begin=\"0\" id=\"a\" flow=\"5400\" speed=\"25\"/></detector>",
        &format!("{download}0\t\t5400\t\t90"),
    ] {
        assert_refused(read(text), &["--lanes"]);
        assert_refused(read_with(text, &lanes(1)), &["5400", "no lane can carry"]);
        assert_eq!(
            row(&read_with(text, &lanes(3)).unwrap().records[0])[2..]
                .iter()
                .map(|value| value.round())
                .collect::<Vec<_>>(),
            [20.0, 90.0, 1800.0]
        );
    }
    assert_refused(read(&format!("{download}0\t\t720\t\t90")), &["summed over all lanes"]);
    let rows: String = (1..100).map(|minute| format!("\n{minute},900,90")).collect();
    let slip = read(&format!("t_min,flow_per_h,speed_kmh\n0,15300,90{rows}")).unwrap();
    assert!(slip.records[0].flow.is_nan() && has_note(&slip, "1 flow above 3380"));
    let own = "t_s,x_m,density_per_km,speed_kmh,flow_per_h,lanes,interval_s\n0,5,60,90,5400,2,60";
    assert_rows(read(own), &[[0.0, 5.0, 60.0, 90.0, 5400.0]]);
}

/// The times of a table whose last column is a speed.
pub(super) fn times(text: &str) -> Vec<f64> {
    read(text)
        .unwrap_or_else(|doubt| panic!("{text}: {}", worded(&doubt.fault)))
        .records
        .iter()
        .map(|record| record.time)
        .collect()
}

#[test]
fn dates_are_read_as_spreadsheets_write_them() {
    for text in [
        "date,time,speed_kmh\n43184,08:00,50\n43185,08:05,50",
        "date,time,speed_kmh\n20180331,08:00,50\n20180401,08:05,50",
        "date,speed_kmh\n43184.33333,50\n43185.33681,50",
        "time (days),speed_kmh\n43184.333333,50\n43185.336806,50",
        "date,time,speed_kmh\n2018-03-25,1899-12-30 08:00,50\n2018-03-26 00:00,1899-12-30 08:05,50",
        "timestamp,date,speed_kmh\n2018-03-25 08:00,2018-03-25,50\n2018-03-26 08:05,2018-03-26,50",
        "date,time,speed_kmh\n2018-03-25 08:00,08:00,50\n2018-03-26 08:05,08:05,50",
        "day,time,speed_kmh\n0,08:00,50\n1,08:05,50",
    ] {
        assert_eq!(times(text), [28_800.0, 115_500.0], "{text}");
    }
    let sparse = "date,time,speed_kmh\n2018-03-25,23:50,\n,23:55,50\n,00:00,50\n2018-03-27,00:05,50";
    assert_eq!(times(sparse), [86_100.0, 86_400.0, 173_100.0]);
    let blank = read("date,time,speed_kmh\n2018-03-25,08:00,50\n2018-03-25,,50").unwrap();
    assert!(blank.records[1].time.is_nan() && has_note(&blank, "`time` is blank in 1 row"));
    let [first, second] = ["31.03.2018", "01.04.2018"].map(|day| format!("# Date: {day}\nt_min,speed_kmh\n1,50"));
    let days = read_files(&[("a", first.as_bytes()), ("b", second.as_bytes())], &Hints::default());
    assert_rows(days, &[60.0, 86_460.0].map(|time| [time, NONE, NONE, 50.0, NONE]));
}

#[test]
fn an_extent_that_cannot_be_is_asked_about() {
    let doubt = assert_refused(read("date,speed_kmh\n1970-01-01,50\n2018-03-25,50"), &["48 years"]);
    assert!(doubt.preview.is_some());
    assert_refused(read("x_km,speed_kmh\n1000,50\n465000,50"), &["464000 km", "--columns"]);
    let files: [(&str, &[u8]); 2] = [("a", b"t_s,speed_kmh\n0,50"), ("b", b"t_s,speed_kmh\n1520236800,50")];
    assert_refused(read_files(&files, &Hints::default()), &["48 years"]);
}

#[test]
fn a_time_or_a_position_under_another_name_is_found_or_asked_about() {
    for text in [
        "5 Minutes,Speed (mph)\n03/05/2018 07:00,50\n03/05/2018 07:05,40",
        ",speed_kmh\n2018-03-05 07:00:00,50\n2018-03-05 07:05:00,40",
        "Tag,Beginn,v (km/h)\n05.03.2018,07:00,50\n05.03.2018,07:05,40",
    ] {
        assert_eq!(times(text), [25_200.0, 25_500.0], "{text}");
    }
    assert_eq!(times("jour,time,speed_kmh\n2018-03-05,07:00,50\n2018-03-06,07:00,40"), [25_200.0, 111_600.0]);
    for (text, parts) in [
        ("tijd,speed_kmh\n0,50\n60,40", ["`tijd` could be the time", "?,speed_kmh"]),
        ("from,to,speed_kmh\n8:00,8:05,50\n8:05,8:10,40", ["`from` could be the time", "?,?,speed_kmh"]),
        ("t_s,Ort (km),speed_kmh\n0,1.5,50\n60,1.5,40", ["`Ort (km)` could be the position", "t_s,?,speed_kmh"]),
        ("t_s,pk,speed_kmh\n0,1.5,50\n0,2.5,40", ["`pk` could be the position", "t_s,?,speed_kmh"]),
        ("date,hour,speed_kmh\n2018-03-05 07:30,7,50", ["same quantity", "--columns"]),
    ] {
        assert!(assert_refused(read(text), &parts).preview.is_some());
    }
    assert!(times(",r (1/km),v (km/h),gap (m)\n0,10,50,90\n1,20,40,45\n2,15,45,60").iter().all(|time| time.is_nan()));
}

#[test]
fn columns_beyond_those_named_are_passed_over() {
    let rows = [[0.0, NONE, 10.0, 110.0, 1100.0], [60.0, NONE, 20.0, 90.0, 1800.0]];
    let values = "0\t10\t110\t8\t\t12\t100\n1\t20\t90\t18\t\t22\t85";
    let (short, named) =
        (format!("# t (min)\tr (1/km)\tv (km/h)\tr_1\t...\n{values}"), columns("t_min,density_per_km,speed_kmh"));
    for read in [read(&short), read_with(&short, &named), read_with(values, &named)] {
        assert!(has_note(&assert_rows(read, &rows), "are passed over"));
    }
    assert_refused(read_with("0,50\n1,50", &named), &["3 columns are named, but the table has 2"]);
}

#[test]
fn each_cell_may_name_its_unit() {
    let rows = [[28_800.0, 1500.0, 12.0, 100.0, 1200.0], [28_860.0, 1500.0, 20.0, 72.0, 1440.0]];
    for text in [
        "time,position,speed,flow\n08:00,1.5 km,100 km/h,1200 veh/h\n08:01,1500 m,20 m/s,24 veh/min",
        "Zeit;Position;v;q\n8:00 Uhr;km 1,5;100km/h;1.200 Kfz/h\n8:01 Uhr;km 1,5;72km/h;1.440 Kfz/h",
        "t\tx (m)\tspeed (mph)\tdensity\n480 min\t1500\t100 km/h\t12 /km\n28860 s\t1.5 km\t72 kph\t20 1/km",
    ] {
        assert_rows(read(text), &rows);
    }
    let mixed = read("t_s,speed\n0,50 km/h\n60,50\n120,50 km\n180,50 mph").unwrap();
    assert!(mixed.records.len() == 2 && has_note(&mixed, "without the unit") && has_note(&mixed, "text where"));
}

#[test]
fn a_table_gives_its_harmonic_mean_speed_if_it_has_one() {
    for text in [
        "interval_begin;interval_end;interval_flow;interval_harmonicMeanSpeed;interval_id;interval_length;interval_speed\n\
         0.00;60.00;600.00;2.00;loop_0;5.00;10.00",
        "t_s,flow_per_h,speed_kmh,Harmonic mean speed (m/s)\n0,600,36,2",
    ] {
        assert_rows(read(text), &[[0.0, NONE, 600.0 / 7.2, 7.2, 600.0]]);
    }
}
