//! Points that brake for the traffic ahead, at the rates of the kinetic equation. All lanes count as one, with a weight.

use super::yielding::Hold;
use super::{MicroscopicSolver, Vehicle};
use crate::model::kinetic::Kinetic;
use crate::road::Road;

/// The density at a vehicle is that of the others within this distance. In less, chance would rule it.
const NEIGHBOURHOOD: f64 = 150.0;
/// Below this free share ahead, acceleration fades with it. In the equation, the many slower partners have that effect.
const TIGHT: f64 = 0.2;

#[derive(Clone, Copy, Default)]
struct Member {
    front: f64,
    speed: f64,
    /// The sum of the speeds of all before it in the list.
    speeds_before: f64,
    /// ν at its place, over the number of lanes.
    encounters: f64,
}

/// The vehicles of all lanes in order, and one more at infinity. A ring has three laps of them.
#[derive(Clone, Default)]
pub struct Crowd(Vec<Member>);

impl Crowd {
    pub fn gather(&mut self, model: &Kinetic, road: &Road, lanes: &[Vec<Vehicle>]) {
        let all = &mut self.0;
        all.clear();
        all.extend(lanes.iter().flatten().map(|own| Member {
            front: own.front,
            speed: own.speed,
            ..Member::default()
        }));
        all.sort_unstable_by(|a, b| a.front.total_cmp(&b.front));
        let count = all.len();
        for shift in [road.length, 2.0 * road.length].into_iter().filter(|_| road.is_ring) {
            all.extend_from_within(..count);
            all.iter_mut().rev().take(count).for_each(|member| member.front += shift);
        }
        all.push(Member { front: f64::INFINITY, ..Member::default() });
        for index in 1..all.len() {
            all[index].speeds_before = all[index - 1].speeds_before + all[index - 1].speed;
        }
        let first = if road.is_ring { count } else { 0 };
        for index in 0..count {
            let lanes = road.lanes[road.cell_at(self.0[index].front)];
            let (density, speed) = self.around(road, self.0[first + index].front, lanes);
            let encounters = model.encounters(density, speed) / lanes;
            self.0.iter_mut().skip(index).step_by(count).for_each(|member| member.encounters = encounters);
        }
    }

    /// Those beyond `from`, up to `to`, and the sum of their speeds.
    fn between(&self, from: f64, to: f64) -> (&[Member], f64) {
        let [first, end] = [from, to].map(|place| self.0.partition_point(|member| member.front <= place));
        (&self.0[first..end], self.0[end].speeds_before - self.0[first].speeds_before)
    }

    /// The density of the others around a vehicle, and the mean speed there.
    fn around(&self, road: &Road, front: f64, lanes: f64) -> (f64, f64) {
        let reach = NEIGHBOURHOOD.min(0.5 * road.length);
        let (members, speeds) = self.between(front - reach, front + reach);
        ((members.len() as f64 - 1.0) / (2.0 * reach * lanes), speeds.max(0.0) / members.len() as f64)
    }
}

impl MicroscopicSolver {
    /// Lets each take the speed of a slower partner by chance, and holds back those who have little room ahead.
    pub(super) fn look_ahead(&mut self, vehicles: &mut [Vehicle], holds: &mut Vec<Hold>) {
        let Some(model) = self.driver.looking_ahead() else { return };
        let road = &self.conditions.road;
        for (index, vehicle) in vehicles.iter_mut().enumerate() {
            let (front, lanes) =
                (vehicle.front + f64::from(road.is_ring) * road.length, road.lanes[vehicle.cell as usize]);
            let (_, mean_speed) = self.crowd.around(road, front, lanes);
            let [near, far] = model.partner_range(mean_speed);
            for partner in self.crowd.between(front + near, front + far).0 {
                let exposure = partner.encounters * (vehicle.speed - partner.speed) * self.tick / (far - near);
                if exposure > 0.0 && self.random.f64() > libm::exp(-exposure) {
                    vehicle.speed = partner.speed;
                }
            }
            let sight = 2.0 * model.spacing(mean_speed);
            let (ahead, speeds) = self.crowd.between(front, front + sight);
            let needed = ahead.len() as f64 * model.spacing(speeds / ahead.len().max(1) as f64);
            let free_share = 1.0 - f64::from(model.parameters.finite_space) * needed / (sight * lanes);
            if free_share < TIGHT {
                let acceleration = self.acceleration(vehicle, 0.0, 0.0) * (free_share / TIGHT).max(0.0);
                holds.push(Hold { index, number: vehicle.number, acceleration });
            }
        }
    }
}
