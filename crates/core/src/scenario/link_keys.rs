//! The numbers of a link as keys, such as `links.west.share` and `links.west.features.1.red_s`.

use super::junction_keys::Address;
use super::network::LONGEST_NAME;
use super::{Scenario, feature_keys};
use crate::fault::{Fault, NetworkFault, Place, Result, SettingFault, nearest};
use crate::key::{Key, Spec, Value, keys};
use crate::model::Ability;
use crate::road::{MOST_LANES, Surroundings, lanes_at};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

keys! { list LINK_FIELDS;
    LINK_INFLOW "inflow_per_h" "Inflow per lane" "" PerHour, Demand, number(0.0, (0.0, 1e4), (0.0, 3000.0), 0),
        "Vehicles per hour and lane that want to enter this link.";
    LINK_SHARE "share" "Share" "" One, Demand, number(0.0, (0.0, 1.0), (0.0, 1.0), 2),
        "The part of the traffic at its start that takes this link. 0 closes it to all.";
    LINK_PRIORITY "priority" "Priority" "" One, Demand, number(1.0, (0.0, 1000.0), (0.1, 6.0), 1),
        "Its weight in a full merge at its end. It is its lane count unless set.";
    LINK_LANES "lanes" "Lanes" "" One, Demand, count(1.0, (1.0, MOST_LANES as f64), (1.0, 6.0)),
        "The lane count of this link, wherever no feature changes it.";
    LINK_LENGTH "km" "Length" "" Kilometre, Start, number(1.0, (0.001, 1000.0), (0.1, 20.0), 2),
        "The length of this link, whatever the map shows. A change starts again.";
    LINK_SPEED "v0_kmh" "Desired speed" "" Kmh, Start, number(120.0, (5.0, 300.0), (20.0, 130.0), 0),
        "The speed on this link while it is empty. A change starts again.";
    LINK_CAPACITY "capacity_per_h" "Capacity per lane" "" PerHour, Start, number(1800.0, (1.0, 1e5), (100.0, 2400.0), 0),
        "The highest flow of each lane of this link. A change starts again.";
}

/// The keys that [`Key::kept_as`] has made.
static KEPT: Mutex<BTreeMap<String, Key>> = Mutex::new(BTreeMap::new());

impl Key {
    /// The link's name and the rest of a key's `name`, if it is of this form.
    pub fn link_field(name: &str) -> Option<(&str, &str)> {
        let rest = name.strip_prefix("links.")?;
        let is_feature = |&at: &usize| Self::feature_field(&rest[at + 1..]).is_some();
        let at = rest.rfind(".features.").filter(is_feature).or(rest.rfind('.'))?;
        Some((&rest[..at], &rest[at + 1..]))
    }

    /// The key of a field that any link has. It names no link.
    fn of_any_link(link: &str, field: &str) -> Result<Self> {
        match LINK_FIELDS.iter().find(|known| known.name() == field && link.chars().count() <= LONGEST_NAME) {
            Some(&known) => Ok(known),
            None if field.starts_with("features.") => Self::named(field),
            None => {
                let nearest = nearest(field, LINK_FIELDS.iter().map(|known| known.name()));
                Err(NetworkFault::UnknownField { typed: format!("links.{link}.{field}"), nearest }.into())
            }
        }
    }

    pub fn of_link(link: &str, field: &str) -> Result<Self> {
        let key = Self::of_any_link(link, field)?;
        Ok(key.kept_as(format!("links.{link}.{field}"), link, key.spec().feature))
    }

    /// The key of one owner's field, for a control, a sweep or a comparison. It is kept for the life of the process.
    /// So [`Scenario::set_named`], which programs and events call, does without it.
    pub(super) fn kept_as(self, name: String, owner: &str, feature: Option<usize>) -> Self {
        let make = |name: &String| {
            let spec = Spec { name: name.clone().leak(), link: Some(owner.to_owned().leak()), feature, ..*self.spec() };
            Self(Box::leak(Box::new(spec)))
        };
        *KEPT.lock().unwrap_or_else(PoisonError::into_inner).entry(name).or_insert_with_key(make)
    }
}

#[doc(hidden)]
impl Scenario {
    /// Sets a key by its name. One that is fixed at the start is refused while the run `is_under_way`.
    pub(super) fn set_named(&mut self, name: &str, value: Value, is_under_way: bool) -> Result<()> {
        let check = |key: Key| match is_under_way && !key.is_live() {
            true => Err(Fault::from(SettingFault::FixedAtStart { key })),
            false => Ok(key),
        };
        let Some((link, field)) = Key::link_field(name) else {
            if let Some(address) = Address::of(name)? {
                let number = check(address.field).and_then(|key| Ok(key.admit(value)?));
                let number = number.map_err(|fault| fault.within(Place::Key(name.to_owned())))?.number();
                return self.set_junction_number(name, &address, number.unwrap_or_default());
            }
            return self.set_value(check(Key::named(name)?)?, value);
        };
        let admitted = check(Key::of_any_link(link, field)?).and_then(|key| Ok(key.admit(value)?));
        let number = admitted.map_err(|error| error.within(Place::Link(link.to_owned())))?.number();
        self.set_link_number(name, number.unwrap_or_default()).map(drop)
    }

    /// Returns whether `key` is that of a network's part at all.
    pub(super) fn set_link_number(&mut self, key: &str, number: f64) -> Result<bool> {
        if let Some(address) = Address::of(key)? {
            return self.set_junction_number(key, &address, number).map(|()| true);
        }
        let Some((name, field)) = Key::link_field(key) else { return Ok(false) };
        let index = self.link_named(name)?;
        let link = &mut self.links_mut()[index];
        match field {
            "inflow_per_h" => link.inflow_per_h = Some(number),
            "share" => link.share = Some(number),
            "priority" => link.priority = Some(number),
            "lanes" => link.lanes = number as u32,
            "km" => link.km = number,
            "v0_kmh" => link.v0_kmh = Some(number),
            "capacity_per_h" => link.capacity_per_h = Some(number),
            _ => {
                _ = feature_keys::set_in(&mut link.features, Key::named(field)?, number)
                    .map_err(|error| error.within(Place::Link(name.to_owned())))?
            }
        }
        Ok(true)
    }

    /// The value of a key by its name. One that this road does not have is refused.
    pub fn value_named(&self, name: &str) -> Result<Value> {
        let Some((link, field)) = Key::link_field(name) else {
            return Key::named(name).and_then(|key| self.check_key(key).map(|()| self.value(key)));
        };
        Key::of_any_link(link, field).and_then(|_| self.settings().set_link_number(name, 0.0))?;
        Ok(self.link_number(name).unwrap_or(f64::NAN).into())
    }

    pub(super) fn link_number(&self, key: &str) -> Option<f64> {
        if let Some(address) = Address::of(key).ok()? {
            return self.junction_number(&address);
        }
        let (name, field) = Key::link_field(key)?;
        let index = self.links.iter().position(|link| link.name == name)?;
        let link = &self.links[index];
        Some(match field {
            "inflow_per_h" => self.inflow_on(link),
            "share" => link.share.unwrap_or_else(|| self.graph().shares(&self.links)[index]),
            "priority" => link.priority.unwrap_or(link.lanes.into()),
            "lanes" => link.lanes.into(),
            "km" => link.km,
            "v0_kmh" => self.values_on(link).get(Key::DESIRED_SPEED).number()?,
            "capacity_per_h" => self.values_on(link).get(Key::CAPACITY).number()?,
            _ => {
                let (place, field) = Key::feature_field(field)?;
                let feature = link.features.get(place)?;
                let lanes = lanes_at(&link.features, link.lanes, feature.span_km().0);
                let numbers = feature.numbers(Surroundings { lanes, ..self.surroundings(None, 0.0) });
                numbers.into_iter().find(|number| number.0 == field)?.1
            }
        })
    }

    /// The link's keys that have an effect where the link lies.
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
            self.model().can(Ability::Junctions),
            self.has_triangle() || link.capacity_per_h.is_some(),
        ];
        LINK_FIELDS
            .iter()
            .zip(applies)
            .filter(|field| field.1)
            .filter_map(|(field, _)| Key::of_link(&link.name, field.name()).ok())
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{from_ron, started};

    #[test]
    fn a_program_that_sets_links_keeps_no_key() {
        let mut scenario =
            from_ron(r#"(links: [Link(name: "once", from: "a", to: "b", km: 1, features: [Detector(at_km: 0.5)])])"#);
        scenario.set("links.once.km", "2").unwrap();
        let mut simulation = started(&scenario);
        simulation.set("links.once.inflow_per_h", 300).unwrap();
        simulation.set("links.once.features.1.at_km", 1.5).unwrap();
        assert!(simulation.set("links.once.km", 3).unwrap_err().to_string().contains("link `once`"));
        assert_eq!(simulation.setup.links[0].inflow_per_h, Some(300.0));
        assert!(KEPT.lock().unwrap().keys().all(|name| !name.contains("once")));
    }
}
