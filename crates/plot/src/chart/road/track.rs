//! From a place on the road to a point of the picture, and back.

use crate::chart::Point;
use std::f64::consts::TAU;

/// A stretch of road as it is drawn. Traffic runs to the right, and anticlockwise on a circle.
#[derive(Clone, Copy)]
pub struct Track {
    pub alignment: Alignment,
    /// In metres. Round a ring's seam it reaches beyond the road's ends.
    pub span: (f64, f64),
    /// The length of the road, if it is a ring.
    pub lap: Option<f64>,
    pub lane_width: f64,
    /// The width of all lanes, where they are most.
    pub width: f64,
    /// In left-hand traffic the outer lane is on top, and a circle runs clockwise.
    pub is_mirrored: bool,
}

/// The shape of the road's left edge.
#[derive(Clone, Copy)]
pub enum Alignment {
    Straight { start: Point, length: f64 },
    Circle { centre: Point, radius: f64 },
}

impl Track {
    fn across(&self, aside: f64) -> f64 {
        if self.is_mirrored { self.width - aside } else { aside }
    }

    fn turn(&self) -> f64 {
        if self.is_mirrored { -TAU } else { TAU }
    }

    /// Points a metre.
    pub fn scale(&self) -> f64 {
        let length = match self.alignment {
            Alignment::Straight { length, .. } => length,
            Alignment::Circle { radius, .. } => TAU * (radius + 0.5 * self.lane_width),
        };
        length / (self.span.1 - self.span.0)
    }

    /// `aside` points to the right of the left edge. A straight track ends at its span.
    pub fn at(&self, position: f64, aside: f64) -> Point {
        let share = (position - self.span.0) / (self.span.1 - self.span.0);
        match self.alignment {
            Alignment::Straight { start, length } => {
                [start[0] + share.clamp(0.0, 1.0) * length, start[1] + self.across(aside)]
            }
            Alignment::Circle { centre, radius } => {
                let (sin, cos) = (self.turn() * share).sin_cos();
                [centre[0] + (radius + aside) * sin, centre[1] + (radius + aside) * cos]
            }
        }
    }

    /// The position on the road, and how far aside.
    pub fn place_of(&self, [x, y]: Point) -> (f64, f64) {
        let (share, aside) = match self.alignment {
            Alignment::Straight { start, length } => {
                (((x - start[0]) / length).clamp(0.0, 1.0), self.across(y - start[1]))
            }
            Alignment::Circle { centre, radius } => (
                ((x - centre[0]).atan2(y - centre[1]) / self.turn()).rem_euclid(1.0),
                (x - centre[0]).hypot(y - centre[1]) - radius,
            ),
        };
        (self.on_road(self.span.0 + share * (self.span.1 - self.span.0)), aside)
    }

    /// The position under a point that is within `margin` of the road.
    pub fn hit(&self, point: Point, margin: f64) -> Option<f64> {
        let (position, aside) = self.place_of(point);
        let [x, y] = self.at(self.nearest(position), aside);
        ((-margin..self.width + margin).contains(&aside) && (x - point[0]).hypot(y - point[1]) <= margin)
            .then_some(position)
    }

    pub fn on_road(&self, position: f64) -> f64 {
        self.lap.map_or(position, |lap| position.rem_euclid(lap))
    }

    /// The same place of a ring, in the lap that is drawn.
    pub fn nearest(&self, position: f64) -> f64 {
        self.lap.map_or(position, |lap| position + lap * ((0.5 * (self.span.0 + self.span.1) - position) / lap).round())
    }

    pub fn shows(&self, position: f64) -> bool {
        matches!(self.alignment, Alignment::Circle { .. }) || (self.span.0..=self.span.1).contains(&position)
    }

    /// Positions from `from` to `to`, about four points apart, as far as they are shown.
    pub fn steps(&self, from: f64, to: f64) -> impl Iterator<Item = f64> + Clone + use<> {
        let (from, to) = match self.alignment {
            Alignment::Circle { .. } => (from, to),
            Alignment::Straight { .. } => (from.max(self.span.0), to.min(self.span.1)),
        };
        let count = ((to - from) * self.scale() / 4.0).ceil().max(0.0) as usize;
        (0..count + usize::from(count > 0)).map(move |step| from + (to - from) * step as f64 / count as f64)
    }
}
