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
