//! The triangular fundamental diagram of Newell (1993) and Daganzo (1994).
//!
//! ```text
//! Q = min(uρ, w(ρⱼ − ρ))
//! ```

use super::Parameters;
use crate::key::Key;
use crate::numerics::lanewise::{max, min};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triangle {
    /// u
    pub free_speed: f64,
    /// w, at which waves run upstream through a queue.
    pub wave_speed: f64,
    /// ρⱼ
    pub jam_density: f64,
}

impl Triangle {
    /// At V₀/l the congested branch would be upright, and its waves infinitely fast.
    pub fn highest_capacity(parameters: &Parameters) -> f64 {
        0.99 * parameters.desired_speed / parameters.vehicle_length
    }

    /// A fit may try a capacity that a scenario would refuse. That is taken as the highest.
    pub fn of(parameters: &Parameters) -> Self {
        let capacity = parameters.values.si(Key::CAPACITY).min(Self::highest_capacity(parameters));
        let (free_speed, jam_density) = (parameters.desired_speed, 1.0 / parameters.vehicle_length);
        Self { free_speed, wave_speed: capacity / (jam_density - capacity / free_speed), jam_density }
    }

    #[inline(always)]
    pub fn with_free_speed(self, free_speed: f64) -> Self {
        Self { free_speed, ..self }
    }

    #[inline(always)]
    pub fn critical_density(self) -> f64 {
        self.wave_speed * self.jam_density / (self.free_speed + self.wave_speed)
    }

    #[inline(always)]
    pub fn capacity(self) -> f64 {
        self.free_speed * self.critical_density()
    }

    #[inline(always)]
    pub fn speed(self, density: f64) -> f64 {
        min(self.free_speed, self.wave_speed * max(self.jam_density - density, 0.0) / max(density, f64::MIN_POSITIVE))
    }
}
