//! Each cell's own fundamental diagram.

use super::Road;
use crate::model::{Laws, LocalDiagram, Site};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Cells in a taper share a diagram if their desired speeds agree this closely.
const TAPER_RESOLUTION: f64 = 0.01;

/// The diagrams of one model, by desired speed.
pub type KnownDiagrams = BTreeMap<(bool, u64), Arc<LocalDiagram>>;

#[derive(Clone, Debug, Default)]
pub struct Diagrams {
    distinct: Vec<Arc<LocalDiagram>>,
    /// By cell.
    indices: Vec<u32>,
}

impl Diagrams {
    pub fn new(laws: &dyn Laws, vehicle_length: f64, road: &Road) -> Self {
        Self::among(&mut KnownDiagrams::new(), laws, vehicle_length, road)
    }

    pub fn among(shared: &mut KnownDiagrams, laws: &dyn Laws, vehicle_length: f64, road: &Road) -> Self {
        let (mut distinct, mut known) = (Vec::new(), BTreeMap::new());
        let mut indices = Vec::with_capacity(road.cells());
        for run in road.desired_speed.chunk_by(|a, b| a == b) {
            let speed = run[0];
            let level = if run.len() > 1 { speed } else { (libm::log(speed) / TAPER_RESOLUTION).round() };
            let key = (run.len() > 1, level.to_bits());
            let index = *known.entry(key).or_insert_with(|| {
                let make = || Arc::new(LocalDiagram::new(laws, vehicle_length, Site::level(speed)));
                distinct.push(shared.entry(key).or_insert_with(make).clone());
                distinct.len() as u32 - 1
            });
            indices.resize(indices.len() + run.len(), index);
        }
        Self { distinct, indices }
    }

    /// For a road whose cells are those of others: each of `cells` is another road's diagrams, and a cell there.
    pub fn gathered<'a>(cells: impl Iterator<Item = (&'a Self, usize)>) -> Self {
        let mut all = Self::default();
        for diagram in cells.map(|(own, cell)| &own.distinct[own.indices[cell] as usize]) {
            if all.distinct.last().is_none_or(|last| !Arc::ptr_eq(last, diagram)) {
                all.distinct.push(diagram.clone());
            }
            all.indices.push(all.distinct.len() as u32 - 1);
        }
        all
    }
}

impl std::ops::Index<usize> for Diagrams {
    type Output = LocalDiagram;

    fn index(&self, cell: usize) -> &LocalDiagram {
        &self.distinct[self.indices[cell] as usize]
    }
}
