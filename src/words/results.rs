//! What a run, the theory and a fit come to, in sentences.

use crate::analysis::fit::Fit;
use crate::analysis::replay::{JAM_SPEED, Score};
use crate::analysis::stability::{NEUTRAL, Theory};
use crate::key::Key;
use crate::language::{say, tr};
use crate::sim::Simulation;
use crate::units::{KMH, MINUTE, PER_KM};

pub fn missed_drive((time, vehicle): (f64, u32)) -> String {
    say!(
        "`Drive` at {time:.0} s did nothing, since vehicle {vehicle} was not on the road. The trajectories list the numbers",
        time,
        vehicle
    )
}

/// A sentence for each way in which the run left what vehicles can do, or what was asked for.
pub fn flags(simulation: &Simulation) -> Vec<String> {
    let summary = simulation.summary();
    let reverses = (summary.lowest_speed_kmh < -0.1)
        .then(|| say!("traffic drove backwards, at up to {speed:.1} km/h", speed = -summary.lowest_speed_kmh));
    let overfull = (summary.highest_occupancy > simulation.now.settings.possible_occupancy()).then(|| {
        say!(
            "density rose to {highest_occupancy:.2} times bumper-to-bumper",
            highest_occupancy = summary.highest_occupancy
        )
    });
    reverses.into_iter().chain(overfull).chain(simulation.now.missed_drive.map(missed_drive)).collect()
}

/// Such as "Unstable from 21 to 45 per km; at 28 per km a disturbance doubles in 44 s."
pub fn stability(theory: &Theory) -> String {
    let bands: Vec<String> = theory
        .unstable
        .iter()
        .map(|(low, high)| say!("from {low:.0} to {high:.0}", low = low / PER_KM, high = high / PER_KM))
        .collect();
    let overall = if bands.is_empty() {
        tr("No density is unstable").to_owned()
    } else {
        say!("Unstable {bands} per km", bands = bands.join(&format!(" {} ", tr("and"))))
    };
    let growth = theory.fastest_growth();
    let time = match std::f64::consts::LN_2 / growth.abs() {
        seconds if seconds < 120.0 => format!("{seconds:.0} s"),
        seconds => say!("{minutes:.0} min", minutes = seconds / MINUTE),
    };
    let here = match growth {
        _ if theory.objection.is_some() => tr("the equations have no solution").to_owned(),
        _ if growth > NEUTRAL => say!("a disturbance doubles in {time}", time),
        _ if growth < -NEUTRAL => say!("the slowest wave halves in {time}", time),
        _ => tr("small waves neither grow nor fade").to_owned(),
    };
    say!("{overall}; at {density:.0} per km {here}.", overall, here, density = theory.density / PER_KM)
}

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
