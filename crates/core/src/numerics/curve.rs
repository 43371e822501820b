//! A function on [0, ∞) as a table with a continuous slope, continued by a straight line.

use super::lanewise::{SHIFT, each, limited_slope, max, min};
use super::rows::{BLOCK, Block};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Curve {
    /// The cubic's coefficients on each interval, and last those of the straight line.
    pieces: Arc<[[f64; 4]]>,
    intervals_per_unit: f64,
}

impl Curve {
    /// A straight line through the origin, which needs no table.
    pub fn line(slope: f64) -> Self {
        Self::of_cubics(&[0.0], |_| 0.0, 1.0, slope)
    }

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
        Self::of_cubics(&values, slope, width, tail_slope)
    }

    /// Through values with their known slopes, which makes it fourth order. It ends level.
    pub fn with_slopes(nodes: &[(f64, f64)], width: f64) -> Self {
        let values: Vec<f64> = nodes.iter().map(|node| node.0).collect();
        let slope = |node: usize| {
            // A steeper slope, as at the foot of a root, would overshoot.
            let rises = [node.saturating_sub(1), (node + 1).min(nodes.len() - 1)]
                .map(|other| (values[other] - values[node]).abs());
            let (own, most) = (nodes[node].1 * width, 3.0 * rises[0].max(rises[1]));
            if own.is_nan() { 0.0 } else { own.clamp(-most, most) }
        };
        Self::of_cubics(&values, slope, width, 0.0)
    }

    /// `slope` is the rise over one interval.
    fn of_cubics(values: &[f64], slope: impl Fn(usize) -> f64, width: f64, tail_slope: f64) -> Self {
        let cubic = |(node, pair): (usize, &[f64])| {
            let (rise, start, stop) = (pair[1] - pair[0], slope(node), slope(node + 1));
            [pair[0], start, 3.0 * rise - 2.0 * start - stop, start + stop - 2.0 * rise]
        };
        let tail = [values[values.len() - 1], tail_slope * width, 0.0, 0.0];
        Self {
            pieces: values.windows(2).enumerate().map(cubic).chain([tail]).collect(),
            intervals_per_unit: 1.0 / width,
        }
    }

    #[inline(always)]
    fn place(&self, x: f64, last: usize) -> (usize, f64) {
        let position = max(x, 0.0) * self.intervals_per_unit;
        let shifted = min(max(position - 0.5, 0.0), last as f64) + SHIFT;
        (shifted.to_bits() as u32 as usize, position - (shifted - SHIFT))
    }

    #[inline(always)]
    fn locate(&self, x: f64) -> ([f64; 4], f64) {
        let Some(last) = self.pieces.len().checked_sub(1) else { return ([0.0; 4], 0.0) };
        let (piece, offset) = self.place(x, last);
        (self.pieces[piece.min(last)], offset)
    }

    /// The four coefficients as rows. Inlined, this would use the processor's gathers, which are slower than plain loads.
    #[inline(never)]
    fn fetch(&self, places: &[usize; BLOCK], cubics: &mut [Block; 4]) {
        for (index, pair) in places.as_chunks::<2>().0.iter().enumerate() {
            let (first, second) = (self.pieces[pair[0]], self.pieces[pair[1]]);
            for k in 0..4 {
                cubics[k].as_chunks_mut().0[index] = [first[k], second[k]];
            }
        }
    }

    /// The values and the slopes for a block.
    #[inline(always)]
    pub fn over(&self, xs: &[f64]) -> [Block; 2] {
        if let [[start, slope, ..]] = *self.pieces {
            return [each(|lane| start + slope * max(xs[lane], 0.0)), [slope; BLOCK]];
        }
        let (mut places, mut offsets, mut cubics) = ([0; BLOCK], [0.0; BLOCK], [[0.0; BLOCK]; 4]);
        let (last, xs, mut found) = (self.pieces.len() - 1, &xs[..BLOCK], [[0.0; BLOCK]; 2]);
        for lane in 0..BLOCK {
            (places[lane], offsets[lane]) = self.place(xs[lane], last);
        }
        self.fetch(&places, &mut cubics);
        for lane in 0..BLOCK {
            let ([a, b, c, d], t) = (each(|k| cubics[k][lane]), offsets[lane]);
            found[0][lane] = a + t * (b + t * (c + t * d));
            found[1][lane] = (b + t * (2.0 * c + t * 3.0 * d)) * self.intervals_per_unit;
        }
        found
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
        let xs: Block = std::array::from_fn(|lane| 0.07 * lane as f64 - 0.1);
        assert_eq!(curve.over(&xs), [xs.map(|x| curve.value(x)), xs.map(|x| curve.slope(x))]);
        assert!((curve.value(3.0) - ((-1f64).exp() - 4.0)).abs() < 1e-12);
    }
}
