//! Whole runs by the hundred, and the pattern that each ends in.

use crate::error::{Error, Result};
use crate::model::named_choices;
use crate::progress::cancelled;
use crate::scenario::{Key, Scenario};
use crate::sim::{Regime, Simulation, Summary};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A bottleneck's pattern is judged this far upstream of it, and just inside it.
const UPSTREAM: [f64; 2] = [1500.0, -100.0];
const WATCH_INTERVAL: f64 = 5.0;
/// Shares of the desired speed.
const SLOW: f64 = 0.6;
const RIPPLE: f64 = 0.05;
const SWING: f64 = 0.3;

named_choices!(Pattern {
    Free = "free",
    Pinned = "pinned",
    Moving = "moving jam",
    StopAndGo = "stop-and-go",
    Oscillating = "oscillating",
    Homogeneous = "homogeneous",
    HeldAtEntrance = "held at entrance",
});

impl Pattern {
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// From the speeds at the two places of [`UPSTREAM`] during the whole run.
    fn at_bottleneck(shares: &[[f64; 2]]) -> Self {
        let late = &shares[shares.len() * 2 / 3..];
        let (low, high) =
            late.iter().fold((f64::MAX, f64::MIN), |(low, high), share| (low.min(share[0]), high.max(share[0])));
        let jams = shares.chunk_by(|a, b| (a[0] < SLOW) == (b[0] < SLOW)).filter(|run| run[0][0] < SLOW).count();
        match () {
            () if high < SLOW && high - low < RIPPLE => Self::Homogeneous,
            () if low < SLOW && jams > 1 && high - low > SWING => Self::StopAndGo,
            () if high < SLOW || (low < SLOW && jams > 1) => Self::Oscillating,
            () if late.iter().all(|share| share[1] < SLOW) => Self::Pinned,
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
    pub fn of(scenario: &Scenario, goes_on: impl Fn() -> bool) -> Result<Self> {
        let (mut simulation, duration, mut shares) =
            (Simulation::new(scenario)?, scenario.number(Key::Duration), Vec::new());
        let bottleneck =
            simulation.now.road.bottlenecks.iter().map(|span| span.0).reduce(f64::min).filter(|_| !scenario.is_ring());
        while simulation.time_s() < duration {
            simulation
                .advance_while(|time| time < duration.min(WATCH_INTERVAL * (shares.len() + 1) as f64) && goes_on())?;
            if !goes_on() {
                return Err(cancelled());
            }
            simulation.take_readings();
            let now = &simulation.now;
            shares.push(
                UPSTREAM
                    .map(|distance| now.road.cell_at(bottleneck.unwrap_or(0.0) - distance))
                    .map(|cell| now.states[cell].speed / now.road.desired_speed[cell]),
            );
        }
        let pattern = match simulation.readout().regime {
            _ if bottleneck.is_some() && !shares.is_empty() => Pattern::at_bottleneck(&shares),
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

/// Works on `threads` threads, or with 0 on one for each core, and hands the results to `take` in
/// the order of `items`, each as soon as those before it are there. `take` answers whether to go on.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(R) -> bool,
) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|error| Error::Failure(format!("cannot start threads ({error}). Lower --jobs")))?;
    let ((sender, results), next) = (crossbeam_channel::unbounded(), AtomicUsize::new(0));
    pool.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|&index| index < items.len());
            indices.for_each(|index| {
                _ = sender.send((index, std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&items[index])))))
            });
        });
        let mut early = BTreeMap::new();
        for wanted in 0..items.len() {
            while !early.contains_key(&wanted) {
                early.extend(results.recv().ok());
            }
            let result =
                early.remove(&wanted).map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            if !result.is_some_and(&mut take) {
                next.store(items.len(), Ordering::Relaxed);
                break;
            }
        }
    });
    Ok(())
}
