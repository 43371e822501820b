//! Fits the drivers to a replay's own error. A jam that forms or not makes that error rough, so the
//! search is an evolution strategy, and its result is the middle of a good region, not a lucky point.

use super::{MeasuredRoad, Replay};
use crate::analysis::fit::{bounded, round_keys, starts, unbounded};
use crate::fault::{AnalysisFault, Result, refuse};
use crate::job::Progress;
use crate::key::Key;
use crate::model::{Capacity, Model};
use crate::numerics::evolution::Evolution;
use crate::scenario::Scenario;
use crate::units::{KMH, MINUTE, PER_H};

/// Unless a budget is given, the search has as many trials within these bounds as fit into so many cell updates.
const USUAL_TRIALS: (u64, u64) = (40, 364);
const USUAL_WORK: u64 = 700_000_000;
/// An error of 100 vehicles an hour weighs as much as one of 2 km/h.
const FLOW_WEIGHT: f64 = 2.0 * KMH / (100.0 * PER_H);
/// The spread of the unbounded numbers, at the beginning and at the end.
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
}

impl Replay {
    /// What the search makes small. Stations without a flow add nothing for it.
    fn misfit(&self) -> f64 {
        self.score.speed_error + FLOW_WEIGHT * self.score.flow_error.max(0.0)
    }
}

impl MeasuredRoad<'_> {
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

    /// The misfit of these drivers, and the cell updates that it took, which are at most `most`.
    async fn trial(&self, drivers: Scenario, most: u64, progress: Progress<'_>) -> (f64, u64) {
        let replay = self.replay_within(&drivers, most, progress).await;
        replay.map_or((f64::INFINITY, most), |replay| (replay.misfit(), replay.cell_updates))
    }

    /// Starts from `start`, and leaves the `locked` keys as they are. No clock has a say, so it can be repeated.
    /// `watch` sees the middle of the search after each generation.
    pub async fn fit(
        &self,
        start: &Scenario,
        locked: &[Key],
        budget: Option<usize>,
        watch: impl Fn(Scenario),
        progress: Progress<'_>,
    ) -> Result<ReplayFit> {
        let keys: Vec<Key> =
            start.keys().filter(|&key| key.is_parameter() && start.uses(key) && !locked.contains(&key)).collect();
        if keys.is_empty() {
            refuse!(AnalysisFault::DriversLocked);
        }

        let first = self.replay(start, progress.part(0.0, 0.0)).await?;

        let origins = starts(start, locked).into_iter().flat_map(|own| [self.with_measured_capacity(&own, &keys), own]);
        let origins: Vec<_> = origins.take(budget.unwrap_or(usize::MAX)).collect();
        let most = 4 * STIFFEST * first.cell_updates;
        let tried: Vec<_> = origins.iter().map(|origin| self.trial(origin.clone(), most, progress.quiet())).collect();
        let tried = progress.all(tried).await.into_iter().zip(&origins);
        let ((_, usual_work), origin) =
            tried.min_by(|a, b| a.0.0.total_cmp(&b.0.0)).unwrap_or(((first.misfit(), first.cell_updates), start));
        let anchor: Vec<f64> = keys.iter().map(|&key| unbounded(origin, key)).collect();
        let (mut search, mut trials) = (Evolution::new(anchor.clone()), origins.len());
        let budget = budget.unwrap_or((USUAL_WORK / usual_work.max(1)).clamp(USUAL_TRIALS.0, USUAL_TRIALS.1) as usize);
        while trials < budget {
            let points = search.generation(SPREADS.0 + trials as f64 / budget as f64 * (SPREADS.1 - SPREADS.0));
            // A few points would pull the mean by chance.
            if points.len() > budget - trials {
                break;
            }
            let trial =
                |point: &Vec<f64>| self.trial(bounded(origin, &keys, point), STIFFEST * usual_work, progress.quiet());
            let tried: Vec<_> = points.iter().map(trial).collect();
            let errors = progress.all(tried).await.into_iter().map(|(misfit, _)| misfit);
            trials += points.len();
            let distance =
                |point: &[f64]| point.iter().zip(&anchor).map(|(at, anchor)| (at - anchor).powi(2)).sum::<f64>();
            search.learn(errors.zip(points).map(|(error, point)| (error + PULL * distance(&point), point)).collect());
            let mut middle = bounded(origin, &keys, &search.mean);
            round_keys(&mut middle, &keys).into_iter().for_each(|()| watch(middle.clone()));
            progress.report(trials as f64 / budget as f64).await;
        }
        let (start_error, mut scenario) = (first.score.speed_error, bounded(origin, &keys, &search.mean));
        round_keys(&mut scenario, &keys)?;
        let (mut scenario, replay) = match self.replay(&scenario, progress.part(1.0, 1.0)).await {
            Ok(replay) if replay.misfit() < first.misfit() => (scenario, replay),
            _ => (start.clone(), first),
        };
        if scenario.check().is_err() {
            scenario = replay.scenario.clone();
        }
        Ok(ReplayFit { scenario, keys, start_error, replay, trials })
    }
}
