//! Straight lines through points.

/// The height at `x` of points sorted by x, constant beyond the ends. `None` without points.
pub fn value(points: &[(f64, f64)], x: f64) -> Option<f64> {
    let next = points.partition_point(|point| point.0 <= x);
    let (x0, y0) = *points.get(next.saturating_sub(1))?;
    Some(match points.get(next) {
        Some(&(x1, y1)) if next > 0 => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        _ => y0,
    })
}
