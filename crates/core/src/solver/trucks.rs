//! The trucks among a fluid's vehicles. They cross each face as a share of its flow, taken from upwind.

use super::Ends;
use super::composition::TRUCKS;
use crate::model::{Cells, Faces, Mixture, Rates, Update};
use crate::road::Road;

/// A density above this is rounding.
const LEAST_DENSITY: f64 = -1e-14;

/// Over all lanes.
#[derive(Clone, Debug, Default)]
pub struct TruckTally {
    pub at_start: f64,
    pub entered: f64,
    pub left: f64,
    /// By face.
    pub passed: Vec<f64>,
}

impl TruckTally {
    pub fn new(road: &Road) -> Self {
        Self { passed: vec![0.0; road.cells() + 1], ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.passed.fill(0.0);
        (self.entered, self.left) = (0.0, 0.0);
    }

    pub fn add(&mut self, other: &Self, factor: f64) {
        self.passed.iter_mut().zip(&other.passed).for_each(|(total, passed)| *total += factor * passed);
        (self.entered, self.left) = (self.entered + factor * other.entered, self.left + factor * other.left);
    }
}

#[derive(Clone)]
pub struct Trucks {
    mixture: Mixture,
    /// In a second, at the present rates.
    flows: TruckTally,
    /// In the step being tried.
    pub moved: TruckTally,
    /// By cell: trucks a second.
    gains: Vec<f64>,
    /// By cell: the density of the usual mixture that would fill the road as much. The diagrams are of that.
    pub usual_densities: Vec<f64>,
}

impl Trucks {
    pub fn new(road: &Road) -> Self {
        let (flows, by_cell) = (TruckTally::new(road), vec![0.0; road.cells()]);
        Self { mixture: road.mixture, moved: flows.clone(), flows, gains: by_cell.clone(), usual_densities: by_cell }
    }

    /// How many vehicles of the usual mixture take the road of one, with this share of trucks.
    pub fn bulk(&self, share: f64) -> f64 {
        self.mixture.length(share) / self.mixture.length(self.mixture.share)
    }

    pub fn weigh(&mut self, cells: &Cells) {
        let (density, shares) = (cells.row(0), cells.row(6));
        for cell in 0..density.len() {
            self.usual_densities[cell] = density[cell] * self.bulk(shares[cell]);
        }
    }

    /// Finds the rates, but for the on-ramps'.
    pub fn cross(&mut self, road: &Road, cells: &Cells, faces: &Faces, imposed: &Ends) {
        let (count, [.., covariance, _, _, shares], flow) = (road.cells(), cells.view(0, road.cells()), faces.all()[0]);
        // For now, each cell's share of its flow.
        for cell in 0..count {
            self.gains[cell] =
                shares[cell] * self.mixture.paces(shares[cell], covariance[cell], road.speeds_at(cell))[1];
        }
        let ends = if road.is_ring {
            [self.gains[count - 1], self.gains[0]]
        } else {
            self.gains[count - 1] =
                imposed.outflow.map_or(self.gains[count - 1], |imposed| imposed.composition.0[TRUCKS]);
            [
                imposed.inflow.map_or(road.entries[0].truck_share, |imposed| imposed.composition.0[TRUCKS]),
                self.gains[count - 1],
            ]
        };
        let passed = &mut self.flows.passed;
        for face in 0..=count {
            let upwind = if flow[face] >= 0.0 {
                face.checked_sub(1).map_or(ends[0], |cell| self.gains[cell])
            } else {
                *self.gains.get(face).unwrap_or(&ends[1])
            };
            passed[face] = upwind * flow[face] * road.face_lanes[face];
        }
        self.gains.iter_mut().zip(passed.windows(2)).for_each(|(gain, sides)| *gain = sides[0] - sides[1]);
        (self.flows.entered, self.flows.left) = if road.is_ring { (0.0, 0.0) } else { (passed[0], passed[count]) };
        for exit in &road.exits {
            for (cell, weight) in exit.stretch.cells.clone().zip(&exit.stretch.weights) {
                let leaving = (1.0 - exit.staying(*weight)) * passed[cell].max(0.0);
                (self.gains[cell], self.flows.left) = (self.gains[cell] - leaving, self.flows.left + leaving);
            }
        }
    }

    /// In trucks a second.
    pub fn join(&mut self, cell: usize, flow: f64) {
        (self.gains[cell], self.flows.entered) = (self.gains[cell] + flow, self.flows.entered + flow);
    }

    pub fn count(&mut self, duration: f64) {
        self.moved.add(&self.flows, duration);
    }

    /// Gives `next` the shares that go with `update`. Returns whether both classes are still there.
    pub fn update(&self, road: &Road, cells: &Cells, update: Update<'_>, next: &mut Cells) -> bool {
        let count = road.cells();
        let ([density, .., shares], [.., next]) = (cells.view(0, count), next.view_mut(0, count));
        let (time, rates, start): (f64, &Rates, _) = match update {
            Update::None => {
                next.copy_from_slice(shares);
                return true;
            }
            Update::Forward(time, rates) => (time, rates, None),
            Update::Averaged(time, rates, start) => (time, rates, Some(start)),
        };
        let (back, [old_density, .., old_shares], [rate, ..]) =
            (f64::from(start.is_some()), start.unwrap_or(cells).view(0, count), rates.view(0, count));
        let (gains, lanes, mut is_sound) = (&self.gains[..count], &road.lanes[..count], true);
        for cell in 0..count {
            let all = back * old_density[cell] + density[cell] + time * rate[cell];
            let trucks = back * old_density[cell] * old_shares[cell]
                + density[cell] * shares[cell]
                + time * gains[cell] / (lanes[cell] * road.cell_width);
            is_sound &= (trucks >= 2.0 * LEAST_DENSITY) & (all - trucks >= 2.0 * LEAST_DENSITY);
            next[cell] = if all > 0.0 { (trucks / all).clamp(0.0, 1.0) } else { shares[cell] };
        }
        is_sound
    }
}
