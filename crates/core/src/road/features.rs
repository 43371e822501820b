//! A road's features, each with an identity that outlasts edits.
//!
//! Files and events list features without identities. A new list takes them over from the old one by
//! a fixed rule, so that a saved replay finds the same ones as the run that it records.

use super::Feature;
use std::mem::discriminant;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FeatureId(usize);

/// Dereferences to the features. A change in place keeps the identity.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[serde(from = "Vec<Feature>", into = "Vec<Feature>")]
pub struct Features {
    list: Vec<Feature>,
    ids: Vec<FeatureId>,
}

impl Features {
    pub fn with_ids(&self) -> impl Iterator<Item = (FeatureId, &Feature)> {
        self.ids.iter().copied().zip(&self.list)
    }

    pub fn index_of(&self, id: FeatureId) -> Option<usize> {
        self.ids.iter().position(|&own| own == id)
    }

    /// Each of `list` is the old feature that equals it, or else the one of its kind at its place, or
    /// else the first of its kind that is left, or else a new one.
    pub fn rebuild(&mut self, list: Vec<Feature>) {
        if list == self.list {
            return;
        }
        let rules: [fn(&Feature, &Feature) -> bool; 3] =
            [|old, new| old == new, |old, new| old.span_km().0 == new.span_km().0, |_, _| true];
        let (mut left, mut found): (Vec<_>, _) = (self.with_ids().collect(), vec![None; list.len()]);
        for rule in rules {
            for (id, new) in found.iter_mut().zip(&list).filter(|(id, _)| id.is_none()) {
                let is_it =
                    |(_, old): &(FeatureId, &Feature)| discriminant(*old) == discriminant(new) && rule(old, new);
                *id = left.iter().position(is_it).map(|index| left.remove(index).0);
            }
        }
        let mut unused = self.ids.iter().map(|id| id.0 + 1).max().unwrap_or(0)..;
        self.ids = found.into_iter().filter_map(|id| id.or_else(|| unused.next().map(FeatureId))).collect();
        self.list = list;
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Vec<Feature>)) {
        let mut list = self.list.clone();
        change(&mut list);
        self.rebuild(list);
    }

    pub fn push(&mut self, feature: Feature) {
        self.edit(|list| list.push(feature));
    }
}

impl From<Vec<Feature>> for Features {
    fn from(list: Vec<Feature>) -> Self {
        Self { ids: (0..list.len()).map(FeatureId).collect(), list }
    }
}

impl From<Features> for Vec<Feature> {
    fn from(features: Features) -> Self {
        features.list
    }
}

/// Two scenarios that would be saved alike are equal.
impl PartialEq for Features {
    fn eq(&self, other: &Self) -> bool {
        self.list == other.list
    }
}

impl std::ops::Deref for Features {
    type Target = [Feature];

    fn deref(&self) -> &[Feature] {
        &self.list
    }
}

impl std::ops::DerefMut for Features {
    fn deref_mut(&mut self) -> &mut [Feature] {
        &mut self.list
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_identity_outlasts_a_new_order_a_move_and_a_neighbours_removal() {
        let ramp = |at_km, flow| Feature::on_ramp(at_km, 200.0, flow);
        let mut features = Features::from(vec![ramp(1.0, 5.0), ramp(2.0, 5.0), ramp(3.0, 5.0)]);
        features.rebuild(vec![ramp(9.0, 5.0), Feature::Detector { at_km: 1.0 }, ramp(3.0, 7.0), ramp(1.0, 5.0)]);
        assert_eq!(features.ids, [1, 3, 2, 0].map(FeatureId));
        features.edit(|list| drop(list.remove(0)));
        assert_eq!(features.ids, [3, 2, 0].map(FeatureId));
    }
}
