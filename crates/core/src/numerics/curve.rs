//! A function on [0, ∞) as a table with a continuous slope, continued by a straight line.

use super::lanewise::{SHIFT, limited_slope, max, min};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Curve {
    /// The cubic's coefficients on each interval, and last those of the straight line.
    pieces: Arc<[[f64; 4]]>,
    intervals_per_unit: f64,
}

impl Curve {
    /// Samples `function` on [0, `end`]. Monotone samples give a monotone curve.
    pub fn sample(end: f64, intervals: usize, tail_slope: f64, function: impl Fn(f64) -> f64) -> Self {
        let width = end / intervals as f64;
        Self::through((0..=intervals).map(|i| function(i as f64 * width)).collect(), width, tail_slope)
    }

    /// Through three or more `values` that lie `width` apart, from zero on.
    pub fn through(values: Vec<f64>, width: f64, tail_slope: f64) -> Self {
        let intervals = values.len() - 1;
        let rises: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let at_end = |nearest: f64, next: f64| limited_slope(nearest, 2.0 * nearest - next);
        let slope = |node: usize| match node {
            0 => at_end(rises[0], rises[1]),
            _ if node == intervals => at_end(rises[node - 1], rises[node - 2]),
            _ => limited_slope(rises[node - 1], rises[node]),
        };
        let mut pieces: Vec<[f64; 4]> = (0..intervals)
            .map(|i| {
                let (start, stop) = (slope(i), slope(i + 1));
                [values[i], start, 3.0 * rises[i] - 2.0 * start - stop, start + stop - 2.0 * rises[i]]
            })
            .collect();
        pieces.push([values[intervals], tail_slope * width, 0.0, 0.0]);
        Self { pieces: pieces.into(), intervals_per_unit: 1.0 / width }
    }

    #[inline(always)]
    fn locate(&self, x: f64) -> ([f64; 4], f64) {
        let position = max(x, 0.0) * self.intervals_per_unit;
        let Some(last) = self.pieces.len().checked_sub(1) else { return ([0.0; 4], 0.0) };
        let shifted = min(max(position - 0.5, 0.0), last as f64) + SHIFT;
        (self.pieces[(shifted.to_bits() as u32 as usize).min(last)], position - (shifted - SHIFT))
    }

    #[inline(always)]
    pub fn value(&self, x: f64) -> f64 {
        let ([a, b, c, d], t) = self.locate(x);
        a + t * (b + t * (c + t * d))
    }

    #[inline(always)]
    pub fn slope(&self, x: f64) -> f64 {
        let ([_, b, c, d], t) = self.locate(x);
        (b + t * (2.0 * c + t * 3.0 * d)) * self.intervals_per_unit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_a_smooth_function_and_then_its_tail() {
        let curve = Curve::sample(1.0, 512, -2.0, |x| (-x).exp());
        for x in [0.0, 0.1234, 0.77, 0.9999f64] {
            assert!((curve.value(x) - (-x).exp()).abs() < 1e-9);
            assert!((curve.slope(x) + (-x).exp()).abs() < 1e-5);
        }
        assert!((curve.value(3.0) - ((-1f64).exp() - 4.0)).abs() < 1e-12);
    }
}
