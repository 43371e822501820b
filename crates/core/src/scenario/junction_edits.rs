//! Keeps turns, signals and trips in step with a network that is being edited.

use super::{Event, NetworkView, Scenario};
use crate::key::Key;
use crate::road::{Graph, Phase, Trips};
use crate::units::KM;
use std::collections::HashMap;
use std::sync::Arc;

/// Two links face each other if the cosine of their directions is below this.
const OPPOSITE: f64 = -0.8;

impl Scenario {
    /// Links that face each other have green together.
    pub(super) fn usual_phases(&self, node: &str, network_view: &NetworkView) -> Vec<Phase> {
        let mut phases: Vec<([f64; 2], Phase)> = Vec::new();
        for link in self.links.iter().filter(|link| link.to == node) {
            let [from, to] = [&link.from, &link.to].map(|end| network_view.nodes.get(end).copied().unwrap_or_default());
            let way = [to.0 - from.0, to.1 - from.1].map(|part| part / libm::hypot(to.0 - from.0, to.1 - from.1));
            match phases.iter_mut().find(|(own, _)| own[0] * way[0] + own[1] * way[1] < OPPOSITE) {
                Some((_, phase)) => phase.green.push(link.name.clone()),
                None => phases.push((way, Phase::usual(vec![link.name.clone()]))),
            }
        }
        // One street alone stops for those who cross it on foot.
        let walking = (phases.len() == 1).then(|| Phase::usual(Vec::new()));
        phases.into_iter().map(|(_, phase)| phase).chain(walking).collect()
    }

    /// Events that set trips follow them to their new places in the list, or go with them.
    pub(super) fn keep_trips(&mut self, is_kept: impl Fn(usize, &Trips) -> bool) {
        let kept: Vec<usize> = (0..self.demand.len()).filter(|&index| is_kept(index, &self.demand[index])).collect();
        let renumbered = |key: &str| match key.strip_prefix("demand.").and_then(|rest| rest.split_once('.')) {
            Some((number, field)) => {
                let place = kept.binary_search(&number.parse::<usize>().ok()?.checked_sub(1)?).ok()?;
                Some(format!("demand.{}.{field}", place + 1))
            }
            None => Some(key.to_owned()),
        };
        self.events.retain_mut(|event| match event {
            Event::Set { key, .. } => renumbered(key).map(|new| *key = new).is_some(),
            _ => true,
        });
        for differences in &mut self.compare {
            differences.retain_mut(|(key, _)| match key.name().starts_with("demand.") {
                true => renumbered(key.name()).and_then(|new| Key::named(&new).ok()).map(|new| *key = new).is_some(),
                false => true,
            });
        }
        self.demand = Arc::new(kept.iter().map(|&index| self.demand[index].clone()).collect());
    }

    /// What stands at the end of the link `old` is at that of `new` from now on.
    pub(super) fn rename_end(&mut self, old: &str, new: &str) {
        let greens = Arc::make_mut(&mut self.signals).iter_mut().flat_map(|signal| &mut signal.phases);
        let turns = Arc::make_mut(&mut self.turns).iter_mut().map(|turn| &mut turn.from);
        let names = greens.flat_map(|phase| &mut phase.green).chain(turns);
        names.filter(|name| *name == old).for_each(|name| *name = new.to_owned());
    }

    /// Drops the turns, the greens and the trips of what is gone. A link that `is_drawn` to a signal gets a phase.
    pub(super) fn tidy_junctions(&mut self, is_drawn: bool) {
        let links = self.links.clone();
        let ends: HashMap<&String, &String> = links.iter().map(|link| (&link.name, &link.to)).collect();
        // Stated shares no longer add up where one of them is gone.
        let broken = self.turns.iter().filter(|turn| turn.share > 0.0 && !ends.contains_key(&turn.to));
        let broken: Vec<String> = broken.map(|turn| turn.from.clone()).collect();
        Arc::make_mut(&mut self.turns).retain(|turn| {
            ends.contains_key(&turn.from) && ends.contains_key(&turn.to) && !broken.contains(&turn.from)
        });
        Arc::make_mut(&mut self.signals).retain_mut(|signal| {
            signal
                .phases
                .retain(|phase| phase.green.is_empty() || phase.green.iter().any(|link| ends.contains_key(link)));
            signal.phases.iter_mut().for_each(|phase| phase.green.retain(|link| ends.contains_key(link)));
            let new = links.last().filter(|link| is_drawn && link.to == signal.node);
            signal.phases.extend(new.map(|link| Phase::usual(vec![link.name.clone()])));
            !signal.phases.is_empty() && links.iter().any(|link| link.to == signal.node)
        });
        let nodes: std::collections::HashSet<String> =
            Graph::new(&links, KM).nodes.into_iter().map(|node| node.name).collect();
        self.keep_trips(|_, trips| nodes.contains(&trips.from) && nodes.contains(&trips.to));
    }
}
