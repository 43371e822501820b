//! The numbers of a link as keys, such as `links.west.share` and `links.west.features.1.red_s`.

use super::network::LONGEST_NAME;
use super::{Scenario, feature_keys};
use crate::fault::{NetworkFault, Place, Result, nearest};
use crate::key::{Group, Key, Kind, Spec, Unit};
use crate::language::phrase;
use crate::road::{MOST_LANES, Surroundings, lanes_at};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

const FIELDS: [(&str, &str, Unit, Kind, &str); 5] = [
    (
        "inflow_per_h",
        phrase("Inflow per lane"),
        Unit::PerHour,
        Kind::number(0.0, (0.0, 1e4), (0.0, 3000.0), 0),
        phrase("Vehicles per hour and lane that want to enter this link."),
    ),
    (
        "share",
        phrase("Share"),
        Unit::One,
        Kind::number(0.0, (0.0, 1.0), (0.0, 1.0), 2),
        phrase("The part of the traffic at its start that takes this link. 0 closes it to all."),
    ),
    (
        "priority",
        phrase("Priority"),
        Unit::One,
        Kind::number(1.0, (0.0, 1000.0), (0.1, 6.0), 1),
        phrase("Its weight in a full merge at its end. It is its lane count unless set."),
    ),
    (
        "lanes",
        phrase("Lanes"),
        Unit::One,
        Kind::count(1.0, (1.0, MOST_LANES as f64), (1.0, 6.0)),
        phrase("The lane count of this link, wherever no feature changes it."),
    ),
    (
        "km",
        phrase("Length"),
        Unit::Kilometre,
        Kind::number(1.0, (0.001, 1000.0), (0.1, 20.0), 2),
        phrase("The length of this link, whatever the map shows. A change starts again."),
    ),
];

impl Key {
    /// The link's name and the rest of a key's `name`, if it is of this form.
    pub fn link_field(name: &str) -> Option<(&str, &str)> {
        let rest = name.strip_prefix("links.")?;
        let is_feature = |&at: &usize| Self::feature_field(&rest[at + 1..]).is_some();
        let at = rest.rfind(".features.").filter(is_feature).or(rest.rfind('.'))?;
        Some((&rest[..at], &rest[at + 1..]))
    }

    /// Each of these keys is made when it is first asked for, and kept.
    pub fn of_link(link: &str, field: &str) -> Result<Self> {
        static MADE: Mutex<BTreeMap<String, Key>> = Mutex::new(BTreeMap::new());
        let name = format!("links.{link}.{field}");
        let (label, feature, unit, kind, help) =
            match FIELDS.iter().find(|known| known.0 == field && link.chars().count() <= LONGEST_NAME) {
                Some(&(_, label, unit, kind, help)) => (label, None, unit, kind, help),
                None if field.starts_with("features.") => Self::named(field)
                    .map(Self::spec)
                    .map(|spec| (spec.label, spec.feature, spec.unit, spec.kind, spec.help))?,
                None => {
                    return Err(NetworkFault::UnknownField {
                        typed: name,
                        nearest: nearest(field, FIELDS.map(|known| known.0)),
                    }
                    .into());
                }
            };
        let make = |name: &String| {
            let (name, link, group) = (
                name.clone().leak(),
                Some(&*link.to_owned().leak()),
                if field == "km" { Group::Start } else { Group::Demand },
            );
            Self(Box::leak(Box::new(Spec {
                name,
                label,
                feature,
                link,
                symbol: "",
                unit,
                kind,
                need: None,
                group,
                help,
            })))
        };
        Ok(*MADE.lock().unwrap_or_else(PoisonError::into_inner).entry(name).or_insert_with_key(make))
    }
}

#[doc(hidden)]
impl Scenario {
    /// Returns whether it is a link's key at all.
    pub(super) fn set_link_number(&mut self, key: Key, number: f64) -> Result<bool> {
        let Some((name, field)) = Key::link_field(key.name()) else { return Ok(false) };
        let index = self.link_named(name)?;
        let link = &mut self.links_mut()[index];
        match field {
            "inflow_per_h" => link.inflow_per_h = Some(number),
            "share" => link.share = Some(number),
            "priority" => link.priority = Some(number),
            "lanes" => link.lanes = number as u32,
            "km" => link.km = number,
            _ => {
                _ = feature_keys::set_in(&mut link.features, Key::named(field)?, number)
                    .map_err(|error| error.within(Place::Link(name.to_owned())))?
            }
        }
        Ok(true)
    }

    pub(super) fn link_number(&self, key: Key) -> Option<f64> {
        let (name, field) = Key::link_field(key.name())?;
        let index = self.links.iter().position(|link| link.name == name)?;
        let link = &self.links[index];
        Some(match field {
            "inflow_per_h" => link.inflow_per_h.unwrap_or(self.number(Key::INFLOW)),
            "share" => link.share.unwrap_or_else(|| self.graph().shares(&self.links)[index]),
            "priority" => link.priority.unwrap_or(link.lanes.into()),
            "lanes" => link.lanes.into(),
            "km" => link.km,
            _ => {
                let (place, field) = Key::feature_field(field)?;
                let feature = link.features.get(place)?;
                let lanes = lanes_at(&link.features, link.lanes, feature.span_km().0);
                let numbers = feature.numbers(Surroundings { lanes, ..self.surroundings(None, 0.0) });
                numbers.into_iter().find(|number| number.0 == field)?.1
            }
        })
    }

    /// Those that have an effect where the link lies.
    pub fn link_keys(&self, index: usize) -> Vec<Key> {
        let link = &self.links[index];
        let count = |is_there: &dyn Fn(&crate::road::LinkPlan) -> bool| {
            self.links.iter().filter(|other| is_there(other)).count()
        };
        let is_fed = count(&|other| other.to == link.from) > 0;
        let applies = [
            !is_fed,
            is_fed && count(&|other| other.from == link.from) > 1,
            count(&|other| other.to == link.to) > 1 && count(&|other| other.from == link.to) > 0,
            true,
            true,
        ];
        FIELDS
            .iter()
            .zip(applies)
            .filter(|field| field.1)
            .filter_map(|(field, _)| Key::of_link(&link.name, field.0).ok())
            .collect()
    }
}
