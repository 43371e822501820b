//! A scenario: everything that decides a run, in the units that users see.

mod choice;
mod comparing;
mod corridor;
mod cost;
mod drivers;
mod event;
mod feature_keys;
mod file;
mod formulas;
mod junction_edits;
mod junction_keys;
mod junctions;
mod keys;
mod link_keys;
mod measured;
mod mixing;
mod network;
mod presets;
mod replanning;
mod requirements;
mod start;
mod syntax;
mod usage;

use crate::language::{phrase, tr};
use crate::model::Mixture;
use crate::model::Triangle;
pub use comparing::{Differences, MOST_COMPARED};
pub use corridor::Corridor;
pub use drivers::Drivers;
pub use event::Event;
pub(crate) use file::Stored;
pub use file::{LARGEST_FILE_MB, Version};
pub use junction_keys::JUNCTION_FIELDS;
pub use junctions::MOST_PHASES;
pub use link_keys::LINK_FIELDS;
pub use network::{MOST_LINKS, NetworkView};
pub use replanning::{End, Replan};
pub use requirements::Requirement;
use std::sync::Arc;
pub(crate) use syntax::options;

pub use presets::{DEFAULT_PRESET, PRESETS, Preset};
pub use start::{Disturbance, QUEUE};
pub use syntax::{parse_ron, parse_unlined};

use crate::fault::{Place, Remark, Result, SettingFault, check_range, refuse};
use crate::key::{Key, Value, Values, named_choices};
use crate::model::single::SHORTEST_CHOSEN_TICK;
use crate::model::{Ability, Descriptor, MODELS, Parameters};
use crate::road::Features;
use crate::road::{Feature, Layout, LinkPlan, Road, Schedule, Signal, Trips, Turn, check_features};

named_choices!(Boundary { Ring = "ring", Open = "open" });
named_choices!(Arrivals { Steady = "steady", Random = "random" });

const MOST_KINETIC_VALUES: usize = 4_000_000;

/// The sliders keep the mean occupancy ρl below this.
pub const FULLEST_SLIDER_OCCUPANCY: f64 = 0.85;

/// A model, its parameters, a road, and what happens on it. The default is the preset `phantom-jam`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenario {
    #[doc(hidden)]
    pub description: String,
    #[doc(hidden)]
    pub values: Values,
    #[doc(hidden)]
    pub inflow_schedule: Schedule,
    /// In km/h: the speed of the traffic beyond the exit.
    #[doc(hidden)]
    pub exit_speed_schedule: Schedule,
    /// Pairs of density per km and speed in km/h.
    #[doc(hidden)]
    pub measured: Vec<(f64, f64)>,
    #[doc(hidden)]
    pub features: Features,
    /// A scenario with any links is a network.
    #[doc(hidden)]
    pub links: Arc<Vec<LinkPlan>>,
    #[doc(hidden)]
    pub turns: Arc<Vec<Turn>>,
    #[doc(hidden)]
    pub signals: Arc<Vec<Signal>>,
    #[doc(hidden)]
    pub demand: Arc<Vec<Trips>>,
    #[doc(hidden)]
    pub network_view: Arc<NetworkView>,
    #[doc(hidden)]
    pub events: Vec<Event>,
    /// How other roads differ, which the window runs beside this one.
    #[doc(hidden)]
    pub compare: Vec<Differences>,
}

/// Single keys win over a set of drivers, and that goes by the model, wherever they stand.
fn order_of_setting(key: &str) -> impl Ord + use<> {
    (key != Key::MODEL.name(), key != Key::DRIVERS.name())
}

fn first_ramp_flow(features: &mut [Feature]) -> Option<&mut f64> {
    features.iter_mut().find_map(|feature| match feature {
        Feature::OnRamp { flow_per_h, .. } => Some(flow_per_h),
        _ => None,
    })
}

#[doc(hidden)]
impl Scenario {
    pub fn set_written(&mut self, key: &str, value: &str) -> Result<()> {
        self.set_named(key.trim(), Value::parse(value), false)
    }

    pub fn set_value(&mut self, key: Key, value: impl Into<Value>) -> Result<()> {
        let model = self.model();
        let value = key.admit(value.into())?;
        self.check_typed(key, &value)?;
        match value {
            set if key == Key::DRIVERS => Drivers::named(&set)
                .into_iter()
                .flat_map(|drivers| drivers.values(model))
                .for_each(|(key, value)| self.values.set(key, value)),
            Value::Number(number) if key == Key::RAMP_FLOW => match first_ramp_flow(&mut self.features) {
                Some(flow) => *flow = number,
                None => refuse!(SettingFault::NeedsOnRamp),
            },
            Value::Number(number) if feature_keys::set_in(&mut self.features, key, number)? => {}
            Value::Number(number) if self.set_link_number(key.name(), number)? => {}
            value => self.values.set(key, value),
        }
        Ok(())
    }

    pub fn set_all(&mut self, changes: impl IntoIterator<Item = (Key, Value)>) -> Result<()> {
        let mut changes: Vec<(Key, Value)> = changes.into_iter().collect();
        changes.sort_by_key(|(key, _)| order_of_setting(key.name()));
        changes.into_iter().try_for_each(|(key, value)| self.set_value(key, value))
    }

    pub fn value(&self, key: Key) -> Value {
        match key {
            _ if key == Key::DRIVERS => self.drivers().into(),
            _ if key == Key::RAMP_FLOW => self.first_ramp_flow().unwrap_or(0.0).into(),
            _ => self
                .feature_number(key)
                .or_else(|| self.link_number(key.name()))
                .map_or_else(|| self.values.get(key), Value::from),
        }
    }

    /// In the key's own unit. NaN for a switch or a choice.
    pub fn number(&self, key: Key) -> f64 {
        self.value(key).number().unwrap_or(f64::NAN)
    }

    fn first_ramp_flow(&self) -> Option<f64> {
        self.features.iter().find_map(|feature| match feature {
            Feature::OnRamp { flow_per_h, .. } => Some(*flow_per_h),
            _ => None,
        })
    }

    pub fn model(&self) -> &'static Descriptor {
        self.values.choice(Key::MODEL, MODELS)
    }

    pub fn is_ring(&self) -> bool {
        !self.is_network() && self.values.choice(Key::BOUNDARY, Boundary::ALL) == Boundary::Ring
    }

    pub(crate) fn has_random_arrivals(&self) -> bool {
        self.values.choice(Key::ARRIVALS, Arrivals::ALL) == Arrivals::Random
    }

    pub fn parameters(&self) -> Parameters {
        Parameters::new(&self.values, self.measured_points())
    }

    /// The road of a scenario that has passed [`Scenario::check`].
    pub fn road(&self, time: f64) -> Road {
        self.road_for(Mixture::new(&self.values), time)
    }

    fn road_for(&self, mixture: Mixture, time: f64) -> Road {
        let layout = Layout {
            seed: self.has_random_arrivals().then(|| self.number(Key::SEED) as u64),
            time,
            length: self.values.si(Key::ROAD_LENGTH),
            cells: self.number(Key::CELLS) as usize,
            lanes: self.number(Key::LANES) as u32,
            keeps_queue: self.values.is_on(Key::ENTRANCE_QUEUE),
            exit_speed_kmh: self.exit_speed_schedule.clone(),
            mixture,
            has_explicit_lanes: self.has_explicit_lanes(),
            inflow: (!self.is_ring()).then(|| (self.values.si(Key::INFLOW), self.inflow_schedule.clone())),
        };
        let seed = if self.model().can(Ability::Vehicles) { self.number(Key::SEED) as u64 } else { 0 };
        Road { seed, ..Road::new(layout, &self.features) }
    }

    /// The same scenario without its network.
    pub fn without_links(self) -> Self {
        let Self { links, turns, signals, demand, network_view, .. } = Self::default();
        Self { links, turns, signals, demand, network_view, ..self }
    }

    /// The same scenario without its events.
    pub fn settings(&self) -> Self {
        Self {
            description: self.description.clone(),
            values: self.values.clone(),
            inflow_schedule: self.inflow_schedule.clone(),
            exit_speed_schedule: self.exit_speed_schedule.clone(),
            measured: self.measured.clone(),
            features: self.features.clone(),
            links: self.links.clone(),
            turns: self.turns.clone(),
            signals: self.signals.clone(),
            demand: self.demand.clone(),
            network_view: self.network_view.clone(),
            events: Vec::new(),
            compare: self.compare.clone(),
        }
    }

    /// Whether its model, or one that an event sets, follows single vehicles.
    pub fn ever_has_vehicles(&self) -> bool {
        let later = self.events.iter().filter_map(|event| match event {
            Event::Set { key, value, .. } if key == Key::MODEL.name() => Some(MODELS[Key::MODEL.place_of(value)?]),
            _ => None,
        });
        later.chain([self.model()]).any(|model| model.can(Ability::Vehicles))
    }

    /// The most detectors that stand on the road at any time.
    pub fn most_detectors(&self) -> usize {
        let count = |features: &mut dyn Iterator<Item = &Feature>| {
            features.filter(|feature| matches!(feature, Feature::Detector { .. })).count()
        };
        let rebuilt = self.events.iter().map(|event| match event.innermost() {
            Event::Rebuild { features, .. } => count(&mut features.iter()),
            _ => 0,
        });
        let (at_start, later) = (count(&mut self.all_features()), rebuilt.max().unwrap_or(0));
        if self.is_network() { at_start + later } else { at_start.max(later) }
    }

    /// The first few ways in which this differs from `other`, in words.
    pub fn changes_from(&self, other: &Self) -> String {
        // A named set stands for its keys, and "custom" says nothing.
        let is_told = |key: Key| match self.drivers() {
            Drivers::Custom => key != Key::DRIVERS,
            named => named.values(self.model()).iter().all(|(own, _)| *own != key),
        };
        let keys = self.keys().filter(|&key| self.value(key) != other.value(key) && is_told(key));
        let changes: Vec<String> = keys.take(3).map(|key| self.value(key).caption(key)).collect();
        if changes.is_empty() { tr("another road").to_owned() } else { changes.join(", ") }
    }

    /// Whether a limit begins or ends at this whole second.
    pub(crate) fn switches_a_limit(&self, time: f64) -> bool {
        self.all_features().any(|feature| feature.switches_at(time))
    }

    /// The first time of output at or after `time`: a multiple of `sample_s`, or `duration_s`.
    pub fn output_time_from(&self, time: f64) -> f64 {
        let (sample, duration) = (self.values.si(Key::SAMPLE), self.values.si(Key::DURATION));
        // Rounding keeps a sample from falling a hair beside a whole second.
        let multiple = |count: f64| (count * sample * 1e6).round() / 1e6;
        let nearest = (time / sample).round();
        let next = multiple(nearest + f64::from(multiple(nearest) < time));
        if time <= duration { next.min(duration) } else { next }
    }

    /// What a user may not expect of it.
    pub fn notes(&self) -> impl Iterator<Item = Remark> {
        self.length_note().into_iter().chain(self.formula_notes()).chain(self.capacity_note())
    }

    /// The events in the order in which they happen.
    pub fn timeline(&self) -> Vec<Event> {
        let mut events = self.events.clone();
        events.sort_by(|a, b| a.time().total_cmp(&b.time()));
        events
    }

    fn check_capacity(&self) -> Result<()> {
        let (capacity, highest) = (self.values.si(Key::CAPACITY), Triangle::highest_capacity(&self.parameters()));
        if capacity > highest && self.uses(Key::CAPACITY) {
            refuse!(SettingFault::ImpossibleCapacity { capacity, highest });
        }
        for link in self.links.iter().filter(|link| link.has_own_diagram() && self.has_triangle()) {
            self.on_link(link).check_capacity().map_err(|error| error.within(Place::Link(link.name.clone())))?;
        }
        Ok(())
    }

    /// Checks that the model has what it needs, and can run on this road.
    pub fn check_road(&self) -> Result<()> {
        check_features(&self.features, self.number(Key::ROAD_LENGTH), self.number(Key::LANES) as u32)?;
        self.check_scheme()?;
        self.check_network()?;
        self.check_formulas()?;
        self.check_measured()?;
        self.check_capacity()?;
        self.requirements().iter().try_for_each(|requirement| requirement.check(self.model()))?;
        self.check_mixing()?;
        if self.number(Key::TICK) != 0.0 {
            check_range("tick_s", self.number(Key::TICK), SHORTEST_CHOSEN_TICK..=1.0)?;
        }
        let model = self.model();
        if model.can(Ability::Vehicles)
            && model.equilibrium != crate::model::Equilibrium::Given
            && self.parameters().passes_as_measured()
        {
            refuse!(SettingFault::MeasuredMix { what: phrase("single vehicles") });
        }
        let values = if model.can(Ability::Distribution) { self.kinetic_rows() * self.cells() as usize } else { 0 };
        if values > MOST_KINETIC_VALUES {
            refuse!(SettingFault::LargeKineticGrid { values, limit: MOST_KINETIC_VALUES });
        }
        Ok(())
    }

    /// Checks what no single key shows: that the road, the start and the events fit together.
    pub fn check(&self) -> Result<()> {
        self.check_road()?;
        self.inflow_schedule.check("factor", 100.0).map_err(|error| error.within(Place::Field("inflow_schedule")))?;
        self.exit_speed_schedule
            .check("speed in km/h", 400.0)
            .map_err(|error| error.within(Place::Field("exit_speed_schedule")))?;
        self.check_start()?;
        if self.events.len() > event::MOST_EVENTS {
            refuse!(SettingFault::TooManyEvents { count: self.events.len(), limit: event::MOST_EVENTS });
        }
        let mut settings = self.settings();
        for event in self.timeline() {
            event.change(&mut settings).map_err(|error| error.within(Place::Event(event.time())))?;
        }
        self.compared_roads()?.iter().try_for_each(Self::check).map_err(|error| error.within(Place::ComparedRoad))
    }
}
