//! An evolution strategy: it finds low ground on a rough surface in few, parallel evaluations.
//!
//! Each generation is drawn around a mean, in mirrored pairs, and the better half pulls the mean to itself.

use fastrand::Rng;

const PAIRS: usize = 6;

pub struct Evolution {
    pub mean: Vec<f64>,
    random: Rng,
}

impl Evolution {
    /// The same start gives the same search.
    pub fn new(mean: Vec<f64>) -> Self {
        Self { mean, random: Rng::with_seed(1) }
    }

    /// Points to try, at a standard deviation of `spread` in each coordinate.
    pub fn generation(&mut self, spread: f64) -> Vec<Vec<f64>> {
        let mut points = Vec::new();
        for _ in 0..PAIRS {
            // Twelve even numbers sum to a nearly normal one.
            let mut normal = || (0..12).map(|_| self.random.f64()).sum::<f64>() - 6.0;
            let offset: Vec<f64> = self.mean.iter().map(|_| spread * normal()).collect();
            points
                .extend([1.0, -1.0].map(|sign| self.mean.iter().zip(&offset).map(|(at, by)| at + sign * by).collect()));
        }
        points
    }

    /// Moves to the lowest of the points that were tried, each given with its height.
    pub fn learn(&mut self, mut tried: Vec<(f64, Vec<f64>)>) {
        tried.retain(|(height, _)| height.is_finite());
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        tried.truncate(PAIRS);
        let weight = |rank: usize| libm::log((PAIRS as f64 + 0.5) / (rank + 1) as f64);
        let total: f64 = (0..tried.len()).map(weight).sum();
        for (axis, mean) in self.mean.iter_mut().enumerate().filter(|_| !tried.is_empty()) {
            *mean = tried.iter().enumerate().map(|(rank, (_, point))| weight(rank) * point[axis]).sum::<f64>() / total;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_bottom_of_a_rough_bowl() {
        let height = |point: &[f64]| point.iter().map(|x| (x - 1.0).powi(2) + 0.02 * (90.0 * x).sin()).sum::<f64>();
        let mut search = Evolution::new(vec![0.0; 10]);
        for generation in 0..40 {
            let points = search.generation(0.4 * 0.95f64.powi(generation));
            search.learn(points.into_iter().map(|point| (height(&point), point)).collect());
        }
        assert!(search.mean.iter().all(|x| (x - 1.0).abs() < 0.2), "{:?}", search.mean);
    }
}
