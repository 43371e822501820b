//! Models of single vehicles. s is the distance between two fronts, and l the road that the leader takes when it stands.

mod automaton;
mod idm;
mod optimal_velocity;
mod particles;

pub use automaton::NAGEL_SCHRECKENBERG;
pub use idm::IDM;
pub use optimal_velocity::{OPTIMAL_VELOCITY, OptimalVelocity};
pub use particles::PARTICLES;

use super::{Abilities, Ability, Laws, Line, Parameters};
use crate::key::{Key, keys};

keys! {
    MINIMUM_GAP "minimum_gap_m" "Gap at rest" "g₀" Metre, Drivers, number(2.0, (0.1, 20.0), (0.5, 4.0), 1),
        "The part of l that a standing vehicle leaves free behind it. Whoever uses it up has crashed.";
    SMOOTHING_SHARE "smoothing_share" "Controlled cars" "φ" One, Drivers, number(0.0, (0.0, 1.0), (0.0, 0.5), 2),
        "The share of vehicles that keep to their own mean speed, and let the gap ahead take up the waves.";
    KERNEL "kernel_m" "Averaging width" "w" Metre, Equations, number(100.0, (1.0, 5000.0), (10.0, 500.0), 0),
        "How far to each side a vehicle counts towards density, speed and variance. It changes no driving.";
    TICK "tick_s" "Time step" "Δt" Second, Start, number(0.0, (0.0, 1.0), (0.0, 1.0), 3),
        "How long a driver keeps a decision, shortened so that it divides a second. At 0 the model chooses 0.25 s or less.";
}

/// That a user can ask for.
pub const SHORTEST_CHOSEN_TICK: f64 = 0.001;
/// However wide the gap at rest, a vehicle is this long.
pub const SHORTEST_BODY: f64 = 0.5;
/// The longest for drivers in continuous time, and how many a relaxation takes at least.
const USUAL_TICK: f64 = 0.25;
pub(super) const TICKS_A_RELAXATION: f64 = 10.0;
/// In m/s². Drivers brake harder only to avoid a crash.
pub const HARDEST_BRAKING: f64 = 4.0;

pub(super) const CAR_FOLLOWING: Abilities =
    Abilities::MICROSCOPIC.with(&[Ability::Mixing, Ability::Stability, Ability::Fitting]);
pub(super) const FIELDS: Line = Line::Remark("ρ, V and Θ are means over the vehicles within [w] of a place.");
pub(super) const CONTROL: Line = Line::Remark("The share [φ] of the vehicles is controlled.");

/// What a driver sees.
#[derive(Clone, Copy, Default)]
pub struct Situation {
    pub speed: f64,
    pub desired_speed: f64,
    /// s − l
    pub room: f64,
    pub leader_speed: f64,
}

/// A power of two, so that ticks fill a second.
pub(super) fn tick_within(longest: f64) -> f64 {
    libm::exp2(libm::log2(longest.min(USUAL_TICK)).floor())
}

impl dyn Driver {
    /// On a road where nobody wants less than `desired_speed`.
    pub fn ticks_a_second(&self, parameters: &Parameters, desired_speed: f64) -> u64 {
        let chosen = Some(parameters.values.si(Key::TICK))
            .filter(|&tick| tick > 0.0 && parameters.model.keys.contains(&Key::TICK));
        (chosen.unwrap_or_else(|| self.tick(desired_speed)).recip() - 1e-9).ceil() as u64
    }

    /// A queue is slower than this share of the speed at capacity. Free traffic dips below that speed behind
    /// a truck, and further by chance.
    pub fn queue_speed(&self) -> f64 {
        if self.dawdling().is_some_and(|chance| chance > 0.0) || self.is_point() { 0.6 } else { 0.9 }
    }
}

/// A driver's rule. [`Laws`] gives its steady traffic.
pub trait Driver: Laws {
    /// The driver's acceleration. That of an automaton is the mean over its next tick if it does not dawdle.
    fn acceleration(&self, situation: Situation) -> f64;

    /// The accelerations of many at once, in a loop that is compiled for each driver and vectorises.
    fn accelerations(&self, situations: &[Situation], accelerations: &mut [f64]) {
        accelerations.iter_mut().zip(situations).for_each(|(own, &situation)| *own = self.acceleration(situation));
    }

    /// The time for which it keeps a decision, on a road where nobody wants less than `desired_speed`.
    fn tick(&self, desired_speed: f64) -> f64;

    /// What it makes of a desired speed on an empty road, apart from dawdling.
    fn free_speed(&self, desired_speed: f64) -> f64 {
        desired_speed
    }

    /// Whether it heeds its leader's speed too, and so can fall in line without a stop.
    fn anticipates(&self) -> bool {
        false
    }

    /// The chance of dawdling, if it moves by whole cells and seconds.
    fn dawdling(&self) -> Option<f64> {
        None
    }

    /// Whether the vehicles are points with desired speeds of their own, which pass each other.
    fn is_point(&self) -> bool {
        false
    }

    /// For points that brake for the traffic ahead: the kinetic equation whose rates they share.
    fn looking_ahead(&self) -> Option<&super::kinetic::Kinetic> {
        None
    }

    /// The chance 1 − p that a point cannot pass, at the occupancy ρl.
    fn hindrance(&self, _occupancy: f64) -> f64 {
        1.0
    }

    /// The first of these drivers whose typed acceleration has gone beyond all bounds, and the term that has.
    fn blow_up(
        &self,
        _situations: &[Situation],
        _accelerations: &[f64],
    ) -> Option<(usize, &str, crate::fault::Excess)> {
        None
    }
}
