//! Whole runs by the hundred, and the pattern that each ends in.

use crate::fault::{Result, Unused};
use crate::job::Progress;
use crate::key::{Key, Value};
use crate::scenario::Scenario;
use crate::sim::{Pattern, Regime, Simulation, Summary};

pub const MOST_RUNS: usize = 1_000_000;
const WATCH_INTERVAL: f64 = 5.0;
const LINK_FIGURES: [&str; 3] = ["throughput_per_h", "queue_km", "travel_time_s"];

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

/// Every combination of some keys' values.
pub struct Sweep {
    pub scenario: Scenario,
    pub varied: Vec<(Key, Vec<Value>)>,
}

impl Sweep {
    pub fn runs(&self) -> usize {
        self.varied.iter().fold(1, |total, (_, values)| total.saturating_mul(values.len()))
    }

    /// Tells the rows of one part of this sweep from any others.
    pub fn fingerprint(&self, shard: (usize, usize)) -> String {
        let grid: Vec<_> = self.varied.iter().map(|(key, values)| (key.name(), values)).collect();
        format!("s{:016x}", crate::numerics::hash::of_text(&format!("{}{grid:?}{shard:?}", self.scenario.to_ron())))
    }

    /// The varied keys that have no effect. A varied choice could give any key one.
    pub fn unused_keys(&self) -> impl Iterator<Item = (Key, Unused)> {
        let are_numbers = self.varied.iter().all(|(key, _)| key.slider_range().is_some());
        self.varied
            .iter()
            .filter(move |_| are_numbers)
            .filter_map(|&(key, _)| Some((key, self.scenario.why_unused(key)?)))
    }

    /// The last key varies fastest.
    pub fn point(&self, mut index: usize) -> Vec<(Key, Value)> {
        let mut point = Vec::new();
        for (key, values) in self.varied.iter().rev() {
            point.insert(0, (*key, values[index % values.len()].clone()));
            index /= values.len();
        }
        point
    }

    pub async fn run(&self, index: usize, progress: Progress<'_>) -> Result<Outcome> {
        let mut scenario = self.scenario.clone();
        scenario.set_all(self.point(index))?;
        Outcome::of(&scenario, progress).await
    }

    /// The cells of a row after the varied keys, by column. Without an outcome they are null.
    pub fn figures(&self, outcome: Option<&Outcome>) -> Vec<(String, serde_json::Value)> {
        let summary = outcome.map_or(serde_json::Value::Null, |outcome| outcome.summary.fields().into());
        // A varied key that the summary has too stands only once.
        let names = Summary::names().filter(|name| self.varied.iter().all(|(key, _)| key.name() != *name));
        let of_link = |link: &str| {
            LINK_FIGURES.map(|field| (format!("links.{link}.{field}"), summary["links"][link][field].clone()))
        };
        names
            .map(|name| (name.to_owned(), summary[name].clone()))
            .chain(self.scenario.links.iter().flat_map(|link| of_link(&link.name)))
            .chain([("pattern".to_owned(), outcome.map(|outcome| outcome.pattern.name()).into())])
            .collect()
    }
}
