//! The traffic that the drivers of each cell brake for, if they look ahead.

use crate::model::kinetic::Kinetic;
use crate::road::Road;

#[derive(Clone, Default)]
pub struct PartnersAhead {
    /// By how many cells ahead, from one on, and by cell.
    weights: Vec<f64>,
    /// One row, and what lies beyond its end.
    padded: Vec<f64>,
    is_ring: bool,
}

/// The part of a cell's triangle of linear interpolation that lies before `offset`, in cells from its middle.
fn part_before(offset: f64) -> f64 {
    let offset = offset.clamp(-1.0, 1.0);
    0.5 + offset - 0.5 * offset * offset.abs()
}

impl PartnersAhead {
    /// Has room for the longest reach, so that a step allocates nothing.
    pub fn new(model: &Kinetic, road: &Road) -> Self {
        let farthest = model.partner_range(2.0 * model.parameters.desired_speed)[1];
        let (cells, reach) = (road.cells(), (farthest / road.cell_width) as usize + 2);
        Self { weights: Vec::with_capacity(reach * cells), padded: vec![0.0; cells + reach], is_ring: road.is_ring }
    }

    /// `speeds` are the mean speeds by cell. What would fall on a driver's own cell goes to the next, since the head of a
    /// queue could else never start on a coarse grid.
    pub fn aim(&mut self, model: &Kinetic, speeds: &[f64], cell_width: f64) {
        let range = |speed: f64| model.partner_range(speed).map(|distance| distance / cell_width);
        let (cells, fastest) = (speeds.len(), speeds.iter().copied().fold(0.0, f64::max));
        self.weights.resize((range(fastest)[1] as usize + 1).min(self.padded.len() - cells) * cells, 0.0);
        for (index, weights) in self.weights.chunks_exact_mut(cells).enumerate() {
            for (weight, &speed) in weights.iter_mut().zip(speeds) {
                let [near, far] = range(speed);
                let of = |offset: f64| (part_before(far - offset) - part_before(near - offset)) / (far - near);
                *weight = of(index as f64 + 1.0) + if index == 0 { of(0.0) } else { 0.0 };
            }
        }
    }

    /// Replaces each cell's value by the mean over its partners. Beyond an exit the road is empty.
    #[inline(always)]
    pub fn look(&mut self, row: &mut [f64]) {
        let cells = row.len();
        self.padded[..cells].copy_from_slice(row);
        if self.is_ring {
            self.padded[cells..].iter_mut().zip(row.iter().cycle()).for_each(|(beyond, value)| *beyond = *value);
        }
        row.fill(0.0);
        for (index, weights) in self.weights.chunks_exact(cells).enumerate() {
            for ((value, weight), ahead) in row.iter_mut().zip(weights).zip(&self.padded[index + 1..]) {
                *value += weight * ahead;
            }
        }
    }
}
