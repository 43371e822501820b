//! Lane changes by MOBIL (Kesting, Treiber and Helbing, 2007). A driver changes if that is safe, and if
//!
//! ```text
//! own gain + politeness · the two followers' gain > threshold ± bias
//! ```
//!
//! where a gain is one of acceleration. Under keep-right only the follower on the left counts, so nobody goes left to make way.

use super::yielding::GENTLE;
use super::{MicroscopicSolver, Vehicle};
use crate::key::Key;
use crate::model::single::HARDEST_BRAKING;

const POLITENESS: f64 = 0.2;
/// The threshold and the bias are in m/s². Under keep-right the bias favours the right.
const THRESHOLD: f64 = 0.1;
const BIAS: f64 = 0.3;
const SHORTEST_HEADWAY: f64 = 0.3;
/// From here on drivers leave a lane that ends, and nobody enters it. Fast drivers who can fall in line begin sooner.
const WARNING: f64 = 400.0;

/// Both are in order, and so is the result.
fn merge(lane: &mut Vec<Vehicle>, newcomers: &[Vehicle]) {
    let mut unmoved = lane.len();
    lane.extend(newcomers);
    for (behind, newcomer) in newcomers.iter().enumerate().rev() {
        let place = lane[..unmoved].partition_point(|other| other.front <= newcomer.front);
        lane.copy_within(place..unmoved, place + behind + 1);
        (lane[place + behind], unmoved) = (*newcomer, place);
    }
}

impl MicroscopicSolver {
    /// A distance before a lane's end. On a short ring it shrinks, or there would be no place to use that lane.
    pub(super) fn shortened(&self, distance: f64) -> f64 {
        let road = &self.conditions.road;
        if road.is_ring { distance * (0.25 * road.length / WARNING).min(1.0) } else { distance }
    }

    /// Whether the follower could stop behind a leader that brakes as hard as itself.
    pub(super) fn is_safe(&self, follower: Option<&Vehicle>, leader: Option<&Vehicle>) -> bool {
        follower.zip(leader).filter(|_| !self.are_points()).is_none_or(|(follower, leader)| {
            let braking = (follower.speed.powi(2) - leader.speed.powi(2)).max(0.0) / (2.0 * HARDEST_BRAKING);
            leader.front - follower.front + 1e-9 >= self.length_of(leader) + SHORTEST_HEADWAY * follower.speed + braking
        })
    }

    fn behind(&self, follower: Option<&Vehicle>, leader: Option<&Vehicle>) -> f64 {
        follower.map_or(0.0, |follower| {
            let room = leader.map_or(f64::INFINITY, |leader| leader.front - self.length_of(leader) - follower.front);
            self.acceleration(follower, room, leader.map_or(0.0, |leader| leader.speed))
        })
    }

    /// `index` is its place in its lane, and `place` the one that it would have in the other.
    fn wants(&self, own: &Vehicle, [index, place]: [isize; 2], target: usize, bias: f64, looks: bool) -> bool {
        if !looks && self.narrowings.is_empty() {
            return false;
        }
        let (road, lane, cell) = (&self.conditions.road, usize::from(own.lane), own.cell as usize);
        let lanes = (road.lanes[cell] + 0.5) as usize;
        let zip = if self.driver.anticipates() { self.zip_distances(own.speed)[0] } else { 0.0 };
        let ends = |lane: usize| {
            lane >= lanes
                || (!self.narrowings.is_empty() && self.narrows(lane, own.front, self.shortened(WARNING).max(zip)))
        };
        let is_banned = own.is_truck && road.truck_bans.iter().any(|ban| ban.contains(&cell));
        let (is_left, is_lined) = (target < lane, road.solid_lines.iter().any(|line| line.contains(&cell)));
        let must = if is_left { ends(lane) } else { is_banned };
        if !(looks || (is_left && must && self.driver.anticipates())) {
            return false;
        }
        if (!is_left && ends(target)) || (!(is_left && must) && (is_lined || (is_left && is_banned))) {
            return false;
        }
        if self.are_points() {
            return must;
        }
        // While there is time, a driver waits for a gap that makes nobody brake much.
        let has_time = is_left && must && lane < lanes && self.driver.anticipates();
        let progress = if has_time { self.zip_progress(own, self.next_stop(lane, own.front)) } else { 1.0 };
        let hardest = if progress < 1.0 { THRESHOLD + progress * GENTLE } else { HARDEST_BRAKING };
        let others = [(lane, index - 1), (lane, index + 1), (target, place - 1), (target, place)]
            .map(|(lane, index)| self.nth(lane, index));
        let ([old_follower, old_leader, follower, leader], own) = (others.each_ref().map(Option::as_ref), Some(own));
        let waits = is_left && must && lane < lanes && own.is_some_and(|own| self.merges_late(own, follower));
        if waits || !self.is_safe(follower, own) || !self.is_safe(own, leader) {
            return false;
        }
        let imposed = self.behind(follower, own);
        let gains = [
            imposed - self.behind(follower, leader),
            self.behind(old_follower, old_leader) - self.behind(old_follower, own),
        ];
        let theirs = if bias == 0.0 { gains[0] + gains[1] } else { gains[usize::from(!is_left)] };
        imposed >= -hardest
            && (progress == 1.0 || self.behind(own, leader) >= -hardest)
            && (must
                || self.behind(own, leader) - self.behind(own, old_leader) + POLITENESS * theirs > THRESHOLD + bias)
    }

    /// All go the same way, so no two meet in one gap from either side. Half look, or a platoon would move as one.
    /// Those in a zipper always do.
    pub(super) fn change_lanes(&mut self, is_left: bool) {
        let (lanes, side) = (self.vehicles.len(), if is_left { -1i8 } else { 1 });
        let bias = -f64::from(side) * BIAS * f64::from(self.conditions.parameters.values.is_on(Key::KEEP_RIGHT));
        // The lane that takes them has had its turn, so nobody changes twice.
        for step in 1..lanes {
            let (lane, target) = if is_left { (step, step - 1) } else { (lanes - 1 - step, lanes - step) };
            let mut place = 0;
            self.changing.clear();
            for (index, own) in self.vehicles[lane].iter().enumerate() {
                place += self.vehicles[target][place..].iter().take_while(|other| other.front < own.front).count();
                let looks = self.random.bool();
                if own.aside == 0.0 && self.wants(own, [index as isize, place as isize], target, bias, looks) {
                    self.changing.push(Vehicle { lane: target as u8, aside: -f32::from(side), ..*own });
                }
            }
            let mut gone = self.changing.iter().peekable();
            self.vehicles[lane].retain(|own| gone.next_if(|gone| gone.number == own.number).is_none());
            merge(&mut self.vehicles[target], &self.changing);
        }
    }
}
