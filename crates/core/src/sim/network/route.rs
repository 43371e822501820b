//! A route through the network as one road, for all that watches a road. Its junctions look like ramps.

use super::{Builder, Network};
use crate::road::{Feature, Joint};
use crate::scenario::Corridor;
use crate::sim::Snapshot;
use crate::solver::Tally;
use crate::units::KM;
use std::sync::Arc;

#[derive(Clone)]
pub struct Route {
    pub links: Vec<usize>,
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
    /// The scenario's route, and its traffic.
    pub fn route(&self) -> (Route, Snapshot) {
        let (settings, graph) = (&*self.settings, &*self.graph);
        let links = settings.route(graph).unwrap_or(vec![0]);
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
            features.extend(leaves.then(|| Feature::off_ramp(at_km, length_m, 1.0 - self.choice.shares[link])));
            features.extend(joins.then(|| Feature::on_ramp(at_km, length_m, 0.0)));
            sources.extend(joins.then_some(Source::Junction(place)));
            joints.push(Joint { name: settings.links[link].name.clone(), position: start_km * KM, joins, leaves });
        }
        let mut builder = Builder::new(settings, self.time(), self.chains[0].now.road.gets_trucks);
        let mut conditions =
            builder.conditions(&crate::scenario::Scenario { features: features.into(), ..seen.clone() }, false);
        Arc::make_mut(&mut conditions.road).joints = joints;
        let states = vec![Default::default(); conditions.road.cells()];
        let (route, mut now) = (Route { links, sources }, Snapshot::of(seen, &conditions, states));
        self.show(&route, &mut now);
        (route, now)
    }

    /// Brings a picture of the route up to the present.
    pub fn show(&self, route: &Route, now: &mut Snapshot) {
        let (graph, mut start) = (&self.graph, 0);
        let tally = |link: usize| -> &Tally { &self.chains[graph.spans[link].chain].now.tally };
        now.controls.slow_vehicles.clear();
        for &link in &route.links {
            let (own, cells) = (&self.chains[graph.spans[link].chain].now, graph.spans[link].cells.clone());
            now.states[start..][..cells.len()].copy_from_slice(&own.states[cells.clone()]);
            now.tally.passed[start..][..=cells.len()].copy_from_slice(&own.tally.passed[cells.start..=cells.end]);
            let is_here = |position: f64| cells.contains(&own.road.cell_at(position));
            let slow =
                own.controls.slow_vehicles.iter().filter(|vehicle| vehicle.position(own.time).is_some_and(is_here));
            now.controls
                .slow_vehicles
                .extend(slow.map(|vehicle| vehicle.moved((start as f64 - cells.start as f64) * graph.cell_width)));
            start += cells.len();
        }
        for (index, source) in route.sources.iter().enumerate() {
            (now.tally.waiting[index], now.tally.entered_by[index]) = match *source {
                Source::Entry { entry: 0, .. } if !graph.before(route.links[0]).is_empty() => {
                    (0.0, f64::from(!now.road.is_ring) * now.tally.passed[0])
                }
                Source::Entry { chain, entry } => {
                    let own = &self.chains[chain].now.tally;
                    (own.waiting[entry], own.entered_by[entry])
                }
                Source::Junction(place) => {
                    let (sent, link) =
                        (|link: usize| tally(link).passed[graph.spans[link].cells.end], route.links[place]);
                    let all: f64 = graph.before(link).iter().map(|&other| sent(other)).sum();
                    (0.0, tally(link).passed[0] * (1.0 - sent(route.links[place - 1]) / all.max(f64::MIN_POSITIVE)))
                }
            };
        }
        now.time = self.time();
        self.add_up(&mut now.tally);
    }
}
