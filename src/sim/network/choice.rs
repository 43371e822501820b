//! Route choice. Among the links from one node that lead to the same exits, informed drivers choose by
//!
//! ```text
//! βⱼ ∝ exp(−Tⱼ/indifference)
//! ```
//!
//! Tⱼ is the least time to an exit by link j, at the speeds of a moment that lies the stated delay back.

use crate::key::Key;
use crate::road::Graph;
use crate::scenario::Scenario;
use std::collections::VecDeque;
use std::sync::Arc;

/// Travel times are taken this often.
pub const INTERVAL: f64 = 10.0;
/// In m/s. A standing queue would else take for ever.
pub const CRAWL: f64 = 0.5;
const LONGEST_DELAY: f64 = 1800.0;

#[derive(Clone, Default)]
pub struct Choice {
    /// By link.
    pub shares: Vec<f64>,
    fixed: Vec<f64>,
    /// By link: equal for those from which the same exits can be reached. Found when first needed.
    prospects: Arc<[u64]>,
    /// The time, and then by link the time to an exit.
    news: VecDeque<(f64, Arc<[f64]>)>,
}

fn prospects(graph: &Graph) -> Arc<[u64]> {
    let mut marks = vec![0_u64; graph.spans.len()];
    for exit in graph.exits() {
        let (mark, mut open, mut seen) =
            (fastrand::Rng::with_seed(exit as u64).u64(..), vec![exit], vec![false; marks.len()]);
        while let Some(link) = open.pop() {
            if !std::mem::replace(&mut seen[link], true) {
                marks[link] ^= mark;
                open.extend(graph.before(link));
            }
        }
    }
    marks.into()
}

impl Choice {
    /// Takes up changed settings.
    pub fn follow(&mut self, settings: &Scenario, graph: &Graph, time: f64) {
        self.fixed = graph.shares(&settings.links);
        for node in &graph.nodes {
            let sum: f64 = node.leaving.iter().map(|&link| self.fixed[link]).sum();
            node.leaving.iter().for_each(|&link| self.fixed[link] /= sum);
        }
        self.choose(settings, graph, time);
    }

    /// `travel_time` is that of one link. Nobody takes a link whose share is 0.
    pub fn inform(&mut self, settings: &Scenario, graph: &Graph, time: f64, travel_time: impl Fn(usize) -> f64) {
        if self.prospects.is_empty() {
            self.prospects = prospects(graph);
        }
        let cost = |link: usize| if self.fixed[link] > 0.0 { travel_time(link) } else { f64::INFINITY };
        let times = graph.least_costs(graph.exits(), |link| graph.before(link), cost);
        self.news.push_back((time, times.into_iter().map(|best| best.0).collect()));
        self.news.retain(|news| news.0 >= time - LONGEST_DELAY - INTERVAL);
        self.choose(settings, graph, time);
    }

    fn choose(&mut self, settings: &Scenario, graph: &Graph, time: f64) {
        self.shares.clone_from(&self.fixed);
        let [informed, delay, indifference] =
            [Key::INFORMED_SHARE, Key::INFORMATION_DELAY, Key::INDIFFERENCE].map(|key| settings.number(key));
        let Some((_, times)) = self.news.iter().rfind(|news| news.0 <= time - delay).or(self.news.front()) else {
            return;
        };
        for node in graph.nodes.iter().filter(|node| node.leaving.len() > 1) {
            let open =
                || node.leaving.iter().copied().filter(|&link| times[link].is_finite() && self.fixed[link] > 0.0);
            for link in open() {
                let rivals = || open().filter(|&other| self.prospects[other] == self.prospects[link]);
                let chance =
                    1.0 / rivals().map(|other| ((times[link] - times[other]) / indifference).exp()).sum::<f64>();
                self.shares[link] +=
                    informed * (chance * rivals().map(|other| self.fixed[other]).sum::<f64>() - self.fixed[link]);
            }
        }
    }
}
