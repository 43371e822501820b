//! What can happen to a running road, from a file or by hand.

use super::Scenario;
use crate::fault::{NetworkFault, Place, Result, SettingFault, check_range, refuse};
use crate::key::{Key, Parameter, Value};
use crate::road::Feature;
use serde::{Deserialize, Serialize};

pub const MOST_EVENTS: usize = 50_000;

/// What can happen to a running road. A scenario file lists these under `events`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Event {
    /// Sets a key, as its slider does.
    Set {
        /// When it happens.
        at_s: f64,
        /// A key that can change during a run, such as `tau_s`, `features.1.meter_per_h` or `links.west.inflow_per_h`.
        key: String,
        /// Its new value, in the key's unit.
        value: Value,
    },
    /// Replaces all features. Queues stay with their ramps.
    Rebuild {
        /// When it happens.
        at_s: f64,
        /// All that stands on the road from now on.
        features: Vec<Feature>,
    },
    /// Drivers brake to a stop at one place.
    Brake {
        /// When it happens.
        at_s: f64,
        /// Where they stop.
        at_km: f64,
    },
    /// Puts traffic in equilibrium on a stretch. The vehicles that this adds or removes count as in or out.
    PaintDensity {
        /// When it happens.
        at_s: f64,
        /// Two or more positions, in order. The values are linear between them.
        x_km: Vec<f64>,
        /// The density of one lane at each position.
        density_per_km: Vec<f64>,
    },
    /// Gives the traffic on a stretch other speeds.
    PaintSpeed {
        /// When it happens.
        at_s: f64,
        /// Two or more positions, in order. The values are linear between them.
        x_km: Vec<f64>,
        /// The speed at each position.
        speed_kmh: Vec<f64>,
    },
    /// Keeps a single vehicle below a speed, or gives it back to its driver. It does nothing to a vehicle that is not on the road.
    Drive {
        /// When it happens.
        at_s: f64,
        /// Its number.
        vehicle: u32,
        /// Without a speed, its driver takes over again.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        speed_kmh: Option<f64>,
    },
    /// Makes an event happen on one link of a network, with km from the start of that.
    On {
        /// The link's name.
        link: String,
        /// Any event but `Set`, `Rewrite` and `On`.
        event: Box<Event>,
    },
    /// Replaces a formula and all parameters at once. `Set` can change either alone.
    Rewrite {
        /// When it happens.
        at_s: f64,
        /// `speed_formula`, `passing_formula` or `acceleration_formula`.
        key: String,
        /// Its new text.
        formula: String,
        /// All parameters from now on.
        parameters: Vec<Parameter>,
    },
}

#[doc(hidden)]
impl Event {
    /// A change of one key, with its time still to be given.
    pub fn set(key: Key, value: impl Into<Value>) -> Self {
        Self::Set { at_s: 0.0, key: key.name().to_owned(), value: value.into() }
    }

    /// A change of a formula, with its time still to be given.
    pub fn rewrite(key: Key, formula: String, parameters: Vec<Parameter>) -> Self {
        Self::Rewrite { at_s: 0.0, key: key.name().to_owned(), formula, parameters }
    }

    /// Whether it changes the scenario's keys, and so has no place on the road.
    pub fn sets_keys(&self) -> bool {
        matches!(self, Self::Set { .. } | Self::Rewrite { .. })
    }

    /// Itself, without the link that it is on.
    pub fn innermost(&self) -> &Self {
        if let Self::On { event, .. } = self { event.innermost() } else { self }
    }

    pub fn time(&self) -> f64 {
        match self {
            Self::On { event, .. } => event.time(),
            Self::Set { at_s, .. }
            | Self::Rewrite { at_s, .. }
            | Self::Rebuild { at_s, .. }
            | Self::Brake { at_s, .. }
            | Self::Drive { at_s, .. }
            | Self::PaintDensity { at_s, .. }
            | Self::PaintSpeed { at_s, .. } => *at_s,
        }
    }

    pub fn at(mut self, time: f64) -> Self {
        match &mut self {
            Self::On { event, .. } => **event = event.clone().at(time),
            Self::Set { at_s, .. }
            | Self::Rewrite { at_s, .. }
            | Self::Rebuild { at_s, .. }
            | Self::Brake { at_s, .. }
            | Self::Drive { at_s, .. }
            | Self::PaintDensity { at_s, .. }
            | Self::PaintSpeed { at_s, .. } => *at_s = time,
        }
        self
    }

    /// The part of a braking or a painting that lies on a stretch, with km from its start.
    pub fn within(&self, start_km: f64, length_km: f64) -> Option<Self> {
        let mut part = self.clone();
        match &mut part {
            Self::Brake { at_km, .. } => *at_km = (*at_km - start_km).clamp(0.0, length_km),
            Self::PaintDensity { x_km, density_per_km: values, .. }
            | Self::PaintSpeed { x_km, speed_kmh: values, .. } => {
                let points: Vec<(f64, f64)> = x_km.iter().map(|km| km - start_km).zip(values.iter().copied()).collect();
                if points.first()?.0 >= length_km || points.last()?.0 <= 0.0 {
                    return None;
                }
                *x_km = points.iter().map(|point| point.0.clamp(0.0, length_km)).collect();
                *values = x_km.iter().filter_map(|&km| crate::numerics::polyline::value(&points, km)).collect();
            }
            _ => {}
        }
        Some(part)
    }

    /// Checks the event against `settings`, and makes the change that it makes to them.
    pub fn change(&self, settings: &mut Scenario) -> Result<()> {
        check_range("at_s", self.time(), 0.0..=1e9)?;
        let (road_km, transmitted_links) = (settings.number(Key::ROAD_LENGTH), settings.transmits_links());
        let changes_vehicles = matches!(self.innermost(), Self::PaintDensity { .. })
            || matches!(self, Self::Set { key, .. } if key == Key::DENSITY.name());
        if changes_vehicles && settings.has_trips() {
            refuse!(NetworkFault::DensityWithTrips);
        }
        match self {
            Self::On { event, .. } if event.sets_keys() || matches!(**event, Self::On { .. }) => {
                refuse!(NetworkFault::NotOnALink)
            }
            Self::On { link, event } => {
                let index = settings.link_named(link)?;
                let plan = &settings.links[index];
                let mut alone = Scenario { features: plan.features.clone(), ..settings.settings().without_links() };
                [(Key::ROAD_LENGTH, plan.km), (Key::LANES, plan.lanes.into())]
                    .into_iter()
                    .for_each(|(key, number)| alone.values.set(key, number.into()));
                event.change(&mut alone).map_err(|error| error.within(Place::Link(link.clone())))?;
                settings.links_mut()[index].features = alone.features;
            }
            Self::Set { key, value, .. } => settings.set_named(key, value.clone(), true)?,
            Self::Rewrite { key, formula, parameters, .. } => settings.rewrite(key, formula, parameters)?,
            Self::Drive { .. } if !settings.model().can(crate::model::Ability::Vehicles) => {
                refuse!(SettingFault::NoVehicles { model: settings.model().name })
            }
            Self::Drive { speed_kmh, .. } => check_range("speed_kmh", speed_kmh.unwrap_or(0.0), 0.0..=300.0)?,
            _ if settings.is_network() => refuse!(NetworkFault::NeedsLink),
            Self::Rebuild { features, .. } => settings.features.rebuild(features.clone()),
            Self::Brake { at_km, .. } => check_range("at_km", *at_km, 0.0..=road_km)?,
            Self::PaintDensity { x_km, density_per_km, .. } => {
                let bumper_to_bumper = 1000.0 / settings.mean_length();
                check_stroke(x_km, road_km, "density_per_km", density_per_km, bumper_to_bumper)?;
            }
            Self::PaintSpeed { x_km, speed_kmh, .. } => check_stroke(x_km, road_km, "speed_kmh", speed_kmh, 300.0)?,
        }
        if settings.transmits_links() != transmitted_links {
            refuse!(NetworkFault::SchemeFixedAtStart);
        }
        settings.check_road()
    }
}

fn check_stroke(x_km: &[f64], road_km: f64, name: &'static str, values: &[f64], highest: f64) -> Result<()> {
    if x_km.len() < 2 || x_km.len() != values.len() || !x_km.is_sorted() {
        refuse!(SettingFault::BadStroke { name });
    }
    x_km.iter().try_for_each(|&x| check_range("x_km", x, 0.0..=road_km))?;
    values.iter().try_for_each(|&value| check_range(name, value, 0.0..=highest))
}
