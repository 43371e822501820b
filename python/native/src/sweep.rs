//! A sweep's columns and its single rows. Python hands the rows out to its executor.

use crate::manners::{faulted, guarded, watched};
use crate::scenario::NativeScenario;
use jamlab_core::analysis::sweep::Sweep;
use jamlab_core::fault::Result;
use jamlab_core::key::{Key, Value};
use jamlab_core::words;
use pyo3::prelude::*;

/// Each key with its values, as RON.
type Varied = Vec<(String, Vec<String>)>;

fn sweep_of(scenario: &NativeScenario, varied: &Varied) -> PyResult<Sweep> {
    let mut scenario = scenario.0.clone();
    scenario.compare.clear();
    let admitted = |(name, values): &(String, Vec<String>)| {
        let key = Key::named(name)?;
        scenario.check_key(key)?;
        Ok((key, values.iter().map(|value| Ok(key.admit(Value::parse(value))?)).collect::<Result<_>>()?))
    };
    let varied = varied.iter().map(admitted).collect::<Result<_>>().map_err(faulted)?;
    Ok(Sweep { scenario, varied })
}

/// Returns the columns of the figures, the fingerprint, and the warnings.
#[pyfunction]
pub fn plan_sweep(scenario: &NativeScenario, varied: Varied) -> PyResult<(Vec<String>, String, Vec<String>)> {
    guarded(|| {
        let sweep = sweep_of(scenario, &varied)?;
        let warnings = sweep.unused_keys().map(|(key, reason)| words::no_effect(key, reason)).collect();
        Ok((sweep.figures(None).into_iter().map(|(name, _)| name).collect(), sweep.fingerprint((0, 1)), warnings))
    })
}

/// The figures of the run in which each key has its first value, as JSON.
#[pyfunction]
pub fn sweep_row(py: Python<'_>, scenario: &NativeScenario, varied: Varied, report: Py<PyAny>) -> PyResult<String> {
    watched(py, &report, async |progress| {
        let sweep = sweep_of(scenario, &varied)?;
        let outcome = sweep.run(0, progress).await.map_err(faulted)?;
        Ok(sweep.figures(Some(&outcome)).into_iter().collect::<serde_json::Value>().to_string())
    })
}
