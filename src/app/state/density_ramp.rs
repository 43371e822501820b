//! How far the slow rise and fall of the density has come.

pub struct DensityRamp {
    /// Per km.
    pub(super) range: (f64, f64),
    pub(super) step: i32,
    /// The run that it belongs to, once that has begun.
    pub(super) run: Option<u64>,
    pub(super) pace_before: f64,
}
