//! Scenarios as RON text.

use super::keys::unknown_key;
use super::syntax::{options, parse_ron, parse_unlined, raise, read_value};
use super::{Differences, NetworkView, Scenario};
use crate::fault::{FileFault, Place, Result, refuse};
use crate::key::{Key, Value};
use crate::model::custom::check_parameters;
use crate::scenario::Feature;
use serde::Serialize;
use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

/// The format that this program writes. A file without a version is version 1.
const VERSION: u32 = 1;
pub const LARGEST_FILE_MB: u64 = 32;
const FURTHER_FIELDS: &[&str] = &[
    "version",
    "description",
    "inflow_schedule",
    "exit_speed_schedule",
    "measured",
    "features",
    "events",
    "compare",
    "links",
    "nodes",
    "route",
    "parameters",
    "turns",
    "signals",
    "demand",
    "shapes",
    "destination",
];

impl Scenario {
    /// Reads the text of a scenario file.
    #[doc(hidden)]
    pub fn parse(text: &str) -> Result<Self> {
        let scenario = Self::from_unchecked_ron(text)?;
        scenario.check()?;
        Ok(scenario)
    }

    /// Checks each key, but not yet whether they fit together.
    #[doc(hidden)]
    pub fn from_unchecked_ron(text: &str) -> Result<Self> {
        if text.len() as u64 > LARGEST_FILE_MB * 1_000_000 {
            refuse!(FileFault::TooLarge { limit_mb: LARGEST_FILE_MB });
        }
        if text.trim().is_empty() {
            refuse!(FileFault::Empty);
        }
        parse_ron(text).map(|Stored(scenario)| scenario)
    }

    /// A copy with some of a file's fields changed. Each value is RON, and the keys of features and links are taken too.
    #[doc(hidden)]
    pub fn replaced(&self, changes: &[(String, String)]) -> Result<Self> {
        let (lists, mut keys): (Vec<_>, Vec<_>) =
            changes.iter().partition(|(name, _)| FURTHER_FIELDS.contains(&&**name));
        let mut scenario = self.clone();
        for (name, value) in lists {
            let text = format!("({name}: {value})");
            let read = options().from_str_seed(&text, Fields(scenario));
            // Reading it again finds the words for its fault.
            scenario = read.or_else(|_| parse_unlined(&text).map(|Stored(alone)| alone))?;
        }
        keys.sort_by_key(|(name, _)| super::order_of_setting(name));
        for (name, value) in keys {
            if !name.contains('.') {
                Key::named(name).map_err(|_| unknown_key(name, FURTHER_FIELDS))?;
            }
            match ron::from_str::<String>(value) {
                Ok(formula) if name.ends_with("_formula") => {
                    scenario.set_named(name, Value::Choice(formula.into()), false)?
                }
                _ => scenario.set_written(name, value)?,
            }
        }
        scenario.check().map(|()| scenario)
    }

    /// The complete scenario as the text of a file.
    pub fn to_ron(&self) -> String {
        self.written(false)
    }

    /// The scenario as RON, without the keys that have their defaults, which no later version changes.
    #[doc(hidden)]
    pub fn to_short_ron(&self) -> String {
        self.written(true)
    }

    fn written(&self, is_short: bool) -> String {
        let mut text = format!("(\n    version: {VERSION},\n    description: {},\n", one_line(&self.description));
        // The ramp's flow is written with the ramp, and a set of drivers as its keys.
        let keys = Key::all().filter(|key| ![Key::RAMP_FLOW, Key::DRIVERS].contains(key));
        for key in keys.filter(|&key| !is_short || self.value(key) != key.default_value()) {
            let remark = if !is_short && self.why_unused(key).is_some() { " // no effect here" } else { "" };
            let _ = writeln!(text, "    {}: {},{remark}", key.name(), self.value(key));
        }
        let _ = writeln!(text, "    inflow_schedule: {},", one_line(&self.inflow_schedule));
        let _ = writeln!(text, "    exit_speed_schedule: {},", one_line(&self.exit_speed_schedule));
        let _ = writeln!(text, "    measured: {},", one_line(&self.measured));
        text += &list("parameters", "Parameter", &self.values.parameters);
        let road = |differences: &Differences| {
            let entries: Vec<String> =
                differences.iter().map(|(key, value)| format!("{:?}: {value}", key.name())).collect();
            format!("{{{}}}", entries.join(", "))
        };
        let _ = match &self.compare.iter().map(road).collect::<Vec<_>>()[..] {
            [] => writeln!(text, "    compare: {{}},"),
            [only] => writeln!(text, "    compare: {only},"),
            roads => writeln!(text, "    compare: [{}],", roads.join(", ")),
        };
        if self.is_network() {
            let NetworkView { nodes, route, destination, shapes } = &*self.network_view;
            text += &list("links", "Link", &self.links);
            let further = [
                (self.turns.is_empty(), list("turns", "Turn", &self.turns)),
                (self.signals.is_empty(), list("signals", "Signal", &self.signals)),
                (self.demand.is_empty(), list("demand", "Trips", &self.demand)),
                (shapes.is_empty(), map("shapes", shapes)),
                (
                    destination.is_none(),
                    format!("    destination: {},\n", one_line(&destination.as_deref().unwrap_or_default())),
                ),
            ];
            text.extend(further.into_iter().filter(|(is_empty, _)| !is_empty).map(|(_, lines)| lines));
            let _ = writeln!(text, "{}    route: {},", map("nodes", nodes), one_line(route));
        }
        text += &(list("features", "", &self.features) + &list("events", "", &self.events) + ")\n");
        let says_something = |line: &&str| ![": [],", ": {},"].iter().any(|empty| line.ends_with(empty));
        if is_short { text.lines().map(str::trim).filter(says_something).collect() } else { text }
    }

    /// The scenario as RON, if that would open again.
    #[doc(hidden)]
    pub fn to_checked_ron(&self) -> Result<String> {
        let text = self.to_ron();
        Self::parse(&text).map_err(|error| error.within(Place::Saving))?;
        Ok(text)
    }
}

fn one_line(value: &impl Serialize) -> String {
    let compact = ron::ser::PrettyConfig::new().compact_structs(true).compact_arrays(true);
    options().to_string_pretty(value, compact).expect("numbers, text and lists can always be written")
}

/// `kind` stands before each item that does not name its own.
fn list(name: &str, kind: &str, items: &[impl Serialize]) -> String {
    let lines: String = items.iter().map(|item| format!("\n        {kind}{},", one_line(item))).collect();
    format!("    {name}: [{lines}{}],\n", if items.is_empty() { "" } else { "\n    " })
}

fn map(name: &str, items: &BTreeMap<String, impl Serialize>) -> String {
    let lines: String =
        items.iter().map(|(key, item)| format!("        {}: {},\n", one_line(key), one_line(item))).collect();
    format!("    {name}: {{\n{lines}    }},\n")
}

/// A scenario as serde reads it, which keeps serde out of the public interface.
#[derive(Clone, PartialEq)]
pub(crate) struct Stored(pub Scenario);

impl Serialize for Stored {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let text = self.0.to_short_ron().replacen(&format!("version: {VERSION},description: \"\","), "", 1);
        ron::value::RawValue::from_ron(&text).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Stored {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        de::DeserializeSeed::deserialize(Fields(Scenario::default()), deserializer).map(Stored)
    }
}

#[derive(serde::Deserialize)]
#[serde(field_identifier)]
enum Field {
    Name(String),
}

/// Checks a value as it is read, so that an error names its line.
struct Checked(Key);

impl<'de> de::DeserializeSeed<'de> for Checked {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Value, D::Error> {
        self.0.admit(read_value(deserializer, Some(self.0))?).map_err(raise)
    }
}

/// Reads what a file names into this scenario.
struct Fields(Scenario);

impl<'de> de::DeserializeSeed<'de> for Fields {
    type Value = Scenario;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Scenario, D::Error> {
        deserializer.deserialize_struct("Scenario", FURTHER_FIELDS, self)
    }
}

impl<'de> Visitor<'de> for Fields {
    type Value = Scenario;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("keys and values in round brackets")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Scenario, A::Error> {
        let Self(mut scenario) = self;
        let (mut seen, mut keys) = (Vec::new(), Vec::new());
        while let Some(Field::Name(name)) = map.next_key()? {
            if seen.contains(&name) {
                return Err(raise(FileFault::Twice { name }));
            }
            match name.as_str() {
                "version" => map.next_value::<Version<VERSION>>().map(drop)?,
                "description" => scenario.description = map.next_value()?,
                "inflow_schedule" => scenario.inflow_schedule = map.next_value()?,
                "exit_speed_schedule" => scenario.exit_speed_schedule = map.next_value()?,
                "measured" => scenario.measured = map.next_value()?,
                "parameters" => {
                    scenario.values.parameters = map.next_value()?;
                    check_parameters(&scenario.values.parameters).map_err(raise)?;
                }
                "features" => scenario.features = map.next_value::<Vec<Feature>>()?.into(),
                "links" => *scenario.links_mut() = map.next_value()?,
                "turns" => scenario.turns = Arc::new(map.next_value()?),
                "signals" => scenario.signals = Arc::new(map.next_value()?),
                "demand" => scenario.demand = Arc::new(map.next_value()?),
                "shapes" => Arc::make_mut(&mut scenario.network_view).shapes = map.next_value()?,
                "destination" => Arc::make_mut(&mut scenario.network_view).destination = map.next_value()?,
                "nodes" => Arc::make_mut(&mut scenario.network_view).nodes = map.next_value()?,
                "route" => Arc::make_mut(&mut scenario.network_view).route = map.next_value()?,
                "events" => scenario.events = map.next_value()?,
                "compare" => scenario.compare = map.next_value_seed(Compared)?,
                _ => {
                    let key = Key::named(&name).map_err(|_| raise(unknown_key(&name, FURTHER_FIELDS)))?;
                    keys.push((key, map.next_value_seed(Checked(key))?));
                }
            }
            seen.push(name);
        }
        // Last, since a key may be that of a ramp further down.
        scenario.set_all(keys).map_err(raise)?;
        Ok(scenario)
    }
}

/// Reads how one road differs, or a list of such roads.
struct Compared;

fn read_differences<E: de::Error>(written: BTreeMap<String, Value>) -> std::result::Result<Differences, E> {
    let read = |(name, value): (String, Value)| Key::named(&name).and_then(|key| Ok((key, key.admit(value)?)));
    written.into_iter().map(read).collect::<Result<_>>().map_err(raise)
}

impl<'de> de::DeserializeSeed<'de> for Compared {
    type Value = Vec<Differences>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Compared {
    type Value = Vec<Differences>;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("keys and values in curly brackets")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> std::result::Result<Self::Value, A::Error> {
        let only = read_differences(Deserialize::deserialize(de::value::MapAccessDeserializer::new(map))?)?;
        Ok(Vec::from_iter((!only.is_empty()).then_some(only)))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> std::result::Result<Self::Value, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose()).map(|written| read_differences(written?)).collect()
    }
}

/// A format version from 1 to the `NEWEST` that this program reads.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Version<const NEWEST: u32>(pub u32);

impl<const NEWEST: u32> Default for Version<NEWEST> {
    fn default() -> Self {
        Self(1)
    }
}

impl<'de, const NEWEST: u32> Deserialize<'de> for Version<NEWEST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let found = Value::deserialize(deserializer)?;
        match (1..=NEWEST).find(|&known| found == f64::from(known).into()) {
            Some(known) => Ok(Self(known)),
            None if found.number() > Some(NEWEST.into()) => {
                Err(raise(FileFault::NewerVersion { found, known: NEWEST }))
            }
            None => Err(raise(FileFault::NoVersion { found, known: NEWEST })),
        }
    }
}
