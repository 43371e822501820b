//! How the links of a network hang together.
//!
//! Links that follow each other without a junction form a chain, which is solved as one road. So the node
//! between them is an inner face, and no wave can see it.

use super::{Feature, Features, Schedule};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};
use std::ops::Range;

/// A shorter link is lengthened to this, so that it does not shorten the steps.
pub const FEWEST_CELLS: usize = 2;
/// A shorter loop is joined to itself like two roads.
const FEWEST_CELLS_OF_A_RING: usize = 8;

/// One road of a network, in one direction.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Link", deny_unknown_fields)]
pub struct LinkPlan {
    /// Its name, by which keys and results call it.
    pub name: String,
    /// The node at its start.
    pub from: String,
    /// The node at its end.
    pub to: String,
    /// Its length.
    pub km: f64,
    /// Its lane count, wherever no feature changes it.
    #[serde(default = "one_lane")]
    pub lanes: u32,
    /// The demand of each lane, if it is an entrance. Without one, it has the scenario's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inflow_per_h: Option<f64>,
    /// A factor on that demand, over time.
    #[serde(default, skip_serializing_if = "Schedule::is_empty")]
    pub inflow_schedule: Schedule,
    /// Its weight in a full merge at its end. Without one, that is its lane count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub priority: Option<f64>,
    /// The part of the traffic at its start that takes it. Without one, it gets an equal part of the rest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<f64>,
    /// What stands on it, with km from its start.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pub features: Features,
}

fn one_lane() -> u32 {
    1
}

impl LinkPlan {
    /// Whether a blockage closes all its lanes.
    pub fn is_blocked(&self, time: f64) -> bool {
        self.features
            .iter()
            .any(|feature| matches!(feature, Feature::Blockage { open_lanes: 0.0, .. }) && feature.acts(time))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: String,
    /// The links that end here.
    pub arriving: Vec<usize>,
    pub leaving: Vec<usize>,
}

/// Where a link lies.
#[derive(Clone, Debug, Default)]
pub struct Span {
    /// The node at its start.
    pub from: usize,
    pub to: usize,
    pub chain: usize,
    /// Within its chain.
    pub cells: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Chain {
    pub links: Vec<usize>,
    pub is_ring: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub cell_width: f64,
    pub nodes: Vec<Node>,
    /// By link.
    pub spans: Vec<Span>,
    pub chains: Vec<Chain>,
    /// The nodes at which chains meet.
    pub junctions: Vec<usize>,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Downstream,
    Upstream,
}

impl Node {
    fn is_plain(&self) -> bool {
        (self.arriving.len(), self.leaving.len()) == (1, 1)
    }
}

impl Chain {
    pub fn ends(&self) -> [usize; 2] {
        [self.links[0], self.links[self.links.len() - 1]]
    }
}

impl Graph {
    pub fn new(links: &[LinkPlan], cell_width: f64) -> Self {
        let (mut graph, mut known) = (Self { cell_width, ..Self::default() }, HashMap::new());
        for (index, link) in links.iter().enumerate() {
            let [from, to] = [&link.from, &link.to].map(|name| {
                *known.entry(name).or_insert_with(|| {
                    graph.nodes.push(Node { name: name.clone(), ..Node::default() });
                    graph.nodes.len() - 1
                })
            });
            graph.nodes[from].leaving.push(index);
            graph.nodes[to].arriving.push(index);
            let cells = ((link.km * crate::units::KM / cell_width).round() as usize).max(FEWEST_CELLS);
            graph.spans.push(Span { from, to, chain: usize::MAX, cells: 0..cells });
        }
        // What is left after the first round lies on closed loops.
        for is_loop in [false, true] {
            for first in 0..links.len() {
                if graph.spans[first].chain == usize::MAX
                    && (is_loop || !graph.nodes[graph.spans[first].from].is_plain())
                {
                    graph.add_chain(first, is_loop);
                }
            }
        }
        let fed = (0..graph.chains.len()).filter(|&chain| !graph.chains[chain].is_ring && graph.is_fed(chain));
        let junctions: BTreeSet<usize> = fed.map(|chain| graph.spans[graph.chains[chain].links[0]].from).collect();
        Self { junctions: junctions.into_iter().collect(), ..graph }
    }

    /// Whether any link leads to the start of a chain.
    pub fn is_fed(&self, chain: usize) -> bool {
        !self.before(self.chains[chain].links[0]).is_empty()
    }

    pub fn is_one_road(&self) -> bool {
        self.chains.len() == 1 && self.junctions.is_empty()
    }

    /// Whether it is one road, and `route` is all of that.
    pub fn is_whole_road(&self, route: &[usize]) -> bool {
        self.is_one_road() && self.chains[0].links == route
    }

    fn add_chain(&mut self, first: usize, is_loop: bool) {
        let (mut links, mut cells, mut next) = (Vec::new(), 0, Some(first));
        while let Some(link) = next {
            let span = &mut self.spans[link];
            (span.chain, span.cells) = (self.chains.len(), cells..cells + span.cells.len());
            cells = span.cells.end;
            links.push(link);
            next = Some(&self.nodes[span.to])
                .filter(|node| node.is_plain())
                .map(|node| node.leaving[0])
                .filter(|&link| link != first);
        }
        self.chains.push(Chain { links, is_ring: is_loop && cells >= FEWEST_CELLS_OF_A_RING });
    }

    pub fn length(&self, link: usize) -> f64 {
        self.spans[link].cells.len() as f64 * self.cell_width
    }

    pub fn cells(&self) -> usize {
        self.spans.iter().map(|span| span.cells.len()).sum()
    }

    pub fn before(&self, link: usize) -> &[usize] {
        &self.nodes[self.spans[link].from].arriving
    }

    pub fn after(&self, link: usize) -> &[usize] {
        &self.nodes[self.spans[link].to].leaving
    }

    pub fn entrances(&self) -> impl Iterator<Item = usize> {
        (0..self.spans.len()).filter(|&link| self.before(link).is_empty())
    }

    pub fn exits(&self) -> impl Iterator<Item = usize> {
        (0..self.spans.len()).filter(|&link| self.after(link).is_empty())
    }

    /// By link: the least sum of `cost` over a way from one of `starts`, both ends included, and the link before it.
    /// It is infinite where no way leads.
    pub fn least_costs(
        &self,
        starts: impl Iterator<Item = usize>,
        direction: Direction,
        cost: impl Fn(usize) -> f64,
    ) -> Vec<(f64, Option<usize>)> {
        let (mut best, mut is_reached) = (vec![(f64::INFINITY, None); self.spans.len()], vec![false; self.nodes.len()]);
        // The bits of positive numbers are in their order.
        let mut open: BinaryHeap<_> = starts.map(|link| Reverse((cost(link).to_bits(), link, None))).collect();
        while let Some(Reverse((bits, link, before))) = open.pop() {
            let sum = f64::from_bits(bits);
            if sum < best[link].0 {
                best[link] = (sum, before);
                let (node, next) = match direction {
                    Direction::Downstream => (self.spans[link].to, self.after(link)),
                    Direction::Upstream => (self.spans[link].from, self.before(link)),
                };
                // The first link to reach a node is the cheapest, so each node is gone through once.
                if !std::mem::replace(&mut is_reached[node], true) {
                    open.extend(next.iter().map(|&other| Reverse(((sum + cost(other)).to_bits(), other, Some(link)))));
                }
            }
        }
        best
    }

    /// The shortest, with both ends.
    pub fn way(&self, from: usize, to: usize) -> Option<Vec<usize>> {
        let best = self.least_costs(std::iter::once(from), Direction::Downstream, |link| self.length(link));
        let mut way: Vec<usize> = std::iter::successors(Some(to), |&link| best[link].1).collect();
        way.reverse();
        best[to].0.is_finite().then_some(way)
    }

    /// By link: its share of what passes the node at its start. Those without one divide the rest.
    pub fn shares(&self, links: &[LinkPlan]) -> Vec<f64> {
        let mut shares = vec![0.0; links.len()];
        for Node { leaving, .. } in &self.nodes {
            let given: f64 = leaving.iter().filter_map(|&link| links[link].share).sum();
            let others = leaving.iter().filter(|&&link| links[link].share.is_none()).count() as f64;
            leaving
                .iter()
                .for_each(|&link| shares[link] = links[link].share.unwrap_or((1.0 - given).max(0.0) / others));
        }
        shares
    }
}
