//! The cyclic tridiagonal system of one implicit diffusion stage:
//!
//! ```text
//! xᵢ + behindᵢ·(xᵢ − xᵢ₋₁) + aheadᵢ·(xᵢ − xᵢ₊₁) = bᵢ
//! ```
//!
//! The weights are non-negative, so no pivoting is needed. Zero weights at the ends open the ring.

#[derive(Clone, Debug)]
pub struct Tridiagonal {
    pub behind: Vec<f64>,
    pub ahead: Vec<f64>,
}

/// Keeps a decaying recurrence out of the subnormal numbers, which are slow.
const TINY: f64 = 1e-150;

impl Tridiagonal {
    pub fn new(size: usize) -> Self {
        Self { behind: vec![0.0; size], ahead: vec![0.0; size] }
    }

    /// Replaces b by x, and uses up the weights.
    #[inline(always)]
    pub fn solve(&mut self, values: &mut [f64]) {
        let last = values.len() - 1;
        let (behind, ahead) = (&mut self.behind[..=last], &mut self.ahead[..=last]);

        // Eliminate forwards, to xᵢ = valuesᵢ + aheadᵢ·xᵢ₊₁ + behindᵢ·x_last.
        let (mut constant, mut on_next, mut on_last) = (0.0, 0.0, 1.0);
        for i in 0..last {
            let scale = 1.0 / (1.0 + behind[i] + ahead[i] - behind[i] * on_next);
            constant = (values[i] + TINY + behind[i] * constant) * scale;
            on_last = (TINY + behind[i] * on_last) * scale;
            on_next = ahead[i] * scale;
            (values[i], ahead[i], behind[i]) = (constant, on_next, on_last);
        }
        // Substitute backwards, to xᵢ = valuesᵢ + behindᵢ·x_last.
        (constant, on_last) = (0.0, 1.0);
        for i in (0..last).rev() {
            constant = values[i] + ahead[i] * constant;
            on_last = behind[i] + ahead[i] * on_last;
            (values[i], behind[i]) = (constant, on_last);
        }
        let known = values[last] + behind[last] * values[last - 1] + ahead[last] * values[0];
        let x_last = known / (1.0 + behind[last] * (1.0 - behind[last - 1]) + ahead[last] * (1.0 - behind[0]));
        for i in 0..last {
            values[i] += behind[i] * x_last;
        }
        values[last] = x_last;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solutions_satisfy_random_open_and_cyclic_systems() {
        let mut random = fastrand::Rng::with_seed(2);
        for case in 0..300 {
            let size = random.usize(10..700);
            let stiffness = 10f64.powf(random.f64() * 6.0 - 3.0);
            let mut system = Tridiagonal::new(size);
            system.behind.fill_with(|| random.f64() * stiffness);
            system.ahead.fill_with(|| random.f64() * stiffness);
            if case % 2 == 0 {
                (system.behind[0], system.ahead[size - 1]) = (0.0, 0.0);
            }
            let given: Vec<f64> = (0..size).map(|_| random.f64()).collect();
            let mut x = given.clone();
            system.clone().solve(&mut x);
            for i in 0..size {
                let left = x[i]
                    + system.behind[i] * (x[i] - x[(i + size - 1) % size])
                    + system.ahead[i] * (x[i] - x[(i + 1) % size]);
                assert!((left - given[i]).abs() < 1e-10, "case {case}, row {i}");
            }
        }
    }
}
