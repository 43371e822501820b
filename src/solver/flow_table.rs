//! A fundamental diagram q(ρ) = ρVₑ as short parabolas, for the kinematic wave solver.

use crate::model::Diagram;
use crate::numerics::lanewise::{max, min};

const INTERVALS: usize = 2048;
/// A change of the wave speed by less than this, in m/s from one interval to the next, is rounding.
const STRAIGHT: f64 = 1e-7;

#[derive(Clone)]
pub struct FlowTable {
    pub diagram: Diagram,
    /// Each parabola's coefficients, and the number of inflections below it. The last goes on without end.
    pieces: Vec<[f64; 4]>,
    intervals_per_unit: f64,
    /// Density and flow at each hump and trough.
    pub turning_points: Vec<(f64, f64)>,
    /// Density and the size of the wave speed, at each inflection.
    inflections: Vec<(f64, f64)>,
}

impl FlowTable {
    pub fn new(diagram: &Diagram) -> Self {
        let width = diagram.end() / INTERVALS as f64;
        let flow = |place: f64| place * width * diagram.speed(place * width, diagram.plain_site());
        let (mut pieces, mut inflections, mut is_convex) = (Vec::new(), Vec::new(), false);
        for place in (0..=INTERVALS).map(|interval| interval as f64) {
            let [start, middle, end] = [0.0, 0.5, 1.0].map(|part| flow(place + part));
            let (slope, bend) = (4.0 * middle - 3.0 * start - end, 2.0 * (start + end) - 4.0 * middle);
            if bend.abs() > STRAIGHT * width && std::mem::replace(&mut is_convex, bend > 0.0) != is_convex {
                inflections.push((place * width, slope.abs() / width));
            }
            pieces.push([start, slope, bend, inflections.len() as f64]);
        }
        // The diagram may end in a kink.
        inflections.push((diagram.end(), diagram.wave(diagram.end() - 1e-6 * width).abs()));
        Self {
            diagram: diagram.clone(),
            pieces,
            intervals_per_unit: 1.0 / width,
            turning_points: diagram.turning_points(),
            inflections,
        }
    }

    /// The flow of each density, and the number of inflections below it.
    #[inline(always)]
    pub fn look_up(&self, densities: &[f64], flows: &mut [f64], bends: &mut [f64]) {
        // Adding this leaves the nearest whole number in the low bits.
        const SHIFT: f64 = 1.5 * (1u64 << 52) as f64;
        let pieces = &self.pieces[..=INTERVALS];
        for ((&density, flow), bend) in densities.iter().zip(flows).zip(bends) {
            let place = max(density * self.intervals_per_unit, 0.0);
            let shifted = min(max(place - 0.5, 0.0), INTERVALS as f64) + SHIFT;
            let ([a, b, c, count], part) =
                (pieces[(shifted.to_bits() as u32 as usize).min(INTERVALS)], place - (shifted - SHIFT));
            (*flow, *bend) = (a + part * (b + part * c), count);
        }
    }

    /// Of any density from `low` to `high`.
    pub fn fastest_wave(&self, low: f64, high: f64) -> f64 {
        let inside =
            self.inflections.iter().filter(|(density, _)| (low..=high).contains(density)).map(|(_, wave)| *wave);
        inside.chain([low, high].map(|density| self.diagram.wave(density).abs())).fold(0.0, f64::max)
    }
}
