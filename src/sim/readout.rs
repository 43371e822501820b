//! The state of the road in a few words and numbers.

use super::Snapshot;
use super::meters::Meters;
use crate::units::{KMH, PER_KM};

/// Stop-and-go needs speeds that differ by this share of the desired speed.
pub const STOP_AND_GO_CONTRAST: f64 = 0.3;
/// A queue whose head is this near to a bottleneck is pinned there.
const PINNING_DISTANCE: f64 = 600.0;
/// Thinner traffic than this has no speed worth reporting.
pub const TRACE: f64 = 0.01 * PER_KM;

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

#[derive(Clone, Copy, Debug, Default)]
pub struct Readout {
    pub regime: Regime,
    pub wave_speed: Option<f64>,
    pub vehicles: f64,
    pub waiting: f64,
    pub throughput: f64,
    /// What the vehicles now leaving took for the whole road.
    pub travel_time: Option<f64>,
    pub delay: f64,
    /// Against the road without its limits.
    pub free_flow_delay: f64,
    /// The congested length of road.
    pub queue_length: f64,
    pub longest_queue: f64,
    pub total_time: f64,
    pub floor_acts: bool,
    pub crashes: u64,
    pub reverses: bool,
    pub is_overfull: bool,
}

impl Readout {
    /// The mean time from wanting to enter to leaving, by Little's law.
    pub fn trip_time(&self) -> Option<f64> {
        (self.throughput > 10.0 * crate::units::PER_H).then(|| (self.vehicles + self.waiting) / self.throughput)
    }

    pub(super) fn of(now: &Snapshot, meters: &Meters) -> Self {
        let road = &now.road;
        let congested_cells = (0..road.cells()).filter(|&cell| now.is_congested(cell)).count();
        let is_pinned = |head: f64| {
            let near = |&(start, end): &(f64, f64)| {
                road.offset(head, 0.5 * (start + end)).abs() < PINNING_DISTANCE + 0.5 * (end - start)
            };
            road.bottlenecks.iter().any(near)
        };
        let mut heads = (0..road.cells())
            .filter(|&cell| now.is_congested(cell) && !now.is_congested(road.cells_beside(cell + 1).1));
        let shares = now
            .states
            .iter()
            .zip(&road.desired_speed)
            .filter(|(state, _)| state.density > TRACE)
            .map(|(state, desired)| state.speed / desired);
        let (slowest, fastest) =
            shares.fold((f64::MAX, f64::MIN), |(low, high), share| (low.min(share), high.max(share)));
        let has_loose_jam =
            heads.any(|cell| !is_pinned(road.centre(cell))) || (road.is_plain_ring() && congested_cells > 0);
        Self {
            regime: match congested_cells {
                0 => Regime::Free,
                _ if has_loose_jam && fastest - slowest > STOP_AND_GO_CONTRAST && slowest < STOP_AND_GO_CONTRAST => {
                    Regime::StopAndGo
                }
                _ => Regime::Congested,
            },
            wave_speed: meters.waves.as_ref().and_then(|waves| waves.measure(road)),
            vehicles: now.vehicles(),
            waiting: now.tally.waiting.iter().sum::<f64>().max(0.0),
            throughput: meters.exit.rate(now.time),
            travel_time: meters.travel_time(now),
            delay: meters.times.delays[0].time,
            free_flow_delay: meters.times.delays[1].time,
            queue_length: congested_cells as f64 * road.cell_width,
            longest_queue: meters.longest_queue.max(meters.queue_length(now)),
            total_time: meters.times.total_time,
            floor_acts: meters.floor_acts,
            crashes: now.tally.crashes,
            reverses: now.states.iter().any(|state| state.density > TRACE && state.speed < -0.1 * KMH),
            is_overfull: now.highest_occupancy() > now.settings.possible_occupancy(),
        }
    }
}
