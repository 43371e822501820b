//! Drives an open road from the first and the last station of a stretch, and compares it with those between.

use crate::data::{Station, Stations};
use crate::error::{Result, refuse};
use crate::model::{Capacity, Model};
use crate::progress::{Progress, cancelled};
use crate::road::{Feature, Schedule};
use crate::scenario::{Event, Key, Scenario};
use crate::sim::Simulation;
use crate::units::{HOUR, KM, KMH, PER_H, PER_KM};

const LONGEST: f64 = 24.0 * HOUR;
const QUEUE_SPEED: f64 = 60.0 * KMH;
const CELL_WIDTH: f64 = 40.0;
/// The schedule of the inflow is a factor on this.
const UNIT_FLOW_PER_H: f64 = 1000.0;

#[derive(Clone, Debug)]
pub struct Replay {
    /// Its road begins at the upstream station, and its clock half a step before the first measurement.
    pub scenario: Scenario,
    /// The root mean square of the speed error at the stations between.
    pub error: f64,
    /// The same for a straight line between the end stations' speeds.
    pub interpolation_error: f64,
    /// By station between: its position and the error there.
    pub stations: Vec<(f64, f64)>,
    /// By step: the simulated speed in each cell, in the middle of the step.
    pub speeds: Vec<Vec<f32>>,
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

/// `ordered` runs with the traffic.
fn driven_scenario(base: &Scenario, stations: &Stations, ordered: &[&Station]) -> Result<Scenario> {
    let (first, last) = (ordered[0], ordered[ordered.len() - 1]);
    let km = |station: &Station| rounded((station.position - first.position).abs() / KM);
    let schedule = |values: &[f64], unit: f64| {
        let points =
            values.iter().enumerate().map(|(step, value)| ((step as f64 + 0.5) * stations.step, rounded(value / unit)));
        Schedule(points.filter(|point| point.1.is_finite()).collect())
    };
    if !(0.1..=1000.0).contains(&km(last)) {
        refuse!(
            "the stations span {} km, but a replay needs from 0.1 to 1000. Check the unit of position, or choose a part with --km",
            km(last)
        );
    }
    let mut scenario = base.settings();
    scenario.description = format!("A replay of {} km of measured road", km(last));
    let parameters = scenario.parameters();
    let capacity = Capacity::of(&*Model::new(&parameters), parameters.vehicle_length);
    // In a queue the measured flow is what the road let through. The queue itself offers all that fits.
    let offers: Vec<f64> = first
        .flow
        .iter()
        .zip(&first.speed)
        .map(|(&flow, &speed)| if speed < QUEUE_SPEED { capacity.flow } else { flow })
        .collect();
    scenario.inflow_schedule = schedule(&offers, UNIT_FLOW_PER_H * PER_H);
    scenario.exit_speed_schedule = schedule(&last.speed, KMH);
    if scenario.inflow_schedule.is_empty() || scenario.exit_speed_schedule.is_empty() {
        refuse!(
            "a replay needs the flow at the first station and the speed at the last. Give both quantities, or choose another stretch"
        );
    }
    scenario.compare.clear();
    scenario.features =
        ordered[1..ordered.len() - 1].iter().map(|station| Feature::Detector { at_km: km(station) }).collect();
    scenario.features.dedup();
    scenario.set("boundary", "open")?;
    scenario.set("disturbance", "none")?;
    let numbers = [
        (Key::RoadLength, km(last)),
        (Key::Cells, (km(last) * KM / CELL_WIDTH).round().clamp(20.0, 2000.0)),
        (Key::Lanes, 1.0),
        (Key::EntranceQueue, 0.0),
        (Key::Density, 0.0),
        (Key::Inflow, UNIT_FLOW_PER_H),
        (Key::Duration, (stations.steps() as f64 * stations.step).round()),
        (Key::DetectorInterval, stations.step.round().max(1.0)),
    ];
    numbers.into_iter().try_for_each(|(key, number)| scenario.set_number(key, number))?;
    let densest = capacity.jam_density.min(0.85 / parameters.vehicle_length);
    let density = |station: &Station| {
        station.flow.iter().zip(&station.speed).map(|(flow, speed)| flow / speed).find(|density| density.is_finite())
    };
    let density_per_km =
        ordered.iter().map(|station| rounded(density(station).unwrap_or(0.0).min(densest) / PER_KM)).collect();
    scenario.events = vec![Event::PaintDensity {
        at_s: 0.0,
        x_km: ordered.iter().map(|station| km(station)).collect(),
        density_per_km,
    }];
    Ok(scenario)
}

fn root_mean_square(differences: impl Iterator<Item = f64>) -> f64 {
    let (count, sum) = differences
        .filter(|difference| difference.is_finite())
        .fold((0.0, 0.0), |(count, sum), difference| (count + 1.0, sum + difference * difference));
    f64::sqrt(sum / count)
}

impl Replay {
    pub fn of(base: &Scenario, stations: &Stations, runs_up: bool, progress: Progress<'_>) -> Result<Self> {
        let steps = stations.steps();
        if stations.all.len() < 3 || steps as f64 * stations.step > LONGEST + stations.step {
            refuse!(
                "a replay needs three or more stations, and at most 24 hours. Choose another part with --km, --from and --to"
            );
        }
        let mut ordered: Vec<&Station> = stations.all.iter().collect();
        if !runs_up {
            ordered.reverse();
        }
        let (first, last, between) = (ordered[0], ordered[ordered.len() - 1], &ordered[1..ordered.len() - 1]);
        let share = |station: &Station| (station.position - first.position) / (last.position - first.position);
        let scenario = driven_scenario(base, stations, &ordered)?;
        let mut simulation = Simulation::new(&scenario)?;
        // A detector averages over the vehicles that pass it. In a standing queue none do, so all count alike.
        let (mut simulated, mut speeds) = (vec![Vec::new(); between.len()], Vec::new());
        let samples = (stations.step.round() as usize).clamp(1, 30);
        for step in 0..steps {
            let mut sums = vec![(0.0, 0.0); between.len()];
            for sample in 0..samples {
                simulation.advance_to((step as f64 + (sample as f64 + 0.5) / samples as f64) * stations.step)?;
                let now = &simulation.now;
                for (sum, station) in sums.iter_mut().zip(between) {
                    let state = now.states[now.road.cell_at(share(station) * now.road.length)];
                    let weight = state.flow().max(1e-9);
                    *sum = (sum.0 + weight * state.speed, sum.1 + weight);
                }
                if sample == samples / 2 {
                    speeds.push(now.states.iter().map(|state| state.speed as f32).collect());
                }
            }
            simulated.iter_mut().zip(sums).for_each(|(series, sum)| series.push(sum.0 / sum.1));
            simulation.take_readings();
            if !progress(step as f64 / steps as f64) {
                return Err(cancelled());
            }
        }
        let misses = |index: usize| {
            simulated[index].iter().zip(&between[index].speed).map(|(simulated, measured)| simulated - measured)
        };
        let line_misses = between.iter().flat_map(|station| {
            (0..steps).map(|step| {
                first.speed[step] + share(station) * (last.speed[step] - first.speed[step]) - station.speed[step]
            })
        });
        Ok(Self {
            error: root_mean_square((0..between.len()).flat_map(misses)),
            interpolation_error: root_mean_square(line_misses),
            stations: between
                .iter()
                .enumerate()
                .map(|(index, station)| (station.position, root_mean_square(misses(index))))
                .collect(),
            scenario,
            speeds,
        })
    }
}
