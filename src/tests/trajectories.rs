//! Fields from trajectories. Evenly spaced vehicles at an even speed have exact ones.

use super::assert_near;
use super::reading::{assert_refused, assert_row, columns, has_note, read, read_files, read_with};
use crate::data::{Hints, Measurements, Steps};
use crate::units::FOOT;

/// Vehicle, time and position on 600 m for two minutes, sampled each second. One enters every 2 s, or 1,800 an hour.
fn stream(speed: f64) -> Vec<(i32, f64, f64)> {
    let samples = (0..=120)
        .map(f64::from)
        .flat_map(|time| (-40..61).map(move |id| (id + 100, time, speed * (time - 2.0 * f64::from(id) + 0.25))));
    samples.filter(|sample| (0.0..=600.0).contains(&sample.2)).collect()
}

fn table(header: &str, speed: f64, row: impl Fn(i32, f64, f64) -> String) -> String {
    stream(speed)
        .into_iter()
        .fold(header.to_owned(), |text, (id, time, position)| text + &row(id, time, position) + "\n")
}

/// Every cell, those at the edges too. A cell of 30 s sees whole periods, so its width does not matter.
#[track_caller]
fn assert_even(field: &Measurements, cells: usize, density: f64, speed: f64) {
    assert_eq!((field.records.len(), field.variances.len()), (cells, cells));
    for record in &field.records {
        assert_row(record, [record.time, record.position, density, speed, density * speed], "a cell");
    }
}

#[test]
fn an_even_stream_gives_its_density_and_flow_in_every_cell() {
    let plain = table("vehicle,t_s,x_m\n", 20.0, |id, time, x| format!("car{id},{time},{x}"));
    let field = read(&plain).unwrap();
    assert_even(&field, 24, 25.0, 72.0);
    assert_eq!((field.records[7].time, field.records[7].position, field.variances[7]), (30.0, 150.0, 0.0));
    let larger = Hints { cell: Some(Steps::parse("1min,0.2km").unwrap()), lanes: Some(2), ..Hints::default() };
    assert_even(&read_with(&plain, &larger).unwrap(), 6, 12.5, 72.0);

    let down = table("id;Time (s);Position (km);v (m/s)\n", 20.0, |id, time, x| {
        format!("{id};{time};{};-20", (600.0 - x) / 1e3)
    });
    assert_refused(read(&down), &["`id` changes its position", "--columns ?,t_s,x_km,speed_ms", "vehicle, station"]);
    let field = read_with(&down, &columns("vehicle,t_s,x_km,speed_ms")).unwrap();
    assert_even(&field, 24, 25.0, 72.0);
    assert_eq!(field.runs_up, Some(false));

    let both = plain + &table("", 10.0, |id, time, x| format!("van{id},{time},{}", 595.0 - x * 590.0 / 600.0));
    assert_refused(read(&both), &["both directions", "--direction"]);
    assert_even(&read_with(&both, &Hints { runs_up: Some(true), ..Hints::default() }).unwrap(), 24, 25.0, 72.0);
}

#[test]
fn two_lanes_of_different_speeds_give_the_variance_between_them() {
    let lane = |header: &str, speed: f64| {
        table(header, speed, |id, time, x| format!("{speed}-{id},{time},{x},{speed},{speed}"))
    };
    let field = read(&(lane("veh_id,t_s,x_m,lane,speed_ms\n", 10.0) + &lane("", 30.0))).unwrap();
    // 50 per km at 10 m/s and a third of that at 30 m/s have a mean of 15 m/s, and a variance of 75.
    assert_even(&field, 24, 100.0 / 3.0, 54.0);
    field.variances.iter().for_each(|&variance| assert_near(variance, 75.0, 1e-6, "variance"));
    assert!(has_note(&field, "lanes in use at each place: 2"));
}

#[test]
fn the_seam_of_a_ring_breaks_no_balance() {
    let samples =
        (0..=60).flat_map(|time| (0..10).map(move |id| format!("{id},{time},{}\n", (20 * id + 5 * time + 1) % 200)));
    assert_even(
        &read_with(
            &format!("vehicle,t_s,x_m\n{}", samples.collect::<String>()),
            &Hints { cell: Steps::parse("100m,20s").ok(), ..Hints::default() },
        )
        .unwrap(),
        6,
        50.0,
        18.0,
    );
}

#[test]
fn ngsim_is_read_with_and_without_its_header() {
    let row = |id: i32, time: f64, x: f64, clock: &str| {
        format!(
            "{id},{},300,{clock},6.5,{},6451137.6,1873344.9,14.5,4.9,2,{},0.0,1,0,0,0.0,0.0",
            10.0 * time + 1.0,
            x / FOOT,
            20.0 / FOOT
        )
    };
    let exact = |id: i32, time: f64, x: f64| row(id, time, x, &(1_118_846_980_200.0 + 1e3 * time).to_string());
    assert_even(&read(&table("", 20.0, exact).replace(',', "   ")).unwrap(), 24, 25.0, 72.0);
    let header = "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,v_length,v_Width,v_Class,v_Vel,v_Acc,Lane_ID,Preceding,Following,Space_Headway,Time_Headway,Location\n";
    let places = table(header, 20.0, |id, time, x| row(id, time, x, "1.11885E+12") + ",us-101")
        + &table("", 10.0, |id, time, x| exact(id, time, x) + ",i-80");
    assert_refused(read(&places), &["`i-80`, `us-101`", "--road"]);
    assert_even(
        &read_with(&places, &Hints { road: Some("US101".into()), ..Hints::default() }).unwrap(),
        24,
        25.0,
        72.0,
    );
}

#[test]
fn highd_is_read_by_its_frames() {
    let tracks =
        table("frame,id,x,y,xVelocity,laneId\n", 20.0, |id, time, x| format!("{},{id},{x},9.5,20,5", 25.0 * time));
    let files: [(&str, &[u8]); 2] =
        [("01_tracks.csv", tracks.as_bytes()), ("01_tracksMeta.csv", b"id,initialFrame,minXVelocity\n1,1,20.5")];
    assert_even(&read_files(&files, &Hints::default()).unwrap(), 24, 25.0, 72.0);
}

#[test]
fn single_vehicles_at_a_loop_are_no_trajectories() {
    let passings = read("vehicle,t_s,x_m,speed_kmh\n1,0,500,100\n2,3,500,90\n3,5,500,95").unwrap();
    assert!(passings.records.len() == 3 && passings.variances.is_empty());
    assert_refused(read("vehicle,t_s,x_km\n1,0,0\n1,1,20\n1,2,40"), &["could drive between", "units"]);
}

#[test]
fn floating_cars_are_followed_across_edges_and_junctions() {
    let lane_at = |x: f64| match x {
        ..250.0 => ("b_0", x),
        ..262.0 => (":j_0_0", x - 250.0),
        _ => ("a_0", x - 262.0),
    };
    let steps = table("<fcd-export>", 20.0, |id, time, x| {
        let (lane, pos) = lane_at(x);
        format!(
            "<timestep time=\"{time}\"><vehicle id=\"f.{id}\" x=\"7\" y=\"{x}\" speed=\"20\" pos=\"{pos}\" lane=\"{lane}\"/></timestep>"
        )
    });
    let aside =
        "<timestep time=\"5\"><vehicle id=\"r\" speed=\"9\" pos=\"50\" lane=\"ramp_0\"/></timestep></fcd-export>";
    let field = read(&(steps + aside)).unwrap();
    assert_even(&field, 24, 25.0, 72.0);
    assert!(has_note(&field, "route: `b`, `a`") && has_note(&field, "1 row left out: on an edge beside"));
    let converted =
        table("timestep_time;vehicle_id;vehicle_lane;vehicle_pos;vehicle_speed;vehicle_x\n", 20.0, |id, time, x| {
            format!("{time};f.{id};{};{};20.00;7", lane_at(x).0, lane_at(x).1)
        });
    assert_even(&read(&converted).unwrap(), 24, 25.0, 72.0);
    assert_even(&read_with(&converted, &Hints { link: Some("a".into()), ..Hints::default() }).unwrap(), 12, 25.0, 72.0);
}

#[test]
fn runs_and_recordings_follow_each_other() {
    let run = |header: &str, speed: f64| table(header, speed, |id, time, x| format!("{id},{time},{x},{speed}"));
    let [fast, slow] = [20.0, 10.0].map(|speed| run("vehicle,t_s,x_m,speed_ms\n", speed));
    let together = run("vehicle,t_s,x_m,run\n", 20.0) + &run("", 10.0);
    for field in [read_files(&[("1", fast.as_bytes()), ("2", slow.as_bytes())], &Hints::default()), read(&together)] {
        let field = field.unwrap();
        assert!(field.records.len() == 48 && has_note(&field, "2 periods"));
        for record in &field.records {
            let speed = if record.time < 120.0 { 72.0 } else { 36.0 };
            assert_near(3.6 * record.speed, speed, 1e-6, "speed");
            // Each run misses the vehicle that enters just before its end.
            assert_near(3600.0 * record.flow, 1800.0, 5.0, "flow");
        }
    }
    assert_refused(read(&together.replace("run", "note")), &["two places at once", "`run`"]);
    let lanes = read_files(&[("left", fast.as_bytes()), ("right", fast.as_bytes())], &super::reading::lanes(2));
    assert_even(&lanes.unwrap(), 24, 25.0, 72.0);
}

#[test]
fn ngsims_periods_are_told_apart_where_its_times_are_rounded() {
    let field = super::file_cases::case("ngsim-rounded-times.csv.gz", &Hints::default()).unwrap();
    let flows: Vec<f64> = field.records.iter().map(|record| super::reading::row(record)[4]).collect();
    assert_near(crate::data::quantile(flows.iter().copied(), 0.5).unwrap(), 1200.0, 1.0, "the usual flow");
    assert!(flows.iter().all(|&flow| flow < 1300.0) && has_note(&field, "2 periods are told apart"), "{flows:?}");

    // Here the two periods enter at the same times, and only their speeds differ. The first and the last vehicle may be misplaced.
    let period = |header: &str, speed: f64| {
        table(header, speed, |id, time, x| format!("{id},{},1.11885E+12,{},{},1", 10.0 * time, x / FOOT, speed / FOOT))
    };
    let field =
        read(&(period("Vehicle_ID,Frame_ID,Global_Time,Local_Y,v_Vel,Lane_ID\n", 20.0) + &period("", 5.0))).unwrap();
    assert!(
        field.records.len() == 48 && field.variances.iter().filter(|&&variance| variance > 1e-6).count() <= 2,
        "{:?}",
        field.variances
    );
}

#[test]
fn a_file_of_several_roads_may_be_larger_than_any_other() {
    use crate::data::{Input, Source};
    let header = "Vehicle_ID,Frame_ID,Global_Time,Local_Y,Location\n";
    let rows = table(header, 20.0, |id, time, x| format!("{id},1,{},{},us-101", 1e3 * time, x / FOOT));
    let read_as = |megabytes: u64, text: &str| {
        let mut source = Source::of_bytes(text.as_bytes());
        source.size = megabytes * 1_000_000;
        let inputs = vec![Input { name: "large.csv".into(), source, is_found: false }];
        crate::job::finish(async |progress| crate::data::read(inputs, &Hints::default(), progress).await)
    };
    assert_even(&read_as(2000, &rows).unwrap(), 24, 25.0, 72.0);
    assert_refused(read_as(5001, &rows), &["5000 MB"]);
    assert_refused(read_as(501, "t_s,speed_kmh\n0,50"), &["500 MB"]);
}
