//! The numbers in a feature, as keys such as `features.2.red_s`.

use super::{Feature, MOST_FEATURES, MOST_LANES, NEVER, usual_priority};
use crate::key::{Group, Key, Kind, Spec, Unit};
use crate::language::phrase;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

const PLACE: Kind = Kind::number(0.0, (0.0, 1000.0), (0.0, 1000.0), 2);
const MOMENT: Kind = Kind::number(0.0, (0.0, NEVER), (0.0, 3600.0), 0);
const PHASE: Kind = Kind::number(60.0, (1.0, 1e7), (5.0, 180.0), 0);
const HIGHEST_FLOW: f64 = 10_000.0;
const FLOW: Kind = Kind::number(0.0, (0.0, HIGHEST_FLOW), (0.0, 1200.0), 0);

/// A feature's own check has the last word on each range.
const FIELDS: &[(&str, &str, Unit, Kind)] = &[
    ("at_km", phrase("Position"), Unit::Kilometre, PLACE),
    ("from_km", phrase("From"), Unit::Kilometre, PLACE),
    ("to_km", phrase("To"), Unit::Kilometre, PLACE),
    ("length_m", phrase("Length"), Unit::Metre, Kind::number(200.0, (10.0, 5000.0), (50.0, 1000.0), 0)),
    ("flow_per_h", phrase("Ramp flow per main lane"), Unit::PerHour, FLOW),
    ("priority", phrase("Priority"), Unit::One, Kind::number(0.5, (0.0, 1.0), (0.0, 1.0), 2)),
    ("meter_per_h", phrase("Rate per main lane"), Unit::PerHour, FLOW),
    ("alinea_target_per_km", phrase("Target density"), Unit::PerKm, Kind::number(0.0, (0.0, 1000.0), (5.0, 40.0), 1)),
    ("truck_share", phrase("Truck share"), Unit::One, Kind::number(0.0, (0.0, 1.0), (0.0, 1.0), 2)),
    ("share", phrase("Share that leaves"), Unit::One, Kind::number(0.2, (0.0, 0.9), (0.0, 0.9), 2)),
    (
        "capacity_per_h",
        phrase("Capacity"),
        Unit::PerHour,
        Kind::number(1200.0, (1.0, HIGHEST_FLOW), (100.0, 2400.0), 0),
    ),
    ("lanes", phrase("Lanes"), Unit::One, Kind::count(1.0, (1.0, MOST_LANES as f64), (1.0, 6.0))),
    ("limit_kmh", phrase("Limit"), Unit::Kmh, Kind::number(60.0, (5.0, 300.0), (10.0, 130.0), 0)),
    ("percent", phrase("Per cent uphill"), Unit::One, Kind::number(0.0, (-10.0, 15.0), (-10.0, 15.0), 1)),
    ("red_s", phrase("Red"), Unit::Second, PHASE),
    ("green_s", phrase("Green"), Unit::Second, PHASE),
    ("amber_s", phrase("Amber"), Unit::Second, Kind::number(0.0, (0.0, 1e7), (0.0, 6.0), 0)),
    ("offset_s", phrase("Turns red at"), Unit::Second, Kind::number(0.0, (0.0, 1e7), (0.0, 180.0), 0)),
    ("from_s", phrase("Begins at"), Unit::Second, MOMENT),
    ("to_s", phrase("Ends at"), Unit::Second, MOMENT),
    ("at_s", phrase("Starts at"), Unit::Second, MOMENT),
    ("speed_kmh", phrase("Speed"), Unit::Kmh, Kind::number(30.0, (1.0, 300.0), (5.0, 100.0), 0)),
    ("open_lanes", phrase("Open lanes"), Unit::One, Kind::number(0.0, (0.0, MOST_LANES as f64), (0.0, 3.0), 2)),
];

enum Slot<'a> {
    Number(&'a mut f64),
    Whole(&'a mut u32),
    /// With the number that means the same as none.
    Optional(&'a mut Option<f64>, f64),
    /// With what the road gives it, unless it has its own.
    Inherited(&'a mut Option<f64>, f64),
}

#[doc(hidden)]
impl Feature {
    /// With the lanes and the truck share of the road at its place.
    fn slots(&mut self, lanes: u32, trucks: f64) -> Vec<(&'static str, Slot<'_>)> {
        use Slot::{Inherited, Number, Optional, Whole};
        macro_rules! named {
            ($($field:ident),* $(; $($other:ident = $slot:expr),+)?) => {
                vec![$((stringify!($field), Number($field)),)* $($((stringify!($other), $slot),)+)?]
            };
        }
        match self {
            Self::OnRamp {
                at_km,
                length_m,
                flow_per_h,
                priority,
                meter_per_h,
                alinea_target_per_km,
                truck_share,
                schedule: _,
            } => {
                named!(
                    at_km, length_m, flow_per_h;
                    priority = Inherited(priority, usual_priority(lanes)),
                    meter_per_h = Optional(meter_per_h, HIGHEST_FLOW),
                    alinea_target_per_km = Optional(alinea_target_per_km, 0.0),
                    truck_share = Inherited(truck_share, trucks)
                )
            }
            Self::OffRamp { at_km, length_m, share, capacity_per_h } => {
                named!(at_km, length_m, share; capacity_per_h = Optional(capacity_per_h, HIGHEST_FLOW))
            }
            Self::Lanes { from_km, to_km, lanes } => named!(from_km, to_km; lanes = Whole(lanes)),
            Self::SpeedLimit { from_km, to_km, limit_kmh, from_s, to_s } => {
                named!(from_km, to_km, limit_kmh; from_s = Optional(from_s, 0.0), to_s = Optional(to_s, NEVER))
            }
            Self::Gradient { from_km, to_km, percent } => named!(from_km, to_km, percent),
            Self::Light { at_km, red_s, green_s, offset_s, amber_s } => {
                named!(at_km, red_s, green_s, offset_s, amber_s)
            }
            Self::Blockage { at_km, from_s, to_s, open_lanes } => named!(at_km, from_s, to_s, open_lanes),
            Self::NoOvertaking { from_km, to_km } | Self::NoLaneChange { from_km, to_km } => named!(from_km, to_km),
            Self::Detector { at_km } => named!(at_km),
            Self::Bottleneck { at_km, capacity_per_h } => named!(at_km, capacity_per_h),
            Self::SlowVehicle { from_km, to_km, at_s, speed_kmh, open_lanes } => {
                named!(from_km, to_km, at_s, speed_kmh, open_lanes)
            }
        }
    }

    /// Its numbers by name, on a road that has these `lanes` and this share of `trucks` at its place.
    pub fn numbers(&self, lanes: u32, trucks: f64) -> Vec<(&'static str, f64)> {
        let number = |slot: Slot<'_>| match slot {
            Slot::Number(number) => *number,
            Slot::Whole(count) => f64::from(*count),
            Slot::Optional(number, usual) | Slot::Inherited(number, usual) => number.unwrap_or(usual),
        };
        self.clone().slots(lanes, trucks).into_iter().map(|(name, slot)| (name, number(slot))).collect()
    }

    /// Returns whether it has that field.
    pub fn set_number(&mut self, field: &str, value: f64) -> bool {
        match self.slots(1, 0.0).into_iter().find(|slot| slot.0 == field) {
            Some((_, Slot::Number(number))) => *number = value,
            Some((_, Slot::Whole(count))) => *count = value as u32,
            Some((_, Slot::Optional(number, usual))) => *number = (value != usual).then_some(value),
            Some((_, Slot::Inherited(number, _))) => *number = Some(value),
            None => return false,
        }
        true
    }
}

pub fn field_names() -> impl Iterator<Item = &'static str> {
    FIELDS.iter().map(|field| field.0)
}

impl Key {
    /// `index` counts from 0. Each of these keys is made when it is first asked for, and kept.
    pub fn of_feature(index: usize, field: &str) -> Option<Self> {
        static MADE: Mutex<BTreeMap<(usize, &str), Key>> = Mutex::new(BTreeMap::new());
        let &(field, label, unit, kind) = FIELDS.iter().find(|known| known.0 == field && index < MOST_FEATURES)?;
        let make = || {
            let name = format!("features.{}.{field}", index + 1).leak();
            let help = "A number of one feature. Features count from 1, in the order of their list.";
            Self(Box::leak(Box::new(Spec {
                name,
                label,
                feature: Some(index + 1),
                link: None,
                symbol: "",
                unit,
                kind,
                need: None,
                group: Group::Demand,
                help,
            })))
        };
        Some(*MADE.lock().unwrap_or_else(PoisonError::into_inner).entry((index, field)).or_insert_with(make))
    }

    /// The index and the field that a key's `name` has, if it is of this form.
    pub fn feature_field(name: &str) -> Option<(usize, &str)> {
        let (number, field) = name.strip_prefix("features.")?.split_once('.')?;
        Some((number.parse::<usize>().ok()?.checked_sub(1)?, field))
    }
}
