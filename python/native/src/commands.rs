//! The program, and its commands as functions.

use crate::manners::{check_in, raised, released};
use jamlab::Caller;
use pyo3::prelude::*;
use std::cell::Cell;
use std::ffi::OsString;
use std::io::Write;
use std::rc::Rc;

/// Runs the program, and returns its exit status.
#[pyfunction]
pub fn main(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    let status = released(py, || Ok(jamlab::main_with(arguments)));
    // Only a Rust program does this by itself when it ends.
    let _ = std::io::stdout().flush();
    status
}

/// Runs a command with `scenario` as its standard input. Returns its output, its remarks, and whether
/// measured traffic runs towards higher positions.
#[pyfunction]
pub fn call(
    py: Python<'_>,
    arguments: Vec<OsString>,
    scenario: String,
    report: Py<PyAny>,
) -> PyResult<(Vec<u8>, Vec<String>, Option<bool>)> {
    released(py, || {
        let interruption = Rc::new(Cell::new(None));
        let noted = interruption.clone();
        let goes_on =
            Box::new(move |share: f64| check_in(&report, share).map_err(|error| noted.set(Some(error))).is_ok());
        let caller = Caller { input: scenario, output: Vec::new(), remarks: Vec::new(), runs_up: None, goes_on };
        let called = jamlab::call(&arguments, caller).map(|caller| (caller.output, caller.remarks, caller.runs_up));
        called.map_err(|error| interruption.take().unwrap_or_else(|| raised(error)))
    })
}
