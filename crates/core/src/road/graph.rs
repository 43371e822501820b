//! How the links of a network hang together.
//!
//! Links that follow each other without a junction form a chain, which is solved as one road. So the node
//! between them is an inner face, and no wave can see it.

use super::{LinkPlan, Signal, Trips, Turn};
use crate::units::KM;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::ops::Range;

/// A shorter link is lengthened to this, so that it does not shorten the steps.
pub const FEWEST_CELLS: usize = 2;
/// A shorter loop is joined to itself like two roads.
const FEWEST_CELLS_OF_A_RING: usize = 8;

/// All that decides how links hang together. Names that fit nothing are passed over.
#[derive(Default)]
pub struct Plans<'a> {
    pub links: &'a [LinkPlan],
    pub turns: &'a [Turn],
    pub signals: &'a [Signal],
    pub demand: &'a [Trips],
    /// Link transmission needs no whole cells, and no chain of more than one link.
    pub has_true_lengths: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: String,
    /// The links that end here.
    pub arriving: Vec<usize>,
    pub leaving: Vec<usize>,
    /// Its place in the list of signals.
    pub signal: Option<usize>,
    pub has_turns: bool,
    pub is_origin: bool,
    pub is_destination: bool,
    /// Whether chains meet here, or trips start, or a signal stands.
    pub is_junction: bool,
    /// Whether it lies within a chain.
    is_plain: bool,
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
    length: f64,
    /// The links for which its turns state a share, each with that.
    pub turns: Vec<(usize, f64)>,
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
    pub junctions: Vec<usize>,
    /// By entry of the demand: its origin and its destination.
    pub trips: Vec<[usize; 2]>,
    pub has_true_lengths: bool,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Downstream,
    Upstream,
}

impl Chain {
    pub fn ends(&self) -> [usize; 2] {
        [self.links[0], self.links[self.links.len() - 1]]
    }
}

impl Graph {
    pub fn new(links: &[LinkPlan], cell_width: f64) -> Self {
        Self::of(&Plans { links, ..Plans::default() }, cell_width)
    }

    pub fn of(&Plans { links, turns, signals, demand, has_true_lengths }: &Plans<'_>, cell_width: f64) -> Self {
        let (mut graph, mut known) = (Self { cell_width, has_true_lengths, ..Self::default() }, HashMap::new());
        for (index, link) in links.iter().enumerate() {
            let [from, to] = [&link.from, &link.to].map(|name| {
                *known.entry(name).or_insert_with(|| {
                    graph.nodes.push(Node { name: name.clone(), ..Node::default() });
                    graph.nodes.len() - 1
                })
            });
            graph.nodes[from].leaving.push(index);
            graph.nodes[to].arriving.push(index);
            let cells = graph.cells_in(link.km * KM);
            let length = if has_true_lengths { link.km * KM } else { cells as f64 * cell_width };
            graph.spans.push(Span { from, to, chain: usize::MAX, cells: 0..cells, length, turns: Vec::new() });
        }
        graph.add_turns(links, turns);
        for (index, signal) in signals.iter().enumerate() {
            known.get(&signal.node).into_iter().for_each(|&node| graph.nodes[node].signal = Some(index));
        }
        graph.trips =
            demand.iter().filter_map(|trips| Some([*known.get(&trips.from)?, *known.get(&trips.to)?])).collect();
        for &[origin, destination] in &graph.trips {
            (graph.nodes[origin].is_origin, graph.nodes[destination].is_destination) = (true, true);
        }
        for node in &mut graph.nodes {
            let is_marked = node.signal.is_some() || node.has_turns || node.is_origin || node.is_destination;
            let is_one_road = |from: usize, to: usize| {
                from == to || !(has_true_lengths || links[from].has_own_diagram() || links[to].has_own_diagram())
            };
            node.is_plain =
                !is_marked && matches!((&*node.arriving, &*node.leaving), (&[from], &[to]) if is_one_road(from, to));
        }
        // What is left after the first round lies on closed loops.
        for is_loop in [false, true] {
            for first in 0..links.len() {
                if graph.spans[first].chain == usize::MAX && (is_loop || !graph.nodes[graph.spans[first].from].is_plain)
                {
                    graph.add_chain(first, is_loop);
                }
            }
        }
        for chain in graph.chains.iter().filter(|chain| !chain.is_ring) {
            let [start, end] = [graph.spans[chain.ends()[0]].from, graph.spans[chain.ends()[1]].to];
            graph.nodes[start].is_junction |= graph.nodes[start].is_origin || !graph.nodes[start].arriving.is_empty();
            graph.nodes[end].is_junction |= graph.nodes[end].signal.is_some();
        }
        Self { junctions: (0..graph.nodes.len()).filter(|&node| graph.nodes[node].is_junction).collect(), ..graph }
    }

    fn add_turns(&mut self, links: &[LinkPlan], turns: &[Turn]) {
        let named = links.iter().map(|link| &link.name).zip(0..).filter(|_| !turns.is_empty());
        let known: HashMap<&String, usize> = named.collect();
        for turn in turns {
            if let Some((&from, &to)) = known.get(&turn.from).zip(known.get(&turn.to)) {
                self.spans[from].turns.push((to, turn.share));
                self.nodes[self.spans[from].to].has_turns = true;
            }
        }
    }

    pub fn cells_in(&self, length: f64) -> usize {
        ((length / self.cell_width).round() as usize).max(FEWEST_CELLS)
    }

    /// Whether a link or a junction leads to the start of a chain.
    pub fn is_fed(&self, chain: usize) -> bool {
        let start = &self.nodes[self.spans[self.chains[chain].links[0]].from];
        start.is_origin || !start.arriving.is_empty()
    }

    pub fn stated_share(&self, from: usize, to: usize) -> Option<f64> {
        self.spans[from].turns.iter().find(|turn| turn.0 == to).map(|turn| turn.1)
    }

    pub fn allows(&self, from: usize, to: usize) -> bool {
        self.stated_share(from, to) != Some(0.0)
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
                .filter(|node| node.is_plain)
                .map(|node| node.leaving[0])
                .filter(|&link| link != first);
        }
        self.chains.push(Chain { links, is_ring: is_loop && cells >= FEWEST_CELLS_OF_A_RING });
    }

    pub fn length(&self, link: usize) -> f64 {
        self.spans[link].length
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
                let is_open = |&&other: &&usize| match direction {
                    Direction::Downstream => self.allows(link, other),
                    Direction::Upstream => self.allows(other, link),
                };
                // The first link to reach a node is the cheapest, so a node without turns is gone through once.
                if !std::mem::replace(&mut is_reached[node], true) || self.nodes[node].has_turns {
                    let next = next.iter().filter(is_open).filter(|&&other| best[other].0.is_infinite());
                    open.extend(next.map(|&other| Reverse(((sum + cost(other)).to_bits(), other, Some(link)))));
                }
            }
        }
        best
    }

    /// By link: whether a way over links that are open leads from its start to `node`.
    pub fn leading_to(&self, node: usize, is_open: impl Fn(usize) -> bool) -> Vec<bool> {
        let (mut leads, mut found) = (vec![false; self.spans.len()], self.nodes[node].arriving.clone());
        while let Some(link) = found.pop() {
            if is_open(link) && !std::mem::replace(&mut leads[link], true) {
                found.extend(self.before(link).iter().filter(|&&other| !leads[other] && self.allows(other, link)));
            }
        }
        leads
    }

    /// The cheapest way from one node to another.
    pub fn way_between(&self, [from, to]: [usize; 2], cost: impl Fn(usize) -> f64) -> Option<Vec<usize>> {
        let best = self.least_costs(self.nodes[to].arriving.iter().copied(), Direction::Upstream, cost);
        let first = self.nodes[from].leaving.iter().copied().min_by(|&a, &b| best[a].0.total_cmp(&best[b].0))?;
        best[first].0.is_finite().then(|| std::iter::successors(Some(first), |&link| best[link].1).collect())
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
