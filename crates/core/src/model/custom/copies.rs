//! The built-in laws and models that can be written as formulas, for users to start from.

use super::Role;
use crate::key::{Key, Parameter};
use crate::model::Parameters;

/// Where it stands, the choice that it copies, its formula, and the keys that become parameters with a name and a unit.
type Copy = (Role, &'static str, &'static str, &'static [(Key, &'static str, &'static str)]);

const COPIES: [Copy; 15] = [
    (Role::Speed, "greenshields", "V0 * (1 - rho * l)", &[]),
    (Role::Speed, "kerner-konhauser", "V0 * (1 / (1 + exp((rho * l - 0.25) / 0.06)) - 3.72e-6)", &[]),
    (
        Role::Speed,
        "triangular",
        "min(V0, Q_m / (1 / l - Q_m / V0) * (1 / (rho * l) - 1))",
        &[(Key::CAPACITY, "Q_m", "1/h")],
    ),
    (
        Role::Passing,
        "sigmoid",
        "p / (1 + (rho * l / a)^n)",
        &[(Key::PASSING_OCCUPANCY, "a", ""), (Key::PASSING_EXPONENT, "n", "")],
    ),
    (Role::Passing, "linear", "p * (1 - rho * l)", &[]),
    (Role::Passing, "constant", "p", &[]),
    (Role::Fluid, "payne", "(Ve - V) / tau - abs(dVe) / (2 * tau) * rho_x / rho", &[]),
    (Role::Fluid, "phillips", "(Ve - V) / tau - Theta0 * (1 - 2 * rho * l) * rho_x / rho", &[]),
    (
        Role::Fluid,
        "kuhne",
        "(Ve - V) / tau - Theta0 * rho_x / rho + nu * V_xx",
        &[(Key::KINEMATIC_VISCOSITY, "nu", "m^2/s")],
    ),
    (
        Role::Fluid,
        "kerner-konhauser",
        "(Ve - V) / tau - Theta0 * rho_x / rho + eta * V_xx / rho",
        &[(Key::VISCOSITY, "eta", "km/h")],
    ),
    (Role::Fluid, "arz", "(Ve - V) / tau - rho * dVe * V_x", &[]),
    (Role::Fluid, "speed-gradient", "(Ve - V) / tau + c0 * V_x", &[(Key::ANTICIPATION_SPEED, "c0", "km/h")]),
    (
        Role::Following,
        "idm",
        "max(a_m * (1 - (v / V0)^4), -4[m/s^2]) - a_m * ((g0 + max(0, v * T - v * dv / (2 * sqrt(a_m * b)))) / (s - l + g0))^2",
        &[(Key::ACCELERATION, "a_m", "m/s^2"), (Key::DECELERATION, "b", "m/s^2"), (Key::MINIMUM_GAP, "g0", "m")],
    ),
    (Role::Following, "optimal-velocity", "(Ve - v) / tau", &[]),
    (
        Role::Following,
        "full-velocity-difference",
        "(Ve - v) / tau + if(s <= 100[m], dv / T_v, 0)",
        &[(Key::MATCHING_TIME, "T_v", "s")],
    ),
];

impl Role {
    /// The formula of what is chosen in this place, with the parameters that it needs, if it has one.
    pub fn copy(self, Parameters { model, values, .. }: &Parameters) -> Option<(&'static str, Vec<Parameter>)> {
        let chosen = if self.choice().0 == Key::MODEL { model.name.into() } else { values.get(self.choice().0) };
        let &(.., text, keys) = COPIES.iter().find(|copy| copy.0 == self && chosen == copy.1.into())?;
        let parameter = |&(key, name, unit): &(Key, &str, &str)| {
            let mut own = Parameter::new(name, values.get(key).number()?, unit);
            let (low, high) = key.slider_range()?;
            (own.min, own.max) = (Some(low.min(own.value)), Some(high.max(own.value)));
            Some(own)
        };
        Some((text, keys.iter().filter_map(parameter).collect()))
    }
}
