//! Sentences for the faults of scenarios.

use super::quoted;
use crate::fault::nearest;
use crate::fault::{Mention, SettingFault, Unused};
use crate::key::{Key, Kind, Value};
use crate::language::{decimal, say, tr};
use crate::units::{KM, PER_H, PER_KM};

pub fn of_setting(fault: &SettingFault) -> String {
    use SettingFault::*;
    match fault {
        NoPresetOrFile { typed, nearest } => {
            say!(
                "{typed} is neither a preset nor a file. The nearest preset is `{nearest}`",
                nearest,
                typed = quoted(typed)
            )
        }
        OutOfRange { name, value, allowed } => {
            say!(
                "`{name}` is {value:?}, but must be from {low} to {high}",
                name,
                value,
                low = allowed.start(),
                high = allowed.end()
            )
        }
        Unfit { key, value } => match (key.spec().kind, value) {
            (Kind::Choice(names), Value::Choice(text)) => say!(
                "`{key}` is {text}, but must be {allowed}. The nearest is \"{nearest}\"",
                key = key.name(),
                text = quoted(text),
                allowed = allowed(*key),
                nearest = nearest(text, names.iter().copied())
            ),
            (_, Value::Choice(text)) => {
                say!(
                    "`{key}` is the text {text}, but must be {allowed}",
                    key = key.name(),
                    text = quoted(text),
                    allowed = allowed(*key)
                )
            }
            _ => say!("`{key}` is {value}, but must be {allowed}", value, key = key.name(), allowed = allowed(*key)),
        },
        UnknownKey { typed, nearest } => {
            say!("{typed} is not a key. The nearest is `{nearest}`", nearest, typed = quoted(typed))
        }
        FixedAtStart { key } => {
            say!("`{key}` is fixed at the start of a run. Set it outside `events`", key = key.name())
        }
        BadStroke { name } => {
            say!("`x_km` must list two or more positions in order, and `{name}` one value for each", name)
        }
        NeedsMeasured => tr("\"measured\" needs a measured diagram").into(),
        BadMeasured { most } => say!(
            "`measured` must list at most {most} pairs of density per km and speed in km/h, with density rising and speed not",
            most
        ),
        NeedsOnRamp => {
            tr("`ramp_flow_per_h` needs an on-ramp. Add one under `features`, or start from the preset `on-ramp`")
                .into()
        }
        CannotCompare { key } => {
            say!("`compare` cannot change `{key}`, since both run on one road. Choose another key", key = key.name())
        }
        NoVehicles { model } => {
            say!("the {model} model has no single vehicles. Choose one that has, such as idm", model)
        }
        LargeKineticGrid { values, limit } => say!(
            "the kinetic grid has {values} values, but the limit is {limit}. Lower `cells`, `speed_classes` or `desired_classes`",
            values,
            limit
        ),
        TooManyVehicles { count, limit } => say!(
            "the road would hold {count:.0} single vehicles, but the limit is {limit:.0}. Lower the density, the length or the inflow",
            count,
            limit
        ),
        TooManyCompared { count, limit } => {
            say!("`compare` lists {count} roads, but the limit is {limit}. Remove some", count, limit)
        }
        TooManyEvents { count, limit } => {
            say!("there are {count} events, but the limit is {limit}. Remove some", count, limit)
        }
        NarrowCells { width, least } => say!(
            "the cells are {width:.3} m wide, but must be at least {least} m. Lower `cells`, or raise `road_km`",
            width,
            least
        ),
        ShortSineWaves => tr("each sine wave needs at least two cells. Lower `waves`, or raise `cells`").into(),
        NegativeStart => tr("the disturbance takes the density below zero. Lower `amplitude`").into(),
        FullStart { most, fullest, length } => say!(
            "the start reaches {most:.1} vehicles per km, but only {fullest:.1} of {length} m fit. \
                 Lower `density_per_km`, `amplitude` or `vehicle_length_m`",
            length,
            most = most / PER_KM,
            fullest = fullest / PER_KM
        ),
        NoEffect { key, reason } => {
            say!(
                "`{key}` would have no effect: {unused}. Choose another model",
                key = key.name(),
                unused = unused(*reason)
            )
        }
        DoesNotFit { mean, vehicle_length } => say!(
            "{mean:.1} vehicles per km of {vehicle_length} m each do not fit on the road. Lower the density first",
            vehicle_length,
            mean = mean / PER_KM
        ),
        NothingToUndo => tr("that change is no longer part of this run, so there is nothing to undo").into(),
        TooOldToUndo => tr("that change lies too far back to undo. Reset to start again").into(),
        TooLongToReplay => tr("this run is too long to replay. Reset it, or use Save for its settings").into(),
        UnsortedSchedule { later, earlier } => {
            say!("{later} s comes after {earlier} s. List the times in order", later, earlier)
        }
        NoLane => tr("it leaves no lane. Give it at least one, or close the road with a Blockage").into(),
        BlocksNothing { open_lanes, lanes_there } => say!(
            "`open_lanes` is {open_lanes}, so it blocks none of the {lanes_there} there. Lower it, or add lanes",
            open_lanes,
            lanes_there
        ),
        OffTheRoad { road_km } => {
            say!("it lies off the road, which runs from 0 to {road_km} km. Move it, or raise `road_km`", road_km)
        }
        EndsBeforeStart => tr("`to_km` must be larger than `from_km`").into(),
        TooManyFeatures { count, limit } => {
            say!("there are {count} features, but the limit is {limit}. Remove some", count, limit)
        }
        Overlap { later, earlier } => {
            say!(
                "{later} overlaps {earlier}. Move or remove one of them",
                later = mention(*later),
                earlier = mention(*earlier)
            )
        }
        ImpossibleCapacity { capacity, highest } => say!(
            "`capacity_per_h` is {capacity:.0}, but must be from 1 to {highest:.0}, since even bumper-to-bumper traffic at full speed carries only V₀/l. Lower it or `vehicle_length_m`, or raise `v0_kmh`",
            capacity = capacity / PER_H,
            highest = (highest / PER_H).floor()
        ),
        UnknownFeatureKey { typed, nearest } => say!(
            "{typed} is not a key. Write a feature's place in the list, from 1, and its field, as in `features.1.{nearest}`",
            nearest,
            typed = quoted(typed)
        ),
        NoSuchFeature { key, count } => {
            say!(
                "`{key}` names a feature that the road does not have. It has {count}, which count from 1",
                count,
                key = key.name()
            )
        }
        NoSuchField { key, feature, fields } => {
            say!(
                "`{key}` is no field of {feature}. Choose one of `{fields}`",
                key = key.name(),
                feature = mention(*feature),
                fields = fields.join("`, `")
            )
        }
        Unsupported { model, what, able } => {
            say!(
                "the {model} model does not support {what}. Do without them, or choose {able}",
                model,
                what = tr(what),
                able = if able.is_empty() {
                    tr("a fluid model").to_owned()
                } else {
                    able.join(&format!(" {} ", tr("or")))
                }
            )
        }
        MeasuredMix { what } => say!(
            "a measured passing law holds for all vehicles and lanes together, so it does not support {what}. Choose another law",
            what = tr(what)
        ),
        NeedsExplicitLanes => tr("it needs lanes to act on. Set `lane_model` to \"explicit\", or do without it").into(),
    }
}

pub fn allowed(key: Key) -> String {
    match key.spec().kind {
        Kind::Number { allowed, .. } => say!("a number from {low} to {high}", low = allowed.0, high = allowed.1),
        Kind::Count { allowed, .. } => say!("a whole number from {low} to {high}", low = allowed.0, high = allowed.1),
        Kind::Choice(names) => say!("one of \"{names}\"", names = names.join("\", \"")),
        Kind::Formula(_) => tr("a formula in double quotes").into(),
        Kind::Switch => tr("true or false").into(),
    }
}

/// Such as "the on-ramp at 4.0–4.2 km".
pub fn mention(Mention { name, span_km: (start, end) }: Mention) -> String {
    let metres = |km: f64| if km.abs() < 1e6 { (km * KM).round() / KM } else { km };
    let until = if end == start { String::new() } else { decimal(format!("–{:?}", metres(end))) };
    say!("the {name} at {start:?}{until} km", name = tr(name), until, start = metres(start))
}

pub fn unused(reason: Unused) -> String {
    match reason {
        Unused::NotInModel(model) => say!("the {model} model does not have it", model),
        Unused::OnlyWithKineticDiagram(model) => say!("the {model} model has it only with the kinetic diagram", model),
        Unused::NoOnRamp => tr("the road has no on-ramp").into(),
        Unused::Unmet(reason) => tr(reason).into(),
    }
}
