//! The sliders that are always in sight, and where on each of them uniform flow is unstable.

use super::workers::Reply;
use crate::analysis::jam_speed::metastable_ranges;
use crate::analysis::stability::{Axis, growth_with, unstable_parts};
use crate::job::Progress;
use crate::key::Key;
use crate::model::Ability;
use crate::scenario::Scenario;
use std::sync::Arc;

const FEWEST: usize = 5;
/// Few at first, so that the marks follow a drag.
const SAMPLES: [usize; 2] = [10, 60];

/// Where on a slider uniform flow is unstable.
#[derive(Clone)]
pub struct Band {
    pub key: Key,
    pub unstable: Vec<(f64, f64)>,
    /// Values of the key, each with the growth rate there.
    pub growth: Vec<(f64, f64)>,
}

pub type Marks = Vec<Band>;

/// The four sliders as far as they have an effect, then what else shapes the model, and the demand.
pub fn foremost(settings: &Scenario) -> Vec<Key> {
    let main = [Key::TAU, Key::PASSING, Key::SPREAD, Key::VEHICLE_LENGTH];
    let others = [Key::DESIRED_SPEED, Key::CAPACITY]
        .iter()
        .chain(settings.model().keys)
        .filter(|key| key.is_parameter() && !main.contains(key));
    // Those of a typed formula are what its author wants to try.
    let drivers = settings
        .parameter_keys()
        .take(FEWEST - 2)
        .chain(main.iter().chain(others).copied())
        .filter(|&key| settings.uses(key))
        .take(FEWEST - 1);
    let choice = (settings.number(Key::INFORMED_SHARE) > 0.0).then_some(Key::INFORMED_SHARE);
    if settings.has_trips() {
        let is_metered = settings.value(Key::ORIGIN_METER) != Key::ORIGIN_METER.default_value();
        let demand = if is_metered { Key::ORIGIN_METER } else { Key::TRIPS_FLOW.at("", 0) };
        let signal = match &settings.signals[..] {
            [] => None,
            [only] => Some(Key::PHASE_GREEN.at(&only.node, 0)),
            [_, second, ..] => Some(Key::SIGNAL_OFFSET.at(&second.node, 0)),
        };
        return drivers.chain([demand]).chain(choice.or(signal)).collect();
    }
    if let Some(first) = settings.links.iter().position(|link| link.inflow_per_h.is_some()) {
        return drivers.chain(Key::of_link(&settings.links[first].name, "inflow_per_h")).chain(choice).collect();
    }
    let demand = [if settings.is_ring() { Key::DENSITY } else { Key::INFLOW }, Key::RAMP_FLOW];
    drivers.chain(demand.into_iter().filter(|&key| settings.uses(key))).collect()
}

/// `density` is that of the ring as it is now, per km.
pub async fn work((settings, density): (Arc<Scenario>, f64), reply: &Reply<Marks>, progress: Progress<'_>) {
    let mut settings = Arc::unwrap_or_clone(settings);
    let _ = settings.set_value(Key::DENSITY, density);
    let mut keys = foremost(&settings);
    keys.extend(settings.parameter_keys().skip(FEWEST - 2).filter(|&key| settings.uses(key)));
    let keys = keys.into_iter().filter(|&key| {
        key != Key::RAMP_FLOW
            && !settings.is_network()
            && !settings.has_explicit_lanes()
            && settings.model().can(Ability::Stability)
    });
    let axes: Vec<Axis> = keys.filter_map(|key| Some(Axis { key, range: key.slider_range()? })).collect();
    for samples in SAMPLES {
        let mut marks = Vec::new();
        for &axis in &axes {
            // The band of densities is narrow beside that slider's range.
            let samples = if axis.key == Key::DENSITY { 3 * samples } else { samples };
            marks.push(band(&settings, axis, samples, progress).await);
        }
        reply.send(marks);
    }
}

async fn band(settings: &Scenario, axis: Axis, samples: usize, progress: Progress<'_>) -> Band {
    let (unstable, mut point) = (unstable_parts(settings, axis, samples, progress).await, settings.settings());
    let (shades, mut growth) = (samples.min(12), Vec::new());
    for (low, high) in &unstable {
        for value in (0..=shades).map(|shade| low + (high - low) * shade as f64 / shades as f64) {
            growth.push((value, growth_with(&mut point, axis.key, value)));
            progress.pause().await;
        }
    }
    Band { key: axis.key, unstable, growth }
}

/// The metastable densities per km. They take a dozen runs, so the ranges of other drivers are first taken away.
pub async fn metastable(settings: Scenario, reply: &Reply<Vec<(f64, f64)>>, progress: Progress<'_>) {
    reply.send(Vec::new());
    let model = settings.model();
    let is_plain = settings.is_ring() && !settings.is_network() && !settings.has_explicit_lanes();
    if is_plain && model.can(Ability::Stability) && !model.can(Ability::Distribution) {
        reply.send(metastable_ranges(&settings, progress).await);
    }
}
