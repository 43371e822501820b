//! What can be built on a road, in the units of a scenario file.

use super::Schedule;
use crate::fault::{Mention, Place, Result, SettingFault, check_range, refuse};
use crate::language::phrase;
use crate::model::Ability;
use crate::units::KM;
use serde::{Deserialize, Serialize};

pub const MOST_FEATURES: usize = 200;
pub const MOST_LANES: u32 = 12;
/// In seconds. No run is so long.
pub const NEVER: f64 = 1e9;

/// What can be built on a road. A scenario file lists these under `features`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Feature {
    /// Vehicles merge here, and wait if they find no room. [`Feature::on_ramp`] makes one.
    #[non_exhaustive]
    OnRamp {
        /// Where it stands, or begins.
        at_km: f64,
        /// The length of its lane beside the road.
        #[serde(default = "usual_ramp_length")]
        length_m: f64,
        /// Its demand, for each lane of the main road.
        flow_per_h: f64,
        /// A factor on that demand, over time.
        #[serde(default, skip_serializing_if = "Schedule::is_empty")]
        schedule: Schedule,
        /// Its share of a contested merge. Without one, it counts as one lane among the road's.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        priority: Option<f64>,
        /// The rate of its meter, in the unit of its flow. With a target, this is the highest rate.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        meter_per_h: Option<f64>,
        /// The density that ALINEA holds just downstream.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        alinea_target_per_km: Option<f64>,
        /// The share of trucks in its demand. Without one, it has the road's.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        truck_share: Option<f64>,
    },
    /// A share of the traffic leaves here. [`Feature::off_ramp`] makes one.
    #[non_exhaustive]
    OffRamp {
        /// Where it stands, or begins.
        at_km: f64,
        /// The length of its lane beside the road.
        #[serde(default = "usual_ramp_length")]
        length_m: f64,
        /// The share of the arriving vehicles that leave.
        share: f64,
        /// What the ramp can take. Those who want it hold up everyone behind them.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        capacity_per_h: Option<f64>,
    },
    /// A stretch with another number of lanes, such as a lane drop.
    Lanes {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
        /// The number of lanes there.
        lanes: u32,
    },
    /// A stretch with a lower desired speed. [`Feature::speed_limit`] makes one.
    #[non_exhaustive]
    SpeedLimit {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
        /// The highest desired speed there.
        limit_kmh: f64,
        /// When it begins to act.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        from_s: Option<f64>,
        /// When it ceases to.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        to_s: Option<f64>,
    },
    /// A hill, which changes the desired speed.
    Gradient {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
        /// The slope, which is positive uphill.
        percent: f64,
    },
    /// A traffic light with a fixed cycle. [`Feature::light`] makes one.
    #[non_exhaustive]
    Light {
        /// Where it stands, or begins.
        at_km: f64,
        /// The length of the red phase.
        red_s: f64,
        /// The length of the green phase.
        green_s: f64,
        /// A time at which a red phase begins.
        #[serde(default)]
        offset_s: f64,
        /// The end of the green, in which those stop who can.
        #[serde(default, skip_serializing_if = "is_zero")]
        amber_s: f64,
    },
    /// Closes lanes at one place for a time, as an accident does.
    Blockage {
        /// Where it stands, or begins.
        at_km: f64,
        /// When it begins to act.
        from_s: f64,
        /// When it ceases to.
        to_s: f64,
        /// The lanes that stay open.
        #[serde(default, serialize_with = "whole_if_it_is")]
        open_lanes: f64,
    },
    /// Measures density, speed and flow, and does nothing to the traffic.
    Detector {
        /// Where it stands, or begins.
        at_km: f64,
    },
    /// A place that passes no more than a stated flow.
    Bottleneck {
        /// Where it stands, or begins.
        at_km: f64,
        /// The highest flow of each lane.
        capacity_per_h: f64,
    },
    /// A moving bottleneck.
    SlowVehicle {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
        /// When it sets out.
        #[serde(default)]
        at_s: f64,
        /// Its speed.
        speed_kmh: f64,
        /// The lanes on which it can be passed.
        #[serde(default, serialize_with = "whole_if_it_is")]
        open_lanes: f64,
    },
    /// A stretch on which trucks keep to the right lane. It needs explicit lanes.
    NoOvertaking {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
    },
    /// A stretch with solid lines. It needs explicit lanes.
    NoLaneChange {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
    },
}

fn whole_if_it_is<S: serde::Serializer>(&number: &f64, out: S) -> std::result::Result<S::Ok, S::Error> {
    if number.fract() == 0.0 { out.serialize_i64(number as i64) } else { out.serialize_f64(number) }
}

fn is_zero(number: &f64) -> bool {
    *number == 0.0
}

fn usual_ramp_length() -> f64 {
    200.0
}

/// What a feature acts on. Two features may share a place only if this differs.
#[derive(PartialEq)]
enum Aspect {
    Ramp,
    LaneCount,
    DesiredSpeed,
    Gate,
    Measurement,
    /// Any number may share a stretch.
    Vehicle,
    Ban,
}

/// The share of a contested merge that a ramp of one lane has beside a road of `lanes`.
pub fn usual_priority(lanes: u32) -> f64 {
    1.0 / f64::from(lanes + 1)
}

impl Feature {
    /// An on-ramp with a steady demand for each lane of the main road, and no meter.
    pub fn on_ramp(at_km: f64, length_m: f64, flow_per_h: f64) -> Self {
        Self::OnRamp {
            at_km,
            length_m,
            flow_per_h,
            schedule: Schedule::default(),
            priority: None,
            meter_per_h: None,
            alinea_target_per_km: None,
            truck_share: None,
        }
    }

    /// An off-ramp that takes all who want it.
    pub fn off_ramp(at_km: f64, length_m: f64, share: f64) -> Self {
        Self::OffRamp { at_km, length_m, share, capacity_per_h: None }
    }

    /// A limit that always holds.
    pub fn speed_limit(from_km: f64, to_km: f64, limit_kmh: f64) -> Self {
        Self::SpeedLimit { from_km, to_km, limit_kmh, from_s: None, to_s: None }
    }

    /// A light that starts with red, and has no amber.
    pub fn light(at_km: f64, red_s: f64, green_s: f64) -> Self {
        Self::Light { at_km, red_s, green_s, offset_s: 0.0, amber_s: 0.0 }
    }
}

#[doc(hidden)]
impl Feature {
    pub fn name(&self) -> &'static str {
        match self {
            Self::OnRamp { .. } => phrase("on-ramp"),
            Self::OffRamp { .. } => phrase("off-ramp"),
            Self::Lanes { .. } => phrase("lane drop or gain"),
            Self::SpeedLimit { .. } => phrase("speed limit"),
            Self::Gradient { .. } => phrase("gradient"),
            Self::Light { .. } => phrase("traffic light"),
            Self::Blockage { .. } => phrase("blockage"),
            Self::Detector { .. } => phrase("detector"),
            Self::NoOvertaking { .. } => phrase("truck ban"),
            Self::NoLaneChange { .. } => phrase("solid line"),
            Self::SlowVehicle { .. } => phrase("slow vehicle"),
            Self::Bottleneck { .. } => phrase("bottleneck"),
        }
    }

    /// What a model must be able to do for it.
    pub fn needs(&self) -> &'static [Ability] {
        match self {
            Self::OffRamp { capacity_per_h: Some(_), .. } => &[Ability::Ramps, Ability::StatedCapacities],
            Self::OnRamp { .. } | Self::OffRamp { .. } => &[Ability::Ramps],
            Self::Lanes { .. } => &[Ability::LaneDrops],
            Self::SpeedLimit { .. } | Self::Gradient { .. } => &[Ability::SpeedLimits],
            Self::Blockage { open_lanes, .. } if open_lanes.fract() != 0.0 => &[Ability::PartlyOpenLanes],
            Self::Bottleneck { .. } => &[Ability::StatedCapacities],
            Self::SlowVehicle { .. } => &[Ability::SlowVehicles],
            Self::NoOvertaking { .. } | Self::NoLaneChange { .. } => &[Ability::Mixing],
            Self::Light { .. } | Self::Blockage { .. } | Self::Detector { .. } => &[],
        }
    }

    pub fn needs_explicit_lanes(&self) -> bool {
        self.aspect() == Aspect::Ban
    }

    pub fn mention(&self) -> Mention {
        Mention { name: self.name(), span_km: self.span_km() }
    }

    /// Where it begins and ends, in km.
    pub fn span_km(&self) -> (f64, f64) {
        match *self {
            Self::OnRamp { at_km, length_m, .. } | Self::OffRamp { at_km, length_m, .. } => {
                (at_km, at_km + length_m / KM)
            }
            Self::Lanes { from_km, to_km, .. }
            | Self::SpeedLimit { from_km, to_km, .. }
            | Self::SlowVehicle { from_km, to_km, .. }
            | Self::NoOvertaking { from_km, to_km }
            | Self::NoLaneChange { from_km, to_km }
            | Self::Gradient { from_km, to_km, .. } => (from_km, to_km),
            Self::Light { at_km, .. }
            | Self::Blockage { at_km, .. }
            | Self::Bottleneck { at_km, .. }
            | Self::Detector { at_km } => (at_km, at_km),
        }
    }

    /// Moves it. A feature without length takes `start`.
    pub fn set_span_km(&mut self, start: f64, end: f64) {
        match self {
            Self::OnRamp { at_km, length_m, .. } | Self::OffRamp { at_km, length_m, .. } => {
                (*at_km, *length_m) = (start, ((end - start) * KM).round())
            }
            Self::Lanes { from_km, to_km, .. }
            | Self::SpeedLimit { from_km, to_km, .. }
            | Self::SlowVehicle { from_km, to_km, .. }
            | Self::NoOvertaking { from_km, to_km }
            | Self::NoLaneChange { from_km, to_km }
            | Self::Gradient { from_km, to_km, .. } => (*from_km, *to_km) = (start, end),
            Self::Light { at_km, .. }
            | Self::Blockage { at_km, .. }
            | Self::Bottleneck { at_km, .. }
            | Self::Detector { at_km } => *at_km = start,
        }
    }

    /// When it begins and ends, if it acts only for a time.
    pub fn spell(&self) -> Option<(f64, f64)> {
        match *self {
            Self::Blockage { from_s, to_s, .. } => Some((from_s, to_s)),
            Self::SpeedLimit { from_s, to_s, .. } => {
                from_s.or(to_s).map(|_| (from_s.unwrap_or(0.0), to_s.unwrap_or(NEVER)))
            }
            _ => None,
        }
    }

    /// Whether it acts now. A light does while it is red.
    pub fn acts(&self, time: f64) -> bool {
        let time = super::reading_time(time);
        match *self {
            Self::Light { red_s, green_s, offset_s, .. } => (time - offset_s).rem_euclid(red_s + green_s) < red_s,
            _ => self.spell().is_none_or(|(from, to)| (from..to).contains(&time)),
        }
    }

    /// While a light shows amber: the time until it is red.
    pub fn amber_left(&self, time: f64) -> Option<f64> {
        let Self::Light { red_s, green_s, offset_s, amber_s, .. } = *self else { return None };
        let to_red = red_s + green_s - (super::reading_time(time) - offset_s).rem_euclid(red_s + green_s);
        (to_red <= amber_s).then(|| to_red.ceil() - time.fract())
    }

    fn aspect(&self) -> Aspect {
        match self {
            Self::OnRamp { .. } | Self::OffRamp { .. } => Aspect::Ramp,
            Self::Lanes { .. } => Aspect::LaneCount,
            Self::SpeedLimit { .. } | Self::Gradient { .. } => Aspect::DesiredSpeed,
            Self::Light { .. } | Self::Blockage { .. } | Self::Bottleneck { .. } => Aspect::Gate,
            Self::SlowVehicle { .. } => Aspect::Vehicle,
            Self::NoOvertaking { .. } | Self::NoLaneChange { .. } => Aspect::Ban,
            Self::Detector { .. } => Aspect::Measurement,
        }
    }

    fn overlaps(&self, other: &Self) -> bool {
        if let Some(((from, to), (other_from, other_to))) = self.spell().zip(other.spell())
            && (to <= other_from || other_to <= from)
        {
            return false;
        }
        let ((start, end), (other_start, other_end)) = (self.span_km(), other.span_km());
        self.aspect() == other.aspect()
            && self.aspect() != Aspect::Vehicle
            && (start == other_start || start.max(other_start) < end.min(other_end) - 1e-9)
    }

    fn check(&self, road_km: f64, lanes_there: u32) -> Result<()> {
        match *self {
            Self::OnRamp {
                length_m,
                flow_per_h,
                ref schedule,
                priority,
                meter_per_h,
                alinea_target_per_km,
                truck_share,
                ..
            } => {
                truck_share.map_or(Ok(()), |share| check_range("truck_share", share, 0.0..=1.0))?;
                meter_per_h.map_or(Ok(()), |rate| check_range("meter_per_h", rate, 0.0..=10_000.0))?;
                alinea_target_per_km
                    .map_or(Ok(()), |target| check_range("alinea_target_per_km", target, 1.0..=1000.0))?;
                priority.map_or(Ok(()), |priority| check_range("priority", priority, 0.0..=1.0))?;
                check_range("length_m", length_m, 10.0..=5000.0)?;
                check_range("flow_per_h", flow_per_h, 0.0..=10_000.0)?;
                schedule.check("factor", 100.0).map_err(|error| error.within(Place::Field("schedule")))?;
            }
            Self::OffRamp { length_m, share, capacity_per_h, .. } => {
                capacity_per_h.map_or(Ok(()), |capacity| check_range("capacity_per_h", capacity, 1.0..=10_000.0))?;
                check_range("length_m", length_m, 10.0..=5000.0)?;
                check_range("share", share, 0.0..=0.9)?;
            }
            Self::Lanes { lanes: 0, .. } => {
                refuse!(SettingFault::NoLane)
            }
            Self::Lanes { lanes, .. } => check_range("lanes", lanes.into(), 1.0..=MOST_LANES.into())?,
            Self::SpeedLimit { limit_kmh, .. } => check_range("limit_kmh", limit_kmh, 5.0..=300.0)?,
            Self::Gradient { percent, .. } => check_range("percent", percent, -10.0..=15.0)?,
            Self::Light { red_s, green_s, offset_s, amber_s, .. } => {
                check_range("red_s", red_s, 1.0..=1e7)?;
                check_range("green_s", green_s, 1.0..=1e7)?;
                check_range("amber_s", amber_s, 0.0..=green_s)?;
                check_range("offset_s", offset_s, 0.0..=1e7)?;
            }
            Self::Bottleneck { capacity_per_h, .. } => check_range("capacity_per_h", capacity_per_h, 1.0..=10_000.0)?,
            Self::Blockage { open_lanes, .. } => check_open_lanes(open_lanes, lanes_there)?,
            Self::SlowVehicle { at_s, speed_kmh, open_lanes, .. } => {
                check_range("at_s", at_s, 0.0..=NEVER)?;
                check_range("speed_kmh", speed_kmh, 1.0..=300.0)?;
                check_open_lanes(open_lanes, lanes_there)?;
            }
            Self::Detector { .. } | Self::NoOvertaking { .. } | Self::NoLaneChange { .. } => {}
        }
        if let Some((from, to)) = self.spell() {
            check_range("from_s", from, 0.0..=NEVER)?;
            check_range("to_s", to, from..=NEVER)?;
        }
        let (start, end) = self.span_km();
        if !(start >= 0.0 && end <= road_km + 1e-9) {
            refuse!(SettingFault::OffTheRoad { road_km });
        }
        if matches!(self.aspect(), Aspect::LaneCount | Aspect::DesiredSpeed | Aspect::Vehicle | Aspect::Ban)
            && end <= start
        {
            refuse!(SettingFault::EndsBeforeStart);
        }
        Ok(())
    }
}

fn check_open_lanes(open_lanes: f64, lanes_there: u32) -> Result<()> {
    check_range("open_lanes", open_lanes, 0.0..=MOST_LANES.into())?;
    if open_lanes >= lanes_there.into() {
        refuse!(SettingFault::BlocksNothing { open_lanes, lanes_there });
    }
    Ok(())
}

/// The number of lanes at a place, on a road that has `lanes` where no feature says otherwise.
pub fn lanes_at(features: &[Feature], lanes: u32, at_km: f64) -> u32 {
    let changed = features.iter().find_map(|feature| match *feature {
        Feature::Lanes { from_km, to_km, lanes } if (from_km..=to_km).contains(&at_km) => Some(lanes),
        _ => None,
    });
    changed.unwrap_or(lanes)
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
