//! String stability. A wave e^(λt + iθn) runs through evenly spaced vehicles, numbered forwards, if
//!
//! ```text
//! λ² − (fᵥ + fₗe^(iθ))λ − fₛ(e^(iθ) − 1) = 0
//! ```
//!
//! where f are the derivatives of the acceleration by own speed, the leader's speed and the distance.

use super::linear::Mode;
use crate::model::State;
use crate::model::single::{Driver, Situation};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

#[derive(Clone, Debug)]
pub struct Following {
    state: State,
    /// fᵥ, fₗ and fₛ
    slopes: [f64; 3],
}

impl Following {
    pub fn new(driver: &dyn Driver, state: State, desired_speed: f64, length: f64) -> Self {
        let varied = |[own, leader, room]: [f64; 3]| {
            let room = room + 1.0 / state.density - length;
            driver.acceleration(Situation {
                speed: state.speed + own,
                desired_speed,
                room,
                leader_speed: state.speed + leader,
            })
        };
        let slope = |which: usize| {
            let [above, below] =
                [1e-5, -1e-5].map(|step| varied(std::array::from_fn(|k| step * f64::from(k == which))));
            (above - below) / 2e-5
        };
        Self { state, slopes: [0, 1, 2].map(slope) }
    }

    /// No wave is shorter than two vehicles.
    pub fn mode(&self, wavelength: f64) -> Mode {
        let (angle, [own, leader, room]) = ((TAU / wavelength / self.state.density).min(PI), self.slopes);
        let shift = Complex64::cis(angle);
        let half = 0.5 * (own + leader * shift);
        let rate = half + (half * half + room * (shift - 1.0)).sqrt();
        Mode { growth: rate.re, phase_speed: self.state.speed - rate.im / (angle * self.state.density) }
    }
}
