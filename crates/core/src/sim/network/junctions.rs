//! Junctions fix their flows for a short time, in which the chains go on side by side. No chain reads another, so any
//! number of threads gives the same bits.

use super::cells::Cells;
use super::chain::Chain;
use super::choice::RouteChoice;
use super::engine::Engine;
use crate::fault::Result;
use crate::road::{Feature, Gate};
use crate::solver::composition::ENTRIES;
use crate::solver::node::{Arm, mean_states, share_out};
use rayon::prelude::*;

/// Fewer cells are not worth a second thread.
const SHARED_CELLS: usize = 4000;
/// In m/s. A chain with faster waves takes shorter steps on its own.
const FASTEST_COUPLED_WAVE: f64 = 300.0;
/// The part of its last cell that a link may send while a junction's flows stay. Steady traffic sends less.
const MOST_DRAINED: f64 = 0.98;
/// In metres. Drivers who see a light so near wait for it, and take no other route.
const SIGHT_OF_A_LIGHT: f64 = 100.0;
/// In a full merge, a link of priority 0 gets only what the others leave.
const LEAST_PRIORITY: f64 = 1e-9;

impl Cells {
    /// Takes all chains to `stop`, which lies within the present second.
    pub(super) fn advance_together(&mut self, choice: &RouteChoice, stop: f64) -> Result<()> {
        match self.cells >= SHARED_CELLS && self.chains.len() > 1 {
            // Work that starts on one of the pool's threads need not wake it for each step.
            true => rayon::scope(|_| self.advance_on(choice, stop, true)),
            false => self.advance_on(choice, stop, false),
        }
    }

    fn advance_on(&mut self, choice: &RouteChoice, stop: f64, is_shared: bool) -> Result<()> {
        let mut arms = [Vec::new(), Vec::new()];
        while self.time() < stop {
            let (time, shortest) = (self.time(), self.graph.cell_width / FASTEST_COUPLED_WAVE);
            let stable = self.chains.iter().map(|chain| chain.now.tally.stable_step).fold(f64::INFINITY, f64::min);
            let steps =
                if self.graph.junctions.is_empty() { 1.0 } else { ((stop - time) / stable.max(shortest)).ceil() };
            let until = if steps > 1.0 { time + (stop - time) / steps } else { stop };
            self.couple(choice, &mut arms, until - time);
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
        }
        Ok(())
    }

    /// The chain that `failed` has stopped short of what its neighbours were told. That much has come or gone there.
    fn close_books(&mut self, failed: usize, time: f64) {
        for entry in 0..ENTRIES {
            let [came, went] =
                [0, 1].map(|side| self.chains.iter().map(|chain| chain.crossed[entry][side].total).sum::<f64>());
            self.chains[failed].crossed[entry][usize::from(went > came)].add(-(went - came).abs());
        }
        for chain in &mut self.chains {
            chain.now.time = time;
            chain.read_fields();
        }
    }

    /// Tells each chain the flows at its junctions, for the next `duration`.
    fn couple(&mut self, choice: &RouteChoice, [arriving, leaving]: &mut [Vec<Arm>; 2], duration: f64) {
        let Self { graph, chains, settings, .. } = self;

        for (index, node) in graph.junctions.iter().map(|&index| (index, &graph.nodes[index])) {
            leaving.clear();
            leaving.extend(node.leaving.iter().map(|&link| {
                let Chain { supply, end_states, now, .. } = &chains[graph.spans[link].chain];
                Arm {
                    most: *supply,
                    weight: choice.shares[link],
                    lanes: now.road.lanes[0],
                    states: end_states[0],
                    ..Arm::default()
                }
            }));
            let ahead = mean_states(leaving, |arm| arm.weight);
            arriving.clear();
            arriving.extend(node.arriving.iter().map(|&link| {
                let (chain @ Chain { solver, end_states, now, .. }, plan) =
                    (&chains[graph.spans[link].chain], &settings.links[link]);
                let states @ [state, ..] = end_states[1];
                // No shorter step can save a cell that is told to give all that it holds.
                // `lwr` tells no state, and never asks that.
                let held = state.density * now.road.lanes[now.road.cells() - 1] * graph.cell_width;
                let drain = if held > 0.0 { MOST_DRAINED * held / duration } else { f64::INFINITY };
                Arm {
                    most: solver.demand(ahead[1]).min(drain),
                    lanes: now.road.face_lanes[now.road.cells()],
                    weight: plan.priority.unwrap_or(plan.lanes.into()).max(LEAST_PRIORITY),
                    composition: chain.sent_composition(),
                    states,
                    ..Arm::default()
                }
            }));
            let waits_for_green = |link: usize| {
                let now = &chains[graph.spans[link].chain].now;
                let is_near = |gate: &&Gate| gate.face as f64 * graph.cell_width <= SIGHT_OF_A_LIGHT;
                now.road.gates.iter().filter(is_near).any(|gate| matches!(gate.feature, Feature::Light { .. }))
            };
            choice.divert(graph, index, arriving.iter().map(|arm| arm.most).sum(), leaving, waits_for_green);
            share_out(arriving, leaving, ahead);
            for (&link, arm) in node.arriving.iter().zip(&*arriving) {
                chains[graph.spans[link].chain].now.tally.control_inputs.ends.outflow = Some(arm.crossing);
            }
            for (&link, arm) in node.leaving.iter().zip(&*leaving) {
                chains[graph.spans[link].chain].now.tally.control_inputs.ends.inflow = Some(arm.crossing);
            }
        }
    }
}
