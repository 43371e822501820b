//! A measured speed–density relation, and the paper's way from it to Θ(ρ) and p(ρ):
//!
//! ```text
//! √Θ = −ΔV/√π + √(ΔV²/π + Θ₀)        1 − p = hΔV/(τρΘ)        ΔV = V₀ − V(ρ)
//! ```

use super::Parameters;
use super::gas_kinetic::equilibrium_variance;
use crate::numerics::curve::Curve;
use crate::numerics::polyline;

/// Pairs of density and speed, with density rising and speed not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measured {
    points: [(f64, f64); Self::MOST_POINTS],
    count: usize,
}

impl Measured {
    pub const MOST_POINTS: usize = 48;

    pub fn new(points: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut measured = Self { points: [(0.0, 0.0); _], count: 0 };
        for (slot, point) in measured.points.iter_mut().zip(points) {
            *slot = point;
            measured.count += 1;
        }
        measured
    }

    pub fn points(&self) -> &[(f64, f64)] {
        &self.points[..self.count]
    }
}

impl Parameters {
    /// Straight between the points, from V₀ on an empty road to rest at bumper-to-bumper.
    pub fn measured_speed(&self, density: f64) -> f64 {
        let (points, fullest) = (self.measured.points(), 1.0 / self.vehicle_length);
        let points = &points[..points.partition_point(|point| point.0 < fullest)];
        let empty = (0.0, self.desired_speed);
        let (first, last) = (points.first().copied().unwrap_or(empty), points.last().copied().unwrap_or(empty));
        let speed = match density {
            _ if density < first.0 => polyline::value(&[empty, first], density),
            _ if density >= last.0 => polyline::value(&[last, (fullest, 0.0)], density),
            _ => polyline::value(points, density),
        };
        speed.unwrap_or(0.0).min(self.desired_speed)
    }

    /// Θ and p. Where p is outside [0, 1], the diagram cannot come from these τ and Θ₀.
    pub fn implied_by_measured(&self, density: f64) -> (f64, f64) {
        let (density, speed) = (density.max(1e-6), self.measured_speed(density.max(1e-6)));
        let free_share = 1.0 - f64::from(self.finite_space) * density * (self.vehicle_length + self.headway * speed);
        let variance = equilibrium_variance(self.desired_speed - speed, self.desired_variance);
        (variance, 1.0 - free_share * (self.desired_speed - speed) / (self.relaxation_time * density * variance))
    }

    /// 1 − p over density, kept within [0, 1]. Beyond the last measured density it keeps its value there.
    pub(super) fn measured_hindrance(&self) -> Option<Curve> {
        let end = self.measured.points().last()?.0;
        let hindrance = |density: f64| (1.0 - self.implied_by_measured(density).1).clamp(0.0, 1.0);
        Some(Curve::sample(end.min(0.95 / self.vehicle_length), 512, 0.0, hindrance))
    }
}
