//! What a run, the theory and a fit come to, in sentences.

use crate::analysis::stability::{NEUTRAL, Theory};
use crate::language::{say, tr};
use crate::sim::{GridlockSummary, Simulation};
use crate::units::{MINUTE, PER_KM};

pub fn missed_drive((time, vehicle): (f64, u32)) -> String {
    say!(
        "`Drive` at {time:.0} s did nothing, since vehicle {vehicle} was not on the road. The trajectories list the numbers",
        time,
        vehicle
    )
}

pub fn gridlock(GridlockSummary { from_s, to_s, links }: &GridlockSummary) -> String {
    const MOST_NAMED: usize = 8;
    let names = links.iter().take(MOST_NAMED).map(|name| super::quoted(name));
    let links = names.chain((links.len() > MOST_NAMED).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ");
    match to_s {
        None => {
            say!("gridlock since {from_s:.0} s: the links {links} are full, and each waits for the next", from_s, links)
        }
        Some(to_s) => say!("gridlock from {from_s:.0} s to {to_s:.0} s on the links {links}", from_s, to_s, links),
    }
}

/// A sentence for each way in which the run left what vehicles can do, or what was asked for.
pub fn flags(simulation: &Simulation) -> Vec<String> {
    let summary = simulation.summary();
    let reverses = (summary.lowest_speed_kmh < -0.1)
        .then(|| say!("traffic drove backwards, at up to {speed:.1} km/h", speed = -summary.lowest_speed_kmh));
    let overfull = (summary.highest_occupancy > simulation.now().settings.possible_occupancy()).then(|| {
        say!(
            "density rose to {highest_occupancy:.2} times bumper-to-bumper",
            highest_occupancy = summary.highest_occupancy
        )
    });
    reverses
        .into_iter()
        .chain(overfull)
        .chain(simulation.now().missed_drive.map(missed_drive))
        .chain(summary.gridlock.as_ref().map(gridlock))
        .collect()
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
