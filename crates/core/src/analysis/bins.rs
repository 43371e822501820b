//! Measured speeds averaged over bins of density, so that free flow does not swamp congestion.

use crate::fault::{AnalysisFault, Result, SettingFault, refuse};
use crate::key::Key;
use crate::model::{Measured, USUAL_WITH_DIAGRAM};
use crate::scenario::Scenario;
use crate::units::{KMH, PER_KM};

const WIDTH: f64 = 5.0 * PER_KM;
const LEAST_POINTS: f64 = 10.0;
const LEAST_BINS: usize = 3;

/// Each bin's mean density and mean speed.
#[derive(Clone, Debug, PartialEq)]
pub struct Bins(pub Vec<(f64, f64)>);

impl Bins {
    /// Each point is a density and a speed.
    pub fn of(points: impl Iterator<Item = (f64, f64)>) -> Result<Self> {
        let mut sums = [[0.0; 3]; Measured::MOST_POINTS];
        for (density, speed) in points.filter(|&(density, speed)| density > 0.0 && speed.is_finite()) {
            if let Some(sum) = sums.get_mut((density / WIDTH) as usize) {
                *sum = [sum[0] + 1.0, sum[1] + density, sum[2] + speed];
            }
        }
        let bins: Vec<(f64, f64)> =
            sums.iter().filter(|sum| sum[0] >= LEAST_POINTS).map(|sum| (sum[1] / sum[0], sum[2] / sum[0])).collect();
        if bins.len() < LEAST_BINS {
            refuse!(AnalysisFault::TooFewBins { count: bins.len(), points: LEAST_POINTS, least: LEAST_BINS });
        }
        Ok(Self(bins))
    }

    /// The root mean square of `speed` against the bins.
    pub fn error(&self, speed: impl Fn(f64) -> f64) -> f64 {
        (self.0.iter().map(|&(density, measured)| (speed(density) - measured).powi(2)).sum::<f64>()
            / self.0.len() as f64)
            .sqrt()
    }

    /// Stores the bins as the scenario's measured diagram, and has `key` use it. Neighbours in which
    /// speed rises with density share their mean, and V₀ is set just above the highest speed.
    pub fn adopt(&self, scenario: &mut Scenario, key: Key) -> Result<()> {
        let mut pools: Vec<(f64, f64)> = Vec::new();
        for &(_, speed) in &self.0 {
            let mut pool = (speed, 1.0);
            while let Some(last) = pools.pop_if(|last| last.0 / last.1 < pool.0 / pool.1) {
                pool = (pool.0 + last.0, pool.1 + last.1);
            }
            pools.push(pool);
        }
        let speeds = pools.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count, count as usize));
        let rounded = |value: f64| (value * 100.0).round() / 100.0;
        scenario.measured = self
            .0
            .iter()
            .zip(speeds)
            .map(|(bin, speed)| (rounded(bin.0 / PER_KM).max(0.01), rounded(speed / KMH)))
            .collect();
        scenario.measured.dedup_by(|a, b| a.0 == b.0);
        scenario.set_value(Key::DESIRED_SPEED, (scenario.measured[0].1 + 0.5).ceil())?;
        if key == Key::DIAGRAM && !scenario.uses(key) {
            scenario.set_value(Key::MODEL, USUAL_WITH_DIAGRAM.name)?;
        }
        scenario.set_written(key.name(), "measured")?;
        scenario.why_unused(key).map_or(Ok(()), |reason| refuse!(SettingFault::NoEffect { key, reason }))
    }
}
