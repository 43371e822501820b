//! Makes the conditions of a network's roads, which share their model and their diagrams.

use crate::key::Key;
use crate::model::Model;
use crate::road::{KnownDiagrams, Road};
use crate::scenario::Scenario;
use crate::sim::Snapshot;
use crate::solver::Conditions;
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct Builder {
    /// By desired speed and capacity, in which links may differ.
    bases: BTreeMap<[u64; 2], (Conditions, KnownDiagrams)>,
    /// Whether trucks can come from a junction.
    gets_trucks: bool,
    time: f64,
}

impl Builder {
    /// The model of `before` is taken again if it still holds.
    pub fn new(settings: &Scenario, time: f64, gets_trucks: bool, before: Option<&Snapshot>) -> Self {
        let mut builder = Self { bases: BTreeMap::new(), gets_trucks, time };
        builder.base(settings, before);
        builder
    }

    fn base(&mut self, settings: &Scenario, before: Option<&Snapshot>) -> &mut (Conditions, KnownDiagrams) {
        let own = [Key::DESIRED_SPEED, Key::CAPACITY].map(|key| settings.values.si(key).to_bits());
        self.bases.entry(own).or_insert_with(|| {
            let parameters = settings.parameters();
            let same = before.filter(|before| before.settings.parameters() == parameters);
            let model = same.map_or_else(|| Arc::new(Model::new(&parameters)), |same| same.model.clone());
            (Conditions::of(model, parameters, Arc::default(), Arc::default()), KnownDiagrams::new())
        })
    }

    /// A road that `is_fed` by a junction can hold a queue there. The diagrams of `before` are taken again if they
    /// still hold.
    pub fn conditions(&mut self, settings: &Scenario, is_fed: bool, before: Option<&Snapshot>) -> Conditions {
        let mut road = Road { gets_trucks: self.gets_trucks, ..settings.road(self.time) };
        road.bottlenecks.extend((is_fed && !road.is_ring).then_some((0.0, 0.0)));
        let lane = |lane: usize| {
            let (parameters, road) = settings.lane(lane, self.time);
            Conditions::new(Arc::new(Model::new(&parameters)), parameters, Arc::new(road))
        };
        let lanes = (0..road.most_lanes()).filter(|_| settings.has_explicit_lanes()).map(lane).collect();
        let (base, known) = self.base(settings, before);
        let same = before.filter(|before| {
            Arc::ptr_eq(&before.model, &base.model) && before.road.desired_speed == road.desired_speed
        });
        let whole = match same {
            Some(same) => base.with_road(road, same.diagrams.clone()),
            None => base.on(road, known),
        };
        whole.with_lanes(lanes)
    }
}
