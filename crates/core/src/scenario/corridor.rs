//! Links in a row as the scenario of one road: a chain for the solver, or the route for the views.

use super::{Boundary, Disturbance, Event, Scenario};
use crate::key::Key;
use crate::road::{Feature, Features, Graph, LinkPlan};
use crate::units::KM;

/// Moved by `km`, and back a little if it would reach beyond `end_km`.
fn shifted(feature: &Feature, km: f64, end_km: f64) -> Feature {
    let ((from, to), mut moved) = (feature.span_km(), feature.clone());
    let (start, end) = (from + km - (to + km - end_km).clamp(0.0, from.max(0.0)), (to + km).min(end_km));
    if km != 0.0 || to > end_km {
        moved.set_span_km(start, end);
    }
    moved
}

/// The parts of a link that none of its features gives another lane count.
fn own_lanes(link: &LinkPlan, length_km: f64) -> Vec<Feature> {
    let changes = link.features.iter().filter(|feature| matches!(feature, Feature::Lanes { .. }));
    let mut edges: Vec<f64> = changes
        .flat_map(|feature| <[f64; 2]>::from(shifted(feature, 0.0, length_km).span_km()))
        .chain([0.0, length_km])
        .collect();
    edges.sort_by(f64::total_cmp);
    edges
        .chunks(2)
        .filter(|gap| gap[1] > gap[0])
        .map(|gap| Feature::Lanes { from_km: gap[0], to_km: gap[1], lanes: link.lanes })
        .collect()
}

#[doc(hidden)]
impl Scenario {
    /// The road that views and edits by hand are along: itself, or in a network its route.
    pub fn seen_road(&self) -> Self {
        self.along_route(|corridor| corridor.scenario()).unwrap_or_else(|| self.settings())
    }

    /// An event on that road, as this scenario takes it.
    pub fn placed(&self, event: Event) -> Vec<Event> {
        self.along_route(|corridor| corridor.on_links(&event)).unwrap_or_else(|| vec![event])
    }

    /// The road that one chain of links makes. Its features keep the identities that they had `before`.
    pub(crate) fn of_chain(&self, graph: &Graph, chain: usize, before: Option<&Features>) -> Self {
        if !self.is_network() {
            return self.settings();
        }
        let corridor = Corridor::new(self, graph, &graph.chains[chain].links);
        let (road, mut features) = (corridor.scenario(), before.cloned().unwrap_or_default());
        // A link with a diagram of its own is a whole chain. A gate gives its capacity to any other diagram than a triangle.
        let stated = self.links[graph.chains[chain].links[0]].capacity_per_h.filter(|_| !self.transmits_links());
        let gate = stated.map(|capacity_per_h| Feature::Bottleneck { at_km: 0.0, capacity_per_h });
        features.rebuild(road.features.iter().cloned().chain(corridor.lane_counts()).chain(gate).collect());
        Self { features, ..road }
    }

    /// What `event` does to the traffic of one chain, with km from the start of that.
    pub(crate) fn on_chain(&self, graph: &Graph, chain: usize, event: &Event) -> Option<Event> {
        match event {
            Event::On { link, event } => {
                let link = graph.chains[chain].links.iter().copied().find(|&own| self.links[own].name == *link)?;
                let start = graph.spans[link].cells.start as f64 * graph.cell_width;
                event.within(-start / KM, (start + graph.length(link)) / KM)
            }
            Event::Set { key, .. } if key != Key::DENSITY.name() => None,
            other => Some(other.clone()),
        }
    }

    fn along_route<T>(&self, read: impl FnOnce(Corridor) -> T) -> Option<T> {
        let graph = self.is_network().then(|| self.graph())?;
        self.route(&graph).ok().map(|route| read(Corridor::new(self, &graph, &route)))
    }
}

pub struct Corridor<'a> {
    whole: &'a Scenario,
    graph: &'a Graph,
    /// Each link, with the km at which it starts and ends.
    pub legs: Vec<(usize, f64, f64)>,
    cells: usize,
}

impl<'a> Corridor<'a> {
    pub fn new(whole: &'a Scenario, graph: &'a Graph, links: &[usize]) -> Self {
        let (km, mut cells) = (|cells: usize| cells as f64 * graph.cell_width / KM, 0);
        let leg = |&link: &usize| {
            let start = cells;
            cells += graph.spans[link].cells.len();
            (link, km(start), km(cells))
        };
        if !graph.has_true_lengths {
            return Self { whole, graph, legs: links.iter().map(leg).collect(), cells };
        }
        let mut km = 0.0;
        let legs = links.iter().map(|&link| (link, km, (km += whole.links[link].km, km).1)).collect();
        Self { whole, graph, legs, cells: graph.cells_in(km * KM) }
    }

    /// The features that give each link its lane count.
    pub fn lane_counts(&self) -> impl Iterator<Item = Feature> {
        let links = &self.whole.links;
        let others = self.legs.iter().filter(|leg| links[leg.0].lanes != links[self.legs[0].0].lanes);
        others.flat_map(|&(link, start, end)| {
            own_lanes(&links[link], end - start).into_iter().map(move |part| shifted(&part, start, end))
        })
    }

    /// The corridor as one road, with the links' own features only.
    pub fn scenario(&self) -> Scenario {
        let (whole, graph) = (self.whole, self.graph);
        let (first, (last, _, length_km)) = (self.legs[0].0, self.legs[self.legs.len() - 1]);
        let (link, chain) = (&whole.links[first], graph.spans[first].chain);
        let is_ring = graph.chains[chain].is_ring && self.legs.len() == graph.chains[chain].links.len();
        let features = self.legs.iter().flat_map(|&(link, start, end)| {
            whole.links[link].features.iter().map(move |feature| shifted(feature, start, end))
        });
        let mut road = Scenario {
            values: if self.legs.len() == 1 { whole.values_on(link) } else { whole.values.clone() },
            measured: whole.measured.clone(),
            inflow_schedule: if link.inflow_schedule.is_empty() {
                &whole.inflow_schedule
            } else {
                &link.inflow_schedule
            }
            .clone(),
            exit_speed_schedule: if graph.after(last).is_empty() {
                whole.exit_speed_schedule.clone()
            } else {
                Default::default()
            },
            features: features.collect::<Vec<_>>().into(),
            ..Scenario::default()
        };
        let inflow = if graph.before(first).is_empty() { whole.inflow_on(link) } else { 0.0 };
        // Each chain draws its own arrivals. They go by its name, since the order of the links means nothing.
        let name = &whole.links[graph.chains[chain].links[0]].name;
        let offset = if graph.chains.len() > 1 { crate::numerics::hash::of_text(name) >> 16 } else { 0 };
        let seed = whole.number(Key::SEED) + offset as f64;
        for (key, number) in [
            (Key::ROAD_LENGTH, length_km),
            (Key::CELLS, self.cells as f64),
            (Key::LANES, link.lanes.into()),
            (Key::INFLOW, inflow),
            (Key::SEED, seed),
        ] {
            road.values.set(key, number.into());
        }
        road.values.set(Key::BOUNDARY, if is_ring { Boundary::Ring } else { Boundary::Open }.into());
        if graph.chains.len() > 1 {
            road.values.set(Key::DISTURBANCE, Disturbance::None.into());
        }
        road
    }

    fn leg_at(&self, km: f64) -> (usize, f64, f64) {
        self.legs[self.legs.partition_point(|leg| leg.2 <= km).min(self.legs.len() - 1)]
    }

    /// An event along the course as events on its links. A feature goes to the link on which it starts.
    pub fn on_links(&self, event: &Event) -> Vec<Event> {
        let links = &self.whole.links;
        let on = |link: usize, event: Event| Event::On { link: links[link].name.clone(), event: Box::new(event) };
        let changed = |&(link, start, end): &(usize, f64, f64)| {
            let own = match event {
                Event::Rebuild { at_s, features } => {
                    let back = |feature: &Feature| {
                        // One that has not changed keeps its very numbers.
                        let old = links[link].features.iter().find(|old| shifted(old, start, end) == *feature);
                        let (mut moved, (from, to)) = (feature.clone(), feature.span_km());
                        let [from, to] = [from, to].map(|km| ((km - start) * KM).round() / KM);
                        moved.set_span_km(from, to);
                        old.cloned().unwrap_or_else(|| shifted(&moved, 0.0, links[link].km))
                    };
                    let is_here = |feature: &&Feature| {
                        let was_on = |&(link, start, end): &(usize, f64, f64)| {
                            links[link].features.iter().any(|old| shifted(old, start, end) == **feature)
                        };
                        self.legs.iter().copied().find(was_on).unwrap_or_else(|| self.leg_at(feature.span_km().0)).0
                            == link
                    };
                    let features: Vec<Feature> = features.iter().filter(is_here).map(back).collect();
                    (features[..] != links[link].features[..]).then_some(Event::Rebuild { at_s: *at_s, features })
                }
                Event::Brake { at_km, .. } if self.leg_at(*at_km).0 != link => None,
                _ => event.within(start, (end - start).min(links[link].km)),
            };
            own.map(|own| on(link, own))
        };
        if event.sets_keys() || matches!(event, Event::Drive { .. } | Event::On { .. }) {
            vec![event.clone()]
        } else {
            self.legs.iter().filter_map(changed).collect()
        }
    }
}
