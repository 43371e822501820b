//! The sentences for a fit and for a replay.

use super::fit::Fit;
use super::replay::{JAM_SPEED, Score};
use crate::key::Key;
use crate::language::{say, tr};
use crate::units::{KMH, MINUTE};

/// What the fit can and cannot tell, as sentences.
pub fn findings(fit: &Fit) -> Vec<String> {
    let mut findings = vec![say!(
        "The speed error over the bins went from {before:.1} to {after:.2} km/h.",
        before = fit.errors[0] / KMH,
        after = fit.errors[1] / KMH
    )];
    if fit.is_from_motorway {
        findings
            .push(tr("It began at the motorway drivers, and keeps what the diagram does not show of them.").to_owned());
    }
    if !fit.undetermined.is_empty() {
        let symbols: Vec<&str> = fit.undetermined.iter().map(|key| key.spec().symbol).collect();
        findings.push(say!("The diagram does not determine {symbols}.", symbols = symbols.join(", ")));
    }
    if let Some((other, error)) = &fit.alternative {
        let (tau, spread) = (other.number(Key::TAU), other.number(Key::SPREAD));
        findings.push(say!(
            "τ and Θ₀ trade off: τ = {tau:.0} s with √Θ₀ = {spread:.0} km/h gives {error:.2} km/h.",
            tau,
            spread,
            error = error / KMH
        ));
    }
    findings.push(match fit.jam_speed {
        Some(speed) => say!("The fitted model makes stop-and-go waves, at {speed:.1} km/h.", speed = speed / KMH),
        None if fit.unstable.is_empty() => tr("The fitted model is stable, and makes no stop-and-go waves.").to_owned(),
        None => tr("The fitted model is unstable at some densities, but made no stop-and-go waves in 20 minutes.")
            .to_owned(),
    });
    findings
}

/// A sentence for each way in which a replay falls short.
pub fn shortcomings(score: &Score) -> Vec<String> {
    let (best, [own, measured]) = (score.baselines.best(), score.jam_times().map(|time| time / MINUTE));
    let loses = (score.speed_error > best).then(|| {
        say!(
            "the model is off by {error:.1} km/h, and loses to a rule with no model, which is off by {best:.1}",
            error = score.speed_error / KMH,
            best = best / KMH
        )
    });
    let flow = (score.flow_bias.abs() > 0.1)
        .then(|| say!("the model carries {share:.0} % of the measured flow", share = 100.0 * (1.0 + score.flow_bias)));
    let jams = (own.max(measured) > 2.0 * own.min(measured) + 2.0).then(|| {
        say!(
            "a station is below {speed:.0} km/h for {own:.0} min in the model, and for {measured:.0} on the road",
            speed = JAM_SPEED / KMH,
            own,
            measured
        )
    });
    [loses, flow, jams].into_iter().flatten().collect()
}
