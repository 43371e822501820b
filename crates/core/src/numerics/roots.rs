//! Bracketed searches on an interval.

/// The point between `inside` and `outside` at which `holds` stops being true.
pub fn boundary(mut inside: f64, mut outside: f64, halvings: u32, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..halvings {
        let middle = 0.5 * (inside + outside);
        if holds(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}

/// Enough halvings to reach the precision of an `f64`.
pub const EXACT: u32 = 52;

/// The position of the one maximum of `height` between `low` and `high`.
pub fn peak(mut low: f64, mut high: f64, height: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..40 {
        let third = (high - low) / 3.0;
        if height(low + third) < height(high - third) {
            low += third;
        } else {
            high -= third;
        }
    }
    0.5 * (low + high)
}

/// Where a smooth function falls through zero, by the Illinois rule. It takes a fifth of the steps of [`boundary`].
/// `low` if it is not positive there, and `high` if it is not negative there.
pub fn falling_zero(low: f64, high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let (mut old, mut new) = ((low, function(low)), (high, function(high)));
    if old.1 <= 0.0 || new.1 >= 0.0 {
        return if old.1 <= 0.0 { low } else { high };
    }
    for _ in 0..200 {
        let next = new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1);
        let value = function(next);
        if value == 0.0 || (next - new.0).abs() <= 1e-15 * (high - low) {
            return next.clamp(low, high);
        }
        // An end that stays is given half its weight, or the other would creep towards the zero.
        (old, new) = (if (value > 0.0) == (new.1 > 0.0) { (old.0, 0.5 * old.1) } else { new }, (next, value));
    }
    new.0
}

#[cfg(test)]
mod tests {
    #[test]
    fn zeros_are_found_to_rounding() {
        for power in 1..6 {
            let zero = super::falling_zero(0.0, 30.0, |x| 2.0 - x.powi(power));
            assert!((zero - 2f64.powf(1.0 / f64::from(power))).abs() < 1e-12, "{power}: {zero}");
        }
    }
}
