//! The speed–density relations Vₑ(ρ) of the older models.
//!
//! ```text
//! kinetic            the equilibrium of the gas-kinetic equations
//! greenshields       V₀(1 − ρl)
//! kerner-konhauser   V₀[1/(1 + exp((ρl − 0.25)/0.06)) − 3.72·10⁻⁶]
//! triangular         min(V₀, w(1/(ρl) − 1))        w = Qₘ/(1/l − Qₘ/V₀)
//! measured           straight lines through the scenario's points
//! formula            what the user has typed
//! ```
//!
//! Under a speed limit or on a gradient the whole relation is scaled by V₀(x)/V₀. A triangle keeps
//! its congested branch instead, and only its V₀ changes.

use super::custom::{Role, SpeedLaw};
use super::gas_kinetic::{ANY_LAW, GasKinetic, Order};
use super::{Laws, Line, Parameters, Site, Triangle};
use crate::key::named_choices;
use crate::numerics::curve::Curve;
use crate::numerics::lanewise::{max, min};
use crate::numerics::roots::{EXACT, boundary, peak};
use crate::numerics::rows::map;

named_choices!(DiagramKind { Kinetic = "kinetic", Greenshields = "greenshields", KernerKonhauser = "kerner-konhauser", Measured = "measured", Triangular = "triangular", Formula = "formula" });

impl DiagramKind {
    pub(super) fn equations(self) -> &'static [Line] {
        match self {
            Self::Kinetic => &[
                Line::Definition("Vₑ = [V₀] − [τ]·(1 − [p])·ϱ·Θ"),
                Line::Definition("[Θ₀] = Θ + 2·([V₀] − Vₑ)·√(Θ/π)"),
            ],
            Self::Greenshields => &[Line::Definition("Vₑ = [V₀]·(1 − ρ·[l])")],
            Self::KernerKonhauser => &[Line::Definition("Vₑ = [V₀]·(1/(1 + exp((ρ·[l] − 0.25)/0.06)) − 3.72e-6)")],
            Self::Triangular => {
                &[Line::Remark("Vₑ is the lesser of [V₀] and w(1/(ρ[l]) − 1), where w makes the largest flow [Qₘ].")]
            }
            Self::Formula => &[Line::Typed(Role::Speed)],
            Self::Measured => &[Line::Remark("Vₑ is measured, and runs from [V₀] at ρ = 0 to rest at ρ = 1/[l].")],
        }
    }
}

/// Point vehicles may still move beyond bumper-to-bumper. Their table ends at this occupancy.
const LAST_OCCUPANCY: f64 = 3.0;

/// A triangle's table holds its congested branch up to this many times V₀, which no slope reaches.
const HIGHEST_SPEED_RATIO: f64 = 1.6;

#[derive(Clone, Debug)]
pub struct Diagram {
    curve: Curve,
    /// Densities that resolve the curve, from zero to the end of its table.
    spacing: f64,
    desired_speed: f64,
    triangle: Option<Triangle>,
}

impl Diagram {
    /// On each of them the speed is a cubic.
    pub const INTERVALS: usize = 1024;

    pub fn new(parameters: &Parameters) -> Self {
        let (desired_speed, length) = (parameters.desired_speed, parameters.vehicle_length);
        let tabulate = |end: f64, tail_slope: f64, speed: &dyn Fn(f64) -> f64| Self {
            curve: Curve::sample(end, Self::INTERVALS, tail_slope, speed),
            spacing: end / Self::INTERVALS as f64,
            desired_speed,
            triangle: None,
        };
        match parameters.diagram {
            DiagramKind::Greenshields => {
                tabulate(1.0 / length, -desired_speed * length, &|density| desired_speed * (1.0 - density * length))
            }
            DiagramKind::KernerKonhauser => tabulate(1.0 / length, 0.0, &|density| {
                desired_speed * (1.0 / (1.0 + libm::exp((density * length - 0.25) / 0.06)) - 3.72e-6)
            }),
            DiagramKind::Triangular => {
                let triangle = Triangle::of(parameters);
                let branch = triangle.with_free_speed(HIGHEST_SPEED_RATIO * desired_speed);
                Self { triangle: Some(triangle), ..tabulate(1.0 / length, 0.0, &|density| branch.speed(density)) }
            }
            DiagramKind::Measured => tabulate(1.0 / length, 0.0, &|density| parameters.measured_speed(density)),
            DiagramKind::Formula => {
                let (law, end) = (SpeedLaw::new(parameters), 1.0 / length);
                let last = end / Self::INTERVALS as f64;
                tabulate(end, ((law.speed(end) - law.speed(end - last)) / last).min(0.0), &|density| law.speed(density))
            }
            DiagramKind::Kinetic => {
                // The table ends at standstill, where the relation has a kink.
                let kinetic = GasKinetic::<ANY_LAW>::new(parameters, Order::Euler);
                let standstill = boundary(0.0, LAST_OCCUPANCY / length, EXACT, |density| kinetic.moves(density));
                tabulate(standstill, 0.0, &|density| kinetic.equilibrium_speed(density))
            }
        }
    }

    /// The site at which the relation is not scaled.
    pub fn plain_site(&self) -> Site {
        Site::level(self.desired_speed)
    }

    #[inline(always)]
    pub fn triangle(&self, site: Site) -> Option<Triangle> {
        self.triangle.map(|triangle| triangle.with_free_speed(site.desired_speed))
    }

    /// The factor on the table.
    #[inline(always)]
    pub fn scale(&self, site: Site) -> f64 {
        if self.triangle.is_some() { 1.0 } else { site.desired_speed * (1.0 / self.desired_speed) }
    }

    /// Where the table is cut off. That keeps a triangle's corner sharp.
    #[inline(always)]
    fn top_speed(&self, site: Site) -> f64 {
        if self.triangle.is_some() { site.desired_speed } else { f64::INFINITY }
    }

    /// The factor on the steepest slope and on the fastest wave, or a bound on it.
    #[inline(always)]
    pub fn steepening(&self, site: Site) -> f64 {
        let ratio = site.desired_speed * (1.0 / self.desired_speed);
        if self.triangle.is_some() { max(ratio * ratio, 1.0) } else { ratio }
    }

    /// Vₑ and Vₑ′ at `site`, from what the table gives.
    #[inline(always)]
    fn at_site(&self, [value, slope]: [f64; 2], site: Site) -> [f64; 2] {
        let is_cut_off = self.triangle.is_some() && value > site.desired_speed;
        [min(value * self.scale(site), self.top_speed(site)), if is_cut_off { 0.0 } else { slope * self.scale(site) }]
    }

    #[inline(always)]
    pub fn speed(&self, density: f64, site: Site) -> f64 {
        self.at_site([self.curve.value(density), 0.0], site)[0]
    }

    /// Vₑ′
    #[inline(always)]
    pub fn slope(&self, density: f64, site: Site) -> f64 {
        self.at_site([self.curve.value(density), self.curve.slope(density)], site)[1]
    }

    /// Vₑ and Vₑ′ for a block of densities and desired speeds.
    #[inline(always)]
    pub fn over(&self, densities: &[f64], desired_speeds: &[f64], found: [&mut [f64]; 2]) {
        let [values, slopes] = &self.curve.over(densities);
        map(
            [values, slopes, desired_speeds],
            found,
            #[inline(always)]
            |[value, slope, desired_speed]| self.at_site([value, slope], Site::level(desired_speed)),
        );
    }

    /// (ρVₑ)′, where the relation is not scaled.
    pub fn wave(&self, density: f64) -> f64 {
        match self.triangle {
            Some(triangle) if density < triangle.critical_density() => triangle.free_speed,
            Some(triangle) => -triangle.wave_speed,
            None => self.curve.value(density) + density * self.curve.slope(density),
        }
    }

    /// One of the [`Diagram::turning_points`], as it lies at `site`.
    #[inline(always)]
    pub fn turn_at(&self, (density, flow): (f64, f64), site: Site) -> (f64, f64) {
        self.triangle(site)
            .map_or((density, flow * self.scale(site)), |local| (local.critical_density(), local.capacity()))
    }

    /// Density and unscaled flow at each hump and trough of the fundamental diagram.
    pub fn turning_points(&self) -> Vec<(f64, f64)> {
        let rises = |density: f64| self.wave(density) > 0.0;
        let turns = self.densities().zip(self.densities().skip(1)).filter(|&(low, high)| rises(low) != rises(high));
        let densities = turns.map(|(low, high)| boundary(low, high, EXACT, |density| rises(density) == rises(low)));
        densities.map(|density| (density, density * self.curve.value(density))).collect()
    }

    /// Beyond this density the relation is a straight line.
    pub fn end(&self) -> f64 {
        self.spacing * Self::INTERVALS as f64
    }

    /// Densities close enough together to find every feature of the relation.
    pub fn densities(&self) -> impl Iterator<Item = f64> + use<> {
        let spacing = self.spacing;
        (0..=Self::INTERVALS + 1).map(move |i| (i as f64 - 1e-6).max(0.0) * spacing)
    }
}

/// The landmarks of a model's fundamental diagram.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capacity {
    /// The largest equilibrium flow.
    pub flow: f64,
    /// The density that carries it.
    pub density: f64,
    /// The density at which traffic stands, or bumper-to-bumper if that comes first.
    pub jam_density: f64,
}

impl Capacity {
    pub fn of(laws: &dyn Laws, vehicle_length: f64) -> Self {
        Self::of_curve(|density| laws.equilibrium(density).speed, vehicle_length)
    }

    pub(super) fn of_curve(speed: impl Fn(f64) -> f64, vehicle_length: f64) -> Self {
        const SAMPLES: usize = 48;
        let jam_density = boundary(0.0, 1.0 / vehicle_length, 40, |density| speed(density) > 0.0);
        let flow = |density: f64| density * speed(density);
        let spacing = jam_density / SAMPLES as f64;
        let samples = (1..SAMPLES).map(|i| (i as f64 * spacing, flow(i as f64 * spacing)));
        let (near, _) = samples.fold((spacing, 0.0), |best, next| if next.1 > best.1 { next } else { best });
        let density = peak(near - spacing, near + spacing, flow);
        Self { flow: flow(density), density, jam_density }
    }
}
