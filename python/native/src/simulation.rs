//! A run that is stepped, read and steered.

use crate::manners::{InputError, faulted, guarded, raised, released, watched};
use crate::scenario::NativeScenario;
use crate::tables::{Cells, Collected};
use jamlab::{Fields, Simulation};
use jamlab_core::scenario::parse_unlined;
use jamlab_core::sim::Split;
use jamlab_plot::export::rows::{self, Rows, Table};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use std::sync::{Mutex, MutexGuard, TryLockError};

type Array<'py> = Bound<'py, PyArray1<f64>>;

#[pyclass(frozen, name = "Simulation", module = "jamlab._native")]
pub struct NativeSimulation(Mutex<Simulation>);

impl NativeSimulation {
    /// Waiting for another thread would keep the interpreter from it.
    fn own(&self) -> PyResult<MutexGuard<'_, Simulation>> {
        match self.0.try_lock() {
            Ok(run) => Ok(run),
            Err(TryLockError::Poisoned(run)) => Ok(run.into_inner()),
            Err(TryLockError::WouldBlock) => {
                Err(InputError::new_err("another thread is using this simulation. Give each thread its own `copy()`"))
            }
        }
    }

    fn read<T>(&self, read: impl FnOnce(MutexGuard<'_, Simulation>) -> PyResult<T>) -> PyResult<T> {
        guarded(|| read(self.own()?))
    }
}

#[pymethods]
impl NativeSimulation {
    #[new]
    fn new(py: Python<'_>, scenario: &NativeScenario) -> PyResult<Self> {
        released(py, || Simulation::new(&scenario.0).map(|run| Self(run.into())).map_err(raised))
    }

    fn copy(&self) -> PyResult<Self> {
        self.read(|run| Ok(Self(run.clone().into())))
    }

    #[expect(clippy::await_holding_lock, reason = "nobody waits for the lock")]
    fn advance_to(&self, py: Python<'_>, time_s: f64, report: Py<PyAny>) -> PyResult<()> {
        watched(py, &report, async |progress| {
            let mut run = self.own()?;
            let start = run.time_s();
            while run.time_s() < time_s.floor() {
                let minute_later = run.time_s().floor() + 60.0;
                run.run_within(minute_later.min(time_s.floor()), progress).await.map_err(faulted)?;
                progress.report((run.time_s() - start) / (time_s - start)).await;
            }
            if run.time_s() < time_s { run.advance_to(time_s).map_err(raised) } else { Ok(()) }
        })
    }

    /// The value is RON.
    fn set(&self, py: Python<'_>, key: &str, value: &str) -> PyResult<()> {
        released(py, || self.own()?.set(key, value).map_err(raised))
    }

    /// The event is RON.
    fn apply(&self, py: Python<'_>, event: &str) -> PyResult<()> {
        released(py, || self.own()?.apply(parse_unlined(event).map_err(faulted)?).map_err(raised))
    }

    /// The value of a key now, as JSON.
    fn value(&self, name: &str) -> PyResult<String> {
        self.read(|run| Ok(serde_json::json!(run.settings().value_named(name).map_err(faulted)?).to_string()))
    }

    fn time_s(&self) -> PyResult<f64> {
        self.read(|run| Ok(run.time_s()))
    }

    fn x_m<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        self.read(|run| {
            Ok(PyArray1::from_iter(py, (0..run.now().states.len()).map(|cell| run.now().road.centre(cell))))
        })
    }

    fn density_per_km<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        self.read(|run| Ok(run.density_per_km())).map(|values| values.into_pyarray(py))
    }

    fn speed_kmh<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        self.read(|run| Ok(run.speed_kmh())).map(|values| values.into_pyarray(py))
    }

    /// Those of a link, or else of the road.
    fn fields<'py>(&self, py: Python<'py>, link: Option<&str>) -> PyResult<Vec<(&'static str, Array<'py>)>> {
        let fields = self.read(|run| link.map_or_else(|| Ok(run.fields()), |link| run.link(link).map_err(raised)))?;
        let Fields { x_m, density_per_km, speed_kmh, flow_per_h, speed_std_kmh, covariance_kmh2, lanes, .. } = fields;
        let columns = [x_m, density_per_km, speed_kmh, flow_per_h, speed_std_kmh, covariance_kmh2, lanes];
        Ok(rows::FIELD_COLUMNS[1..].iter().copied().zip(columns.map(|column| column.into_pyarray(py))).collect())
    }

    /// The fields of each lane, or else of each class.
    fn parts<'py>(&self, py: Python<'py>, are_lanes: bool) -> PyResult<Cells<'py>> {
        let (table, split) = if are_lanes { (Table::Lanes, Split::Lane) } else { (Table::Classes, Split::Class) };
        let collected = self.read(|run| {
            let mut collected = Collected::new(table.columns(&run.setup), 0);
            rows::add_parts(&mut collected, run.now(), split).map(|()| collected).map_err(faulted)
        });
        Ok(collected?.into_cells(py))
    }

    fn vehicles<'py>(&self, py: Python<'py>) -> PyResult<Cells<'py>> {
        let mut collected = Collected::new(vec!["vehicle", "x_m", "speed_kmh", "lane", "class"], 0);
        for own in self.read(|run| Ok(run.vehicles()))? {
            collected
                .add(&[own.vehicle.into(), own.x_m, own.speed_kmh, own.lane.into()], &[own.class])
                .map_err(faulted)?;
        }
        Ok(collected.into_cells(py))
    }

    /// The readings of intervals that ended after `since_s`.
    fn detectors<'py>(&self, py: Python<'py>, since_s: f64) -> PyResult<Cells<'py>> {
        let collected = self.read(|run| {
            let mut collected = Collected::new(Table::Readings.columns(&run.setup), 0);
            for (link, reading) in run.readings_since(since_s) {
                let name = link.map(|link| &*run.setup.links[link].name);
                collected.add(&rows::reading_row(&reading), name.as_slice()).map_err(faulted)?;
            }
            Ok(collected)
        });
        Ok(collected?.into_cells(py))
    }

    /// As JSON.
    fn summary(&self) -> PyResult<String> {
        self.read(|run| Ok(serde_json::Value::from(run.summary().fields()).to_string()))
    }

    fn scenario(&self) -> PyResult<NativeScenario> {
        self.read(|run| Ok(NativeScenario(run.scenario())))
    }
}
