//! Positions and lane counts from a list of stations.

use super::reading::{NONE, assert_refused, assert_rows, gzip, has_note, read_files};
use crate::data::{Hints, Measurements, ReadError};

const FILES: [(&str, &[u8]); 2] =
    [("loop_17.csv", b"t_s,speed_kmh\n0,100"), ("loop_18.csv", b"# position: 9 km\nt_s,speed_kmh\n0,50")];
const PLACED: [[f64; 5]; 2] = [[0.0, 1250.0, NONE, 100.0, NONE], [0.0, 2500.0, NONE, 50.0, NONE]];

fn read_listed(files: &[(&str, &[u8])], list: &[u8]) -> Result<Measurements, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, list).unwrap();
    read_files(files, &Hints { station_list: Some(file.path().to_owned()), ..Hints::default() })
}

#[test]
fn a_list_places_files_whether_it_is_named_or_lies_among_them() {
    for list in [
        "id,position\n,km\n17.0,1.25\n18.0,2.5",
        "file,x_km\nloop_17.csv,1.25\nloop_18.csv,2.5",
        "Stationen der A5\nPosition (km);Name\n1,250;LOOP_17\n2,500;loop_18",
        "station\tposition\n17\t1250 m\n18\t2.5 km\n19\t",
    ] {
        assert_rows(read_listed(&FILES, &gzip(list.as_bytes())), &PLACED);
        assert_rows(read_files(&[FILES[0], FILES[1], ("list.txt", list.as_bytes())], &Hints::default()), &PLACED);
    }
    let positions = vec![("loop_17.csv".to_owned(), 1250.0), ("loop_18.csv".to_owned(), 2500.0)];
    assert_rows(read_files(&FILES, &Hints { positions, ..Hints::default() }), &PLACED);
}

#[test]
fn a_list_gives_lane_counts_and_keeps_loops_of_one_place_apart() {
    let list = b"id,x_m,lanes\neast,500,3\nwest,900,2";
    let table = b"t_s,station,total flow (veh/h)\n0,east,3000\n0,west,3000";
    assert_rows(
        read_listed(&[("a.csv", table)], list),
        &[[0.0, 500.0, NONE, NONE, 1000.0], [0.0, 900.0, NONE, NONE, 1500.0]],
    );
    let interval = |id: &str| format!("<interval begin=\"0\" id=\"{id}\" flow=\"720\" speed=\"20\"/>");
    let loops = format!("<detector>{}{}</detector>", interval("east_0"), interval("east_1"));
    assert_rows(read_listed(&[("a.xml", loops.as_bytes())], list), &[[0.0, 500.0, 10.0, 72.0, 720.0]; 2]);
}

#[test]
fn what_a_list_leaves_open_is_said() {
    let partly = read_listed(&FILES, b"file,x_km\nloop_18,2.5").unwrap();
    assert!(partly.unplaced == ["loop_17.csv"] && has_note(&partly, "no position is known for 1 station"));
    assert_refused(read_listed(&FILES, b"file,x_km\nother,2.5"), &["names none", "loop_17.csv"]);
    assert_refused(read_listed(&FILES, b"file,position\nloop_17,2.5"), &["line 2", "x_km"]);
    assert_refused(read_listed(&FILES, b"file,x_km\nloop_17,2.5\nloop_17,3"), &["two positions"]);
    assert_refused(read_listed(&FILES, b"loop_17,2.5"), &["no list", "station,x_km"]);
}

const METADATA: &str = "ID\tFwy\tDir\tDistrict\tState_PM\tAbs_PM\tLength\tType\tLanes\tName\tUser_ID_1\n\
    701\t5\tS\t7\tR3.1\t10\t.5\tML\t4\tMAIN ST\t1\n702\t5\tS\t7\t2.6\t9.8\t\tOR\t1\tMAIN ST\t1\n\
    703\t5\tS\t7\t2.1\t9\t.5\tML\t2\tELM\t1\n704\t5\tN\t7\t2.1\t9\t.5\tML\t3\tELM\t1\n";

/// A row of the Clearinghouse, with `lanes` of its eight filled.
fn station_row(clock: &str, station: &str, observed: u32, count: u32, speed: &str, lanes: usize) -> String {
    let cells = [",10,40,.05,60,1".repeat(lanes), ",,,,,0".repeat(8 - lanes)].concat();
    format!("03/04/2019 {clock}:00,{station},.5,40,{observed},{count},.05,{speed}{cells}\n")
}

#[test]
fn the_clearinghouse_is_placed_by_its_metadata_and_keeps_its_ramps_apart() {
    let day = [
        station_row("08:00", "702,7,5,S,OR", 100, 40, "", 1),
        station_row("08:00", "701,7,5,S,ML", 100, 400, "62.5", 4),
        station_row("08:00", "703,7,5,S,ML", 100, 250, "50", 2),
        station_row("08:00", "704,7,5,N,ML", 100, 300, "50", 3),
        station_row("08:00", "799,7,5,S,ML", 100, 300, "50", 3),
        station_row("08:05", "703,7,5,S,ML", 0, 250, "50", 2),
    ];
    let packed = gzip(day.concat().as_bytes());
    let files = [("d07_text_station_5min.txt.gz", &packed[..]), ("d07_text_meta.txt", METADATA.as_bytes())];
    let on = |road: &str| Hints { road: Some(road.to_owned()), ..Hints::default() };
    assert_refused(read_files(&files, &Hints::default()), &["`5N`, `5S`", "--road"]);
    assert_refused(read_files(&files, &on("405N")), &["`405N`", "`5N`, `5S`"]);
    let rows = [
        [28_800.0, 14_484.096, 1500.0 / 80.4672, 80.4672, 1500.0],
        [28_800.0, 16_093.44, 1200.0 / 100.584, 100.584, 1200.0],
    ];
    let south = assert_rows(read_files(&files, &on("5-s")), &rows);
    assert!(south.runs_up == Some(false) && has_note(&south, "imputed") && has_note(&south, "the list does not have"));
    let [ramp] = south.ramps[..] else { panic!("{:?}", south.ramps) };
    assert!(ramp.joins && ramp.time == 28_800.0 && (ramp.flow * 3600.0 - 120.0).abs() < 1e-9, "{ramp:?}");

    let alone = read_files(&files[..1], &on("5S")).unwrap();
    assert!(alone.unplaced == ["701", "703", "799"] && (alone.records[0].flow * 3600.0 - 1200.0).abs() < 1e-9);
}
