//! Cars and trucks as one fluid. With the trucks' share c of the density:
//!
//! ```text
//! V₀ = (1−c)V₀,car + cV₀,truck        l = (1−c)l_car + cl_truck
//! Θ₀ = Θ₀,class + c(1−c)(V₀,car − V₀,truck)²
//! V_class = V[1 + min(C/Θ₀, 1)(V₀,class/V₀ − 1)]
//! ```
//!
//! The last line is a Gaussian's regression of speed on desired speed, times V/V₀. That factor keeps
//! both classes from reversing, and makes all move alike in a jam. The class flows add up to ρV.

use super::State;
use crate::key::{Key, Values, keys};
use crate::numerics::lanewise::min;

keys! {
    list TRUCK_KEYS;
    TRUCK_SHARE "truck_share" "Truck share" "" One, Drivers, number(0.0, (0.0, 1.0), (0.0, 1.0), 2),
        "Of the vehicles at the start, and of the inflow. On a ring a change turns cars into trucks, or back.";
    TRUCK_SPEED "truck_v0_kmh" "Truck speed" "" Kmh, Drivers, number(88.0, (5.0, 300.0), (50.0, 130.0), 0),
        "The speed that trucks want on a level road.";
    TRUCK_LENGTH "truck_length_m" "Truck length" "" Metre, Drivers, number(18.0, (1.0, 50.0), (7.0, 25.0), 1),
        "The road that a standing truck takes. The longer it is beside a car, the more a hill slows it.";
}

/// What the traffic in a cell is made of, and what it finds next door.
#[derive(Clone, Copy, Debug)]
pub struct Mix {
    /// c
    pub trucks: f64,
    /// Added to the occupancy at which the passing law is read, and a factor on its result.
    pub passing: [f64; 2],
}

impl Mix {
    pub const USUAL_PASSING: [f64; 2] = [0.0, 1.0];

    #[inline(always)]
    pub fn of(trucks: f64) -> Self {
        Self { trucks, passing: Self::USUAL_PASSING }
    }
}

/// Pairs hold the cars' value, and then the trucks'.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mixture {
    /// The usual c, for which the diagrams are worked out.
    pub share: f64,
    pub speeds: [f64; 2],
    pub lengths: [f64; 2],
    /// The variance of the desired speeds within each class.
    pub class_variance: f64,
}

/// The mean of a pair. It is exact where there are no trucks, or they are like cars.
#[inline(always)]
pub fn blend([cars, trucks]: [f64; 2], share: f64) -> f64 {
    cars + share * (trucks - cars)
}

impl Mixture {
    pub fn new(values: &Values) -> Self {
        Self {
            share: values.si(Key::TRUCK_SHARE),
            speeds: [Key::DESIRED_SPEED, Key::TRUCK_SPEED].map(|key| values.si(key)),
            lengths: [Key::VEHICLE_LENGTH, Key::TRUCK_LENGTH].map(|key| values.si(key)),
            class_variance: values.si(Key::SPREAD).powi(2),
        }
    }

    #[inline(always)]
    pub fn length(&self, share: f64) -> f64 {
        blend(self.lengths, share)
    }

    #[inline(always)]
    pub fn variance(&self, share: f64) -> f64 {
        self.class_variance + share * (1.0 - share) * (self.speeds[0] - self.speeds[1]).powi(2)
    }

    /// Each class's speed over the mean speed, where the desired ones are `speeds`.
    #[inline(always)]
    pub fn paces(&self, share: f64, covariance: f64, speeds: [f64; 2]) -> [f64; 2] {
        let drift = min(covariance / self.variance(share), 1.0) * (speeds[1] - speeds[0]) / blend(speeds, share);
        [1.0 - share * drift, 1.0 + (1.0 - share) * drift]
    }

    /// ρl
    pub fn occupancy(&self, state: &State) -> f64 {
        state.density * self.length(state.trucks)
    }
}
