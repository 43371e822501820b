//! Small waves on the uniform traffic of Prigogine's and of Paveri-Fontana's equation.
//!
//! Their linear equations have hundreds of unknowns, so one wave is followed until its least damped part is all that is
//! left. Three cells go through the solver's own processes: the uniform traffic, and that plus a little of the wave's real
//! and of its imaginary part. Driving and looking ahead only turn the wave's phase, and are exact.

use super::linear::Mode;
use crate::model::Laws;
use crate::model::kinetic::{Kinetic, Population, Processes};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The size of the wave, beside the traffic.
const SMALL: f64 = 1e-6;
/// In relaxation times: for the traffic to settle, for the other parts of the wave to fade, and for the measurement.
const STAGES: [f64; 3] = [20.0, 40.0, 40.0];

/// The wave in a row of the three cells.
fn wave_in(row: &[f64]) -> Complex64 {
    Complex64::new(row[1] - row[0], row[2] - row[0])
}

fn multiply(row: &mut [f64], factor: Complex64) {
    let wave = factor * wave_in(row);
    (row[1], row[2]) = (row[0] + wave.re, row[0] + wave.im);
}

/// The factor between a wave at the partners' places and at a driver's own.
fn look_ahead(model: &Kinetic, speed: f64, wave_number: f64) -> Complex64 {
    let [near, far] = model.partner_range(speed).map(|distance| wave_number * distance);
    let mean = (Complex64::cis(far) - Complex64::cis(near)) / Complex64::new(0.0, far - near);
    if model.looks_ahead() { mean } else { Complex64::ONE }
}

/// Half a step of driving, of which `turn` is the phase for each unit of speed.
fn drive(population: &mut Population, turn: f64) {
    let classes = population.classes.clone();
    let by_node = Complex64::cis(-turn * classes.spacing);
    for group in &classes.groups {
        let mut factor = Complex64::ONE;
        for row in population.values[3 * group.start..3 * group.end].chunks_exact_mut(3) {
            multiply(row, factor);
            factor *= by_node;
        }
    }
}

pub fn mode(model: &Kinetic, density: f64, wavelength: f64) -> Mode {
    let (steady, wave_number) = (model.equilibrium(density), TAU / wavelength);
    let (mut population, shares) = (Population::new(&model.classes, 3), model.equilibrium_shares(density));
    (0..3).for_each(|cell| population.set_cell(cell, &shares, density, steady.covariance));
    let step = (0.25 * model.longest_step()).min(0.25 / model.stiffness(density, steady.speed));
    // The phase must not turn by more than can be told in one step.
    let step = step.min(1.0 / (wave_number * model.parameters.desired_speed));
    let [settling, fading, measuring] = STAGES.map(|times| (times * model.parameters.relaxation_time / step) as usize);
    let mut processes = Processes::new(&population);
    (0..settling).for_each(|_| processes.act(model, &mut population, step));
    processes.measure(&population);
    let ahead = look_ahead(model, processes.speed[0], wave_number);
    population.values.chunks_exact_mut(3).for_each(|row| row[1] *= 1.0 + SMALL);
    let (mut before, mut exponent) = (vec![Complex64::ZERO; shares.len()], Complex64::ZERO);
    for count in 0..fading + measuring {
        before.iter_mut().zip(population.values.chunks_exact(3)).for_each(|(wave, row)| *wave = wave_in(row));
        drive(&mut population, 0.5 * wave_number * step);
        processes.act_with(model, &mut population, step, |row| multiply(row, ahead));
        drive(&mut population, 0.5 * wave_number * step);
        let waves = || population.values.chunks_exact(3).map(wave_in);
        let size = waves().map(|wave| wave.norm_sqr()).sum::<f64>().sqrt();
        if count >= fading {
            let overlap: Complex64 = waves().zip(&before).map(|(now, then)| now * then.conj()).sum();
            exponent += Complex64::new((size / (SMALL * density)).ln(), overlap.arg());
        }
        population.values.chunks_exact_mut(3).for_each(|row| multiply(row, (SMALL * density / size).into()));
    }
    let rate = exponent / (measuring as f64 * step);
    Mode { growth: rate.re, phase_speed: -rate.im / wave_number }
}
