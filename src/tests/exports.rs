//! Figures, sweeps and the soak.

use super::*;

use crate::chart::{Chart, Scale};
use crate::export::figure::{Figure, Place};
use crate::export::table::text_cell;

use std::path::Path;

#[test]
fn users_text_stays_text() {
    let hostile = "</text></metadata><script>alert(1)</script> & \u{1}";
    let mut scenario = ring("");
    scenario.description = hostile.to_owned();
    let chart = Chart::new("", Scale::new(hostile, (0.0, 1.0)), Scale::new(hostile, (0.0, 1.0)));
    let paper = crate::export::figure::Paper { size: [400.0, 300.0], type_scale: 1.0, is_dark: false };
    let figure = Figure::new(vec![(chart, Place::WHOLE)], paper, hostile.to_owned());
    let svg = String::from_utf8(figure.bytes(Path::new("a.svg"), &scenario).unwrap()).unwrap();
    assert!(!svg.contains("<script") && svg.contains("&lt;script") && crate::export::raster::render(&svg, 1.0).is_ok());
    assert_eq!(text_cell("=1+2, \"x\"\n"), "\"'=1+2, \"\"x\"\" \"");
}

#[test]
fn a_short_soak_is_survived() {
    let report = crate::sim::soak::run(1, |actions| actions < 250).unwrap();
    assert!(report.frames >= 250 && report.refusals > 0, "{report:?}");
}

#[test]
fn a_controllers_changes_share_one_mark() {
    let mut simulation = crate::Simulation::watched(&preset("ramp-meter", "cells=100")).unwrap();
    for minute in 1..=30 {
        simulation.advance_to(60.0 * f64::from(minute)).unwrap();
        simulation.set("features.1.meter_per_h", 1000.0 / 3.0 + f64::from(minute)).unwrap();
        simulation.set(if minute == 9 { "tau_s" } else { "inflow_per_h" }, 9).unwrap();
    }
    let mut history = crate::sim::History::default();
    history.absorb(simulation.take_recording());
    let mut chart = Chart::new("", Scale::new("", (0.0, 40.0)), Scale::new("", (0.0, 8.0)));
    crate::chart::space_time::add_marks(&mut chart, &history);
    let notes = chart.layers.iter().filter_map(|layer| match &layer.shape {
        crate::chart::Shape::Note(_, text) => Some(&**text),
        _ => None,
    });
    let meter = "Rate per main lane (feature 1) = 334.33 /h, and many more";
    assert_eq!(notes.collect::<Vec<_>>(), [meter, "Q = 9 /h, and many more", "τ = 9 s"]);
}
