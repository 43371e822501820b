//! The quantities that a lesson's facts and goals can speak of.

use super::Check;
use crate::analysis::bins::Bins;
use crate::analysis::stability::Theory;
use crate::fault::{LessonFault, Result, nearest, refuse};
use crate::key::{Key, Value};
use crate::language::{phrase, say, tr};
use crate::sim::{LinkSummary, Part, Readout, Regime, Snapshot, Summary, TRACE, TripSummary};
use crate::solver::LaneTraffic;
use crate::units::{KM, KMH, MINUTE, PER_H, PER_KM};

/// A road at one moment, with the theory of its settings.
pub struct Observed<'a> {
    pub now: &'a Snapshot,
    pub readout: &'a Readout,
    pub theory: &'a Theory,
    pub bins: Option<&'a Bins>,
}

type Quantity = (&'static str, fn(&Observed<'_>) -> Option<f64>);

/// Besides these, every key and every number of the summary is a quantity.
const QUANTITIES: &[Quantity] = &[
    ("time_s", |seen| Some(seen.now.time)),
    ("stop_and_go", |seen| Some(f64::from(seen.readout.regime == Regime::StopAndGo))),
    ("capacity_per_h", |seen| Some(seen.theory.capacity.flow / PER_H)),
    ("capacity_density_per_km", |seen| Some(seen.theory.capacity.density / PER_KM)),
    ("unstable_from_per_km", |seen| Some(seen.theory.unstable.first()?.0 / PER_KM)),
    ("unstable_to_per_km", |seen| Some(seen.theory.unstable.last()?.1 / PER_KM)),
    ("growth_per_min", |seen| Some(seen.theory.fastest_growth() * MINUTE)),
    ("mean_flow_per_h", |seen| {
        Some(
            seen.now.road.vehicles(seen.now.states.iter().map(|state| state.flow()))
                / seen.now.road.lane_length()
                / PER_H,
        )
    }),
    ("queue_tail_km", |seen| {
        (0..seen.now.road.cells()).find(|&cell| seen.now.is_queued(cell)).map(|cell| seen.now.road.centre(cell) / KM)
    }),
    ("min_spread_kmh", |seen| seen.spreads().map(|(_, spread)| spread).reduce(f64::min)),
    ("max_spread_kmh", |seen| seen.spreads().map(|(_, spread)| spread).reduce(f64::max)),
    ("spread_peak_lead_m", |seen| {
        let (peak, states) = (seen.spreads().max_by(|a, b| a.1.total_cmp(&b.1))?.0, &seen.now.states);
        (0..states.len())
            .find(|ahead| states[(peak + ahead) % states.len()].speed < 10.0 * KMH)
            .map(|ahead| ahead as f64 * seen.now.road.cell_width)
    }),
    ("wave_lead_kmh", |seen| {
        let lead = |(cell, _): (usize, f64)| {
            (seen.now.model.wave_speeds(seen.now.states[cell], seen.now.road.site(cell)).1
                - seen.now.states[cell].speed)
                / KMH
        };
        seen.spreads().map(lead).reduce(f64::max)
    }),
    ("trip_time_s", |seen| seen.readout.trip_time()),
    ("car_speed_kmh", |seen| seen.mean_speed(Part::Class(0))),
    ("truck_speed_kmh", |seen| seen.mean_speed(Part::Class(1))),
    ("left_lane_speed_kmh", |seen| seen.mean_speed(Part::Lane(0))),
    ("right_lane_speed_kmh", |seen| seen.mean_speed(Part::Lane(seen.now.lanes.len().checked_sub(1)?))),
    ("right_lane_percent", |seen| {
        let flow = |lane: &LaneTraffic| lane.states.iter().map(|state| state.flow()).sum::<f64>();
        Some(100.0 * flow(seen.now.lanes.last()?) / seen.now.lanes.iter().map(flow).sum::<f64>())
    }),
    ("slower_lane_percent", |seen| {
        let [left, right, ..] = &seen.now.lanes[..] else { return None };
        let pairs =
            left.states.iter().zip(&right.states).filter(|(one, other)| (one.speed - other.speed).abs() > 10.0 * KMH);
        let slower: f64 =
            pairs.clone().map(|(one, other)| if one.speed < other.speed { one.density } else { other.density }).sum();
        Some(100.0 * slower / pairs.map(|(one, other)| one.density + other.density).sum::<f64>())
    }),
    ("data_error_kmh", |seen| Some(seen.bins?.error(|density| seen.theory.speed(density)) / KMH)),
];

/// The quantities that the window offers by a name in words. Any other goes by its key's label, or by its own name.
const LABELS: &[(&str, &str)] = &[
    ("queue_km", phrase("Queue length")),
    ("longest_queue_km", phrase("Longest queue")),
    ("queue_tail_km", phrase("Position of the queue's tail")),
    ("wave_speed_kmh", phrase("Wave speed")),
    ("total_delay_h", phrase("Total delay")),
    ("total_time_h", phrase("Total time spent")),
    ("travel_time_s", phrase("Travel time")),
    ("throughput_per_h", phrase("Flow past the end")),
    ("mean_flow_per_h", phrase("Mean flow")),
    ("vehicles_waiting", phrase("Waiting vehicles")),
    ("vehicles_end", phrase("Vehicles on the road")),
    ("vehicles_out", phrase("Vehicles that have left")),
    ("max_density_per_km", phrase("Highest density")),
    ("highest_occupancy", phrase("Highest occupancy")),
    ("min_speed_kmh", phrase("Lowest speed")),
    ("max_speed_kmh", phrase("Highest speed")),
    ("lowest_speed_kmh", phrase("Lowest speed so far")),
    ("max_spread_kmh", phrase("Largest spread of speeds")),
    ("wave_lead_kmh", phrase("Lead of the fastest wave")),
    ("capacity_per_h", phrase("Capacity")),
    ("capacity_density_per_km", phrase("Critical density")),
    ("unstable_from_per_km", phrase("Lowest unstable density")),
    ("unstable_to_per_km", phrase("Highest unstable density")),
    ("growth_per_min", phrase("Growth rate")),
    ("stop_and_go", phrase("Stop-and-go")),
    ("right_lane_percent", phrase("Right lane's share of the flow")),
    ("data_error_kmh", phrase("Speed error")),
    ("time_s", phrase("Simulated time")),
];

pub fn labelled_quantities() -> impl Iterator<Item = &'static str> {
    LABELS.iter().map(|own| own.0)
}

/// Most quantities are no key, and the window asks in every frame. `Key::named` would seek the nearest name each time.
fn key_of(quantity: &str) -> Option<Key> {
    if quantity.contains('.') { Key::named(quantity).ok() } else { Key::all().find(|key| key.name() == quantity) }
}

pub fn label_of(quantity: &str) -> String {
    let own = LABELS.iter().find(|own| own.0 == quantity).map(|own| tr(own.1).to_owned());
    let of_trips = trip_field(quantity).map(|(index, field)| match field {
        "travel_time_s" => say!("Travel time (trips {number})", number = index + 1),
        "vehicles_arrived" => say!("Arrived (trips {number})", number = index + 1),
        _ => say!("Demanded (trips {number})", number = index + 1),
    });
    own.or(of_trips).or_else(|| key_of(quantity).map(Key::label)).unwrap_or_else(|| quantity.to_owned())
}

/// The symbol of its unit, which ends its name.
pub fn unit_of(quantity: &str) -> &'static str {
    const ENDINGS: [(&str, &str); 9] = [
        ("_per_km", "/km"),
        ("_per_h", "/h"),
        ("_per_min", "/min"),
        ("_kmh", "km/h"),
        ("_km", "km"),
        ("_m", "m"),
        ("_h", "h"),
        ("_s", "s"),
        ("_percent", "%"),
    ];
    let of_key = key_of(quantity).map(|key| key.spec().unit.symbol());
    of_key.or_else(|| ENDINGS.iter().find(|own| quantity.ends_with(own.0)).map(|own| own.1)).unwrap_or_default()
}

/// The place in the demand and the field of a name such as `trips.2.travel_time_s`.
fn trip_field(name: &str) -> Option<(usize, &str)> {
    let (number, field) = name.strip_prefix("trips.")?.split_once('.')?;
    let is_known = ["vehicles_demanded", "vehicles_arrived", "travel_time_s"].contains(&field);
    Some((number.parse::<usize>().ok()?.checked_sub(1)?, field)).filter(|_| is_known)
}

pub(super) fn check_name(name: &str) -> Result<()> {
    let names =
        || QUANTITIES.iter().map(|quantity| quantity.0).chain(Key::all().map(Key::name)).chain(Summary::names());
    let is_of_a_link =
        Key::link_field(name).is_some_and(|(_, field)| LinkSummary::default().fields().contains_key(field));
    if trip_field(name).is_none() && !names().any(|known| known == name) && Key::named(name).is_err() && !is_of_a_link {
        refuse!(LessonFault::NoQuantity { typed: name.to_owned(), nearest: nearest(name, names()) });
    }
    Ok(())
}

impl Observed<'_> {
    /// √Θ in km/h, in each cell that holds vehicles.
    fn spreads(&self) -> impl Iterator<Item = (usize, f64)> {
        self.now
            .states
            .iter()
            .enumerate()
            .filter(|(_, state)| state.density > TRACE)
            .map(|(cell, state)| (cell, state.variance.sqrt() / KMH))
    }

    /// In km/h, over its vehicles.
    fn mean_speed(&self, part: Part) -> Option<f64> {
        let states = || (0..self.now.road.cells()).map(|cell| self.now.state_of(part, cell));
        let speed = states().map(|state| state.flow()).sum::<f64>() / states().map(|state| state.density).sum::<f64>();
        speed.is_finite().then_some(speed / KMH)
    }

    pub fn value(&self, name: &str) -> Option<f64> {
        if let Some((index, field)) = trip_field(name) {
            let network = self.now.network.as_ref().filter(|network| index < network.trips.len())?;
            return serde_json::json!(TripSummary::of(network, index))[field].as_f64();
        }
        if let Some((link, field)) = Key::link_field(name) {
            let network = self.now.network.as_ref()?;
            let figures = LinkSummary::of(network, network.settings.link_named(link).ok()?).fields();
            return figures
                .get(field)
                .map_or_else(|| network.settings.value(Key::named(name).ok()?).number(), |figure| figure.as_f64());
        }
        match (
            QUANTITIES.iter().find(|quantity| quantity.0 == name),
            Key::all()
                .find(|key| key.name() == name)
                .or_else(|| Key::named(name).ok().filter(|key| key.declared_name().is_none())),
        ) {
            (Some((_, value)), _) => value(self),
            (None, Some(key)) => match self.now.scenario().value(key) {
                Value::Number(number) => Some(number),
                Value::Switch(is_on) => Some(is_on.into()),
                choice => key.place_of(&choice).map(|place| place as f64),
            },
            (None, None) => Summary::of(self.now, self.readout).fields().get(name)?.as_f64(),
        }
    }

    pub fn meets(&self, (name, low, high): &Check) -> bool {
        self.value(name).is_some_and(|value| (*low..=*high).contains(&value))
    }
}
