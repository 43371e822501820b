//! Route choice. Among the links from one node that lead to the same exits, informed drivers choose by
//!
//! ```text
//! βⱼ ∝ exp(−Tⱼ/indifference)
//! ```
//!
//! Tⱼ is the least time to an exit by link j, at the speeds of a moment that lies the stated delay back.
//! Those who find their link full take one of the others, and so do not block the junction.

use crate::key::Key;
use crate::road::{Direction, Feature, Graph};
use crate::scenario::Scenario;
use crate::solver::node::Arm;
use crate::units::KM;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

/// Travel times are taken this often.
pub const INTERVAL: f64 = 10.0;
/// In m/s. A standing queue would else take for ever.
pub const CRAWL: f64 = 0.5;
/// The time that a closed link counts for.
pub const CLOSED: f64 = 1e7;
const LONGEST_DELAY: f64 = 1800.0;
/// In metres. Drivers who see a light so near wait for it, and take no other route.
const SIGHT_OF_A_LIGHT: f64 = 100.0;

/// Times by link, each list with the moment at which it was taken.
#[derive(Clone, Default)]
pub struct Reports(VecDeque<(f64, Arc<[f64]>)>);

impl Reports {
    pub fn add(&mut self, time: f64, times: Arc<[f64]>) {
        self.0.push_back((time, times));
        self.0.retain(|report| report.0 >= time - LONGEST_DELAY - INTERVAL);
    }

    /// The one that drivers know now.
    pub fn known(&self, settings: &Scenario, time: f64) -> Option<&Arc<[f64]>> {
        let latest = time - settings.number(Key::INFORMATION_DELAY);
        self.0.iter().rfind(|report| report.0 <= latest).or(self.0.front()).map(|report| &report.1)
    }
}

fn starts_with_a_light(settings: &Scenario, graph: &Graph, link: usize) -> bool {
    graph.chains[graph.spans[link].chain].links.iter().any(|&own| {
        let start = graph.spans[own].cells.start as f64 * graph.cell_width;
        let is_near = |feature: &Feature| matches!(feature, Feature::Light { at_km, .. } if start + at_km * KM <= SIGHT_OF_A_LIGHT);
        settings.links[own].features.iter().any(is_near)
    })
}

#[derive(Clone, Default)]
pub struct RouteChoice {
    /// By link.
    pub shares: Vec<f64>,
    fixed: Vec<f64>,
    informed: f64,
    /// By node: the groups of its links that lead to the same exits, as places in its list. Found when first needed.
    alternatives: Arc<[Vec<Vec<usize>>]>,
    /// Of the times to an exit.
    reports: Reports,
}

/// By link: equal for those from which the same exits can be reached.
fn reachable_exits(graph: &Graph) -> Vec<u64> {
    let mark = |exit: usize| fastrand::Rng::with_seed(exit as u64).u64(..);
    let mut forks: BTreeMap<usize, u64> = BTreeMap::new();
    graph.exits().for_each(|exit| *forks.entry(graph.spans[exit].from).or_default() ^= mark(exit));
    // By node: its marks, and the last fork that it was found to lead to.
    let mut nodes = vec![(0, usize::MAX); graph.nodes.len()];
    for (fork, marks) in forks {
        let mut open = vec![fork];
        while let Some(node) = open.pop() {
            if nodes[node].1 != fork {
                nodes[node] = (nodes[node].0 ^ marks, fork);
                open.extend(graph.nodes[node].arriving.iter().map(|&link| graph.spans[link].from));
            }
        }
    }
    (0..graph.spans.len())
        .map(|link| if graph.after(link).is_empty() { mark(link) } else { nodes[graph.spans[link].to].0 })
        .collect()
}

fn alternatives(graph: &Graph) -> Arc<[Vec<Vec<usize>>]> {
    let reachable_exits = reachable_exits(graph);
    let groups = |leaving: &[usize]| {
        let mut groups: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
        leaving
            .iter()
            .enumerate()
            .for_each(|(place, &link)| groups.entry(reachable_exits[link]).or_default().push(place));
        groups.into_values().filter(|group| group.len() > 1).collect()
    };
    graph.nodes.iter().map(|node| groups(&node.leaving)).collect()
}

impl RouteChoice {
    /// Takes up changed settings.
    pub fn follow(&mut self, settings: &Scenario, graph: &Graph, time: f64) {
        self.fixed = graph.shares(&settings.link_plans());
        for node in &graph.nodes {
            let sum: f64 = node.leaving.iter().map(|&link| self.fixed[link]).sum();
            node.leaving.iter().for_each(|&link| self.fixed[link] /= sum);
        }
        self.choose(settings, graph, time);
    }

    /// `travel_time` is that of one link. Nobody takes a link whose share is 0.
    pub fn inform(&mut self, settings: &Scenario, graph: &Graph, time: f64, travel_time: impl Fn(usize) -> f64) {
        if self.alternatives.is_empty() {
            self.alternatives = alternatives(graph);
        }
        let cost = |link: usize| if self.fixed[link] > 0.0 { travel_time(link) } else { f64::INFINITY };
        let times = graph.least_costs(graph.exits(), Direction::Upstream, cost);
        self.reports.add(time, times.into_iter().map(|best| best.0).collect());
        self.choose(settings, graph, time);
    }

    fn choose(&mut self, settings: &Scenario, graph: &Graph, time: f64) {
        self.shares.clone_from(&self.fixed);
        let [informed, indifference] = [Key::INFORMED_SHARE, Key::INDIFFERENCE].map(|key| settings.number(key));
        self.informed = informed;
        let Some(times) = self.reports.known(settings, time) else {
            return;
        };
        for (node, group) in graph
            .nodes
            .iter()
            .zip(&*self.alternatives)
            .flat_map(|(node, groups)| groups.iter().map(move |group| (node, group)))
        {
            let open = group
                .iter()
                .map(|&place| node.leaving[place])
                .filter(|&link| times[link].is_finite() && self.fixed[link] > 0.0);
            let best = open.clone().map(|link| times[link]).fold(f64::INFINITY, f64::min);
            let appeal = |link: usize| libm::exp((best - times[link]) / indifference);
            let [all_appeal, all_shares] =
                [open.clone().map(appeal).sum::<f64>(), open.clone().map(|link| self.fixed[link]).sum()];
            for link in open {
                self.shares[link] =
                    (1.0 - informed) * self.fixed[link] + informed * all_shares * appeal(link) / all_appeal;
            }
        }
    }

    /// Fills in the `shares` of one link for each link after it, and last for leaving the network. What its turns do
    /// not state goes by the `weight` of each.
    pub fn turn(&self, graph: &Graph, link: usize, weight: impl Fn(usize) -> f64, shares: &mut [f64]) {
        let (after, stated) = (graph.after(link), graph.spans[link].turns.iter().map(|turn| turn.1).sum::<f64>());
        let others = || (0..after.len()).filter(|&way| graph.stated_share(link, after[way]).is_none());
        // The informed may all have chosen a turn that this link does not have.
        let is_chosen = others().any(|way| weight(way) > 0.0);
        let weight = |way: usize| if is_chosen { weight(way) } else { self.fixed[after[way]] };
        let rest = (1.0 - stated).max(0.0) / others().map(weight).sum::<f64>().max(f64::MIN_POSITIVE);
        for (way, &next) in after.iter().enumerate() {
            shares[way] = graph.stated_share(link, next).unwrap_or_else(|| rest * weight(way));
        }
        let sum: f64 = shares[..after.len()].iter().sum();
        shares[after.len()] = f64::from(sum == 0.0);
        shares[..after.len()].iter_mut().filter(|_| sum > 0.0).for_each(|share| *share /= sum);
    }

    /// Moves informed drivers from the `leaving` links that are full to their alternatives. `demand` is all that arrives.
    pub fn divert(&self, settings: &Scenario, graph: &Graph, node: usize, demand: f64, leaving: &mut [Arm]) {
        for group in self.alternatives.get(node).into_iter().flatten().filter(|_| self.informed > 0.0) {
            let link = |place: usize| graph.nodes[node].leaving[place];
            let open = group.iter().copied().filter(|&place| self.fixed[link(place)] > 0.0);
            let (share, supply) = open
                .clone()
                .fold((0.0, 0.0), |sums, place| (sums.0 + leaving[place].weight, sums.1 + leaving[place].most));
            let flow = (share * demand).min(supply);
            if flow <= 0.0 || open.clone().all(|place| leaving[place].weight * flow <= share * leaving[place].most) {
                continue;
            }
            let room = |arm: &Arm| share * arm.most / flow;
            let (mut diverted, mut spare) = (0.0, 0.0);
            for place in open.clone() {
                let arm = &mut leaving[place];
                let uninformed = (1.0 - self.informed) * self.fixed[link(place)];
                let kept = if arm.weight > room(arm) && !starts_with_a_light(settings, graph, link(place)) {
                    room(arm).max(uninformed)
                } else {
                    arm.weight
                };
                (diverted, spare, arm.weight) =
                    (diverted + arm.weight - kept, spare + (room(arm) - kept).max(0.0), kept);
            }
            for place in open.filter(|_| spare > 0.0) {
                leaving[place].weight += diverted * (room(&leaving[place]) - leaving[place].weight).max(0.0) / spare;
            }
        }
    }
}
