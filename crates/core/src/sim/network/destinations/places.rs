//! Where the queues of a network lie, and where its trips start and end. None of it changes in a run.

use crate::road::Graph;
use std::sync::Arc;

/// Where a queue ends.
#[derive(Clone, Copy)]
pub struct End {
    pub node: usize,
    /// An origin has none.
    pub link: Option<usize>,
}

pub struct Places {
    pub graph: Arc<Graph>,
    /// By queue: first those of the chains, and then those of the origins.
    pub ends: Vec<End>,
    /// Their nodes, in order.
    pub origins: Vec<usize>,
    pub destinations: Vec<usize>,
    /// By entry of the demand: its places in those two lists.
    pub entries: Vec<[usize; 2]>,
}

impl Places {
    pub fn new(graph: &Arc<Graph>) -> Self {
        let nodes = 0..graph.nodes.len();
        let origins: Vec<usize> = nodes.clone().filter(|&node| graph.nodes[node].is_origin).collect();
        let destinations: Vec<usize> = nodes.filter(|&node| graph.nodes[node].is_destination).collect();
        let of_chains =
            graph.chains.iter().map(|chain| End { node: graph.spans[chain.ends()[1]].to, link: Some(chain.ends()[1]) });
        let ends = of_chains.chain(origins.iter().map(|&node| End { node, link: None })).collect();
        let place = |list: &[usize], node: usize| list.partition_point(|&own| own < node);
        let entries = graph.trips.iter().map(|&[from, to]| [place(&origins, from), place(&destinations, to)]).collect();
        Self { graph: graph.clone(), ends, origins, destinations, entries }
    }

    pub fn origin_at(&self, node: usize) -> Option<usize> {
        self.graph.nodes[node].is_origin.then(|| self.origins.partition_point(|&own| own < node))
    }

    pub fn queue_of(&self, origin: usize) -> usize {
        self.graph.chains.len() + origin
    }

    /// In the order of the node's approaches.
    pub fn queues_at(&self, node: usize) -> impl Iterator<Item = usize> {
        let chains = self.graph.nodes[node].arriving.iter().map(|&link| self.graph.spans[link].chain);
        chains.chain(self.origin_at(node).map(|origin| self.queue_of(origin)))
    }
}
