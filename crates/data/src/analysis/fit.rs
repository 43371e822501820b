//! Fits a model's equilibrium to measured bins by Levenberg–Marquardt least squares. Each parameter
//! is a logistic function of an unbounded number, which keeps it within its slider's range.

use crate::fault::{AnalysisFault, Result, refuse};
use crate::job::Progress;
use crate::key::Key;
use crate::model::{Ability, DiagramKind, Model};
use crate::scenario::{Drivers, Scenario};
use crate::units::KMH;
use jamlab_core::analysis::bins::Bins;
use jamlab_core::analysis::jam_speed::{JamSpeeds, jam_ring, jam_speed};
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, storage::Owned};

/// A weak pull towards the start, in km/h for each unit of the unbounded numbers. It decides what
/// the data leave open.
const PULL: f64 = 0.05;
/// What a run without a jam counts as, in km/h off the wanted wave speed.
const NO_JAM: f64 = 40.0;
/// A diagram says nothing of waves, so within this many km/h the start with realistic ones wins.
const MOTORWAY_BONUS: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Fit {
    pub scenario: Scenario,
    pub keys: Vec<Key>,
    /// Whether the best fit was the one that began at the motorway drivers.
    pub is_from_motorway: bool,
    /// The root mean square over the bins, before and after.
    pub errors: [f64; 2],
    /// The keys that could move by a quarter without adding 1 km/h to the error.
    pub undetermined: Vec<Key>,
    /// The best fit with quite another τ: the scenario and its error.
    pub alternative: Option<(Scenario, f64)>,
    pub unstable: Vec<(f64, f64)>,
    /// `None` if the fitted model makes no stop-and-go waves.
    pub jam_speed: Option<f64>,
}

/// The keys that shape this scenario's equilibrium.
pub fn shaping_keys(scenario: &Scenario) -> Vec<Key> {
    let shapes =
        |&key: &Key| key.is_parameter() && scenario.uses(key) && scenario.model().is_shaped_by(key, &scenario.values);
    let typed = scenario.model().role();
    let is_in_doubt = |key: Key| typed.is_some_and(|role| role.depends_on(key, &scenario.values));
    scenario.keys().filter(shapes).filter(|&key| !is_in_doubt(key) || moves_equilibrium(scenario, key)).collect()
}

/// A typed acceleration may hold a key only in terms that vanish in steady traffic.
fn moves_equilibrium(scenario: &Scenario, key: Key) -> bool {
    let speeds = |number: f64| {
        let model = equilibrium_model(&bounded(scenario, &[key], &[number]));
        [0.005, 0.02, 0.04, 0.08].map(|density| model.equilibrium(density).speed)
    };
    speeds(-1.0) != speeds(1.0)
}

/// The model whose equilibrium is the scenario's, and the cheapest to build.
fn equilibrium_model(scenario: &Scenario) -> Model {
    let mut parameters = scenario.parameters();
    if scenario.uses(Key::DIAGRAM) && parameters.diagram == DiagramKind::Kinetic && parameters.model.role().is_none() {
        parameters = parameters.as_usual_fluid();
        parameters.values.set(Key::SPEED_FLOOR, true.into());
    }
    Model::new(&parameters)
}

fn error(scenario: &Scenario, bins: &Bins) -> f64 {
    let model = equilibrium_model(scenario);
    bins.error(|density| model.equilibrium(density).speed)
}

#[derive(Clone)]
struct Problem<'a> {
    start: &'a Scenario,
    keys: &'a [Key],
    bins: &'a Bins,
    wave_speed: Option<f64>,
    pull: f64,
    anchor: DVector<f64>,
    free: DVector<f64>,
    jam_speeds: &'a JamSpeeds,
}

fn bounds(key: Key) -> (f64, f64) {
    key.slider_range().unwrap_or((0.0, 1.0))
}

/// A key's value as an unbounded number.
pub(super) fn unbounded(scenario: &Scenario, key: Key) -> f64 {
    let (low, high) = bounds(key);
    let share = ((scenario.number(key) - low) / (high - low)).clamp(0.02, 0.98);
    libm::log(share / (1.0 - share))
}

/// `start` with its `keys` set from unbounded numbers.
pub(super) fn bounded(start: &Scenario, keys: &[Key], numbers: &[f64]) -> Scenario {
    let mut scenario = start.clone();
    for (&key, number) in keys.iter().zip(numbers) {
        let (low, high) = bounds(key);
        let _ = scenario.set_value(key, low + (high - low) / (1.0 + libm::exp(-number)));
    }
    scenario
}

/// To four digits.
pub(super) fn round_keys(scenario: &mut Scenario, keys: &[Key]) -> Result<()> {
    keys.iter().try_for_each(|&key| scenario.set_written(key.name(), &format!("{:.3e}", scenario.number(key))))
}

/// `start`, and before it the motorway drivers in each key that is neither locked nor chosen otherwise.
pub(super) fn starts(start: &Scenario, locked: &[Key]) -> Vec<Scenario> {
    let mut motorway = start.clone();
    for (key, value) in Drivers::Motorway.values(start.model()).into_iter().filter(|_| start.uses(Key::PASSING_LAW)) {
        if start.value(key) == key.default_value() && !locked.contains(&key) && start.uses(key) {
            let _ = motorway.set_value(key, value);
        }
    }
    let mut starts = vec![motorway, start.clone()];
    starts.dedup();
    starts
}

impl<'a> Problem<'a> {
    fn new(start: &'a Scenario, keys: &'a [Key], bins: &'a Bins, jam_speeds: &'a JamSpeeds) -> Self {
        let anchor = DVector::from_iterator(keys.len(), keys.iter().map(|&key| unbounded(start, key)));
        Self { start, keys, bins, wave_speed: None, pull: PULL, free: anchor.clone(), anchor, jam_speeds }
    }

    fn scenario(&self, free: &DVector<f64>) -> Scenario {
        bounded(self.start, self.keys, free.as_slice())
    }

    /// In km/h: how far it is from the bins, and from the wave speed if one is wanted.
    fn misfit(&self) -> f64 {
        Self { pull: 0.0, ..self.clone() }.residuals_at(&self.free).norm() / (self.bins.0.len() as f64).sqrt()
    }

    /// In km/h.
    fn residuals_at(&self, free: &DVector<f64>) -> DVector<f64> {
        let scenario = self.scenario(free);
        let model = equilibrium_model(&scenario);
        let speeds = self.bins.0.iter().map(|&(density, speed)| (model.equilibrium(density).speed - speed) / KMH);
        let miss = |wanted: f64| self.jam_speeds.of(&scenario).map_or(NO_JAM, |found| (found - wanted) / KMH);
        let wave = self.wave_speed.map(|wanted| (self.bins.0.len() as f64).sqrt() * miss(wanted));
        DVector::from_vec(
            speeds.chain(wave).chain((free - &self.anchor).iter().map(|distance| self.pull * distance)).collect(),
        )
    }

    /// The solved problem, with the sum of squares that remains.
    fn solved(self, patience: usize) -> (Self, f64) {
        let (solved, report) =
            LevenbergMarquardt::new().with_tol(1e-5).with_stepbound(1.0).with_patience(patience).minimize(self);
        (solved, report.objective_function)
    }

    /// The best from the start and from a few places around it.
    async fn best(self, progress: Progress<'_>) -> Self {
        let from = |trial: usize| {
            let shift =
                |row: usize, _| if trial == 0 { 0.0 } else { 1.5 * libm::sin((trial * (2 * row + 3)) as f64 * 2.4) };
            Self { free: &self.anchor + DVector::from_fn(self.keys.len(), shift), ..self.clone() }.solved(25)
        };
        let from = &from;
        let trials: Vec<_> = (0..8).map(|trial| async move { from(trial) }).collect();
        progress.all(trials).await.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(self.clone(), |best| best.0)
    }

    /// Runs are dear and have plateaus, so the search starts from the best of some fits that keep
    /// ever closer to the start.
    async fn best_with_waves(self, wanted: f64, progress: Progress<'_>) -> Self {
        let candidates = [PULL, 0.5, 1.5, 4.0, 10.0, 30.0].map(|pull| Self {
            wave_speed: Some(wanted),
            pull: PULL,
            ..Self { pull, free: self.anchor.clone(), ..self.clone() }.solved(25).0
        });
        let search = || {
            let heights = candidates.iter().map(|problem| (problem.residuals_at(&problem.free).norm(), problem));
            let best = heights.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| !self.jam_speeds.lacks_any());
            best.map_or(self.clone(), |best| best.1.clone().solved(2).0)
        };
        self.jam_speeds.serve(search, progress).await
    }

    /// Linearly: how far a key can move, with the others making up for it, until the error is 1 km/h.
    fn undetermined(&self) -> Vec<Key> {
        let fitted = self.scenario(&self.free);
        let column = |&key: &Key| {
            let (mut moved, value) = (fitted.clone(), fitted.number(key));
            let _ = moved.set_value(key, 0.999 * value);
            let [before, after] = [&fitted, &moved].map(equilibrium_model);
            DVector::from_iterator(
                self.bins.0.len(),
                self.bins
                    .0
                    .iter()
                    .map(|bin| (before.equilibrium(bin.0).speed - after.equilibrium(bin.0).speed) / KMH / 0.001),
            )
        };
        let slopes = DMatrix::from_columns(&self.keys.iter().map(column).collect::<Vec<_>>());
        let curvature = slopes.transpose() * &slopes / self.bins.0.len() as f64
            + DMatrix::identity(self.keys.len(), self.keys.len()) * 1e-6;
        let freedom = curvature.try_inverse();
        let is_loose = |index: usize| freedom.as_ref().is_none_or(|freedom| freedom[(index, index)].sqrt() > 0.25);
        (0..self.keys.len()).filter(|&index| is_loose(index)).map(|index| self.keys[index]).collect()
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, free: &DVector<f64>) {
        self.free.copy_from(free);
    }

    fn params(&self) -> DVector<f64> {
        self.free.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(self.residuals_at(&self.free)).filter(|_| !self.jam_speeds.lacks_any())
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let (here, step) = (self.residuals()?, if self.wave_speed.is_some() { 0.03 } else { 1e-5 });
        let column = |index: usize| {
            let mut moved = self.free.clone();
            moved[index] += step;
            (self.residuals_at(&moved) - &here) / step
        };
        let columns: Vec<_> = (0..self.keys.len()).map(column).collect();
        (!self.jam_speeds.lacks_any()).then(|| DMatrix::from_columns(&columns))
    }
}

impl Fit {
    /// Starts from `start`, leaves the `locked` keys as they are, and aims at `wave_speed` too, if given.
    pub async fn of(
        start: &Scenario,
        bins: &Bins,
        locked: &[Key],
        wave_speed: Option<f64>,
        progress: Progress<'_>,
    ) -> Result<Self> {
        if !start.model().can(Ability::Fitting) {
            refuse!(AnalysisFault::CannotFit);
        }
        let keys: Vec<Key> = shaping_keys(start).into_iter().filter(|key| !locked.contains(key)).collect();
        if keys.is_empty() {
            refuse!(AnalysisFault::DiagramLocked);
        }
        let (starts, jam_speeds, mut solved) = (starts(start, locked), JamSpeeds::default(), Vec::new());
        for (index, start) in starts.iter().enumerate() {
            let problem = Problem::new(start, &keys, bins, &jam_speeds);
            let best = match wave_speed {
                Some(wanted) => problem.best_with_waves(wanted, progress).await,
                None => problem.best(progress).await,
            };
            solved.push((jam_speeds.serve(|| best.misfit(), progress).await + index as f64 * MOTORWAY_BONUS, best));
        }
        solved.sort_by(|a, b| a.0.total_cmp(&b.0));
        let best = &solved[0].1;
        let mut scenario = best.scenario(&best.free);
        round_keys(&mut scenario, &keys)?;
        let (ring, unstable) = jam_ring(&scenario);
        if scenario.check().is_err() || (scenario.is_ring() && scenario.features.is_empty()) {
            scenario.set_value(Key::DENSITY, ring.number(Key::DENSITY))?;
        }
        let other_keys: Vec<Key> = keys.iter().copied().filter(|&key| key != Key::TAU).collect();
        let alternative = || {
            let (mut other, tau) = (scenario.clone(), scenario.number(Key::TAU));
            other.set_value(Key::TAU, (if tau > 20.0 { tau / 1.5 } else { tau * 1.5 }).round()).ok()?;
            let (solved, _) = Problem::new(&other, &other_keys, bins, &jam_speeds).solved(25);
            let other = solved.scenario(&solved.free);
            let other_error = error(&other, bins);
            Some((other, other_error))
        };
        let trades_off = keys.contains(&Key::TAU) && keys.contains(&Key::SPREAD);
        let (alternative, jam_speed) = (trades_off.then(alternative).flatten(), jam_speed(ring, progress).await);
        Ok(Self {
            errors: [error(start, bins), error(&scenario, bins)],
            is_from_motorway: best.start != start,
            undetermined: best.undetermined(),
            alternative,
            unstable,
            jam_speed,
            scenario,
            keys,
        })
    }
}
