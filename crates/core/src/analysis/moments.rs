//! The higher moments of a kinetic solution, each beside what the fluid equations assume for it.

use super::probe::Probe;
use crate::model::Model;
use crate::model::kinetic::Population;
use crate::sim::{Snapshot, TRACE};
use std::f64::consts::PI;

const MOST_POINTS: usize = 250;

/// Each pair is the true value and the closure's.
pub struct Moments {
    pub position: f64,
    pub skewness: [f64; 2],
    pub kurtosis: [f64; 2],
    pub variance_flux: [f64; 2],
    /// The closure's is where its covariance equation would rest, at the true ρ, V and Θ.
    pub covariance: [f64; 2],
}

/// The Navier-Stokes-like equations with the same parameters.
pub fn fluid_closure(now: &Snapshot) -> Model {
    Model::new(&now.settings.parameters().as_usual_fluid())
}

impl Moments {
    pub fn along(now: &Snapshot, population: &Population) -> Vec<Self> {
        let (closure, parameters, classes) = (fluid_closure(now), now.settings.parameters(), &population.classes);
        let mut sums = vec![0.0; population.cells * classes.speeds];
        population.sum_by_speed(&mut sums);
        let at = |cell: usize| {
            let (state, assumed) = (now.states[cell], Probe::with_laws(now, &*closure, cell));
            let present = if state.density > TRACE { 1.0 } else { f64::NAN };
            let column = sums[cell..].iter().step_by(population.cells).enumerate();
            let central = |power: i32| {
                present
                    * column
                        .clone()
                        .map(|(node, value)| value * (classes.speed(node) - state.speed).powi(power))
                        .sum::<f64>()
                    / state.density
            };
            let braking = now.model.reaction(state, state, now.road.site(cell)).braking;
            let forgetting = 2.0 * parameters.relaxation_time * braking / (PI * state.variance).sqrt();
            Self {
                position: now.road.centre(cell),
                skewness: [central(3) / state.variance.powf(1.5), present * assumed.skewness],
                kurtosis: [central(4) / state.variance.powi(2), present * 3.0],
                variance_flux: [state.density * central(3), present * assumed.variance_flux],
                covariance: [present * state.covariance, present * parameters.desired_variance / (1.0 + forgetting)],
            }
        };
        (0..population.cells).step_by(population.cells.div_ceil(MOST_POINTS)).map(at).collect()
    }
}
