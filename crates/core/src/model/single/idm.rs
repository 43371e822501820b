//! The intelligent driver model.
//!
//! ```text
//! v̇ = a[1 − (v/V₀)⁴ − (g*/g)²]        g = s − l + g₀        g* = g₀ + max(0, vT + vΔv/(2√(ab)))
//! ```
//!
//! In steady traffic g = (g₀ + vT)/√(1 − (v/V₀)⁴). Far above V₀, as at a low limit, a[1 − (v/V₀)⁴] is capped.

use super::{CAR_FOLLOWING, CONTROL, Driver, FIELDS, HARDEST_BRAKING, Situation, tick_within};
use crate::key::{Key, Value, keys};
use crate::model::{Descriptor, Equilibrium, Laws, Line, Model, Site, Source, State};
use crate::numerics::roots::boundary;

keys! {
    ACCELERATION "acceleration_ms2" "Acceleration" "aₘ" MetrePerSecondSquared, Drivers, number(1.0, (0.05, 10.0), (0.3, 3.0), 2),
        "How briskly drivers start. Brisk drivers damp waves.";
    DECELERATION "deceleration_ms2" "Deceleration" "b" MetrePerSecondSquared, Drivers, number(1.5, (0.05, 10.0), (0.5, 5.0), 2),
        "How hard drivers plan to brake. Those who brake late and hard make waves.";
}

pub const IDM: Descriptor = Descriptor {
    name: "idm",
    title: "IDM drivers",
    summary: "Single vehicles that keep a time gap, and brake as hard as they must.",
    source: Source {
        known_as: "IDM",
        authors: "Treiber, Hennecke and Helbing",
        year: 2000,
        printed_in: "Phys. Rev. E 62, 1805",
    },
    keys: &[Key::ACCELERATION, Key::DECELERATION, Key::SMOOTHING_SHARE, Key::KERNEL, Key::TICK],
    published: &[
        (Key::HEADWAY, Value::Number(1.6)),
        (Key::ACCELERATION, Value::Number(0.73)),
        (Key::DECELERATION, Value::Number(1.67)),
        (Key::MINIMUM_GAP, Value::Number(2.0)),
    ],
    equilibrium: Equilibrium::Own(&[Key::HEADWAY, Key::MINIMUM_GAP]),
    equations: &[
        Line::Remark("A vehicle at speed v speeds up by [aₘ](1 − (v/[V₀])⁴ − (G/g)²)."),
        Line::Remark("Its gap is g = s − [l] + [g₀], where s is the distance to the front of its leader."),
        Line::Remark("Closing in at Δv, it wants the gap G = [g₀] + max(0, v[T] + vΔv/(2√([aₘ][b])))."),
        CONTROL,
        FIELDS,
    ],
    abilities: CAR_FOLLOWING,
    build: |parameters| {
        let [acceleration, deceleration] = [Key::ACCELERATION, Key::DECELERATION].map(|key| parameters.values.si(key));
        Model::Single(std::sync::Arc::new(Idm {
            acceleration,
            caution: 0.5 / (acceleration * deceleration).sqrt(),
            headway: parameters.headway,
            least_gap: parameters.values.si(Key::MINIMUM_GAP),
            length: parameters.vehicle_length,
            desired_speed: parameters.desired_speed,
            trucks: parameters.mixture.share,
        }))
    },
};

/// Keeps the braking finite at contact.
const CONTACT: f64 = 1e-3;
/// The shortest tick that a short time gap can ask for.
const SHORTEST_TICK: f64 = 1.0 / 64.0;

struct Idm {
    acceleration: f64,
    /// 1/(2√(ab))
    caution: f64,
    headway: f64,
    least_gap: f64,
    length: f64,
    desired_speed: f64,
    trucks: f64,
}

impl Driver for Idm {
    fn acceleration(&self, Situation { speed, desired_speed, room, leader_speed }: Situation) -> f64 {
        let wanted = self.least_gap + (speed * (self.headway + (speed - leader_speed) * self.caution)).max(0.0);
        let free = (self.acceleration * (1.0 - (speed / desired_speed).powi(4))).max(-HARDEST_BRAKING);
        free - self.acceleration * (wanted / (room + self.least_gap).max(CONTACT)).powi(2)
    }

    fn anticipates(&self) -> bool {
        true
    }

    /// It must see its leader brake within the time gap, and must not overshoot V₀.
    fn tick(&self, desired_speed: f64) -> f64 {
        tick_within((0.5 * self.headway).min(0.25 * desired_speed / self.acceleration).max(SHORTEST_TICK))
    }
}

impl Laws for Idm {
    fn equilibrium(&self, density: f64) -> State {
        self.equilibrium_at(density, Site::level(self.desired_speed))
    }

    fn equilibrium_at(&self, density: f64, Site { desired_speed, .. }: Site) -> State {
        let room = 1.0 / density.max(0.0) - self.length;
        let speeds_up =
            |speed: f64| self.acceleration(Situation { speed, desired_speed, room, leader_speed: speed }) > 0.0;
        let speed = if room > 0.0 { boundary(0.0, desired_speed, 50, speeds_up) } else { 0.0 };
        State { trucks: self.trucks, ..State::new(density, speed, 0.0) }
    }

    fn wave_speeds(&self, state: State, _site: Site) -> (f64, f64) {
        (state.speed, state.speed)
    }
}
