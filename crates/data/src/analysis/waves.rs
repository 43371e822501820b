//! The speed of measured waves, from the delay between the speeds at neighbouring stations.

use crate::fault::{AnalysisFault, Remark, Result, refuse};
use crate::units::{HOUR, KMH, MINUTE};
use crate::{Measurements, Station, Stations};

/// Stations are paired with the first one that is this far away, so that the delay spans some steps.
const PAIR_DISTANCE: f64 = 1600.0;
const MOST_PAIRS: usize = 30;
const SLOWEST_WAVE: f64 = 5.0 * KMH;
const FASTEST_JAM: f64 = 35.0 * KMH;
const LEAST_CORRELATION: f64 = 0.5;
const LONG_RECORD: f64 = 3.0 * HOUR;
const TREND_REACH: f64 = 15.0 * MINUTE;
const FREE_SPEED: f64 = 80.0 * KMH;

/// Towards higher positions.
#[derive(Clone, Debug)]
pub struct Waves {
    /// By pair of stations, sorted. There is at least one.
    pub speeds: Vec<f64>,
}

impl Waves {
    /// `None` if no two stations see the same pattern with a delay.
    pub fn of(stations: &Stations) -> Option<Self> {
        let (all, (first, last)) = (&stations.all, stations.extent().positions);
        let distance = PAIR_DISTANCE.min(0.5 * (last - first));
        let pairs = all
            .iter()
            .step_by(all.len().div_ceil(MOST_PAIRS))
            .filter_map(|a| Some((a, all.iter().find(|b| b.position - a.position >= distance)?)));
        let mut speeds: Vec<f64> = pairs.filter_map(|(a, b)| pair_speed(a, b, stations.step)).collect();
        // The delays are what is measured, so their median is the one to take.
        speeds.sort_by(|a, b| a.recip().total_cmp(&b.recip()));
        (!speeds.is_empty()).then_some(Self { speeds })
    }

    pub fn speed(&self) -> f64 {
        self.speeds[self.speeds.len() / 2]
    }
}

/// Whether traffic runs towards higher positions, with a note if that had to be inferred.
pub fn direction(measurements: &Measurements, waves: Option<&Waves>) -> Result<(bool, Option<Remark>)> {
    if let Some(runs_up) = measurements.runs_up {
        return Ok((runs_up, None));
    }
    let share = |sign: f64| {
        waves.map_or(0.0, |waves| {
            waves.speeds.iter().filter(|&&speed| (SLOWEST_WAVE..FASTEST_JAM).contains(&(sign * speed))).count() as f64
                / waves.speeds.len() as f64
        })
    };
    let runs_up = match (share(-1.0), share(1.0)) {
        (0.7.., _) => true,
        (_, 0.7..) => false,
        _ => refuse!(AnalysisFault::UnknownDirection),
    };
    Ok((runs_up, Some(Remark::InferredDirection { runs_up })))
}

fn pair_speed(a: &Station, b: &Station, step: f64) -> Option<f64> {
    let distance = b.position - a.position;
    let most = ((distance / SLOWEST_WAVE / step) as isize + 1).min(a.speed.len() as isize / 3).min(1000);
    let [first, second] = [a, b].map(|station| ripples(&station.speed, step));
    let correlations: Vec<f64> = (-most..=most).map(|lag| correlation(&first, &second, lag)).collect();
    // Of the peaks of a periodic pattern, the one with the shortest delay is the wave.
    let merit = |index: usize| correlations[index] * (1.0 - 0.1 * (index as isize - most).abs() as f64 / most as f64);
    let is_peak = |&index: &usize| {
        correlations[index] >= correlations[index - 1].max(correlations[index + 1]).max(LEAST_CORRELATION)
    };
    let best =
        (1..correlations.len().saturating_sub(1)).filter(is_peak).max_by(|&a, &b| merit(a).total_cmp(&merit(b)))?;
    let [before, peak, after] = [best - 1, best, best + 1].map(|index| correlations[index]);
    let lag = (best as isize - most) as f64 + 0.5 * (before - after) / (before - 2.0 * peak + after);
    (lag.abs() >= 0.3).then(|| distance / (lag * step))
}

/// In a long record the rush hours would drown the waves, so each speed is taken less the mean around it.
fn ripples(speeds: &[f64], step: f64) -> Vec<f64> {
    if speeds.len() as f64 * step < LONG_RECORD {
        return speeds.to_vec();
    }
    let reach = ((TREND_REACH / step) as usize).clamp(2, 200);
    let ripple = |(index, speed): (usize, &f64)| {
        let around = speeds[index.saturating_sub(reach)..(index + reach + 1).min(speeds.len())]
            .iter()
            .filter(|speed| speed.is_finite());
        let mean = around.clone().sum::<f64>() / around.count() as f64;
        // Free traffic has no waves, but much noise.
        if mean < FREE_SPEED { speed - mean } else { 0.0 }
    };
    speeds.iter().enumerate().map(ripple).collect()
}

/// Pearson's, of `a` now and `b` `lag` steps later.
fn correlation(a: &[f64], b: &[f64], lag: isize) -> f64 {
    let pairs =
        a[(-lag).max(0) as usize..].iter().zip(&b[lag.max(0) as usize..]).filter(|(x, y)| (**x + **y).is_finite());
    let (count, sum_x, sum_y) =
        pairs.clone().fold((0.0, 0.0, 0.0), |sums, (x, y)| (sums.0 + 1.0, sums.1 + x, sums.2 + y));
    let centred = pairs.map(|(x, y)| (x - sum_x / count, y - sum_y / count));
    let (xx, yy, xy) = centred.fold((0.0, 0.0, 0.0), |sums, (x, y)| (sums.0 + x * x, sums.1 + y * y, sums.2 + x * y));
    if count < 8.0 || f64::min(xx, yy) < count * 1e-6 { 0.0 } else { xy / (xx * yy).sqrt() }
}
