//! The full velocity difference model: the optimal velocity model, with drivers who also match their leader's speed.
//!
//! ```text
//! v̇ = (Vₑ(1/s) − v)/τ + (vₗ − v)/Tᵥ        the second term only while s ≤ 100 m
//! ```
//!
//! Long waves grow where dVₑ/ds > 1/(2τ) + 1/Tᵥ.

use super::single::{CAR_FOLLOWING, CONTROL, FIELDS, OptimalVelocity};
use super::{Descriptor, Equilibrium, Line, Source};
use crate::key::{Key, Value, keys};

keys! {
    MATCHING_TIME "matching_time_s" "Speed matching time" "Tᵥ" Second, Drivers, number(2.0, (0.1, 1000.0), (0.5, 10.0), 1),
        "The time in which drivers take up the speed of their leader. A short one damps waves.";
}

pub const FULL_VELOCITY_DIFFERENCE: Descriptor = Descriptor {
    name: "full-velocity-difference",
    title: "Full velocity difference",
    summary: "Single vehicles that relax to the speed that suits their distance, and to the speed of their leader.",
    source: Source {
        known_as: "FVDM",
        authors: "Jiang, Wu and Zhu",
        year: 2001,
        printed_in: "Phys. Rev. E 64, 017101",
    },
    keys: &[Key::TAU, Key::MATCHING_TIME, Key::MINIMUM_GAP, Key::SMOOTHING_SHARE, Key::KERNEL, Key::TICK],
    published: &[(Key::TAU, Value::Number(2.44))],
    equilibrium: Equilibrium::Given,
    equations: &[
        Line::Remark(
            "A vehicle at speed v speeds up by (Vₑ − v)/[τ], where 1/ρ is the distance s to the front of its leader.",
        ),
        Line::Remark("Within 100 m it also takes up the speed of its leader, in the time [Tᵥ]."),
        Line::Remark("At s = [l] − [g₀] it crashes, and takes the leader's speed."),
        CONTROL,
        FIELDS,
    ],
    abilities: CAR_FOLLOWING,
    build: |parameters| OptimalVelocity::model(parameters, parameters.values.si(Key::MATCHING_TIME)),
};

#[cfg(test)]
mod tests {
    use crate::analysis::linear::Linearisation;
    use crate::tests::{model, ring, run};

    /// On Greenshields' line dVₑ/ds = V₀l/s², here 0.373 a second. With τ = 4 s the criterion gives 1/Tᵥ = 0.248 a second.
    #[test]
    fn waves_grow_where_the_criterion_says() {
        let road = |factor: f64| {
            let time = factor / (120.0 / 3.6 * 7.0 / 625.0 - 0.125);
            ring(&format!(
                "model=full-velocity-difference diagram=greenshields density_per_km=40 road_km=2 tau_s=4 matching_time_s={time}"
            ))
        };
        for (factor, grows) in [(0.99, false), (1.01, true)] {
            let mode = Linearisation::new(&model(&road(factor)), &road(factor).parameters(), 0.04).mode(1e4);
            assert_eq!(mode.growth > 0.0, grows);
        }
        let [calm, wild] =
            [0.7, 2.0].map(|factor| run(&road(factor)).summary()).map(|end| end.max_speed_kmh - end.min_speed_kmh);
        assert!(calm < 3.0 && wild > 30.0, "{calm} and {wild}");
    }
}
