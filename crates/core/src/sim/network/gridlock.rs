//! Finds gridlock: a loop of full links, each of which waits for the next.

use super::Network;
use crate::units::{MINUTE, PER_H};

/// The flow of a locking loop dies away, but never quite ends. So a chain stands still if it passes less than this on
/// each lane for a minute, and has no room for more. That is 2 % of a usual capacity.
const STANDSTILL: f64 = 36.0 * PER_H;

#[derive(Clone, Debug, PartialEq)]
pub struct Gridlock {
    pub since: f64,
    /// When it had dissolved.
    pub until: Option<f64>,
    /// In the order of driving.
    pub links: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct GridlockWatch {
    /// By chain: the sum of the counts at its two ends, a minute ago.
    passed: Vec<f64>,
    /// The last that there was.
    pub found: Option<Gridlock>,
}

impl Network {
    /// At each whole minute.
    pub(super) fn look_for_gridlock(&mut self) {
        let Self { settings, graph, engine, turning, gridlock: GridlockWatch { passed, found }, .. } = self;
        passed.resize(graph.chains.len(), 0.0);
        let stands = |(chain, before): (usize, &mut f64)| {
            let [first, last] = graph.chains[chain].ends();
            let now = engine.passed(first)[0] + engine.passed(last)[1];
            let flow = 0.5 * (now - std::mem::replace(before, now)) / MINUTE;
            let least = STANDSTILL * f64::from(settings.links[first].lanes);
            flow < least
                && !graph.chains[chain].is_ring
                && engine.supply(chain) < least
                && engine.traffic(first).queue_length > 0.0
        };
        let mut stands: Vec<bool> = passed.iter_mut().enumerate().map(stands).collect();
        if let Some(known) = found.as_mut().filter(|known| known.until.is_none()) {
            let has_dissolved = known.links.iter().all(|&link| !stands[graph.spans[link].chain]);
            known.until = has_dissolved.then_some(engine.time());
            return;
        }
        // A search in depth. It strikes out each chain that leads to no loop.
        let mut is_on_path = vec![false; stands.len()];
        for start in 0..stands.len() {
            let mut path = Vec::from_iter(stands[start].then_some(start));
            while let Some(&chain) = path.last() {
                is_on_path[chain] = true;
                let last = graph.chains[chain].ends()[1];
                let mut after = graph.after(last).iter().map(|&link| graph.spans[link].chain).enumerate();
                match after.find(|&(way, next)| stands[next] && turning.wants(last, way)) {
                    Some((_, next)) if is_on_path[next] => {
                        let links = path
                            .iter()
                            .skip_while(|&&own| own != next)
                            .flat_map(|&own| graph.chains[own].links.clone());
                        *found = Some(Gridlock { since: engine.time() - MINUTE, until: None, links: links.collect() });
                        return;
                    }
                    Some((_, next)) => path.push(next),
                    None => stands[path.pop().unwrap_or(chain)] = false,
                }
            }
        }
    }
}
