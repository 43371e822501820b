//! The keys that stand for numbers in a scenario's features.

use super::Scenario;
use crate::fault::{Result, SettingFault, refuse};
use crate::key::{Key, Unit};
use crate::road::{Feature, Surroundings, lanes_at};

/// Sets the number that `key` stands for. Returns whether it is a feature's key at all.
pub(super) fn set_in(features: &mut [Feature], key: Key, number: f64) -> Result<bool> {
    let Some((index, field)) = Key::feature_field(key.name()) else { return Ok(false) };
    let count = features.len();
    let Some(feature) = features.get_mut(index) else { refuse!(SettingFault::NoSuchFeature { key, count }) };
    if !feature.set_number(field, number) {
        let fields = feature.numbers(Surroundings::ANY).into_iter().map(|number| number.0).collect();
        refuse!(SettingFault::NoSuchField { key, feature: feature.mention(), fields });
    }
    Ok(true)
}

#[doc(hidden)]
impl Scenario {
    /// The road at a place, or without one where no feature changes its lanes.
    pub fn surroundings(&self, at_km: Option<f64>, time: f64) -> Surroundings {
        let lanes = self.number(Key::LANES) as u32;
        Surroundings {
            road_km: self.number(Key::ROAD_LENGTH),
            lanes: at_km.map_or(lanes, |at_km| lanes_at(&self.features, lanes, at_km)),
            truck_share: self.number(Key::TRUCK_SHARE),
            time,
        }
    }

    fn numbers_of(&self, feature: &Feature) -> Vec<(&'static str, f64)> {
        feature.numbers(self.surroundings(Some(feature.span_km().0), 0.0))
    }

    pub(super) fn feature_number(&self, key: Key) -> Option<f64> {
        let (index, field) = Key::feature_field(key.name())?;
        self.numbers_of(self.features.get(index)?).into_iter().find(|number| number.0 == field).map(|number| number.1)
    }

    /// Refuses a parameter, or a feature's or a link's key, that this scenario does not have.
    pub fn check_key(&self, key: Key) -> Result<()> {
        key.declared_name().map(|name| self.declared(name)).transpose()?;
        set_in(&mut self.features.to_vec(), key, 0.0).and(self.settings().set_link_number(key.name(), 0.0)).map(drop)
    }

    /// As [`Scenario::check_key`], but quick, and without the keys of features.
    pub fn has_key(&self, key: Key) -> bool {
        key.declared_name().is_none_or(|name| self.declared(name).is_ok())
            && (key.spec().link.is_none() || self.link_number(key.name()).is_some())
    }

    /// The keys of all features that act on the traffic, and of the links.
    pub fn feature_keys(&self) -> Vec<Key> {
        let acting =
            self.features.iter().enumerate().filter(|(_, feature)| !matches!(feature, Feature::Detector { .. }));
        let keys = |(index, feature): (usize, &Feature)| {
            self.numbers_of(feature).into_iter().filter_map(move |(field, _)| Key::of_feature(index, field))
        };
        // A menu has no room for all links of a large network.
        let of_links = (0..self.links.len().min(30)).flat_map(|link| self.link_keys(link));
        acting.flat_map(keys).chain(self.junction_keys()).chain(of_links).collect()
    }

    /// Where the slider of a feature's key ends on this road, if that is before its usual end.
    pub fn highest_for(&self, key: Key) -> f64 {
        let is_place = Key::feature_field(key.name()).is_some() && key.spec().unit == Unit::Kilometre;
        if is_place { self.number(Key::ROAD_LENGTH) } else { f64::INFINITY }
    }
}
