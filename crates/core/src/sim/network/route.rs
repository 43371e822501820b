//! A route through the network as one road, for all that watches a road. Its junctions look like ramps.

use super::Network;
use super::builder::Builder;
use crate::road::{Diagrams, Feature, Joint};
use crate::scenario::Corridor;
use crate::sim::Snapshot;
use crate::sim::control::controls::Controls;
use crate::sim::measuring::measurements::RunMeasurements;
use crate::solver::Conditions;
use crate::units::KM;
use std::sync::Arc;

#[derive(Clone)]
pub struct Route {
    pub links: Vec<usize>,
    /// Its traffic. The totals in the tally are those of the whole network.
    pub now: Snapshot,
    pub measurements: RunMeasurements,
    /// By entry of the route's road.
    sources: Vec<Source>,
}

#[derive(Clone, Copy)]
enum Source {
    /// An entry of this chain's road.
    Entry { chain: usize, entry: usize },
    /// What enters the route's link at this place in its list from other links.
    Junction(usize),
}

fn ramps(features: &[Feature]) -> usize {
    features.iter().filter(|feature| matches!(feature, Feature::OnRamp { .. })).count()
}

impl Network {
    /// Takes up the scenario's route. It goes on with the measurements of the route `before`, or without one begins anew.
    pub(super) fn lay_route(&mut self, before: Option<Box<Route>>) {
        if !self.settings.is_network() {
            return;
        }
        let mut links = self.settings.route(&self.graph).unwrap_or(vec![0]);
        // The way of the first trips can change with an event, but a record cannot.
        if let Some(before) = before.as_ref().filter(|before| before.links != links) {
            let names = before.links.iter().map(|&link| self.settings.links[link].name.clone()).collect();
            Arc::make_mut(&mut Arc::make_mut(&mut self.settings).network_view).route = names;
            links.clone_from(&before.links);
        }
        let (settings, graph) = (&*self.settings, &*self.graph);
        let (corridor, mut ramps_before) = (Corridor::new(settings, graph, &links), vec![0; graph.spans.len()]);
        for pair in graph.chains.iter().flat_map(|chain| chain.links.windows(2)) {
            ramps_before[pair[1]] = ramps_before[pair[0]] + ramps(&settings.links[pair[0]].features);
        }
        let mut sources = vec![Source::Entry { chain: graph.spans[links[0]].chain, entry: 0 }];
        for &link in &links {
            let entries = (1..=ramps(&settings.links[link].features)).map(|own| ramps_before[link] + own);
            sources.extend(entries.map(|entry| Source::Entry { chain: graph.spans[link].chain, entry }));
        }
        let seen = corridor.scenario();
        let (mut features, mut joints): (Vec<Feature>, _) =
            (seen.features.iter().cloned().chain(corridor.lane_counts()).collect(), Vec::new());
        for (place, &(link, start_km, _)) in corridor.legs.iter().enumerate() {
            let (joins, leaves) =
                (place > 0 && graph.before(link).len() > 1, place > 0 && graph.after(links[place - 1]).len() > 1);
            let (at_km, length_m) = (start_km - 0.75 * graph.cell_width / KM, 0.5 * graph.cell_width);
            features.extend(leaves.then(|| Feature::off_ramp(at_km, length_m, 1.0 - self.turning.choice.shares[link])));
            features.extend(joins.then(|| Feature::on_ramp(at_km, length_m, 0.0)));
            sources.extend(joins.then_some(Source::Junction(place)));
            let signal = graph.nodes[graph.spans[link].from].signal.filter(|_| place > 0);
            let signal =
                signal.map(|signal| (settings.signals[signal].clone(), settings.links[links[place - 1]].name.clone()));
            joints.push(Joint {
                name: settings.links[link].name.clone(),
                position: start_km * KM,
                joins,
                leaves,
                signal,
            });
        }
        let first = self.engine.link(links[0]).0;
        let mut builder = Builder::new(settings, self.time(), first.road.gets_trucks, Some(&first));
        let with_junctions = crate::scenario::Scenario { features: features.into(), ..seen.clone() };
        let mut conditions = builder.conditions(&with_junctions, false, before.as_ref().map(|route| &route.now));
        Arc::make_mut(&mut conditions.road).joints = joints;
        if links.iter().any(|&link| settings.links[link].has_own_diagram()) {
            self.take_own_diagrams(&corridor, &mut conditions);
        }
        let states = vec![Default::default(); conditions.road.cells()];
        let mut now = Snapshot::of(seen, &conditions, states);
        self.show(&links, &sources, &mut now);
        let measurements = match before.map(|route| route.measurements) {
            Some(mut measurements) => {
                measurements.follow(&now);
                measurements
            }
            None => RunMeasurements::new(&now),
        };
        self.route = Some(Box::new(Route { links, now, measurements, sources }));
    }

    /// Gives each cell of a route the desired speeds and the diagram that it has on its link.
    fn take_own_diagrams(&self, corridor: &Corridor<'_>, conditions: &mut Conditions) {
        let links: Vec<_> = corridor.legs.iter().map(|leg| self.engine.link(leg.0)).collect();
        let road = Arc::make_mut(&mut conditions.road);
        let place = |cell: usize| {
            let km = road.centre(cell) / KM;
            let leg = corridor.legs.partition_point(|leg| leg.2 <= km).min(links.len() - 1);
            let ((_, start, end), (own, cells)) = (corridor.legs[leg], &links[leg]);
            (&**own, (cells.start + ((km - start) / (end - start) * cells.len() as f64) as usize).min(cells.end - 1))
        };
        let places: Vec<(&Snapshot, usize)> = (0..road.cells()).map(place).collect();
        for (cell, &(own, there)) in places.iter().enumerate() {
            road.desired_speed[cell] = own.road.desired_speed[there];
            for class in 0..2 {
                road.class_speeds[class][cell] = own.road.class_speeds[class][there];
                road.unlimited_speeds[class][cell] = own.road.unlimited_speeds[class][there];
            }
        }
        conditions.diagrams =
            Arc::new(Diagrams::gathered(places.into_iter().map(|(own, there)| (&*own.diagrams, there))));
    }

    /// Brings the route up to the present.
    pub(super) fn show_route(&mut self) {
        if let Some(mut route) = self.route.take() {
            self.show(&route.links, &route.sources, &mut route.now);
            self.route = Some(route);
        }
    }

    fn show(&self, links: &[usize], sources: &[Source], now: &mut Snapshot) {
        let Self { graph, engine, .. } = self;
        if let Some(whole) = engine.measured(0).filter(|_| graph.is_whole_road(links)) {
            let (settings, road, own) = (now.settings.clone(), now.road.clone(), whole.now.clone());
            // The route numbers its features anew after each event, so the chain's meters would name the wrong ones.
            let controls = Controls { meters: Vec::new(), ..own.controls };
            *now = Snapshot { settings, road, controls, ..own };
            return;
        }
        now.controls.slow_vehicles.clear();
        engine.show(links, now);
        let start = &graph.nodes[graph.spans[links[0]].from];
        for (index, source) in sources.iter().enumerate() {
            (now.tally.waiting[index], now.tally.entered_by[index]) = match *source {
                Source::Entry { entry: 0, .. } if start.is_origin || !start.arriving.is_empty() => {
                    let waiting = self
                        .turning
                        .destinations
                        .as_ref()
                        .map_or(0.0, |own| own.waiting_at(graph.spans[links[0]].from, self.time()));
                    (waiting, f64::from(!now.road.is_ring) * now.tally.passed[0])
                }
                Source::Entry { chain, entry } => engine.entry(chain, entry).into(),
                Source::Junction(place) => {
                    let (sent, link) = (|link: usize| engine.passed(link)[1], links[place]);
                    let all: f64 = graph.before(link).iter().map(|&other| sent(other)).sum();
                    (0.0, engine.passed(link)[0] * (1.0 - sent(links[place - 1]) / all.max(f64::MIN_POSITIVE)))
                }
            };
        }
        now.time = self.time();
        engine.add_up(&mut now.tally);
        now.tally.demanded += self.waiting_at_origins();
    }
}
