//! The traffic at the start of a run.

use super::Scenario;
use crate::fault::{Result, SettingFault, refuse};
use crate::key::{Key, named_choices};
use crate::model::{Ability, Equilibrium, Laws, State};
use crate::road::Road;
use crate::units::{KM, PER_KM};
use std::f64::consts::TAU;

named_choices!(Disturbance { Bump = "bump", Sine = "sine", None = "none", Step = "step", Queue = "queue" });

/// The stretch that a `queue` fills, as shares of the road.
pub const QUEUE: std::ops::Range<f64> = 0.5..0.8;
const MOST_VEHICLES: f64 = 2e6;
const NARROWEST_CELL: f64 = 0.1;

impl Scenario {
    pub(crate) fn disturbance(&self) -> Disturbance {
        self.values.choice(Key::DISTURBANCE, Disturbance::ALL)
    }

    /// The density at each cell's centre.
    fn start_densities(&self) -> impl Iterator<Item = f64> {
        let (length, cells) = (self.number(Key::ROAD_LENGTH) * KM, self.number(Key::CELLS));
        let (amplitude, waves) = (self.number(Key::AMPLITUDE), self.number(Key::WAVES));
        let sech_squared = |x: f64| libm::cosh(x).powi(-2);
        (0..cells as usize).map(move |cell| {
            let share = (cell as f64 + 0.5) / cells;
            let relative = match self.disturbance() {
                Disturbance::Bump => {
                    let z = (share - 0.4 - (share - 0.4).round()) * length;
                    1.0 + amplitude * (sech_squared(z / 200.0) - 0.25 * sech_squared((z - 1000.0) / 800.0))
                }
                Disturbance::Sine => 1.0 + amplitude * libm::sin(TAU * waves * share),
                Disturbance::None => 1.0,
                Disturbance::Step => 1.0 + amplitude * f64::from(share > 0.5),
                Disturbance::Queue => f64::from(QUEUE.contains(&share)),
            };
            relative * self.number(Key::DENSITY) * PER_KM
        })
    }

    pub(crate) fn start_states(&self, laws: &dyn Laws, road: &Road) -> Vec<State> {
        let at_rest = self.disturbance() == Disturbance::Queue;
        let mut last = None;
        let state = |(cell, density): (usize, f64)| {
            let key = (density, road.desired_speed[cell]);
            let equilibrium = last
                .filter(|last: &(_, State)| last.0 == key)
                .map_or_else(|| laws.equilibrium_at(density, road.site(cell)), |last| last.1);
            last = Some((key, equilibrium));
            if at_rest { State { speed: 0.0, ..equilibrium } } else { equilibrium }
        };
        self.start_densities().enumerate().map(state).collect()
    }

    /// Refuses more single vehicles than fit into a few hundred MB.
    pub(crate) fn check_vehicles(&self, count: impl FnOnce() -> f64) -> Result<()> {
        match self.model().can(Ability::Vehicles).then(count) {
            Some(count) if count > MOST_VEHICLES => {
                refuse!(SettingFault::TooManyVehicles { count, limit: MOST_VEHICLES })
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn check_start(&self) -> Result<()> {
        self.check_vehicles(|| self.road(0.0).vehicles(self.start_densities()).round())?;
        let width = self.number(Key::ROAD_LENGTH) * KM / self.number(Key::CELLS);
        if width < NARROWEST_CELL {
            refuse!(SettingFault::NarrowCells { width, least: NARROWEST_CELL });
        }
        if self.disturbance() == Disturbance::Sine && 2.0 * self.number(Key::WAVES) > self.number(Key::CELLS) {
            refuse!(SettingFault::ShortSineWaves);
        }
        let (least, most) = self
            .start_densities()
            .fold((0.0, 0.0), |(least, most): (f64, f64), density| (least.min(density), most.max(density)));
        if least < 0.0 {
            refuse!(SettingFault::NegativeStart);
        }
        let parameters = self.parameters();
        let length = parameters.vehicle_length;
        let needs_room = parameters.model.equilibrium == Equilibrium::Kinetic && parameters.finite_space;
        let fullest = if needs_room { 0.99 } else { 1.0 + 1e-9 } / length;
        if most > fullest {
            refuse!(SettingFault::FullStart { most, fullest, length });
        }
        Ok(())
    }
}
