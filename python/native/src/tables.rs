//! A whole run, with its tables as arrays.

use crate::manners::{InputError, faulted, guarded, watched};
use crate::scenario::NativeScenario;
use jamlab_core::fault::Result;
use jamlab_plot::export::rows::{Rows, Table, holds_names};
use jamlab_plot::export::sampling::sample_run;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use std::collections::HashMap;
use std::time::Instant;

const TABLES: [(&str, Table); 10] = [
    ("fields", Table::Route),
    ("links", Table::Fields),
    ("lanes", Table::Lanes),
    ("classes", Table::Classes),
    ("detectors", Table::Readings),
    ("by_lane", Table::ReadingsByLane),
    ("counts", Table::Counts),
    ("series", Table::Series),
    ("trajectories", Table::Trajectories),
    ("trips", Table::Trips),
];

/// A table: its columns, its cells row by row, and its names. A row has its numbers first, and then the places of its
/// names in that list. A column tells whether it holds names.
pub type Cells<'py> = (Vec<(&'static str, bool)>, Bound<'py, PyArray1<f64>>, Vec<String>);

/// A table in memory.
pub struct Collected {
    columns: Vec<&'static str>,
    cells: Vec<f64>,
    places: HashMap<String, usize>,
}

impl Collected {
    pub fn new(columns: Vec<&'static str>, expected_rows: usize) -> Self {
        Self { cells: Vec::with_capacity(expected_rows * columns.len()), places: HashMap::new(), columns }
    }

    pub fn into_cells(self, py: Python<'_>) -> Cells<'_> {
        let mut names = vec![String::new(); self.places.len()];
        self.places.into_iter().for_each(|(name, place)| names[place] = name);
        let columns = self.columns.into_iter().map(|column| (column, holds_names(column))).collect();
        (columns, self.cells.into_pyarray(py), names)
    }
}

impl Rows for Collected {
    fn add(&mut self, numbers: &[f64], names: &[&str]) -> Result<()> {
        self.cells.extend_from_slice(numbers);
        for &name in names {
            let (known, next) = (self.places.get(name).copied(), self.places.len());
            self.cells.push(known.unwrap_or_else(|| *self.places.entry(name.to_owned()).or_insert(next)) as f64);
        }
        Ok(())
    }
}

fn table_named(name: &str) -> PyResult<Table> {
    let found = TABLES.iter().find(|table| table.0 == name);
    found.map(|table| table.1).ok_or_else(|| InputError::new_err(format!("no table is called `{name}`")))
}

/// About how many rows a table of the run has. Raises if the run cannot give it.
#[pyfunction]
pub fn count_rows(scenario: &NativeScenario, table: &str) -> PyResult<f64> {
    guarded(|| table_named(table)?.rows(&scenario.0).map_err(faulted))
}

/// Returns the summary as JSON, the warnings, and the tables.
#[pyfunction]
pub fn run<'py>(
    py: Python<'py>,
    scenario: &NativeScenario,
    tables: Vec<String>,
    report: Py<PyAny>,
) -> PyResult<(String, Vec<String>, Vec<Cells<'py>>)> {
    let (summary, warnings, collected) = watched(py, &report, async |progress| {
        let (started, mut scenario) = (Instant::now(), scenario.0.clone());
        scenario.compare.clear();
        let empty = |name: &String| {
            let table = table_named(name)?;
            Ok((table, Collected::new(table.columns(&scenario), table.rows(&scenario).map_err(faulted)? as usize)))
        };
        let mut collected = tables.iter().map(empty).collect::<PyResult<Vec<_>>>()?;
        let (simulation, stepping) = sample_run(&scenario, &mut collected, progress).await.map_err(faulted)?;
        let mut summary = serde_json::Value::from(simulation.summary().fields());
        summary["wall_s"] = started.elapsed().as_secs_f64().into();
        summary["stepping_s"] = stepping.as_secs_f64().into();
        Ok((summary.to_string(), jamlab_core::words::flags(&simulation), collected))
    })?;
    Ok((summary, warnings, collected.into_iter().map(|(_, table)| table.into_cells(py)).collect()))
}
