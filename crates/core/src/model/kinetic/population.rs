//! The vehicles of every class in every cell.

use super::{Classes, Variant};
use crate::model::{EMPTY, State};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Population {
    pub classes: Arc<Classes>,
    pub cells: usize,
    /// Densities, row by row, with the cells of a row side by side.
    pub values: Vec<f64>,
    /// By cell. Only the reduced equation evolves it.
    pub covariance: Vec<f64>,
}

impl Population {
    pub fn new(classes: &Arc<Classes>, cells: usize) -> Self {
        Self {
            classes: classes.clone(),
            cells,
            values: vec![0.0; classes.rows() * cells],
            covariance: vec![0.0; cells],
        }
    }

    /// The density of each row in one cell.
    pub fn column(&self, cell: usize) -> impl Iterator<Item = f64> {
        self.values[cell..].iter().step_by(self.cells).copied()
    }

    pub fn shares(&self, cell: usize) -> Vec<f64> {
        let density = self.column(cell).sum::<f64>().max(f64::MIN_POSITIVE);
        self.column(cell).map(|value| value / density).collect()
    }

    /// `shares` need not sum to 1.
    pub fn set_cell(&mut self, cell: usize, shares: &[f64], density: f64, covariance: f64) {
        let scale = density / shares.iter().sum::<f64>();
        for (value, share) in self.values[cell..].iter_mut().step_by(self.cells).zip(shares) {
            *value = share * scale;
        }
        self.covariance[cell] = covariance;
    }

    /// Adds a density of vehicles as a free road would bring them, the fast more often, but at `ratio` times their speeds.
    pub fn join(&mut self, cell: usize, added: f64, ratio: f64) {
        let classes = &self.classes;
        let flow: f64 = classes.nodes().zip(&classes.free_shares).map(|(node, share)| node as f64 * share).sum();
        for group in &classes.groups {
            for (node, share) in classes.free_shares[group.clone()].iter().enumerate() {
                let (part, place) = (added * node as f64 * share / flow, node as f64 * ratio.min(1.0));
                self.values[(group.start + place.floor() as usize) * self.cells + cell] += part * (1.0 - place.fract());
                self.values[(group.start + place.ceil() as usize) * self.cells + cell] += part * place.fract();
            }
        }
    }

    /// Takes up to a density of vehicles away, from each class in proportion to its flow. Returns what it has taken.
    pub fn leave(&mut self, cell: usize, wanted: f64) -> f64 {
        let flow: f64 = self.classes.nodes().zip(self.column(cell)).map(|(node, value)| node as f64 * value).sum();
        let take = |(node, value): (usize, &mut f64)| {
            let taken = *value * (wanted * node as f64 / flow.max(f64::MIN_POSITIVE)).min(1.0);
            *value -= taken;
            taken
        };
        self.classes.nodes().zip(self.values[cell..].iter_mut().step_by(self.cells)).map(take).sum()
    }

    /// Sums over the desired speeds: one row for each node.
    #[inline(always)]
    pub fn sum_by_speed(&self, sums: &mut [f64]) {
        sums.fill(0.0);
        for group in &self.classes.groups {
            for (sum, value) in sums.iter_mut().zip(&self.values[group.start * self.cells..group.end * self.cells]) {
                *sum += value;
            }
        }
    }

    /// The density at each node in one cell.
    pub fn by_speed(&self, cell: usize) -> Vec<f64> {
        let mut sums = vec![0.0; self.classes.speeds];
        self.classes.nodes().zip(self.column(cell)).for_each(|(node, value)| sums[node] += value);
        sums
    }

    /// The mean of v^`power` times v₀^`wish_power`, times the density: the paper's m_k,l.
    #[cfg(test)]
    pub fn moment(&self, cell: usize, power: i32, wish_power: i32) -> f64 {
        let classes = &self.classes;
        let rows = classes.groups.iter().flat_map(|group| (0..group.len()).map(|node| (node, group.len() - 1)));
        rows.zip(self.column(cell))
            .map(|((node, wish), value)| value * classes.speed(node).powi(power) * classes.speed(wish).powi(wish_power))
            .sum()
    }

    pub fn read(&self, states: &mut [State]) {
        const CHUNK: usize = 64;
        let classes = &self.classes;
        for (chunk, states) in states.chunks_mut(CHUNK).enumerate() {
            // The sums of 1, v, v², v₀ and vv₀.
            let mut sums = [[0.0; CHUNK]; 5];
            for group in &classes.groups {
                let (wish, mut own) = (classes.speed(group.len() - 1), [[0.0; CHUNK]; 3]);
                for (node, row) in group.clone().enumerate() {
                    let speed = classes.speed(node);
                    for (i, value) in
                        self.values[row * self.cells + chunk * CHUNK..][..states.len().min(CHUNK)].iter().enumerate()
                    {
                        own[0][i] += value;
                        own[1][i] += value * speed;
                        own[2][i] += value * speed * speed;
                    }
                }
                for (sum, (part, factor)) in sums.iter_mut().zip([(0, 1.0), (1, 1.0), (2, 1.0), (0, wish), (1, wish)]) {
                    sum.iter_mut().zip(own[part]).for_each(|(sum, own)| *sum += factor * own);
                }
            }
            for (i, state) in states.iter_mut().enumerate() {
                let density = sums[0][i];
                let [speed, square, wish, product] = [1, 2, 3, 4].map(|k| sums[k][i] / density);
                let covariance = match classes.variant {
                    Variant::PaveriFontana => product - speed * wish,
                    Variant::Reduced => self.covariance[chunk * CHUNK + i],
                    _ => 0.0,
                };
                *state = match density < EMPTY {
                    true => State::new(density, 0.5 * classes.speed(classes.speeds - 1), classes.desired_variance),
                    false => {
                        State { density, speed, variance: (square - speed * speed).max(0.0), covariance, trucks: 0.0 }
                    }
                };
            }
        }
    }
}
