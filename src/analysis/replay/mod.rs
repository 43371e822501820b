//! Drives an open road from the first and the last station of a stretch, and compares it with those between.

mod fit;
mod ramps;

pub use ramps::{Corrections, Ramp};

use crate::data::{Station, Stations};
use crate::fault::Failure;
use crate::fault::{AnalysisFault, Result, refuse};
use crate::job::Progress;
use crate::key::Key;
use crate::model::{Capacity, Model};
use crate::road::{Feature, MOST_FEATURES, Schedule};
use crate::scenario::{Boundary, Disturbance, Event, FULLEST_SLIDER_OCCUPANCY, Scenario};
use crate::sim::Simulation;
use crate::units::{HOUR, KM, KMH, MINUTE, PER_H, PER_KM};

const LONGEST: f64 = 24.0 * HOUR;
const QUEUE_SPEED: f64 = 60.0 * KMH;
/// Faster traffic this near in time to a slow reading is a gap between two waves of one queue.
const QUEUE_REACH: f64 = 10.0 * MINUTE;
/// Finer than a wave travels between two readings.
const CELL_WIDTH: f64 = 100.0;
/// The schedule of the inflow is a factor on this.
const UNIT_FLOW_PER_H: f64 = 1000.0;

/// Measured road, ready to be replayed with any drivers.
pub struct Course<'a> {
    stations: &'a Stations,
    /// With the traffic. There are three or more.
    ordered: Vec<&'a Station>,
    ramps: Vec<(Ramp, Feature)>,
}

#[derive(Clone, Debug)]
pub struct Replay {
    /// Its road begins at the upstream station, and its clock half a step before the first measurement.
    pub scenario: Scenario,
    /// The root mean square of the speed error at the stations between.
    pub error: f64,
    /// The same for a straight line between the end stations' speeds.
    pub interpolation_error: f64,
    /// The same for giving each station its own mean speed.
    pub station_mean_error: f64,
    /// By station between: its position and the error there.
    pub stations: Vec<(f64, f64)>,
    pub ramps: Vec<Ramp>,
    /// By step: the simulated speed in each cell, in the middle of the step.
    pub speeds: Vec<Vec<f32>>,
    cell_updates: u64,
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

fn root_mean_square(differences: impl Iterator<Item = f64>) -> f64 {
    mean(differences.map(|difference| difference * difference)).sqrt()
}

/// Of those that are known.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let known = values.filter(|value| value.is_finite());
    let (count, sum) = known.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    sum / count
}

impl<'a> Course<'a> {
    pub fn new(stations: &'a Stations, runs_up: bool, corrections: &Corrections) -> Result<Self> {
        if stations.all.len() < 3 || stations.steps() as f64 * stations.step > LONGEST + stations.step {
            refuse!(AnalysisFault::UnfitPart);
        }
        let mut ordered: Vec<&Station> = stations.all.iter().collect();
        if !runs_up {
            ordered.reverse();
        }
        let course = Self { ramps: ramps::between(&ordered, stations, corrections)?, stations, ordered };
        let (first, between, last) = course.parts();
        let is_known = |values: &[f64]| values.iter().any(|value| value.is_finite());
        if !(0.1..=1000.0).contains(&course.km(last)) {
            refuse!(AnalysisFault::UnfitSpan { km: course.km(last) });
        }
        if !(is_known(&first.flow) && is_known(&last.speed) && between.iter().any(|station| is_known(&station.speed))) {
            refuse!(AnalysisFault::MissingQuantity);
        }
        Ok(course)
    }

    /// The first station, those between, and the last.
    fn parts(&self) -> (&Station, &[&Station], &Station) {
        let last = self.ordered.len() - 1;
        (self.ordered[0], &self.ordered[1..last], self.ordered[last])
    }

    fn km(&self, station: &Station) -> f64 {
        rounded((station.position - self.ordered[0].position).abs() / KM)
    }

    /// In a queue the measured flow is what the road let through. The queue itself offers all that fits.
    fn offers(&self, capacity: f64) -> Vec<f64> {
        let (first, reach) = (self.ordered[0], (QUEUE_REACH / self.stations.step) as usize);
        let near = |step: usize| &first.speed[step.saturating_sub(reach)..first.speed.len().min(step + reach + 1)];
        let offer = |(step, &flow): (usize, &f64)| match near(step).iter().any(|&speed| speed < QUEUE_SPEED) {
            true => capacity,
            false => flow,
        };
        first.flow.iter().enumerate().map(offer).collect()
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
        let capacity = Capacity::of(&*Model::new(&parameters), parameters.vehicle_length);
        scenario.description = format!("A replay of {km} km of measured road");
        scenario.inflow_schedule = schedule(&self.offers(capacity.flow), UNIT_FLOW_PER_H * PER_H);
        scenario.exit_speed_schedule = schedule(&last.speed, KMH);
        scenario.compare.clear();
        let mut features: Vec<Feature> =
            between.iter().map(|station| Feature::Detector { at_km: self.km(station) }).collect();
        features.dedup();
        // Where there is no room for all, the ramps matter more. The errors do not come from detectors.
        features.truncate(MOST_FEATURES.saturating_sub(self.ramps.len()));
        features.extend(self.ramps.iter().map(|(_, feature)| feature.clone()));
        (scenario.features, scenario.links, scenario.sight) = (features.into(), Default::default(), Default::default());
        scenario.set_all([
            (Key::BOUNDARY, Boundary::Open.into()),
            (Key::DISTURBANCE, Disturbance::None.into()),
            (Key::ENTRANCE_QUEUE, false.into()),
        ])?;
        let numbers = [
            (Key::ROAD_LENGTH, km),
            (Key::CELLS, (km * KM / CELL_WIDTH).round().clamp(20.0, 2000.0)),
            (Key::LANES, 1.0),
            (Key::DENSITY, 0.0),
            (Key::INFLOW, UNIT_FLOW_PER_H),
            (Key::DURATION, (self.stations.steps() as f64 * step).round()),
            (Key::DETECTOR_INTERVAL, step.round().max(1.0)),
        ];
        numbers.into_iter().try_for_each(|(key, number)| scenario.set_value(key, number))?;
        let densest = capacity.jam_density.min(FULLEST_SLIDER_OCCUPANCY / parameters.vehicle_length);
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
        self.replay_while(base, &|_| true, progress).await
    }

    /// Gives up unless `goes_on` agrees to the cell updates so far.
    async fn replay_while(
        &self,
        base: &Scenario,
        goes_on: &(dyn Fn(u64) -> bool + Sync),
        progress: Progress<'_>,
    ) -> Result<Replay> {
        let ((first, between, last), steps) = (self.parts(), self.stations.steps());
        let share = |station: &Station| (station.position - first.position) / (last.position - first.position);
        let scenario = self.scenario(base)?;
        let mut simulation = Simulation::start(&scenario)?;
        // A detector averages over the vehicles that pass it. In a standing queue none do, so all count alike.
        let (mut simulated, mut speeds) = (vec![Vec::new(); between.len()], Vec::new());
        let samples = (self.stations.step.round() as usize).clamp(1, 30);
        for step in 0..steps {
            let mut sums = vec![(0.0, 0.0); between.len()];
            for sample in 0..samples {
                let time = (step as f64 + (sample as f64 + 0.5) / samples as f64) * self.stations.step;
                simulation.run_within(time, progress).await?;
                let now = &simulation.now;
                for (sum, station) in sums.iter_mut().zip(between) {
                    let state = now.states[now.road.cell_at(share(station) * now.road.length)];
                    let weight = state.flow().max(1e-9);
                    *sum = (sum.0 + weight * state.speed, sum.1 + weight);
                }
                if sample == samples / 2 {
                    speeds.push(now.states.iter().map(|state| state.speed as f32).collect());
                }
                if !goes_on(now.tally.cell_updates) {
                    refuse!(Failure::Stalled);
                }
            }
            simulated.iter_mut().zip(sums).for_each(|(series, sum)| series.push(sum.0 / sum.1));
            simulation.take_readings();
            progress.report(step as f64 / steps as f64).await;
        }
        let misses = |index: usize| {
            simulated[index].iter().zip(&between[index].speed).map(|(simulated, measured)| simulated - measured)
        };
        let line_misses = between.iter().flat_map(|station| {
            (0..steps).map(|step| {
                first.speed[step] + share(station) * (last.speed[step] - first.speed[step]) - station.speed[step]
            })
        });
        let mean_misses = between.iter().flat_map(|station| {
            let usual = mean(station.speed.iter().copied());
            station.speed.iter().map(move |speed| usual - speed)
        });
        Ok(Replay {
            error: root_mean_square((0..between.len()).flat_map(misses)),
            interpolation_error: root_mean_square(line_misses),
            station_mean_error: root_mean_square(mean_misses),
            stations: (0..between.len())
                .map(|index| (between[index].position, root_mean_square(misses(index))))
                .collect(),
            ramps: self.ramps.iter().map(|(ramp, _)| *ramp).collect(),
            cell_updates: simulation.now.tally.cell_updates,
            scenario,
            speeds,
        })
    }
}
