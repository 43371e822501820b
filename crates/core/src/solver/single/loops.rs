//! Detectors that see the vehicles themselves, as induction loops do.
//!
//! A vehicle is seen while its front is within half its own length of the detector. By Edie's definitions, its time
//! there over that length is density, and its way there over that length is density times speed.

use super::{MicroscopicSolver, Vehicle, index_among};

/// In m/s. No vehicle is faster.
const FASTEST: f64 = 200.0;

/// What a detector sees of one class in one lane, as a sum or a mean over seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Load {
    pub density: f64,
    pub flow: f64,
    /// Density times speed. For single vehicles it is not quite the flow, which counts whole ones.
    pub momentum: f64,
}

impl Load {
    pub fn of([density, speed]: [f64; 2]) -> Self {
        Self { density, flow: density * speed, momentum: density * speed }
    }

    pub fn add(&mut self, other: Self, factor: f64) {
        self.density += factor * other.density;
        self.flow += factor * other.flow;
        self.momentum += factor * other.momentum;
    }
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub face: usize,
    /// By lane and class, in the present second.
    pub loads: Vec<[Load; 2]>,
}

impl MicroscopicSolver {
    /// Lets the loops see one lane's vehicles, which are about to move at their paces.
    pub(super) fn detect(&self, vehicles: &[Vehicle], loops: &mut [Loop]) {
        let road = &self.conditions.road;
        let half = 0.5 * road.mixture.lengths[0].max(road.mixture.lengths[1]);
        for detector in loops {
            let position = detector.face as f64 * road.cell_width;
            let [first, end] =
                [-half - FASTEST * self.tick, half].map(|way| index_among(vehicles, road, position + way));
            for index in first..end.min(first + vehicles.len() as isize) {
                let own = &vehicles[index.rem_euclid(vehicles.len() as isize) as usize];
                let from = road.offset(own.front, position) + 1e-9 * road.cell_width;
                self.detect_move(detector, own, from, self.tick);
            }
        }
    }

    /// `vehicle` keeps its pace for `time`, and begins `from` beyond the detector.
    pub(super) fn detect_move(&self, detector: &mut Loop, vehicle: &Vehicle, from: f64, time: f64) {
        let (road, class) = (&self.conditions.road, usize::from(vehicle.is_truck));
        let (half, position) = (0.5 * road.mixture.lengths[class], detector.face as f64 * road.cell_width);
        let (start, end) =
            if road.is_ring { (-half, half) } else { (-half.min(position), half.min(road.length - position)) };
        let to = from + vehicle.pace * time;
        let way = (to.min(end) - from.max(start)).max(0.0);
        let stay = if to > from { way / vehicle.pace } else { time * f64::from((start..end).contains(&from)) };
        let seen = Load {
            density: stay / (end - start),
            flow: f64::from(from < 0.0 && to >= 0.0),
            momentum: way / (end - start),
        };
        detector.loads[usize::from(vehicle.lane)][class].add(seen, 1.0);
    }
}
