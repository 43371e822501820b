//! The module `jamlab._native`. The classes that users see are in `python/jamlab/`, and `_native.pyi` there lists
//! what this module offers.

#![forbid(unsafe_code)]

mod commands;
mod manners;
mod scenario;
mod simulation;
mod sweep;
mod tables;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::commands::{call, main};
    #[pymodule_export]
    use super::scenario::{NativeScenario, key_reference, presets};
    #[pymodule_export]
    use super::simulation::NativeSimulation;
    #[pymodule_export]
    use super::sweep::{plan_sweep, sweep_row};
    #[pymodule_export]
    use super::tables::{count_rows, run};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const SAMPLE_DATA: &str = include_str!("../../../assets/sample-detectors.csv");

    #[pymodule_export]
    const MOST_RUNS: usize = jamlab_core::analysis::sweep::MOST_RUNS;

    #[pymodule_init]
    fn begin(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        super::manners::note_first_process();
        Ok(())
    }
}
