//! The lowest and highest values on a road. Single vehicles give their own, which the fields would smooth away.

use crate::model::Model;
use crate::sim::Snapshot;
use crate::solver::Vehicle;
use crate::units::KMH;

/// Beyond any wave that the equations keep in bounds.
const RUNAWAY_SPEED: f64 = -1500.0 * KMH;

/// What the summary tells of the traffic at one moment.
#[derive(Clone, Copy)]
pub struct Census {
    pub cells: usize,
    pub vehicles: f64,
    pub trucks: f64,
    /// The lowest and the highest.
    pub speeds: (f64, f64),
    pub highest_density: f64,
}

impl Census {
    pub const NONE: Self =
        Self { cells: 0, vehicles: 0.0, trucks: 0.0, speeds: (f64::MAX, f64::MIN), highest_density: 0.0 };

    pub fn and(self, other: Self) -> Self {
        Self {
            cells: self.cells + other.cells,
            vehicles: self.vehicles + other.vehicles,
            trucks: self.trucks + other.trucks,
            speeds: (self.speeds.0.min(other.speeds.0), self.speeds.1.max(other.speeds.1)),
            highest_density: self.highest_density.max(other.highest_density),
        }
    }
}

impl Snapshot {
    /// Of the road, or in a picture of a network of all its links.
    pub fn census(&self) -> Census {
        let own = || Census {
            cells: self.states.len(),
            vehicles: self.vehicles(),
            trucks: self.trucks(),
            speeds: self.speed_range(),
            highest_density: self.highest_density(),
        };
        self.network.as_ref().map_or_else(own, |network| network.census)
    }

    /// Whether its vehicles have no length, and so no distance to keep.
    pub(in crate::sim) fn has_points(&self) -> bool {
        matches!(&*self.model, Model::Single(driver) if driver.is_point())
    }

    /// Each single vehicle that has a leader, with that leader and the distance between their fronts.
    pub fn spacings(&self) -> impl Iterator<Item = (&Vehicle, &Vehicle, f64)> {
        let lanes = self.singles.iter().flat_map(|singles| singles.chunk_by(|a, b| a.lane == b.lane));
        lanes.flat_map(|lane| {
            let (rear, head) = (&lane[0], &lane[lane.len() - 1]);
            let round = self.road.is_ring.then_some((head, rear, rear.front + self.road.length - head.front));
            lane.windows(2).map(|pair| (&pair[0], &pair[1], pair[1].front - pair[0].front)).chain(round)
        })
    }

    /// The largest share of a spacing that `length` of its leader takes. `None` without any, and for points.
    fn tightest(&self, length: impl Fn(&Vehicle) -> f64) -> Option<f64> {
        let shares = self.spacings().map(|(_, leader, distance)| length(leader) / distance);
        if self.has_points() { None } else { shares.reduce(f64::max).map(|share| share.max(0.0)) }
    }

    /// The lowest and the highest.
    pub fn speed_range(&self) -> (f64, f64) {
        let (empty, widen) =
            ((f64::MAX, f64::MIN), |(low, high): (f64, f64), speed: f64| (low.min(speed), high.max(speed)));
        match self.singles.as_ref().filter(|singles| !singles.is_empty()) {
            Some(singles) => singles.iter().map(|own| own.speed).fold(empty, widen),
            None => self.states.iter().map(|state| state.speed).fold(empty, widen),
        }
    }

    pub fn highest_density(&self) -> f64 {
        self.tightest(|_| 1.0).unwrap_or_else(|| self.states.iter().map(|state| state.density).fold(0.0, f64::max))
    }

    /// The largest ρl.
    pub fn highest_occupancy(&self) -> f64 {
        let mixture = &self.road.mixture;
        self.tightest(|leader| mixture.lengths[usize::from(leader.is_truck)])
            .unwrap_or_else(|| self.states.iter().map(|state| mixture.occupancy(state)).fold(0.0, f64::max))
    }

    /// Whether a step has failed since the traffic reverses without bound, in any lane. Traces at the edge of an empty
    /// road reverse too, but are not overfull.
    pub(crate) fn runs_away(&self) -> bool {
        self.fluids().any(|(road, states)| {
            states
                .iter()
                .any(|state| state.speed < RUNAWAY_SPEED || (state.speed < 0.0 && road.mixture.occupancy(state) > 1.0))
        })
    }

    pub(in crate::sim) fn note_occupancy(&mut self) {
        self.tally.highest_occupancy = self.tally.highest_occupancy.max(self.highest_occupancy());
    }

    pub(in crate::sim) fn note_extremes(&mut self) {
        self.note_occupancy();
        self.tally.lowest_speed = self.tally.lowest_speed.min(self.speed_range().0);
    }
}
