//! Fits the drivers to a replay's own error. A jam that forms or not makes that error rough, so the
//! search is an evolution strategy, and its result is the middle of a good region, not a lucky point.

use super::{Course, Replay};
use crate::analysis::fit::{bounded, round_keys, starts, unbounded};
use crate::fault::{AnalysisFault, Result, refuse};
use crate::job::Progress;
use crate::key::Key;
use crate::model::{Capacity, Model};
use crate::numerics::evolution::Evolution;
use crate::scenario::Scenario;
use crate::units::{KMH, MINUTE};
use std::time::Duration;
use web_time::Instant;

/// The search ends after this many generations or cell updates, so that it can be repeated.
const GENERATIONS: u32 = 30;
const WORK: f64 = 7e8;
/// On a slow machine it ends by the clock instead.
const TIME: Duration = Duration::from_secs(105);
/// Of the unbounded numbers, at the beginning and at the end.
const SPREADS: (f64, f64) = (0.35, 0.15);
/// A pull towards the start, for the square of each unbounded number. It decides what the data leave open.
const PULL: f64 = 0.1 * KMH;
/// A trial that needs this many times the work of the start is too stiff to be of use.
const STIFFEST: u64 = 3;
/// The highest flow is taken over this time.
const PEAK_TIME: f64 = 5.0 * MINUTE;

pub struct ReplayFit {
    pub scenario: Scenario,
    pub keys: Vec<Key>,
    pub start_error: f64,
    pub replay: Replay,
    pub trials: usize,
    /// Whether the clock ended the search, so that another machine would find other values.
    pub was_hurried: bool,
}

impl Course<'_> {
    /// The same drivers with longer or shorter gaps, so that capacity is the highest measured flow.
    fn with_measured_capacity(&self, drivers: &Scenario, keys: &[Key]) -> Scenario {
        let steps = ((PEAK_TIME / self.stations.step).ceil() as usize).min(self.stations.steps());
        let flows = self.ordered.iter().flat_map(|station| station.flow.windows(steps));
        let highest = flows.map(|flows| flows.iter().sum::<f64>() / steps as f64).fold(0.0, f64::max);
        let parameters = drivers.parameters();
        let ratio = (Capacity::of(&*Model::new(&parameters), parameters.vehicle_length).flow / highest).clamp(0.5, 2.0);
        let mut scaled = drivers.clone();
        for key in [Key::VEHICLE_LENGTH, Key::HEADWAY, Key::TAU].into_iter().filter(|key| keys.contains(key)) {
            let _ = scaled.set_value(key, ratio * drivers.number(key));
        }
        scaled
    }

    /// The error of these drivers, and the cell updates that it took, which are at most `most`.
    async fn trial(
        &self,
        drivers: Scenario,
        most: u64,
        has_time: &(dyn Fn() -> bool + Sync),
        progress: Progress<'_>,
    ) -> (f64, u64) {
        let replay = self.replay_while(&drivers, &|updates| updates <= most && has_time(), progress).await;
        replay.map_or((f64::INFINITY, most), |replay| (replay.error, replay.cell_updates))
    }

    /// Starts from `start`, and leaves the `locked` keys as they are.
    pub async fn fit(&self, start: &Scenario, locked: &[Key], progress: Progress<'_>) -> Result<ReplayFit> {
        let keys: Vec<Key> =
            Key::all().filter(|&key| key.is_parameter() && start.uses(key) && !locked.contains(&key)).collect();
        if keys.is_empty() {
            refuse!(AnalysisFault::DriversLocked);
        }
        let begun = Instant::now();
        let first = self.replay(start, progress.part(0.0, 0.0)).await?;
        // The result is replayed once more, and then judged.
        let allowed = TIME.saturating_sub(3 * begun.elapsed());
        let done = |share: f64| share.max(begun.elapsed().as_secs_f64() / allowed.as_secs_f64());
        let has_time = || begun.elapsed() < allowed;
        let origins = starts(start, locked).into_iter().flat_map(|own| [self.with_measured_capacity(&own, &keys), own]);
        let origins: Vec<_> = origins.collect();
        let most = 4 * STIFFEST * first.cell_updates;
        let tried: Vec<_> =
            origins.iter().map(|origin| self.trial(origin.clone(), most, &has_time, progress.quiet())).collect();
        let tried = progress.all(tried).await.into_iter().zip(&origins);
        let ((_, usual_work), origin) =
            tried.min_by(|a, b| a.0.0.total_cmp(&b.0.0)).unwrap_or(((first.error, first.cell_updates), start));
        let anchor: Vec<f64> = keys.iter().map(|&key| unbounded(origin, key)).collect();
        let (mut search, mut trials) = (Evolution::new(anchor.clone()), origins.len());
        let (mut share, mut work) = (0.0, 0);
        for generation in 1..=GENERATIONS {
            let points = search.generation(SPREADS.0 + share * (SPREADS.1 - SPREADS.0));
            let trial = |point: &Vec<f64>| {
                self.trial(bounded(origin, &keys, point), STIFFEST * usual_work, &has_time, progress.quiet())
            };
            let tried: Vec<_> = points.iter().map(trial).collect();
            let (errors, works): (Vec<f64>, Vec<u64>) = progress.all(tried).await.into_iter().unzip();
            if !has_time() {
                break;
            }
            (trials, work) = (trials + works.len(), work + works.iter().sum::<u64>());
            share = (work as f64 / WORK).max(f64::from(generation) / f64::from(GENERATIONS));
            let distance =
                |point: &[f64]| point.iter().zip(&anchor).map(|(at, anchor)| (at - anchor).powi(2)).sum::<f64>();
            search.learn(
                errors.into_iter().zip(points).map(|(error, point)| (error + PULL * distance(&point), point)).collect(),
            );
            progress.report(done(share).min(1.0)).await;
        }
        let (start_error, mut scenario) = (first.error, bounded(origin, &keys, &search.mean));
        round_keys(&mut scenario, &keys)?;
        let (mut scenario, replay) = match self.replay(&scenario, progress.part(1.0, 1.0)).await {
            Ok(replay) if replay.error < start_error => (scenario, replay),
            _ => (start.clone(), first),
        };
        if scenario.check().is_err() {
            scenario = replay.scenario.clone();
        }
        Ok(ReplayFit { scenario, keys, start_error, replay, trials, was_hurried: share < 1.0 })
    }
}
