//! Whole runs by the hundred, and the pattern that each ends in.

use crate::fault::Result;
use crate::job::Progress;
use crate::key::Key;
use crate::scenario::Scenario;
use crate::sim::{Pattern, Regime, Simulation, Summary};

const WATCH_INTERVAL: f64 = 5.0;

/// Traffic has broken down once this much of the road is congested.
const BREAKDOWN_KM: f64 = 1.0;

/// From the patterns of an open road at equal times, and whether a jam has left it through the entrance.
fn lasting(patterns: &[Pattern], has_left: bool) -> Pattern {
    let is_free = |pattern: &&Pattern| pattern.regime() == Regime::Free;
    let late = &patterns[patterns.len() * 2 / 3..];
    let periods = late.chunk_by(|a, b| is_free(&a) == is_free(&b)).filter(|period| !is_free(&&period[0])).count();
    match late.last().filter(is_free) {
        // A queue that has gone is no pattern, unless it keeps coming back, as at a light.
        Some(&end) if periods < 2 => {
            if has_left {
                Pattern::Moving
            } else {
                end
            }
        }
        _ => {
            let count = |wanted: &&Pattern| late.iter().filter(|pattern| pattern == wanted).count();
            *Pattern::ALL.iter().filter(|pattern| !is_free(pattern)).max_by_key(count).unwrap_or(&Pattern::Free)
        }
    }
}

pub struct Outcome {
    pub summary: Summary,
    pub pattern: Pattern,
}

impl Outcome {
    pub fn has_broken_down(&self) -> bool {
        self.summary.longest_queue_km >= BREAKDOWN_KM
    }

    pub async fn of(scenario: &Scenario, progress: Progress<'_>) -> Result<Self> {
        let (mut simulation, duration) = (Simulation::start(scenario)?, scenario.number(Key::DURATION));
        let (is_open_road, mut patterns, mut has_left) =
            (!scenario.is_ring() && !scenario.is_network(), Vec::new(), false);
        while simulation.time_s() < duration.floor() {
            simulation.run_within(duration.floor().min(simulation.time_s() + WATCH_INTERVAL), progress).await?;
            simulation.take_readings();
            patterns.extend(is_open_road.then(|| simulation.now().pattern()));
            has_left |= patterns.last() == Some(&Pattern::Moving) && simulation.now().is_queued(0);
        }
        simulation.run_to(duration)?;
        patterns.push(simulation.now().pattern());
        let pattern = match simulation.readout().regime {
            _ if is_open_road => lasting(&patterns, has_left),
            Regime::Free => Pattern::Free,
            Regime::Congested => Pattern::Homogeneous,
            Regime::StopAndGo => Pattern::StopAndGo,
        };
        Ok(Self { summary: simulation.summary(), pattern })
    }
}
