//! Dimensions, and the factors from the units that users see to SI: `speed_kmh * KMH` is in m/s.

pub const KM: f64 = 1000.0;
pub const KMH: f64 = 1.0 / 3.6;
pub const PER_KM: f64 = 1e-3;
pub const PER_H: f64 = 1.0 / 3600.0;
pub const MINUTE: f64 = 60.0;
pub const HOUR: f64 = 3600.0;
pub const MILE: f64 = 1609.344;
pub const FOOT: f64 = 0.3048;

/// The powers of length and time in a quantity. Vehicles are counted, and so a density is one over a length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dimension(pub f64, pub f64);

impl Dimension {
    pub const NONE: Self = Self(0.0, 0.0);
    pub const LENGTH: Self = Self(1.0, 0.0);
    pub const TIME: Self = Self(0.0, 1.0);
    pub const DENSITY: Self = Self(-1.0, 0.0);
    pub const SPEED: Self = Self(1.0, -1.0);
    pub const ACCELERATION: Self = Self(1.0, -2.0);

    pub fn times(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    pub fn power(self, exponent: f64) -> Self {
        Self(self.0 * exponent, self.1 * exponent)
    }

    /// Apart from rounding, which roots bring.
    pub fn is(self, other: Self) -> bool {
        (self.0 - other.0).abs() + (self.1 - other.1).abs() < 1e-9
    }
}
