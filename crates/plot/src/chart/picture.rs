//! A drawing without axes, as plain data. Its points count from the top left.

use super::{Point, Rgba};
use std::sync::Arc;

pub enum Mark {
    /// A thick straight line with square ends.
    Bar([Point; 2], f64, Rgba),
    Path(Vec<Point>, f64, Rgba),
    /// Convex.
    Polygon(Vec<Point>, Rgba),
    /// The area between two edges.
    Ribbon(Vec<[Point; 2]>, Rgba),
    Disc(Point, f64, Rgba),
    /// Centred on the point, in this size.
    Text(Point, f64, Rgba, String),
}

/// Draws for a size, and on dark ground if true.
#[derive(Clone)]
pub struct Picture(pub Arc<dyn Fn(Point, bool) -> Vec<Mark> + Send + Sync>);

impl std::fmt::Debug for Picture {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("a picture")
    }
}
