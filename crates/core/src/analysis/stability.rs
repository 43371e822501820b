//! Where uniform traffic is unstable: over wavelength, over density, and over one more parameter.

use super::linear::{Linearisation, Mode};
use crate::fault::Objection;
use crate::job::Progress;
use crate::key::Key;
use crate::model::{Ability, Capacity, Model, Parameters, State};
use crate::numerics::roots::boundary;
use crate::scenario::Scenario;
use crate::units::PER_H;
use crate::units::{KM, PER_KM};

/// Shorter waves hold only a few vehicles, and no fluid model describes them.
pub const SHORTEST_WAVE: f64 = 100.0;
/// Slower growth than this is rounding.
pub const NEUTRAL: f64 = 1e-8;
const CURVE_POINTS: usize = 200;

/// Wavelengths at equal ratios, from the road's length down to [`SHORTEST_WAVE`].
fn wavelengths(scenario: &Scenario, count: usize) -> Vec<f64> {
    let longest = (scenario.number(Key::ROAD_LENGTH) * KM).max(2.0 * SHORTEST_WAVE);
    (0..count).map(|i| longest * (SHORTEST_WAVE / longest).powf(i as f64 / (count - 1) as f64)).collect()
}

/// The fastest growth over `wavelengths`. NaN where the model is ill-posed.
fn fastest_growth(model: &Model, parameters: &Parameters, density: f64, wavelengths: &[f64]) -> f64 {
    if !parameters.model.can(Ability::Stability)
        || density * parameters.vehicle_length >= 1.0
        || model.objection(density).is_some()
    {
        return f64::NAN;
    }
    let linear = Linearisation::new(model, parameters, density);
    wavelengths.iter().map(|&wavelength| linear.mode(wavelength).growth).fold(f64::MIN, f64::max)
}

/// Whether some wave grows on uniform traffic of this density. `model` is the scenario's.
pub fn is_unstable(scenario: &Scenario, model: &Model, density: f64) -> bool {
    fastest_growth(model, &scenario.parameters(), density, &wavelengths(scenario, 24)) > NEUTRAL
}

/// A model's uniform traffic and its stability, for one scenario.
#[derive(Clone, Debug)]
pub struct Theory {
    pub equilibrium: Vec<State>,
    /// For a kinetic model: the kinetic diagram, which the fluid equations derive from it.
    pub approximation: Vec<State>,
    pub capacity: Capacity,
    /// The ranges of density in which some wave grows.
    pub unstable: Vec<(f64, f64)>,
    /// The density that `modes` are for.
    pub density: f64,
    /// By wavelength.
    pub modes: Vec<(f64, Mode)>,
    pub objection: Option<Objection>,
}

impl Theory {
    pub fn of(scenario: &Scenario, density: f64) -> Self {
        let parameters = scenario.parameters();
        let model = Model::new(&parameters);
        let densities: Vec<f64> =
            (0..CURVE_POINTS).map(|i| i as f64 / CURVE_POINTS as f64 / parameters.vehicle_length).collect();
        let tried = wavelengths(scenario, 24);
        let grows = |density: f64| density > 0.0 && fastest_growth(&model, &parameters, density, &tried) > NEUTRAL;
        let verdicts: Vec<bool> = densities.iter().map(|&density| grows(density)).collect();
        let mut edges: Vec<f64> = (1..CURVE_POINTS)
            .filter(|&i| verdicts[i] != verdicts[i - 1])
            .map(|i| boundary(densities[i - 1], densities[i], 10, |density| grows(density) == verdicts[i - 1]))
            .collect();
        edges.push(1.0 / parameters.vehicle_length);
        let fluid = Model::new(&parameters.as_usual_fluid());
        // A kinetic model takes too long for so many waves.
        let linear = parameters.model.can(Ability::Stability).then(|| Linearisation::new(&model, &parameters, density));
        let linear = linear.unwrap_or_default();
        Self {
            equilibrium: densities.iter().map(|&density| model.equilibrium(density)).collect(),
            approximation: densities
                .iter()
                .filter(|_| parameters.model.can(Ability::Distribution))
                .map(|&density| fluid.equilibrium(density))
                .collect(),
            capacity: Capacity::of(&*model, parameters.vehicle_length),
            unstable: edges.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect(),
            density,
            modes: wavelengths(scenario, 120)
                .into_iter()
                .map(|wavelength| (wavelength, linear.mode(wavelength)))
                .collect(),
            objection: model.objection(density),
        }
    }

    /// The equilibrium speed, between the points of the curve.
    pub fn speed(&self, density: f64) -> f64 {
        let points: Vec<(f64, f64)> = self.equilibrium.iter().map(|state| (state.density, state.speed)).collect();
        crate::numerics::polyline::value(&points, density).unwrap_or(0.0)
    }

    pub fn fastest_growth(&self) -> f64 {
        self.modes.iter().map(|(_, mode)| mode.growth).fold(f64::MIN, f64::max)
    }
}

/// A key and the range over which it varies, in the key's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub key: Key,
    pub range: (f64, f64),
}

impl Axis {
    /// The middle of the `index`-th of `count` equal parts.
    pub fn centre(&self, index: usize, count: usize) -> f64 {
        self.range.0 + (index as f64 + 0.5) / count as f64 * (self.range.1 - self.range.0)
    }
}

/// The fastest growth rate over two keys.
#[derive(Clone, Debug)]
pub struct StabilityMap {
    pub across: Axis,
    pub up: Axis,
    pub size: usize,
    /// Row by row, from the bottom. NaN where there is no solution.
    pub growth: Vec<f64>,
}

impl StabilityMap {
    pub async fn of(scenario: &Scenario, across: Axis, up: Axis, size: usize, progress: Progress<'_>) -> Self {
        let tried = wavelengths(scenario, 12);
        let row = |y: usize| -> Vec<f64> {
            let mut point = scenario.settings();
            let mut built: Option<(Parameters, Model)> = None;
            let growth = |x: usize| {
                if point
                    .set_value(up.key, up.centre(y, size))
                    .and(point.set_value(across.key, across.centre(x, size)))
                    .is_err()
                {
                    return f64::NAN;
                }
                let parameters = point.parameters();
                built.take_if(|(old, _)| *old != parameters);
                let (_, model) = built.get_or_insert_with(|| (parameters.clone(), Model::new(&parameters)));
                fastest_growth(model, &parameters, point.number(Key::DENSITY) * PER_KM, &tried)
            };
            (0..size).map(growth).collect()
        };
        let row = &row;
        let rows: Vec<_> = (0..size).map(|y| async move { row(y) }).collect();
        Self { across, up, size, growth: progress.all(rows).await.concat() }
    }
}

/// The fastest growth on uniform traffic, once `key` has `value`. On an open road that is the free traffic that carries
/// the inflow. NaN where the value is not allowed.
pub fn growth_with(point: &mut Scenario, key: Key, value: f64) -> f64 {
    if point.set_value(key, value).is_err() {
        return f64::NAN;
    }
    let parameters = point.parameters();
    let model = Model::new(&parameters);
    let density = if point.is_ring() {
        point.number(Key::DENSITY) * PER_KM
    } else {
        let critical = Capacity::of(&*model, point.mean_length()).density;
        boundary(0.0, critical, 16, |density| model.equilibrium(density).flow() < point.number(Key::INFLOW) * PER_H)
    };
    fastest_growth(&model, &parameters, density, &wavelengths(point, 24))
}

/// The parts of `axis` on which uniform traffic is unstable, given the other keys. A part narrower than one of `samples`
/// can be missed.
pub async fn unstable_parts(
    scenario: &Scenario,
    axis: Axis,
    samples: usize,
    progress: Progress<'_>,
) -> Vec<(f64, f64)> {
    let mut point = scenario.settings();
    let mut grows = |value: f64| growth_with(&mut point, axis.key, value) > NEUTRAL;
    let value = |index: usize| axis.range.0 + (axis.range.1 - axis.range.0) * index as f64 / samples as f64;
    let mut was = grows(value(0));
    let mut edges = Vec::from_iter(was.then_some(value(0)));
    for index in 1..=samples {
        if grows(value(index)) != was {
            let (mut low, mut high) = (value(index - 1), value(index));
            for _ in 0..5 {
                let middle = 0.5 * (low + high);
                *(if grows(middle) == was { &mut low } else { &mut high }) = middle;
            }
            edges.push(0.5 * (low + high));
            was = !was;
        }
        progress.pause().await;
    }
    edges.push(axis.range.1);
    edges.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect()
}
