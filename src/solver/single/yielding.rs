//! Making room for those who must come in: at the end of a lane, and at a ramp.

use super::entering::Owed;
use super::{HAIR, Singles, Vehicle};
use crate::model::single::HARDEST_BRAKING;

/// Two lanes fall into one file from the first of these distances before one ends, and have done so at the second.
const ZIP: (f64, f64) = (250.0, 50.0);
/// Within this of the end, a driver can no longer fall in line, and must be let in.
const LAST_METRES: f64 = 15.0;
/// In m/s²: the hardest braking to fall in line.
const GENTLE: f64 = 1.5;
/// The first in a lane is let in from this far before its end.
const ASKING_DISTANCE: f64 = 50.0;
/// Drivers open gaps for a ramp from this far before it. If that has not served for this long, one stops.
const LEAD_IN: f64 = 50.0;
const PATIENCE: f64 = 10.0;
/// So many drivers behind are asked. The first who can brake in time does.
const ASKED: isize = 8;

/// A driver who holds back for another's sake, and the most that it then accelerates.
pub struct Hold {
    index: usize,
    pub number: u32,
    pub acceleration: f64,
}

impl Singles {
    /// Where lanes narrow: the place, the outermost lane that goes on, and one that ends there.
    fn narrowings(&self) -> impl Iterator<Item = (f64, usize, usize)> {
        let stops = self.stops.iter().enumerate().flat_map(|(lane, stops)| stops.iter().map(move |&stop| (lane, stop)));
        stops.filter_map(|(ending, stop)| {
            Some((stop, (0..ending).rfind(|&lane| self.next_stop(lane, stop) > stop)?, ending))
        })
    }

    /// The start and the end of each ramp whose turn it is.
    fn ramps_into(&self, lane: usize) -> impl Iterator<Item = ((f64, f64), Owed)> {
        let road = &self.conditions.road;
        let ramps = road.entries.iter().map(|entry| &entry.stretch).zip(self.dues.owed()).skip(1);
        let own = ramps.filter(move |(ramp, owed)| owed.vehicles > 0 && road.outer_lane(ramp) == lane);
        own.map(|(ramp, owed)| (road.span_of(ramp), owed))
    }

    /// The rear and the speed of each vehicle that wants to come into `lane`.
    fn pleas(&self, lane: usize) -> impl Iterator<Item = (f64, f64)> {
        let beside =
            self.narrowings().filter(move |narrowing| narrowing.2 == lane + 1).filter_map(move |(stop, ..)| {
                let first = self.nth(lane + 1, self.index_at(lane + 1, stop + HAIR) - 1)?;
                let must_come = stop - first.front < ASKING_DISTANCE && self.next_stop(lane, first.front) >= stop;
                must_come.then(|| (first.front - self.length_of(&first), first.speed))
            });
        let is_automaton = self.driver.dawdling().is_some();
        let on_ramps = self.ramps_into(lane).filter(move |(_, owed)| is_automaton || owed.waited > PATIENCE);
        let longest = self.lengths[0].max(self.lengths[1]);
        beside.chain(on_ramps.map(move |(ramp, _)| (ramp.1 - longest, 0.0)))
    }

    fn yielder(&self, lane: usize, (rear, speed): (f64, f64)) -> Option<Hold> {
        let hardest = if self.driver.dawdling().is_some() { f64::INFINITY } else { HARDEST_BRAKING };
        let place = self.index_at(lane, rear);
        (1..=ASKED).find_map(|back| {
            let own = self.nth(lane, place - back)?;
            let acceleration = self.acceleration(&own, rear - own.front - self.slack, speed);
            (acceleration >= -hardest).then(|| self.hold(lane, place - back, acceleration))
        })
    }

    /// Each driver in `lane` near `stop` follows the next one in `other` too. That one seems far at first, and as
    /// near as it is at last, so gaps open while they drive. Merging from rest would pass a fraction of a lane's flow.
    fn zip(&self, [lane, other]: [usize; 2], stop: f64, holds: &mut Vec<Hold>) {
        let before_end = |lane: usize| {
            let last = self.index_at(lane, stop - LAST_METRES) - 1;
            (0..self.vehicles[lane].len() as isize)
                .map_while(move |back| Some((last - back, self.nth(lane, last - back)?)))
                .take_while(|(_, own)| stop - own.front < ZIP.0)
        };
        let is_ahead = |next: &Vehicle, own: &Vehicle| (next.front, own.lane) > (own.front, next.lane);
        let (mut others, mut leader) = (before_end(other).map(|next| next.1).peekable(), None);
        for (index, own) in before_end(lane) {
            while let Some(next) = others.next_if(|next| is_ahead(next, &own)) {
                leader = Some(next);
            }
            let Some(leader) = leader else { continue };
            let progress = ((ZIP.0 - (stop - own.front)) / (ZIP.0 - ZIP.1)).min(1.0);
            let room = (leader.front - own.front) / progress - self.length_of(&leader);
            let speed = own.speed + progress * (leader.speed - own.speed);
            holds.push(self.hold(lane, index, self.acceleration(&own, room, speed).max(-GENTLE * progress)));
        }
    }

    /// Those behind the `count` widest gaps beside a ramp's first half follow as if someone were already in the middle
    /// of each. Braking in the second half would move the queue's head to where nobody can use its gaps.
    fn open_gaps(&self, lane: usize, (start, end): (f64, f64), count: usize, holds: &mut Vec<Hold>) {
        let gap = |index: isize| {
            let (own, leader) = self.nth(lane, index).zip(self.nth(lane, index + 1))?;
            (own.front + leader.front < start + end).then_some((leader.front - own.front, index, own, leader.speed))
        };
        let mut gaps: Vec<_> =
            (self.index_at(lane, start - LEAD_IN)..self.index_at(lane, end)).filter_map(gap).collect();
        gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (distance, index, own, speed) in gaps.into_iter().take(count) {
            let room = 0.5 * distance - self.lengths[0];
            holds.push(self.hold(lane, index, self.acceleration(&own, room, speed).max(-GENTLE)));
        }
    }

    /// Those of a lane, in its order.
    pub(super) fn holds(&self, lane: usize) -> Vec<Hold> {
        if self.are_points() {
            return Vec::new();
        }
        let mut holds: Vec<Hold> = self.pleas(lane).filter_map(|plea| self.yielder(lane, plea)).collect();
        for (stop, through, ending) in self.narrowings().filter(|_| self.driver.anticipates()) {
            if lane == ending {
                (through..ending).for_each(|other| self.zip([lane, other], stop, &mut holds));
            } else if (through..ending).contains(&lane) {
                self.zip([lane, ending], stop, &mut holds);
            }
        }
        // The automaton cannot brake gently, and loses little by a stop.
        for (ramp, owed) in self.ramps_into(lane).filter(|_| self.driver.dawdling().is_none()) {
            self.open_gaps(lane, ramp, owed.vehicles, &mut holds);
        }
        holds.sort_by_key(|hold| hold.index);
        holds
    }

    /// `index` counts as for [`Singles::nth`].
    fn hold(&self, lane: usize, index: isize, acceleration: f64) -> Hold {
        let index = index.rem_euclid(self.vehicles[lane].len() as isize) as usize;
        Hold { index, number: self.vehicles[lane][index].number, acceleration }
    }
}
