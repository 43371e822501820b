//! A ramp's lane, which curves in from the verge, and the vehicles that wait on it.

use super::body::Body;
use super::sheet::{ASPHALT, Sheet};
use super::track::Track;
use crate::chart::Rgba;
use crate::chart::picture::Mark;

/// The least length of the lane beside the road, in points.
const SHORTEST: f64 = 44.0;

pub fn width(track: &Track) -> f64 {
    (0.85 * track.lane_width).min(0.4 * track.verge)
}

/// The road along which it curves in, in metres.
pub fn curve_length(track: &Track) -> f64 {
    ((2.0 * track.verge).clamp(40.0, 170.0) / track.scale).max(70.0)
}

/// How far aside its inner edge lies at `position`, which is `before` metres from where it meets the road.
fn inner_edge(track: &Track, position: f64, before: f64) -> f64 {
    let swing = (track.verge - width(track) - 4.0).clamp(0.0, 70.0);
    track.edge(position) + swing * (before.max(0.0) / curve_length(track)).powi(2)
}

/// A lane that meets the road at `outer`, and has merged at `inner`.
pub fn lane(sheet: &mut Sheet, track: &Track, outer: f64, inner: f64) {
    let (length, towards) = ((inner - outer).abs().max(SHORTEST / track.scale), (inner - outer).signum());
    let ends = [outer - towards * curve_length(track), outer + towards * length];
    let edges = track.steps(ends[0].min(ends[1]), ends[0].max(ends[1])).map(|x| {
        let along = towards * (x - outer);
        let (near, left) = (inner_edge(track, x, -along), (1.6 * (1.0 - along / length)).clamp(0.0, 1.0));
        [track.at(x, near), track.at(x, near + 1.0 + width(track) * left * left * (3.0 - 2.0 * left))]
    });
    let edges: Vec<_> = edges.collect();
    let half_width = [0.3 * width(track); 2];
    edges.iter().for_each(|[near, far]| sheet.reserve([0, 1].map(|axis| near[axis].midpoint(far[axis])), half_width));
    let lines = [0, 1].map(|side| Mark::Path(edges.iter().map(|edge| edge[side]).collect(), 1.2, sheet.kerb()));
    sheet.marks.push(Mark::Ribbon(edges, ASPHALT));
    sheet.marks.extend(lines);
}

/// As many of `cars` as fit before `start`, each in `spacing` metres.
pub fn queue(sheet: &mut Sheet, track: &Track, start: f64, [cars, spacing]: [f64; 2], colour: Rgba) {
    for place in 0..cars.min(curve_length(track) / spacing) as u32 {
        let ends = [0.82, 0.0].map(|part| start - (f64::from(place) + part) * spacing);
        if ends.iter().all(|&x| track.shows(x)) {
            let ends = ends.map(|x| track.at(x, inner_edge(track, x, start - x) + 0.5 * width(track)));
            Body::between(ends, width(track), false).draw(sheet, colour, true);
        }
    }
}
