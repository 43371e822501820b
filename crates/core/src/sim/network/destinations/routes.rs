//! The next link of each commodity at the end of each queue.
//!
//! Drivers take the quickest way, and divide evenly among equal ones. Informed drivers also take a way that is slower
//! by T, with the weight 1 − T/indifference, if it brings them nearer. So none of them drives in a circle.

use super::places::{End, Places};
use crate::road::Direction;

/// In seconds. Times that differ by less are equal.
const TIE: f64 = 1e-6;
/// Shares are whole multiples of this. So they are exact in 32 bits, and add up to exactly 1.
const GRAIN: f64 = 1.0 / (1 << 24) as f64;

/// A commodity that takes a way out of a node, and the share of it that does.
#[derive(Clone, Copy, Default)]
pub struct Taker {
    pub commodity: u32,
    pub share: f32,
}

/// A step reads all of this, so it lies in one piece.
pub struct Routes {
    /// By queue: the place of its first way out among those of all queues.
    first_ways: Vec<usize>,
    /// By way out: the place of its first taker.
    first_takers: Vec<usize>,
    takers: Vec<Taker>,
}

/// Collects the takers, one commodity after another.
pub struct RouteFinder<'a> {
    places: &'a Places,
    first_ways: Vec<usize>,
    /// Each with its way out.
    found: Vec<(usize, Taker)>,
}

impl<'a> RouteFinder<'a> {
    pub fn new(places: &'a Places) -> Self {
        let mut first_ways = vec![0];
        for (queue, end) in places.ends.iter().enumerate() {
            first_ways.push(first_ways[queue] + places.graph.nodes[end.node].leaving.len() + 1);
        }
        Self { places, first_ways, found: Vec::new() }
    }

    /// `weights` are by way out.
    pub fn divide(&mut self, queue: usize, commodity: usize, weights: &[f64]) {
        let (all, mut sum, mut given) = (weights.iter().sum::<f64>(), 0.0, 0.0);
        for (way, weight) in weights.iter().enumerate().filter(|own| *own.1 > 0.0) {
            sum += weight;
            let share = (sum / all / GRAIN + 0.5) as u32 as f64 * GRAIN - given;
            given += share;
            self.found.push((self.first_ways[queue] + way, Taker { commodity: commodity as u32, share: share as f32 }));
        }
    }

    /// Adds a commodity for each destination, from the `first` on. They know these `times` of the links. Those that
    /// `are_new` have not yet left their origins, and need ways only where they will get to.
    pub fn add_destinations(&mut self, first: usize, times: &[f64], indifference: f64, are_new: bool) {
        let Places { graph, ends, destinations, entries, .. } = self.places;
        let (mut starts, mut weights) = (vec![Vec::new(); destinations.len()], Vec::new());
        entries.iter().for_each(|&[origin, destination]| starts[destination].push(self.places.queue_of(origin)));
        for ((commodity, &destination), starts) in (first..).zip(destinations).zip(starts) {
            let last_links = graph.nodes[destination].arriving.iter().copied();
            let to_go = graph.least_costs(last_links, Direction::Upstream, |link| times[link]);
            let (mut open, mut is_done) =
                (if are_new { starts } else { (0..ends.len()).collect() }, vec![false; ends.len()]);
            while let Some(queue) = open.pop() {
                if std::mem::replace(&mut is_done[queue], true) {
                    continue;
                }
                let (End { node, link }, leaving) = (ends[queue], &graph.nodes[ends[queue].node].leaving);
                let is_open = |next: usize| node != destination && link.is_none_or(|link| graph.allows(link, next));
                let time = |&next: &usize| if is_open(next) { to_go[next].0 } else { f64::INFINITY };
                let best = leaving.iter().map(time).fold(f64::INFINITY, f64::min);
                let weight = |next: &usize| match time(next) - best {
                    loss if loss <= TIE => 1.0,
                    loss if loss < times[*next] - TIE => (1.0 - loss / indifference).max(0.0),
                    _ => 0.0,
                };
                weights.clear();
                weights.extend(leaving.iter().map(weight).chain([f64::from(node == destination)]));
                self.divide(queue, commodity, &weights);
                let taken = leaving.iter().zip(&weights).filter(|own| are_new && *own.1 > 0.0);
                open.extend(taken.map(|(&next, _)| graph.spans[next].chain));
            }
        }
    }

    pub fn finish(self) -> Routes {
        let mut first_takers = vec![0; self.first_ways[self.places.ends.len()] + 1];
        self.found.iter().for_each(|&(way, _)| first_takers[way] += 1);
        (1..first_takers.len()).for_each(|way| first_takers[way] += first_takers[way - 1]);
        let mut takers = vec![Taker::default(); self.found.len()];
        for (way, taker) in self.found.into_iter().rev() {
            first_takers[way] -= 1;
            takers[first_takers[way]] = taker;
        }
        Routes { first_ways: self.first_ways, first_takers, takers }
    }
}

impl Routes {
    /// The commodities that take one way out of a queue, in their order.
    pub fn takers(&self, queue: usize, way: usize) -> &[Taker] {
        let way = self.first_ways[queue] + way;
        &self.takers[self.first_takers[way]..self.first_takers[way + 1]]
    }

    /// Each way out of a queue that any commodity takes, with those.
    pub fn ways(&self, queue: usize) -> impl Iterator<Item = (usize, &[Taker])> {
        let ends = self.first_takers[self.first_ways[queue]..=self.first_ways[queue + 1]].windows(2);
        ends.map(|ends| &self.takers[ends[0]..ends[1]]).enumerate().filter(|(_, takers)| !takers.is_empty())
    }

    /// The way out of one vehicle, by a `lot` between 0 and 1. What is left of that serves at the next node.
    pub fn way_of(&self, queue: usize, commodity: u32, lot: &mut f64) -> usize {
        let mut last = 0;
        for (way, takers) in self.ways(queue) {
            let Ok(place) = takers.binary_search_by_key(&commodity, |taker| taker.commodity) else { continue };
            let share = f64::from(takers[place].share);
            if *lot < share {
                *lot /= share;
                return way;
            }
            (*lot, last) = (*lot - share, way);
        }
        last
    }
}
