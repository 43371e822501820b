//! The links of a scenario, and what they must satisfy.

use super::Scenario;
use crate::fault::{Fault, NetworkFault, Place, Remark, Result, check_range, nearest, refuse};
use crate::key::{Key, Values};
use crate::language::phrase;
use crate::model::Ability;
use crate::model::lwr::Scheme;
use crate::road::{Direction, Feature, Graph, LinkPlan, MOST_LANES, Plans, check_features};
use crate::units::{KM, KMH, PER_H};
use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

/// These two are for schemes with cells. Link transmission takes ten times as many, and has cells only for its pictures.
pub const MOST_LINKS: usize = 5000;
const MOST_CELLS: usize = 500_000;
const MOST_FEATURES: usize = 10_000;
pub const LONGEST_NAME: usize = 60;
pub(super) const SHARE_ROUNDING: f64 = 1e-6;

/// How a network is looked at. It does nothing to the traffic.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NetworkView {
    /// East and north, in km.
    pub nodes: BTreeMap<String, (f64, f64)>,
    /// Links that the views of one road pass through, by the shortest way.
    pub route: Vec<String>,
    /// The map colours each link by the share of its vehicles that is bound for this node.
    pub destination: Option<String>,
    /// By link: the places that it passes between its nodes.
    pub shapes: BTreeMap<String, Vec<(f64, f64)>>,
}

fn check_name(name: &str) -> Result<()> {
    if name.trim().is_empty() || name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
        refuse!(NetworkFault::BadName { name: name.to_owned(), longest: LONGEST_NAME });
    }
    Ok(())
}

fn check_link(link: &LinkPlan) -> Result<()> {
    [&link.name, &link.from, &link.to].into_iter().try_for_each(|name| check_name(name))?;
    check_range("km", link.km, 0.001..=1000.0)?;
    check_range("lanes", link.lanes.into(), 1.0..=MOST_LANES.into())?;
    check_range("v0_kmh", link.v0_kmh.unwrap_or(5.0), 5.0..=300.0)?;
    check_range("capacity_per_h", link.capacity_per_h.unwrap_or(1.0), 1.0..=1e5)?;
    check_range("inflow_per_h", link.inflow_per_h.unwrap_or(0.0), 0.0..=1e4)?;
    check_range("priority", link.priority.unwrap_or(1.0), 0.0..=1000.0)?;
    check_range("share", link.share.unwrap_or(0.0), 0.0..=1.0)?;
    link.inflow_schedule.check("factor", 100.0).map_err(|error| error.within(Place::Field("inflow_schedule")))?;
    check_features(&link.features, link.km, link.lanes)
}

pub(super) fn check_count(what: &'static str, count: f64, limit: usize) -> Result<()> {
    if count > limit as f64 {
        refuse!(NetworkFault::TooLarge { what, count, limit });
    }
    Ok(())
}

#[doc(hidden)]
impl Scenario {
    pub fn is_network(&self) -> bool {
        !self.links.is_empty()
    }

    pub(super) fn cell_width(&self) -> f64 {
        self.values.si(Key::ROAD_LENGTH) / self.number(Key::CELLS)
    }

    /// A plain road is one link without a name, and a ring is a link that feeds itself.
    pub(crate) fn link_plans(&self) -> Cow<'_, [LinkPlan]> {
        if self.is_network() {
            return Cow::Borrowed(&self.links);
        }
        let to = if self.is_ring() { "" } else { "exit" }.to_owned();
        Cow::Owned(vec![LinkPlan { to, km: self.number(Key::ROAD_LENGTH), ..LinkPlan::default() }])
    }

    pub fn graph(&self) -> Graph {
        let (turns, signals, demand) = (&self.turns, &self.signals, &self.demand);
        let plans =
            Plans { links: &self.link_plans(), turns, signals, demand, has_true_lengths: self.transmits_links() };
        Graph::of(&plans, self.cell_width())
    }

    pub fn has_trips(&self) -> bool {
        !self.demand.is_empty()
    }

    /// Whether it is solved by link transmission.
    pub fn transmits_links(&self) -> bool {
        self.values.choice(Key::SCHEME, Scheme::ALL) == Scheme::LinkTransmission
            && self.model().reads(Key::SCHEME, &self.values)
    }

    pub(super) fn has_triangle(&self) -> bool {
        self.model().reads(Key::CAPACITY, &self.values)
    }

    pub(super) fn check_scheme(&self) -> Result<()> {
        if self.transmits_links() && !self.has_triangle() {
            refuse!(NetworkFault::NeedsTriangle);
        }
        Ok(())
    }

    pub fn most_links(&self) -> usize {
        MOST_LINKS * if self.transmits_links() { 10 } else { 1 }
    }

    /// A slow link cannot have the capacity of a fast one. At this one, its queues dissolve as fast as its traffic drives.
    pub fn possible_capacity(&self, speed_kmh: f64) -> f64 {
        0.5 * speed_kmh * KMH / self.values.si(Key::VEHICLE_LENGTH) / PER_H
    }

    /// The values of the keys on one link.
    pub(crate) fn values_on(&self, link: &LinkPlan) -> Values {
        let mut values = self.values.clone();
        if let Some(speed) = link.v0_kmh {
            values.set(Key::CAPACITY, self.number(Key::CAPACITY).min(self.possible_capacity(speed)).into());
            values.set(Key::DESIRED_SPEED, speed.into());
        }
        link.capacity_per_h.into_iter().for_each(|capacity| values.set(Key::CAPACITY, capacity.into()));
        values
    }

    /// A plain road with the drivers of one link.
    pub(crate) fn on_link(&self, link: &LinkPlan) -> Self {
        Self { values: self.values_on(link), ..Self::default() }
    }

    /// The demand of each lane of a link, if that is an entrance.
    pub(crate) fn inflow_on(&self, link: &LinkPlan) -> f64 {
        link.inflow_per_h.unwrap_or_else(|| if self.has_trips() { 0.0 } else { self.number(Key::INFLOW) })
    }

    /// Whether it has trips or signals, or two links start or end at one node.
    pub(super) fn has_junctions(&self) -> bool {
        let (mut starts, mut ends) = (HashSet::new(), HashSet::new());
        self.has_trips()
            || !self.signals.is_empty()
            || !self.links.iter().all(|link| starts.insert(&link.from) && ends.insert(&link.to))
    }

    /// Whether it has junctions, or roads that do not touch.
    pub(super) fn has_several_roads(&self) -> bool {
        self.is_network() && (self.has_junctions() || !self.graph().is_one_road())
    }

    /// A note if whole cells change the length of any link by much.
    pub(crate) fn length_note(&self) -> Option<Remark> {
        let graph = self.graph();
        let changes = self.links.iter().enumerate().map(|(index, link)| (link, graph.length(index) - link.km * KM));
        let mut large = changes.filter(|(link, change)| change.abs() > 0.1 * link.km * KM);
        let (count, added) = (large.clone().count(), large.clone().map(|(_, change)| change).sum());
        Some(Remark::StretchedLinks { first: large.next()?.0.name.clone(), count, added, cell_width: graph.cell_width })
    }

    pub fn cells(&self) -> f64 {
        self.graph().cells() as f64
    }

    /// The features of the road, or of all links.
    pub(crate) fn all_features(&self) -> impl Iterator<Item = &Feature> {
        self.features.iter().chain(self.links.iter().flat_map(|link| link.features.iter()))
    }

    pub fn link_named(&self, name: &str) -> Result<usize> {
        self.links.iter().position(|link| link.name == name).ok_or_else(|| match self.is_network() {
            true => {
                let nearest = nearest(name, self.links.iter().map(|link| &*link.name)).to_owned();
                NetworkFault::UnknownLink { typed: name.to_owned(), nearest }.into()
            }
            false => NetworkFault::NeedsNetwork.into(),
        })
    }

    /// By node, east and north in km. Those that the scenario does not place are laid out.
    pub fn places(&self, graph: &Graph) -> Vec<[f64; 2]> {
        let given: Vec<_> =
            graph.nodes.iter().map(|node| self.network_view.nodes.get(&node.name).map(|&place| place.into())).collect();
        let edges: Vec<_> =
            graph.spans.iter().enumerate().map(|(link, span)| (span.from, span.to, graph.length(link) / KM)).collect();
        crate::numerics::layout::lay_out(&given, &edges)
    }

    pub fn links_mut(&mut self) -> &mut Vec<LinkPlan> {
        Arc::make_mut(&mut self.links)
    }

    /// The quickest way of an entry of the demand, at the links' desired speeds.
    fn way_of_trips(&self, graph: &Graph, index: usize) -> Option<Vec<usize>> {
        let speed = self.number(Key::DESIRED_SPEED);
        let time = |link: usize| match &self.links[link] {
            plan if plan.is_closed() => f64::INFINITY,
            plan => plan.km / plan.v0_kmh.unwrap_or(speed),
        };
        graph.way_between(*graph.trips.get(index)?, time)
    }

    /// That way, as `route` states it.
    pub fn route_of_trips(&self, index: usize) -> Vec<String> {
        let way = self.way_of_trips(&self.graph(), index).unwrap_or_default();
        way.into_iter().map(|link| self.links[link].name.clone()).collect()
    }

    /// The links that the views of one road show. Unless it is given, it is that of the first trips, or takes the
    /// first link at every node.
    pub fn route(&self, graph: &Graph) -> Result<Vec<usize>> {
        let mut route: Vec<usize> = Vec::new();
        for name in &self.network_view.route {
            let (link, last) = (self.link_named(name)?, route.pop());
            let from = last.unwrap_or(link);
            if from != link && graph.after(from).contains(&link) && graph.allows(from, link) {
                route.extend([from, link]);
                continue;
            }
            route.extend(
                graph
                    .way(from, link)
                    .ok_or_else(|| NetworkFault::NoRoute { from: self.links[from].name.clone(), to: name.clone() })?,
            );
            check_count(phrase("links on its route"), route.len() as f64, self.links.len())?;
        }
        if route.is_empty() {
            route = self.way_of_trips(graph, 0).unwrap_or_default();
        }
        let (mut next, mut seen) = (route.is_empty().then(|| graph.entrances().next().unwrap_or(0)), HashSet::new());
        while let Some(link) = next.filter(|&link| seen.insert(link)) {
            route.push(link);
            next = graph.after(link).iter().copied().find(|&other| graph.allows(link, other));
        }
        Ok(route)
    }

    pub(super) fn check_network(&self) -> Result<()> {
        match () {
            () if !self.is_network() && *self.network_view == NetworkView::default() && self.is_bare() => return Ok(()),
            () if !self.is_network() => refuse!(NetworkFault::NeedsNetwork),
            () if !self.features.is_empty() => refuse!(NetworkFault::FeaturesOutsideLinks),
            () => {}
        }
        check_count(phrase("links"), self.links.len() as f64, self.most_links())?;
        check_count(phrase("features"), self.all_features().count() as f64, MOST_FEATURES)?;
        let mut names = HashSet::new();
        for link in self.links.iter() {
            let unique = if names.insert(&link.name) { Ok(()) } else { Err(NetworkFault::Duplicate.into()) };
            unique.and_then(|()| check_link(link)).map_err(|error| error.within(Place::Link(link.name.clone())))?;
        }
        let width = self.cell_width();
        let cells = |link: &LinkPlan| (link.km * KM / width).round();
        check_count(phrase("cells"), self.links.iter().map(cells).sum(), self.most_links() / MOST_LINKS * MOST_CELLS)?;
        let graph = self.graph();
        self.check_junctions(&graph)?;
        self.check_nodes(&graph)?;
        self.check_network_view(&graph)?;
        let is_more_than_a_fluid = self.has_explicit_lanes() || !self.model().can(Ability::Junctions);
        match graph.is_one_road() {
            false if self.has_explicit_lanes() => refuse!(NetworkFault::ExplicitLanes),
            true if is_more_than_a_fluid && !graph.is_whole_road(&self.route(&graph)?) => {
                refuse!(NetworkFault::PartialRoute)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn at_link(&self, link: usize, fault: NetworkFault) -> Result<()> {
        Err(Fault::from(fault).within(Place::Link(self.links[link].name.clone())))
    }

    fn check_nodes(&self, graph: &Graph) -> Result<()> {
        let shares = graph.shares(&self.links);
        for node in &graph.nodes {
            let sum: f64 = node.leaving.iter().map(|&link| shares[link]).sum();
            for &index in node.leaving.iter().rev() {
                let (link, is_fed, is_origin) = (&self.links[index], !node.arriving.is_empty(), node.is_origin);
                let node = node.name.clone();
                let fault = match () {
                    () if is_fed && link.inflow_per_h.is_some() => {
                        NetworkFault::NotAnEntrance { field: "inflow_per_h", node }
                    }
                    () if is_fed && !link.inflow_schedule.is_empty() => {
                        NetworkFault::NotAnEntrance { field: "inflow_schedule", node }
                    }
                    () if link.share.is_some() && !is_fed && !(is_origin && link.is_closed()) => {
                        NetworkFault::NothingToShare { node }
                    }
                    () if link.share.is_some() && (sum - 1.0).abs() > SHARE_ROUNDING => {
                        NetworkFault::Shares { node, sum }
                    }
                    () => continue,
                };
                return self.at_link(index, fault);
            }
        }
        if self.has_trips() {
            return Ok(());
        }
        let has_ramp =
            |link: &usize| self.links[*link].features.iter().any(|feature| matches!(feature, Feature::OnRamp { .. }));
        let sources = graph.entrances().chain((0..self.links.len()).filter(has_ramp));
        let reached = graph.least_costs(sources, Direction::Downstream, |_| 1.0);
        match reached.iter().position(|(cost, _)| cost.is_infinite()) {
            Some(link) if graph.entrances().next().is_some() => self.at_link(link, NetworkFault::Unreachable),
            Some(link) if self.number(Key::DENSITY) == 0.0 => self.at_link(link, NetworkFault::EmptyLoop),
            _ => Ok(()),
        }
    }

    fn check_network_view(&self, graph: &Graph) -> Result<()> {
        let names: HashSet<&String> = graph.nodes.iter().map(|node| &node.name).collect();
        for (name, &(east, north)) in &self.network_view.nodes {
            let known = if names.contains(name) {
                Ok(())
            } else {
                Err(NetworkFault::UnknownNode { typed: name.clone() }.into())
            };
            let placed =
                known.and_then(|()| [east, north].into_iter().try_for_each(|km| check_range("km", km, -1e5..=1e5)));
            placed.map_err(|error| error.within(Place::Field("nodes")))?;
        }
        let is_unused = |name: &&String| self.demand.iter().all(|trips| trips.to != **name);
        if let Some(node) = self.network_view.destination.as_ref().filter(is_unused) {
            return Err(
                Fault::from(NetworkFault::NoDestination { node: node.clone() }).within(Place::Field("destination"))
            );
        }
        let links: HashSet<&String> = self.links.iter().map(|link| &link.name).collect();
        for (name, shape) in &self.network_view.shapes {
            let known = if links.contains(name) { Ok(()) } else { self.link_named(name).map(drop) };
            let mut numbers = shape.iter().flat_map(|&(east, north)| [east, north]);
            let placed = known.and_then(|()| numbers.try_for_each(|km| check_range("km", km, -1e5..=1e5)));
            placed.map_err(|error| error.within(Place::Field("shapes")))?;
        }
        check_count(phrase("links on its route"), self.network_view.route.len() as f64, self.links.len().max(2))?;
        self.route(graph).map(drop).map_err(|error| error.within(Place::Field("route")))
    }
}
