//! A car or a truck, seen from above.

use super::sheet::{DARK, PAINT, Sheet};
use super::track::Track;
use crate::chart::picture::Mark;
use crate::chart::{Point, Rgba};
use crate::sim::Car;

/// The body's share of the road that a standing car takes. The rest is its gap.
const BODY_SHARE: f64 = 0.82;
/// Shorter cars, in points, have no windows.
const DETAILED: f64 = 13.0;
const BRAKE_LIGHT: Rgba = [255, 70, 30, 255];
/// The rim keeps a dark car in sight on the asphalt.
const RIM: Rgba = [222, 222, 222, 255];
const GLASS: Rgba = [181, 181, 181, 255];
/// Half of a car from its tail to its nose, in halves of its length and of its width.
const OUTLINE: [(f64, f64); 5] = [(-1.0, 0.7), (-0.86, 1.0), (0.55, 1.0), (0.88, 0.82), (1.0, 0.42)];

/// Its middle, and half its length and width in points.
pub struct Body {
    pub middle: Point,
    pub half: Point,
    forwards: Point,
    is_truck: bool,
}

impl Body {
    /// `None` if it is not wholly in sight. A car whose lane ends keeps to the taper.
    pub fn of(car: &Car, track: &Track) -> Option<Self> {
        let front = track.nearest(car.front);
        let aside = ((car.aside + 0.5) * track.lane_width).min(track.edge(front) - 0.45 * track.lane_width);
        let ends = [front - BODY_SHARE * car.length, front];
        let body = || Self::between(ends.map(|end| track.at(end, aside)), track.lane_width, car.is_truck);
        ends.into_iter().all(|end| track.shows(end)).then(body)
    }

    pub fn between([back, nose]: [Point; 2], lane_width: f64, is_truck: bool) -> Self {
        let length = (nose[0] - back[0]).hypot(nose[1] - back[1]).max(1e-6);
        let (of_lane, of_length) = if is_truck { (0.38, 0.2) } else { (0.32, 0.27) };
        Self {
            middle: [0, 1].map(|axis| back[axis].midpoint(nose[axis])),
            half: [0.5 * length, (of_lane * lane_width).min((of_length * length).max(3.0))],
            forwards: [0, 1].map(|axis| (nose[axis] - back[axis]) / length),
            is_truck,
        }
    }

    /// In halves of its length and of its width.
    fn point(&self, along: f64, across: f64) -> Point {
        let ([x, y], along, across) = (self.forwards, along * self.half[0], across * self.half[1]);
        [self.middle[0] + along * x - across * y, self.middle[1] + along * y + across * x]
    }

    /// The whole outline, grown by so many points.
    fn shape(&self, growth: f64, colour: Rgba) -> Mark {
        let [longer, wider] = self.half.map(|half| 1.0 + growth / half);
        let corners = OUTLINE.iter().map(|&(along, across)| (along, -across)).chain(OUTLINE.into_iter().rev());
        Mark::Polygon(corners.map(|(along, across)| self.point(longer * along, wider * across)).collect(), colour)
    }

    pub fn draw(&self, sheet: &mut Sheet, colour: Rgba, brakes: bool) {
        let part = |from: f64, to: f64, width: f64, colour: Rgba| {
            Mark::Bar([self.point(from, 0.0), self.point(to, 0.0)], 2.0 * width * self.half[1], colour)
        };
        let (is_detailed, is_dark) = (2.0 * self.half[0] >= DETAILED, colour[1] < 130);
        let glass = if is_dark { GLASS } else { DARK };
        if self.is_truck {
            sheet.marks.extend([part(-1.0, 0.58, 1.0, RIM), part(-0.9, 0.48, 0.6, colour)]);
            sheet.marks.extend([part(0.64, 1.0, 0.95, RIM), part(0.67, 0.97, 0.78, colour)]);
            sheet.marks.extend(is_detailed.then(|| part(0.84, 0.92, 0.7, glass)));
        } else if is_detailed {
            sheet.marks.extend([self.shape(0.9, if is_dark { RIM } else { DARK }), self.shape(0.0, colour)]);
            sheet.marks.extend([part(0.18, 0.46, 0.72, glass), part(-0.66, -0.52, 0.62, glass)]);
        } else {
            sheet.marks.extend(is_dark.then(|| part(-1.0, 1.12, 1.25, RIM)));
            sheet.marks.push(part(-1.0, 1.0, 1.0, colour));
        }
        match (brakes, is_detailed) {
            (false, _) => {}
            (true, false) => sheet.marks.push(part(-1.0, -0.55, 1.0, BRAKE_LIGHT)),
            (true, true) => sheet.marks.extend([-0.6, 0.6].map(|across| {
                let ends = [-1.5, 2.0].map(|points| self.point(points / self.half[0] - 1.0, across));
                Mark::Bar(ends, 0.85 * self.half[1], BRAKE_LIGHT)
            })),
        }
    }

    /// From its nose, this many points long.
    pub fn draw_arrow(&self, sheet: &mut Sheet, length: f64) {
        let ahead = |points: f64, across: f64| self.point(1.0 + points / self.half[0], across / self.half[1]);
        if length > 8.0 {
            sheet.marks.push(Mark::Bar([ahead(1.0, 0.0), ahead(length - 5.0, 0.0)], 1.4, PAINT));
            let head = vec![ahead(length - 6.0, -3.5), ahead(length, 0.0), ahead(length - 6.0, 3.5)];
            sheet.marks.push(Mark::Polygon(head, PAINT));
        }
    }
}
