//! The links of a scenario, and what they must satisfy.

use super::Scenario;
use crate::fault::{Fault, NetworkFault, Place, Remark, Result, check_range, nearest, refuse};
use crate::key::Key;
use crate::language::phrase;
use crate::model::Ability;
use crate::road::{Direction, Feature, Graph, LinkPlan, MOST_LANES, check_features};
use crate::units::KM;
use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

pub const MOST_LINKS: usize = 5000;
const MOST_CELLS: usize = 500_000;
const MOST_FEATURES: usize = 10_000;
pub const LONGEST_NAME: usize = 60;
const SHARE_ROUNDING: f64 = 1e-6;

/// How a network is looked at. It does nothing to the traffic.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NetworkView {
    /// East and north, in km.
    pub nodes: BTreeMap<String, (f64, f64)>,
    /// Links that the views of one road pass through, by the shortest way.
    pub route: Vec<String>,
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
    check_range("inflow_per_h", link.inflow_per_h.unwrap_or(0.0), 0.0..=1e4)?;
    check_range("priority", link.priority.unwrap_or(1.0), 0.0..=1000.0)?;
    check_range("share", link.share.unwrap_or(0.0), 0.0..=1.0)?;
    link.inflow_schedule.check("factor", 100.0).map_err(|error| error.within(Place::Field("inflow_schedule")))?;
    check_features(&link.features, link.km, link.lanes)
}

fn check_count(what: &'static str, count: f64, limit: usize) -> Result<()> {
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
        Graph::new(&self.link_plans(), self.cell_width())
    }

    /// Whether two links start or end at one node.
    pub(super) fn has_junctions(&self) -> bool {
        let (mut starts, mut ends) = (HashSet::new(), HashSet::new());
        !self.links.iter().all(|link| starts.insert(&link.from) && ends.insert(&link.to))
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

    /// The links that the views of one road show. Unless it is given, it takes the first link at every node.
    pub fn route(&self, graph: &Graph) -> Result<Vec<usize>> {
        let mut route: Vec<usize> = Vec::new();
        for name in &self.network_view.route {
            let (link, last) = (self.link_named(name)?, route.pop());
            let from = last.unwrap_or(link);
            route.extend(
                graph
                    .way(from, link)
                    .ok_or_else(|| NetworkFault::NoRoute { from: self.links[from].name.clone(), to: name.clone() })?,
            );
            check_count(phrase("links on its route"), route.len() as f64, self.links.len())?;
        }
        let (mut next, mut seen) = (route.is_empty().then(|| graph.entrances().next().unwrap_or(0)), HashSet::new());
        while let Some(link) = next.filter(|&link| seen.insert(link)) {
            route.push(link);
            next = graph.after(link).first().copied();
        }
        Ok(route)
    }

    pub(super) fn check_network(&self) -> Result<()> {
        match () {
            () if !self.is_network() && *self.network_view == NetworkView::default() => return Ok(()),
            () if !self.is_network() => refuse!(NetworkFault::NeedsNetwork),
            () if !self.features.is_empty() => refuse!(NetworkFault::FeaturesOutsideLinks),
            () => {}
        }
        check_count(phrase("links"), self.links.len() as f64, MOST_LINKS)?;
        check_count(phrase("features"), self.all_features().count() as f64, MOST_FEATURES)?;
        let mut names = HashSet::new();
        for link in self.links.iter() {
            let unique = if names.insert(&link.name) { Ok(()) } else { Err(NetworkFault::Duplicate.into()) };
            unique.and_then(|()| check_link(link)).map_err(|error| error.within(Place::Link(link.name.clone())))?;
        }
        let cells = |link: &LinkPlan| (link.km * KM / self.cell_width()).round();
        check_count(phrase("cells"), self.links.iter().map(cells).sum(), MOST_CELLS)?;
        let graph = self.graph();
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

    fn at_link(&self, link: usize, fault: NetworkFault) -> Result<()> {
        Err(Fault::from(fault).within(Place::Link(self.links[link].name.clone())))
    }

    fn check_nodes(&self, graph: &Graph) -> Result<()> {
        let shares = graph.shares(&self.links);
        for node in &graph.nodes {
            let sum: f64 = node.leaving.iter().map(|&link| shares[link]).sum();
            for &index in node.leaving.iter().rev() {
                let (link, is_fed, node) = (&self.links[index], !node.arriving.is_empty(), node.name.clone());
                let fault = match () {
                    () if is_fed && link.inflow_per_h.is_some() => {
                        NetworkFault::NotAnEntrance { field: "inflow_per_h", node }
                    }
                    () if is_fed && !link.inflow_schedule.is_empty() => {
                        NetworkFault::NotAnEntrance { field: "inflow_schedule", node }
                    }
                    () if link.share.is_some() && !is_fed => NetworkFault::NothingToShare { node },
                    () if link.share.is_some() && (sum - 1.0).abs() > SHARE_ROUNDING => {
                        NetworkFault::Shares { node, sum }
                    }
                    () => continue,
                };
                return self.at_link(index, fault);
            }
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
        check_count(phrase("links on its route"), self.network_view.route.len() as f64, self.links.len().max(2))?;
        self.route(graph).map(drop).map_err(|error| error.within(Place::Field("route")))
    }
}
