//! Junctions fix their flows for a short time, in which the chains go on side by side. No chain reads another, so any
//! number of threads gives the same bits.

use super::cells::Cells;
use super::chain::Chain;
use super::engine::Engine;
use super::turning::Turning;
use crate::fault::Result;
use crate::model::State;
use crate::solver::composition::{Composition, ENTRIES};
use crate::solver::general_node::{Junction, LEAST_PRIORITY};
use crate::solver::node::{Arm, joined, mean_states, share_out};
use rayon::prelude::*;

/// Fewer cells are not worth a second thread.
const SHARED_CELLS: usize = 4000;
/// In m/s. A chain with faster waves takes shorter steps on its own.
const FASTEST_COUPLED_WAVE: f64 = 300.0;
/// The part of its last cell that a link may send while a junction's flows stay. Steady traffic sends less.
const MOST_DRAINED: f64 = 0.98;

/// What is worked out at one junction after another.
#[derive(Default)]
struct Scratch {
    arriving: Vec<Arm>,
    leaving: Vec<Arm>,
    junction: Junction,
}

impl Cells {
    /// Takes all chains to `stop`, which lies within the present second.
    pub(super) fn advance_together(&mut self, turning: &mut Turning, stop: f64) -> Result<()> {
        match self.cells >= SHARED_CELLS && self.chains.len() > 1 {
            // Work that starts on one of the pool's threads need not wake it for each step.
            true => rayon::scope(|_| self.advance_on(turning, stop, true)),
            false => self.advance_on(turning, stop, false),
        }
    }

    fn advance_on(&mut self, turning: &mut Turning, stop: f64, is_shared: bool) -> Result<()> {
        let mut scratch = Scratch::default();
        while self.time() < stop {
            let (time, shortest) = (self.time(), self.graph.cell_width / FASTEST_COUPLED_WAVE);
            let stable = self.chains.iter().map(|chain| chain.now.tally.stable_step).fold(f64::INFINITY, f64::min);
            let steps =
                if self.graph.junctions.is_empty() { 1.0 } else { ((stop - time) / stable.max(shortest)).ceil() };
            let until = if steps > 1.0 { time + (stop - time) / steps } else { stop };
            for place in 0..self.graph.junctions.len() {
                self.couple(turning, self.graph.junctions[place], &mut scratch, [time, until]);
            }
            let advance = |(index, chain): (usize, &mut Chain)| {
                while chain.now.time < until {
                    if let Err(fault) = chain.step(until) {
                        return Some((index, fault));
                    }
                }
                chain.read_ends();
                None
            };
            let failed = match is_shared {
                true => self.chains.par_iter_mut().enumerate().filter_map(advance).min_by_key(|failed| failed.0),
                false => self.chains.iter_mut().enumerate().filter_map(advance).min_by_key(|failed| failed.0),
            };
            if let Some((index, fault)) = failed {
                self.close_books(index, until);
                return Err(self.within_chain(index, fault));
            }
            self.label_open_ends(turning, &mut scratch.junction, [time, until]);
        }
        if stop.fract() == 0.0 {
            self.arrivals.count(stop, self.at_terminals()[0]);
        }
        Ok(())
    }

    /// The chain that `failed` has stopped short of what its neighbours were told. That much has come or gone there.
    fn close_books(&mut self, failed: usize, time: f64) {
        for entry in 0..ENTRIES {
            let of_chains = |side: usize| self.chains.iter().map(|chain| chain.crossed[entry][side].total).sum::<f64>();
            let [came, went] = [0, 1].map(|side| of_chains(side) + self.terminals[entry][side].total);
            self.chains[failed].crossed[entry][usize::from(went > came)].add(-(went - came).abs());
        }
        for chain in &mut self.chains {
            chain.now.time = time;
            chain.read_fields();
        }
    }

    fn chain_of(&mut self, link: usize) -> &mut Chain {
        &mut self.chains[self.graph.spans[link].chain]
    }

    fn leaving_arm(&self, link: usize, weight: f64) -> Arm {
        let Chain { supply, end_states, now, .. } = &self.chains[self.graph.spans[link].chain];
        Arm { most: *supply, weight, lanes: now.road.lanes[0], states: end_states[0], ..Arm::default() }
    }

    fn arriving_arm(&self, link: usize, ahead: State, duration: f64) -> Arm {
        let chain @ Chain { solver, end_states, now, .. } = &self.chains[self.graph.spans[link].chain];
        let (plan, states @ [state, ..]) = (&self.settings.links[link], end_states[1]);
        // No shorter step can save a cell that is told to give all that it holds.
        // `lwr` tells no state, and never asks that.
        let held = state.density * now.road.lanes[now.road.cells() - 1] * self.graph.cell_width;
        let drain = if held > 0.0 { MOST_DRAINED * held / duration } else { f64::INFINITY };
        Arm {
            most: solver.demand(ahead).min(drain),
            lanes: now.road.face_lanes[now.road.cells()],
            weight: plan.priority.unwrap_or(plan.lanes.into()).max(LEAST_PRIORITY),
            composition: chain.sent_composition(),
            states,
            ..Arm::default()
        }
    }

    /// Tells the chains at a node their flows for the next span of time.
    fn couple(&mut self, turning: &mut Turning, index: usize, scratch: &mut Scratch, span: [f64; 2]) {
        let (node, Scratch { arriving, leaving, .. }) = (&self.graph.nodes[index], &mut *scratch);
        leaving.clear();
        leaving.extend(node.leaving.iter().map(|&link| self.leaving_arm(link, turning.choice.shares[link])));
        arriving.clear();
        if turning.mixes_all(index) {
            let ahead = mean_states(leaving, |arm| arm.weight);
            arriving.extend(node.arriving.iter().map(|&link| self.arriving_arm(link, ahead[1], span[1] - span[0])));
            turning.choice.divert(
                &self.settings,
                &self.graph,
                index,
                arriving.iter().map(|arm| arm.most).sum(),
                leaving,
            );
            share_out(arriving, leaving, ahead);
        } else {
            self.turn(turning, index, scratch, span);
        }
        let Self { graph, chains, .. } = self;
        let node = &graph.nodes[index];
        for (&link, arm) in node.arriving.iter().zip(&scratch.arriving) {
            chains[graph.spans[link].chain].now.tally.control_inputs.ends.outflow = Some(arm.crossing);
        }
        for (&link, arm) in node.leaving.iter().zip(&scratch.leaving) {
            chains[graph.spans[link].chain].now.tally.control_inputs.ends.inflow = Some(arm.crossing);
        }
    }

    /// The traffic that a link looks into, by its last turning shares. Those who leave the network see a free road.
    fn ahead_of(&mut self, link: usize, leaving: &mut Vec<Arm>) -> [State; 3] {
        let Chain { shares, end_states: [_, [last, ..]], now, .. } = self.chain_of(link);
        leaving
            .push(Arm { states: [now.diagrams[now.road.cells() - 1].free_traffic(last.flow()); 3], ..Arm::default() });
        shares.resize(leaving.len(), 1.0);
        leaving.iter_mut().zip(shares).for_each(|(arm, share)| arm.weight = *share);
        let ahead = mean_states(leaving, |arm| arm.weight);
        leaving.pop();
        ahead
    }

    /// Fills in the crossings by the general node model.
    fn turn(&mut self, turning: &mut Turning, index: usize, scratch: &mut Scratch, span @ [from, to]: [f64; 2]) {
        let (graph, duration, Scratch { arriving, leaving, junction }) = (self.graph.clone(), to - from, scratch);
        let node = &graph.nodes[index];
        junction.reset(leaving.iter().map(|arm| arm.most * duration));
        for &link in &node.arriving {
            let ahead = self.ahead_of(link, leaving);
            let arm = self.arriving_arm(link, ahead[1], duration);
            junction.add(arm.most * duration * turning.green_share(link, span), arm.weight);
            arriving.push(Arm { crossing: arm.sending(0.0, ahead), ..arm });
        }
        turning.divide(index, junction, span);
        let inflows = junction.approaches.len();
        let entrances = || node.leaving.iter().copied().enumerate().filter(|_| node.arriving.is_empty());
        for (way, link) in entrances() {
            let now = &self.chain_of(link).now;
            let place = junction
                .add(now.tally.waiting[0].max(0.0) + now.road.entries[0].demand(from) * duration, leaving[way].lanes);
            junction.shares_mut(place)[way] = 1.0;
        }
        junction.solve();
        if let Some(destinations) = &mut turning.destinations {
            destinations.pass(index, junction.approaches.iter().map(|own| own.flow), span);
            for (way, link) in entrances() {
                // The chain counts what it is told to take as demanded and entered. This adds the rest of its own inflow.
                let (now, entered) = (&mut self.chain_of(link).now, junction.approaches[inflows + way].flow);
                now.tally.admit(0, now.road.entries[0].demanded(from, duration, entered) - entered, 0.0);
                destinations.enter(graph.spans[link].chain, entered, from);
            }
        }
        for (place, &link) in node.arriving.iter().enumerate() {
            let (flow, shares) = (junction.approaches[place].flow, junction.shares(place));
            self.count_terminal(0, flow * shares[leaving.len()], arriving[place].composition);
            if flow > 0.0 {
                self.chain_of(link).shares.copy_from_slice(shares);
            }
        }
        for (way, &link) in node.leaving.iter().enumerate() {
            let turned = |place: usize| junction.approaches[place].flow * junction.shares(place)[way];
            let starting: f64 = (node.arriving.len()..junction.approaches.len()).map(turned).sum();
            let (now, lanes) = (&self.chain_of(link).now, leaving[way].lanes);
            let composition = Composition::with_trucks(now.road.mixture.share);
            let start = Arm {
                states: [now.diagrams[0].free_traffic(starting / duration / lanes); 3],
                composition,
                ..Arm::default()
            };
            let mut feeding_lanes = f64::from(starting > 0.0) * lanes;
            for (place, (arm, &link)) in arriving.iter_mut().zip(&node.arriving).enumerate() {
                arm.crossing.flow = turned(place) / duration;
                feeding_lanes += arm.lanes * self.chain_of(link).shares[way];
            }
            arriving.extend(
                node.is_origin.then(|| Arm { crossing: start.sending(starting / duration, start.states), ..start }),
            );
            leaving[way].crossing = joined(arriving).thinned(feeding_lanes / lanes);
            arriving.truncate(node.arriving.len());
            self.count_terminal(1, starting, composition);
        }
        arriving.iter_mut().zip(&junction.approaches).for_each(|(arm, own)| arm.crossing.flow = own.flow / duration);
    }

    fn count_terminal(&mut self, side: usize, vehicles: f64, composition: Composition) {
        self.terminals.iter_mut().zip(composition.0).for_each(|(counts, share)| counts[side].add(vehicles * share));
    }

    /// Tells the destinations who has used the chains' own entrances and exits.
    fn label_open_ends(&self, turning: &mut Turning, junction: &mut Junction, span: [f64; 2]) {
        let Some(destinations) = &mut turning.destinations else { return };
        for (index, (Chain { now, .. }, plan)) in self.chains.iter().zip(&self.graph.chains).enumerate() {
            let ([first, last], [entered, left]) =
                (plan.ends().map(|link| &self.graph.spans[link]), destinations.counts(index));
            if !plan.is_ring && !self.graph.nodes[first.from].is_junction {
                destinations.enter(index, now.tally.at_start + now.tally.passed[0] - entered, span[0]);
            }
            let exit = &self.graph.nodes[last.to];
            if !plan.is_ring && !exit.is_junction {
                junction.reset(std::iter::empty());
                for &link in &exit.arriving {
                    junction.add(f64::from(link == plan.ends()[1]) * (now.tally.passed[now.road.cells()] - left), 1.0);
                }
                destinations.divide(last.to, junction, span);
                destinations.pass(last.to, junction.approaches.iter().map(|own| own.demand), span);
            }
        }
    }
}
