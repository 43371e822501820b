//! The adaptive smoothing method of Treiber and Helbing (2002): fills in the speed between stations
//! along the lines on which free and congested patterns travel.
//!
//! ```text
//! V_c = Σφ(x − xᵢ, t − tᵢ − (x − xᵢ)/c)vᵢ / Σφ        φ = exp(−|x|/σ − |t|/τ)
//! V = wV_cong + (1 − w)V_free        w = ½[1 + tanh((60 km/h − min(V_cong, V_free))/20 km/h)]
//! ```

use crate::Stations;
use crate::units::KMH;

const FREE_WAVE: f64 = 80.0 * KMH;
const CONGESTED_WAVE: f64 = -15.0 * KMH;
const THRESHOLD: f64 = 60.0 * KMH;
const TRANSITION: f64 = 20.0 * KMH;

/// σ is half the mean distance between stations, and τ half their time step.
pub struct Smoothed<'a> {
    stations: &'a Stations,
    direction: f64,
    reach: f64,
    /// By station and step: the weighted sums of speed and of 1, up to that step and from it on.
    sums: Vec<Vec<[[f64; 2]; 2]>>,
}

impl<'a> Smoothed<'a> {
    pub fn new(stations: &'a Stations, runs_up: bool) -> Self {
        let decay = (-2.0f64).exp();
        let sums = |speeds: &Vec<f64>| {
            let mut sums = vec![[[0.0; 2]; 2]; speeds.len()];
            for (side, is_forward) in [(0, true), (1, false)] {
                let mut running = [0.0; 2];
                for step in (0..speeds.len()).map(|i| if is_forward { i } else { speeds.len() - 1 - i }) {
                    let own = if speeds[step].is_finite() { [speeds[step], 1.0] } else { [0.0; 2] };
                    running = [0, 1].map(|k| decay * running[k] + own[k]);
                    sums[step][side] = running;
                }
            }
            sums
        };
        let (first, last) = stations.extent().positions;
        Self {
            stations,
            direction: if runs_up { 1.0 } else { -1.0 },
            reach: 0.5 * (last - first) / (stations.all.len() - 1) as f64,
            sums: stations.all.iter().map(|station| sums(&station.speed)).collect(),
        }
    }

    /// NaN far from any measurement.
    pub fn speed(&self, time: f64, position: f64) -> f64 {
        let all = &self.stations.all;
        let next = all.partition_point(|station| station.position < position);
        let [free, congested] = [FREE_WAVE, CONGESTED_WAVE].map(|wave| {
            let mut total = [0.0; 2];
            for (station, sums) in all.iter().zip(&self.sums).take(next + 4).skip(next.saturating_sub(4)) {
                let distance = position - station.position;
                let place = (time - self.direction * distance / wave - self.stations.start) / self.stations.step;
                let last = (self.stations.steps() - 1) as f64;
                let neighbours =
                    [(place >= 0.0, place.floor().min(last)), (place < last, (place.floor() + 1.0).max(0.0))];
                for (side, (_, step)) in neighbours.into_iter().enumerate().filter(|(_, neighbour)| neighbour.0) {
                    let weight = (-distance.abs() / self.reach - 2.0 * (place - step).abs()).exp();
                    total = [0, 1].map(|k| total[k] + weight * sums[step as usize][side][k]);
                }
            }
            if total[1] > 1e-9 { total[0] / total[1] } else { f64::NAN }
        });
        let share = 0.5 * (1.0 + ((THRESHOLD - free.min(congested)) / TRANSITION).tanh());
        if (free + congested).is_nan() { free.min(congested) } else { share * congested + (1.0 - share) * free }
    }
}
