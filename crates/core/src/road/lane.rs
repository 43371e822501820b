//! One lane of a road, as a road of its own. Lanes count from the left, and end or are blocked from the right.

use super::{Feature, Gate, Road, Stretch, usual_priority};

impl Road {
    pub fn has_lane(&self, lane: usize, cell: usize) -> bool {
        (lane as f64) < self.lanes[cell]
    }

    pub fn most_lanes(&self) -> usize {
        self.lanes.iter().copied().fold(1.0, f64::max).ceil() as usize
    }

    /// The outermost lane that runs along all of a ramp.
    pub fn outer_lane(&self, ramp: &Stretch) -> usize {
        self.lanes[ramp.cells.clone()].iter().copied().reduce(f64::min).unwrap_or(1.0) as usize - 1
    }

    pub fn span_of(&self, stretch: &Stretch) -> (f64, f64) {
        [stretch.cells.start, stretch.cells.end].map(|face| face as f64 * self.cell_width).into()
    }

    /// Off-ramps are left out, since their share is of all lanes together.
    pub fn lane(&self, lane: usize) -> Self {
        let mut own = Self { lanes: vec![1.0; self.cells()], exits: Vec::new(), is_lane: true, ..self.clone() };
        own.entries[0].portion = f64::from(self.has_lane(lane, 0)) / self.lanes[0];
        for ramp in &mut own.entries[1..] {
            let outer = self.outer_lane(&ramp.stretch);
            ramp.portion = f64::from(lane == outer);
            if ramp.priority == usual_priority(outer as u32 + 1) {
                ramp.priority = usual_priority(1);
            }
        }
        own.gates.retain_mut(|gate| {
            let has_capacity = gate.most.is_finite();
            gate.open_lanes = if has_capacity { 1.0 } else { (gate.open_lanes - lane as f64).clamp(0.0, 1.0) };
            gate.most /= self.face_lanes[gate.face];
            has_capacity || gate.open_lanes < 1.0
        });
        for face in 0..self.cells() {
            let (left, right) = self.cells_beside(face);
            if self.has_lane(lane, left) != self.has_lane(lane, right) {
                let feature = Feature::Lanes { from_km: 0.0, to_km: 0.0, lanes: lane as u32 };
                own.gates.push(Gate { face, open_lanes: 0.0, most: f64::INFINITY, feature });
            }
        }
        own.find_faces();
        own
    }
}
