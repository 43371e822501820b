//! The Harten–Lax–van Leer flux.

use super::lanewise::{each, max, min};

/// One side of a cell face.
pub struct Side<const N: usize> {
    pub conserved: [f64; N],
    pub flux: [f64; N],
    /// The slowest and the fastest characteristic speed.
    pub speeds: (f64, f64),
}

/// The flux through the face, and the largest wave speed there.
#[inline(always)]
pub fn hll<const N: usize>(left: Side<N>, right: Side<N>) -> ([f64; N], f64) {
    // The margin keeps the fan open where nothing moves.
    let slow = min(min(left.speeds.0, right.speeds.0), 0.0);
    let fast = max(max(left.speeds.1, right.speeds.1), 1e-12);
    let scale = 1.0 / (fast - slow);
    let flux = each(|k| {
        let jump = right.conserved[k] - left.conserved[k];
        (fast * left.flux[k] - slow * right.flux[k] + fast * slow * jump) * scale
    });
    (flux, max(fast, -slow))
}
