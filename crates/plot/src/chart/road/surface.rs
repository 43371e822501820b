//! Asphalt, lane marks, distances and the band of speeds.

use super::sheet::{ASPHALT, PAINT, Sheet};
use super::track::{Alignment, Track};
use crate::chart::picture::Mark;
use crate::chart::{Ink, Rgba, Scale};
use crate::road::Road;
use crate::units::KM;

/// How far aside the road's right edge lies.
pub fn right_edge(road: &Road, track: &Track, position: f64) -> f64 {
    road.lanes[road.cell_at(track.on_road(position).max(0.0))] * track.lane_width
}

pub fn asphalt(sheet: &mut Sheet, road: &Road, track: &Track) {
    let edges: Vec<_> = track
        .steps(track.span.0, track.span.1)
        .map(|x| [track.at(x, 0.0), track.at(x, right_edge(road, track, x))])
        .collect();
    let lines =
        [0, 1].map(|side| Mark::Path(edges.iter().map(|edge| edge[side]).collect(), 1.2, sheet.ink(Ink::Faint)));
    sheet.marks.push(Mark::Ribbon(edges, ASPHALT));
    sheet.marks.extend(lines);
    // The marks belong to the road, so that they slide by when the lens moves.
    let period = (16.0 / track.scale()).max(18.0);
    for start in ((track.span.0 / period).floor() as i64..(track.span.1 / period).ceil() as i64)
        .map(|index| index as f64 * period)
    {
        let lanes = (right_edge(road, track, start) / track.lane_width).round() as u32;
        for aside in (1..lanes).map(|lane| f64::from(lane) * track.lane_width) {
            sheet.marks.push(Mark::Bar([track.at(start, aside), track.at(start + 0.4 * period, aside)], 1.2, PAINT));
        }
    }
}

/// A band along the left edge, since the few cars that are drawn can miss a short jam.
pub fn band(sheet: &mut Sheet, track: &Track, colour: impl Fn(f64) -> Rgba) {
    let steps = track.steps(track.span.0, track.span.1);
    for (from, to) in steps.clone().zip(steps.skip(1)) {
        let ends = [from, to + 0.7 / track.scale()].map(|x| track.at(x, -5.5));
        sheet.marks.push(Mark::Bar(ends, 7.0, colour(0.5 * (from + to))));
    }
}

/// `aside` is where the numbers stand.
pub fn distances(sheet: &mut Sheet, track: &Track, aside: f64) {
    let (length, is_circle) =
        (track.scale() * (track.span.1 - track.span.0), matches!(track.alignment, Alignment::Circle { .. }));
    for (km, label) in Scale::new("km", (track.span.0 / KM, track.span.1 / KM))
        .ticks(length as f32 / if is_circle { 130.0 } else { 90.0 })
    {
        let is_beyond_seam = track.on_road(km * KM) != km * KM;
        let label = if is_beyond_seam { format!("{}", (track.on_road(km * KM)).round() / KM) } else { label };
        let point = track.at(km * KM, aside);
        let across = if let Alignment::Circle { centre, radius } = track.alignment {
            (point[0] - centre[0]) / radius
        } else {
            0.0
        };
        sheet.label(
            [point[0] - (4.0 * label.len() as f64 + 8.0) * across, point[1]],
            Ink::Plain,
            format!("{label} km"),
        );
    }
}
