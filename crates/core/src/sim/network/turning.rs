//! Who goes where at each node, and when. Every engine asks here.

use super::choice::{self, RouteChoice};
use super::destinations::Destinations;
use super::engine::Engine;
use crate::key::Key;
use crate::road::Graph;
use crate::scenario::Scenario;
use crate::solver::general_node::Junction;
use crate::solver::node::Arm;
use std::sync::Arc;

#[derive(Clone)]
pub struct Turning {
    settings: Arc<Scenario>,
    graph: Arc<Graph>,
    /// For the vehicles without a destination.
    pub choice: RouteChoice,
    pub destinations: Option<Box<Destinations>>,
    leaving: Vec<Arm>,
}

impl Turning {
    pub fn new(settings: &Arc<Scenario>, graph: &Arc<Graph>, engine: &dyn Engine) -> Self {
        let mut turning = Self {
            settings: settings.clone(),
            graph: graph.clone(),
            choice: RouteChoice::default(),
            destinations: settings.has_trips().then(|| Box::new(Destinations::new(graph, engine))),
            leaving: Vec::new(),
        };
        turning.follow(settings, engine);
        turning
    }

    /// Takes up changed settings.
    pub fn follow(&mut self, settings: &Arc<Scenario>, engine: &dyn Engine) {
        self.settings = settings.clone();
        self.choice.follow(settings, &self.graph, engine.time());
        self.destinations.iter_mut().for_each(|own| own.follow(settings, &self.choice, engine));
    }

    /// At each whole second.
    pub fn tick(&mut self, engine: &dyn Engine) {
        let (Self { settings, graph, choice, destinations, .. }, time) = (self, engine.time());
        destinations.iter_mut().for_each(|own| own.tick(time));
        let has_informed = || {
            destinations.as_ref().map_or_else(|| settings.number(Key::INFORMED_SHARE) > 0.0, |own| own.has_informed())
        };
        if !graph.junctions.is_empty() && time % choice::INTERVAL == 0.0 && has_informed() {
            let travel_time = |link: usize| match settings.links[link].is_blocked(time) {
                true => choice::CLOSED,
                false => engine.travel_time(link),
            };
            match destinations {
                Some(destinations) => destinations.inform(settings, time, travel_time),
                None => choice.inform(settings, graph, time, travel_time),
            }
        }
    }

    /// Whether all that arrives at a node turns alike, and may go at any time.
    pub fn mixes_all(&self, node: usize) -> bool {
        self.destinations.is_none() && !self.graph.nodes[node].has_turns && self.graph.nodes[node].signal.is_none()
    }

    /// The share of a span of time in which a link may send.
    pub fn green_share(&self, link: usize, span: [f64; 2]) -> f64 {
        let signal = self.graph.nodes[self.graph.spans[link].to].signal;
        signal.map_or(1.0, |signal| self.settings.signals[signal].green_share(&self.settings.links[link].name, span))
    }

    /// Gives the shares to a `junction` that has the node's links. If trips start there, they are its next approach.
    pub fn divide(&mut self, node: usize, junction: &mut Junction, span: [f64; 2]) {
        let Self { settings, graph, choice, leaving, .. } = self;
        if let Some(destinations) = &mut self.destinations {
            return destinations.divide(node, junction, span);
        }
        let arm = |(&link, &most): (&usize, &f64)| Arm { most, weight: choice.shares[link], ..Arm::default() };
        leaving.clear();
        leaving.extend(graph.nodes[node].leaving.iter().zip(&junction.supplies).map(arm));
        choice.divert(settings, graph, node, junction.approaches.iter().map(|own| own.demand).sum(), leaving);
        for (place, &link) in graph.nodes[node].arriving.iter().enumerate() {
            choice.turn(graph, link, |way| leaving[way].weight, junction.shares_mut(place));
        }
    }

    /// Whether any of the vehicles that are next at the end of a link want the link at this place among those after it.
    pub fn wants(&self, link: usize, way: usize) -> bool {
        if let Some(destinations) = &self.destinations {
            return destinations.wants(link, way);
        }
        let next = self.graph.after(link)[way];
        self.graph.stated_share(link, next).unwrap_or(self.choice.shares[next]) > 0.0
    }
}
