//! The figures that `run` prints.

use crate::model::State;
use crate::sim::{Gridlock, Overview, Readout, Snapshot};
use crate::units::{HOUR, KM, KMH, PER_H, PER_KM};
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The figures of a run. Vehicles are summed over all lanes; extremes are at the end unless noted.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The number of cells in the grid.
    pub cells: usize,
    /// Time steps taken.
    pub steps: u64,
    /// Simulated time.
    pub duration_s: f64,
    /// `free`, `congested` or `stop-and-go`.
    pub regime: &'static str,
    /// On the road at the start.
    pub vehicles_start: f64,
    /// On the road at the end: start + in − out.
    pub vehicles_end: f64,
    /// Entered upstream, by ramps, or through events.
    pub vehicles_in: f64,
    /// Left downstream, by ramps, or through events.
    pub vehicles_out: f64,
    /// Demand that could not enter.
    pub vehicles_waiting: f64,
    /// All demand: in + waiting.
    pub vehicles_demanded: f64,
    /// The lowest mean speed, or that of the slowest single vehicle.
    pub min_speed_kmh: f64,
    /// The highest, likewise.
    pub max_speed_kmh: f64,
    /// The highest density, per lane.
    pub max_density_per_km: f64,
    /// The speed at which the pattern of speeds has moved in the last two minutes, if there is one.
    pub wave_speed_kmh: Option<f64>,
    /// Over the whole run.
    pub lowest_speed_kmh: f64,
    /// The largest ρl over the whole run.
    pub highest_occupancy: f64,
    /// The share of cell updates in which the speed floor acted.
    pub floor_share: f64,
    /// Past the road's end in the last minute, over all lanes.
    pub throughput_per_h: f64,
    /// What the vehicles now leaving took for the whole road. NaN, and `null` in JSON, if none leave.
    pub travel_time_s: f64,
    /// Vehicle-hours lost against the desired speed, waiting included.
    pub total_delay_h: f64,
    /// The congested length of road.
    pub queue_km: f64,
    /// Vehicle-hours on the road and waiting.
    pub total_time_h: f64,
    /// The largest congested length over the whole run.
    pub longest_queue_km: f64,
    /// Among `vehicles_start`.
    pub trucks_start: f64,
    /// Among `vehicles_in`, and cars that an event has turned into trucks.
    pub trucks_in: f64,
    /// Among `vehicles_out`, and trucks that an event has turned into cars.
    pub trucks_out: f64,
    /// Among `vehicles_end`: start + in − out.
    pub trucks_end: f64,
    /// How often a single vehicle has run into its leader.
    pub crashes: u64,
    /// Vehicle-hours lost against the road without its speed limits, waiting included.
    pub free_flow_delay_h: f64,
    /// From the left. Empty unless the lanes are explicit.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub by_lane: Vec<LaneSummary>,
    /// By name. Empty unless it is a network.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub links: BTreeMap<String, LinkSummary>,
    /// In the order of `demand`. Empty without that.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trips: Vec<TripSummary>,
    /// The last gridlock, if there has been one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gridlock: Option<GridlockSummary>,
}

/// One entry of a network's `demand`.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct TripSummary {
    /// The origin.
    pub from: String,
    /// The destination.
    pub to: String,
    /// That have wanted to start so far.
    pub vehicles_demanded: f64,
    /// That have reached the destination.
    pub vehicles_arrived: f64,
    /// The mean of those that have arrived, waiting included. NaN, and `null` in JSON, if none has.
    pub travel_time_s: f64,
}

/// A loop of full links, each of which waits for the next.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct GridlockSummary {
    /// The start of the first minute in which they stood still.
    pub from_s: f64,
    /// The end of the first minute in which all moved again, if they have.
    pub to_s: Option<f64>,
    /// Their names, in the order of driving.
    pub links: Vec<String>,
}

#[doc(hidden)]
impl TripSummary {
    pub fn of(network: &Overview, index: usize) -> Self {
        let (trips, figures) = (&network.settings.demand[index], network.trips[index]);
        Self {
            from: trips.from.clone(),
            to: trips.to.clone(),
            vehicles_demanded: figures.demanded,
            vehicles_arrived: figures.arrived,
            travel_time_s: figures.travel_time,
        }
    }
}

#[doc(hidden)]
impl GridlockSummary {
    pub fn of(network: &Overview) -> Option<Self> {
        let Gridlock { since, until, links } = network.gridlock.as_ref()?;
        let links = links.iter().map(|&link| network.settings.links[link].name.clone()).collect();
        Some(Self { from_s: *since, to_s: *until, links })
    }
}

/// The means over one lane, at the end.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct LaneSummary {
    /// The mean density over the length that the lane has.
    pub density_per_km: f64,
    /// The mean flow over that length.
    pub flow_per_h: f64,
    /// The mean speed of its vehicles. NaN, and `null` in JSON, if it has none.
    pub speed_kmh: f64,
    /// The share of trucks among its vehicles. NaN, and `null` in JSON, if it has none.
    pub truck_share: f64,
}

/// One link of a network, at the end.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct LinkSummary {
    /// Past its end in the last minute, over all lanes.
    pub throughput_per_h: f64,
    /// Its congested length.
    pub queue_km: f64,
    /// On it.
    pub vehicles: f64,
    /// That have passed its end since the start.
    pub vehicles_out: f64,
    /// At its present speeds.
    pub travel_time_s: f64,
    /// The share of the traffic at its start that now takes it. With `turns` or `demand`, the share that has so far.
    pub share: f64,
}

#[doc(hidden)]
impl LinkSummary {
    pub fn of(network: &Overview, link: usize) -> Self {
        let traffic = &network.links[link];
        Self {
            throughput_per_h: traffic.throughput / PER_H,
            queue_km: traffic.queue_length / KM,
            vehicles_out: traffic.passed[1],
            vehicles: traffic.vehicles,
            travel_time_s: traffic.travel_time,
            share: if network.graph.before(link).is_empty() { 1.0 } else { network.shares[link] },
        }
    }

    /// By name, in order.
    pub fn fields(&self) -> serde_json::Map<String, serde_json::Value> {
        serde_json::to_value(self).and_then(serde_json::from_value).unwrap_or_default()
    }
}

impl LaneSummary {
    fn of(now: &Snapshot, lane: usize) -> Self {
        let cells = (0..now.road.cells()).filter(|&cell| now.road.has_lane(lane, cell)).count() as f64;
        let mean = |value: fn(&State) -> f64| {
            now.lanes[lane].states.iter().map(|state| state.density * value(state)).sum::<f64>() / cells
        };
        let (density, flow) = (mean(|_| 1.0), mean(|state| state.speed));
        Self {
            density_per_km: density / PER_KM,
            flow_per_h: flow / PER_H,
            speed_kmh: flow / density / KMH,
            truck_share: mean(|state| state.trucks) / density,
        }
    }
}

/// Two runs without a travel time are alike in that.
impl PartialEq for Summary {
    fn eq(&self, other: &Self) -> bool {
        self.fields() == other.fields()
    }
}

#[doc(hidden)]
impl Summary {
    pub fn of(now: &Snapshot, readout: &Readout) -> Self {
        let census = now.census();
        let links = now.network.iter().flat_map(|network| {
            network
                .settings
                .links
                .iter()
                .enumerate()
                .map(|(index, link)| (link.name.clone(), LinkSummary::of(network, index)))
        });
        Self {
            cells: census.cells,
            links: links.collect(),
            trips: now
                .network
                .iter()
                .flat_map(|own| (0..own.trips.len()).map(|index| TripSummary::of(own, index)))
                .collect(),
            gridlock: now.network.as_deref().and_then(GridlockSummary::of),
            steps: now.tally.steps,
            duration_s: now.time,
            regime: readout.regime.name(),
            vehicles_start: now.tally.at_start,
            vehicles_end: readout.vehicles,
            vehicles_in: now.tally.entered,
            vehicles_out: now.tally.left,
            vehicles_waiting: readout.waiting,
            vehicles_demanded: now.tally.demanded,
            min_speed_kmh: census.speeds.0 / KMH,
            max_speed_kmh: census.speeds.1 / KMH,
            max_density_per_km: census.highest_density / PER_KM,
            wave_speed_kmh: readout.wave_speed.map(|speed| speed / KMH),
            lowest_speed_kmh: now.tally.lowest_speed / KMH,
            highest_occupancy: now.tally.highest_occupancy,
            floor_share: now.tally.floored_updates as f64 / now.tally.cell_updates.max(1) as f64,
            throughput_per_h: readout.throughput / PER_H,
            travel_time_s: readout.travel_time.unwrap_or(f64::NAN),
            total_delay_h: readout.delay / HOUR,
            queue_km: readout.queue_length / KM,
            total_time_h: readout.total_time / HOUR,
            longest_queue_km: readout.longest_queue / KM,
            trucks_start: now.tally.trucks.at_start,
            trucks_in: now.tally.trucks.entered,
            trucks_out: now.tally.trucks.left,
            trucks_end: census.trucks,
            crashes: now.tally.crashes,
            free_flow_delay_h: readout.free_flow_delay / HOUR,
            by_lane: (0..now.lanes.len()).map(|lane| LaneSummary::of(now, lane)).collect(),
        }
    }

    /// By name, in order.
    pub fn fields(&self) -> serde_json::Map<String, serde_json::Value> {
        serde_json::to_value(self).and_then(serde_json::from_value).unwrap_or_default()
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        static NAMES: LazyLock<Vec<String>> =
            LazyLock::new(|| Summary::default().fields().into_iter().map(|(name, _)| name).collect());
        NAMES.iter().map(String::as_str)
    }
}
