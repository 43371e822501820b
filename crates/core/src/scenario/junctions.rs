//! What the turns, the signals and the trips of a network must satisfy.

use super::Scenario;
use super::network::{SHARE_ROUNDING, check_count};
use crate::fault::{Fault, NetworkFault, Place, Result, check_range, nearest, refuse};
use crate::language::phrase;
use crate::road::{Feature, Graph, NEVER, Node, Signal, Trips};
use std::collections::{BTreeMap, HashMap, HashSet};

const MOST_TURNS: usize = 300_000;
const MOST_TRIPS: usize = 250_000;
pub const MOST_PHASES: usize = 20;
/// Each link keeps a few numbers for each destination.
const MOST_LINKS_TIMES_DESTINATIONS: usize = 5_000_000;
/// The general node model has a share for each pair of links at a node.
const MOST_ARMS: usize = 200;

/// Finds nodes or links by their names.
struct Names<'a>(HashMap<&'a str, usize>);

impl<'a> Names<'a> {
    fn new(names: impl Iterator<Item = &'a String>) -> Self {
        Self(names.map(String::as_str).zip(0..).collect())
    }

    /// The fault gets the name that was typed, and the nearest.
    fn find(&self, name: &str, unknown: fn(String, String) -> NetworkFault) -> Result<usize> {
        self.0.get(name).copied().ok_or_else(|| {
            let mut names: Vec<&str> = self.0.keys().copied().collect();
            names.sort_unstable();
            unknown(name.to_owned(), nearest(name, names).to_owned()).into()
        })
    }

    fn node(&self, name: &str) -> Result<usize> {
        self.find(name, |typed, nearest| NetworkFault::NoSuchNode { typed, nearest })
    }

    fn link(&self, name: &str) -> Result<usize> {
        self.find(name, |typed, nearest| NetworkFault::UnknownLink { typed, nearest })
    }
}

fn in_entry(list: &'static str, index: usize) -> impl Fn(Fault) -> Fault {
    move |fault| fault.within(Place::Entry(list, index + 1))
}

fn check_trips(trips: &Trips, nodes: &Names<'_>) -> Result<()> {
    if nodes.node(&trips.from)? == nodes.node(&trips.to)? {
        refuse!(NetworkFault::RoundTrip { node: trips.from.clone() });
    }
    let [from_s, to_s] = trips.period();
    check_range("flow_per_h", trips.flow_per_h, 0.0..=1e5)?;
    check_range("from_s", from_s, 0.0..=NEVER)?;
    check_range("to_s", to_s, from_s..=NEVER)
}

impl Scenario {
    /// Whether it has no turns, signals or trips.
    pub(super) fn is_bare(&self) -> bool {
        self.turns.is_empty() && self.signals.is_empty() && self.demand.is_empty()
    }

    pub(super) fn check_junctions(&self, graph: &Graph) -> Result<()> {
        let is_general =
            |node: &&Node| self.has_trips() || graph.has_true_lengths || node.has_turns || node.signal.is_some();
        let arms = graph.nodes.iter().filter(is_general).map(|node| node.arriving.len() + node.leaving.len());
        check_count(phrase("links at one node"), arms.max().unwrap_or(0) as f64, MOST_ARMS)?;
        if self.is_bare() {
            return Ok(());
        }
        let nodes = Names::new(graph.nodes.iter().map(|node| &node.name));
        self.check_turns(graph)?;
        for (index, signal) in self.signals.iter().enumerate() {
            let node = nodes.node(&signal.node).map(|node| &graph.nodes[node]);
            node.and_then(|node| self.check_signal(signal, node, index)).map_err(in_entry("signals", index))?;
        }
        check_count(phrase("entries in `demand`"), self.demand.len() as f64, MOST_TRIPS)?;
        for (index, trips) in self.demand.iter().enumerate() {
            check_trips(trips, &nodes).map_err(in_entry("demand", index))?;
        }
        if self.has_trips() { self.check_destinations(graph) } else { Ok(()) }
    }

    fn check_turns(&self, graph: &Graph) -> Result<()> {
        check_count(phrase("turns"), self.turns.len() as f64, MOST_TURNS)?;
        let (links, mut seen) = (Names::new(self.links.iter().map(|link| &link.name)), HashSet::new());
        for (index, turn) in self.turns.iter().enumerate() {
            let mut check = || {
                let (pair, from, to) = ([links.link(&turn.from)?, links.link(&turn.to)?], &turn.from, &turn.to);
                match () {
                    () if !graph.after(pair[0]).contains(&pair[1]) => {
                        refuse!(NetworkFault::NoTurn { from: from.clone(), to: to.clone() })
                    }
                    () if turn.share > 0.0 && self.links[pair[1]].is_closed() => {
                        refuse!(NetworkFault::TurnIntoClosed { link: to.clone() })
                    }
                    () if !seen.insert(pair) => refuse!(NetworkFault::StatedTwice),
                    () => check_range("share", turn.share, 0.0..=1.0),
                }
            };
            check().map_err(in_entry("turns", index))?;
        }
        let shares = graph.shares(&self.links);
        for (link, span) in graph.spans.iter().enumerate().filter(|(_, span)| !span.turns.is_empty()) {
            let sum: f64 = span.turns.iter().map(|turn| turn.1).sum();
            let takes_the_rest = |&next: &usize| graph.stated_share(link, next).is_none() && shares[next] > 0.0;
            let is_whole = sum >= 1.0 - SHARE_ROUNDING || graph.after(link).iter().any(takes_the_rest);
            // Trips may end on a link that nobody can go on from.
            if sum > 1.0 + SHARE_ROUNDING || !(is_whole || (sum == 0.0 && self.has_trips())) {
                return self.at_link(link, NetworkFault::TurnShares { sum });
            }
        }
        Ok(())
    }

    fn check_signal(&self, signal: &Signal, node: &Node, index: usize) -> Result<()> {
        if node.signal != Some(index) {
            refuse!(NetworkFault::StatedTwice);
        }
        if !(1..=MOST_PHASES).contains(&signal.phases.len()) || node.arriving.is_empty() {
            refuse!(NetworkFault::EmptySignal { most: MOST_PHASES });
        }
        check_range("offset_s", signal.offset_s, -1e7..=1e7)?;
        let arriving = || node.arriving.iter().map(|&link| &self.links[link].name);
        for phase in &signal.phases {
            check_range("green_s", phase.green_s, 1.0..=1e7)?;
            check_range("amber_s", phase.amber_s, 0.0..=1e7)?;
            if let Some(link) = phase.green.iter().find(|&name| arriving().all(|own| own != name)) {
                let nearest = nearest(link, arriving().map(String::as_str)).to_owned();
                refuse!(NetworkFault::NotAtSignal { link: link.clone(), node: node.name.clone(), nearest });
            }
        }
        match arriving().find(|name| signal.phases.iter().all(|phase| !phase.green.contains(name))) {
            Some(link) => refuse!(NetworkFault::NeverGreen { link: link.clone() }),
            None => Ok(()),
        }
    }

    fn check_destinations(&self, graph: &Graph) -> Result<()> {
        if let Some(link) = self.links.iter().position(|link| link.features.iter().any(Feature::is_ramp)) {
            return self.at_link(link, NetworkFault::RampWithTrips);
        }
        let mut by_destination: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        graph.trips.iter().enumerate().for_each(|(index, ends)| by_destination.entry(ends[1]).or_default().push(index));
        let size = (self.links.len() * by_destination.len()) as f64;
        check_count(phrase("links times destinations"), size, MOST_LINKS_TIMES_DESTINATIONS)?;
        for (destination, entries) in by_destination {
            let leads = graph.leading_to(destination, |link| !self.links[link].is_closed());
            let is_cut_off =
                |&index: &usize| graph.nodes[graph.trips[index][0]].leaving.iter().all(|&link| !leads[link]);
            if let Some(index) = entries.into_iter().find(is_cut_off) {
                let Trips { from, to, .. } = self.demand[index].clone();
                return Err(in_entry("demand", index)(NetworkFault::NoWay { from, to }.into()));
            }
        }
        Ok(())
    }
}
