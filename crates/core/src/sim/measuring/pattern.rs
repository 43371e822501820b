//! The one verdict on the traffic, for the status line, the summary and sweeps.

use crate::key::named_choices;
use crate::model::{Ability, Model, State};
use crate::sim::{Snapshot, TRACE};
use std::ops::Range;

/// These are shares of the local desired speed. A queue is slower than the first, and a jam than the second.
const QUEUE_SPEED: f64 = 0.6;
const JAM_SPEED: f64 = 0.3;
/// Stop-and-go needs speeds that differ by this share, and an oscillation by that.
const STOP_AND_GO_CONTRAST: f64 = 0.3;
const RIPPLE: f64 = 0.05;
/// In metres. A queue whose head is this near to a bottleneck is held by it.
const PINNING_DISTANCE: f64 = 600.0;
/// A longer one is extended congestion.
const LONGEST_PINNED: f64 = 1000.0;

named_choices!(
    /// The first six are those of Helbing, Hennecke and Treiber (1999).
    Pattern {
    Free = "free",
    Pinned = "pinned",
    Moving = "moving jam",
    StopAndGo = "stop-and-go",
    Oscillating = "oscillating",
    Homogeneous = "homogeneous",
    HeldAtEntrance = "held at entrance",
});

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
pub enum Regime {
    #[default]
    Free,
    Congested,
    StopAndGo,
}

impl Regime {
    pub fn name(self) -> &'static str {
        match self {
            Self::Free => "free",
            Self::Congested => "congested",
            Self::StopAndGo => "stop-and-go",
        }
    }
}

impl Pattern {
    pub fn regime(self) -> Regime {
        match self {
            Self::Free | Self::HeldAtEntrance => Regime::Free,
            Self::Pinned | Self::Oscillating | Self::Homogeneous => Regime::Congested,
            Self::Moving | Self::StopAndGo => Regime::StopAndGo,
        }
    }
}

impl Snapshot {
    /// Whether the cell is both dense and slow. Traffic a little beyond capacity still flows, and single vehicles
    /// bunch at any speed. At the corner of a triangle, though, a queue begins at full speed.
    pub fn is_queued(&self, cell: usize) -> bool {
        let is_triangular = || {
            matches!(&*self.model, Model::Fluid(_)) && self.diagrams[cell].is_triangular() && !self.road.is_plain_ring()
        };
        self.is_congested(cell) && (self.speed_share(cell) < QUEUE_SPEED || is_triangular())
    }

    fn speed_share(&self, cell: usize) -> f64 {
        self.states[cell].speed / self.road.desired_speed[cell]
    }

    /// The runs of congested or slow cells that hold a queue. Traffic that stays slow between two waves joins them.
    /// On a ring a run may go on beyond the last cell.
    fn queues(&self) -> Vec<Range<usize>> {
        let (cells, mut queues) = (self.road.cells(), Vec::<Range<usize>>::new());
        let is_slow = |cell: usize| self.states[cell].density > TRACE && self.speed_share(cell) < QUEUE_SPEED;
        let is_hindered = |cell: usize| self.is_congested(cell) || is_slow(cell);
        let first = (0..cells).find(|&cell| !self.road.is_ring || !is_hindered(cell)).unwrap_or(0);
        for cell in (first..first + cells).filter(|cell| is_hindered(cell % cells)) {
            match queues.last_mut().filter(|last| last.end == cell) {
                Some(last) => last.end += 1,
                None => queues.push(cell..cell + 1),
            }
        }
        queues.retain(|queue| queue.clone().any(|cell| self.is_queued(cell % cells)));
        queues
    }

    fn is_held(&self, queue: &Range<usize>) -> bool {
        let (road, head) = (&self.road, self.road.centre((queue.end - 1) % self.road.cells()));
        let is_near = |&(start, end): &(f64, f64)| {
            road.offset(head, 0.5 * (start + end)).abs() < PINNING_DISTANCE + 0.5 * (end - start)
        };
        // A queue that reaches the exit is held by whatever lies beyond it.
        road.bottlenecks.iter().any(is_near) || (!road.is_ring && queue.end == road.cells())
    }

    /// How often the speed falls and rises again along a queue.
    fn dips(&self, queue: &Range<usize>) -> usize {
        let (mut dips, mut is_falling, mut extreme) = (0, true, f64::INFINITY);
        for share in queue.clone().map(|cell| self.speed_share(cell % self.road.cells())) {
            if (share < extreme) == is_falling {
                extreme = share;
            } else if (share - extreme).abs() > RIPPLE {
                (dips, is_falling, extreme) = (dips + usize::from(is_falling), !is_falling, share);
            }
        }
        dips + usize::from(is_falling)
    }

    /// The pattern of this moment.
    pub fn pattern(&self) -> Pattern {
        let (queues, cells) = (self.queues(), self.road.cells());
        let Some(longest) = queues.iter().max_by_key(|queue| queue.len()) else {
            return if self.tally.waiting[0] > 1.0 { Pattern::HeldAtEntrance } else { Pattern::Free };
        };
        let is_occupied = |state: &State| state.density > TRACE;
        let fastest = (0..cells)
            .filter(|&cell| is_occupied(&self.states[cell]))
            .map(|cell| self.speed_share(cell))
            .fold(0.0, f64::max);
        let is_jam = |queue: &Range<usize>| {
            let slowest = queue.clone().map(|cell| self.speed_share(cell % cells)).fold(f64::INFINITY, f64::min);
            !self.is_held(queue) && slowest < JAM_SPEED && fastest - slowest > STOP_AND_GO_CONTRAST
        };
        let can_jam = !self.settings.model().can(Ability::AlwaysStable);
        match can_jam && queues.iter().any(is_jam) {
            true if queues.len() == 1 && !self.road.is_ring => Pattern::Moving,
            true => Pattern::StopAndGo,
            false if can_jam && self.dips(longest) > 1 => Pattern::Oscillating,
            false if self.is_held(longest) && longest.len() as f64 * self.road.cell_width < LONGEST_PINNED => {
                Pattern::Pinned
            }
            false => Pattern::Homogeneous,
        }
    }
}
