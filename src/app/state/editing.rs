//! Edits by hand, and taking them back.

use super::session::Session;
use super::undo::Edit;
use crate::key::Key;
use crate::language::tr;
use crate::model::Ability;
use crate::road::{Feature, FeatureId};
use crate::scenario::{Event, Replan, Scenario};
use crate::sim::Command;
use std::sync::Arc;
use std::time::Duration;
use web_time::Instant;

/// Changes of one feature that follow each other this closely, as in a drag, are one edit.
const ONE_GESTURE: Duration = Duration::from_millis(700);

impl Session {
    /// Returns the events that it took, if they were allowed. In a network there is one for each link.
    fn perform_on_road(&mut self, event: Event) -> Option<Vec<Event>> {
        let (events, mut trial) = (self.settings.placed(event), self.settings.settings());
        let outcome = events.iter().try_for_each(|event| event.change(&mut trial));
        let is_allowed = outcome.is_ok() && events.iter().all(|event| self.perform(event.clone()));
        self.report(outcome);
        is_allowed.then_some(events)
    }

    /// Takes up a setup. The run goes on if only the look of its network differs. Returns the old setup, if the new is allowed.
    fn take_setup(&mut self, setup: Arc<Scenario>) -> Option<Arc<Scenario>> {
        let (before, outcome) = (self.setup.clone(), setup.check());
        let is_allowed = outcome.is_ok();
        self.report(outcome);
        let is_alike = (&setup.links, &setup.turns, &setup.signals, &setup.demand)
            == (&before.links, &before.turns, &before.signals, &before.demand);
        if is_allowed && is_alike {
            self.setup = Arc::new(Scenario { network_view: setup.network_view.clone(), ..Scenario::clone(&before) });
            self.take_settings(Arc::new(Scenario {
                network_view: setup.network_view.clone(),
                ..self.settings.settings()
            }));
            self.send(Command::Watch(setup.network_view.clone()));
        } else if is_allowed {
            let Scenario { links, turns, signals, demand, network_view, features, events, compare, .. } =
                Scenario::clone(&setup);
            let mut new = Scenario {
                links,
                turns,
                signals,
                demand,
                network_view,
                features,
                events,
                compare,
                ..Scenario::clone(&before)
            };
            // The first trips empty the roads.
            if setup.has_trips() != before.has_trips() {
                new.values.set(Key::DENSITY, setup.value(Key::DENSITY));
            }
            self.start(new);
        }
        is_allowed.then_some(before)
    }

    /// Changes the parts of a network, or how it is looked at.
    pub fn edit_network(&mut self, change: impl FnOnce(&mut Scenario)) {
        let mut setup = Scenario::clone(&self.setup);
        change(&mut setup);
        self.take_setup(Arc::new(setup)).into_iter().for_each(|before| self.undo.push(Edit::Network(before)));
    }

    pub fn replan(&mut self, change: &Replan) {
        let network = self
            .roads
            .first()
            .and_then(|road| road.now.network.clone())
            .filter(|network| network.graph.spans.len() == self.setup.links.len());
        let places =
            network.map_or_else(|| self.setup.places(&self.setup.graph()), |network| network.places().to_vec());
        if matches!(change, Replan::Delete(_)) && self.setup.links.len() == 1 {
            return self.tell(tr("That is the last link. A network needs one."));
        }
        self.edit_network(|setup| setup.replan(change, &places));
    }

    /// Returns the features as they were, if the new ones are allowed.
    fn replace_features(&mut self, features: Vec<Feature>) -> Option<Vec<Feature>> {
        let before = self.road.features.to_vec();
        self.perform_on_road(Event::Rebuild { at_s: 0.0, features }).map(|_| before)
    }

    /// Returns whether the change was allowed.
    pub fn edit_features(&mut self, change: impl FnOnce(&mut Vec<Feature>)) -> bool {
        let mut features = self.road.features.to_vec();
        change(&mut features);
        self.replace_features(features).map(|before| self.undo.push(Edit::Features(self.clock, before))).is_some()
    }

    /// `None` removes it. Returns whether the change was allowed.
    pub fn replace_feature(&mut self, id: FeatureId, feature: Option<Feature>) -> bool {
        let index = self.road.features.index_of(id);
        index.is_some_and(|index| self.edit_features(|features| drop(features.splice(index..=index, feature))))
    }

    pub fn tune_feature(&mut self, id: FeatureId, feature: Feature) {
        let continues = self.undo.last_tuned.is_some_and(|(last, when)| last == id && when.elapsed() < ONE_GESTURE);
        if self.replace_feature(id, Some(feature)) {
            if continues {
                self.undo.done.pop();
            }
            self.undo.last_tuned = Some((id, Instant::now()));
        }
    }

    pub fn stroke(&mut self, event: Event) {
        if matches!(event.innermost(), Event::Brake { .. } | Event::PaintSpeed { .. })
            && !self.settings.model().can(Ability::OwnSpeed)
        {
            return self
                .tell(tr("In this model the density alone sets the speed. Choose Build, and paint the density."));
        }
        for event in self.perform_on_road(event).into_iter().flatten() {
            self.undo.push(Edit::Stroke(event.at(self.clock)));
        }
    }

    /// Brings back what an edit holds, and returns the edit that takes this back. A stroke holds nothing of the kind.
    fn exchange(&mut self, edit: Edit) -> Option<Edit> {
        match edit {
            Edit::Features(_, features) => {
                self.replace_features(features).map(|before| Edit::Features(self.clock, before))
            }
            Edit::Network(setup) => self.take_setup(setup).map(Edit::Network),
            Edit::Formulas(events) => self.exchange_formulas(events).map(Edit::Formulas),
            Edit::Fit(setup) => {
                let before = self.setup.clone();
                self.start(Arc::unwrap_or_clone(setup));
                Some(Edit::Fit(before))
            }
            Edit::Stroke(_) => None,
        }
    }

    pub fn undo(&mut self) {
        self.undo.branch();
        let undone = match self.undo.done.pop() {
            Some(stroke @ Edit::Stroke(_)) => {
                self.send(Command::Retract);
                Some(stroke)
            }
            edit => edit.and_then(|edit| self.exchange(edit)),
        };
        self.undo.undone.extend(undone);
        (self.undo.last_tuned, self.undo.last_typed) = (None, None);
    }

    pub fn redo(&mut self) {
        let redone = match self.undo.undone.pop() {
            Some(Edit::Stroke(event)) => self.perform(event.clone()).then(|| Edit::Stroke(event.at(self.clock))),
            edit => edit.and_then(|edit| self.exchange(edit)),
        };
        self.undo.done.extend(redone);
    }
}
