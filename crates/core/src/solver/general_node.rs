//! The general node model of Tampère and others (2011). Each approach i has turning shares βᵢⱼ of its own:
//!
//! ```text
//! qᵢ = min(Dᵢ, αᵢλᵢ)        Σᵢ βᵢⱼqᵢ ≤ Sⱼ
//! ```
//!
//! All λ rise together. That of an approach stops when a link that it wants is full, so the others go on.

/// So few vehicles in a step hold up nobody. They are what is left of a platoon that has gone.
pub const NEGLIGIBLE: f64 = 1e-6;
/// In a full merge, a link of priority 0 gets only what the others leave.
pub const LEAST_PRIORITY: f64 = 1e-9;

/// All amounts are vehicles in one step.
#[derive(Clone, Copy)]
pub struct Approach {
    pub demand: f64,
    priority: f64,
    pub flow: f64,
    is_open: bool,
}

/// The ways out are the links that leave, and then the way out of the network.
#[derive(Clone, Default)]
pub struct Junction {
    pub supplies: Vec<f64>,
    pub approaches: Vec<Approach>,
    /// By approach, and then by way out.
    shares: Vec<f64>,
}

impl Junction {
    /// Begins anew, with the supplies of the links that leave.
    pub fn reset(&mut self, supplies: impl Iterator<Item = f64>) {
        self.supplies.clear();
        self.supplies.extend(supplies);
        self.supplies.push(f64::INFINITY);
        self.approaches.clear();
        self.shares.clear();
    }

    /// Returns its place. Its shares are still all zero.
    pub fn add(&mut self, demand: f64, priority: f64) -> usize {
        self.approaches.push(Approach { demand, priority: priority.max(LEAST_PRIORITY), flow: 0.0, is_open: true });
        self.shares.resize(self.approaches.len() * self.supplies.len(), 0.0);
        self.approaches.len() - 1
    }

    pub fn shares(&self, approach: usize) -> &[f64] {
        &self.shares[approach * self.supplies.len()..][..self.supplies.len()]
    }

    pub fn shares_mut(&mut self, approach: usize) -> &mut [f64] {
        &mut self.shares[approach * self.supplies.len()..][..self.supplies.len()]
    }

    /// The flow into one way out.
    pub fn outflow(&self, way: usize) -> f64 {
        self.approaches.iter().enumerate().map(|(index, own)| own.flow * self.shares(index)[way]).sum()
    }

    /// Finds the flows.
    pub fn solve(&mut self) {
        let links = 0..self.supplies.len() - 1;
        self.approaches.iter_mut().for_each(|own| own.flow = own.demand);
        if links.clone().all(|way| self.outflow(way) <= self.supplies[way]) {
            return;
        }
        self.approaches.iter_mut().for_each(|own| own.flow = 0.0);
        loop {
            // The λ at which each link would be full.
            let level = |way: usize| {
                let wanting = (0..self.approaches.len()).filter(|&index| self.wants(index, way));
                let weight: f64 = wanting.map(|index| self.approaches[index].priority * self.shares(index)[way]).sum();
                (weight > 0.0).then(|| ((self.supplies[way] - self.outflow(way)).max(0.0) / weight, way))
            };
            let Some((level, way)) = links.clone().filter_map(level).min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            // Those that need less than their part leave the rest to the others.
            let is_content = |own: &Approach| own.is_open && own.demand <= level * own.priority;
            let has_content = self.approaches.iter().any(is_content);
            for index in 0..self.approaches.len() {
                if if has_content { is_content(&self.approaches[index]) } else { self.wants(index, way) } {
                    let own = &mut self.approaches[index];
                    (own.flow, own.is_open) = (own.demand.min(level * own.priority), false);
                }
            }
        }
        self.approaches.iter_mut().filter(|own| own.is_open).for_each(|own| own.flow = own.demand);
    }

    fn wants(&self, approach: usize, way: usize) -> bool {
        let own = &self.approaches[approach];
        own.is_open && own.demand * self.shares(approach)[way] > NEGLIGIBLE
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::assert_near;

    fn solved(supplies: &[f64], approaches: &[(f64, f64, Vec<f64>)]) -> Junction {
        let mut junction = Junction::default();
        junction.reset(supplies.iter().copied());
        for (demand, priority, shares) in approaches {
            let (place, sum) = (junction.add(*demand, *priority), shares.iter().sum::<f64>());
            junction.shares_mut(place).iter_mut().zip(shares).for_each(|(own, share)| *own = share / sum);
        }
        junction.solve();
        junction
    }

    /// λ rises in small steps, and each approach stops at its demand or at a full link.
    #[test]
    fn the_flows_are_those_of_filling_the_links_drop_by_drop() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..100 {
            let supplies: Vec<f64> = (0..random.usize(1..5)).map(|_| random.f64()).collect();
            let count = random.usize(1..5);
            let mut approach = |index: usize| {
                let share =
                    |way: usize| if way == index % supplies.len() || random.bool() { 0.1 + random.f64() } else { 0.0 };
                let shares = (0..supplies.len()).map(share).collect();
                (0.01 + random.f64(), 0.5 + random.f64(), shares)
            };
            let approaches: Vec<_> = (0..count).map(&mut approach).collect();
            let junction = solved(&supplies, &approaches);
            let (mut flows, mut room) = (vec![0.0; count], supplies.clone());
            for (index, (demand, priority, _)) in approaches.iter().enumerate().cycle().take(25_000 * count) {
                let (shares, drop) = (junction.shares(index), 1e-4 * priority);
                if flows[index] < *demand && room.iter().zip(shares).all(|(room, share)| *share == 0.0 || *room > 0.0) {
                    flows[index] += drop;
                    room.iter_mut().zip(shares).for_each(|(room, share)| *room -= drop * share);
                }
            }
            junction.approaches.iter().zip(flows).for_each(|(own, flow)| assert_near(own.flow, flow, 5e-3, "a flow"));
            assert!((0..supplies.len()).all(|way| junction.outflow(way) <= supplies[way] + 1e-12));
        }
    }
}
