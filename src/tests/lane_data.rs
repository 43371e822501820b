//! Measurements by lane and class.

use super::*;
use crate::data::{Hints, Input, Measurements, Source, read};
use crate::units::{KMH, PER_H};

pub(super) fn measured(text: &str, by_lane: bool) -> Measurements {
    let inputs =
        vec![Input { name: "lanes.csv".into(), source: Source::of_bytes(text.as_bytes().to_vec()), is_found: false }];
    crate::job::finish(async |progress| read(inputs, &Hints { by_lane, ..Hints::default() }, progress).await).unwrap()
}

/// Those of the first time.
fn rows(text: &str) -> Vec<String> {
    let read = measured(text, true);
    let first = read.records.iter().zip(read.labels.iter()).filter(|(record, _)| record.time == read.records[0].time);
    first
        .map(|(record, label)| {
            format!("{} {} {:.0} {:.0}", label.lane, label.class, record.flow / PER_H, record.speed / KMH)
        })
        .collect()
}

#[test]
fn each_layout_keeps_its_lanes_and_classes() {
    let a5 = "#t(min) Qav(/h) vAvg(km/h) Q1car v1car Q1truck v1truck Q2car v2car Q2truck v2truck\n1 450 110 300 140 0 0 420 100 180 80\n";
    assert_eq!(rows(a5), ["1 car 300 140", "1 truck 0 NaN", "2 car 420 100", "2 truck 180 80"]);
    assert!(measured(a5, false).has_lanes && measured(a5, false).records.len() == 1);
    let wide = "t_s,Lane 1 flow (veh/h),Lane 1 speed (km/h),Lane 2 flow (veh/h),Lane 2 speed (km/h),flow (veh/h),speed (km/h)\n0,900,120,600,90,1500,108\n";
    assert_eq!(rows(wide), ["1  900 120", "2  600 90"]);
    let pems = "01/05/2026 08:00:00,7,4,5,N,ML,0.5,20,100,150,0.1,60,10,100,0.1,62.14,1,10,50,0.1,49.71,1\n";
    assert_eq!(rows(pems), ["1  1200 100", "2  600 80"]);
    let sumo = r#"<detector><interval begin="0" id="e_0" flow="600" speed="25"/><interval begin="0" id="e_1" flow="300" speed="30"/></detector>"#;
    assert_eq!(rows(sumo), ["e_0  600 90", "e_1  300 108"]);
    let samples =
        (0..=30).map(|second| format!("1,{second},{},a\n2,{second},{},b\n", 3 * second, f64::from(second) * 1.5));
    assert_eq!(rows(&format!("vehicle,t_s,x_m,lane\n{}", samples.collect::<String>())), ["a  120 11", "b  60 5"]);
}

#[test]
fn classes_that_were_not_asked_for_are_summed() {
    let long = "t_s,x_m,speed_kmh,flow_per_h,lane,class\n0,5,120,600,1,car\n0,5,60,300,1,truck\n";
    assert_eq!(rows(long), ["1 car 600 120", "1 truck 300 60"]);
    let [record] = measured(long, false).records[..] else { panic!("one record") };
    assert_near(record.flow / PER_H, 900.0, 1e-9, "flow");
    assert_near(record.speed / KMH, 90.0, 1e-9, "speed");
}

#[test]
fn measured_lane_use_counts_from_the_faster_side() {
    let rows: String = (0..12).map(|minute| format!("{minute},3,0,80,400\n{minute},3,1,120,1200\n")).collect();
    let [bin] = &crate::data::analysis::lane_use::measured(
        &measured(&format!("t_min,x_km,lane,speed_kmh,flow_per_h\n{rows}"), true),
        &[],
    )[..] else {
        panic!("one bin")
    };
    assert_near(bin.share(0), 0.75, 1e-12, "share");
    assert_near(bin.density, 0.0075, 1e-12, "density");
}

#[test]
fn the_chance_of_passing_is_that_of_a_gap_next_door() {
    let steady = |changes: &str| {
        crate::job::finish(async |progress| crate::data::analysis::lane_use::steady(&ring(changes), progress).await)
            .unwrap()
    };
    for one in steady("lane_model=explicit lanes=2 keep_right=false lane_passing=gaps").iter().take(10) {
        let used = one.density * (7.0 + 0.6 * one.lanes[0].flow / one.density);
        assert_near(one.passing(), 0.9 * (-used / (1.0 - used)).exp(), 1e-6, one.density);
    }
    assert!(steady("lane_model=explicit lanes=1").iter().all(|one| one.passing() == 0.0));
}
