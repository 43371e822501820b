//! Why a command stops. Only here do cures name flags.

use crate::data::COLUMN_NAMES;
use crate::fault::{
    AnalysisFault, Cause, DataFault, Failure, Fault, FileFault, LeftOut, LessonFault, NetworkFault, Remark,
    SettingFault, Suggestion,
};
use crate::{Error, words};

pub struct Stop(pub Error);

pub type Result<T> = std::result::Result<T, Stop>;

/// Stops at bad input, with a formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::cli::stop::Stop($crate::Error::Input(format!($($message)+))))
    };
}
pub(super) use refuse;

impl<T: Into<Fault>> From<T> for Stop {
    fn from(fault: T) -> Self {
        let fault = fault.into();
        Self(Error::saying(worded(&fault), &fault))
    }
}

pub fn worded(fault: &Fault) -> String {
    words::fault_with(fault, cure(&fault.cause).as_deref())
}

fn suggested(Suggestion { names, choices }: &Suggestion) -> String {
    let open =
        if choices.is_empty() { String::new() } else { format!(" and put one of these for ?: {}", choices.join(", ")) };
    format!("--columns {}{open}", names.join(","))
}

fn matrix_flag() -> String {
    let is_rate = |name: &&str| ["speed_", "flow_", "density_"].iter().any(|start| name.starts_with(start));
    format!(
        "--matrix ROW,COLUMN,QUANTITY: the steps from row to row and from column to column, each with its unit, and one of {}",
        COLUMN_NAMES.iter().copied().filter(is_rate).collect::<Vec<_>>().join(", ")
    )
}

fn cure(cause: &Cause) -> Option<String> {
    Some(match cause {
        Cause::File(FileFault::Empty) => "`jamlab show phantom-jam` prints a full one".into(),
        Cause::Setting(SettingFault::NoPresetOrFile { .. }) => "`jamlab presets` lists them".into(),
        Cause::Setting(SettingFault::UnknownKey { .. }) => "`jamlab show phantom-jam` lists them".into(),
        Cause::Setting(SettingFault::NeedsMeasured) => {
            "Take one from data by `jamlab fit --adopt`, or list it under `measured`".into()
        }
        Cause::Lesson(LessonFault::NoLessonOrFile { .. }) => "`jamlab lessons` lists them".into(),
        Cause::Network(NetworkFault::UnstatedUnits) => {
            "Add a config.csv, or give them to `jamlab import`, as in --units mi,mph".into()
        }
        Cause::Network(NetworkFault::UnlikelyLengths { .. } | NetworkFault::UnknownUnit { .. }) => {
            "`jamlab import` takes the right ones as in --units mi,mph".into()
        }
        Cause::Analysis(AnalysisFault::UnfitPart) => "Choose another part with --km, --from and --to".into(),
        Cause::Analysis(AnalysisFault::UnfitSpan { .. }) => {
            "Check the unit of position, or choose a part with --km".into()
        }
        Cause::Analysis(AnalysisFault::UnknownDirection) => "Give --direction up or --direction down".into(),
        Cause::Analysis(AnalysisFault::TooFewStations { .. }) => {
            "Widen --km, --from and --to, or check the columns".into()
        }
        Cause::Analysis(AnalysisFault::NeedsDistribution) => "Add --set model=paveri-fontana".into(),
        Cause::Failure(Failure::NoThreads { .. }) => "Lower --jobs".into(),
        Cause::Data(
            DataFault::CountWithoutInterval { columns, .. }
            | DataFault::UnclearUnit { columns, .. }
            | DataFault::UnclearDates { columns }
            | DataFault::UnknownRole { columns, .. }
            | DataFault::MovingStation { columns, .. },
        ) => format!("Name it with {}", suggested(columns)),
        Cause::Data(DataFault::NoUsableSpeed { .. }) => "Remove their sign, or name their unit with --columns".into(),
        Cause::Data(DataFault::NeedsLanes { .. }) => "Give it with --lanes N".into(),
        Cause::Data(DataFault::NoUsableRow { .. }) => "Check the columns, or name them with --columns".into(),
        Cause::Data(DataFault::ColumnCount { .. }) => "Name no more than those in --columns".into(),
        Cause::Data(DataFault::UnnamedColumns { count, .. }) => format!(
            "Name its {count} columns in order with --columns, from: {}. A last name that ends in ... holds for the rest. \
             For a matrix over place and time give {}",
            COLUMN_NAMES.join(", "),
            matrix_flag()
        ),
        Cause::Data(DataFault::SplitDate { columns }) => {
            format!("Join them in one, or for a single month use {}", suggested(columns))
        }
        Cause::Data(DataFault::SameQuantity { columns, .. }) => format!("Choose one, as in {}", suggested(columns)),
        Cause::Data(DataFault::ImpossibleFlow { .. }) => {
            "Give the right lane count with --lanes N, or the right units with --columns".into()
        }
        Cause::Data(DataFault::YearsApart { .. }) => "Check the dates, or name the unit of time with --columns".into(),
        Cause::Data(DataFault::FarApart { .. }) => "Name their unit with --columns".into(),
        Cause::Data(DataFault::SeveralRoads { .. }) => "Choose one with --road".into(),
        Cause::Data(DataFault::UnknownRoad { .. }) => "Change --road".into(),
        Cause::Data(DataFault::SeveralLinks { .. }) => "Choose one with --link".into(),
        Cause::Data(DataFault::UnknownLink { .. }) => "Change --link".into(),
        Cause::Data(DataFault::BareMatrix) => format!("Give {}", matrix_flag()),
        Cause::Data(DataFault::BothDirections) => "Choose one with --direction up or --direction down".into(),
        Cause::Data(DataFault::TooManyCells { .. }) => {
            "Check the units, or choose larger cells, as in --cell 500m,5min".into()
        }
        _ => return None,
    })
}

pub fn remarked(remark: &Remark) -> String {
    let cure: String = match remark {
        Remark::InferredDirection { .. } => "--direction overrides that".into(),
        Remark::RowsLeftOut { reason: LeftOut::Imputed, .. } => "--keep-imputed keeps them".into(),
        Remark::TakenAsOneLane { .. } => "If it is summed over N lanes, give --lanes N".into(),
        Remark::Unplaced { .. } => "--stations names a list of positions".into(),
        Remark::FlowWithoutLanes => "--stations names the station metadata, which has them".into(),
        Remark::EdieCells { .. } => "--cell changes the size".into(),
        Remark::LanesInUse { .. } => "--lanes overrides that".into(),
        Remark::TracksOfOneLane => "If they are of N lanes, give --lanes N".into(),
        _ => return words::remark(remark),
    };
    format!("{}. {cure}", words::remark(remark))
}
