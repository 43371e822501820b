//! What users read when something goes wrong, or comes out. A sentence names the cause and the cure.

mod data;
mod files;
mod formula;
mod lesson;
mod network;
mod programs;
mod results;
mod settings;
mod share;

use crate::language::{say, tr};
pub use data::remark;
pub use programs::{key_reference, no_effect};
pub use results::{flags, missed_drive, stability};
pub use settings::{mention, unused};

use crate::fault::{
    AnalysisFault, Cause, DataFault, Failure, Fault, FileFault, NetworkFault, Objection, Place, SettingFault,
};
use crate::units::PER_KM;

pub fn fault(fault: &Fault) -> String {
    fault_with(fault, cure(&fault.cause))
}

/// The sentence for a fault with another cure, where that depends on how the program is used.
pub fn fault_with(fault: &Fault, cure: Option<&str>) -> String {
    let places: String = fault.places.iter().map(|at| place(at) + ": ").collect();
    places + &cause(&fault.cause) + &cure.map_or(String::new(), |cure| format!(". {cure}"))
}

/// The sentence for a cause with its cure, unless that is one of [`cure`].
pub fn cause(cause: &Cause) -> String {
    match cause {
        Cause::File(fault) => files::of_file(fault),
        Cause::Setting(fault) => settings::of_setting(fault),
        Cause::Formula(fault) => formula::of_formula(fault),
        Cause::Network(fault) => network::of_network(fault),
        Cause::Lesson(fault) => lesson::of_lesson(fault),
        Cause::Share(fault) => share::of_share(fault),
        Cause::Data(fault) => data::of_data(fault),
        Cause::Analysis(fault) => data::of_analysis(fault),
        Cause::Failure(failure) => files::of_failure(failure),
    }
}

/// The cures for which a command names a flag instead.
fn cure(cause: &Cause) -> Option<&'static str> {
    Some(match cause {
        Cause::File(FileFault::Empty) => tr("A saved preset is a full one"),
        Cause::Setting(SettingFault::NeedsMeasured) => {
            tr("Take one from data in the Data view, or list it under `measured`")
        }
        Cause::Network(NetworkFault::UnstatedUnits) => tr("Add a config.csv with the columns long_length and speed"),
        Cause::Analysis(AnalysisFault::UnfitPart) => tr("Choose another part"),
        Cause::Analysis(AnalysisFault::UnfitSpan { .. }) => tr("Check the unit of position, or choose a part"),
        Cause::Analysis(AnalysisFault::UnknownDirection) => tr("Choose the direction"),
        Cause::Analysis(AnalysisFault::TooFewStations { .. }) => tr("Widen it, or check the columns"),
        Cause::Analysis(AnalysisFault::NeedsDistribution) => tr("Choose one"),
        Cause::Failure(Failure::NoThreads { .. }) => tr("Close other programs"),
        Cause::Data(DataFault::CountWithoutInterval { .. }) => tr("Name it"),
        Cause::Data(DataFault::NeedsLanes { .. }) => tr("Give it"),
        Cause::Data(DataFault::NoUsableRow { .. }) => tr("Check the columns"),
        Cause::Data(DataFault::ColumnCount { .. }) => tr("Name no more than those"),
        Cause::Data(DataFault::UnnamedColumns { .. }) => tr("Name its columns"),
        Cause::Data(DataFault::SplitDate { .. }) => tr("Join them in one"),
        Cause::Data(DataFault::SameQuantity { .. }) => tr("Choose one"),
        Cause::Data(DataFault::UnclearUnit { .. }) => tr("Name it"),
        Cause::Data(DataFault::UnclearDates { .. }) => tr("Say which"),
        Cause::Data(DataFault::ImpossibleFlow { .. }) => tr("Check the lane count and the units"),
        Cause::Data(DataFault::YearsApart { .. }) => tr("Check the dates and the unit of time"),
        Cause::Data(DataFault::FarApart { .. }) => tr("Check their unit"),
        Cause::Data(DataFault::UnknownRole { .. }) => tr("Name it, or skip it"),
        Cause::Data(DataFault::NoUsableSpeed { .. }) => tr("Check their sign and their unit"),
        Cause::Data(DataFault::SeveralRoads { .. } | DataFault::SeveralLinks { .. }) => tr("Choose one"),
        Cause::Data(DataFault::UnknownRoad { .. } | DataFault::UnknownLink { .. }) => tr("Choose another"),
        Cause::Data(DataFault::BareMatrix) => tr("Give them"),
        Cause::Data(DataFault::BothDirections) => tr("Choose one"),
        Cause::Data(DataFault::TooManyCells { .. }) => tr("Check the units, or choose larger cells"),
        Cause::Data(DataFault::MovingStation { .. }) => tr("Say which"),
        _ => return None,
    })
}

fn place(place: &Place) -> String {
    match place {
        Place::File(path) => path.display().to_string(),
        Place::BuiltIn(name) => (*name).into(),
        Place::PastedText => tr("the pasted text").into(),
        Place::Address => tr("the link").into(),
        Place::Line(line) => say!("line {line}", line),
        Place::Field(name) => format!("`{name}`"),
        Place::Characters(span) => say!("character {place}", place = span.start + 1),
        Place::Feature(feature) => mention(*feature),
        Place::Link(name) => say!("link {name}", name = quoted(name)),
        Place::Key(name) => quoted(name),
        Place::Entry(list, number) => say!("entry {number} of `{list}`", number, list),
        Place::Event(time) => say!("the event at {time:?} s", time),
        Place::Stop(time) => say!("stopped at {time:.1} s", time),
        Place::ComparedRoad => tr("the compared road").into(),
        Place::Step(step) => say!("step {step}", step),
        Place::Numbers(numbers) => {
            let each: Vec<String> = numbers.iter().map(|(key, number)| format!("`{key}` = {number}")).collect();
            say!("with {numbers}", numbers = each.join(", "))
        }
        Place::Fact(fact) => say!("fact {fact}", fact),
        Place::Goal => tr("goal").into(),
        Place::Saving => tr("not saved, because the file would not open again").into(),
        Place::Closing => tr("Your unsaved changes cannot be kept. Save them, or close again to drop them").into(),
        Place::Action { number, seed } => say!("action {number} of seed {seed}", number, seed),
    }
}

pub fn objection(objection: Objection) -> String {
    match objection {
        Objection::InfinitePressure => {
            tr("almost nobody has to brake, yet there is no room for all to keep their time gap, \
            so the traffic pressure is infinite. Lower p or the density, or choose another passing law")
            .into()
        }
        Objection::IllPosedFormula { from, to, growth } => formula::ill_posed(from, to, growth),
        Objection::IllPosed { above } => say!(
            "this model is ill-posed above {above:.1} per km. There its pressure falls as density rises, \
             so the shortest ripples grow without bound. Keep the traffic lighter, or choose another model",
            above = above / PER_KM
        ),
    }
}

/// A user's text made fit for a message: short, and without control characters.
pub fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{short}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// A fault as a sentence that stands alone.
pub fn fault_sentence(own: &Fault) -> String {
    sentence_case(&fault(own)) + "."
}

pub fn sentence_case(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
