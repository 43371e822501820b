//! Cell transmission on cells that take seconds to cross (Daganzo 1994).
//!
//! The flows of one tick follow from the densities at its start, as in a calculation by hand. The run
//! still goes on in steps of a second, in which the densities change evenly.

use super::ControlInputs;
use super::kinematic::Kinematic;
use super::{Conditions, LinkSolver, StepRejection, Tally};
use crate::model::State;

#[derive(Clone)]
pub struct Ticking {
    /// Has the traffic at the start of the tick.
    inner: Kinematic,
    conditions: Conditions,
    at_start: Vec<State>,
    present: Vec<State>,
    stepped: Vec<State>,
}

/// A tick is the whole seconds that the fastest wave takes to cross a cell.
pub fn in_ticks(mut inner: Kinematic, conditions: &Conditions, states: &[State]) -> Box<dyn LinkSolver> {
    let tick = inner.stable_step(0.0, &vec![0.0; conditions.road.entries.len()], &ControlInputs::default()).floor();
    if tick < 2.0 {
        return Box::new(inner);
    }
    inner.held_for = tick;
    let [at_start, present, stepped] = [(); 3].map(|()| states.to_vec());
    Box::new(Ticking { inner, conditions: conditions.clone(), at_start, present, stepped })
}

impl LinkSolver for Ticking {
    fn stable_step(&mut self, time: f64, waiting: &[f64], control_inputs: &ControlInputs) -> f64 {
        self.inner.stable_step(time, waiting, control_inputs)
    }

    fn demand(&self, ahead: State) -> f64 {
        self.inner.demand(ahead)
    }

    fn supply(&self) -> f64 {
        self.inner.supply()
    }

    fn advance(&mut self, time: f64, step: f64, tally: &mut Tally) -> Result<(), StepRejection> {
        self.inner.advance(time, step, tally)?;
        self.inner.read(&mut self.stepped);
        for ((present, stepped), start) in self.present.iter_mut().zip(&self.stepped).zip(&self.at_start) {
            present.density = (present.density + (stepped.density - start.density)).max(0.0);
        }
        let ticks = (time + step) / self.inner.held_for;
        if (ticks - ticks.round()).abs() < 1e-9 {
            self.at_start.copy_from_slice(&self.present);
        }
        self.inner.write(&self.at_start);
        Ok(())
    }

    fn read(&self, states: &mut [State]) {
        let Conditions { model, road, .. } = &self.conditions;
        for (cell, (state, present)) in states.iter_mut().zip(&self.present).enumerate() {
            *state = model.equilibrium_at(present.density, road.site(cell));
        }
    }

    fn write(&mut self, states: &[State]) {
        self.at_start.copy_from_slice(states);
        self.present.copy_from_slice(states);
        self.inner.write(states);
    }

    fn duplicate(&self) -> Box<dyn LinkSolver> {
        Box::new(self.clone())
    }
}
