//! Random arrivals: a Poisson count for each short interval.
//!
//! A count is a function of the seed, the entry and the interval's number alone. So a rewind draws the
//! same, and a higher demand never draws fewer.

use fastrand::Rng;

/// In seconds. Its vehicles arrive evenly.
pub const INTERVAL: u32 = 10;
/// A larger mean is drawn in parts, since e to its negative would underflow.
const LARGEST_MEAN: f64 = 500.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Draws(u64);

impl Draws {
    pub fn new(seed: u64, entry: usize) -> Self {
        Self(Rng::with_seed(Rng::with_seed(seed).u64(..) ^ entry as u64).u64(..))
    }

    /// By inverting the distribution.
    pub fn count(self, interval: u64, mean: f64) -> f64 {
        let mut random = Rng::with_seed(Rng::with_seed(self.0 ^ interval).u64(..));
        let parts = (mean / LARGEST_MEAN).ceil();
        let part = |_| {
            let (mean, mut rest, mut count) = (mean / parts, random.f64(), 0.0);
            let mut chance = libm::exp(-mean);
            while rest >= chance && chance > 0.0 {
                (rest, count) = (rest - chance, count + 1.0);
                chance *= mean / count;
            }
            count
        };
        (0..parts as u32).map(part).fold(0.0, |sum, count| sum + count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_poissons_mean_and_variance_and_no_memory() {
        const COUNT: u64 = 40_000;
        for mean in [0.3, 4.5, 1200.0] {
            let miss = |seed: u64, entry: usize, interval: u64| {
                (Draws::new(seed, entry).count(interval, mean) - mean) / mean.sqrt()
            };
            let average = |value: &dyn Fn(u64) -> f64| (0..COUNT).map(value).sum::<f64>() / COUNT as f64;
            assert!(
                average(&|at| miss(1, 0, at)).abs() < 0.02
                    && (average(&|at| miss(1, 0, at).powi(2)) - 1.0).abs() < 0.045
            );
            for (seed, entry, lag) in [(1, 0, 1), (1, 1, 0), (2, 0, 0)] {
                assert!(average(&|at| miss(1, 0, at) * miss(seed, entry, at + lag)).abs() < 0.02, "{mean}");
            }
        }
    }
}
