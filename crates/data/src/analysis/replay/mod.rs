//! Drives an open road from the first and the last station of a stretch, and compares it with those between.

mod fit;
mod ramps;
mod score;

pub use ramps::{Corrections, Ramp};
use score::Series;
pub use score::{Baselines, JAM_SPEED, Score};

use crate::fault::Failure;
use crate::fault::{AnalysisFault, Result, refuse};
use crate::job::Progress;
use crate::key::Key;
use crate::model::{LocalDiagram, Model, Site};
use crate::numerics::roots::boundary;
use crate::road::{Feature, MOST_FEATURES, Schedule};
use crate::scenario::{Boundary, Disturbance, Event, FULLEST_SLIDER_OCCUPANCY, Scenario};
use crate::sim::Simulation;
use crate::units::{HOUR, KM, KMH, MINUTE, PER_H, PER_KM};
use crate::{Measurements, Station, Stations, Window};

const LONGEST: f64 = 24.0 * HOUR;
const QUEUE_SPEED: f64 = 60.0 * KMH;
/// Faster traffic this near in time to a slow reading is a gap between two waves of one queue.
const QUEUE_REACH: f64 = 10.0 * MINUTE;
/// The flow at the exit is compared over this time either way, since a single reading scatters widely.
const EXIT_REACH: f64 = 2.0 * MINUTE;
/// Finer than a wave travels between two readings.
const CELL_WIDTH: f64 = 100.0;
/// A coarse replay has cells this many times as wide, and so takes the square of it less work.
const COARSENING: f64 = 4.0;
/// In metres times seconds. A smaller replay is done before a coarse one would be of use.
const LARGE: f64 = 60.0 * KM * HOUR;
/// The schedule of the inflow is a factor on this.
const UNIT_FLOW_PER_H: f64 = 1000.0;

/// Measured road, ready to be replayed with any drivers.
#[derive(Clone)]
pub struct MeasuredRoad<'a> {
    stations: &'a Stations,
    /// The stations in the direction of travel. There are three or more.
    ordered: Vec<&'a Station>,
    ramps: Vec<(Ramp, Feature)>,
    /// The same stretch over a longer time, in which the waves of the baselines may begin or end.
    surroundings: Option<Stations>,
    cell_width: f64,
}

#[derive(Clone, Debug)]
pub struct Replay {
    /// Its road begins at the upstream station, and its clock half a step before the first measurement.
    pub scenario: Scenario,
    pub score: Score,
    pub ramps: Vec<Ramp>,
    /// By step: the simulated speed in each cell, in the middle of the step.
    pub speeds: Vec<Vec<f32>>,
    cell_updates: u64,
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

/// The mean of those that are known.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let known = values.filter(|value| value.is_finite());
    let (count, sum) = known.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    sum / count
}

impl<'a> MeasuredRoad<'a> {
    pub fn new(stations: &'a Stations, runs_up: bool, corrections: &Corrections) -> Result<Self> {
        if stations.all.len() < 3 || stations.steps() as f64 * stations.step > LONGEST + stations.step {
            refuse!(AnalysisFault::UnfitPart);
        }
        let mut ordered: Vec<&Station> = stations.all.iter().collect();
        if !runs_up {
            ordered.reverse();
        }
        let measured_road = Self {
            ramps: ramps::between(&ordered, stations, corrections)?,
            stations,
            ordered,
            surroundings: None,
            cell_width: CELL_WIDTH,
        };
        let (first, between, last) = measured_road.parts();
        let is_known = |values: &[f64]| values.iter().any(|value| value.is_finite());
        if !(0.1..=1000.0).contains(&measured_road.km(last)) {
            refuse!(AnalysisFault::UnfitSpan { km: measured_road.km(last) });
        }
        if !(is_known(&first.flow) && is_known(&last.speed) && between.iter().any(|station| is_known(&station.speed))) {
            refuse!(AnalysisFault::MissingQuantity);
        }
        Ok(measured_road)
    }

    pub fn among(self, all: &Measurements) -> Self {
        let Window { times: (from, to), positions } = self.stations.extent();
        let reach = (positions.1 - positions.0) / score::WAVE_SPEED + self.stations.step;
        let surroundings = Stations::of(all, Window { times: (from - reach, to + reach), positions }).ok();
        Self { surroundings, ..self }
    }

    /// The same on a coarse grid, if this is large enough to keep a user waiting.
    pub fn coarse(&self) -> Option<Self> {
        let size = self.km(self.parts().2) * KM * self.stations.steps() as f64 * self.stations.step;
        (size > LARGE).then(|| Self { cell_width: COARSENING * CELL_WIDTH, ..self.clone() })
    }

    /// The first station, those between, and the last.
    fn parts(&self) -> (&Station, &[&Station], &Station) {
        let last = self.ordered.len() - 1;
        (self.ordered[0], &self.ordered[1..last], self.ordered[last])
    }

    fn km(&self, station: &Station) -> f64 {
        rounded((station.position - self.ordered[0].position).abs() / KM)
    }

    /// How far along the road it lies, from 0 to 1.
    fn share(&self, station: &Station) -> f64 {
        let (first, _, last) = self.parts();
        (station.position - first.position) / (last.position - first.position)
    }

    /// In a queue the measured flow is what the road let through. The queue itself offers the most that it did nearby.
    fn offers(&self) -> Vec<f64> {
        let (first, reach) = (self.ordered[0], (QUEUE_REACH / self.stations.step) as usize);
        let near = |step: usize| step.saturating_sub(reach)..first.speed.len().min(step + reach + 1);
        let offer =
            |(step, &flow): (usize, &f64)| match first.speed[near(step)].iter().any(|&speed| speed < QUEUE_SPEED) {
                true => first.flow[near(step)].iter().copied().fold(flow, f64::max),
                false => flow,
            };
        first.flow.iter().enumerate().map(offer).collect()
    }

    /// The speeds of the traffic beyond the exit. A queue there is as much slower as it takes to hold the model's flow to the
    /// measured one.
    fn exit_speeds(&self, diagram: &LocalDiagram) -> Vec<f64> {
        let (last, reach) = (self.parts().2, (EXIT_REACH / self.stations.step) as usize);
        let carried = |speed: f64| diagram.queue(speed).map_or(diagram.capacity.flow, |queue| queue.flow());
        let held = |(step, &speed): (usize, &f64)| {
            let near = (step.saturating_sub(reach)..last.speed.len().min(step + reach + 1))
                .filter(|&step| last.speed[step] < QUEUE_SPEED && last.flow[step].is_finite());
            let measured = mean(near.clone().map(|step| last.flow[step]));
            let excess = |factor: f64| mean(near.clone().map(|step| carried(factor * last.speed[step]))) - measured;
            if !(speed < QUEUE_SPEED && excess(1.0) > 0.0) {
                return speed;
            }
            speed * boundary(0.0, 1.0, 8, |factor| excess(factor) < 0.0)
        };
        last.speed.iter().enumerate().map(held).collect()
    }

    /// This road, with the model and the drivers of `base`.
    fn scenario(&self, base: &Scenario) -> Result<Scenario> {
        let ((_, between, last), step) = (self.parts(), self.stations.step);
        let schedule = |values: &[f64], unit: f64| {
            let points =
                values.iter().enumerate().map(|(index, value)| ((index as f64 + 0.5) * step, rounded(value / unit)));
            Schedule(points.filter(|point| point.1.is_finite()).collect())
        };
        let (mut scenario, parameters, km) = (base.settings(), base.parameters(), self.km(last));
        let diagram = LocalDiagram::new(
            &*Model::new(&parameters),
            parameters.vehicle_length,
            Site::level(parameters.desired_speed),
        );

        scenario.description = format!("A replay of {km} km of measured road");
        scenario.inflow_schedule = schedule(&self.offers(), UNIT_FLOW_PER_H * PER_H);
        scenario.exit_speed_schedule = schedule(&self.exit_speeds(&diagram), KMH);
        scenario.compare.clear();
        let mut features: Vec<Feature> =
            between.iter().map(|station| Feature::Detector { at_km: self.km(station) }).collect();
        features.dedup();
        // Where there is no room for all, the ramps matter more. The errors do not come from detectors.
        features.truncate(MOST_FEATURES.saturating_sub(self.ramps.len()));
        features.extend(self.ramps.iter().map(|(_, feature)| feature.clone()));
        scenario = Scenario { features: features.into(), ..scenario.without_links() };
        scenario.set_all([
            (Key::BOUNDARY, Boundary::Open.into()),
            (Key::DISTURBANCE, Disturbance::None.into()),
            (Key::ENTRANCE_QUEUE, false.into()),
        ])?;
        let numbers = [
            (Key::ROAD_LENGTH, km),
            (Key::CELLS, (km * KM / self.cell_width).round().clamp(20.0, 2000.0)),
            (Key::LANES, 1.0),
            (Key::DENSITY, 0.0),
            (Key::INFLOW, UNIT_FLOW_PER_H),
            (Key::DURATION, (self.stations.steps() as f64 * step).round()),
            (Key::DETECTOR_INTERVAL, step.round().max(1.0)),
        ];
        numbers.into_iter().try_for_each(|(key, number)| scenario.set_value(key, number))?;
        let densest = diagram.capacity.jam_density.min(FULLEST_SLIDER_OCCUPANCY / parameters.vehicle_length);
        let density = |station: &&Station| {
            let mut densities = station.flow.iter().zip(&station.speed).map(|(flow, speed)| flow / speed);
            rounded(densities.find(|density| density.is_finite()).unwrap_or(0.0).min(densest) / PER_KM)
        };
        scenario.events = vec![Event::PaintDensity {
            at_s: 0.0,
            x_km: self.ordered.iter().map(|station| self.km(station)).collect(),
            density_per_km: self.ordered.iter().map(density).collect(),
        }];
        Ok(scenario)
    }

    pub async fn replay(&self, base: &Scenario, progress: Progress<'_>) -> Result<Replay> {
        self.replay_within(base, u64::MAX, progress).await
    }

    /// Gives up after `most` cell updates.
    async fn replay_within(&self, base: &Scenario, most: u64, progress: Progress<'_>) -> Result<Replay> {
        let ((_, between, _), steps) = (self.parts(), self.stations.steps());
        let scenario = self.scenario(base)?;
        let mut simulation = Simulation::start(&scenario)?;
        // A detector averages over the vehicles that pass it. In a standing queue none do, so all count alike.
        let (mut simulated, mut speeds) = (vec![Series::default(); between.len()], Vec::new());
        let faces: Vec<usize> = between
            .iter()
            .map(|own| (self.share(own) * simulation.now().road.cells() as f64).round() as usize)
            .collect();
        let mut counted = (0.0, vec![0.0; between.len()]);
        let samples = (self.stations.step.round() as usize).clamp(1, 30);
        for step in 0..steps {
            let mut sums = vec![(0.0, 0.0); between.len()];
            for sample in 0..samples {
                let time = (step as f64 + (sample as f64 + 0.5) / samples as f64) * self.stations.step;
                simulation.run_within(time, progress).await?;
                let now = simulation.now();
                for (sum, station) in sums.iter_mut().zip(between) {
                    let state = now.states[now.road.cell_at(self.share(station) * now.road.length)];
                    let weight = state.flow().max(1e-9);
                    *sum = (sum.0 + weight * state.speed, sum.1 + weight);
                }
                if sample == samples / 2 {
                    speeds.push(now.states.iter().map(|state| state.speed as f32).collect());
                }
                if now.tally.cell_updates > most {
                    refuse!(Failure::Stalled);
                }
            }
            simulation.run_within((step + 1) as f64 * self.stations.step, progress).await?;
            let (now, (since, counts)) = (simulation.now(), &mut counted);
            for (index, (series, sum)) in simulated.iter_mut().zip(sums).enumerate() {
                let passed = now.tally.passed[faces[index]];
                series.speed.push(sum.0 / sum.1);
                series.flow.push((passed - std::mem::replace(&mut counts[index], passed)) / (now.time - *since));
            }
            *since = now.time;
            simulation.take_readings();
            progress.report(step as f64 / steps as f64).await;
        }
        Ok(Replay {
            score: self.score(&simulated),
            ramps: self.ramps.iter().map(|(ramp, _)| *ramp).collect(),
            cell_updates: simulation.now().tally.cell_updates,
            scenario,
            speeds,
        })
    }
}
