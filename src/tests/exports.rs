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
    let figure = Figure::new(vec![(chart, Place::WHOLE)], [400.0, 300.0], hostile.to_owned(), false);
    let svg = String::from_utf8(figure.bytes(Path::new("a.svg"), &scenario).unwrap()).unwrap();
    assert!(!svg.contains("<script") && svg.contains("&lt;script") && crate::export::raster::render(&svg, 1.0).is_ok());
    assert_eq!(text_cell("=1+2, \"x\"\n"), "\"'=1+2, \"\"x\"\" \"");
}

#[test]
fn a_short_soak_is_survived() {
    let report = crate::sim::soak::run(1, |actions| actions < 250).unwrap();
    assert!(report.frames >= 250 && report.refusals > 0, "{report:?}");
}
