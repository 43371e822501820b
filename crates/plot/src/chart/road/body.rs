//! A car or a truck, seen from above.

use super::sheet::{DARK, PAINT, Sheet};
use super::track::Track;
use crate::chart::colours::IMPOSSIBLE as RED;
use crate::chart::picture::Mark;
use crate::chart::{Point, Rgba};
use crate::sim::Car;

/// The body's share of the road that a standing car takes. The rest is its gap.
const BODY_SHARE: f64 = 0.82;
/// Shorter cars, in points, have no windows.
const DETAILED: f64 = 9.0;

/// Its middle, and half its length and width in points.
pub struct Body {
    pub middle: Point,
    pub half: Point,
    forwards: Point,
    is_truck: bool,
}

impl Body {
    /// `None` if it is not wholly in sight.
    pub fn of(car: &Car, track: &Track) -> Option<Self> {
        let (front, aside) = (track.nearest(car.front), (car.aside + 0.5) * track.lane_width);
        let ends = [front - BODY_SHARE * car.length, front];
        let [back, nose] = ends.map(|position| track.at(position, aside));
        let length = (nose[0] - back[0]).hypot(nose[1] - back[1]).max(1e-6);
        ends.into_iter().all(|end| track.shows(end)).then(|| Self {
            middle: [0, 1].map(|axis| 0.5 * (back[axis] + nose[axis])),
            half: [
                0.5 * length,
                if car.is_truck {
                    (0.42 * track.lane_width).min((0.16 * length).max(4.0))
                } else {
                    (0.36 * track.lane_width).min((0.3 * length).max(3.0))
                },
            ],
            is_truck: car.is_truck,
            forwards: [0, 1].map(|axis| (nose[axis] - back[axis]) / length),
        })
    }

    /// In halves of its length and of its width.
    fn point(&self, along: f64, across: f64) -> Point {
        let ([x, y], along, across) = (self.forwards, along * self.half[0], across * self.half[1]);
        [self.middle[0] + along * x - across * y, self.middle[1] + along * y + across * x]
    }

    pub fn draw(&self, sheet: &mut Sheet, colour: Rgba, brakes: bool) {
        let part = |from: f64, to: f64, width: f64, colour: Rgba| {
            Mark::Bar([self.point(from, 0.0), self.point(to, 0.0)], 2.0 * width * self.half[1], colour)
        };
        if self.is_truck {
            sheet.marks.extend([
                part(-1.0, 0.62, 1.0, DARK),
                part(-0.95, 0.57, 0.75, PAINT),
                part(-0.8, 0.42, 0.4, colour),
                part(0.66, 1.0, 0.9, colour),
            ]);
            return sheet.marks.extend(brakes.then(|| part(-1.05, -0.92, 1.0, RED)));
        }
        if 2.0 * self.half[0] < DETAILED {
            sheet.marks.push(part(-1.0, 1.0, 1.0, colour));
            return sheet.marks.extend(brakes.then(|| part(-1.0, -0.5, 1.0, RED)));
        }
        let outline = [
            (-1.0, -0.85),
            (-0.85, -1.0),
            (0.65, -1.0),
            (1.0, -0.6),
            (1.0, 0.6),
            (0.65, 1.0),
            (-0.85, 1.0),
            (-1.0, 0.85),
        ];
        let glass = if colour[1] < 110 { [205, 205, 205, 255] } else { DARK };
        sheet.marks.extend([
            Mark::Polygon(outline.map(|(along, across)| self.point(along, across)).into(), colour),
            part(0.15, 0.45, 0.75, glass),
            part(-0.65, -0.5, 0.65, glass),
        ]);
        if brakes {
            sheet.marks.extend([-0.62, 0.62].map(|across| {
                Mark::Bar([self.point(-1.15, across), self.point(-0.8, across)], 0.85 * self.half[1], RED)
            }));
        }
    }

    /// From its nose, this many points long.
    pub fn draw_arrow(&self, sheet: &mut Sheet, length: f64) {
        let ahead = |points: f64, across: f64| self.point(1.0 + points / self.half[0], across);
        if length > 4.0 {
            sheet.marks.push(Mark::Bar([ahead(1.0, 0.0), ahead(length - 3.0, 0.0)], 1.4, PAINT));
            sheet.marks.push(Mark::Polygon(
                vec![ahead(length - 4.0, -0.6), ahead(length, 0.0), ahead(length - 4.0, 0.6)],
                PAINT,
            ));
        }
    }
}
