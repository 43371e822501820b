//! Signs, lights and barriers.

use super::ramp;
use super::sheet::{ASPHALT, DARK, PAINT, Sheet};
use super::track::Track;
use crate::chart::colours::IMPOSSIBLE as RED;
use crate::chart::picture::Mark;
use crate::chart::{Ink, Point};
use crate::language::say;
use crate::road::FeatureId;
use crate::road::{Feature, Joint, Lamp, Marking, Road, Sign};
use crate::sim::Snapshot;
use crate::units::KM;
use crate::units::PER_H;

const GREEN: [u8; 4] = [47, 199, 155, 255];
const AMBER: [u8; 4] = [255, 191, 0, 255];
pub const SIGN_RADIUS: f64 = 11.0;

/// In metres, in the lap that is drawn. A gate stands at the face where it acts.
pub fn span(road: &Road, track: &Track, feature: &Feature) -> (f64, f64) {
    let (from, to) = feature.span_km();
    let middle =
        if from == to { (from * KM / road.cell_width).round() * road.cell_width } else { 0.5 * (from + to) * KM };
    (track.nearest(middle) - 0.5 * (to - from) * KM, track.nearest(middle) + 0.5 * (to - from) * KM)
}

/// Where a feature's sign stands, if it is in sight.
pub fn sign_place(road: &Road, track: &Track, feature: &Feature) -> Option<Point> {
    let start = span(road, track, feature).0;
    let is_ramp = matches!(feature.look().marking, Marking::Merge | Marking::Diverge);
    let aside = track.edge(start) + SIGN_RADIUS + 5.0 + if is_ramp { ramp::width(track) } else { 0.0 };
    track.shows(start).then(|| track.at(start, aside))
}

/// What lies under the cars.
pub fn on_the_road(sheet: &mut Sheet, road: &Road, track: &Track, feature: &Feature, clock: f64) {
    let (start, end) = span(road, track, feature);
    let (edge, lane) = (track.edge(start), track.lane_width);
    let across = |from: f64, to: f64| [track.at(start, from), track.at(start, to)];
    match feature.look().marking {
        Marking::Merge => ramp::lane(sheet, track, start, end),
        Marking::Diverge => ramp::lane(sheet, track, end, start),
        Marking::EdgeLine if !feature.acts(clock) => {}
        Marking::SolidLines => {
            for aside in (1..(edge / lane).round() as u32).map(|line| f64::from(line) * lane) {
                sheet.marks.push(Mark::Path(track.steps(start, end).map(|x| track.at(x, aside)).collect(), 1.6, PAINT));
            }
        }
        Marking::EdgeLine => {
            let line = track.steps(start, end).map(|x| track.at(x, track.edge(x) + 2.0)).collect();
            sheet.marks.push(Mark::Path(line, 3.0, sheet.ink(Ink::Orange)));
        }
        _ if !track.shows(start) => {}
        Marking::StopLine => {
            sheet.marks.push(Mark::Bar(across(0.0, edge), 2.5, if feature.acts(clock) { RED } else { PAINT }))
        }
        Marking::Barrier { open_lanes } if feature.acts(clock) => {
            let stripes = ((edge - open_lanes * lane) / 4.0).ceil().max(1.0);
            let aside = |stripe: u32| edge - (edge - open_lanes * lane) * f64::from(stripe) / stripes;
            sheet.marks.extend((0..stripes as u32).map(|stripe| {
                Mark::Bar(across(aside(stripe), aside(stripe + 1)), 5.0, [RED, PAINT][stripe as usize % 2])
            }));
        }
        Marking::Barrier { .. } | Marking::None => {}
        Marking::Posts => {
            let posts = [(-3.0, 0.15 * lane), (edge - 0.15 * lane, edge + 3.0)];
            sheet.marks.extend(posts.map(|(from, to)| Mark::Bar(across(from, to), 7.0, sheet.ink(Ink::Orange))));
        }
        Marking::Loop => sheet.marks.push(Mark::Bar(across(0.0, edge + 8.0), 1.5, sheet.ink(Ink::Green))),
    }
}

fn lamps([x, y]: Point, lamp: Lamp) -> Vec<Mark> {
    let [upper, lower] = match lamp {
        Lamp::Red => [RED, ASPHALT],
        Lamp::Amber => [ASPHALT, AMBER],
        Lamp::Green => [ASPHALT, GREEN],
    };
    vec![
        Mark::Bar([[x, y - 12.0], [x, y + 12.0]], 13.0, DARK),
        Mark::Disc([x, y - 5.5], 4.7, upper),
        Mark::Disc([x, y + 5.5], 4.7, lower),
    ]
}

/// Where a link of a route begins.
pub fn joint(sheet: &mut Sheet, track: &Track, joint: &Joint, clock: f64) {
    let (at, length) = (track.nearest(joint.position), 22.0 / track.scale);
    // A street that crosses at a signal is no ramp.
    let lamp = joint.signal.as_ref().map(|(signal, link)| signal.lamp(link, clock));
    if joint.leaves && lamp.is_none() {
        ramp::lane(sheet, track, at, at - length);
    }
    if joint.joins && lamp.is_none() {
        ramp::lane(sheet, track, at, at + length);
    }
    if track.shows(at) {
        let edge = track.edge(at);
        sheet.marks.push(Mark::Bar([track.at(at, 0.0), track.at(at, edge)], 1.0, DARK));
        if let Some(lamp) = lamp {
            let (line, post) = (if lamp == Lamp::Green { PAINT } else { RED }, track.at(at, -22.0));
            sheet.marks.push(Mark::Bar([track.at(at, 0.0), track.at(at, edge)], 2.5, line));
            sheet.marks.extend(lamps(post, lamp));
            sheet.reserve(post, [9.0; 2]);
        }
        let name: String = joint.name.chars().take(18).collect();
        sheet.label(
            track.at(at + (14.0 + 3.8 * name.chars().count() as f64) / track.scale, edge + ramp::width(track) + 12.0),
            Ink::Faint,
            name,
        );
    }
}

/// A lorry on the right lane, with its back at `position`.
pub fn slow_vehicle(sheet: &mut Sheet, track: &Track, position: f64) {
    let (back, length) = (track.nearest(position), (34.0 / track.scale).max(16.0));
    let aside = track.edge(back) - 0.5 * track.lane_width;
    let parts = [(0.0, 0.74, sheet.ink(Ink::Orange)), (0.79, 1.0, PAINT)];
    for (from, to, colour) in parts.into_iter().filter(|_| track.shows(back) && track.shows(back + length)) {
        sheet.marks.push(Mark::Bar(
            [from, to].map(|share| track.at(back + share * length, aside)),
            (0.85 * track.lane_width).min(0.4 * length * track.scale),
            colour,
        ));
    }
}

pub fn sign(sheet: &mut Sheet, [x, y]: Point, feature: &Feature, clock: f64) {
    let warning = |rim: [u8; 4], text: String| {
        let triangle = |size: f64, colour| {
            Mark::Polygon(
                vec![[x, y + 3.0 - 1.15 * size], [x + size, y + 3.0 + 0.58 * size], [x - size, y + 3.0 + 0.58 * size]],
                colour,
            )
        };
        vec![triangle(13.0, rim), triangle(9.0, PAINT), Mark::Text([x, y + 2.5], 9.0, DARK, text)]
    };
    let board = |colour, text: String| {
        vec![Mark::Bar([[x - 8.0, y], [x + 8.0, y]], 15.0, colour), Mark::Text([x, y], 11.0, PAINT, text)]
    };
    let [blue, green] =
        [Ink::Blue, Ink::Green].map(|ink| ink.rgb(false)).map(|[red, green, blue]| [red, green, blue, 255]);
    sheet.marks.extend(match feature.look().sign {
        Sign::Limit(limit_kmh) => vec![
            Mark::Disc([x, y], SIGN_RADIUS + 1.0, if feature.acts(clock) { RED } else { ASPHALT }),
            Mark::Disc([x, y], SIGN_RADIUS - 1.5, PAINT),
            Mark::Text([x, y], if limit_kmh < 99.5 { 11.0 } else { 9.0 }, DARK, format!("{limit_kmh:.0}")),
        ],
        Sign::Warning(text) => warning(if feature.acts(clock) { RED } else { ASPHALT }, text.to_owned()),
        Sign::Works(text) => board(sheet.ink(Ink::Orange), text.to_owned()),
        Sign::TruckBan => vec![
            Mark::Disc([x, y], SIGN_RADIUS + 1.0, RED),
            Mark::Disc([x, y], SIGN_RADIUS - 1.5, PAINT),
            Mark::Bar([[x - 6.5, y], [x - 0.5, y]], 9.0, RED),
            Mark::Bar([[x + 1.5, y + 2.0], [x + 6.5, y + 2.0]], 5.0, DARK),
        ],
        Sign::Direction(text) => board(blue, text),
        Sign::Instrument(text) => board(green, text.to_owned()),
        Sign::Lamps if feature.acts(clock) => lamps([x, y], Lamp::Red),
        Sign::Lamps => lamps([x, y], if feature.amber_left(clock).is_some() { Lamp::Amber } else { Lamp::Green }),
    });
    sheet.reserve([x, y], [9.0; 2]);
}

/// The words beside its sign, if it needs any. Those of an on-ramp say what enters there now.
pub fn caption(id: FeatureId, feature: &Feature, now: &Snapshot) -> Option<String> {
    let Some(entry) = now.road.entries.iter().find(|entry| entry.feature == Some(id)) else {
        return feature.look().caption;
    };
    let meter = now.controls.meters.iter().find(|meter| meter.id == id);
    let waiting = now.waiting_at(Some(id));
    let parts = [
        Some(say!("{flow:.0}/h in all", flow = entry.mean_demand(now.time) / PER_H)),
        meter.map(|meter| say!("meter {rate:.0}/h", rate = meter.rate * meter.lanes / PER_H)),
        (waiting >= 0.5).then(|| say!("{waiting:.0} wait", waiting)),
    ];
    Some(parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
}
