//! Runs a step's scenario, and reads its quantities.

use crate::analysis::stability::Theory;
use crate::fault::{LessonFault, Result};
use crate::job::Progress;
use crate::key::Key;
use crate::lesson::{Number, Numbers, Observed, Step, Trial, apply};
use crate::sim::Simulation;
use crate::units::PER_KM;

/// What `read` makes of the road at the end of a trial.
pub async fn observe<T>(
    step: &Step,
    numbers: &Numbers,
    trial: &Trial,
    progress: Progress<'_>,
    read: impl FnOnce(&Observed<'_>) -> T,
) -> Result<T> {
    let mut scenario = step.scenario_with(numbers)?;
    apply(&mut scenario, &trial.set)?;
    scenario.events.extend(trial.events.iter().cloned());
    let mut simulation = Simulation::start(&scenario)?;
    simulation.run_within(trial.at_s.floor(), progress).await?;
    simulation.run_to(trial.at_s)?;
    let now = &simulation.picture();
    let bins = if step.sample { Some(crate::data::sample()?.bins()?) } else { None };
    let theory = Theory::of(&now.settings, now.settings.number(Key::DENSITY) * PER_KM);
    Ok(read(&Observed { now, readout: &simulation.readout(), theory: &theory, bins: bins.as_ref() }))
}

/// The answer to a step that asks for `number`.
pub async fn right_value(step: &Step, number: &Number, numbers: &Numbers, progress: Progress<'_>) -> Result<f64> {
    let Number { quantity, at_s, .. } = number.clone();
    let trial = Trial { at_s, ..Trial::default() };
    let value = observe(step, numbers, &trial, progress, |seen| seen.value(&quantity)).await?;
    Ok(value.filter(|value| value.is_finite()).ok_or(LessonFault::NoValue { quantity, at_s })?)
}
