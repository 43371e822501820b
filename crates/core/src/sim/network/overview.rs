//! The whole network at one moment, and its figures.

use super::engine::Measured;
use super::{Gridlock, Network, TripFigures};
use crate::road::Graph;
use crate::scenario::{NetworkView, Scenario};
use crate::sim::{Census, Counts, Reading, Readout, Snapshot};
use crate::solver::Tally;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub struct Overview {
    pub settings: Arc<Scenario>,
    pub graph: Arc<Graph>,
    places: Arc<OnceLock<Arc<[[f64; 2]]>>>,
    pub route: Vec<usize>,
    pub links: Vec<LinkTraffic>,
    pub census: Census,
    pub shares: Vec<f64>,
    /// By entry of the demand.
    pub trips: Vec<TripFigures>,
    /// By node: the vehicles that wait to start a trip.
    pub waiting: Vec<f64>,
    /// By link: the share of its vehicles that is bound for the chosen destination. Empty without one.
    pub bound_shares: Vec<Option<f64>>,
    pub gridlock: Option<Gridlock>,
}

pub struct LinkTraffic {
    /// For each of some equal parts: its traffic as a history keeps it, and its lanes.
    pub cells: Vec<([f32; 3], f32)>,
    /// The vehicles that have passed its start, and its end.
    pub passed: [f64; 2],
    /// At the start of its chain.
    pub waiting: f64,
    pub vehicles: f64,
    pub queue_length: f64,
    /// The flow past its end in the last minute.
    pub throughput: f64,
    /// At the present speeds.
    pub travel_time: f64,
}

impl Overview {
    /// By node, east and north in km. They are laid out when first asked for.
    pub fn places(&self) -> &Arc<[[f64; 2]]> {
        self.places.get_or_init(|| self.settings.places(&self.graph).into())
    }
}

impl Network {
    /// The road that a link lies on, and its cells there.
    pub fn link(&self, link: usize) -> (Cow<'_, Snapshot>, Range<usize>) {
        self.engine.link(link)
    }

    /// The watched road with all that views can show of it.
    pub fn picture(&self) -> Snapshot {
        let population = self.engine.population().cloned().map(Arc::new);
        let network = self.route.as_ref().map(|route| Arc::new(self.overview(&route.links)));
        Snapshot { population, network, ..self.watched().0.clone() }
    }

    fn overview(&self, route: &[usize]) -> Overview {
        let (graph, destinations) = (&self.graph, self.turning.destinations.as_deref());
        let chosen = self.settings.network_view.destination.as_ref();
        let chosen = chosen.and_then(|name| graph.nodes.iter().position(|node| node.name == *name));
        let bound = destinations
            .zip(chosen)
            .map(|(own, node)| graph.spans.iter().map(move |span| own.share_bound_for(node, span.chain)));
        Overview {
            settings: self.settings.clone(),
            graph: self.graph.clone(),
            places: self.places.clone(),
            route: route.to_vec(),
            links: (0..self.graph.spans.len()).map(|link| self.engine.traffic(link)).collect(),
            census: self.engine.census(),
            shares: self.shares(),
            trips: destinations.map_or(Vec::new(), |own| own.figures(self.time())),
            waiting: (0..graph.nodes.len())
                .map(|node| destinations.map_or(0.0, |own| own.waiting_at(node, self.time())))
                .collect(),
            bound_shares: bound.into_iter().flatten().collect(),
            gridlock: self.gridlock.found.clone(),
        }
    }

    /// By link: its share of the traffic at its start. Where each link turns in its own way, that is the share so far.
    fn shares(&self) -> Vec<f64> {
        let mut shares = self.turning.choice.shares.clone();
        for node in self.graph.nodes.iter().filter(|node| node.has_turns || self.settings.has_trips()) {
            let all: f64 = node.leaving.iter().map(|&link| self.engine.passed(link)[0]).sum();
            node.leaving
                .iter()
                .filter(|_| all > 0.0)
                .for_each(|&link| shares[link] = self.engine.passed(link)[0] / all);
        }
        shares
    }

    pub(super) fn waiting_at_origins(&self) -> f64 {
        self.turning.destinations.as_ref().map_or(0.0, |own| own.waiting(self.time()))
    }

    /// The distance that all vehicles have driven, by the counts at the ends of each link.
    fn distance(&self) -> f64 {
        (0..self.graph.spans.len())
            .map(|link| 0.5 * self.engine.passed(link).iter().sum::<f64>() * self.graph.length(link))
            .sum()
    }

    fn measured(&self) -> impl Iterator<Item = Measured<'_>> {
        (0..).map_while(|index| self.engine.measured(index))
    }

    /// Looks at it in another way. Returns whether the route is new, so that its record begins here.
    pub fn watch(&mut self, network_view: &Arc<NetworkView>) -> bool {
        let is_new = network_view.route != self.settings.network_view.route;
        if network_view.nodes != self.settings.network_view.nodes {
            self.places = Arc::default();
        }
        Arc::make_mut(&mut self.settings).network_view = network_view.clone();
        if is_new {
            self.lay_route(None);
        }
        is_new
    }

    /// Puts in the figures of all links, if the watched road is a route and so may not have them all.
    pub fn complete(&self, counts: &mut Counts) {
        let Some(Tally { at_start, demanded, entered, left, .. }) = self.route.as_ref().map(|route| &route.now.tally)
        else {
            return;
        };
        (counts.queue_length, counts.waiting) = (self.engine.queue_length(), (demanded - entered).max(0.0));
        (counts.accumulation, counts.distance) = (at_start + entered - left, self.distance());
    }

    /// The wave speed and the travel time are those of the watched road, and the rest is of all roads.
    pub fn readout(&self) -> Readout {
        let (now, measurements) = self.watched();
        Readout { wave_speed: measurements.wave_speed(now), ..self.readout_without_waves() }
    }

    pub fn readout_without_waves(&self) -> Readout {
        let (now, measurements) = self.watched();
        let route = Readout::of(now, measurements);
        if self.route.is_none() {
            return route;
        }
        let (whole, waited) = (self.engine.readout(), self.turning.destinations.as_ref().map_or(0.0, |own| own.waited));
        Readout {
            has_contrast: route.has_contrast,
            travel_time: route.travel_time,
            longest_queue: self.longest_queue.max(whole.queue_length),
            waiting: whole.waiting + self.waiting_at_origins(),
            delay: whole.delay + waited,
            free_flow_delay: whole.free_flow_delay + waited,
            total_time: whole.total_time + waited,
            distance: self.distance(),
            ..whole
        }
    }

    /// The readings that have not been taken. In a network, each has its link, and its position on that. With `is_over`, also the last, shorter intervals.
    pub fn readings(&self, since: f64, is_over: bool) -> Vec<(Option<usize>, Reading)> {
        let (graph, mut all) = (&self.graph, Vec::new());
        for Measured { chain, now, measurements } in self.measured() {
            let unfinished = if is_over { measurements.unfinished_readings(now) } else { Vec::new() };
            let (readings, plan) = (&measurements.readings, &graph.chains[chain]);
            for reading in
                readings[readings.partition_point(|reading| reading.time <= since)..].iter().cloned().chain(unfinished)
            {
                let start = |link: usize| graph.spans[link].cells.start as f64 * graph.cell_width;
                let link =
                    plan.links[plan.links.partition_point(|&link| start(link) < reading.position + 1e-6).max(1) - 1];
                let position = (reading.position - start(link)).max(0.0);
                all.push((self.route.is_some().then_some(link), Reading { position, ..reading }));
            }
        }
        all.sort_by(|a, b| a.1.time.total_cmp(&b.1.time));
        all
    }

    fn reading_lists(&mut self) -> impl Iterator<Item = &mut Vec<Reading>> {
        let of_route = self.route.iter_mut().map(|route| &mut route.measurements.readings);
        of_route.chain(self.engine.readings())
    }

    /// Returns the readings of the watched road, and forgets those of all roads.
    pub fn take_readings(&mut self) -> Vec<Reading> {
        self.reading_lists().map(std::mem::take).reduce(|watched, _| watched).unwrap_or_default()
    }

    /// Exchanges the readings that have not been taken with those of a copy.
    pub fn swap_readings(&mut self, copy: &mut Self) {
        self.reading_lists().zip(copy.reading_lists()).for_each(|(own, other)| std::mem::swap(own, other));
    }
}
