//! The verdicts on a run say what its picture shows.

use super::*;
use crate::analysis::jam_speed::{large_bump_jams, metastable_ranges};
use crate::analysis::sweep::Outcome;
use crate::job::finish;
use crate::sim::Pattern::{self, *};
use rayon::prelude::*;

/// Each preset's pattern at its end, as read from its space-time plot. A network's is that of its route.
pub fn at_the_end(preset: &str) -> Pattern {
    match preset {
        "free-flow" | "red-light" | "slow-truck" | "ramp-meter" | "trucks" | "truck-hill" | "three-lanes"
        | "lane-closure" | "braess" | "drivers-and-fluid" | "phillips" | "platoon" | "kinetic-and-fluid" => Free,
        "moving-cluster" | "underwood" => HeldAtEntrance,
        "on-ramp" | "traffic-light" | "standing-queue" | "pinned-cluster" | "two-routes" | "crossing"
        | "green-wave" | "grid" => Pinned,
        "stable-congestion"
        | "overfull"
        | "shock-wave"
        | "bottleneck"
        | "merge"
        | "blocked-exit"
        | "beltway"
        | "one-car-calms"
        | "lwr"
        | "burgers"
        | "newell"
        | "greenberg"
        | "arz"
        | "homogeneous-congestion" => Homogeneous,
        "oscillating-congestion" | "motorway-lane-drop" => Oscillating,
        "accident" => Moving,
        "phantom-jam"
        | "metastable"
        | "constant-passing"
        | "motorway-jam"
        | "motorway-ramp"
        | "motorway-accident"
        | "lane-drop"
        | "speed-limit"
        | "random-breakdown"
        | "interchange"
        | "ring-experiment"
        | "payne"
        | "kuhne"
        | "kerner-konhauser"
        | "euler"
        | "point-vehicles"
        | "gkt"
        | "full-velocity-difference"
        | "speed-gradient"
        | "collective-flow"
        | "kinetic-jam"
        | "triggered-stop-and-go" => StopAndGo,
        // Its jam is fading, and the platoons that run forwards hide its wave from the verdict.
        "three-levels" => Homogeneous,
        _ => panic!("no pattern for {preset}"),
    }
}

#[test]
#[cfg_attr(not(feature = "long-runs"), ignore = "a long run")]
fn a_sweep_names_the_pattern_that_lasts() {
    let labels = &in_repository("tests/cases/roads/pattern-labels.ron");
    let cases = [
        ("pinned-cluster", "", Pinned),
        ("moving-cluster", "", Moving),
        ("triggered-stop-and-go", "", StopAndGo),
        ("oscillating-congestion", "", Oscillating),
        ("homogeneous-congestion", "", Homogeneous),
        ("on-ramp", "ramp_flow_per_h=100 cells=200", Free),
        ("on-ramp", "ramp_flow_per_h=100 cells=200 inflow_per_h=3000", HeldAtEntrance),
        ("standing-queue", "", Pinned),
        ("traffic-light", "duration_s=1700", Pinned),
        ("red-light", "", Free),
        (labels, "inflow_per_h=1400 ramp_flow_per_h=40", Free),
        (labels, "inflow_per_h=1400 ramp_flow_per_h=300", Oscillating),
        (labels, "inflow_per_h=1650 ramp_flow_per_h=40", Free),
        (labels, "inflow_per_h=1650 ramp_flow_per_h=300", Oscillating),
    ];
    let pattern = |(name, changes, _): &(&str, &str, Pattern)| {
        finish(async |progress| Outcome::of(&preset(name, changes), progress).await).unwrap().pattern
    };
    assert_eq!(cases.par_iter().map(pattern).collect::<Vec<_>>(), cases.map(|case| case.2));
}

#[test]
fn traffic_that_flows_at_81_kmh_is_no_queue() {
    let start = started(&ring("disturbance=none")).summary();
    assert_eq!((start.min_speed_kmh.round(), start.regime, start.queue_km), (81.0, "free", 0.0));
}

/// No jam can last below the density that it discharges into, since that takes up all vehicles.
#[test]
fn the_metastable_range_reaches_from_the_outflow_of_a_jam_towards_the_onset() {
    let ranges = finish(async |progress| metastable_ranges(&ring(""), progress).await);
    let jammed = run(&ring(""));
    let outflow = jammed.now().states.iter().map(|state| 1000.0 * state.density).fold(f64::MAX, f64::min);
    assert!(outflow < ranges[0].0 && ranges[0].0 < 19.0, "{outflow}, {ranges:?}");
    assert_near(ranges[0].1, 21.05, 0.1, "onset");
    assert!(finish(async |progress| metastable_ranges(&ring("model=lwr"), progress).await).is_empty());
}

#[test]
fn a_large_bump_jams_the_default_ring_only_near_its_unstable_band() {
    let jams =
        [8.0, 19.0, 100.0].map(|density| finish(async |progress| large_bump_jams(&ring(""), density, progress).await));
    assert_eq!(jams, [false, true, false]);
}
