//! The marks of a road's picture, and labels that keep clear of each other.

use crate::chart::picture::Mark;
use crate::chart::{Ink, Point, Rgba};

pub const ASPHALT: Rgba = [84, 84, 84, 255];
pub const PAINT: Rgba = [255; 4];
pub const DARK: Rgba = [27, 27, 27, 255];
const TEXT: f64 = 12.0;

pub struct Sheet {
    pub marks: Vec<Mark>,
    size: Point,
    is_dark: bool,
    /// The middle and half the size of what is in the way of a label.
    taken: Vec<[Point; 2]>,
}

impl Sheet {
    pub fn new(size: Point, is_dark: bool) -> Self {
        Self { marks: Vec::new(), size, is_dark, taken: Vec::new() }
    }

    pub fn ink(&self, ink: Ink) -> Rgba {
        let [red, green, blue] = ink.rgb(self.is_dark);
        [red, green, blue, 255]
    }

    /// The line along the road's edges.
    pub fn kerb(&self) -> Rgba {
        if self.is_dark { [150, 150, 150, 255] } else { ASPHALT }
    }

    pub fn holds(&self, point: Point) -> bool {
        (0..2).all(|axis| (0.0..self.size[axis]).contains(&point[axis]))
    }

    pub fn reserve(&mut self, middle: Point, half_size: Point) {
        self.taken.push([middle, half_size]);
    }

    /// It is moved into the picture from nearby, and left out if it would cover something.
    pub fn label(&mut self, point: Point, ink: Ink, text: String) {
        self.label_at_one_of([point], ink, text);
    }

    /// At the first of `points` where it covers nothing.
    pub fn label_at_one_of(&mut self, points: impl IntoIterator<Item = Point>, ink: Ink, text: String) {
        let half = [0.31 * TEXT * text.chars().count() as f64, 0.5 * TEXT];
        let is_near = |&[x, y]: &Point| {
            (-half[0]..self.size[0] + half[0]).contains(&x) && (half[1]..=self.size[1] - half[1]).contains(&y)
        };
        let mut middles =
            points.into_iter().filter(is_near).map(|[x, y]| [x.min(self.size[0] - half[0]).max(half[0]), y]);
        let is_clear = |middle: &Point| {
            !self
                .taken
                .iter()
                .any(|[other, reach]| (0..2).all(|axis| (middle[axis] - other[axis]).abs() < half[axis] + reach[axis]))
        };
        if let Some(middle) = middles.find(is_clear) {
            self.reserve(middle, half);
            self.marks.push(Mark::Text(middle, TEXT, self.ink(ink), text));
        }
    }
}
