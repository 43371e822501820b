//! The state of the road in a few words and numbers.

use super::measurements::RunMeasurements;
use crate::sim::{Pattern, Regime, Snapshot};
use crate::units::{KMH, PER_KM};

const VISIBLE_CONTRAST: f64 = 3.0 * KMH;
/// Thinner traffic than this has no speed worth reporting.
pub const TRACE: f64 = 0.01 * PER_KM;

#[derive(Clone, Copy, Debug, Default)]
pub struct Readout {
    pub regime: Regime,
    pub wave_speed: Option<f64>,
    /// Whether the speed differs along the road by enough to see.
    pub has_contrast: bool,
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
    /// Only of a network: what all vehicles have driven.
    pub distance: f64,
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

    /// It leaves out the wave speed, which costs ten times as much as the rest.
    pub(in crate::sim) fn of(now: &Snapshot, measurements: &RunMeasurements) -> Self {
        let (slowest, fastest) = now.speed_range();
        let queue_length = measurements.queue_length(now);
        Self {
            regime: now.pattern().regime(),
            wave_speed: None,
            has_contrast: fastest - slowest > VISIBLE_CONTRAST,
            vehicles: now.vehicles(),
            waiting: now.tally.waiting.iter().sum::<f64>().max(0.0),
            throughput: measurements.exit.rate(now.time),
            travel_time: measurements.travel_time(now),
            delay: measurements.times.delays[0].time,
            free_flow_delay: measurements.times.delays[1].time,
            queue_length,
            longest_queue: measurements.longest_queue.max(queue_length),
            total_time: measurements.times.total_time,
            distance: 0.0,
            floor_acts: measurements.floor_acts,
            crashes: now.tally.crashes,
            reverses: now.states.iter().any(|state| state.density > TRACE && state.speed < -0.1 * KMH),
            is_overfull: now.highest_occupancy() > now.settings.possible_occupancy(),
        }
    }
}

impl RunMeasurements {
    pub(in crate::sim) fn wave_speed(&self, now: &Snapshot) -> Option<f64> {
        let pattern = now.pattern();
        self.waves
            .as_ref()?
            .measure(&now.road, pattern.regime() == Regime::StopAndGo || pattern == Pattern::Oscillating)
    }
}
