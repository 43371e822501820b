//! How uniform traffic shares out among explicit lanes, in the model and in measurements.

use crate::Measurements;
use crate::fault::Result;
use crate::job::Progress;
use crate::key::Key;
use crate::scenario::{Boundary, Disturbance, Scenario};
use crate::sim::Simulation;
use crate::units::PER_KM;
use std::collections::BTreeMap;

/// Shares of the density at which the usual mixture stands bumper to bumper.
const OCCUPANCIES: [f64; 16] =
    [0.005, 0.02, 0.04, 0.06, 0.08, 0.1, 0.125, 0.15, 0.175, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6];
const SETTLING_TIME: f64 = 600.0;
const BIN: f64 = 3.0 * PER_KM;
const FEWEST_IN_A_BIN: f64 = 10.0;

/// By lane, in the natural order of their names, and then by time.
type Station<'a> = BTreeMap<(usize, &'a str), BTreeMap<u64, Lane>>;

/// At one mean density.
#[derive(Clone, Debug)]
pub struct LaneUse {
    pub density: f64,
    /// From the left.
    pub lanes: Vec<Lane>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Lane {
    pub density: f64,
    pub flow: f64,
    /// p. Measurements do not have it.
    pub passing: f64,
}

impl LaneUse {
    fn of(lanes: Vec<Lane>) -> Self {
        Self { density: lanes.iter().map(|lane| lane.density).sum::<f64>() / lanes.len() as f64, lanes }
    }

    pub fn share(&self, lane: usize) -> f64 {
        self.lanes[lane].flow / self.lanes.iter().map(|lane| lane.flow).sum::<f64>()
    }

    /// Over all vehicles.
    pub fn passing(&self) -> f64 {
        self.lanes.iter().map(|lane| lane.density * lane.passing).sum::<f64>()
            / (self.density * self.lanes.len() as f64)
    }
}

/// The scenario's drivers and lanes on a uniform ring. Densities that have no solution are left out.
pub async fn steady(settings: &Scenario, progress: Progress<'_>) -> Result<Vec<LaneUse>> {
    let mut ring = Scenario { values: settings.seen_road().values, ..Scenario::default() };
    ring.set_all([
        (Key::BOUNDARY, Boundary::Ring.into()),
        (Key::DISTURBANCE, Disturbance::None.into()),
        (Key::CELLS, 8.0.into()),
        (Key::ROAD_LENGTH, 10.0.into()),
    ])?;
    let mut all = Vec::new();
    for occupancy in OCCUPANCIES {
        ring.set_value(Key::DENSITY, occupancy / ring.parameters().vehicle_length / PER_KM)?;
        let mut simulation = Simulation::start(&ring)?;
        if simulation.run_within(SETTLING_TIME, progress).await.is_ok() {
            let lanes = simulation.now().lanes.iter().map(|lane| Lane {
                density: lane.states[0].density,
                flow: lane.states[0].flow(),
                passing: lane.passing[0],
            });
            all.push(LaneUse::of(lanes.collect()));
        }
    }
    Ok(all)
}

/// Means in bins of density, for each number of lanes that stations have. Files number their lanes from
/// either side, so a station's count from its faster one. `faulty` positions are left out.
pub fn measured(Measurements { records, labels, .. }: &Measurements, faulty: &[f64]) -> Vec<LaneUse> {
    let mut stations: BTreeMap<u64, Station<'_>> = BTreeMap::new();
    for (record, label) in records.iter().zip(labels.iter()).filter(|(record, label)| {
        !label.lane.is_empty() && record.time.is_finite() && !faulty.contains(&record.position)
    }) {
        let times =
            stations.entry(record.position.to_bits()).or_default().entry((label.lane.len(), &label.lane)).or_default();
        let lane = times.entry(record.time.to_bits()).or_default();
        (lane.density, lane.flow) = (
            lane.density + if record.flow == 0.0 { record.density.max(0.0) } else { record.density },
            lane.flow + record.flow,
        );
    }
    let mut bins: BTreeMap<(usize, i64), (f64, Vec<Lane>)> = BTreeMap::new();
    for station in stations.values().filter(|station| station.len() > 1) {
        let mut lanes: Vec<&BTreeMap<u64, Lane>> = station.values().collect();
        let speed = |times: &BTreeMap<u64, Lane>| {
            let sound = || times.values().filter(|lane| (lane.density + lane.flow).is_finite());
            sound().map(|lane| lane.flow).sum::<f64>() / sound().map(|lane| lane.density).sum::<f64>()
        };
        if speed(lanes[0]) < speed(lanes[lanes.len() - 1]) {
            lanes.reverse();
        }
        let moments = lanes[0]
            .keys()
            .filter_map(|time| lanes.iter().map(|times| times.get(time).copied()).collect())
            .map(LaneUse::of);
        for moment in moments.filter(|moment| moment.density.is_finite() && moment.share(0).is_finite()) {
            let (count, sums) = bins
                .entry((lanes.len(), (moment.density / BIN) as i64))
                .or_insert_with(|| (0.0, vec![Lane::default(); lanes.len()]));
            *count += 1.0;
            sums.iter_mut()
                .zip(moment.lanes)
                .for_each(|(sum, lane)| (sum.density, sum.flow) = (sum.density + lane.density, sum.flow + lane.flow));
        }
    }
    let mean = |(count, sums): (f64, Vec<Lane>)| {
        LaneUse::of(
            sums.into_iter().map(|sum| Lane { density: sum.density / count, flow: sum.flow / count, ..sum }).collect(),
        )
    };
    bins.into_values().filter(|bin| bin.0 >= FEWEST_IN_A_BIN).map(mean).collect()
}
