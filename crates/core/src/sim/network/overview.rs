//! The whole network at one moment, and its figures.

use super::Network;
use super::chain::Chain;
use super::choice::CRAWL;
use crate::road::Graph;
use crate::scenario::{NetworkView, Scenario};
use crate::sim::{Reading, Readout, Snapshot};
use crate::solver::Tally;
use crate::solver::composition::TRUCKS;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub struct Overview {
    pub settings: Arc<Scenario>,
    pub graph: Arc<Graph>,
    places: Arc<OnceLock<Arc<[[f64; 2]]>>>,
    pub route: Vec<usize>,
    pub chains: Vec<Snapshot>,
    /// The flow that leaves each link.
    pub throughputs: Vec<f64>,
    pub shares: Vec<f64>,
}

/// At the present speeds.
pub(super) fn travel_time(now: &Snapshot, cells: Range<usize>) -> f64 {
    now.states[cells].iter().map(|state| now.road.cell_width / state.speed.max(CRAWL)).sum()
}

impl Overview {
    /// By node, east and north in km. They are laid out when first asked for.
    pub fn places(&self) -> &Arc<[[f64; 2]]> {
        self.places.get_or_init(|| self.settings.places(&self.graph).into())
    }

    /// The road that a link lies on, and its cells there.
    pub fn link(&self, link: usize) -> (&Snapshot, Range<usize>) {
        (&self.chains[self.graph.spans[link].chain], self.graph.spans[link].cells.clone())
    }

    pub fn travel_time(&self, link: usize) -> f64 {
        let (now, cells) = self.link(link);
        travel_time(now, cells)
    }
}

impl Network {
    /// The road that a link lies on, and its cells there.
    pub fn link(&self, link: usize) -> (&Snapshot, Range<usize>) {
        (&self.chains[self.graph.spans[link].chain].now, self.graph.spans[link].cells.clone())
    }

    /// The watched road with all that views can show of it.
    pub fn picture(&self) -> Snapshot {
        let population = self.chains[0].solver.population().cloned().map(Arc::new);
        let network = self.route.as_ref().map(|route| Arc::new(self.overview(&route.links)));
        Snapshot { population, network, ..self.watched().0.clone() }
    }

    fn overview(&self, route: &[usize]) -> Overview {
        let mut throughputs = vec![0.0; self.graph.spans.len()];
        for (chain, plan) in self.chains.iter().zip(&self.graph.chains) {
            plan.links
                .iter()
                .zip(&chain.throughputs)
                .for_each(|(&link, (_, meter))| throughputs[link] = meter.rate(self.time()));
        }
        Overview {
            settings: self.settings.clone(),
            graph: self.graph.clone(),
            places: self.places.clone(),
            route: route.to_vec(),
            chains: self.chains.iter().map(|chain| chain.now.clone()).collect(),
            throughputs,
            shares: self.choice.shares.clone(),
        }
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

    /// Gives `total` the counts of the whole network. What crosses a junction is neither in nor out.
    pub(super) fn add_up(&self, total: &mut Tally) {
        let sum = |value: &dyn Fn(&Tally, &Chain) -> f64| {
            self.chains.iter().map(|chain| value(&chain.now.tally, chain)).sum::<f64>()
        };
        total.at_start = sum(&|own, _| own.at_start);
        total.demanded = sum(&|own, chain| own.demanded - chain.all_crossed(0));
        total.entered = sum(&|own, chain| own.entered - chain.all_crossed(0));
        total.left = sum(&|own, chain| own.left - chain.all_crossed(1));
        total.trucks.at_start = sum(&|own, _| own.trucks.at_start);
        total.trucks.entered = sum(&|own, chain| own.trucks.entered - chain.crossed[TRUCKS][0].total);
        total.trucks.left = sum(&|own, chain| own.trucks.left - chain.crossed[TRUCKS][1].total);
        let tallies = || self.chains.iter().map(|chain| &chain.now.tally);
        total.steps = tallies().map(|own| own.steps).max().unwrap_or(0);
        total.cell_updates = tallies().map(|own| own.cell_updates).sum();
        total.floored_updates = tallies().map(|own| own.floored_updates).sum();
        total.lowest_speed = tallies().map(|own| own.lowest_speed).fold(f64::INFINITY, f64::min);
        total.highest_occupancy = tallies().map(|own| own.highest_occupancy).fold(0.0, f64::max);
    }

    /// The congested length and the vehicles that wait, if the watched road is a route and so may not have them all.
    pub fn queues(&self) -> Option<(f64, f64)> {
        self.route.as_ref()?;
        let waiting: f64 = self.chains.iter().flat_map(|chain| &chain.now.tally.waiting).sum();
        Some((self.chains.iter().map(|chain| chain.measurements.queue).sum(), waiting.max(0.0)))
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
        let mut whole =
            Readout { has_contrast: route.has_contrast, travel_time: route.travel_time, ..Readout::default() };
        for (chain, plan) in self.chains.iter().zip(&self.graph.chains) {
            let (own, is_exit) =
                (Readout::of(&chain.now, &chain.measurements), self.graph.after(plan.ends()[1]).is_empty());
            whole = Readout {
                regime: whole.regime.max(own.regime),
                vehicles: whole.vehicles + own.vehicles,
                waiting: whole.waiting + own.waiting,
                throughput: whole.throughput + f64::from(is_exit || plan.is_ring) * own.throughput,
                delay: whole.delay + own.delay,
                free_flow_delay: whole.free_flow_delay + own.free_flow_delay,
                queue_length: whole.queue_length + own.queue_length,
                total_time: whole.total_time + own.total_time,
                crashes: whole.crashes + own.crashes,
                floor_acts: whole.floor_acts || own.floor_acts,
                reverses: whole.reverses || own.reverses,
                is_overfull: whole.is_overfull || own.is_overfull,
                ..whole
            };
        }
        Readout { longest_queue: self.longest_queue.max(whole.queue_length), ..whole }
    }

    /// The readings that have not been taken. In a network, each has its link, and its position on that. With `is_over`, also the last, shorter intervals.
    pub fn readings(&self, since: f64, is_over: bool) -> Vec<(Option<usize>, Reading)> {
        let (graph, mut all) = (&self.graph, Vec::new());
        for (chain, plan) in self.chains.iter().zip(&graph.chains) {
            let unfinished = if is_over { chain.measurements.unfinished_readings(&chain.now) } else { Vec::new() };
            let readings = &chain.measurements.readings;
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
        of_route.chain(self.chains.iter_mut().map(|chain| &mut chain.measurements.readings))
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
