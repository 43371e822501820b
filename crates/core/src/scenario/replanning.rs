//! Changes to the shape of a network. Each leaves its nodes where they were seen.

use super::{Event, NetworkView, Scenario};
use crate::key::Key;
use crate::road::{Feature, LinkPlan, Phase, Signal, Trips};
use crate::units::KM;
use std::sync::Arc;

type Point = [f64; 2];

const NEW_FLOW_PER_H: f64 = 600.0;

#[derive(Clone, Debug)]
pub enum End {
    Node(String),
    New(Point),
    /// At a share of a link's length, where that link is split.
    OnLink(String, f64),
}

#[derive(Clone, Debug)]
pub enum Replan {
    /// The road becomes the first link.
    Begin,
    Draw(End, End),
    Move(String, Point),
    /// At a share of its length.
    Split(String, f64),
    Delete(String),
    /// From the first name to the second.
    Rename(String, String),
    /// From one node to another.
    AddTrips(String, String),
    /// By its place in the demand.
    RemoveTrips(usize),
    /// At a node, with a phase for each street.
    AddSignal(String),
    /// Those of the signal at a node. Without any, the signal goes.
    Phases(String, Vec<Phase>),
}

fn unused<'a>(stem: &str, taken: impl Iterator<Item = &'a String> + Clone) -> String {
    (taken.clone().count() + 1..)
        .map(|number| format!("{stem}{number}"))
        .find(|name| taken.clone().all(|other| other != name))
        .unwrap_or_default()
}

fn metres(km: f64) -> f64 {
    ((km * KM).round() / KM).max(0.001)
}

/// Its part between two places, counted from the first.
fn part_of(feature: &Feature, from: f64, to: f64) -> Option<Feature> {
    let ((start, end), mut part) = (feature.span_km(), feature.clone());
    let is_stretch = end > start
        && !matches!(feature, Feature::OnRamp { .. } | Feature::OffRamp { .. } | Feature::SlowVehicle { .. });
    let is_here = if is_stretch { start < to && end > from } else { from <= start && start < to };
    let [start, end] = [start.max(from), end.min(to)].map(|km| ((km - from) * KM).round() / KM);
    part.set_span_km(start, end);
    is_here.then_some(part)
}

/// An event, after a link has been split. `parts` are the two links, each with its ends on the old one.
fn divided(whole: &Event, parts: [(&String, f64, f64); 2]) -> Vec<Event> {
    let event = match whole {
        Event::On { link, event } if link == parts[0].0 && !matches!(**event, Event::Drive { .. }) => event,
        _ => return vec![whole.clone()],
    };
    let on_part = |(link, from, to): (&String, f64, f64)| {
        let own = match &**event {
            Event::Rebuild { at_s, features } => {
                let features = features.iter().filter_map(|feature| part_of(feature, from, to)).collect();
                Event::Rebuild { at_s: *at_s, features }
            }
            Event::Brake { at_km, .. } if !(from..to).contains(at_km) => return None,
            _ => event.within(from, metres(to - from))?,
        };
        Some(Event::On { link: link.clone(), event: Box::new(own) })
    };
    parts.into_iter().filter_map(on_part).collect()
}

#[doc(hidden)]
impl Scenario {
    /// `places` are by node. The result has still to pass its check.
    pub fn replan(&mut self, change: &Replan, places: &[Point]) {
        if let Replan::Draw(from, to) = change
            && let Some((ends, places)) = self.split_at_an_end([from.clone(), to.clone()], places)
        {
            let [from, to] = ends;
            return self.replan(&Replan::Draw(from, to), &places);
        }
        let nodes = self
            .graph()
            .nodes
            .into_iter()
            .zip(places)
            .map(|(node, &[east, north])| (node.name, ((east * KM).round() / KM, (north * KM).round() / KM)));
        let mut network_view = NetworkView { nodes: nodes.collect(), ..NetworkView::clone(&self.network_view) };
        let mut add_node = |place: Point| {
            let name = unused("n", network_view.nodes.keys());
            network_view.nodes.insert(name.clone(), place.into());
            name
        };
        let name = unused("link", self.links.iter().map(|link| &link.name));
        match change {
            Replan::Begin => {
                let km = self.number(Key::ROAD_LENGTH);
                let from = add_node([0.0; 2]);
                let to = if self.is_ring() { from.clone() } else { add_node([km, 0.0]) };
                let (lanes, features) = (self.number(Key::LANES) as u32, std::mem::take(&mut self.features));
                let on_link =
                    |event: &mut Event| *event = Event::On { link: name.clone(), event: Box::new(event.clone()) };
                self.events.iter_mut().filter(|event| !event.sets_keys()).for_each(on_link);
                self.links_mut().push(LinkPlan { name, from, to, km, lanes, features, ..LinkPlan::default() });
            }
            Replan::Draw(from, to) => {
                let [from, to] = [from, to].map(|end| match end {
                    End::Node(name) | End::OnLink(name, _) => name.clone(),
                    End::New(place) => add_node(*place),
                });
                let [start, end] = [&from, &to].map(|node| network_view.nodes.get(node).copied().unwrap_or_default());
                let km = metres(libm::hypot(start.0 - end.0, start.1 - end.1));
                self.links_mut().push(LinkPlan { name, from, to, km, lanes: 1, ..LinkPlan::default() });
            }
            Replan::Move(node, place) => _ = network_view.nodes.insert(node.clone(), (*place).into()),
            Replan::Split(link, share) => {
                let Ok(index) = self.link_named(link) else { return };
                let old = self.links[index].clone();
                let [from, to] =
                    [self.graph().spans[index].from, self.graph().spans[index].to].map(|node| places[node]);
                let lift = if old.from == old.to { 0.3 * old.km } else { 0.0 };
                let (node, km) = (
                    add_node([from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]) + lift]),
                    metres(share * old.km),
                );
                let [first, second] = [(0.0, km), (km, old.km + 1e-9)].map(|(from, to)| {
                    old.features.iter().filter_map(|feature| part_of(feature, from, to)).collect::<Vec<_>>()
                });
                let parts = [(&old.name, 0.0, km), (&name, km, old.km + 1e-9)];
                self.events = self.events.iter().flat_map(|event| divided(event, parts)).collect();
                self.rename_end(&old.name, &name);
                network_view.shapes.remove(&old.name);
                let rest = LinkPlan {
                    name,
                    from: node.clone(),
                    to: old.to.clone(),
                    km: metres(old.km - km),
                    lanes: old.lanes,
                    v0_kmh: old.v0_kmh,
                    capacity_per_h: old.capacity_per_h,
                    priority: old.priority,
                    features: second.into(),
                    ..LinkPlan::default()
                };
                self.links_mut().splice(
                    index..=index,
                    [LinkPlan { to: node, km, priority: None, features: first.into(), ..old }, rest],
                );
            }
            Replan::Delete(name) => self.links_mut().retain(|link| link.name != *name),
            Replan::Rename(old, new) => {
                network_view.route.iter_mut().filter(|name| *name == old).for_each(|name| name.clone_from(new));
                let shape = network_view.shapes.remove(old);
                network_view.shapes.extend(shape.map(|shape| (new.clone(), shape)));
                self.rename_link(old, new);
            }
            Replan::AddTrips(from, to) => {
                let trips =
                    Trips { from: from.clone(), to: to.clone(), flow_per_h: NEW_FLOW_PER_H, from_s: None, to_s: None };
                if !self.has_trips() {
                    // Vehicles that are there at the start have no destination.
                    self.values.set(Key::DENSITY, 0.0.into());
                }
                Arc::make_mut(&mut self.demand).push(trips);
                network_view.route = self.route_of_trips(self.demand.len() - 1);
            }
            Replan::RemoveTrips(index) => self.keep_trips(|place, _| place != *index),
            Replan::AddSignal(node) => {
                let signal =
                    Signal { node: node.clone(), offset_s: 0.0, phases: self.usual_phases(node, &network_view) };
                Arc::make_mut(&mut self.signals).push(signal);
            }
            Replan::Phases(node, phases) => {
                let signals = Arc::make_mut(&mut self.signals).iter_mut();
                signals.filter(|signal| signal.node == *node).for_each(|signal| signal.phases.clone_from(phases));
            }
        }
        self.tidy_junctions(matches!(change, Replan::Draw(..)));
        self.tidy(network_view);
    }

    /// Splits the first link that one of `ends` lies on. Returns the ends and the nodes' places as they then are.
    fn split_at_an_end(&mut self, mut ends: [End; 2], places: &[Point]) -> Option<([End; 2], Vec<Point>)> {
        let side = ends.iter().position(|end| matches!(end, End::OnLink(..)))?;
        let End::OnLink(link, share) = ends[side].clone() else { return None };
        let index = self.link_named(&link).ok()?;
        self.replan(&Replan::Split(link.clone(), share), places);
        ends[side] = End::Node(self.links[index].to.clone());
        if let End::OnLink(other, place) = &mut ends[1 - side]
            && *other == link
        {
            (*other, *place) = match *place < share {
                true => (link, *place / share),
                false => (self.links[index + 1].name.clone(), (*place - share) / (1.0 - share)),
            };
        }
        Some((ends, self.places(&self.graph())))
    }

    /// Events and comparisons go along with the link.
    fn rename_link(&mut self, old: &str, new: &str) {
        self.links_mut().iter_mut().filter(|link| link.name == old).for_each(|link| link.name = new.to_owned());
        self.rename_end(old, new);
        Arc::make_mut(&mut self.turns)
            .iter_mut()
            .filter(|turn| turn.to == old)
            .for_each(|turn| turn.to = new.to_owned());
        let renamed = |key: &str| Some(format!("links.{new}.{}", Key::link_field(key).filter(|own| own.0 == old)?.1));
        for event in &mut self.events {
            match event {
                Event::On { link, .. } if link == old => *link = new.to_owned(),
                Event::Set { key, .. } => *key = renamed(key).unwrap_or_else(|| key.clone()),
                _ => {}
            }
        }
        for (key, _) in self.compare.iter_mut().flatten() {
            *key = renamed(key.name()).and_then(|name| Key::named(&name).ok()).unwrap_or(*key);
        }
    }

    /// Drops what no longer applies: an inflow behind a junction, shares that cannot add up, and places and events of what is gone.
    fn tidy(&mut self, mut network_view: NetworkView) {
        let graph = self.graph();
        let shares = graph.shares(&self.links);
        for node in &graph.nodes {
            let adds_up = (node.leaving.iter().map(|&link| shares[link]).sum::<f64>() - 1.0).abs() < 1e-6;
            let is_shut_out = node.leaving.iter().any(|&link| self.links[link].share.is_none() && shares[link] < 1e-6);
            for &link in &node.leaving {
                let link = &mut self.links_mut()[link];
                link.share.take_if(|_| node.arriving.is_empty() || !adds_up || is_shut_out);
                if !node.arriving.is_empty() {
                    (link.inflow_per_h, link.inflow_schedule) = Default::default();
                }
            }
        }
        let names: std::collections::HashSet<&String> = graph.nodes.iter().map(|node| &node.name).collect();
        network_view.nodes.retain(|name, _| names.contains(name));
        let links: std::collections::HashSet<&String> = self.links.iter().map(|link| &link.name).collect();
        network_view.shapes.retain(|name, _| links.contains(name));
        network_view.destination.take_if(|node| self.demand.iter().all(|trips| trips.to != *node));
        self.network_view = Arc::new(network_view);
        if self.route(&graph).is_err() {
            Arc::make_mut(&mut self.network_view).route.clear();
        }
        let is_gone = |name: &str| self.links.iter().all(|link| link.name != name);
        let mut events = std::mem::take(&mut self.events);
        events.retain(|event| match event {
            Event::On { link, .. } => !is_gone(link),
            Event::Set { key, .. } if key.starts_with("signals.") => self.link_number(key).is_some(),
            Event::Set { key, .. } => Key::link_field(key).is_none_or(|(link, _)| !is_gone(link)),
            _ => true,
        });
        self.events = events;
    }
}
