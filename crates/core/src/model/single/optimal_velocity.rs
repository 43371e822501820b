//! The optimal velocity model.
//!
//! ```text
//! v̇ = (Vₑ(1/s) − v)/τ
//! ```
//!
//! Long waves grow where dVₑ/ds > 1/(2τ), which is Payne's criterion. Drivers ignore their leader's speed, and can crash.

use super::{CAR_FOLLOWING, CONTROL, Driver, FIELDS, Situation, TICKS_A_RELAXATION, tick_within};
use crate::key::Key;
use crate::model::{Descriptor, Diagram, Equilibrium, Laws, Line, Model, Parameters, Site, Source, State};

pub const OPTIMAL_VELOCITY: Descriptor = Descriptor {
    name: "optimal-velocity",
    title: "Optimal velocity",
    summary: "Single vehicles that relax to the speed that suits their distance. Unless τ is short, they crash.",
    source: Source {
        known_as: "Bando",
        authors: "Bando, Hasebe, Nakayama, Shibata and Sugiyama",
        year: 1995,
        printed_in: "Phys. Rev. E 51, 1035",
    },
    keys: &[Key::TAU, Key::MINIMUM_GAP, Key::SMOOTHING_SHARE, Key::KERNEL, Key::TICK],
    published: &[],
    equilibrium: Equilibrium::Given,
    equations: &[
        Line::Remark(
            "A vehicle at speed v speeds up by (Vₑ − v)/[τ], where 1/ρ is the distance s to the front of its leader.",
        ),
        Line::Remark("At s = [l] − [g₀] it crashes, and takes the leader's speed."),
        CONTROL,
        FIELDS,
    ],
    abilities: CAR_FOLLOWING,
    build: |parameters| OptimalVelocity::model(parameters, f64::INFINITY),
};

/// A leader that is further ahead than this, in metres, has a speed that nobody heeds.
const INTERACTION_RANGE: f64 = 100.0;

pub struct OptimalVelocity {
    diagram: Diagram,
    relaxation_time: f64,
    /// Tᵥ of the full velocity difference model. It is infinite for drivers who ignore their leader's speed.
    matching_time: f64,
    length: f64,
    trucks: f64,
}

impl OptimalVelocity {
    pub fn model(parameters: &Parameters, matching_time: f64) -> Model {
        Model::Single(std::sync::Arc::new(Self {
            diagram: Diagram::new(parameters),
            relaxation_time: parameters.relaxation_time,
            matching_time,
            length: parameters.vehicle_length,
            trucks: parameters.mixture.share,
        }))
    }
}

impl Driver for OptimalVelocity {
    fn acceleration(&self, Situation { speed, desired_speed, room, leader_speed }: Situation) -> f64 {
        let spacing = room.max(0.0) + self.length;
        let matching = if spacing <= INTERACTION_RANGE { (leader_speed - speed) / self.matching_time } else { 0.0 };
        (self.diagram.speed(1.0 / spacing, Site::level(desired_speed)) - speed) / self.relaxation_time + matching
    }

    fn tick(&self, _desired_speed: f64) -> f64 {
        tick_within(self.relaxation_time.min(self.matching_time) / TICKS_A_RELAXATION)
    }
}

impl Laws for OptimalVelocity {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, self.diagram.plain_site())
    }

    fn equilibrium_at(&self, density: f64, site: Site) -> State {
        State { trucks: self.trucks, ..State::new(density, self.diagram.speed(density, site).max(0.0), 0.0) }
    }

    fn wave_speeds(&self, state: State, _site: Site) -> (f64, f64) {
        (state.speed, state.speed)
    }
}
