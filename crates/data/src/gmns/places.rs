//! Where the nodes lie, and the ways of the links between them.

use super::table::Table;
use crate::fault::Result;
use crate::units::KM;
use std::collections::HashMap;

const DEGREE: f64 = 111.195 * KM;
/// In metres. A point of a shape that is nearer to the line between its neighbours adds nothing.
const FINEST_BEND: f64 = 1.0;

pub type Point = [f64; 2];

pub struct Places<'a> {
    /// In metres if the file has degrees, and else in its own unit.
    pub nodes: HashMap<&'a str, Point>,
    pub are_degrees: bool,
    corner: Point,
    scale: Point,
}

pub fn distance(from: Point, to: Point) -> f64 {
    (from[0] - to[0]).hypot(from[1] - to[1])
}

impl<'a> Places<'a> {
    /// `is_geographic` if the stated coordinate system has degrees.
    pub fn read(table: &'a Table, is_geographic: bool) -> Result<Self> {
        let mut all = HashMap::new();
        for row in table.rows() {
            let [x, y] = ["x_coord", "y_coord"].map(|column| row.number(column)?.ok_or_else(|| row.bad(column)));
            let place = [x?, y?];
            if all.insert(row.id("node_id")?, place).is_some_and(|other| other != place) {
                return Err(row.bad("node_id"));
            }
        }
        let span = |axis: usize| {
            all.values().fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place[axis]), high.max(place[axis])))
        };
        let (east, north) = (span(0), span(1));
        // Small drawings in plain units often lie at the origin, where the globe has no roads.
        let are_degrees = east.0 >= -180.0
            && east.1 <= 180.0
            && north.0 > -85.0
            && north.1 <= 85.0
            && (is_geographic && east.0.hypot(north.0) > 10.0 || (east.1 - east.0).max(north.1 - north.0) < 5.0)
            && east.0.hypot(north.0) > 4.0;
        let scale =
            if are_degrees { [DEGREE * north.0.midpoint(north.1).to_radians().cos(), DEGREE] } else { [1.0; 2] };
        let places = Self { nodes: HashMap::new(), are_degrees, corner: [east.0, north.0], scale };
        Ok(Self { nodes: all.into_iter().map(|(id, place)| (id, places.projected(place))).collect(), ..places })
    }

    fn projected(&self, place: Point) -> Point {
        [0, 1].map(|axis| self.scale[axis] * (place[axis] - self.corner[axis]))
    }

    /// The inner points of a `LINESTRING`, in the order from one node to the other. `None` unless it fits them.
    pub fn shape(&self, text: &str, ends: [Point; 2]) -> Option<Vec<Point>> {
        let point = |pair: &str| {
            let mut numbers =
                pair.split(['(', ')', ' ']).filter_map(|word| word.parse::<f64>().ok().filter(|own| own.is_finite()));
            Some(self.projected([numbers.next()?, numbers.next()?]))
        };
        let mut points: Vec<Point> =
            text.split(',').map(point).collect::<Option<_>>().filter(|all: &Vec<_>| all.len() > 1)?;
        let miss = |[from, to]: [Point; 2]| distance(points[0], from) + distance(points[points.len() - 1], to);
        let (forwards, backwards) = (miss(ends), miss([ends[1], ends[0]]));
        if backwards < forwards {
            points.reverse();
        }
        let length: f64 = points.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
        // Two directions are often drawn well apart. A straight line has no shape to lose.
        (points.len() == 2 || forwards.min(backwards) <= length).then(|| points[1..points.len() - 1].to_vec())
    }
}

/// Those of the inner `points` at which a way bends. All are in metres.
pub fn bends([from, to]: [Point; 2], points: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        let (last, next) = (*kept.last().unwrap_or(&from), *points.get(index + 1).unwrap_or(&to));
        let area = (next[0] - last[0]) * (point[1] - last[1]) - (next[1] - last[1]) * (point[0] - last[0]);
        kept.extend((area.abs() > FINEST_BEND * distance(last, next)).then_some(point));
    }
    kept
}
