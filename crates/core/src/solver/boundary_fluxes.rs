//! Demand and supply: the one rule for the entrance, the exit, gates and ramps, in every model.
//!
//! ```text
//! across a face    q = min(D, S)
//! at an on-ramp    q₂ = min(D₂, max(S − D₁, αS))      q₁ = min(D₁, S − q₂)      (Daganzo 1995)
//! ```
//!
//! Flows here are vehicles a second over all lanes, on each cell's own diagram.

use super::entrance::Entrance;
use super::{Cap, Conditions, ControlInputs, Ends, RELEASE_TIME, Tally};
use crate::model::State;
use crate::road::{Diagrams, Road};
use std::sync::Arc;

/// What the road's edges and gates allow during one step.
#[derive(Clone)]
pub struct BoundaryFluxes {
    road: Arc<Road>,
    pub diagrams: Arc<Diagrams>,
    /// The face of each gate that is shut, and the flow that its open lanes can carry.
    pub shut: Vec<(usize, f64)>,
    /// The limits on the flow that move with a slow vehicle.
    caps: Vec<Cap>,
    /// By entry.
    offers: Vec<f64>,
    pub entrance: Option<Entrance>,
    /// The traffic beyond the exit, if it is given and congested.
    pub exit_queue: Option<State>,
    pub imposed: Ends,
    pub time: f64,
}

/// The flows that an on-ramp allows.
pub struct Merge {
    pub ramp: f64,
    /// What the supply leaves for the main road.
    pub main: f64,
}

impl BoundaryFluxes {
    pub fn new(conditions: &Conditions) -> Self {
        let Conditions { road, diagrams, .. } = conditions;
        Self {
            entrance: Entrance::new(conditions),
            road: road.clone(),
            diagrams: diagrams.clone(),
            shut: Vec::with_capacity(2 * road.gates.len()),
            caps: Vec::new(),
            offers: vec![0.0; road.entries.len()],
            exit_queue: None,
            imposed: Ends::default(),
            time: 0.0,
        }
    }

    /// Fixes the gates and the demands for one step.
    pub fn prepare(&mut self, time: f64, waiting: &[f64], control_inputs: &ControlInputs) {
        (self.time, self.imposed) = (time, control_inputs.ends);
        let (road, diagrams) = (&self.road, &self.diagrams);
        self.exit_queue = road.exit_speed(time).and_then(|speed| diagrams[road.cells() - 1].queue(speed));
        self.shut.clear();
        for gate in road.gates.iter().filter(|gate| gate.feature.acts(time)) {
            let (left, right) = road.cells_beside(gate.face);
            let most = gate.open_lanes * diagrams[left].capacity.flow.min(diagrams[right].capacity.flow);
            self.shut.push((gate.face, most.min(gate.most)));
        }
        self.caps.clone_from(&control_inputs.caps);
        self.shut.extend(self.caps.iter().map(|cap| (cap.face, cap.most)));
        for index in (0..self.shut.len()).filter(|_| road.is_ring) {
            if let (0, most) = self.shut[index] {
                self.shut.push((road.cells(), most));
            }
        }
        for (index, entry) in road.entries.iter().enumerate() {
            let lanes = if index == 0 { road.face_lanes[0] } else { 1.0 };
            let capacity = lanes * diagrams[entry.stretch.cells.start].capacity.flow;
            let (demand, waiting) = (entry.demand(time), waiting[index].max(0.0));
            let entrance = self.entrance.as_mut().filter(|_| index == 0);
            self.offers[index] = entrance.map_or((demand + waiting / RELEASE_TIME).min(capacity), |entrance| {
                entrance.offer(time, demand, waiting)
            });
        }
        control_inputs.meters.iter().for_each(|&(entry, rate)| self.offers[entry] = self.offers[entry].min(rate));
    }

    /// The traffic behind the slow vehicle to which one of `shut` belongs. A gate that stands has none.
    pub fn following(&self, (face, most): (usize, f64)) -> Option<State> {
        self.caps.iter().find(|cap| (cap.face, cap.most) == (face, most)).map(|cap| cap.following)
    }

    /// Counts the vehicles that `entered` in a step. Those that a link is told to take never queued at it.
    pub fn admit(&self, tally: &mut Tally, entry: usize, step: f64, entered: f64) {
        let is_imposed = entry == 0 && self.imposed.inflow.is_some();
        tally.admit(
            entry,
            if is_imposed { entered } else { self.road.entries[entry].demanded(self.time, step, entered) },
            entered,
        );
    }

    /// Whether a junction has fixed the flow across `face`.
    pub fn is_imposed(&self, face: usize) -> bool {
        (face == 0 && self.imposed.inflow.is_some()) || (face == self.road.cells() && self.imposed.outflow.is_some())
    }

    pub fn within_gates(&self, face: usize, flow: f64) -> f64 {
        self.shut.iter().filter(|gate| gate.0 == face).fold(flow, |flow, gate| flow.min(gate.1))
    }

    /// What the traffic upstream can send across `face`. `density` is by cell.
    pub fn demand(&self, face: usize, density: &[f64]) -> f64 {
        let cell = self.road.cells_beside(face).0;
        let flow = match face == 0 && !self.road.is_ring {
            true => self.imposed.inflow.map_or(self.offers[0], |imposed| imposed.flow),
            false => self.diagrams[cell].demand(density[cell]) * self.road.face_lanes[face],
        };
        self.within_gates(face, flow)
    }

    /// What the road downstream can take across `face`.
    pub fn supply(&self, face: usize, density: &[f64]) -> f64 {
        let cell = self.road.cells_beside(face).1;
        let there = match face == self.road.cells() && !self.road.is_ring {
            true => self.exit_queue.map_or(0.0, |queue| queue.density),
            false => density[cell],
        };
        self.within_gates(face, self.diagrams[cell].supply(there) * self.road.face_lanes[face])
    }

    /// The flow onto an open road.
    pub fn inflow(&self, density: &[f64]) -> f64 {
        self.imposed.inflow.map_or_else(|| self.demand(0, density).min(self.supply(0, density)), |imposed| imposed.flow)
    }

    /// The merge at the on-ramp `entry`, where `arriving` now comes along the main road and `leaving` goes on.
    pub fn merge(&self, entry: usize, density: &[f64], [arriving, leaving]: [f64; 2]) -> Merge {
        let ramp = &self.road.entries[entry];
        let demand = self.demand(ramp.stretch.cells.start, density);
        let supply = self.supply(ramp.stretch.cells.end, density);
        // Traffic out of equilibrium passes more or less than the supply. What passes is what is shared.
        let shared = if ramp.priority < 1.0 { arriving.max(0.0) / (1.0 - ramp.priority) } else { f64::INFINITY };
        let contested = shared.min(supply.max(leaving));
        let joining = self.offers[entry].min((supply - demand).max(ramp.priority * contested));
        Merge { ramp: joining, main: (supply - joining).max(0.0) }
    }
}
