//! What can be built on a road, in the units of a scenario file. Each kind has one file, with its fields, its checks,
//! its effect and its sign.

mod declaration;
mod field;
mod kind;

mod blockage;
mod bottleneck;
mod curve;
mod detector;
mod gradient;
mod lanes;
mod light;
mod no_lane_change;
mod no_overtaking;
mod off_ramp;
mod on_ramp;
mod slow_vehicle;
mod speed_limit;

// In the order of the window's buttons.
gather! { [on_ramp off_ramp lanes speed_limit gradient curve light blockage bottleneck slow_vehicle detector no_overtaking no_lane_change] [] [] }

pub use field::{Field, Slot, field_names};
pub use kind::{Look, Marking, Sign, Surroundings};
pub use lanes::lanes_at;
pub use on_ramp::usual_priority;

use super::placement::Placement;
use super::{Entry, Exit, Schedule, reading_time};
use crate::fault::{Mention, Place, Result, SettingFault, check_range, refuse};
use crate::key::{Kind, Unit};
use crate::language::{phrase, say, tr};
use crate::model::{Ability, Mixture};
use crate::units::{KM, KMH, PER_H};
use declaration::*;
use field::*;
use kind::{Aspect, FeatureKind};

pub const MOST_FEATURES: usize = 200;
pub const MOST_LANES: u32 = 12;
/// In seconds. No run is so long.
pub const NEVER: f64 = 1e9;

#[doc(hidden)]
impl Feature {
    pub fn name(&self) -> &'static str {
        self.read(|kind| kind.name())
    }

    /// What a model must be able to do for it.
    pub fn needs(&self) -> &'static [Ability] {
        self.read(|kind| kind.needs())
    }

    pub fn look(&self) -> Look {
        self.read(|kind| kind.look())
    }

    fn aspect(&self) -> Aspect {
        self.read(|kind| kind.aspect())
    }

    /// When it begins and ends, if it acts only for a time.
    pub fn period(&self) -> Option<(f64, f64)> {
        self.read(|kind| kind.period())
    }

    /// Whether it acts now. A light does while it is red.
    pub fn acts(&self, time: f64) -> bool {
        self.read(|kind| kind.acts(reading_time(time)))
    }

    /// Whether it changes the desired speed at this whole second, so that the road must be built anew.
    pub(crate) fn switches_at(&self, time: f64) -> bool {
        self.aspect() == Aspect::DesiredSpeed && self.acts(time) != self.acts(time - 1.0)
    }

    pub fn is_ramp(&self) -> bool {
        self.aspect() == Aspect::Ramp
    }

    pub fn needs_explicit_lanes(&self) -> bool {
        self.aspect() == Aspect::Ban
    }

    pub fn mention(&self) -> Mention {
        Mention { name: self.name(), span_km: self.span_km() }
    }

    /// Where it begins and ends, in km.
    pub fn span_km(&self) -> (f64, f64) {
        match self.extent() {
            Extent::Point(&at_km) => (at_km, at_km),
            Extent::Stretch(&from_km, &to_km) => (from_km, to_km),
            Extent::Ramp(&at_km, length_m) => (at_km, at_km + length_m / KM),
        }
    }

    /// Moves it. A feature without length takes `start`.
    pub fn set_span_km(&mut self, start: f64, end: f64) {
        match self.extent_mut() {
            Extent::Point(at_km) => *at_km = start,
            Extent::Stretch(from_km, to_km) => (*from_km, *to_km) = (start, end),
            Extent::Ramp(at_km, length_m) => (*at_km, *length_m) = (start, ((end - start) * KM).round()),
        }
    }

    pub(super) fn build(&self, on: &mut Placement<'_>) {
        let aspect = self.aspect();
        if aspect != Aspect::DesiredSpeed || self.acts(on.layout.time) {
            self.read(|kind| kind.build(on));
            on.road.bottlenecks.extend((!matches!(aspect, Aspect::Ban | Aspect::Measurement)).then_some(on.span));
        }
    }

    fn overlaps(&self, other: &Self) -> bool {
        let ((start, end), (other_start, other_end)) = (self.span_km(), other.span_km());
        let are_apart = |((from, to), (other_from, other_to))| to <= other_from || other_to <= from;
        (start == other_start || start.max(other_start) < end.min(other_end) - 1e-9)
            && self.aspect() == other.aspect()
            && self.aspect() != Aspect::Vehicle
            && !self.period().zip(other.period()).is_some_and(are_apart)
    }

    fn check(&self, road_km: f64, lanes_there: u32) -> Result<()> {
        self.read(|kind| kind.check(lanes_there))?;
        self.check_fields()?;
        if let Some((from, to)) = self.period() {
            check_range("to_s", to, from..=NEVER)?;
        }
        let (start, end) = self.span_km();
        if !(start >= 0.0 && end <= road_km + 1e-9) {
            refuse!(SettingFault::OffTheRoad { road_km });
        }
        if matches!(self.extent(), Extent::Stretch(..)) && end <= start {
            refuse!(SettingFault::EndsBeforeStart);
        }
        Ok(())
    }
}

pub fn check_features(features: &[Feature], road_km: f64, lanes: u32) -> Result<()> {
    if features.len() > MOST_FEATURES {
        refuse!(SettingFault::TooManyFeatures { count: features.len(), limit: MOST_FEATURES });
    }
    for (index, feature) in features.iter().enumerate() {
        let lanes_there = lanes_at(features, lanes, feature.span_km().0).max(1);
        feature.check(road_km, lanes_there).map_err(|error| error.within(Place::Feature(feature.mention())))?;
        if let Some(earlier) = features[..index].iter().find(|earlier| earlier.overlaps(feature)) {
            refuse!(SettingFault::Overlap { later: feature.mention(), earlier: earlier.mention() });
        }
    }
    Ok(())
}
