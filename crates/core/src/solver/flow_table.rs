//! A diagram as a few wide polynomials, for the kinematic wave solver. Neighbouring cells mostly lie
//! on the same one, so that it is evaluated for a whole block of them at once.

use crate::model::Diagram;
use crate::numerics::lanewise::{each, horner, max, min};
use crate::numerics::rows::BLOCK;
use std::ops::Range;

const COEFFICIENTS: usize = 6;
/// In m/s: how far a polynomial may lie from the diagram.
const TOLERANCE: f64 = 1e-7;
/// A change of the wave speed by less than this, in m/s from one interval to the next, is rounding.
const STRAIGHT: f64 = 1e-7;

#[derive(Clone)]
pub struct FlowTable {
    pub diagram: Diagram,
    /// The last goes on without end.
    pieces: Vec<Piece>,
    /// By interval of the diagram: its piece.
    indices: Vec<usize>,
    intervals_per_unit: f64,
    /// Density and flow at each hump and trough before standstill.
    pub turning_points: Vec<(f64, f64)>,
    /// Density and the size of the wave speed, at each inflection.
    inflections: Vec<(f64, f64)>,
}

#[derive(Clone, Copy)]
struct Piece {
    start: f64,
    end: f64,
    /// The polynomial of the speed over the density from `start` on, the highest power first.
    coefficients: [f64; COEFFICIENTS],
    /// The number of inflections below it.
    bends: f64,
}

impl Piece {
    /// Through `speed` at the Chebyshev points from `start` to `end`, by Newton's divided differences.
    fn through(speed: impl Fn(f64) -> f64, start: f64, end: f64, bends: f64) -> Self {
        let angle = std::f64::consts::FRAC_PI_2 / (COEFFICIENTS - 1) as f64;
        let nodes: [f64; COEFFICIENTS] = each(|k| (end - start) * libm::sin(k as f64 * angle).powi(2));
        let mut differences = nodes.map(|node| speed(start + node));
        for order in 1..COEFFICIENTS {
            for k in (order..COEFFICIENTS).rev() {
                differences[k] = (differences[k] - differences[k - 1]) / (nodes[k] - nodes[k - order]);
            }
        }
        let mut coefficients = [0.0; COEFFICIENTS];
        for (node, difference) in nodes.into_iter().zip(differences).rev() {
            coefficients = each(|k| coefficients.get(k + 1).unwrap_or(&difference) - node * coefficients[k]);
        }
        Self { start, end, coefficients, bends }
    }

    /// Has its sign bit set if `density` lies outside.
    #[inline(always)]
    fn outside(&self, density: f64) -> i64 {
        ((density - self.start).to_bits() | (self.end - density).to_bits()) as i64
    }

    #[inline(always)]
    fn speed(&self, density: f64) -> f64 {
        horner(self.coefficients, density - self.start)
    }
}

impl FlowTable {
    pub fn new(diagram: &Diagram) -> Self {
        let (count, width) = (Diagram::INTERVALS, diagram.end() / Diagram::INTERVALS as f64);
        let turning_points =
            diagram.turning_points().into_iter().filter(|&(_, flow)| flow > STRAIGHT * width).collect();
        let mut table = Self {
            diagram: diagram.clone(),
            pieces: Vec::new(),
            indices: Vec::new(),
            intervals_per_unit: 1.0 / width,
            turning_points,
            inflections: Vec::new(),
        };
        let flow = |place: f64| place * width * diagram.speed(place * width, diagram.plain_site());
        let mut is_convex = false;
        for interval in 0..count {
            let [start, middle, end] = [0.0, 0.5, 1.0].map(|part| flow(interval as f64 + part));
            let bend = 2.0 * (start + end) - 4.0 * middle;
            if bend.abs() > STRAIGHT * width && std::mem::replace(&mut is_convex, bend > 0.0) != is_convex {
                table.cover(table.indices.len()..interval);
                table.inflections.push((interval as f64 * width, diagram.wave(interval as f64 * width).abs()));
            }
        }
        table.cover(table.indices.len()..count);
        let (end, site) = (diagram.end(), diagram.plain_site());
        let coefficients = [0.0, 0.0, 0.0, 0.0, diagram.slope(end + width, site), diagram.speed(end, site)];
        table.indices.push(table.pieces.len());
        table.pieces.push(Piece {
            start: end,
            end: f64::INFINITY,
            coefficients,
            bends: table.inflections.len() as f64,
        });
        // The diagram may end in a kink.
        table.inflections.push((end, diagram.wave(end - 1e-6 * width).abs()));
        table
    }

    /// Halves `intervals` until one piece fits each part. On a single one the diagram is a cubic.
    fn cover(&mut self, intervals: Range<usize>) {
        if intervals.is_empty() {
            return;
        }
        let speed = |density: f64| self.diagram.speed(density, self.diagram.plain_site());
        let at = |interval: usize, part: f64| (interval as f64 + part) / self.intervals_per_unit;
        let piece =
            Piece::through(speed, at(intervals.start, 0.0), at(intervals.end, 0.0), self.inflections.len() as f64);
        let mut checked = intervals.clone().flat_map(|interval| [at(interval, 0.25), at(interval, 0.75)]);
        if intervals.len() == 1 || checked.all(|density| (piece.speed(density) - speed(density)).abs() < TOLERANCE) {
            self.indices.resize(intervals.end, self.pieces.len());
            self.pieces.push(piece);
        } else {
            let middle = intervals.start.midpoint(intervals.end);
            self.cover(intervals.start..middle);
            self.cover(middle..intervals.end);
        }
    }

    #[inline(always)]
    fn piece(&self, density: f64) -> &Piece {
        &self.pieces[self.indices[min(density * self.intervals_per_unit, Diagram::INTERVALS as f64) as u32 as usize]]
    }

    /// The speed and the flow of each density, and the number of inflections below it. The rows are whole blocks.
    #[inline(always)]
    pub fn look_up(&self, densities: &[f64], [speeds, flows, bends]: [&mut [f64]; 3]) {
        let mut piece = self.piece(densities[0]);
        let outputs = speeds
            .as_chunks_mut::<BLOCK>()
            .0
            .iter_mut()
            .zip(flows.as_chunks_mut::<BLOCK>().0)
            .zip(bends.as_chunks_mut::<BLOCK>().0);
        for (densities, ((speeds, flows), bends)) in densities.as_chunks::<BLOCK>().0.iter().zip(outputs) {
            let (usual, densities): (_, [f64; BLOCK]) = (*piece, each(|i| max(densities[i], 0.0)));
            (*speeds, *bends) = (each(|i| usual.speed(densities[i])), [usual.bends; BLOCK]);
            if densities.iter().fold(0, |any, &density| any | usual.outside(density)) < 0 {
                piece = self.piece(densities[BLOCK - 1]);
                self.mend(&densities, [usual, *piece], speeds, bends);
            }
            *flows = each(|i| densities[i] * speeds[i]);
        }
    }

    /// Corrects a block that was taken to lie on `usual`, but ends on `next`.
    #[inline(always)]
    fn mend(
        &self,
        densities: &[f64; BLOCK],
        [usual, next]: [Piece; 2],
        speeds: &mut [f64; BLOCK],
        bends: &mut [f64; BLOCK],
    ) {
        let mut strays = 0u64;
        for i in 0..BLOCK {
            let (is_usual, there) = (usual.outside(densities[i]) >= 0, next.speed(densities[i]));
            (speeds[i], bends[i]) = if is_usual { (speeds[i], usual.bends) } else { (there, next.bends) };
            strays |= ((usual.outside(densities[i]) & next.outside(densities[i])) as u64 >> 63) << i;
        }
        while strays > 0 {
            let i = strays.trailing_zeros() as usize;
            let own = self.piece(densities[i]);
            (speeds[i], bends[i], strays) = (own.speed(densities[i]), own.bends, strays & (strays - 1));
        }
    }

    /// The fastest wave of any density from `low` to `high`.
    pub fn fastest_wave(&self, low: f64, high: f64) -> f64 {
        let inside =
            self.inflections.iter().filter(|(density, _)| (low..=high).contains(density)).map(|(_, wave)| *wave);
        inside.chain([low, high].map(|density| self.diagram.wave(density).abs())).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_of_any_spread_follow_every_diagram() {
        let mut random = fastrand::Rng::with_seed(5);
        for name in ["kinetic", "greenshields", "kerner-konhauser", "measured"] {
            let text =
                format!("(model: \"lwr\", diagram: {name:?}, measured: [(10, 110), (25, 80), (30, 40), (60, 30)])");
            let diagram = Diagram::new(&crate::tests::from_ron(&text).parameters());
            let table = FlowTable::new(&diagram);
            for _ in 0..500 {
                let (least, spread) = (0.15 * random.f64(), 10f64.powf(-1.0 - 4.0 * random.f64()));
                let densities = [(); BLOCK].map(|()| least + spread * random.f64());
                let mut found = [[0.0; BLOCK]; 3];
                table.look_up(&densities, found.each_mut().map(|row| &mut row[..]));
                for (density, speed) in densities.into_iter().zip(found[0]) {
                    assert!(
                        (speed - diagram.speed(density, diagram.plain_site())).abs() < 2.0 * TOLERANCE,
                        "{name} at {density}"
                    );
                }
            }
        }
    }
}
