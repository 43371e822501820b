//! Where a feature lies among the cells and faces, while the road is built.

use super::{Feature, FeatureId, Gate, Layout, Road, Stretch, lanes_at};
use crate::units::KM;

/// Lane counts and desired speeds change over this length, centred on a section's ends.
const TAPER: f64 = 100.0;

pub struct Placement<'a> {
    pub road: &'a mut Road,
    pub layout: &'a Layout,
    pub id: FeatureId,
    feature: &'a Feature,
    /// In metres.
    pub span: (f64, f64),
    /// The lane count at its start.
    pub lanes: u32,
}

/// The cells near a section, each with how far it lies inside, from 0 to 1.
pub struct Cover(Vec<(usize, f64)>);

impl Cover {
    /// Changes a value by cell on the section, with a taper at each end.
    pub fn add(&self, values: &mut [f64], change: f64) {
        self.0.iter().for_each(|&(cell, share)| values[cell] += share * change);
    }
}

impl<'a> Placement<'a> {
    pub fn new(road: &'a mut Road, layout: &'a Layout, all: &[Feature], id: FeatureId, feature: &'a Feature) -> Self {
        let (start_km, end_km) = feature.span_km();
        Self {
            road,
            layout,
            id,
            feature,
            span: (start_km * KM, end_km * KM),
            lanes: lanes_at(all, layout.lanes, start_km),
        }
    }

    /// The face that is nearest to its start.
    pub fn face(&self) -> usize {
        self.road.face_at(self.span.0)
    }

    pub fn stretch(&self) -> Stretch {
        self.road.stretch(self.span)
    }

    pub fn cover(&self) -> Cover {
        self.road.cover(self.span)
    }

    /// While the feature acts, its face has `open_lanes`, and passes at `most` this many vehicles a second.
    pub fn add_gate(&mut self, open_lanes: f64, most: f64) -> &mut Gate {
        let gate = Gate { face: self.face(), open_lanes, most, feature: self.feature.clone() };
        self.road.gates.push_mut(gate)
    }
}

impl Road {
    pub(super) fn cover(&self, (mut start, mut end): (f64, f64)) -> Cover {
        if !self.is_ring {
            // A section that reaches an end of the road has no taper there.
            start -= if start <= 0.0 { TAPER } else { 0.0 };
            end += if end >= self.length - 1e-6 { TAPER } else { 0.0 };
        }
        let rise = |distance: f64| (distance / TAPER + 0.5).clamp(0.0, 1.0);
        let laps: &[f64] = if self.is_ring { &[-1.0, 0.0, 1.0] } else { &[0.0] };
        let inside =
            |x: f64| laps.iter().map(|lap| x + lap * self.length).map(|x| rise(x - start) - rise(x - end)).sum();
        let wraps = self.is_ring && (start < TAPER || end > self.length - TAPER);
        let near = if wraps { 0..=self.cells() - 1 } else { self.cell_at(start - TAPER)..=self.cell_at(end + TAPER) };
        Cover(near.map(|cell| (cell, inside(self.centre(cell)))).collect())
    }

    pub(super) fn stretch(&self, (start, end): (f64, f64)) -> Stretch {
        let (start, end) = (start / self.cell_width, (end / self.cell_width).min(self.cells() as f64));
        let cells = start as usize..end.ceil() as usize;
        let weight = |cell: usize| (end.min(cell as f64 + 1.0) - start.max(cell as f64)) / (end - start);
        Stretch { weights: cells.clone().map(weight).collect(), cells }
    }
}
