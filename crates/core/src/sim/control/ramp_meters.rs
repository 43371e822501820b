//! Ramp meters, at a fixed rate or by ALINEA (Papageorgiou, Hadj-Salem and Blosseville 1991):
//!
//! ```text
//! each minute    r ← q + K(ρ_target − ρ)
//! ```
//!
//! q is the flow that the ramp let in, and ρ the mean density just downstream. While the meter holds
//! vehicles back, q is its last rate. Otherwise that keeps the rate from drifting out of reach.

use crate::key::Key;
use crate::road::{Feature, FeatureId, lanes_at};
use crate::sim::Snapshot;
use crate::units::{KMH, MINUTE, PER_H, PER_KM};

/// K, with rates per lane of the main road.
const GAIN: f64 = 40.0 * KMH;
const LOWEST_RATE: f64 = 30.0 * PER_H;
/// From the ramp's end to the detector.
const DETECTOR_DISTANCE: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub struct RampMeter {
    pub id: FeatureId,
    pub(in crate::sim) entry: usize,
    pub lanes: f64,
    /// Per lane of the main road.
    pub rate: f64,
    highest: f64,
    target: Option<f64>,
    minute: Minute,
}

/// Sums over the seconds since the last decision.
#[derive(Clone, Copy, Debug, Default)]
struct Minute {
    seconds: f64,
    density: f64,
    /// The ramp's count at its start.
    entered: f64,
}

impl RampMeter {
    /// Whether a meter is all that reads the key of this name.
    pub(in crate::sim) fn has_key(name: &str) -> bool {
        name.ends_with(".meter_per_h") || name.ends_with(".alinea_target_per_km")
    }

    /// The meters of `now`. A controller that is among `known` goes on as it was.
    pub(in crate::sim) fn all(now: &Snapshot, known: &[Self]) -> Vec<Self> {
        let features = &now.settings.features;
        let meter = |(id, feature): (FeatureId, &Feature)| {
            let Feature::OnRamp { at_km, meter_per_h, alinea_target_per_km, .. } = *feature else { return None };
            meter_per_h.or(alinea_target_per_km)?;
            let entry = now.road.entries.iter().position(|entry| entry.feature == Some(id))?;
            let lanes = f64::from(lanes_at(features, now.settings.number(Key::LANES) as u32, at_km));
            let one_lane = now.diagrams[now.road.entries[entry].stretch.cells.start].capacity.flow / lanes;
            let (highest, target) =
                (meter_per_h.map_or(one_lane, |rate| rate * PER_H), alinea_target_per_km.map(|target| target * PER_KM));
            let fresh = (highest, Minute { entered: now.tally.entered_by[entry], ..Minute::default() });
            let old = known.iter().find(|old| old.id == id && old.target.is_some() && target.is_some());
            let (rate, minute) = old.map_or(fresh, |old| (old.rate.min(highest), old.minute));
            Some(Self { id, entry, lanes, rate, highest, target, minute })
        };
        features.with_ids().filter_map(meter).collect()
    }

    /// At the end of a second.
    pub(in crate::sim) fn tick(&mut self, now: &Snapshot) {
        let Some(target) = self.target else { return };
        let (road, ramp) = (&now.road, &now.road.entries[self.entry]);
        let place = road.span_of(&ramp.stretch).1 + DETECTOR_DISTANCE;
        self.minute.seconds += 1.0;
        self.minute.density += now.states[road.cell_at(if road.is_ring { place % road.length } else { place })].density;

        if now.time % MINUTE == 0.0 {
            let (Minute { seconds, density, entered }, count) = (self.minute, now.tally.entered_by[self.entry]);
            let flow = (count - entered) / seconds / self.lanes;
            self.rate = (flow + GAIN * (target - density / seconds)).max(LOWEST_RATE).min(self.highest);
            self.minute = Minute { entered: count, ..Minute::default() };
        }
    }
}
