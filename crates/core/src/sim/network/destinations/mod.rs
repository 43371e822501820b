//! Vehicles with destinations. The engine says how many pass each node, and this says who they are.
//!
//! Vehicles that drive alike are one commodity. The first has no destination. Then comes one for each destination,
//! and once any drivers are informed, another for each.

mod log;
mod places;
mod queue;
mod routes;

pub use log::TripFigures;

use super::choice::{CLOSED, Reports, RouteChoice};
use super::engine::Engine;
use crate::key::Key;
use crate::road::Graph;
use crate::scenario::Scenario;
use crate::solver::general_node::{Junction, NEGLIGIBLE};
use log::{Tracer, TripLog};
use places::Places;
use queue::Queue;
use routes::{RouteFinder, Routes, Taker};
use std::sync::Arc;

#[derive(Clone, Default)]
struct Origin {
    /// Each entry that starts vehicles now: its destination, and its flow.
    rates: Vec<(usize, f64)>,
    rate: f64,
    /// Its demand has joined its queue up to this time.
    until: f64,
    priority: f64,
}

/// Routes, with the numbers that they were found from.
type Found = (Arc<[f64]>, Arc<Routes>);

#[derive(Clone)]
pub struct Destinations {
    places: Arc<Places>,
    queues: Vec<Queue>,
    origins: Vec<Origin>,
    /// Those of the drivers who are not informed, and then those of the informed, if there have been any.
    routes: Vec<Found>,
    reports: Reports,
    informed_share: f64,
    meter: f64,
    log: TripLog,
    /// By destination.
    arrived: Vec<f64>,
    /// The vehicles that waited at the origins a second ago, and the time that all have waited there.
    waiting: f64,
    pub waited: f64,
    /// Tracers between two queues, each with the share of the step at which it crosses, and its way out.
    crossing: Vec<(f64, usize, Tracer)>,
    /// By way out of that node: its count before the step.
    entered: Vec<f64>,
}

/// The vehicles among `amounts` that take one way.
fn taking(takers: &[Taker], amounts: &[f64]) -> f64 {
    let (own, (fours, rest)) =
        (|taker: Taker| f64::from(taker.share) * amounts[taker.commodity as usize], takers.as_chunks::<4>());
    // Short sums do not wait for each other.
    let fours = fours.iter().map(|&[a, b, c, d]| (own(a) + own(b)) + (own(c) + own(d)));
    fours.sum::<f64>() + rest.iter().copied().map(own).sum::<f64>()
}

impl Destinations {
    pub fn new(graph: &Arc<Graph>, engine: &dyn Engine) -> Self {
        let places = Places::new(graph);
        let Places { ends, origins, destinations, .. } = &places;
        let mut queue = Queue::default();
        queue.widen(1 + destinations.len());
        let mut all = Self {
            queues: vec![queue; ends.len()],
            origins: vec![Origin::default(); origins.len()],
            arrived: vec![0.0; destinations.len()],
            places: Arc::new(places),
            routes: Vec::new(),
            reports: Reports::default(),
            informed_share: 0.0,
            meter: 0.0,
            log: TripLog::default(),
            waiting: 0.0,
            waited: 0.0,
            crossing: Vec::new(),
            entered: Vec::new(),
        };
        for (chain, plan) in graph.chains.iter().enumerate() {
            all.enter(chain, plan.links.iter().map(|&link| engine.traffic(link).vehicles).sum(), 0.0);
        }
        all
    }

    /// Takes up changed settings.
    pub fn follow(&mut self, settings: &Scenario, choice: &RouteChoice, engine: &dyn Engine) {
        let places @ Places { graph, destinations, origins, .. } = &*self.places.clone();
        // Those who are already beyond the last fork still get through a link that has been closed.
        let time = |link: usize| if settings.links[link].is_closed() { CLOSED } else { engine.free_time(link) };
        let numbers: Arc<[f64]> = (0..graph.spans.len()).map(time).chain(choice.shares.iter().copied()).collect();
        if self.routes.first().is_none_or(|known| known.0 != numbers) {
            let mut routes = RouteFinder::new(places);
            for (chain, link) in graph.chains.iter().map(|chain| chain.ends()[1]).enumerate() {
                let mut shares = vec![0.0; graph.after(link).len() + 1];
                choice.turn(graph, link, |way| choice.shares[graph.after(link)[way]], &mut shares);
                routes.divide(chain, 0, &shares);
            }
            routes.add_destinations(1, &numbers, 0.0, self.routes.is_empty());
            self.routes.splice(..self.routes.len().min(1), [(numbers, Arc::new(routes.finish()))]);
        }
        (self.informed_share, self.meter) =
            (settings.number(Key::INFORMED_SHARE), settings.values.si(Key::ORIGIN_METER));
        if self.informed_share > 0.0 && self.routes.len() == 1 {
            self.queues.iter_mut().for_each(|queue| queue.widen(1 + 2 * destinations.len()));
            self.route_the_informed(settings, &self.routes[0].0.clone()[..graph.spans.len()]);
        }
        for (origin, &node) in self.origins.iter_mut().zip(origins) {
            origin.priority =
                graph.nodes[node].leaving.iter().map(|&link| settings.links[link].lanes).max().unwrap_or(1).into();
        }
        self.log.next_change = engine.time();
    }

    /// Whether any driver has been informed. Some may still be on their way.
    pub fn has_informed(&self) -> bool {
        self.routes.len() > 1
    }

    pub fn inform(&mut self, settings: &Scenario, time: f64, travel_time: impl Fn(usize) -> f64) {
        self.reports.add(time, (0..settings.links.len()).map(travel_time).collect());
        self.reports
            .known(settings, time)
            .cloned()
            .into_iter()
            .for_each(|times| self.route_the_informed(settings, &times));
    }

    fn route_the_informed(&mut self, settings: &Scenario, times: &[f64]) {
        let indifference = settings.number(Key::INDIFFERENCE);
        let times = settings.links.iter().zip(times).map(|(link, &time)| if link.is_closed() { CLOSED } else { time });
        let numbers: Arc<[f64]> = times.chain([indifference]).collect();
        if self.routes.get(1).is_none_or(|known| known.0 != numbers) {
            let mut routes = RouteFinder::new(&self.places);
            routes.add_destinations(1 + self.arrived.len(), &numbers, indifference, self.routes.len() == 1);
            self.routes.splice(1.., [(numbers, Arc::new(routes.finish()))]);
        }
    }

    /// At the end of each second.
    pub fn tick(&mut self, time: f64) {
        let waiting = self.waiting(time);
        self.waited += 0.5 * (std::mem::replace(&mut self.waiting, waiting) + waiting) * f64::from(time > 0.0);
    }

    /// Reads the demand of the second that begins at `time`, and starts its tracers.
    pub fn begin_second(&mut self, settings: &Scenario, time: f64) {
        let Places { entries, destinations, .. } = &*self.places;
        if time >= self.log.next_change {
            self.log.read(&settings.demand, time);
            self.origins.iter_mut().for_each(|origin| (origin.rates, origin.rate) = Default::default());
            for (&[origin, destination], rate) in entries.iter().zip(self.log.rates()).filter(|own| own.1 > 0.0) {
                self.origins[origin].rates.push((destination, rate));
                self.origins[origin].rate += rate;
            }
        }
        self.origins.iter_mut().for_each(|origin| origin.until = time);
        while let Some((start, mut tracer)) = self.log.start_next(time + 1.0, self.informed_share) {
            let [origin, destination] = entries[tracer.entry as usize];
            let queue = &mut self.queues[self.places.queue_of(origin)];
            let number = queue.entered + self.origins[origin].rate * (start - time).max(0.0);
            let commodity = (1 + destination) as u32 + tracer.commodity * destinations.len() as u32;
            (tracer.number, tracer.commodity) = (number, commodity);
            queue.tracers.push_back(tracer);
        }
    }

    /// Whether vehicles start or wait at a node.
    pub fn is_starting(&self, node: usize) -> bool {
        let is_busy = |origin: usize| {
            self.origins[origin].rate > 0.0 || self.queues[self.places.queue_of(origin)].vehicles() > 1e-12
        };
        self.places.origin_at(node).is_some_and(is_busy)
    }

    /// See [`super::turning::Turning::divide`].
    pub fn divide(&mut self, node: usize, junction: &mut Junction, [from, to]: [f64; 2]) {
        if let Some(place) = self.places.origin_at(node) {
            let (origin, queue) = (&mut self.origins[place], &mut self.queues[self.places.queue_of(place)]);
            let duration = to - std::mem::replace(&mut origin.until, to);
            let parts = [1.0 - self.informed_share, self.informed_share];
            if origin.rate > 0.0 {
                let amounts = queue.push(from, origin.rate * duration, queue.head.amounts.len());
                for (amounts, part) in amounts[1..].chunks_mut(self.arrived.len()).zip(parts) {
                    origin.rates.iter().for_each(|&(destination, rate)| amounts[destination] += part * rate * duration);
                }
            }
            let room: f64 = junction.supplies.iter().filter(|supply| supply.is_finite()).sum();
            junction.add(room.min(self.meter * (to - from)), origin.priority);
        }
        for (approach, index) in self.places.queues_at(node).enumerate() {
            let (queue, demand) = (&mut self.queues[index], junction.approaches[approach].demand);
            if demand <= 0.0 {
                continue;
            }
            queue.fill_head(demand);
            let shares = junction.shares_mut(approach);
            for (_, routes) in &self.routes {
                routes.ways(index).for_each(|(way, takers)| shares[way] += taking(takers, &queue.head.amounts));
            }
            queue.head.vehicles = shares.iter().sum();
            shares.iter_mut().for_each(|share| *share /= queue.head.vehicles.max(f64::MIN_POSITIVE));
            queue.shares.clear();
            queue.shares.extend_from_slice(shares);
            junction.approaches[approach].demand = demand.min(queue.head.vehicles);
        }
    }

    /// Moves on the vehicles that have left each approach of a node in a span of time.
    pub fn pass(&mut self, node: usize, vehicles: impl Iterator<Item = f64>, [from, to]: [f64; 2]) {
        let Self { places, queues, routes, crossing, entered, arrived, log, .. } = self;
        let leaving = &places.graph.nodes[node].leaving;
        let queue_after = |way: usize| leaving.get(way).map(|&link| places.graph.spans[link].chain);
        let moving = places.queues_at(node).zip(vehicles).filter(|moving| moving.1 > 0.0);
        crossing.clear();
        entered.clear();
        entered.extend(leaving.iter().map(|&link| queues[places.graph.spans[link].chain].entered));
        for (index, vehicles) in moving {
            let mut amounts = std::mem::take(&mut queues[index].head.amounts);
            let part = (vehicles / queues[index].head.vehicles).min(1.0);
            for way in 0..=leaving.len() {
                let turning = part * queues[index].head.vehicles * queues[index].shares[way];
                let moved = |taker: &Taker| part * f64::from(taker.share) * amounts[taker.commodity as usize];
                let takers = routes.iter().map(|(_, routes)| routes.takers(index, way));
                match queue_after(way) {
                    _ if turning <= 0.0 => {}
                    Some(next) => {
                        let into = queues[next].push(from, turning, amounts.len());
                        takers.flatten().for_each(|taker| into[taker.commodity as usize] += moved(taker));
                    }
                    None => {
                        let (bound, count) = (takers.flatten().filter(|taker| taker.commodity > 0), arrived.len());
                        bound.for_each(|taker| arrived[(taker.commodity as usize - 1) % count] += moved(taker));
                    }
                }
            }
            amounts.iter_mut().for_each(|amount| *amount -= part * *amount);
            let queue = &mut queues[index];
            (queue.head.amounts, queue.head.vehicles) = (amounts, (1.0 - part) * queue.head.vehicles);
            queue.left += vehicles;
            while let Some(mut tracer) = queue.tracers.pop_front_if(|tracer| tracer.number <= queue.left) {
                let moment = (1.0 - (queue.left - tracer.number) / vehicles).max(0.0);
                let own_routes = &routes[usize::from(tracer.commodity as usize > arrived.len())].1;
                let way = own_routes.way_of(index, tracer.commodity, &mut tracer.lot);
                match way < leaving.len() {
                    true => crossing.push((moment, way, tracer)),
                    false => log.arrive(&tracer, from + moment * (to - from)),
                }
            }
        }
        crossing.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &mut (moment, way, mut tracer) in crossing {
            let queue = &mut queues[places.graph.spans[leaving[way]].chain];
            tracer.number = entered[way] + moment * (queue.entered - entered[way]);
            queue.tracers.push_back(tracer);
        }
    }

    /// Vehicles without a destination come onto a chain.
    pub fn enter(&mut self, chain: usize, vehicles: f64, time: f64) {
        if vehicles > 0.0 {
            let commodities = self.queues[chain].head.amounts.len();
            self.queues[chain].push(time, vehicles, commodities)[0] += vehicles;
        }
    }

    /// The vehicles that have come onto a chain or were there at the start, and those that have left it.
    pub fn counts(&self, chain: usize) -> [f64; 2] {
        [self.queues[chain].entered, self.queues[chain].left]
    }

    /// See [`super::turning::Turning::wants`].
    pub fn wants(&self, link: usize, way: usize) -> bool {
        let Queue { head, shares, .. } = &self.queues[self.places.graph.spans[link].chain];
        shares.get(way).is_some_and(|share| share * head.vehicles > NEGLIGIBLE)
    }

    pub fn waiting_at(&self, node: usize, time: f64) -> f64 {
        self.places.origin_at(node).map_or(0.0, |origin| self.waiting_in(origin, time))
    }

    /// The demand of a step joins its queue as the step begins.
    fn waiting_in(&self, origin: usize, time: f64) -> f64 {
        let Origin { rate, until, .. } = self.origins[origin];
        (self.queues[self.places.queue_of(origin)].vehicles() - rate * (until - time).max(0.0)).max(0.0)
    }

    /// At all origins.
    pub fn waiting(&self, time: f64) -> f64 {
        (0..self.origins.len()).map(|origin| self.waiting_in(origin, time)).sum()
    }

    /// The share of a chain's vehicles that is bound for a node, unless it is empty.
    pub fn share_bound_for(&self, node: usize, chain: usize) -> Option<f64> {
        let (place, queue) = (self.places.destinations.binary_search(&node).ok()?, &self.queues[chain]);
        let bound = queue.packets().flat_map(|packet| packet.amounts[1 + place..].iter().step_by(self.arrived.len()));
        (queue.vehicles() > 0.01).then(|| bound.sum::<f64>() / queue.vehicles())
    }

    pub fn figures(&self, time: f64) -> Vec<TripFigures> {
        self.log.figures(time, &self.arrived, |entry| self.places.entries[entry][1])
    }

    /// Its memory, in cells of a fluid model.
    pub fn size_in_cells(&self) -> usize {
        let numbers = |queue: &Queue| queue.packets().count() * queue.head.amounts.len() + 5 * queue.tracers.len();
        (self.queues.iter().map(numbers).sum::<usize>() + 9 * self.places.entries.len()) / 60
    }
}
