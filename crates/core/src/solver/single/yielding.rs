//! Making room for those who must come in: at the end of a lane, and at a ramp.

use super::entering::Owed;
use super::stopping::COMFORTABLE_BRAKING;
use super::{HAIR, MicroscopicSolver, Narrowing, Vehicle};
use crate::model::single::HARDEST_BRAKING;

/// Two queues fall into one file from the first of these distances before one ends, and have done so at the second.
const ZIP: [f64; 2] = [250.0, 50.0];
/// Moving traffic begins earlier by the way that it covers in this time.
const ZIP_TIME: f64 = 25.0;
/// Within this of the end, a driver can no longer fall in line, and must be let in.
const LAST_METRES: f64 = 15.0;
/// In m/s²: the hardest braking to fall in line.
pub const GENTLE: f64 = 1.5;
/// In m/s. Nobody stops to fall in line, or a full ring would lock.
const CREEPING: f64 = 0.3;
/// The first in a lane is let in from this far before its end.
const ASKING_DISTANCE: f64 = 50.0;
/// Drivers open gaps for a ramp from this far before it. If that has not served for this long, one stops.
const LEAD_IN: f64 = 50.0;
const PATIENCE: f64 = 10.0;
/// In m/s: slower drivers are in a queue.
const QUEUING: f64 = 10.0;
/// So many drivers behind are asked. The first who can brake in time does.
const ASKED: isize = 8;

/// A driver who holds back for another's sake, and the most that it then accelerates.
#[derive(Clone)]
pub struct Hold {
    pub index: usize,
    pub number: u32,
    pub acceleration: f64,
}

impl MicroscopicSolver {
    /// The start and the end of each ramp whose turn it is.
    fn ramps_into(&self, lane: usize) -> impl Iterator<Item = ((f64, f64), Owed)> {
        let road = &self.conditions.road;
        let ramps = road.entries.iter().map(|entry| &entry.stretch).zip(self.pending.owed()).skip(1);
        let own = ramps.filter(move |(ramp, owed)| owed.vehicles > 0 && road.outer_lane(ramp) == lane);
        own.map(|(ramp, owed)| (road.span_of(ramp), owed))
    }

    /// The rear and the speed of each vehicle that wants to come into `lane`.
    fn lane_change_requests(&self, lane: usize) -> impl Iterator<Item = (f64, f64)> {
        let beside = self.narrowings.iter().filter(move |own| own.ending == lane + 1).filter_map(
            move |&Narrowing { stop, .. }| {
                let first = self.nth(lane + 1, self.index_at(lane + 1, stop + HAIR) - 1)?;
                let must_come = stop - first.front < ASKING_DISTANCE && self.next_stop(lane, first.front) >= stop;
                must_come.then(|| (first.front - self.length_of(&first), first.speed))
            },
        );
        let on_ramps = self.ramps_into(lane).filter(move |(_, owed)| self.is_automaton() || owed.waited > PATIENCE);
        let longest = self.lengths[0].max(self.lengths[1]);
        beside.chain(on_ramps.map(move |(ramp, _)| (ramp.1 - longest, 0.0)))
    }

    /// Beside a queue, drivers who cannot fall in line go on to their lane's end. Else they would take every gap
    /// along it, and the lane that goes on would stand.
    pub(super) fn merges_late(&self, own: &Vehicle, follower: Option<&Vehicle>) -> bool {
        let way = self.next_stop(own.lane.into(), own.front) - own.front;
        let is_queue = follower.is_some_and(|next| next.speed < QUEUING && own.front - next.front < ASKING_DISTANCE);
        is_queue && !self.driver.anticipates() && way > ASKING_DISTANCE
    }

    /// Its acceleration behind one that comes in, if it can brake in time.
    fn yielding(&self, own: &Vehicle, (rear, speed): (f64, f64)) -> Option<f64> {
        let room = rear - own.front - self.slack;
        let acceleration = self.acceleration(own, room, speed);
        if self.is_automaton() || self.driver.anticipates() {
            return (self.is_automaton() || acceleration >= -HARDEST_BRAKING).then_some(acceleration);
        }
        // By its own rule it would always brake too late, and nobody would ever be let in.
        let needed = 0.5 * (own.speed.powi(2) - speed * speed) / room.max(0.5 * (rear - own.front));
        (needed <= HARDEST_BRAKING).then_some(if needed > GENTLE {
            -needed
        } else {
            acceleration.max(-HARDEST_BRAKING)
        })
    }

    fn yielder(&self, lane: usize, request: (f64, f64)) -> Option<Hold> {
        let place = self.index_at(lane, request.0);
        (place - ASKED..place)
            .rev()
            .find_map(|index| Some(self.hold(lane, index, self.yielding(&self.nth(lane, index)?, request)?)))
    }

    /// A driver should be in line before it would have to brake for the lane's end.
    pub(super) fn zip_distances(&self, speed: f64) -> [f64; 2] {
        [ZIP[0] + ZIP_TIME * speed, ZIP[1] + 0.5 * speed * speed / COMFORTABLE_BRAKING]
            .map(|distance| self.shortened(distance))
    }

    /// How far a driver should have fallen in line before `stop`, from 0 to 1.
    pub(super) fn zip_progress(&self, own: &Vehicle, stop: f64) -> f64 {
        let [first, last] = self.zip_distances(own.speed);
        ((first - (stop - own.front)) / (first - last)).clamp(0.0, 1.0)
    }

    /// Each driver in `lane` near `stop` follows the next one in `other` too. That one seems far at first, and as
    /// near as it is at last, so gaps open while they drive. Merging from rest would pass a fraction of a lane's flow.
    fn zip(&self, [lane, other]: [usize; 2], stop: f64, holds: &mut Vec<Hold>) {
        let [first, _] = self.zip_distances(self.fastest_wish);
        // Before an earlier stop, drivers have that one to deal with.
        let start = self.previous_stop(lane, stop).max(self.previous_stop(other, stop)).max(stop - first);
        let before_end = |lane: usize| {
            let front = self.index_at(lane, stop - LAST_METRES) - 1;
            (0..self.vehicles[lane].len() as isize)
                .map_while(move |back| Some((front - back, self.nth(lane, front - back)?)))
                .take_while(|(_, own)| own.front > start)
        };
        let is_ahead = |next: &Vehicle, own: &Vehicle| (next.front, own.lane) > (own.front, next.lane);
        let (mut others, mut leader) = (before_end(other).map(|next| next.1).peekable(), None);
        for (index, own) in before_end(lane) {
            while let Some(next) = others.next_if(|next| is_ahead(next, &own)) {
                leader = Some(next);
            }
            let Some(leader) = leader else { continue };
            let progress = self.zip_progress(&own, stop);
            if progress == 0.0 {
                continue;
            }
            let room = (leader.front - own.front) / progress - self.length_of(&leader);
            let speed = own.speed + progress * (leader.speed - own.speed);
            let least = (-GENTLE * progress).max(CREEPING - own.speed);
            holds.push(self.hold(lane, index, self.acceleration(&own, room, speed).max(least)));
        }
    }

    /// Drivers behind the `count` widest gaps beside a ramp's first half follow as if someone were already in the middle
    /// of each. Braking in the second half would move the queue's head to where nobody can use its gaps.
    fn open_gaps(&self, lane: usize, (start, end): (f64, f64), count: usize, holds: &mut Vec<Hold>) {
        let gap = |index: isize| {
            let (own, leader) = self.nth(lane, index).zip(self.nth(lane, index + 1))?;
            (own.front + leader.front < start + end).then_some((leader.front - own.front, index, own, leader.speed))
        };
        let gaps = (self.index_at(lane, start - LEAD_IN)..self.index_at(lane, end)).filter_map(gap);
        let mut last = (f64::INFINITY, 0);
        for _ in 0..count {
            let narrower = gaps.clone().filter(|gap| (gap.0, -gap.1) < last);
            let Some((distance, index, own, speed)) = narrower.min_by(|a, b| b.0.total_cmp(&a.0)) else { break };
            last = (distance, -index);
            let room = 0.5 * distance - self.lengths[0];
            holds.push(self.hold(lane, index, self.acceleration(&own, room, speed).max(-GENTLE)));
        }
    }

    /// Finds what holds back the vehicles of a lane, in its order.
    pub(super) fn find_holds(&self, lane: usize, holds: &mut Vec<Hold>) {
        holds.clear();
        if self.are_points() {
            return;
        }
        holds.extend(self.lane_change_requests(lane).filter_map(|request| self.yielder(lane, request)));
        for &Narrowing { stop, ending, through } in self.narrowings.iter().filter(|_| self.driver.anticipates()) {
            if lane == ending {
                (through..ending).for_each(|other| self.zip([lane, other], stop, holds));
            } else if (through..ending).contains(&lane) {
                self.zip([lane, ending], stop, holds);
            }
        }
        // The automaton cannot brake gently, and loses little by a stop.
        for (ramp, owed) in self.ramps_into(lane).filter(|_| !self.is_automaton()) {
            self.open_gaps(lane, ramp, owed.vehicles, holds);
        }
        holds.sort_unstable_by_key(|hold| hold.index);
    }

    /// `index` counts as for [`MicroscopicSolver::nth`].
    fn hold(&self, lane: usize, index: isize, acceleration: f64) -> Hold {
        let index = index.rem_euclid(self.vehicles[lane].len() as isize) as usize;
        Hold { index, number: self.vehicles[lane][index].number, acceleration }
    }
}
