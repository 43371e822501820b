//! What every call owes to Python: exceptions in place of panics, a free interpreter, and an answer to Ctrl-C.

use jamlab::Error;
use jamlab_core::fault::Fault;
use jamlab_core::job::{Job, Progress, USUAL_STEP};
use pyo3::prelude::*;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

pyo3::import_exception!(jamlab.errors, InputError);
pyo3::import_exception!(jamlab.errors, SimulationError);

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Input(message) => InputError::new_err(message),
        other => SimulationError::new_err(other.to_string()),
    }
}

pub fn faulted(fault: Fault) -> PyErr {
    raised(Error::saying(jamlab_core::words::fault(&fault), &fault))
}

static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();

/// Returns its id.
pub fn note_first_process() -> u32 {
    *FIRST_PROCESS.get_or_init(std::process::id)
}

/// A forked process inherits rayon's pool without its threads, and would wait for them for ever. So there each thread
/// becomes a pool of its own.
fn outlive_fork() {
    thread_local! {
        static HAS_OWN_POOL: Cell<bool> = const { Cell::new(false) };
    }
    if std::process::id() != note_first_process() && !HAS_OWN_POOL.replace(true) {
        std::mem::forget(rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    }
}

/// Turns a panic in `work` into an ordinary exception.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let cause = text.unwrap_or("no cause is known");
        Err(SimulationError::new_err(format!("jamlab has a bug ({cause}). Please report it with your scenario")))
    })
}

/// Does `work` while other Python threads run.
pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    py.detach(|| {
        outlive_fork();
        guarded(work)
    })
}

/// Lets Python handle its signals, and tells `report` the share that is done. Either may raise, to end the work.
pub fn check_in(report: &Py<PyAny>, share: f64) -> PyResult<()> {
    let checked = Python::try_attach(|py| py.check_signals().and_then(|()| report.call1(py, (share,))).map(drop));
    checked.unwrap_or_else(|| Err(SimulationError::new_err("Python is shutting down")))
}

/// Does long `work` while other Python threads run, and checks in many times a second.
pub fn watched<T: Send>(
    py: Python<'_>,
    report: &Py<PyAny>,
    work: impl AsyncFnOnce(Progress<'_>) -> PyResult<T> + Send,
) -> PyResult<T> {
    released(py, || {
        let mut job = Job::new(work);
        loop {
            match job.step(USUAL_STEP) {
                Some(result) => return result,
                None => check_in(report, job.share())?,
            }
        }
    })
}
