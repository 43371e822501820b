//! Each cell's own fundamental diagram.

use super::Road;
use crate::model::{Laws, LocalDiagram, Site};
use std::collections::BTreeMap;

/// Cells in a taper share a diagram if their desired speeds agree this closely.
const TAPER_RESOLUTION: f64 = 0.01;

#[derive(Clone, Debug)]
pub struct Diagrams {
    distinct: Vec<LocalDiagram>,
    /// By cell.
    indices: Vec<u32>,
}

impl Diagrams {
    pub fn new(laws: &dyn Laws, vehicle_length: f64, road: &Road) -> Self {
        let (mut distinct, mut known) = (Vec::new(), BTreeMap::new());
        let mut indices = Vec::with_capacity(road.cells());
        for run in road.desired_speed.chunk_by(|a, b| a == b) {
            let speed = run[0];
            let level = if run.len() > 1 { speed } else { (speed.ln() / TAPER_RESOLUTION).round() };
            let index = *known.entry((run.len() > 1, level.to_bits())).or_insert_with(|| {
                distinct.push(LocalDiagram::new(laws, vehicle_length, Site::level(speed)));
                distinct.len() as u32 - 1
            });
            indices.resize(indices.len() + run.len(), index);
        }
        Self { distinct, indices }
    }
}

impl std::ops::Index<usize> for Diagrams {
    type Output = LocalDiagram;

    fn index(&self, cell: usize) -> &LocalDiagram {
        &self.distinct[self.indices[cell] as usize]
    }
}
