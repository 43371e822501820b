//! Braking for the end of a lane, a blockage or a light.

use super::{MicroscopicSolver, Vehicle};
use crate::model::single::HARDEST_BRAKING;

/// In m/s². Drivers begin to brake when a stop takes this much.
pub const COMFORTABLE_BRAKING: f64 = 2.0;
/// Who would have to brake harder than this drives through amber.
const BRAKING_AT_AMBER: f64 = 3.0;
/// From here on the end of a lane is an obstacle like any other.
const NEAR: f64 = 50.0;

#[derive(Clone, Copy)]
pub struct Amber {
    pub stop: f64,
    pub time_to_red: f64,
}

impl MicroscopicSolver {
    /// The way to the next place at which a vehicle is to stop, and the most that it may then accelerate.
    pub(super) fn approach_stop(&self, vehicle: &Vehicle) -> (f64, f64) {
        let (lane, road) = (usize::from(vehicle.lane), &self.conditions.road);
        let to_stop = self.next_stop(lane, vehicle.front) - vehicle.front;
        let at_amber = |amber: &Amber| {
            let way =
                amber.stop - vehicle.front + if road.is_ring && amber.stop < vehicle.front { road.length } else { 0.0 };
            let can_stop = vehicle.speed.powi(2) <= 2.0 * BRAKING_AT_AMBER * way;
            (can_stop || way > vehicle.speed * amber.time_to_red).then_some(way)
        };
        let way = self.ambers.iter().filter_map(at_amber).fold(to_stop, f64::min);
        let by_rule = self.acceleration(vehicle, way - self.slack, 0.0);
        if self.is_automaton() || self.are_points() {
            return (way, by_rule);
        }
        // A driver who slowed down long before a lane's end would fit into no gap beside it.
        let hopes_to_merge = way == to_stop
            && way > NEAR
            && self.driver.anticipates()
            && self.narrows(lane, vehicle.front, f64::INFINITY);
        let wanted = if hopes_to_merge { f64::INFINITY } else { by_rule.max(-HARDEST_BRAKING) };
        let needed = 0.5 * vehicle.speed.powi(2) / (way - self.slack).max(0.9 * way).max(1e-9);
        (way, if needed > COMFORTABLE_BRAKING { wanted.min(-needed) } else { wanted })
    }
}
