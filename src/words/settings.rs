//! Sentences for the faults of scenarios and lessons.

use super::quoted;
use crate::fault::nearest;
use crate::fault::{Mention, SettingFault, Unused};
use crate::key::{Key, Kind, Value};
use crate::units::{KM, PER_H, PER_KM};

pub fn of_setting(fault: &SettingFault) -> String {
    use SettingFault::*;
    match fault {
        NoPresetOrFile { typed, nearest } => {
            format!("{} is neither a preset nor a file. The nearest preset is `{nearest}`", quoted(typed))
        }
        OutOfRange { name, value, allowed } => {
            format!("`{name}` is {value:?}, but must be from {} to {}", allowed.start(), allowed.end())
        }
        Unfit { key, value } => match (key.spec().kind, value) {
            (Kind::Choice(names), Value::Choice(text)) => format!(
                "`{}` is {}, but must be {}. The nearest is \"{}\"",
                key.name(),
                quoted(text),
                allowed(*key),
                nearest(text, names.iter().copied())
            ),
            (_, Value::Choice(text)) => {
                format!("`{}` is the text {}, but must be {}", key.name(), quoted(text), allowed(*key))
            }
            _ => format!("`{}` is {value}, but must be {}", key.name(), allowed(*key)),
        },
        UnknownKey { typed, nearest } => format!("{} is not a key. The nearest is `{nearest}`", quoted(typed)),
        FixedAtStart { key } => format!("`{}` is fixed at the start of a run. Set it outside `events`", key.name()),
        BadStroke { name } => {
            format!("`x_km` must list two or more positions in order, and `{name}` one value for each")
        }
        NeedsMeasured => "\"measured\" needs a measured diagram".into(),
        BadMeasured { most } => format!(
            "`measured` must list at most {} pairs of density per km and speed in km/h, with density rising and speed not",
            most
        ),
        NeedsOnRamp => {
            "`ramp_flow_per_h` needs an on-ramp. Add one under `features`, or start from the preset `on-ramp`".into()
        }
        CannotCompare { key } => {
            format!("`compare` cannot change `{}`, since both run on one road. Choose another key", key.name())
        }
        UnsupportedFeature { model, feature } => format!(
            "the {model} model does not support {}, only lights, blockages, bottlenecks and detectors. Remove it, or choose a fluid model",
            mention(*feature)
        ),
        NotForVehicles { model, feature } => format!(
            "the {model} model does not support {}: single vehicles take no stated capacity, part of a lane or slow vehicle. Remove it, or choose a fluid model",
            mention(*feature)
        ),
        NoVehicles { model } => {
            format!("the {model} model has no single vehicles to drive. Choose one that has, such as idm")
        }
        UnsupportedExit { model } => format!(
            "the {} model does not support `exit_speed_schedule`, and so no replay. Choose a fluid model",
            model
        ),
        LargeKineticGrid { values, limit } => format!(
            "the kinetic grid has {values} values, but the limit is {limit}. Lower `cells`, `speed_classes` or `desired_classes`"
        ),
        TooManyEvents { count, limit } => {
            format!("there are {} events, but the limit is {}. Remove some", count, limit)
        }
        NarrowCells { width, least } => format!(
            "the cells are {width:.3} m wide, but must be at least {least} m. Lower `cells`, or raise `road_km`"
        ),
        ShortSineWaves => "each sine wave needs at least two cells. Lower `waves`, or raise `cells`".into(),
        NegativeStart => "the disturbance takes the density below zero. Lower `amplitude`".into(),
        FullStart { most, fullest, length } => format!(
            "the start reaches {:.1} vehicles per km, but only {:.1} of {length} m fit. \
                 Lower `density_per_km`, `amplitude` or `vehicle_length_m`",
            most / PER_KM,
            fullest / PER_KM
        ),
        NoEffect { key, reason } => {
            format!("`{}` would have no effect: {}. Choose another model", key.name(), unused(*reason))
        }
        DoesNotFit { mean, vehicle_length } => format!(
            "{:.1} vehicles per km of {vehicle_length} m each do not fit on the road. Lower the density first",
            mean / PER_KM
        ),
        NothingToUndo => "that change is no longer part of this run, so there is nothing to undo".into(),
        TooOldToUndo => "that change lies too far back to undo. Reset to start again".into(),
        TooLongToReplay => "this run is too long to replay. Reset it, or use Save for its settings".into(),
        UnsortedSchedule { later, earlier } => {
            format!("{} s comes after {} s. List the times in order", later, earlier)
        }
        NoLane => "it leaves no lane. Give it at least one, or close the road with a Blockage".into(),
        BlocksNothing { open_lanes, lanes_there } => format!(
            "`open_lanes` is {open_lanes}, so it blocks none of the {lanes_there} there. Lower it, or add lanes"
        ),
        OffTheRoad { road_km } => {
            format!("it lies off the road, which runs from 0 to {road_km} km. Move it, or raise `road_km`")
        }
        EndsBeforeStart => "`to_km` must be larger than `from_km`".into(),
        TooManyFeatures { count, limit } => {
            format!("there are {count} features, but the limit is {limit}. Remove some")
        }
        Overlap { later, earlier } => {
            format!("{} overlaps {}. Move or remove one of them", mention(*later), mention(*earlier))
        }
        PresetAndScenario => "it has both `preset` and `scenario`. Remove one".into(),
        NoPreset { typed, nearest } => format!("{} is no preset. The nearest is `{}`", quoted(typed), nearest),
        NoSuchAnswer { answer, choices } => {
            format!("`answer` is {}, but must be the number of a choice, from 1 to {}", answer, choices)
        }
        NoLessonOrFile { nearest, typed } => {
            format!("{} is neither a lesson nor a file. The nearest is `{nearest}`", quoted(typed))
        }
        StepCount { count, most } => format!("it has {count} steps, but must have from 1 to {most}"),
        NoQuantity { typed, nearest } => format!("{} is no quantity. The nearest is `{}`", quoted(typed), nearest),
        FalseCheck { name, found, range } => format!(
            "`{name}` is {}, not from {} to {}",
            found.map_or("none".to_owned(), |value| format!("{value:.3}")),
            range.0,
            range.1
        ),
        IdleGoal => "the goal is reached without doing anything".into(),
        ImpossibleCapacity { capacity, highest } => format!(
            "`capacity_per_h` is {:.0}, but must be from 1 to {:.0}, since even bumper-to-bumper traffic at full speed carries only V₀/l. Lower it or `vehicle_length_m`, or raise `v0_kmh`",
            capacity / PER_H,
            (highest / PER_H).floor()
        ),
        UnknownFeatureKey { typed, nearest } => format!(
            "{} is not a key. Write a feature's place in the list, from 1, and its field, as in `features.1.{nearest}`",
            quoted(typed)
        ),
        NoSuchFeature { key, count } => {
            format!("`{}` names a feature that the road does not have. It has {count}, which count from 1", key.name())
        }
        NoSuchField { key, feature, fields } => {
            format!("`{}` is no field of {}. Choose one of `{}`", key.name(), mention(*feature), fields.join("`, `"))
        }
        CannotMix { model, what, able } => {
            format!("the {model} model does not support {what}. Do without them, or choose {}", able.join(" or "))
        }
        MeasuredMix { what } => format!(
            "a measured passing law holds for all vehicles and lanes together, so it does not support {what}. Choose another law"
        ),
        NeedsExplicitLanes { feature } => {
            format!("{} needs lanes to act on. Set `lane_model` to \"explicit\", or remove it", mention(*feature))
        }
    }
}

pub fn allowed(key: Key) -> String {
    match key.spec().kind {
        Kind::Number { allowed, .. } => format!("a number from {} to {}", allowed.0, allowed.1),
        Kind::Count { allowed, .. } => format!("a whole number from {} to {}", allowed.0, allowed.1),
        Kind::Choice(names) => format!("one of \"{}\"", names.join("\", \"")),
        Kind::Switch => "true or false".into(),
    }
}

/// Such as "the on-ramp at 4.0–4.2 km".
pub fn mention(Mention { name, span_km: (start, end) }: Mention) -> String {
    let metres = |km: f64| if km.abs() < 1e6 { (km * KM).round() / KM } else { km };
    let until = if end == start { String::new() } else { format!("–{:?}", metres(end)) };
    format!("the {name} at {:?}{until} km", metres(start))
}

pub fn unused(reason: Unused) -> String {
    match reason {
        Unused::NotInModel(model) => format!("the {model} model does not have it"),
        Unused::OnlyWithKineticDiagram(model) => format!("the {model} model has it only with the kinetic diagram"),
        Unused::NoOnRamp => "the road has no on-ramp".into(),
        Unused::Unmet(reason) => reason.into(),
    }
}
