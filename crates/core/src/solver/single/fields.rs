//! Fields from vehicles, by a triangular kernel. At an open end it is mirrored, so every vehicle counts once.

use super::{MicroscopicSolver, Vehicle};
use crate::model::State;
use crate::road::Road;

/// By cell, around the middle one. They add up to 1.
fn triangle(half_width: f64) -> Vec<f64> {
    let reach = half_width.ceil() as isize - 1;
    let heights = (-reach..=reach).map(|offset| half_width - offset.abs() as f64);
    let total: f64 = heights.clone().sum();
    heights.map(|height| height / total).collect()
}

#[derive(Clone)]
pub struct Kernel {
    weights: Vec<f64>,
    /// By cell, before and after the weights spread them: vehicles, their speeds, those squared, and trucks.
    sums: [Vec<[f64; 4]>; 2],
}

impl Kernel {
    pub fn new(road: &Road, half_width: f64) -> Self {
        let weights = triangle((half_width / road.cell_width).clamp(1.0, road.cells() as f64));
        Self { weights, sums: [(); 2].map(|()| vec![[0.0; 4]; road.cells()]) }
    }

    pub fn average<'a>(&mut self, road: &Road, vehicles: impl Iterator<Item = &'a Vehicle>, states: &mut [State]) {
        let cells = road.cells() as isize;
        let folded = |cell: isize| match cell {
            _ if (0..cells).contains(&cell) => cell,
            _ if road.is_ring => cell.rem_euclid(cells),
            ..0 => -1 - cell,
            _ => 2 * cells - 1 - cell,
        } as usize;
        let add = |sums: &mut [f64; 4], weight: f64, terms: [f64; 4]| (0..4).for_each(|k| sums[k] += weight * terms[k]);
        self.sums.iter_mut().for_each(|sums| sums.fill([0.0; 4]));
        let Self { weights, sums: [bins, sums] } = self;
        let per_metre = road.cell_width.recip();
        for vehicle in vehicles {
            // Shared between the two nearest middles of cells.
            let place = vehicle.front * per_metre + 0.5;
            let (above, terms) =
                (place as isize, [1.0, vehicle.speed, vehicle.speed * vehicle.speed, vehicle.is_truck.into()]);
            add(&mut bins[folded(above)], place - above as f64, terms);
            add(&mut bins[folded(above - 1)], 1.0 - (place - above as f64), terms);
        }

        let reach = weights.len() as isize / 2;
        for (cell, &bin) in (0..).zip(&*bins).filter(|(_, bin)| bin[0] > 0.0) {
            // Away from the ends nothing is folded, and the loop vectorises.
            if (reach..cells - reach).contains(&cell) {
                sums[(cell - reach) as usize..]
                    .iter_mut()
                    .zip(&*weights)
                    .for_each(|(sums, &weight)| add(sums, weight, bin));
            } else {
                (cell - reach..).zip(&*weights).for_each(|(cell, &weight)| add(&mut sums[folded(cell)], weight, bin));
            }
        }
        for (cell, &[count, speeds, squares, trucks]) in sums.iter().enumerate() {
            states[cell] = if count > 0.0 {
                let (speed, density) = (speeds / count, count / (road.lanes[cell] * road.cell_width));
                State {
                    density,
                    speed,
                    variance: (squares / count - speed * speed).max(0.0),
                    covariance: 0.0,
                    trucks: trucks / count,
                }
            } else {
                State::new(0.0, road.desired_speed[cell], 0.0)
            };
        }
    }
}

impl MicroscopicSolver {
    /// The seconds that all vehicles together lose in a second.
    pub(super) fn losing_rate(&self, free_speeds: &[Vec<f64>; 2]) -> f64 {
        let lost = |own: &Vehicle| {
            1.0 - own.pace / (self.wish(own) * free_speeds[usize::from(own.is_truck)][own.cell as usize])
        };
        self.vehicles.iter().flatten().map(|own| lost(own).max(0.0)).sum()
    }

    pub(super) fn measure_lanes(&mut self) {
        for (lane, vehicles) in self.traffic.iter_mut().zip(&self.vehicles) {
            self.kernel.get_mut().average(&lane.road, vehicles.iter(), &mut lane.states);
        }
    }
}
