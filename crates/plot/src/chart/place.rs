//! A rectangle on a page.

use super::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Place {
    pub const WHOLE: Self = Self { x: 0.0, y: 0.0, width: 1.0, height: 1.0 };

    /// This place, which is in shares of `whole`, in the units of `whole`.
    pub fn within(self, whole: Self) -> Self {
        let (x, y) = (whole.x + self.x * whole.width, whole.y + self.y * whole.height);
        Self { x, y, width: self.width * whole.width, height: self.height * whole.height }
    }

    pub fn between(a: Point, b: Point) -> Self {
        Self { x: a[0].min(b[0]), y: a[1].min(b[1]), width: (a[0] - b[0]).abs(), height: (a[1] - b[1]).abs() }
    }
}
