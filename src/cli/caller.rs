//! A command as a function, for the Python package. What would go to a terminal goes to the caller.

use super::{Cli, stop::Stop};
use crate::Error;
use clap::Parser;
use std::cell::RefCell;

/// What a command reads and writes in place of the three standard streams.
pub struct Caller {
    /// The text of the scenario `-`.
    pub input: String,
    /// The results.
    pub output: Vec<u8>,
    /// The notes and the warnings.
    pub remarks: Vec<String>,
    /// Whether the traffic runs towards higher positions, if `data` knows. Its table cannot say so.
    pub runs_up: Option<bool>,
    /// Hears the share that is done, and answers whether to go on.
    pub goes_on: Box<dyn FnMut(f64) -> bool>,
}

thread_local! {
    static CALLER: RefCell<Option<Caller>> = const { RefCell::new(None) };
}

/// Lets `serve` work with the caller, if this thread has one. Meanwhile it has none, since the caller may call again.
pub(super) fn with_caller<T>(serve: impl FnOnce(&mut Caller) -> T) -> Option<T> {
    let mut caller = CALLER.take()?;
    let served = serve(&mut caller);
    CALLER.set(Some(caller));
    Some(served)
}

pub(super) fn is_there() -> bool {
    CALLER.with_borrow(Option::is_some)
}

/// Runs the command that `arguments` name. Returns the caller, with what it has been given.
pub fn call(arguments: &[std::ffi::OsString], caller: Caller) -> Result<Caller, Error> {
    let cli = Cli::try_parse_from(["jamlab".into()].iter().chain(arguments)).map_err(|error| {
        let text = error.to_string();
        let lines = text.lines().take_while(|line| !line.is_empty()).map(str::trim);
        Error::Input(lines.collect::<Vec<_>>().join(" ").trim_start_matches("error: ").to_owned())
    })?;
    CALLER.set(Some(caller));
    let (outcome, caller) = (cli.execute(), CALLER.take());
    outcome.map(|()| caller.expect("only `with_caller` borrows the caller")).map_err(|Stop(error)| error)
}
