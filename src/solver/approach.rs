//! An entrance that jams can leave through.
//!
//! A queue that is only a number would enter at capacity, but a real one is a jam, and lets out
//! less. So while vehicles wait, the road is solved together with an unseen stretch before it.
//! What crosses the real entrance counts as entered. A jam that would leave the unseen stretch too
//! is held in it, as if the stretch travelled upstream with the jam.

use super::Orders;
use super::{Conditions, Link, Setback, Tally, start_plain};
use crate::model::{Ability, State};
use crate::road::{Layout, Road};
use std::sync::Arc;

/// Long enough for the traffic that leaves a jam to regain its speed.
const LENGTH: f64 = 3000.0;
/// For very coarse and very fine grids. A road with more cells may have as many again.
const CELLS: (usize, usize) = (16, 600);
/// A jam's head is held at this share of the stretch.
const HOLDING_SHARE: f64 = 0.25;
/// A jam is this many times as dense as traffic at capacity.
const JAM_RATIO: f64 = 1.5;
/// No jam's head is faster, in m/s.
const FASTEST_HEAD: f64 = 60.0;
/// The vehicles a lane that wait when the stretch is taken into use, and when it is left again.
const OPENING_QUEUE: f64 = 2.0;
const CLOSING_QUEUE: f64 = 1.0;
/// Vehicles that wait even before the stretch are let into it over this time.
const BACKLOG_TIME: f64 = 60.0;
const LAST_VEHICLE_TIME: f64 = 20.0;
/// Wider cells smear the head of a gas-kinetic jam, so that it lets out too few.
const FINE_WIDTH: f64 = 20.0;

#[derive(Clone)]
pub struct Approach {
    arch: pulp::Arch,
    conditions: Conditions,
    road_alone: Box<dyn Link>,
    /// Built when it is first needed.
    longer: Option<Longer>,
    is_in_use: bool,
    /// The vehicles that were held back. A road that keeps no queue remembers only a few.
    held: f64,
    /// By entry: the queues as the solver in use is to see them.
    waiting: Vec<f64>,
}

/// The road with the unseen stretch.
#[derive(Clone)]
struct Longer {
    conditions: Conditions,
    unseen: usize,
    solver: Box<dyn Link>,
    states: Vec<State>,
    /// Of one step.
    tally: Tally,
    /// What a jam lets out on fine cells, once that has been needed.
    fine_outflow: Option<f64>,
    /// The second in which the jam was last held.
    tended_at: f64,
}

impl Approach {
    pub fn new(arch: pulp::Arch, conditions: &Conditions, states: &[State]) -> Self {
        let road_alone = start_plain(arch, conditions, states);
        Self {
            arch,
            conditions: conditions.clone(),
            road_alone,
            longer: None,
            is_in_use: false,
            held: 0.0,
            waiting: vec![0.0; conditions.road.entries.len()],
        }
    }

    fn in_use(&self) -> Option<&Longer> {
        self.longer.as_ref().filter(|_| self.is_in_use)
    }

    /// Takes the stretch into use, with the traffic that `fill` gives to each of its cells.
    fn open(&mut self, fill: impl Fn(&Conditions, usize) -> State) {
        let longer = self.longer.get_or_insert_with(|| Longer::new(self.arch, &self.conditions, &*self.road_alone));
        let (unseen, seen) = longer.states.split_at_mut(longer.unseen);
        unseen.iter_mut().enumerate().for_each(|(cell, state)| *state = fill(&longer.conditions, cell));
        self.road_alone.read(seen);
        longer.solver.write(&longer.states);
        self.is_in_use = true;
    }
}

impl Link for Approach {
    fn stable_step(&mut self, time: f64, waiting: &[f64], orders: &Orders) -> f64 {
        let (demand, lanes) = (self.conditions.road.entries[0].mean_demand(time), self.conditions.road.face_lanes[0]);
        match &self.longer {
            Some(longer) if self.is_in_use && self.held < CLOSING_QUEUE * lanes => {
                self.road_alone.write(&longer.states[longer.unseen..]);
                self.is_in_use = false;
            }
            _ if !self.is_in_use && self.held > OPENING_QUEUE * lanes => {
                self.open(|longer, cell| longer.diagrams[cell].free_traffic(demand / lanes));
            }
            _ => {}
        }
        self.waiting.copy_from_slice(waiting);
        match self.longer.as_mut().filter(|_| self.is_in_use) {
            Some(longer) => {
                longer.tend(time);
                self.waiting[0] = longer.backlog(time, self.held) * super::RELEASE_TIME / BACKLOG_TIME;
                longer.solver.stable_step(time, &self.waiting, orders)
            }
            None => {
                // The last of a queue would else enter as a pulse, which can grow into a jam.
                self.waiting[0] *= super::RELEASE_TIME / LAST_VEHICLE_TIME;
                self.road_alone.stable_step(time, &self.waiting, orders)
            }
        }
    }

    fn prepare(&mut self, time: f64, waiting: &[f64], orders: &Orders) {
        let longer = self.longer.as_mut().filter(|_| self.is_in_use);
        longer.map_or(&mut self.road_alone, |longer| &mut longer.solver).prepare(time, waiting, orders);
    }

    fn at_end(&self, side: usize) -> [State; 3] {
        self.in_use().map_or(&self.road_alone, |longer| &longer.solver).at_end(side)
    }

    fn demand(&self, ahead: State) -> f64 {
        self.in_use().map_or(&self.road_alone, |longer| &longer.solver).demand(ahead)
    }

    /// A road that is told its inflow has no queue of its own, and so no use for the stretch.
    fn supply(&self) -> f64 {
        self.road_alone.supply()
    }

    fn advance(&mut self, time: f64, step: f64, tally: &mut Tally) -> Result<(), Setback> {
        let (entry, lanes) = (&self.conditions.road.entries[0], self.conditions.road.face_lanes[0]);
        let (demand, keeps_queue, passed) =
            (tally.orders.ends.inflow.map_or(entry.demand(time), |told| told.flow), entry.keeps_queue, tally.passed[0]);
        match self.longer.as_mut().filter(|_| self.is_in_use) {
            Some(longer) => longer.advance(time, step, tally)?,
            None => self.road_alone.advance(time, step, tally)?,
        }
        self.held = match keeps_queue {
            true => tally.waiting[0],
            false => (self.held + demand * step - (tally.passed[0] - passed)).clamp(0.0, 2.0 * OPENING_QUEUE * lanes),
        };
        Ok(())
    }

    fn read(&self, states: &mut [State]) {
        match self.in_use() {
            Some(longer) => states.copy_from_slice(&longer.states[longer.unseen..]),
            None => self.road_alone.read(states),
        }
    }

    fn write(&mut self, states: &[State]) {
        self.road_alone.write(states);
        self.is_in_use = false;
    }

    fn mingle(&mut self, states: &[State], passing: &[[f64; 2]]) {
        self.road_alone.mingle(states, passing);
        if let Some(longer) = self.longer.as_mut().filter(|_| self.is_in_use) {
            longer.states[longer.unseen..].copy_from_slice(states);
            longer.solver.mingle(&longer.states, passing);
        }
    }

    /// Keeps the jam outside. Its vehicles are counted as waiting, so it may be thinned to fit.
    fn carried_over(&self, conditions: &Conditions, _before: &[State], after: &[State]) -> Option<Box<dyn Link>> {
        let outside = &self.in_use().filter(|_| conditions.needs_approach())?.states;
        let (old, new) = (&self.conditions.parameters, &conditions.parameters);
        let mut solver = Self { held: self.held, ..Self::new(self.arch, conditions, after) };
        solver.open(|longer, cell| match outside[cell] {
            state if old == new => state,
            state => {
                let density = (state.density * old.mixture.length(state.trucks)).min(0.9) / new.vehicle_length;
                let spread = if old.model == new.model { state } else { longer.diagrams[cell].equilibrium(density) };
                longer.model.slowed_to_fit(State { density, speed: state.speed, trucks: new.mixture.share, ..spread })
            }
        });
        Some(Box::new(solver))
    }

    fn duplicate(&self) -> Box<dyn Link> {
        Box::new(self.clone())
    }
}

impl Longer {
    /// Its solver must know from the start whether the `seen` road holds trucks.
    fn new(arch: pulp::Arch, Conditions { model, parameters, road, .. }: &Conditions, seen: &dyn Link) -> Self {
        let unseen = ((LENGTH / road.cell_width) as usize).clamp(CELLS.0, CELLS.1.max(road.cells()));
        let road = Arc::new(road.lengthened(unseen));
        let conditions = Conditions::new(model.clone(), parameters.clone(), road.clone());
        let mut states = vec![model.equilibrium(0.0); road.cells()];
        seen.read(&mut states[unseen..]);
        Self {
            solver: start_plain(arch, &conditions, &states),
            tally: Tally::new(&road),
            conditions,
            unseen,
            states,
            fine_outflow: None,
            tended_at: -1.0,
        }
    }

    /// Once a second.
    fn tend(&mut self, time: f64) {
        if time.fract() == 0.0
            && std::mem::replace(&mut self.tended_at, time) != time
            && (self.hold_jam() | self.sharpen_outflow())
        {
            self.solver.write(&self.states);
        }
    }

    fn advance(&mut self, time: f64, step: f64, seen: &mut Tally) -> Result<(), Setback> {
        let Self { tally, conditions: Conditions { road, parameters, .. }, .. } = self;
        tally.restart(&seen.waiting);
        self.solver.advance(time, step, tally)?;
        self.solver.read(&mut self.states);

        seen.passed.iter_mut().zip(&tally.passed[self.unseen..]).for_each(|(total, passed)| *total += passed);
        for (index, entry) in road.entries.iter().enumerate() {
            let entered = match index {
                0 => tally.passed[self.unseen],
                _ => entry.demand(time) * step + seen.waiting[index] - tally.waiting[index],
            };
            seen.admit(index, entry.demanded(time, step, entered), entered);
        }
        let trucks = &tally.trucks;
        seen.trucks.passed.iter_mut().zip(&trucks.passed[self.unseen..]).for_each(|(total, passed)| *total += passed);
        seen.trucks.entered += trucks.entered - trucks.passed[0] + trucks.passed[self.unseen];
        seen.trucks.left += trucks.left;
        seen.left += tally.left;
        let (slowest, densest) =
            self.states[self.unseen..].iter().fold((f64::MAX, 0.0), |(slowest, densest), state| {
                (state.speed.min(slowest), (state.density * parameters.mixture.length(state.trucks)).max(densest))
            });
        seen.count_step(road.cells(), slowest, densest);
        seen.floored_updates += tally.floored_updates;
        Ok(())
    }

    /// Those of the `held` vehicles that are not in the stretch, beside the ones that are not yet due.
    fn backlog(&self, time: f64, held: f64) -> f64 {
        let Conditions { road, diagrams, .. } = &self.conditions;
        let free = diagrams[0].free_traffic(road.entries[0].mean_demand(time) / road.face_lanes[0]).density;
        (held - road.vehicles(self.states[..self.unseen].iter().map(|state| state.density - free))).max(0.0)
    }

    /// Moves the first jam downstream, by dropping cells where the free traffic beyond it is most even.
    /// Returns whether it moved.
    fn hold_jam(&mut self) -> bool {
        let Conditions { road, diagrams, .. } = &self.conditions;
        let critical = diagrams[0].capacity.density;
        let level = road.desired_speed[..self.unseen].iter().take_while(|&&speed| speed == road.desired_speed[0]);
        let states = &mut self.states[..level.count()];
        let is_jam = |state: &State| state.density > JAM_RATIO * critical;
        let mut has_moved = false;
        for _ in 0..(FASTEST_HEAD / road.cell_width).ceil() as usize {
            let watched = &states[..(HOLDING_SHARE * states.len() as f64) as usize];
            let Some(head) = watched.windows(2).position(|pair| is_jam(&pair[0]) && !is_jam(&pair[1])) else { break };
            let gap = (head + 1..states.len()).take_while(|&cell| !is_jam(&states[cell]));
            let unevenness = |cell: usize| (states[cell].speed - states[cell - 1].speed).abs();
            let free = gap.filter(|&cell| states[cell].density < critical);
            let Some(dropped) = free.min_by(|&a, &b| unevenness(a).total_cmp(&unevenness(b))) else { break };
            states.copy_within(..dropped, 1);
            has_moved = true;
        }
        has_moved
    }

    /// Tops up what a held jam lets out on coarse cells, so that the wait does not depend on the grid.
    /// Returns whether it did.
    fn sharpen_outflow(&mut self) -> bool {
        let Conditions { road, diagrams, parameters, .. } = &self.conditions;
        let (diagram, beyond) = (&diagrams[0], self.unseen / 2..self.unseen);
        let is_coarse = parameters.model.can(Ability::OwnVariance) && road.cell_width > 1.01 * FINE_WIDTH;
        let holds_one_jam = self.states[0].density > JAM_RATIO * diagram.capacity.density
            && beyond.clone().all(|cell| !diagram.is_congested(self.states[cell].density));
        if !(is_coarse && holds_one_jam && road.entries[0].keeps_queue) {
            return false;
        }
        let outflow = *self.fine_outflow.get_or_insert_with(|| fine_outflow(&self.conditions));
        let thin = self.states[beyond].iter_mut().take(self.unseen / 4).filter(|state| state.flow() < outflow);
        thin.map(|state| *state = diagram.free_traffic(outflow)).count() > 0
    }
}

/// What a standing queue lets out onto an empty road in its fourth minute, for one lane.
fn fine_outflow(Conditions { model, parameters, diagrams, .. }: &Conditions) -> f64 {
    const CELLS: usize = 150;
    let layout = Layout {
        length: CELLS as f64 * FINE_WIDTH,
        cells: CELLS,
        lanes: 1,
        mixture: parameters.mixture,
        inflow: Some(Default::default()),
        keeps_queue: false,
        time: 0.0,
        seed: None,
        has_explicit_lanes: false,
        exit_speed_kmh: Default::default(),
    };
    let conditions =
        Conditions::new(model.clone(), parameters.clone(), Arc::new(Road::new(layout, &Default::default())));
    let queue = diagrams[0].capacity.jam_density.min(0.9 / parameters.vehicle_length);
    let mut states = vec![model.equilibrium(0.0); CELLS];
    states[..CELLS * 2 / 3].fill(model.equilibrium(queue));
    let (mut solver, mut tally) = (start_plain(pulp::Arch::new(), &conditions, &states), Tally::new(&conditions.road));
    let mut time = 0.0;
    // Drivers too stiff for this are left as their grid has them.
    while time < 200.0 && tally.steps < 10_000 {
        let Ok(step) = super::step(&mut *solver, time, 1.0, &mut tally) else { return 0.0 };
        time += step;
    }
    solver.read(&mut states);
    if time < 200.0 { 0.0 } else { states[CELLS - 1].flow() }
}
