//! What can go wrong, as plain data. `words/` makes the sentences.

mod data;
mod failure;
mod file;
mod formula;
mod lesson;
mod network;
mod remark;
mod setting;
mod share;

pub use data::{AnalysisFault, DataFault, Likely, Suggestion};
pub use failure::{Failure, Objection};
pub use file::{FileFault, Form};
pub use formula::{BlowUp, Excess, Flaw, FormulaFault, FormulaRemark, Growth, Mismatch};
pub use lesson::LessonFault;
pub use network::NetworkFault;
pub use remark::{LeftOut, LostTrips, Omission, Remark, Symptom};
pub use setting::{Mention, SettingFault, Unused};
pub use share::ShareFault;

use crate::key::Unfit;
use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

pub type Result<T> = std::result::Result<T, Fault>;

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub cause: Box<Cause>,
    /// Where it arose, from the outside in.
    pub places: Vec<Place>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    File(FileFault),
    Setting(SettingFault),
    Formula(FormulaFault),
    Network(NetworkFault),
    Lesson(LessonFault),
    Data(DataFault),
    Share(ShareFault),
    Analysis(AnalysisFault),
    Failure(Failure),
}

/// Lines, entries, steps and facts count from 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    File(PathBuf),
    BuiltIn(&'static str),
    PastedText,
    /// A link to a scenario.
    Address,
    Line(usize),
    Field(&'static str),
    /// Of a formula. These count from 0.
    Characters(Range<usize>),
    Feature(Mention),
    Link(String),
    Key(String),
    /// In the list of this name.
    Entry(&'static str, usize),
    /// The event at this time.
    Event(f64),
    Stop(f64),
    ComparedRoad,
    Step(usize),
    /// With these values of a step's varied keys.
    Numbers(Vec<(String, f64)>),
    Fact(usize),
    Goal,
    Saving,
    Closing,
    Action {
        number: u64,
        seed: u64,
    },
}

macro_rules! causes {
    ($($variant:ident($kind:ty)),+) => {
        $(impl From<$kind> for Cause {
            fn from(kind: $kind) -> Self {
                Self::$variant(kind)
            }
        })+
    };
}

causes!(
    Share(ShareFault),
    Lesson(LessonFault),
    File(FileFault),
    Formula(FormulaFault),
    Network(NetworkFault),
    Setting(SettingFault),
    Data(DataFault),
    Analysis(AnalysisFault),
    Failure(Failure)
);

impl From<Unfit> for Cause {
    fn from(Unfit { key, value }: Unfit) -> Self {
        SettingFault::Unfit { key, value }.into()
    }
}

impl<T: Into<Cause>> From<T> for Fault {
    fn from(cause: T) -> Self {
        Self { cause: Box::new(cause.into()), places: Vec::new() }
    }
}

impl Fault {
    pub fn within(mut self, place: Place) -> Self {
        self.places.insert(0, place);
        self
    }
}

/// Returns a fault with this cause.
#[doc(hidden)]
#[macro_export]
macro_rules! refuse {
    ($cause:expr) => {
        return Err($crate::fault::Fault::from($cause))
    };
}
pub use refuse;

/// Refuses a number outside `allowed`, or one that is not finite.
pub fn check_range(name: &'static str, value: f64, allowed: RangeInclusive<f64>) -> Result<()> {
    if !allowed.contains(&value) {
        refuse!(SettingFault::OutOfRange { name, value, allowed });
    }
    Ok(())
}

/// The name that was most likely meant.
pub fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> &'a str {
    let typed: String = typed.to_lowercase().chars().take(60).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        strsim::jaro_winkler(&typed, &name) + strsim::normalized_damerau_levenshtein(&typed, &name)
    };
    names.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}
