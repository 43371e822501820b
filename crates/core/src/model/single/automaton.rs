//! Nagel and Schreckenberg's automaton. In cells of length l and ticks of 1 s, for all vehicles at once:
//!
//! ```text
//! v ← min(v + 1, top speed, free cells ahead)        with chance q: v ← max(v − 1, 0)
//! ```
//!
//! At the occupancy x the flow a tick is min(x·top, 1 − x) if q = 0, and [1 − √(1 − 4(1 − q)x(1 − x))]/2 if the top
//! speed is 1. Otherwise no formula is known, and it is counted on small rings.

use super::{Driver, FIELDS, Situation};
use crate::key::{Key, Value, keys};
use crate::model::{Abilities, Ability, Descriptor, Equilibrium, Laws, Line, Model, Site, Source, State};
use crate::numerics::polyline;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

keys! {
    DAWDLING "dawdling" "Dawdling" "qₙ" One, Drivers, number(0.2, (0.0, 0.99), (0.0, 0.8), 2),
        "The chance in each second that a driver goes one cell less than is possible. Jams then arise from nothing.";
}

pub const NAGEL_SCHRECKENBERG: Descriptor = Descriptor {
    name: "nagel-schreckenberg",
    title: "Automaton",
    summary: "Single vehicles that hop from cell to cell, and dawdle by chance.",
    source: Source {
        known_as: "Nagel",
        authors: "Nagel and Schreckenberg",
        year: 1992,
        printed_in: "J. Phys. I France 2, 2221",
    },
    keys: &[Key::DAWDLING, Key::KERNEL],
    published: &[
        (Key::DESIRED_SPEED, Value::Number(135.0)),
        (Key::VEHICLE_LENGTH, Value::Number(7.5)),
        (Key::DAWDLING, Value::Number(0.5)),
    ],
    equilibrium: Equilibrium::Own(&[Key::DAWDLING]),
    equations: &[
        Line::Remark(
            "Each second a vehicle goes one cell of length [l] further than before, up to [V₀] and to the vehicle ahead.",
        ),
        Line::Remark("With the chance [qₙ] it goes one cell less."),
        FIELDS,
    ],
    abilities: Abilities::MICROSCOPIC.with(&[Ability::Mixing]),
    build: |parameters| {
        Model::Single(Arc::new(Automaton {
            cell: parameters.mixture.lengths[0],
            length: parameters.vehicle_length,
            trucks: parameters.mixture.share,
            dawdling: parameters.values.si(Key::DAWDLING),
            desired_speed: parameters.desired_speed,
            counted: Mutex::default(),
        }))
    },
};

/// The number of small rings, their vehicles, and the ticks before and while they are counted.
const RINGS: u32 = 40;
const VEHICLES: usize = 120;
const TICKS: (u32, u32) = (300, 500);

struct Automaton {
    cell: f64,
    /// The vehicle length of the usual mix of cars and trucks.
    length: f64,
    trucks: f64,
    dawdling: f64,
    desired_speed: f64,
    /// By top speed: the flow a tick over the occupancy.
    counted: Mutex<HashMap<u32, Vec<(f64, f64)>>>,
}

impl Automaton {
    fn top_speed(&self, desired_speed: f64) -> f64 {
        (desired_speed / self.cell).round().max(1.0)
    }

    /// The occupancy of a small ring that is nearest to this one, and its flow.
    fn count(&self, top: u32, occupancy: f64) -> (f64, f64) {
        let (cells, mut random) = ((VEHICLES as f64 / occupancy).round() as usize, fastrand::Rng::with_seed(1));
        let place = |vehicle: usize| vehicle * cells / VEHICLES;
        let mut gaps: Vec<u32> =
            (0..VEHICLES).map(|vehicle| (place(vehicle + 1) - place(vehicle) - 1) as u32).collect();
        let (mut speeds, mut hops) = ([top; VEHICLES], 0);
        for tick in 0..TICKS.0 + TICKS.1 {
            for (speed, &gap) in speeds.iter_mut().zip(&gaps) {
                *speed = (*speed + 1).min(top).min(gap).saturating_sub((random.f64() < self.dawdling).into());
            }
            (0..VEHICLES).for_each(|index| gaps[index] = gaps[index] + speeds[(index + 1) % VEHICLES] - speeds[index]);
            hops += u32::from(tick >= TICKS.0) * speeds.iter().sum::<u32>();
        }
        (VEHICLES as f64 / cells as f64, f64::from(hops) / f64::from(TICKS.1) / cells as f64)
    }

    fn flow(&self, top: f64, occupancy: f64) -> f64 {
        if self.dawdling == 0.0 {
            return (occupancy * top).min(1.0 - occupancy);
        }
        if top == 1.0 {
            return 0.5 * (1.0 - (1.0 - 4.0 * (1.0 - self.dawdling) * occupancy * (1.0 - occupancy)).sqrt());
        }
        let mut counted = self.counted.lock().unwrap_or_else(PoisonError::into_inner);
        let points = counted.entry(top as u32).or_insert_with(|| {
            let rings = (1..=RINGS).map(|ring| self.count(top as u32, (f64::from(ring) / f64::from(RINGS)).powi(2)));
            std::iter::once((0.0, 0.0)).chain(rings).collect()
        });
        polyline::value(points, occupancy).unwrap_or(0.0)
    }
}

impl Driver for Automaton {
    fn acceleration(&self, Situation { speed, desired_speed, room, .. }: Situation) -> f64 {
        let free_cells = (room / self.cell + 1e-6).floor().max(0.0);
        ((speed / self.cell).round() + 1.0).min(self.top_speed(desired_speed)).min(free_cells) * self.cell - speed
    }

    fn tick(&self, _desired_speed: f64) -> f64 {
        1.0
    }

    fn free_speed(&self, desired_speed: f64) -> f64 {
        self.top_speed(desired_speed) * self.cell
    }

    fn dawdling(&self) -> Option<f64> {
        Some(self.dawdling)
    }
}

impl Laws for Automaton {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, Site::level(self.desired_speed))
    }

    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        // Only the free cells matter, so a longer vehicle is one of a single cell on a shorter road.
        let free_cells = ((1.0 / density.max(1e-7) - self.length) / self.cell).max(0.0);
        let occupancy = 1.0 / (1.0 + free_cells);
        let speed = self.flow(self.top_speed(site.desired_speed), occupancy) / occupancy * self.cell;
        State { trucks: self.trucks, ..State::new(density, speed, 0.0) }
    }

    fn wave_speeds(&self, state: State, _site: Site) -> (f64, f64) {
        (state.speed, state.speed)
    }
}
