//! Scalar functions without branches or library calls, so that loops over them vectorise.

use std::f64::consts::{LN_2, SQRT_2};

/// Adding this leaves the nearest whole number in the low bits, where a conversion would not vectorise.
pub const SHIFT: f64 = 1.5 * (1u64 << 52) as f64;

/// Runs `work` compiled for `arch`. It, and all that it calls in its loops, must be `#[inline(always)]`.
#[inline(always)]
pub fn with_instructions<R>(arch: pulp::Arch, work: impl FnMut() -> R) -> R {
    // pulp's own call of a closure goes through a shim that is not inlined.
    struct Inlined<F>(F);
    impl<R, F: FnMut() -> R> pulp::WithSimd for Inlined<F> {
        type Output = R;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(mut self, _simd: S) -> R {
            (self.0)()
        }
    }
    arch.dispatch(Inlined(work))
}

/// The larger of two numbers in one instruction; `f64::max` pays for its NaN rules.
#[inline(always)]
pub fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The largest of non-negative numbers, whose bit patterns sort as they do. NaN wins.
#[inline(always)]
pub fn largest(values: &[f64]) -> f64 {
    let bits = values.iter().map(|value| value.abs().to_bits() as i64);
    f64::from_bits(bits.fold(0, i64::max) as u64)
}

/// The least of the numbers, taken eight at a time.
#[inline(always)]
pub fn least(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut lanes = [f64::INFINITY; 8];
    for chunk in chunks {
        lanes = each(|k| min(lanes[k], chunk[k]));
    }
    lanes.iter().chain(rest).fold(f64::INFINITY, |least, &value| min(least, value))
}

/// The sum, taken eight at a time.
#[inline(always)]
pub fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for chunk in chunks {
        lanes = each(|k| lanes[k] + chunk[k]);
    }
    lanes.iter().chain(rest).sum()
}

/// Van Leer's monotonised central slope from the differences to both neighbours.
#[inline(always)]
pub fn limited_slope(behind: f64, ahead: f64) -> f64 {
    2.0 * limited_half_slope(behind, ahead)
}

#[inline(always)]
pub fn limited_half_slope(behind: f64, ahead: f64) -> f64 {
    min(max(0.25 * (behind + ahead), min(max(behind, ahead), 0.0)), max(min(behind, ahead), 0.0))
}

/// `base` to the power `exponent` within 10⁻¹² relative, for results between 10⁻³⁰⁰ and 10³⁰⁰.
#[inline(always)]
pub fn power(base: f64, exponent: f64) -> f64 {
    two_to_the(exponent * log2(base))
}

/// The logarithm of a positive number, within 10⁻¹³.
#[inline(always)]
pub fn log2(base: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;

    let offset = (1.0 / SQRT_2).to_bits();
    let bits = base.to_bits() + (1f64.to_bits() - offset);
    let octave = f64::from_bits(SHIFT.to_bits() + (bits >> 52)) - (SHIFT + 1023.0);
    let near_one = f64::from_bits((bits & MANTISSA) + offset);
    let t = (near_one - 1.0) / (near_one + 1.0);
    let atanh = [15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0].map(|odd: f64| 1.0 / odd);
    octave + t * horner(atanh, t * t) * (2.0 / LN_2)
}

/// Within 10⁻¹² relative, and no further out than 2^±1000.
#[inline(always)]
pub fn two_to_the(log2: f64) -> f64 {
    let log2 = min(max(log2, -1000.0), 1000.0);

    let shifted = log2 + SHIFT;
    let remainder = (log2 - (shifted - SHIFT)) * LN_2;
    let exp = [3628800.0, 362880.0, 40320.0, 5040.0, 720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0]
        .map(|factorial: f64| 1.0 / factorial);
    horner(exp, remainder) * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

/// `base` to a power below 16.
#[inline(always)]
pub fn small_power(base: f64, exponent: u32) -> f64 {
    let factor = |bit: u32, value: f64| if exponent >> bit & 1 == 1 { value } else { 1.0 };
    let (square, fourth) = (base * base, (base * base) * (base * base));
    (factor(0, base) * factor(1, square)) * (factor(2, fourth) * factor(3, fourth * fourth))
}

#[inline(always)]
pub fn horner<const N: usize>(highest_first: [f64; N], x: f64) -> f64 {
    let mut sum = highest_first[0];
    for coefficient in &highest_first[1..] {
        sum = sum * x + coefficient;
    }
    sum
}

/// `std::array::from_fn` that is always inlined, and so compiled for the caller's instruction set.
#[inline(always)]
pub fn each<const N: usize>(component: impl Fn(usize) -> f64) -> [f64; N] {
    let mut values = [0.0; N];
    for (k, value) in values.iter_mut().enumerate() {
        *value = component(k);
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn power_agrees_with_the_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let base = 10f64.powf(random.f64() * 12.0 - 9.0);
            let exponent = 0.5 + random.f64() * 19.5;
            let error = power(base, exponent) / base.powf(exponent) - 1.0;
            assert!(error.abs() < 1e-12, "{base}^{exponent}: {error}");
        }
    }

    #[test]
    fn slope_is_central_when_smooth_and_flat_at_an_extremum() {
        assert_eq!(limited_slope(1.0, 2.0), 1.5);
        assert_eq!(limited_slope(-1.0, -9.0), -2.0);
        assert_eq!(limited_slope(1.0, -0.1), 0.0);
    }
}
