//! The numbers in a feature. They are the rows of its form, and keys such as `features.2.red_s`.

use super::{Extent, Feature, MOST_FEATURES, MOST_LANES, NEVER, Surroundings};
use crate::fault::{Result, SettingFault, check_range, refuse};
use crate::key::{Group, Key, Kind, Spec, Unit};
use crate::language::phrase;
use crate::model::Ability;
use crate::units::KM;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::{LazyLock, Mutex, PoisonError};

/// A field's name, label, unit and range. Features whose fields share a name must share this, since a key does not
/// say the kind of its feature.
#[derive(Clone, Copy)]
pub struct FieldSpec {
    pub name: &'static str,
    pub label: &'static str,
    pub unit: Unit,
    pub kind: Kind,
}

pub(super) const HIGHEST_FLOW: f64 = 10_000.0;
pub(super) const MOMENTS: Kind = Kind::number(0.0, (0.0, NEVER), (0.0, 3600.0), 0);
const PLACES: Kind = Kind::number(0.0, (0.0, 1000.0), (0.0, 1000.0), 2);

const AT: FieldSpec = FieldSpec::new("at_km", phrase("Position"), Unit::Kilometre, PLACES);
const FROM: FieldSpec = FieldSpec::new("from_km", phrase("From"), Unit::Kilometre, PLACES);
const TO: FieldSpec = FieldSpec::new("to_km", phrase("To"), Unit::Kilometre, PLACES);
const LENGTH: FieldSpec =
    FieldSpec::new("length_m", phrase("Length"), Unit::Metre, Kind::number(200.0, (10.0, 5000.0), (50.0, 1000.0), 0));
pub(super) const BEGINS: FieldSpec = FieldSpec::new("from_s", phrase("Begins at"), Unit::Second, MOMENTS);
pub(super) const ENDS: FieldSpec = FieldSpec::new("to_s", phrase("Ends at"), Unit::Second, MOMENTS);
pub(super) const CAPACITY: FieldSpec = FieldSpec::new(
    "capacity_per_h",
    phrase("Capacity"),
    Unit::PerHour,
    Kind::number(1200.0, (1.0, HIGHEST_FLOW), (100.0, 2400.0), 0),
);
const OPEN_LANES: FieldSpec = FieldSpec::new(
    "open_lanes",
    phrase("Lanes left open"),
    Unit::One,
    Kind::number(0.0, (0.0, MOST_LANES as f64), (0.0, 3.0), 2),
);

static SPECS: LazyLock<Vec<FieldSpec>> = LazyLock::new(|| {
    let mut specs = Vec::new();
    for mut example in Feature::examples(Surroundings::ANY) {
        example.for_each_field(Surroundings::ANY, &mut |field| specs.push(field.spec));
    }
    specs
});

pub struct Field<'a> {
    pub spec: FieldSpec,
    pub slot: Slot<'a>,
    /// In the form, which knows the kind of feature.
    pub label: &'static str,
    /// What the form offers, given the other fields.
    pub range: RangeInclusive<f64>,
    /// The form leaves it out for a model without this.
    pub needs: Option<Ability>,
}

pub enum Slot<'a> {
    Number(&'a mut f64),
    Whole(&'a mut u32),
    Optional {
        number: &'a mut Option<f64>,
        /// The label of the box that gives it a number.
        switch: &'static str,
        /// The number that the box gives it.
        first: f64,
        /// The number that its key has while it has none.
        unset: f64,
        /// Whether `unset` comes from the road, so that a key which sets that number does not take the field away.
        is_inherited: bool,
    },
}

impl FieldSpec {
    pub(super) const fn new(name: &'static str, label: &'static str, unit: Unit, kind: Kind) -> Self {
        Self { name, label, unit, kind }
    }

    fn allowed(self) -> RangeInclusive<f64> {
        match self.kind {
            Kind::Number { allowed, .. } | Kind::Count { allowed, .. } => allowed.0..=allowed.1,
            Kind::Choice(_) | Kind::Switch | Kind::Formula(_) => 0.0..=0.0,
        }
    }

    fn holding(self, slot: Slot<'_>) -> Field<'_> {
        Field { spec: self, slot, label: self.label, range: self.allowed(), needs: None }
    }

    pub(super) fn of(self, number: &mut f64) -> Field<'_> {
        self.holding(Slot::Number(number))
    }

    pub(super) fn whole(self, count: &mut u32) -> Field<'_> {
        self.holding(Slot::Whole(count))
    }

    pub(super) fn optional<'a>(
        self,
        number: &'a mut Option<f64>,
        switch: &'static str,
        first: f64,
        unset: f64,
    ) -> Field<'a> {
        self.holding(Slot::Optional { number, switch, first, unset, is_inherited: false })
    }

    pub(super) fn inherited<'a>(self, number: &'a mut Option<f64>, switch: &'static str, of_road: f64) -> Field<'a> {
        self.holding(Slot::Optional { number, switch, first: of_road, unset: of_road, is_inherited: true })
    }
}

impl Field<'_> {
    pub(super) fn labelled(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    pub(super) fn within(self, range: RangeInclusive<f64>) -> Self {
        Self { range, ..self }
    }

    pub(super) fn only_with(self, ability: Ability) -> Self {
        Self { needs: Some(ability), ..self }
    }

    fn number(&self) -> f64 {
        match &self.slot {
            Slot::Number(number) => **number,
            Slot::Whole(count) => f64::from(**count),
            Slot::Optional { number, unset, .. } => number.unwrap_or(*unset),
        }
    }
}

pub(super) fn open_lanes(number: &mut f64, lanes_there: u32) -> Field<'_> {
    OPEN_LANES.of(number).within(0.0..=f64::from(lanes_there) - 0.05)
}

pub(super) fn check_open_lanes(open_lanes: f64, lanes_there: u32) -> Result<()> {
    if open_lanes >= lanes_there.into() {
        refuse!(SettingFault::BlocksNothing { open_lanes, lanes_there });
    }
    Ok(())
}

#[doc(hidden)]
impl Feature {
    /// Lets `visit` read or change each field, those of its place first.
    pub fn for_each_field(&mut self, near: Surroundings, visit: &mut dyn FnMut(Field<'_>)) {
        let ((start, end), road_km) = (self.span_km(), near.road_km);
        match self.extent_mut() {
            Extent::Point(at_km) => visit(AT.of(at_km).within(0.0..=road_km)),
            Extent::Stretch(from_km, to_km) => {
                visit(FROM.of(from_km).within(0.0..=end - 0.01));
                visit(TO.of(to_km).within(start + 0.01..=road_km));
            }
            Extent::Ramp(at_km, length_m) => {
                visit(AT.of(at_km).within(0.0..=road_km - *length_m / KM));
                visit(LENGTH.of(length_m).within(10.0..=((road_km - start) * KM).min(5000.0)));
            }
        }
        self.edit(|kind| kind.fields(near).into_iter().for_each(visit));
    }

    /// Checks all but its places, which are checked against the road.
    pub(super) fn check_fields(&self) -> Result<()> {
        let mut checked = Ok(());
        self.clone().for_each_field(Surroundings::ANY, &mut |field| {
            if checked.is_ok() && field.spec.unit != Unit::Kilometre {
                checked = check_range(field.spec.name, field.number(), field.spec.allowed());
            }
        });
        checked
    }

    /// Its numbers by name.
    pub fn numbers(&self, near: Surroundings) -> Vec<(&'static str, f64)> {
        let mut numbers = Vec::new();
        self.clone().for_each_field(near, &mut |field| numbers.push((field.spec.name, field.number())));
        numbers
    }

    /// Returns whether it has that field.
    pub fn set_number(&mut self, name: &str, value: f64) -> bool {
        let mut is_found = false;
        self.for_each_field(Surroundings::ANY, &mut |field| {
            is_found |= field.spec.name == name;
            match field.slot {
                _ if field.spec.name != name => {}
                Slot::Number(number) => *number = value,
                Slot::Whole(count) => *count = value as u32,
                Slot::Optional { number, unset, is_inherited, .. } => {
                    *number = (is_inherited || value != unset).then_some(value)
                }
            }
        });
        is_found
    }
}

pub fn field_names() -> impl Iterator<Item = &'static str> {
    SPECS.iter().map(|spec| spec.name)
}

impl Key {
    /// `index` counts from 0. Each of these keys is made when it is first asked for, and kept.
    pub fn of_feature(index: usize, field: &str) -> Option<Self> {
        static MADE: Mutex<BTreeMap<(usize, &str), Key>> = Mutex::new(BTreeMap::new());
        let &FieldSpec { name: field, label, unit, kind } =
            SPECS.iter().find(|known| known.name == field && index < MOST_FEATURES)?;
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
