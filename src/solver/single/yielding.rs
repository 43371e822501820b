//! Making room for those who must come in: at the end of a lane, and at a ramp.

use super::Singles;
use crate::model::single::HARDEST_BRAKING;

/// The first in a lane is let in from this far before its end.
const ASKING_DISTANCE: f64 = 50.0;
/// A driver on a ramp finds a gap alone for this long.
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
    /// The rear and the speed of each vehicle that wants to come into `lane`.
    fn pleas(&self, lane: usize) -> impl Iterator<Item = (f64, f64)> {
        let road = &self.conditions.road;
        let beside = self.stops.get(lane + 1).into_iter().flatten().filter_map(move |&stop| {
            let first = self.nth(lane + 1, self.index_at(lane + 1, stop + super::HAIR) - 1)?;
            let must_come = stop - first.front < ASKING_DISTANCE && self.next_stop(lane, first.front) > stop;
            must_come.then(|| (first.front - self.length_of(&first), first.speed))
        });
        let ramps = road.entries.iter().zip(self.dues.waits()).skip(1);
        let on_ramps =
            ramps.filter(move |(entry, waited)| *waited > PATIENCE && road.outer_lane(&entry.stretch) == lane);
        let longest = self.lengths[0].max(self.lengths[1]);
        beside.chain(on_ramps.map(move |(entry, _)| (entry.stretch.cells.end as f64 * road.cell_width - longest, 0.0)))
    }

    /// Those of a lane, in its order.
    pub(super) fn holds(&self, lane: usize) -> Vec<Hold> {
        let hardest = if self.driver.dawdling().is_some() { f64::INFINITY } else { HARDEST_BRAKING };
        let yielder = |(rear, speed): (f64, f64)| {
            let place = self.index_at(lane, rear);
            (1..=ASKED).find_map(|back| {
                let own = self.nth(lane, place - back)?;
                let acceleration = self.acceleration(&own, rear - own.front - self.slack, speed);
                (acceleration >= -hardest).then(|| self.hold(lane, place - back, acceleration))
            })
        };
        let mut holds: Vec<Hold> = self.pleas(lane).filter(|_| !self.are_points()).filter_map(yielder).collect();
        holds.sort_by_key(|hold| hold.index);
        holds
    }

    /// `index` counts as for [`Singles::nth`].
    fn hold(&self, lane: usize, index: isize, acceleration: f64) -> Hold {
        let index = index.rem_euclid(self.vehicles[lane].len() as isize) as usize;
        Hold { index, number: self.vehicles[lane][index].number, acceleration }
    }
}
