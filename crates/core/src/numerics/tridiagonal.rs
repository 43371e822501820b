//! The cyclic tridiagonal system of one implicit diffusion stage:
//!
//! ```text
//! xᵢ + behindᵢ·(xᵢ − xᵢ₋₁) + aheadᵢ·(xᵢ − xᵢ₊₁) = bᵢ
//! ```
//!
//! It is solved by cyclic reduction, which halves the system until one unknown is left. Unlike
//! elimination in sequence, no step waits for the one before, so the loops vectorise. The weights
//! are non-negative, so nothing cancels. Zero weights at the ends open the ring.

use super::lanewise::{each, with_instructions};
use super::rows::Rows;

#[derive(Clone, Debug)]
pub struct Tridiagonal {
    ones: Vec<f64>,
    levels: Vec<Level>,
}

/// Rows hold the weights on xᵢ itself, behind and ahead, and the right side.
#[derive(Clone, Debug)]
struct Level {
    /// The odd equations of the system above, divided by their diagonals, after a copy of the last.
    odd: Rows<4>,
    /// The system of its even unknowns.
    even: Rows<4>,
}

impl Tridiagonal {
    pub fn new(size: usize) -> Self {
        let halves = std::iter::successors(Some(size), |size| Some(size.div_ceil(2)))
            .take_while(|&size| size > 1)
            .map(|size| size.div_ceil(2));
        let levels = halves.map(|half| Level { odd: Rows::zeros(half + 1), even: Rows::zeros(half) }).collect();
        Self { ones: vec![1.0; size], levels }
    }

    /// Replaces b by x. `weights` are those behind and ahead.
    pub fn solve(&mut self, arch: pulp::Arch, weights: &Rows<2>, values: &mut [f64]) {
        let size = self.ones.len();
        with_instructions(
            arch,
            #[inline(always)]
            || self.reduce_and_expand([weights.row(0), weights.row(1)], &mut values[..size]),
        );
    }

    #[inline(always)]
    fn reduce_and_expand(&mut self, [behind, ahead]: [&[f64]; 2], values: &mut [f64]) {
        let mut system: [&[f64]; 4] = [&self.ones, behind, ahead, values];
        for level in &mut self.levels {
            level.reduce(system);
            system = level.even.view(0, system[0].len().div_ceil(2));
        }
        let mut solved: &[f64] = &[system[3][0] / system[0][0]];
        let mut levels = self.levels.iter_mut().rev();
        let Some(mut level) = levels.next() else { return };
        for above in levels {
            let size = above.even.row(0).len();
            let [.., unknowns] = above.even.view_mut(0, size);
            level.expand(solved, unknowns);
            level = above;
            solved = &[];
        }
        level.expand(solved, values);
    }
}

impl Level {
    #[inline(always)]
    fn reduce(&mut self, system: [&[f64]; 4]) {
        let size = system[0].len();
        let (pairs, half) = (size / 2, size.div_ceil(2));
        let [own, behind, ahead, right] = [
            pairs_of(system[0], pairs),
            pairs_of(system[1], pairs),
            pairs_of(system[2], pairs),
            pairs_of(system[3], pairs),
        ];
        let [a, b, c, d] = self.odd.view_mut(1, pairs);
        fill(
            a,
            b,
            c,
            d,
            #[inline(always)]
            |i| {
                let scale = 1.0 / (own[i][1] + behind[i][1] + ahead[i][1]);
                [own[i][1] * scale, behind[i][1] * scale, ahead[i][1] * scale, right[i][1] * scale]
            },
        );
        if half > pairs {
            // The last and the first unknown are both even, and stay neighbours.
            self.odd.set(half, [0.0, 1.0, 1.0, 0.0]);
        }
        self.odd.set(0, self.odd.get(half));
        let (before, after, [a, b, c, d]) =
            (self.odd.view(0, pairs), self.odd.view(1, pairs), self.even.view_mut(0, pairs));
        fill(
            a,
            b,
            c,
            d,
            #[inline(always)]
            |i| {
                combined(
                    [own[i][0], behind[i][0], ahead[i][0], right[i][0]],
                    each(|k| before[k][i]),
                    each(|k| after[k][i]),
                )
            },
        );
        if half > pairs {
            self.even.set(pairs, combined(each(|k| system[k][size - 1]), self.odd.get(pairs), self.odd.get(half)));
        }
    }

    /// From the even unknowns, which are this level's last row unless `only` gives them.
    #[inline(always)]
    fn expand(&self, only: &[f64], unknowns: &mut [f64]) {
        let (pairs, half) = (unknowns.len() / 2, unknowns.len().div_ceil(2));
        let solved = if only.is_empty() { self.even.view(0, half)[3] } else { only };
        let [_, behind, ahead, right] = self.odd.view(1, pairs);
        let (both, rest) = unknowns.as_chunks_mut::<2>();
        let (here, next) = (&solved[..pairs - 1], &solved[1..pairs]);
        for i in 0..pairs - 1 {
            both[i] = [here[i], right[i] + behind[i] * here[i] + ahead[i] * next[i]];
        }
        let last = pairs - 1;
        both[last] = [solved[last], right[last] + behind[last] * solved[last] + ahead[last] * solved[pairs % half]];
        rest.fill(solved[half - 1]);
    }
}

/// Rows that come as arguments are known to overlap nothing, which spares the loop a check for each pair.
#[inline(always)]
fn fill(
    own: &mut [f64],
    behind: &mut [f64],
    ahead: &mut [f64],
    right: &mut [f64],
    equation: impl Fn(usize) -> [f64; 4],
) {
    for i in 0..own.len() {
        [own[i], behind[i], ahead[i], right[i]] = equation(i);
    }
}

#[inline(always)]
fn pairs_of(row: &[f64], pairs: usize) -> &[[f64; 2]] {
    &row.as_chunks().0[..pairs]
}

/// An even equation with its two odd neighbours put in.
#[inline(always)]
fn combined([own, behind, ahead, right]: [f64; 4], before: [f64; 4], after: [f64; 4]) -> [f64; 4] {
    [
        own + behind * before[0] + ahead * after[0],
        behind * before[1],
        ahead * after[2],
        right + behind * before[3] + ahead * after[3],
    ]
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
            let [mut behind, mut ahead]: [Vec<f64>; 2] =
                [(); 2].map(|()| (0..size).map(|_| random.f64() * stiffness).collect());
            if case % 2 == 0 {
                (behind[0], ahead[size - 1]) = (0.0, 0.0);
            }
            let given: Vec<f64> = (0..size).map(|_| random.f64()).collect();
            let mut x = given.clone();
            Tridiagonal::new(size).solve(pulp::Arch::new(), &Rows::from_rows(size, [&behind, &ahead]), &mut x);
            for i in 0..size {
                let left = x[i] + behind[i] * (x[i] - x[(i + size - 1) % size]) + ahead[i] * (x[i] - x[(i + 1) % size]);
                assert!((left - given[i]).abs() < 1e-10, "case {case}, row {i}");
            }
        }
    }
}
