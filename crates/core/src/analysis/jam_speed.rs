//! The speed of the jams that a set of drivers makes.

use super::stability::Theory;
use crate::Simulation;
use crate::job::Progress;
use crate::key::Key;
use crate::scenario::Scenario;
use crate::sim::Regime;
use crate::units::PER_KM;
use std::sync::Mutex;
use std::sync::MutexGuard;
use std::sync::PoisonError;

/// A ring with the same drivers. It is short, so that it holds one jam, which settles soon.
fn short_ring(scenario: &Scenario) -> Scenario {
    let mut ring = Scenario { measured: scenario.measured.clone(), ..Scenario::default() };
    ring.values.parameters.clone_from(&scenario.values.parameters);
    for key in Key::all().filter(|key| key.is_live() && *key != Key::RAMP_FLOW) {
        let _ = ring.set_value(key, scenario.value(key));
    }
    let _ = [(Key::ROAD_LENGTH, 4.0), (Key::CELLS, 200.0)].map(|(key, number)| ring.set_value(key, number));
    ring
}

/// Whether a large bump becomes a lasting jam at this density per km.
pub async fn large_bump_jams(scenario: &Scenario, density: f64, progress: Progress<'_>) -> bool {
    let mut ring = short_ring(scenario);
    // A higher bump would have a dip below zero beside it.
    let amplitude = (700.0 / ring.mean_length() / density - 1.0).clamp(0.0, 3.0);
    let _ = [(Key::DENSITY, density), (Key::AMPLITUDE, amplitude)].map(|(key, number)| ring.set_value(key, number));
    jam_speed(ring, progress).await.is_some()
}

/// The densities per km on either side of the unstable ones, at which uniform flow is stable but a large bump jams it.
/// Each far end is found by bisection, to 1/64 of the stable range.
pub async fn metastable_ranges(scenario: &Scenario, progress: Progress<'_>) -> Vec<(f64, f64)> {
    let theory = Theory::of(scenario, 0.0);
    let Some((first, last)) = theory.unstable.first().zip(theory.unstable.last()) else { return Vec::new() };
    let mut ranges = Vec::new();
    for sides in [[first.0, 0.0], [last.1, theory.capacity.jam_density.max(last.1)]] {
        let [border, mut smooth] = sides.map(|density| density / PER_KM);
        let mut jammed = border;
        for _ in 0..6 {
            let middle = jammed.midpoint(smooth);
            *(if large_bump_jams(scenario, middle, progress).await { &mut jammed } else { &mut smooth }) = middle;
        }
        ranges.extend((jammed != border).then_some((border.min(jammed), border.max(jammed))));
    }
    ranges
}

/// A ring on which this model jams if it can: in the middle of its unstable band, with a large bump.
pub fn jam_ring(scenario: &Scenario) -> (Scenario, Vec<(f64, f64)>) {
    let mut ring = short_ring(scenario);
    let theory = Theory::of(&ring, 0.0);
    let density = theory.unstable.first().map_or(1.1 * theory.capacity.density, |(low, high)| 0.7 * low + 0.3 * high);
    let density = (density / PER_KM).min(600.0 / ring.mean_length()).round();
    let _ = [(Key::DENSITY, density), (Key::AMPLITUDE, 0.5)].map(|(key, number)| ring.set_value(key, number));
    (ring, theory.unstable)
}

/// `None` if the ring ends without stop-and-go waves.
pub async fn jam_speed(ring: Scenario, progress: Progress<'_>) -> Option<f64> {
    let mut simulation = Simulation::start(&ring).ok()?;
    for second in 1..=1200 {
        simulation.run_within(second.into(), progress).await.ok()?;
        // A stiff setting is given up rather than waited for.
        (simulation.now().tally.steps <= 40_000).then_some(())?;
    }
    let readout = simulation.readout();
    readout.wave_speed.filter(|_| readout.regime == Regime::StopAndGo)
}

/// The jam speeds that a search has asked for. A search that cannot pause asks, is told to stop, and
/// begins again when the runs are done.
#[derive(Default)]
pub struct JamSpeeds(Mutex<Runs>);

#[derive(Default)]
struct Runs {
    done: Vec<(Scenario, Option<f64>)>,
    wanted: Vec<Scenario>,
}

impl JamSpeeds {
    fn runs(&self) -> MutexGuard<'_, Runs> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` also if the run is still to be done.
    pub fn of(&self, drivers: &Scenario) -> Option<f64> {
        let mut runs = self.runs();
        let found = runs.done.iter().find(|run| run.0 == *drivers).map(|run| run.1);
        runs.wanted.extend(found.is_none().then(|| drivers.clone()));
        found.flatten()
    }

    pub fn lacks_any(&self) -> bool {
        !self.runs().wanted.is_empty()
    }

    /// Repeats `search` until it has asked for no new run.
    pub async fn serve<T>(&self, search: impl Fn() -> T, progress: Progress<'_>) -> T {
        loop {
            let (found, wanted) = (search(), std::mem::take(&mut self.runs().wanted));
            if wanted.is_empty() {
                return found;
            }
            let runs: Vec<_> = wanted.iter().map(|drivers| jam_speed(jam_ring(drivers).0, progress)).collect();
            let speeds = progress.all(runs).await;
            self.runs().done.extend(wanted.into_iter().zip(speeds));
        }
    }
}
