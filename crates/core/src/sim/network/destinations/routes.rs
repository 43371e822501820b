//! The next link of each commodity at the end of each queue.
//!
//! Drivers take the quickest way, and divide evenly among equal ones. Informed drivers also take a way that is slower
//! by T, with the weight 1 − T/indifference, if it brings them nearer. So none of them drives in a circle.

use crate::road::{Direction, Graph};

/// In seconds. Times that differ by less are equal.
const TIE: f64 = 1e-6;

/// Where a queue ends.
#[derive(Clone, Copy)]
pub struct End {
    pub node: usize,
    /// An origin has none.
    pub link: Option<usize>,
}

/// The commodities that take one way out of a node, in their order, each with the share of it that does.
pub type Takers = Vec<(u32, f64)>;

/// By queue, and then by way out.
pub struct Routes(pub Vec<Vec<Takers>>);

impl Routes {
    pub fn empty(graph: &Graph, ends: &[End]) -> Self {
        Self(ends.iter().map(|end| vec![Takers::new(); graph.nodes[end.node].leaving.len() + 1]).collect())
    }

    /// Adds a commodity that is bound for `destination`, and knows these `times` of the links.
    pub fn add(
        &mut self,
        graph: &Graph,
        ends: &[End],
        (commodity, destination): (usize, usize),
        times: &[f64],
        indifference: f64,
    ) {
        let last_links = graph.nodes[destination].arriving.iter().copied();
        let to_go = graph.least_costs(last_links, Direction::Upstream, |link| times[link]);
        for (ways, end) in self.0.iter_mut().zip(ends) {
            let leaving = &graph.nodes[end.node].leaving;
            if end.node == destination {
                ways[leaving.len()].push((commodity as u32, 1.0));
                continue;
            }
            let is_open = |&(_, &next): &(usize, &usize)| end.link.is_none_or(|link| graph.allows(link, next));
            let open = leaving.iter().enumerate().filter(is_open).filter(|&(_, &next)| to_go[next].0.is_finite());
            let best = open.clone().map(|(_, &next)| to_go[next].0).fold(f64::INFINITY, f64::min);
            let weights = open.map(|(way, &next)| match to_go[next].0 - best {
                loss if loss <= TIE => (way, 1.0),
                loss if loss < times[next] - TIE => (way, (1.0 - loss / indifference).max(0.0)),
                _ => (way, 0.0),
            });
            let sum: f64 = weights.clone().map(|own| own.1).sum();
            weights
                .filter(|own| own.1 > 0.0)
                .for_each(|(way, weight)| ways[way].push((commodity as u32, weight / sum)));
        }
    }

    /// The way out of one vehicle, by a `lot` between 0 and 1. What is left of that serves at the next node.
    pub fn way_of(&self, queue: usize, commodity: u32, lot: &mut f64) -> usize {
        let mut last = 0;
        for (way, takers) in self.0[queue].iter().enumerate() {
            let Ok(place) = takers.binary_search_by_key(&commodity, |taker| taker.0) else { continue };
            if *lot < takers[place].1 {
                *lot /= takers[place].1;
                return way;
            }
            (*lot, last) = (*lot - takers[place].1, way);
        }
        last
    }
}
