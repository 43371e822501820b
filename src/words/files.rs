//! Sentences for the faults of files, and for failures.

use super::quoted;
use super::settings::allowed;
use crate::fault::{Failure, FileFault, Form, nearest};
use crate::key::Kind;

pub fn of_file(fault: &FileFault) -> String {
    use FileFault::*;
    match fault {
        Unreadable { error } => format!("cannot be read ({error}). Check the path and its permissions"),
        IsFolder => "is a folder. Name a file in it".into(),
        TooLarge { limit_mb } => {
            format!("is larger than the limit of {limit_mb} MB. Check that it is the right file, or shorten it")
        }
        NotText => "is not a text file, or is damaged. Save it as UTF-8 text".into(),
        NotOrdinary { path } => format!("{} is not an ordinary file. Name a file to write", path.display()),
        ReadOnly { path } => format!("{} is read-only. Choose another name, or make it writable", path.display()),
        NoFolder { path } => {
            format!("cannot write {}: its folder does not exist. Create it, or choose another", path.display())
        }
        UnknownFormat { path, endings } => {
            format!("cannot tell the format of {}. End its name in {endings}", path.display())
        }
        TooManyFieldRows { rows, limit } => format!(
            "the fields would have {rows} rows, but the limit is {limit}. Raise `sample_s`, or lower `duration_s` or `cells`"
        ),
        TooManySamples { limit } => {
            format!("a table would have more than the limit of {limit} rows. Raise `sample_s`, or lower `duration_s`")
        }
        NoReadings => {
            "a file of readings needs a detector. Add `Detector(at_km: 5)` to the scenario's `features`".into()
        }
        TooManyReadings { limit } => {
            format!("the readings would pass the limit of {limit} rows. Raise `detector_interval_s`")
        }
        SameFile => "two tables would go to the same file. Give each its own".into(),
        NoScenarioInFigure => {
            "carries no scenario. Only a figure from jamlab does, as long as no other program has saved it again".into()
        }
        TooDeep { limit } => format!("brackets are nested deeper than the limit of {limit}. Remove some"),
        UnknownName { typed, allowed } => format!(
            "{} is not known here. The nearest is `{}`; allowed are {}",
            quoted(typed),
            nearest(typed, allowed.iter().copied()),
            allowed.join(", ")
        ),
        Syntax { cause } => {
            format!("{cause}. A file looks like `(tau_s: 12.5, model: \"lwr\")`, with a comma after each entry")
        }
        NoValue { key, written } => match key {
            Some(key) if matches!(key.spec().kind, Kind::Choice(_)) => {
                format!("`{}` is {}, but must be {}, in double quotes", key.name(), quoted(written), allowed(*key))
            }
            Some(key) => format!("`{}` is {}, but must be {}", key.name(), quoted(written), allowed(*key)),
            None => format!("{} is not a number, true, false, or a name in double quotes", quoted(written)),
        },
        WrongForm { field, written, wanted } => {
            format!("`{field}` is {}, but must be {}", quoted(written), form(*wanted))
        }
        Empty => "it is empty, and the shortest scenario is `()`".into(),
        NewerVersion { found, known } => {
            format!("the file has format version {found}, but this jamlab reads up to {known}. Update jamlab")
        }
        NoVersion { found, known } => format!("`version` is {}, but must be {known}", quoted(&found.to_string())),
        Twice { name } => format!("`{name}` is given twice. Remove one"),
    }
}

pub fn of_failure(failure: &Failure) -> String {
    use Failure::*;
    match failure {
        CannotWrite { path, error } => {
            format!("cannot write {} ({}). Check the folder's permissions and free space", path.display(), error)
        }

        NoPicture { cause } => format!("the picture could not be made ({cause}). Try a smaller size"),
        NoThreads { error } => format!("cannot start threads ({error})"),
        SolverEnded => "the solver has ended unexpectedly. Start again".into(),
        Collapse => "the traffic is squeezed so hard that no time step can follow it. \
                 Lower the density or p, raise τ or Θ₀, or start again"
            .into(),
        Runaway => "the traffic drives backwards ever faster, without bound. Turn on `speed_floor` or `finite_space`, \
                    or lower the density or τ"
            .into(),
        NoSolution { objection } => super::objection(*objection),
        Stalled => "the solver stalled".into(),
        LostVehicles { time, lost, scenario } => {
            format!("at {} s a value is not a number, or {lost} vehicles are lost, in\n{}", time, scenario)
        }
        NeedlessCollapse { scenario } => format!("no time step could follow the traffic, in\n{scenario}"),
        NoRun => "no run is in progress. Press Reset".into(),
        NoSettingsFolder => "there is no folder for settings".into(),
        Unexpected { cause } => {
            format!("this should not have happened ({cause}). Change something and try again, and please report it")
        }
    }
}

fn form(form: Form) -> &'static str {
    match form {
        Form::Number => "a number",
        Form::Count => "a whole number, 0 or more",
        Form::Switch => "true or false",
        Form::Text => "text in double quotes",
        Form::Pairs => "a list of pairs of numbers, as in [(0, 1), (600, 1.2)]",
        Form::Numbers => "a list of numbers, as in [1, 2.5]",
        Form::List => "a list in square brackets",
        Form::Map => "keys and values in curly brackets",
        Form::Fields => "fields in round brackets",
    }
}
