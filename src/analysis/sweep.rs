//! Whole runs by the hundred, and the pattern that each ends in.

use crate::fault::Result;
use crate::job::Progress;
use crate::key::{Key, named_choices};
use crate::scenario::Scenario;
use crate::sim::{Regime, STOP_AND_GO_CONTRAST, Simulation, Summary};

/// A bottleneck's pattern is judged this far upstream of it, and just inside it.
const UPSTREAM: [f64; 2] = [1500.0, -100.0];
const WATCH_INTERVAL: f64 = 5.0;
/// The share of the desired speed by which homogeneous traffic may vary.
const RIPPLE: f64 = 0.05;
/// Traffic has broken down once this much of the road is congested.
const BREAKDOWN_KM: f64 = 1.0;

named_choices!(Pattern {
    Free = "free",
    Pinned = "pinned",
    Moving = "moving jam",
    StopAndGo = "stop-and-go",
    Oscillating = "oscillating",
    Homogeneous = "homogeneous",
    HeldAtEntrance = "held at entrance",
});

/// The traffic near a bottleneck at one moment.
struct Glance {
    /// Upstream, as a share of the desired speed.
    speed: f64,
    /// At the two places of [`UPSTREAM`].
    is_congested: [bool; 2],
}

impl Pattern {
    /// From the whole run.
    fn at_bottleneck(glances: &[Glance]) -> Self {
        let late = &glances[glances.len() * 2 / 3..];
        let (low, high) =
            late.iter().fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at.speed), high.max(at.speed)));
        let always = |place: usize| late.iter().all(|at| at.is_congested[place]);
        let spells = glances.chunk_by(|a, b| a.is_congested[0] == b.is_congested[0]);
        let jams = spells.filter(|spell| spell[0].is_congested[0]).count();
        let recurs = jams > 1 && late.iter().any(|at| at.is_congested[0]);
        match () {
            () if always(0) && high - low < RIPPLE => Self::Homogeneous,
            () if recurs && high - low > STOP_AND_GO_CONTRAST => Self::StopAndGo,
            () if always(0) || recurs => Self::Oscillating,
            () if always(1) => Self::Pinned,
            () if jams > 0 => Self::Moving,
            () => Self::Free,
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
        let (mut simulation, duration, mut glances) =
            (Simulation::start(scenario)?, scenario.number(Key::DURATION), Vec::new());
        let bottleneck = simulation
            .now
            .road
            .bottlenecks
            .iter()
            .map(|span| span.0)
            .reduce(f64::min)
            .filter(|_| !scenario.is_ring() && !scenario.is_network());
        while simulation.time_s() < duration.floor() {
            simulation.run_within(duration.floor().min(WATCH_INTERVAL * (glances.len() + 1) as f64), progress).await?;
            simulation.take_readings();
            let now = &simulation.now;
            let cells = UPSTREAM.map(|distance| now.road.cell_at(bottleneck.unwrap_or(0.0) - distance));
            glances.push(Glance {
                speed: now.states[cells[0]].speed / now.road.desired_speed[cells[0]],
                is_congested: cells.map(|cell| now.is_congested(cell)),
            });
        }
        simulation.run_to(duration)?;
        let pattern = match simulation.readout().regime {
            _ if bottleneck.is_some() && !glances.is_empty() => Pattern::at_bottleneck(&glances),
            Regime::Free => Pattern::Free,
            Regime::Congested => Pattern::Homogeneous,
            Regime::StopAndGo => Pattern::StopAndGo,
        };
        // The bottleneck then sees less traffic than was asked for.
        let is_held = pattern == Pattern::Free && simulation.now.tally.waiting[0] > 1.0;
        let pattern = if is_held { Pattern::HeldAtEntrance } else { pattern };
        Ok(Self { summary: simulation.summary(), pattern })
    }
}
