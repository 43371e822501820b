//! A junction of any number of roads. All that arrives turns in the same shares βⱼ, first in, first out:
//!
//! ```text
//! q = min(ΣDᵢ, minⱼ Sⱼ/βⱼ)        qᵢ = min(Dᵢ, αᵢλ), with λ such that Σqᵢ = q        qⱼ = βⱼq
//! ```
//!
//! That is the node model of Tampère and others (2011) for equal turning shares, and Daganzo's merge and diverge.

use super::Crossing;
use super::composition::Composition;
use crate::model::State;

/// One road at a junction.
#[derive(Clone, Copy, Default)]
pub struct Arm {
    /// Its demand if it arrives, and else its supply.
    pub most: f64,
    /// α if it arrives, and else β.
    pub weight: f64,
    pub lanes: f64,
    /// The states of a [`Crossing`], on its own side.
    pub states: [State; 3],
    /// The composition of what it sends.
    pub composition: Composition,
    pub crossing: Crossing,
}

/// Speeds are means over the vehicles, so the mean of possible states is a possible one.
pub fn mean_states(arms: &[Arm], weight: impl Fn(&Arm) -> f64) -> [State; 3] {
    [0, 1, 2].map(|place| mean_state(arms, place, &weight))
}

fn mean_state(arms: &[Arm], place: usize, weight: impl Fn(&Arm) -> f64) -> State {
    let total: f64 = arms.iter().map(&weight).sum();
    let vehicles = |arm: &Arm| weight(arm) / total * (arm.states[place].density + f64::MIN_POSITIVE.sqrt());
    let density: f64 = arms.iter().map(vehicles).sum();
    let mean = |value: &dyn Fn(&State) -> f64| {
        arms.iter().map(|arm| vehicles(arm) / density * value(&arm.states[place])).sum::<f64>()
    };
    let speed = mean(&|state| state.speed);
    State {
        density,
        speed,
        variance: mean(&|state| state.variance + (state.speed - speed).powi(2)),
        covariance: mean(&|state| state.covariance),
        trucks: mean(&|state| state.trucks),
    }
}

/// Fills in each arm's crossing. `ahead` is the mean of the arms that leave.
pub fn share_out(arriving: &mut [Arm], leaving: &mut [Arm], ahead: [State; 3]) {
    let supply =
        leaving.iter().filter(|arm| arm.weight > 0.0).map(|arm| arm.most / arm.weight).fold(f64::INFINITY, f64::min);
    // λ only rises, as arms that need less than their part leave the rest to the others.
    let mut level = 0.0;
    for _ in 0..arriving.len() {
        let earlier = level;
        let is_content = |arm: &&Arm| arm.most <= arm.weight * level;
        let taken: f64 = arriving.iter().filter(is_content).map(|arm| arm.most).sum();
        let weights: f64 = arriving.iter().filter(|arm| !is_content(arm)).map(|arm| arm.weight).sum();
        level = if weights > 0.0 { (supply - taken).max(0.0) / weights } else { level };
        if level <= earlier {
            break;
        }
    }
    for arm in &mut *arriving {
        arm.crossing = arm.sending(arm.most.min(arm.weight * level), ahead);
    }
    let (all, lanes) = (joined(arriving), arriving.iter().map(|arm| arm.lanes).sum::<f64>());
    for arm in leaving {
        arm.crossing = Crossing { flow: arm.weight * all.flow, ..all.thinned(arm.weight * lanes / arm.lanes) };
    }
}

/// The crossings of these arms together, as the road that they lead into sees them.
pub fn joined(arriving: &[Arm]) -> Crossing {
    let composition = Composition::mixed(arriving.iter().map(|arm| (arm.crossing.flow, arm.composition)));
    // Weighted so that the speed is the mean over the vehicles that cross.
    let [beyond, edge, predicted] =
        mean_states(arriving, |arm| (arm.crossing.flow + 1e-30) / (arm.states[0].density + 1e-9));
    Crossing { flow: arriving.iter().map(|arm| arm.crossing.flow).sum(), composition, beyond, edge, predicted }
}

impl Arm {
    pub fn sending(&self, flow: f64, [beyond, edge, predicted]: [State; 3]) -> Crossing {
        Crossing { flow, composition: self.composition, beyond, edge, predicted }
    }
}

impl Crossing {
    /// A road that gets a small `part` of the traffic of each lane feels only that part of its pressure.
    pub fn thinned(self, part: f64) -> Self {
        let thin = |state: State| State { density: part.min(1.0) * state.density, ..state };
        Self { beyond: thin(self.beyond), edge: thin(self.edge), predicted: thin(self.predicted), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::assert_near;

    #[test]
    fn two_roads_merge_by_the_median_rule_and_any_number_use_all_the_supply() {
        let mut random = fastrand::Rng::with_seed(3);
        for count in (2..7).cycle().take(500) {
            let mut arriving: Vec<Arm> =
                (0..count).map(|_| Arm { most: random.f64(), weight: 0.1 + random.f64(), ..Arm::default() }).collect();
            let supply = 3.0 * random.f64();
            let mut leaving = [Arm { most: supply, weight: 1.0, ..Arm::default() }];
            share_out(&mut arriving, &mut leaving, Default::default());
            let demand: f64 = arriving.iter().map(|arm| arm.most).sum();
            assert_near(leaving[0].crossing.flow, demand.min(supply), 1e-12, "all");
            if let ([one, other], true) = (&arriving[..], demand > supply) {
                let mut three = [one.most, supply - other.most, supply * one.weight / (one.weight + other.weight)];
                three.sort_by(f64::total_cmp);
                assert_near(one.crossing.flow, three[1], 1e-12, "the median");
            }
        }
    }

    #[test]
    fn each_entry_of_a_composition_is_conserved() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..200 {
            let mut arm = |weight: f64| Arm {
                most: random.f64(),
                weight,
                composition: Composition::with_trucks(random.f64()),
                ..Arm::default()
            };
            let (mut arriving, mut leaving) = ([1.0, 2.0, 0.5].map(&mut arm), [0.3, 0.7].map(&mut arm));
            share_out(&mut arriving, &mut leaving, Default::default());
            for entry in 0..crate::solver::composition::ENTRIES {
                let flow = |arm: &Arm| arm.crossing.flow * arm.crossing.composition.0[entry];
                assert_near(leaving.iter().map(flow).sum(), arriving.iter().map(flow).sum(), 1e-12, "an entry");
            }
        }
    }
}
