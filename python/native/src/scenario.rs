//! A scenario, which never changes once it is made.

use crate::manners::{faulted, guarded, raised, released};
use jamlab::Scenario;
use jamlab_core::key::Key;
use jamlab_core::scenario::PRESETS;
use jamlab_core::words;
use pyo3::prelude::*;
use serde_json::json;

#[pyclass(frozen, name = "Scenario", module = "jamlab._native")]
pub struct NativeScenario(pub Scenario);

#[pymethods]
impl NativeScenario {
    /// Without a text, every key has its default.
    #[new]
    fn new(py: Python<'_>, text: Option<&str>) -> PyResult<Self> {
        released(py, || text.map_or(Ok(Scenario::default()), Scenario::from_ron).map(Self).map_err(raised))
    }

    /// Returns the copy and its warnings. Each value is RON.
    fn replaced(&self, py: Python<'_>, changes: Vec<(String, String)>) -> PyResult<(Self, Vec<String>)> {
        released(py, || {
            let scenario = self.0.replaced(&changes).map_err(faulted)?;
            let changed = scenario.keys().filter(|key| changes.iter().any(|(name, _)| name == key.name()));
            let unused = changed.filter_map(|key| Some(words::no_effect(key, scenario.why_unused(key)?)));
            let warnings = unused.chain(scenario.passing_warning().as_ref().map(words::remark)).collect();
            Ok((Self(scenario), warnings))
        })
    }

    fn to_ron(&self) -> PyResult<String> {
        guarded(|| Ok(self.0.to_ron()))
    }

    fn save(&self, py: Python<'_>, path: std::path::PathBuf) -> PyResult<()> {
        released(py, || jamlab::save_scenario(&self.0, &path).map_err(faulted))
    }

    fn notes(&self) -> PyResult<Vec<String>> {
        guarded(|| Ok(self.0.notes().map(|note| words::remark(&note)).collect()))
    }

    fn is_network(&self) -> bool {
        self.0.is_network()
    }

    /// The value of a key, as JSON.
    fn value(&self, name: &str) -> PyResult<String> {
        guarded(|| Ok(json!(self.0.value_named(name).map_err(faulted)?).to_string()))
    }

    /// The keys that differ from their defaults and have an effect, as JSON.
    fn changed_keys(&self) -> PyResult<String> {
        guarded(|| {
            let is_told = |key: &Key| *key != Key::DRIVERS && *key != Key::RAMP_FLOW && self.0.uses(*key);
            let changed = Key::all().filter(is_told).filter(|&key| self.0.value(key) != key.default_value());
            Ok(changed.map(|key| (key.name(), json!(self.0.value(key)))).collect::<serde_json::Value>().to_string())
        })
    }

    /// All that is not a key, as JSON.
    fn lists(&self) -> PyResult<String> {
        let Scenario { description, inflow_schedule, exit_speed_schedule, measured, features, links, events, .. } =
            &self.0;
        guarded(|| {
            let road = |own: &Vec<(Key, _)>| own.iter().map(|(key, value)| (key.name(), json!(value))).collect();
            let compare: Vec<serde_json::Value> = self.0.compare.iter().map(road).collect();
            let lists = json!({
                "description": description,
                "inflow_schedule": inflow_schedule,
                "exit_speed_schedule": exit_speed_schedule,
                "measured": measured,
                "parameters": self.0.values.parameters,
                "features": features,
                "links": **links,
                "turns": *self.0.turns,
                "signals": *self.0.signals,
                "demand": *self.0.demand,
                "shapes": self.0.network_view.shapes,
                "destination": self.0.network_view.destination,
                "nodes": self.0.network_view.nodes,
                "route": self.0.network_view.route,
                "events": events,
                "compare": compare,
            });
            Ok(lists.to_string())
        })
    }
}

#[pyfunction]
pub fn presets() -> PyResult<Vec<(&'static str, &'static str, String)>> {
    let describe = |preset: &jamlab_core::scenario::Preset| {
        Ok((preset.name, preset.title, preset.scenario().map_err(faulted)?.description))
    };
    guarded(|| PRESETS.iter().map(describe).collect())
}

/// Each key's name, and what it means.
#[pyfunction]
pub fn key_reference() -> Vec<(&'static str, String)> {
    Key::all().map(|key| (key.name(), words::key_reference(key))).collect()
}
