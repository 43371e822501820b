//! Eigenvalues of complex matrices up to 4×4, as the roots of the characteristic polynomial.
//!
//! A stability map needs some 10⁵ of these while a slider moves, which a general Schur
//! decomposition is too slow for.

use num_complex::Complex64;

pub type Matrix = [[Complex64; 4]; 4];

/// The eigenvalue with the largest real part, of the leading `size` rows and columns.
pub fn least_damped(matrix: &Matrix, size: usize) -> Complex64 {
    let mut polynomial = characteristic_polynomial(matrix, size);
    let mut best = Complex64::new(f64::NEG_INFINITY, 0.0);
    for degree in (1..=size).rev() {
        let root = small_root(&polynomial[..=degree]);
        for k in 1..degree {
            polynomial[k] += root * polynomial[k - 1];
        }
        if root.re > best.re {
            best = root;
        }
    }
    best
}

/// Highest power first. The coefficients are signed sums of principal minors, which keeps small
/// eigenvalues accurate beside very large ones.
fn characteristic_polynomial(m: &Matrix, size: usize) -> [Complex64; 5] {
    let minor = |[a, b]: [usize; 2], [c, d]: [usize; 2]| m[a][c] * m[b][d] - m[a][d] * m[b][c];
    let mut polynomial = [Complex64::ZERO; 5];
    polynomial[0] = Complex64::ONE;
    for i in 0..size {
        polynomial[1] -= m[i][i];
        for j in i + 1..size {
            polynomial[2] += minor([i, j], [i, j]);
            for k in j + 1..size {
                polynomial[3] -=
                    m[i][i] * minor([j, k], [j, k]) - m[i][j] * minor([j, k], [i, k]) + m[i][k] * minor([j, k], [i, j]);
            }
        }
    }
    if size == 4 {
        let splits = [([0, 1], [2, 3]), ([2, 0], [1, 3]), ([0, 3], [1, 2])];
        for (first, second) in splits {
            polynomial[4] +=
                minor([0, 1], first) * minor([2, 3], second) + minor([0, 1], second) * minor([2, 3], first);
        }
    }
    polynomial
}

/// Laguerre's iteration from zero. It tends to the smallest root, so deflation stays accurate.
fn small_root(polynomial: &[Complex64]) -> Complex64 {
    let degree = (polynomial.len() - 1) as f64;
    let mut x = Complex64::ZERO;
    for iteration in 1..=60 {
        let (mut value, mut slope, mut half_bend) = (polynomial[0], Complex64::ZERO, Complex64::ZERO);
        for coefficient in &polynomial[1..] {
            half_bend = half_bend * x + slope;
            slope = slope * x + value;
            value = value * x + coefficient;
        }
        if value == Complex64::ZERO {
            break;
        }
        let spread = square_root((degree - 1.0) * ((degree - 1.0) * slope * slope - 2.0 * degree * value * half_bend));
        let divisor = if (slope.conj() * spread).re < 0.0 { slope - spread } else { slope + spread };
        let step = if divisor == Complex64::ZERO { Complex64::ONE } else { degree * value / divisor };
        // An occasional short step breaks the iteration's rare cycles.
        x -= if iteration % 10 == 0 { 0.6 * step } else { step };
        // Up to a quadratic the first step is exact; beyond, convergence is cubic.
        if degree <= 2.0 || step.norm_sqr() < 1e-12 * x.norm_sqr() {
            break;
        }
    }
    x
}

/// Either square root, without the trigonometry of the principal one.
fn square_root(z: Complex64) -> Complex64 {
    let large = (0.5 * (z.norm_sqr().sqrt() + z.re.abs())).sqrt();
    let small = if large > 0.0 { 0.5 * z.im / large } else { 0.0 };
    if z.re >= 0.0 { Complex64::new(large, small) } else { Complex64::new(small, large) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_planted_eigenvalue_of_a_disguised_triangular_matrix() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut draw = || Complex64::new(random.f64() - 0.5, random.f64() - 0.5);
        for case in 0..4000 {
            let size = 1 + case % 4;
            let mut matrix = [[Complex64::ZERO; 4]; 4];
            for (i, row) in matrix.iter_mut().enumerate().take(size) {
                row[i..size].fill_with(&mut draw);
                row[i] *= 30f64.powi(i as i32 - 1);
            }
            let planted = (0..size).map(|i| matrix[i][i]).max_by(|a, b| a.re.total_cmp(&b.re)).unwrap();
            // Shears are similarity transformations that fill the lower triangle.
            for i in 1..size {
                let (factor, above) = (draw(), matrix[i - 1]);
                for (entry, above) in matrix[i].iter_mut().zip(above) {
                    *entry += factor * above;
                }
                for row in &mut matrix {
                    row[i - 1] -= factor * row[i];
                }
            }
            let found = least_damped(&matrix, size);
            assert!((found - planted).norm() < 1e-7 * (1.0 + planted.norm()), "case {case}: {found} for {planted}");
        }
    }
}
