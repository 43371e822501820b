//! Factors from the units that users see to SI: `speed_kmh * KMH` is in m/s.

pub const KM: f64 = 1000.0;
pub const KMH: f64 = 1.0 / 3.6;
pub const PER_KM: f64 = 1e-3;
pub const PER_H: f64 = 1.0 / 3600.0;
pub const MINUTE: f64 = 60.0;
pub const HOUR: f64 = 3600.0;
pub const MILE: f64 = 1609.344;
pub const FOOT: f64 = 0.3048;
