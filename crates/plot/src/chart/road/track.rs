//! From a place on the road to a point of the picture, and back.
//!
//! A ring is drawn as an oval that fills the picture. Zooming turns it until the focus lies on its lower straight.

use crate::chart::Point;
use crate::road::Road;
use std::f64::consts::PI;

/// The road in sight at the closest zoom, in metres.
const CLOSEST: f64 = 200.0;
/// The room before an open road's entrance, and beyond its exit.
const MARGINS: (f64, f64) = (56.0, 24.0);
/// The room for the distances on one side of a straight road, and for signs and ramps on the other.
const VERGES: (f64, f64) = (46.0, 44.0);
/// Curves are drawn in steps of this many points.
const STEP: f64 = 4.0;
/// A change in the number of lanes is spread over at least so many steps either way, twice over.
const TAPER: usize = 4;

/// What part of the road is in sight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The position in the middle of the picture, as far as the zoom allows that.
    pub focus: f64,
    /// At 1, the whole road is in sight.
    pub zoom: f64,
}

impl Camera {
    /// Its focus is just before the first obstacle, or where a ring's bump starts.
    pub fn whole(road: &Road) -> Self {
        Self { focus: road.bottlenecks.first().map_or(0.4 * road.length, |span| (span.0 - 50.0).max(0.0)), zoom: 1.0 }
    }

    /// With a focus on the road, and a zoom from the whole road to a few cars.
    pub fn limited(self, road: &Road) -> Self {
        // A ring has two straights side by side.
        let zoom = self.zoom.min(road.length / CLOSEST / if road.is_ring { 2.0 } else { 1.0 }).max(1.0);
        Self {
            focus: if road.is_ring { self.focus.rem_euclid(road.length) } else { self.focus.clamp(0.0, road.length) },
            zoom,
        }
    }
}

/// The middle line of a ring, in points.
#[derive(Clone, Copy)]
struct Oval {
    half_straight: f64,
    radius: f64,
}

impl Oval {
    fn half_lap(self) -> f64 {
        2.0 * self.half_straight + PI * self.radius
    }
}

/// A stretch of road as it is drawn. Traffic runs to the right, and anticlockwise on a ring.
pub struct Track {
    /// The middle of the road at the position `origin`.
    anchor: Point,
    origin: f64,
    oval: Option<Oval>,
    /// Points a metre.
    pub scale: f64,
    /// In metres. Round a ring's seam it reaches beyond the road's ends.
    pub span: (f64, f64),
    /// The length of the road, if it is a ring.
    pub lap: Option<f64>,
    pub lane_width: f64,
    /// The width of all lanes, where they are most.
    pub width: f64,
    /// The room beside the outer lane.
    pub verge: f64,
    /// In left-hand traffic the outer lane is on top, and a ring runs clockwise.
    pub is_mirrored: bool,
    /// The smoothed number of lanes at each step, and the number of the first step.
    lanes: (Vec<f64>, f64),
}

fn lerp(from: f64, to: f64, share: f64) -> f64 {
    from + share * (to - from)
}

impl Track {
    pub fn new(road: &Road, size: Point, camera: Camera, is_mirrored: bool) -> Self {
        let (lanes, [width, height]) = (road.most_lanes() as f64, size);
        let closeness = (camera.zoom - 1.0).clamp(0.0, 1.0);
        // Lanes widen as the cars grow.
        let sight_scale = camera.zoom * width * if road.is_ring { 2.0 } else { 1.0 } / road.length;
        let straight_lane = ((height - VERGES.0 - VERGES.1).max(0.4 * height) / lanes)
            .clamp(3.0, (12.0 * sight_scale).clamp((width / 24.0).clamp(14.0, 26.0), 46.0));
        let mut track = Self::straight(road, size, camera, straight_lane);
        // An oval needs room for its lanes twice over.
        if road.is_ring && height > 40.0 + 24.0 * lanes.min(8.0) {
            let side = width.min(height);
            let lane_width = (0.11 * side / lanes.powf(0.6)).clamp(2.0, 30.0);
            let verge = if road.is_plain_ring() && road.detectors.is_empty() { 6.0 } else { VERGES.1.min(0.16 * side) };
            let radius = (0.5 * (side - lanes * lane_width) - verge).max(10.0);
            let whole = Oval { half_straight: 0.5 * (width - side), radius };
            // At rest, km 0 is where the lower straight begins.
            let rest = road.length * 0.5 * whole.half_straight / whole.half_lap();
            track.origin = rest + closeness * road.offset(camera.focus, rest);
            track.oval = Some(Oval { half_straight: camera.zoom * whole.half_straight, radius: camera.zoom * radius });
            track.anchor = [0.5 * width, lerp(0.5 * height + radius, track.anchor[1], closeness)];
            track.scale = camera.zoom * 2.0 * whole.half_lap() / road.length;
            let reach = ((width + height) / track.scale).min(0.5 * road.length);
            (track.span, track.lap) = ((track.origin - reach, track.origin + reach), Some(road.length));
            (track.lane_width, track.verge) =
                (lerp(lane_width, straight_lane, closeness), lerp(verge, track.verge, closeness));
            track.width = lanes * track.lane_width;
        }
        if is_mirrored {
            (track.anchor[1], track.is_mirrored) = (height - track.anchor[1], true);
        }
        track.lanes = track.tapered_lanes(road);
        track
    }

    /// The road as a straight line, also if it is a ring.
    pub fn straight(road: &Road, [width, height]: Point, camera: Camera, lane_width: f64) -> Self {
        let (room, across) = ((width - MARGINS.0 - MARGINS.1).max(1.0), road.most_lanes() as f64 * lane_width);
        let (scale, half) = (camera.zoom * room / road.length, 0.5 * road.length / camera.zoom);
        let (origin, reach) = (camera.focus.min(road.length - half).max(half), half + 2.0 * MARGINS.0 / scale);
        Self {
            anchor: [MARGINS.0 + 0.5 * room, 0.5 * height],
            origin,
            oval: None,
            scale,
            span: ((origin - reach).max(0.0), (origin + reach).min(road.length)),
            lap: None,
            lane_width,
            width: across,
            verge: 0.5 * (height - across),
            is_mirrored: false,
            lanes: Default::default(),
        }
    }

    /// The steps are fixed on the road, so that a taper keeps its shape while the camera moves.
    fn tapered_lanes(&self, road: &Road) -> (Vec<f64>, f64) {
        let (step, reach) =
            (STEP / self.scale, ((0.6 * road.cell_width * self.scale / STEP) as usize).clamp(TAPER, 50));
        let [first, last] = [self.span.0 / step - 2.0 * reach as f64, self.span.1 / step + 2.0 * reach as f64];
        let at = |index: i64| road.lanes[road.cell_at(self.on_road(index as f64 * step).max(0.0))];
        let smoothed = |lanes: Vec<f64>| -> Vec<f64> {
            lanes.windows(2 * reach + 1).map(|near| near.iter().sum::<f64>() / near.len() as f64).collect()
        };
        let lanes = (first.floor() as i64..=last.ceil() as i64 + 1).map(at).collect();
        (smoothed(smoothed(lanes)), first.floor() + 2.0 * reach as f64)
    }

    /// How far aside the road's right edge lies.
    pub fn edge(&self, position: f64) -> f64 {
        let (lanes, first) = &self.lanes;
        let place = (self.nearest(position) * self.scale / STEP - first).max(0.0);
        let at = |index: usize| lanes.get(index).or(lanes.last()).map_or(self.width, |lanes| lanes * self.lane_width);
        lerp(at(place as usize), at(place as usize + 1), place.fract())
    }

    /// The position in the middle of the picture.
    pub fn middle(&self) -> f64 {
        self.on_road(self.origin)
    }

    /// The middle of the area inside a ring, and half its size.
    pub fn infield(&self) -> Option<[Point; 2]> {
        let Oval { half_straight, radius } = self.oval?;
        let inner = radius - 0.5 * self.width;
        Some([self.placed([0.0, -radius]), [half_straight + inner, inner]])
    }

    fn placed(&self, [x, y]: Point) -> Point {
        [self.anchor[0] + x, self.anchor[1] + if self.is_mirrored { -y } else { y }]
    }

    /// `aside` points to the right of the left edge. A straight track ends at its span.
    pub fn at(&self, position: f64, aside: f64) -> Point {
        let outwards = aside - 0.5 * self.width;
        let Some(oval @ Oval { half_straight, radius }) = self.oval else {
            return self.placed([(position.clamp(self.span.0, self.span.1) - self.origin) * self.scale, outwards]);
        };
        let way = ((position - self.origin) * self.scale + half_straight).rem_euclid(2.0 * oval.half_lap());
        let (side, way) = if way < oval.half_lap() { (1.0, way) } else { (-1.0, way - oval.half_lap()) };
        let (sin, cos) = ((way - 2.0 * half_straight).max(0.0) / radius).sin_cos();
        let along = (way - half_straight).min(half_straight);
        self.placed([side * (along + (radius + outwards) * sin), side * (radius + outwards) * cos - radius])
    }

    /// The position on the road, and how far aside.
    pub fn place_of(&self, [x, y]: Point) -> (f64, f64) {
        let (x, y) = (x - self.anchor[0], (y - self.anchor[1]) * if self.is_mirrored { -1.0 } else { 1.0 });
        let Some(oval @ Oval { half_straight, radius }) = self.oval else {
            return ((self.origin + x / self.scale).clamp(self.span.0, self.span.1), y + 0.5 * self.width);
        };
        let side = if x.abs() > half_straight { x.signum() } else { (y + radius).signum() };
        let (beyond, down) = ((side * x - half_straight).max(0.0), side * (y + radius));
        let way = (side * x).min(half_straight) + radius * beyond.atan2(down) + 0.5 * (1.0 - side) * oval.half_lap();
        (self.on_road(self.origin + way / self.scale), beyond.hypot(down) - radius + 0.5 * self.width)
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
        self.lap.map_or(position, |lap| position + lap * ((self.origin - position) / lap).round())
    }

    fn is_closed(&self) -> bool {
        self.lap.is_some_and(|lap| self.span.1 - self.span.0 > 0.999 * lap)
    }

    pub fn shows(&self, position: f64) -> bool {
        self.is_closed() || (self.span.0..=self.span.1).contains(&position)
    }

    /// Positions from `from` to `to`, about a step apart, as far as they are shown.
    pub fn steps(&self, from: f64, to: f64) -> impl Iterator<Item = f64> + Clone + use<> {
        let (from, to) = if self.is_closed() { (from, to) } else { (from.max(self.span.0), to.min(self.span.1)) };
        let count = ((to - from) * self.scale / STEP).ceil().max(0.0) as usize;
        (0..count + usize::from(count > 0)).map(move |step| from + (to - from) * step as f64 / count as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{assert_near, preset, started};

    #[test]
    fn a_point_of_the_picture_leads_back_to_its_place_at_any_zoom() {
        for name in ["phantom-jam", "lane-drop"] {
            let road = started(&preset(name, "")).now().road.clone();
            for (size, zoom, is_mirrored) in
                [([1200.0, 280.0], 1.0, false), ([380.0, 500.0], 1.4, true), ([900.0, 300.0], 20.0, false)]
            {
                let track = Track::new(&road, size, Camera { focus: 9900.0, zoom }, is_mirrored);
                for position in track.steps(track.span.0, track.span.1) {
                    let (found, aside) = track.place_of(track.at(position, 5.0));
                    assert_near(road.offset(found, position), 0.0, 1e-6, name);
                    assert_near(aside, 5.0, 1e-6, name);
                }
            }
        }
    }

    #[test]
    fn a_lane_ends_in_a_taper_at_any_zoom() {
        let road = started(&preset("lane-drop", "")).now().road.clone();
        for zoom in [1.0, 5.0, 40.0] {
            let track = Track::new(&road, [1200.0, 280.0], Camera { focus: 7000.0, zoom }, false);
            let edges: Vec<f64> =
                track.steps(track.span.0, track.span.1).map(|position| track.edge(position)).collect();
            assert!(edges.windows(2).all(|pair| (-1e-9..STEP).contains(&(pair[0] - pair[1]))), "{zoom}: {edges:?}");
            assert!(edges[0] > edges[edges.len() - 1] + 0.4 * track.lane_width);
        }
    }
}
