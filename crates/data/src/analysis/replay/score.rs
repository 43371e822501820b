//! How near a replay comes to the stations between the ends, and how near simple rules do.

use super::{MeasuredRoad, mean};
use crate::Station;
use crate::units::KMH;

/// The speed of the waves in a queue, against the traffic.
pub const WAVE_SPEED: f64 = 15.0 * KMH;
/// Slower traffic is in a jam.
pub const JAM_SPEED: f64 = 20.0 * KMH;

/// The speed errors of rules that need no model. Each is a root mean square.
#[derive(Clone, Copy, Debug)]
pub struct Baselines {
    /// Each station's own mean speed, which the two end stations do not tell.
    pub station_mean: f64,
    /// A straight line between the end stations at one time.
    pub line: f64,
    /// A straight line between the end stations along a wave.
    pub wave_line: f64,
    /// The last station alone, delayed by a wave's way.
    pub delayed: f64,
}

#[derive(Clone, Debug)]
pub struct StationScore {
    pub position: f64,
    pub speed_error: f64,
    /// In the model, and as measured.
    pub jam_times: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct Score {
    /// The errors of speed and flow are root mean squares.
    pub speed_error: f64,
    pub flow_error: f64,
    /// The model's flow over the measured one, less 1.
    pub flow_bias: f64,
    pub stations: Vec<StationScore>,
    pub baselines: Baselines,
}

/// What the model gives at one station, by step.
#[derive(Clone, Default)]
pub struct Series {
    pub speed: Vec<f64>,
    pub flow: Vec<f64>,
}

impl Baselines {
    pub fn best(&self) -> f64 {
        self.station_mean.min(self.line).min(self.wave_line).min(self.delayed)
    }
}

impl Score {
    /// The mean over the stations: in the model, and as measured.
    pub fn jam_times(&self) -> [f64; 2] {
        [0, 1].map(|side| mean(self.stations.iter().map(|station| station.jam_times[side])))
    }
}

fn root_mean_square(differences: impl Iterator<Item = f64>) -> f64 {
    mean(differences.map(|difference| difference * difference)).sqrt()
}

/// The pairs in which the measurement is known.
fn pairs<'a>(simulated: &'a [f64], measured: &'a [f64]) -> impl Iterator<Item = [f64; 2]> + Clone {
    simulated.iter().zip(measured).map(|(&own, &measured)| [own, measured]).filter(|pair| pair[1].is_finite())
}

impl MeasuredRoad<'_> {
    /// Linear between steps. NaN beyond the measurements.
    fn speed_later(&self, station: &Station, step: usize, time: f64) -> f64 {
        let stations = self.surroundings.as_ref().unwrap_or(self.stations);
        let Some(station) = stations.all.iter().find(|own| own.position == station.position) else { return f64::NAN };
        let place = (self.stations.start + step as f64 * self.stations.step + time - stations.start) / stations.step;
        let at = |step: f64| station.speed.get(step as usize).filter(|_| step >= 0.0).copied().unwrap_or(f64::NAN);
        let (early, late) = (at((place + 1e-9).floor()), at((place - 1e-9).ceil()));
        early + place.fract() * (late - early)
    }

    fn baselines(&self) -> Baselines {
        let (first, between, last) = self.parts();
        let error = |guess: &dyn Fn(&Station, usize) -> f64| {
            root_mean_square(
                between
                    .iter()
                    .flat_map(|own| own.speed.iter().enumerate().map(move |(step, speed)| guess(own, step) - speed)),
            )
        };
        let way = |from: &Station, to: &Station| (to.position - from.position).abs();
        let line = |own: &Station, step: usize, pace: f64| {
            let [upstream, downstream] = [
                self.speed_later(first, step, pace * way(first, own)),
                self.speed_later(last, step, -pace * way(own, last)),
            ];
            upstream + self.share(own) * (downstream - upstream)
        };
        let deviations = between.iter().flat_map(|own| {
            let usual = mean(own.speed.iter().copied());
            own.speed.iter().map(move |speed| usual - speed)
        });
        Baselines {
            station_mean: root_mean_square(deviations),
            line: error(&|own, step| line(own, step, 0.0)),
            wave_line: error(&|own, step| line(own, step, WAVE_SPEED.recip())),
            delayed: error(&|own, step| self.speed_later(last, step, -way(own, last) / WAVE_SPEED)),
        }
    }

    /// `simulated` is by station between the ends.
    pub(super) fn score(&self, simulated: &[Series]) -> Score {
        let both = simulated.iter().zip(self.parts().1);
        let miss = |[own, measured]: [f64; 2]| own - measured;
        let flows = both.clone().flat_map(|(own, station)| pairs(&own.flow, &station.flow));
        let of_station = |(own, station): (&Series, &&Station)| {
            let speeds = pairs(&own.speed, &station.speed);
            let jam_time =
                |side: usize| speeds.clone().filter(|pair| pair[side] < JAM_SPEED).count() as f64 * self.stations.step;
            StationScore {
                position: station.position,
                speed_error: root_mean_square(speeds.clone().map(miss)),
                jam_times: [0, 1].map(jam_time),
            }
        };
        Score {
            speed_error: root_mean_square(
                both.clone().flat_map(|(own, station)| pairs(&own.speed, &station.speed)).map(miss),
            ),
            flow_error: root_mean_square(flows.clone().map(miss)),
            flow_bias: mean(flows.clone().map(miss)) / mean(flows.map(|pair| pair[1])),
            stations: both.map(of_station).collect(),
            baselines: self.baselines(),
        }
    }
}
