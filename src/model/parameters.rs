//! The physical parameters of all models, in SI.

use super::{DiagramKind, Measured, ModelKind, named_choices};
use crate::numerics::lanewise::{max, power, small_power};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    pub kind: ModelKind,
    /// τ
    pub relaxation_time: f64,
    pub passing: Passing,
    /// Θ₀
    pub desired_variance: f64,
    /// l
    pub vehicle_length: f64,
    /// V₀
    pub desired_speed: f64,
    /// T
    pub headway: f64,
    /// τ′
    pub braking_time: f64,
    /// η
    pub viscosity: f64,
    pub finite_space: bool,
    pub speed_floor: bool,
    pub diagram: DiagramKind,
    pub measured: Measured,
    /// D
    pub diffusion: f64,
    /// ν
    pub kinematic_viscosity: f64,
    pub gkt: GktParameters,
    /// Of the kinetic models: the steps from v = 0 to 2V₀, and the number of desired speeds.
    pub speed_classes: usize,
    pub desired_classes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GktParameters {
    /// γ
    pub anticipation: f64,
    /// A₀
    pub free_variance: f64,
    /// ΔA
    pub variance_step: f64,
    /// ρc·l
    pub step_occupancy: f64,
    /// Δρ·l
    pub step_width: f64,
}

named_choices!(PassingLaw { Sigmoid = "sigmoid", Linear = "linear", Constant = "constant", Measured = "measured" });

/// The probability p that a slower vehicle can be passed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Passing {
    pub law: PassingLaw,
    /// p₀
    pub on_empty_road: f64,
    /// a
    pub half_occupancy: f64,
    /// n
    pub exponent: f64,
}

impl Passing {
    /// Whether [`Passing::hindrance`] may be told that the exponent is a small whole number.
    pub fn is_simple(&self) -> bool {
        self.exponent.fract() == 0.0 && self.exponent < 16.0
    }

    /// 1 − p at the occupancy ρl, for the laws that have a formula.
    #[inline(always)]
    pub fn hindrance(&self, occupancy: f64, is_simple: bool) -> f64 {
        // One formula for all three laws keeps the solver's loops free of branches.
        let sigmoid = f64::from(self.law == PassingLaw::Sigmoid);
        let linear = f64::from(self.law == PassingLaw::Linear);
        let base = max(occupancy * (1.0 / self.half_occupancy), 1e-9);
        let crowding =
            sigmoid * if is_simple { small_power(base, self.exponent as u32) } else { power(base, self.exponent) };
        1.0 - self.on_empty_road * max(1.0 - linear * occupancy, 0.0) / (1.0 + crowding)
    }
}
