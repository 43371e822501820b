//! Points with wishes of their own, which pass each other by chance.

use super::{MicroscopicSolver, Vehicle, index_among};
use std::f64::consts::TAU;

/// The density that sets the chance of passing is that of the other vehicles within this distance.
const SIGHT: f64 = 250.0;
/// Nobody wants less than this share of V₀.
const LEAST_WISH: f64 = 0.02;

impl MicroscopicSolver {
    /// √Θ₀/V₀ for points. Other drivers are alike.
    pub(super) fn spread(driver: &dyn crate::model::single::Driver, parameters: &crate::model::Parameters) -> f64 {
        f64::from(driver.is_point()) * parameters.desired_variance.sqrt() / parameters.desired_speed
    }

    /// A vehicle's desired speed as a share of the road's.
    pub(super) fn wish(&self, vehicle: &Vehicle) -> f64 {
        (1.0 + f64::from(vehicle.speed_deviate) * self.spread).clamp(LEAST_WISH, 2.0)
    }

    /// Among those that arrive at a place, the fast are more common than on the road.
    pub(super) fn draw_speed_deviate(&self, number: u32, arrives: bool) -> f32 {
        let seed = self.conditions.road.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ u64::from(number);
        let mut random = fastrand::Rng::with_seed(fastrand::Rng::with_seed(seed).u64(..));
        loop {
            let speed_deviate = (-2.0 * libm::log(1.0 - random.f64())).sqrt() * libm::cos(TAU * random.f64());
            let wish = 1.0 + speed_deviate * self.spread;
            if (0.0..=2.0).contains(&wish) && (!arrives || 2.0 * random.f64() < wish) {
                return speed_deviate as f32;
            }
        }
    }

    /// Settles each meeting of this tick. Notes the lowest speed.
    pub(super) fn meet(&mut self, vehicles: &mut [Vehicle], lowest: &mut f64) {
        let (road, count, tick) = (&self.conditions.road, vehicles.len(), self.tick);
        let network_view = SIGHT.min(0.5 * road.length);
        for index in (0..count).rev() {
            let own = vehicles[index];
            let before = |position: f64| index_among(vehicles, road, position) as f64;
            let occupancy = || {
                let others = (before(own.front + network_view) - before(own.front - network_view) - 2.0).max(0.0);
                others / (2.0 * network_view) * self.conditions.parameters.vehicle_length
            };
            let ahead = (index + 1..if road.is_ring { index + count } else { count }).map(|other| {
                let vehicle = &vehicles[other % count];
                (vehicle.front + (other / count) as f64 * road.length - own.front, vehicle)
            });
            let mut met = ahead
                .take_while(|other| other.0 < own.pace * tick)
                .filter(|other| other.0 + other.1.pace * tick < own.pace * tick);
            let leader = met.find(|_| self.random.f64() < self.driver.hindrance(occupancy()));
            if let Some((distance, &leader)) = leader {
                let pace = ((distance - 1e-6) / tick + leader.pace).max(0.0);
                vehicles[index] = Vehicle { pace, speed: own.speed.min(leader.speed), brakes: true, ..own };
            }
            *lowest = lowest.min(vehicles[index].speed);
        }
    }
}
