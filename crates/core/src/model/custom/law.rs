//! The typed laws of density, Vₑ(ρ) and p(ρ). They are tabulated like the built-in ones, and so cost a run no more.
//!
//! ```text
//! if Vₑ is infinite on an empty road      Vₑ → min(Vₑ, V₀)
//! if Vₑ is not 0 on a full road           Vₑ → min(Vₑ, w(1/(ρl) − 1))        beyond ρl = 0.95, with w = max(V₀, 20Vₑ(0.95/l))
//! ```

use super::{FASTEST, Role, Translated};
use crate::fault::{Flaw, FormulaFault, FormulaRemark, Result, refuse};
use crate::formula::Program;
use crate::model::Parameters;
use crate::numerics::curve::Curve;
use crate::numerics::roots::{boundary, peak};
use crate::numerics::rows::{BLOCK, Block};

/// A law is checked at so many densities, and searched between them at each hump and dip.
const SAMPLES: usize = 1024;
const MOST_SEARCHES: usize = 64;
/// The occupancy that stands for an empty road, where a formula gives 0/0 there.
const NEARLY_EMPTY: f64 = 1e-6;
/// A law that is infinite at this occupancy is not just so in the limit of an empty road.
const LIGHT: f64 = 0.01;
/// A law that does not come to rest is changed only beyond this occupancy.
const DENSE: f64 = 0.95;
/// A share of a law's usual size that counts as zero.
const ROUNDING: f64 = 1e-6;
/// Point vehicles pile up beyond bumper-to-bumper. The table of passing ends at this occupancy.
const LAST_OCCUPANCY: usize = 3;
const PASSING_INTERVALS: usize = 2048 * LAST_OCCUPANCY;

struct Law {
    /// The value and its slope.
    program: Program<2>,
    /// 1/l, less a hair, so that rounding does not take 1 − ρl below zero.
    full: f64,
}

impl Law {
    fn new(Translated { mut graph, root, .. }: Translated, parameters: &Parameters) -> Self {
        let slope = graph.derivative(root, 0);
        Self { program: graph.program([root, slope]), full: (1.0 - 1e-15) / parameters.vehicle_length }
    }

    fn at(&self, density: f64) -> f64 {
        match self.program.at(&[density.min(self.full)])[0] {
            value if value.is_nan() && density == 0.0 => self.at(NEARLY_EMPTY * self.full),
            value => value,
        }
    }

    /// A pole lies between two samples, where only a search finds it.
    fn humps_and_dips(&self, samples: &[(f64, f64)]) -> Vec<f64> {
        let turns = samples.windows(3).filter(|near| (near[1].1 - near[0].1) * (near[2].1 - near[1].1) <= 0.0);
        let search = |near: &[(f64, f64)]| {
            let height = |density: f64| (near[1].1 - near[0].1).signum() * self.at(density);
            let coarse = peak(near[0].0, near[2].0, height);
            peak((coarse - 1e-9 * self.full).max(0.0), coarse + 1e-9 * self.full, height)
        };
        turns.filter(|near| near[1].1 != near[0].1).take(MOST_SEARCHES).map(search).collect()
    }

    /// Refuses the first density at which it is not finite or negative, or else beyond `most`. `size` is its usual
    /// size. If it `is_capped`, it may begin at infinity.
    fn check(&self, size: f64, most: (f64, Flaw), is_capped: bool) -> Result<()> {
        let spacing = self.full / SAMPLES as f64;
        let samples = (0..=SAMPLES).map(|index| index as f64 * spacing).map(|density| (density, self.at(density)));
        let samples: Vec<(f64, f64)> =
            samples.skip(is_capped.into()).skip_while(|own| is_capped && own.1 == f64::INFINITY).collect();
        let turns = self.humps_and_dips(&samples);
        let is_pole = |density: &&f64| {
            let beside = [-1e-9, 1e-9].map(|shift| self.at(*density + shift * self.full).abs());
            self.at(**density).abs() - beside[0].max(beside[1]) > 1e-3 * size
        };
        let first = |flaw: Flaw, is_fine: &dyn Fn(f64) -> bool| {
            let densities = samples.iter().map(|sample| sample.0).chain(turns.iter().copied());
            let wrong = densities.filter(|&density| !is_fine(self.at(density))).reduce(f64::min)?;
            Some((boundary(wrong, (wrong - spacing).max(0.0), 20, |density| !is_fine(self.at(density))), flaw))
        };
        let pole = turns.iter().find(is_pole).map(|&density| (density - 1e-6 * self.full, Flaw::NotFinite));
        let flaws = [
            pole,
            first(Flaw::NotFinite, &f64::is_finite),
            first(Flaw::Negative, &|value| value.is_nan() || value >= -ROUNDING * size),
        ];
        let earliest = flaws.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0));
        match earliest.or_else(|| first(most.1, &|value| value <= most.0)) {
            Some((density, flaw)) => refuse!(FormulaFault::Flawed { density, flaw }),
            None => Ok(()),
        }
    }
}

pub struct SpeedLaw {
    law: Law,
    desired_speed: f64,
    is_capped: bool,
    /// w, if the law does not come to rest by itself.
    wave_speed: Option<f64>,
}

impl SpeedLaw {
    pub fn new(parameters: &Parameters) -> Self {
        Self::of(Role::Speed.translated(parameters), parameters)
    }

    pub(super) fn of(formula: Translated, parameters: &Parameters) -> Self {
        let (law, desired_speed) = (Law::new(formula, parameters), parameters.desired_speed);
        let [empty, _] = law.program.at(&[0.0]);
        let keeps_rising =
            || law.at(1e-3 * NEARLY_EMPTY * law.full) - law.at(NEARLY_EMPTY * law.full) > 0.01 * desired_speed;
        let diverges = empty == f64::INFINITY || (empty.is_nan() && keeps_rising());
        let (is_capped, full) = (diverges && law.at(LIGHT * law.full).is_finite(), law.at(law.full));
        // A root comes to rest too, but is still far from it a hair before.
        let keeps_moving = full > ROUNDING * desired_speed && full > 0.5 * law.at((1.0 - 1e-6) * law.full);
        let wave_speed = keeps_moving.then(|| desired_speed.max(law.at(DENSE * law.full).min(FASTEST) / (1.0 - DENSE)));
        Self { law, desired_speed, is_capped, wave_speed }
    }

    fn capped(&self, density: f64) -> f64 {
        match self.is_capped {
            true if density == 0.0 => self.desired_speed,
            true => self.law.at(density).min(self.desired_speed),
            false => self.law.at(density),
        }
    }

    fn to_rest(&self, density: f64) -> f64 {
        match self.wave_speed {
            _ if density >= self.law.full => 0.0,
            Some(wave) if density > DENSE * self.law.full => wave * (self.law.full / density - 1.0),
            _ => f64::INFINITY,
        }
    }

    /// A fit may try values that the check would refuse. Those give a speed too.
    pub fn speed(&self, density: f64) -> f64 {
        self.capped(density).max(0.0).min(self.to_rest(density).clamp(0.0, FASTEST))
    }

    pub(super) fn check(&self) -> Result<()> {
        let most = if self.is_capped { f64::INFINITY } else { FASTEST };
        self.law.check(self.desired_speed, (most, Flaw::TooFast), self.is_capped)?;
        if self.speed(0.0) < 1e-3 * self.desired_speed {
            refuse!(FormulaFault::NobodyDrives);
        }
        Ok(())
    }

    pub(super) fn remarks(&self) -> Vec<FormulaRemark> {
        let Self { law, desired_speed, .. } = self;
        let below = self.is_capped.then(|| boundary(0.0, law.full, 30, |density| law.at(density) >= *desired_speed));
        let beyond = self
            .wave_speed
            .map(|_| boundary(law.full, 0.0, 30, |density| self.to_rest(density) < self.capped(density)));
        let stopped = beyond.map(|beyond| FormulaRemark::BroughtToRest { speed: self.capped(law.full), beyond });
        below.map(|below| FormulaRemark::Capped { below }).into_iter().chain(stopped).collect()
    }
}

pub(super) fn check_passing(formula: Translated, parameters: &Parameters) -> Result<()> {
    Law::new(formula, parameters).check(1.0, (1.0 + ROUNDING, Flaw::AboveOne), false)
}

impl Parameters {
    /// 1 − p over density, kept within [0, 1]. Where the formula gives no number, the last one holds.
    pub(in crate::model) fn typed_hindrance(&self) -> Curve {
        let law = Law::new(Role::Passing.translated(self), self);
        let width = LAST_OCCUPANCY as f64 / self.vehicle_length / PASSING_INTERVALS as f64;
        let rows = (0..=PASSING_INTERVALS).step_by(BLOCK).map(|first| {
            let densities: Block = std::array::from_fn(|lane| (first + lane) as f64 * width);
            law.program.over(&[densities])
        });
        let mut last = law.at(0.0);
        let node = |(chance, slope): (f64, f64)| {
            last = if chance.is_nan() { last } else { chance };
            (1.0 - if last > 0.0 { last.min(1.0) } else { 0.0 }, -slope)
        };
        let nodes = rows.flat_map(|[chances, slopes]| chances.into_iter().zip(slopes)).map(node);
        Curve::with_slopes(&nodes.take(PASSING_INTERVALS + 1).collect::<Vec<_>>(), width)
    }
}
