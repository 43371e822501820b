//! From a place in a network to a point of its map, and back.

use crate::chart::Point;
use crate::sim::Overview;
use std::collections::HashMap;

/// In points, for names.
const MARGIN: Point = [58.0, 38.0];
/// How far the second of two links between the same nodes bends out, as a share of its length.
const BULGE: f64 = 0.3;
const LOOP_RADIUS: f64 = 26.0;

/// What part of the map is in sight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub zoom: f64,
    /// In km, from the middle of the network.
    pub shift: Point,
    /// The extent that the zoom counts from, by axis. Without one it is that of the nodes, and so changes with them.
    pub extent: Option<[(f64, f64); 2]>,
}

/// By axis, the lowest and the highest of `places`.
pub fn extent_of(places: &[Point]) -> [(f64, f64); 2] {
    [0, 1].map(|axis| {
        places.iter().fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place[axis]), high.max(place[axis])))
    })
}

impl Default for Viewport {
    fn default() -> Self {
        Self { zoom: 1.0, shift: [0.0; 2], extent: None }
    }
}

#[derive(Clone)]
pub struct Atlas {
    /// Points a km.
    pub scale: f64,
    /// The point at which km 0 lies.
    origin: Point,
    /// By node.
    pub points: Vec<Point>,
    /// By link: its nodes, and how many earlier links join the same two.
    links: Vec<([usize; 2], f64)>,
    /// By link: the points that it passes between its nodes.
    bends: Vec<Vec<Point>>,
}

fn distance(one: Point, other: Point) -> f64 {
    (one[0] - other[0]).hypot(one[1] - other[1])
}

impl Atlas {
    pub fn new(network: &Overview, size: Point, viewport: Viewport) -> Self {
        let (graph, places, shapes) = (&network.graph, network.places(), &network.settings.network_view.shapes);
        let extent = viewport.extent.unwrap_or_else(|| extent_of(places));
        let span = |axis: usize| extent[axis];
        let fitting =
            |axis: usize| (size[axis] - 2.0 * MARGIN[axis]).max(20.0) / (span(axis).1 - span(axis).0).max(0.2);
        let (scale, middle) = (
            viewport.zoom * fitting(0).min(fitting(1)),
            [0, 1].map(|axis| span(axis).0.midpoint(span(axis).1) + viewport.shift[axis]),
        );
        let origin = [0.5 * size[0] - scale * middle[0], 0.5 * size[1] + scale * middle[1]];
        let mut earlier: HashMap<[usize; 2], f64> = HashMap::new();
        let links = graph.spans.iter().map(|span| {
            ([span.from, span.to], *earlier.entry([span.from, span.to]).and_modify(|count| *count += 1.0).or_default())
        });
        let point = |[east, north]: Point| [origin[0] + scale * east, origin[1] - scale * north];
        let bends = |name: &String| shapes.get(name).into_iter().flatten().map(|&place| point(place.into())).collect();
        Self {
            bends: network.settings.links.iter().map(|link| bends(&link.name)).collect(),
            scale,
            origin,
            points: places.iter().map(|&place| point(place)).collect(),
            links: links.collect(),
        }
    }

    /// East and north, to the metre.
    pub fn place_of(&self, [x, y]: Point) -> Point {
        [x - self.origin[0], self.origin[1] - y].map(|points| (1000.0 * points / self.scale).round() / 1000.0)
    }

    /// In points, about.
    pub fn length(&self, link: usize) -> f64 {
        let ([from, to], earlier) = self.links[link];
        match from == to && self.bends[link].is_empty() {
            true => 6.3 * LOOP_RADIUS * (1.0 + earlier),
            false => self.legs(link).map(|[start, end]| distance(start, end)).sum(),
        }
    }

    /// The straight parts of a link's shape.
    fn legs(&self, link: usize) -> impl Iterator<Item = [Point; 2]> {
        let ([from, to], bends) = (self.links[link].0.map(|node| self.points[node]), self.bends[link].iter().copied());
        std::iter::once(from).chain(bends.clone()).zip(bends.chain([to])).map(Into::into)
    }

    fn on_line(&self, link: usize, share: f64) -> Point {
        let ([from, to], earlier) = self.links[link];
        let (start, end) = (self.points[from], self.points[to]);
        if !self.bends[link].is_empty() {
            let (mut rest, mut point) = (share * self.length(link), start);
            for [start, end] in self.legs(link).filter(|[start, end]| start != end) {
                let length = distance(start, end);
                point = [0, 1].map(|axis| start[axis] + rest / length * (end[axis] - start[axis]));
                rest -= length;
                if rest <= 0.0 {
                    break;
                }
            }
            return point;
        }
        if from == to {
            let (radius, (sin, cos)) = (LOOP_RADIUS * (1.0 + earlier), (std::f64::consts::TAU * share).sin_cos());
            return [start[0] + radius * sin, start[1] - radius * (1.0 - cos)];
        }
        let (way, bulge) = ([end[0] - start[0], end[1] - start[1]], 2.0 * BULGE * earlier * share * (1.0 - share));
        [start[0] + share * way[0] - bulge * way[1], start[1] + share * way[1] + bulge * way[0]]
    }

    /// At a `share` of a link's length, and so many points to its right.
    pub fn at(&self, link: usize, share: f64, aside: f64) -> Point {
        let [here, next] = [share, share + 1e-4].map(|share| self.on_line(link, share));
        let scale = aside / distance(here, next).max(1e-12);
        [here[0] - scale * (next[1] - here[1]), here[1] + scale * (next[0] - here[0])]
    }

    /// The nearest of those that `fit`.
    pub fn node_at(&self, point: Point, reach: f64, fits: impl Fn(usize) -> bool) -> Option<usize> {
        let distances = self.points.iter().map(|&node| distance(node, point)).enumerate().filter(|near| fits(near.0));
        distances.filter(|near| near.1 < reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|near| near.0)
    }

    /// The nearest link, and the share of its length there. `aside` says where each is drawn.
    pub fn link_at(&self, point: Point, reach: f64, aside: impl Fn(usize) -> f64) -> Option<(usize, f64)> {
        let is_near =
            |&link: &usize| distance(self.points[self.links[link].0[0]], point) < self.length(link) + 2.0 * reach;
        let samples = (0..self.links.len()).filter(is_near).flat_map(|link| {
            let (count, aside) = ((self.length(link) / 4.0).clamp(4.0, 2000.0) as u32, aside(link));
            (0..=count)
                .map(move |step| f64::from(step) / f64::from(count))
                .map(move |share| (distance(self.at(link, share, aside), point), link, share))
        });
        samples.filter(|near| near.0 < reach).min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| (near.1, near.2))
    }
}
