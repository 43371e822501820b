//! Sentences for the faults of files, and for failures.

use super::quoted;
use super::settings::allowed;
use crate::fault::{Failure, FileFault, Form, nearest};
use crate::key::Kind;
use crate::language::{say, tr};

pub fn of_file(fault: &FileFault) -> String {
    use FileFault::*;
    match fault {
        Unreadable { error } => say!("cannot be read ({error}). Check the path and its permissions", error),
        IsFolder => tr("is a folder. Name a file in it").into(),
        TooLarge { limit_mb } => {
            say!("is larger than the limit of {limit_mb} MB. Check that it is the right file, or shorten it", limit_mb)
        }
        NotText => tr("is not a text file, or is damaged. Save it as UTF-8 text").into(),
        NotOrdinary { path } => say!("{path} is not an ordinary file. Name a file to write", path = path.display()),
        ReadOnly { path } => {
            say!("{path} is read-only. Choose another name, or make it writable", path = path.display())
        }
        NoFolder { path } => {
            say!("cannot write {path}: its folder does not exist. Create it, or choose another", path = path.display())
        }
        UnknownFormat { path, endings } => {
            say!("cannot tell the format of {path}. End its name in {endings}", endings, path = path.display())
        }
        TooManyFieldRows { rows, limit } => say!(
            "the fields would have {rows} rows, but the limit is {limit}. Raise `sample_s`, or lower `duration_s` or `cells`",
            rows,
            limit
        ),
        TooManySamples { limit } => {
            say!(
                "a table would have more than the limit of {limit} rows. Raise `sample_s`, or lower `duration_s`",
                limit
            )
        }
        NoReadings => {
            tr("a file of readings needs a detector. Add `Detector(at_km: 5)` to the scenario's `features`").into()
        }
        TooManyReadings { limit } => {
            say!("the readings would pass the limit of {limit} rows. Raise `detector_interval_s`", limit)
        }
        SameFile => tr("two tables would go to the same file. Give each its own").into(),
        NoScenarioInFigure => {
            tr("carries no scenario. Only a figure from jamlab does, as long as no other program has saved it again")
                .into()
        }
        TooDeep { limit } => say!("brackets are nested deeper than the limit of {limit}. Remove some", limit),
        UnknownName { typed, allowed } => say!(
            "{typed} is not known here. The nearest is `{nearest}`; allowed are {allowed}",
            typed = quoted(typed),
            nearest = nearest(typed, allowed.iter().copied()),
            allowed = allowed.join(", ")
        ),
        Syntax { cause } => {
            say!("{cause}. A file looks like `(tau_s: 12.5, model: \"lwr\")`, with a comma after each entry", cause)
        }
        NoValue { key, written } => match key {
            Some(key) if matches!(key.spec().kind, Kind::Choice(_)) => {
                say!(
                    "`{key}` is {written}, but must be {allowed}, in double quotes",
                    key = key.name(),
                    written = quoted(written),
                    allowed = allowed(*key)
                )
            }
            Some(key) => say!(
                "`{key}` is {written}, but must be {allowed}",
                key = key.name(),
                written = quoted(written),
                allowed = allowed(*key)
            ),
            None => {
                say!("{written} is not a number, true, false, or a name in double quotes", written = quoted(written))
            }
        },
        WrongForm { field, written, wanted } => {
            say!("`{field}` is {written}, but must be {form}", field, written = quoted(written), form = form(*wanted))
        }
        Empty => tr("it is empty, and the shortest scenario is `()`").into(),
        NewerVersion { found, known } => {
            say!(
                "the file has format version {found}, but this jamlab reads up to {known}. Update jamlab",
                found,
                known
            )
        }
        NoVersion { found, known } => {
            say!("`version` is {found}, but must be {known}", known, found = quoted(&found.to_string()))
        }
        Twice { name } => say!("`{name}` is given twice. Remove one", name),
    }
}

pub fn of_failure(failure: &Failure) -> String {
    use Failure::*;
    match failure {
        CannotWrite { path, error } => {
            say!(
                "cannot write {path} ({error}). Check the folder's permissions and free space",
                path = path.display(),
                error
            )
        }

        NoPicture { cause } => say!("the picture could not be made ({cause}). Try a smaller size", cause),
        NoThreads { error } => say!("cannot start threads ({error})", error),
        SolverEnded => tr("the solver has ended unexpectedly. Start again").into(),
        Collapse => tr("the traffic is squeezed so hard that no time step can follow it. \
                 Lower the density or p, raise τ or Θ₀, or start again")
        .into(),
        Runaway => {
            tr("the traffic drives backwards ever faster, without bound. Turn on `speed_floor` or `finite_space`, \
                    or lower the density or τ")
            .into()
        }
        BlowUp(blow_up) => super::formula::blow_up(blow_up),
        NoSolution { objection } => super::objection(*objection),
        Stalled => tr("the solver stalled").into(),
        LostVehicles { time, lost, scenario } => {
            say!("at {time} s a value is not a number, or {lost} vehicles are lost, in", time, lost) + "\n" + scenario
        }
        NeedlessCollapse { scenario } => tr("no time step could follow the traffic, in").to_owned() + "\n" + scenario,
        NoRun => tr("no run is in progress. Press Reset").into(),
        NoSettingsFolder => tr("there is no folder for settings").into(),
        Unexpected { cause } => {
            say!("this should not have happened ({cause}). Change something and try again, and please report it", cause)
        }
    }
}

fn form(form: Form) -> &'static str {
    match form {
        Form::Number => tr("a number"),
        Form::Count => tr("a whole number, 0 or more"),
        Form::Switch => tr("true or false"),
        Form::Text => tr("text in double quotes"),
        Form::Pairs => tr("a list of pairs of numbers, as in [(0, 1), (600, 1.2)]"),
        Form::Numbers => tr("a list of numbers, as in [1, 2.5]"),
        Form::List => tr("a list in square brackets"),
        Form::Map => tr("keys and values in curly brackets"),
        Form::Fields => tr("fields in round brackets"),
    }
}
