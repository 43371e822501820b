//! Where the whole road, the lens and the lens's plots go.

use super::track::{Alignment, Track};
use crate::chart::Point;
use crate::road::Road;

/// Points a metre from which single cars can be made out.
const TRUE_SCALE: f64 = 1.6;
/// The room for the signs on one side of a straight road, and the distances on the other.
const VERGES: (f64, f64) = (36.0, 30.0);

#[derive(Clone, Copy)]
pub struct Area {
    pub corner: Point,
    pub size: Point,
}

pub struct Plan {
    pub whole: Track,
    /// There is none where the whole road shows every car.
    pub lens: Option<Track>,
    pub plots: Option<Area>,
}

impl Area {
    /// The first `length` along an axis, and the rest.
    pub fn split(self, axis: usize, length: f64) -> (Self, Self) {
        let (mut first, mut rest) = (self, self);
        (first.size[axis], rest.size[axis], rest.corner[axis]) =
            (length, self.size[axis] - length, self.corner[axis] + length);
        (first, rest)
    }
}

fn most_lanes(road: &Road) -> f64 {
    road.most_lanes() as f64
}

fn straight(road: &Road, area: Area, span: (f64, f64), margin: f64, widest: f64) -> Track {
    let (lanes, room) = (most_lanes(road), area.size[1] - VERGES.0 - VERGES.1);
    let lane_width = (room / lanes).clamp(3.0, widest);
    let start = [area.corner[0] + margin, area.corner[1] + VERGES.0 + 0.5 * (room - lanes * lane_width)];
    Track {
        alignment: Alignment::Straight { start, length: (area.size[0] - margin - 18.0).max(1.0) },
        span,
        lap: road.is_ring.then_some(road.length),
        lane_width,
        width: lanes * lane_width,
        is_mirrored: false,
    }
}

fn circle(road: &Road, area: Area) -> Track {
    let (lanes, side) = (most_lanes(road), area.size[0].min(area.size[1]));
    let lane_width = (side / 18.0 / lanes.powf(0.6)).max(2.0);
    let verge = if road.is_plain_ring() && road.detectors.is_empty() { 8.0 } else { VERGES.1 };
    let (centre, radius) =
        ([0, 1].map(|axis| area.corner[axis] + 0.5 * area.size[axis]), 0.5 * side - verge - lanes * lane_width);
    Track {
        alignment: Alignment::Circle { centre, radius: radius.max(10.0) },
        span: (0.0, road.length),
        lap: Some(road.length),
        lane_width,
        width: lanes * lane_width,
        is_mirrored: false,
    }
}

impl Plan {
    /// The lens looks at `position`.
    pub fn new(road: &Road, size: Point, position: f64, has_plots: bool) -> Self {
        let all = Area { corner: [0.0; 2], size };
        let (whole, rest) = if road.is_ring {
            let (own, rest) = match size[0] > 1.25 * size[1] {
                true => all.split(0, size[1].min(0.5 * size[0])),
                false => all.split(1, size[0].min(0.55 * size[1])),
            };
            (circle(road, own), rest.split(0, 10.0).1)
        } else {
            let (own, rest) = all
                .split(1, (0.33 * size[1]).max(VERGES.0 + VERGES.1 + 8.0 + 9.0 * most_lanes(road)).min(0.5 * size[1]));
            (straight(road, own, (0.0, road.length), 52.0, 26.0), rest)
        };
        let (own, plots) = match () {
            () if has_plots && rest.size[1] >= 195.0 && (rest.size[1] >= 235.0 || rest.size[0] < 700.0) => {
                let (own, plots) = rest.split(1, (0.42 * rest.size[1]).max(90.0));
                (own, Some(plots))
            }
            () if has_plots && rest.size[1] >= 110.0 && rest.size[0] >= 520.0 => {
                let (own, plots) = rest.split(0, 0.56 * rest.size[0]);
                (own, Some(plots))
            }
            () => (rest, None),
        };
        let reach = if own.size[0] > 1100.0 { 150.0 } else { 100.0f64 }.min(0.5 * road.length);
        let middle = if road.is_ring { position } else { position.min(road.length - reach).max(reach) };
        let lens = straight(road, own, (middle - reach, middle + reach), 18.0, (own.size[0] / 24.0).clamp(20.0, 34.0));
        Self { whole, lens: Some(lens).filter(|_| whole.scale() < TRUE_SCALE), plots }
    }
}
