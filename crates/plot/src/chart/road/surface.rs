//! Asphalt, lane marks, distances and the band of speeds.

use super::sheet::{ASPHALT, PAINT, Sheet};
use super::track::Track;
use crate::chart::picture::Mark;
use crate::chart::{Ink, Rgba, Scale};
use crate::language::decimal;
use crate::units::KM;

/// In points. On narrower lanes the marks would hide the cars.
const NARROWEST_MARKED: f64 = 8.0;

pub fn asphalt(sheet: &mut Sheet, track: &Track) {
    let steps = track.steps(track.span.0, track.span.1);
    let edges: Vec<_> = steps.map(|x| [track.at(x, -1.0), track.at(x, track.edge(x) + 1.0)]).collect();
    let lines = [0, 1].map(|side| Mark::Path(edges.iter().map(|edge| edge[side]).collect(), 1.2, sheet.kerb()));
    sheet.marks.push(Mark::Ribbon(edges, ASPHALT));
    sheet.marks.extend(lines);
    // The marks belong to the road, so that they slide by when the camera moves.
    let period = (22.0 / track.scale).max(12.0);
    for index in (track.span.0 / period).ceil() as i64..(track.span.1 / period - 0.4).ceil() as i64 {
        let start = index as f64 * period;
        let lanes =
            if track.lane_width < NARROWEST_MARKED { 0 } else { (track.edge(start) / track.lane_width).round() as u32 };
        for aside in (1..lanes).map(|lane| f64::from(lane) * track.lane_width) {
            sheet.marks.push(Mark::Bar([track.at(start, aside), track.at(start + 0.4 * period, aside)], 1.2, PAINT));
        }
    }
}

/// A band along the left edge, since the few cars that are drawn can miss a short jam.
pub fn band(sheet: &mut Sheet, track: &Track, colour: impl Fn(f64) -> Rgba) {
    let steps = track.steps(track.span.0, track.span.1);
    for (from, to) in steps.clone().zip(steps.skip(1)) {
        let ends = [from, to + 1.2 / track.scale].map(|x| track.at(x, -6.0));
        sheet.marks.push(Mark::Bar(ends, 7.0, colour(track.on_road(from.midpoint(to)))));
    }
}

/// Writes beyond the left edge, and keeps as clear of it on a curve as on a straight.
pub fn label_inside(sheet: &mut Sheet, track: &Track, [position, distance]: [f64; 2], ink: Ink, text: String) {
    let [point, further] = [-distance, -distance - 1.0].map(|aside| track.at(position, aside));
    sheet.label(
        [point[0] + (2.0 * (further[0] - point[0])).clamp(-1.0, 1.0) * 3.4 * text.chars().count() as f64, point[1]],
        ink,
        text,
    );
}

pub fn distances(sheet: &mut Sheet, track: &Track) {
    let count = (track.scale * (track.span.1 - track.span.0) / 130.0) as f32;
    // Each lap is counted from its own km 0.
    let laps = track.lap.map_or([0.0; 3], |lap| [0.0, -lap, lap]);
    for start in &laps[..if track.lap.is_some() { 3 } else { 1 }] {
        for (km, _) in Scale::new("km", ((track.span.0 - start) / KM, (track.span.1 - start) / KM)).ticks(count) {
            if (0.0..track.lap.unwrap_or(f64::MAX) - 1e-6).contains(&(km * KM)) {
                let text = decimal(format!("{} km", (km * KM).round() / KM + 0.0));
                label_inside(sheet, track, [start + km * KM, 20.0], Ink::Faint, text);
            }
        }
    }
}

/// An arrow beside the left edge.
pub fn arrow(sheet: &mut Sheet, track: &Track, [from, to]: [f64; 2], ink: Ink) {
    let (neck, aside, colour) = (to + (from - to).signum() * 11.0 / track.scale, -18.0, sheet.ink(ink));
    let shaft = track.steps(from.min(neck), from.max(neck)).map(|x| track.at(x, aside)).collect();
    sheet.marks.push(Mark::Path(shaft, 2.5, colour));
    if track.shows(to) {
        let head = vec![track.at(neck, aside - 6.0), track.at(to, aside), track.at(neck, aside + 6.0)];
        sheet.marks.push(Mark::Polygon(head, colour));
    }
    track.steps(from.min(to), from.max(to)).for_each(|x| sheet.reserve(track.at(x, aside), [3.0; 2]));
}
