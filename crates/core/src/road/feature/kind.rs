//! What each kind of feature says of itself.

use super::{Ability, Feature, Field, KM, Placement, Result};

pub trait FeatureKind {
    fn name(&self) -> &'static str;

    fn aspect(&self) -> Aspect;

    /// What a model must be able to do for it.
    fn needs(&self) -> &'static [Ability] {
        &[]
    }

    /// What its button builds, at km 0.
    fn example(near: Surroundings) -> Feature
    where
        Self: Sized;

    /// Its numbers, apart from its place. Each is checked against its range, and is a key and a row of its form.
    fn fields(&mut self, _near: Surroundings) -> Vec<Field<'_>> {
        Vec::new()
    }

    /// Checks what no single range says, on a road with this many lanes at its place.
    fn check(&self, _lanes: u32) -> Result<()> {
        Ok(())
    }

    /// When it begins and ends, if it acts only for a time.
    fn period(&self) -> Option<(f64, f64)> {
        None
    }

    fn acts(&self, time: f64) -> bool {
        self.period().is_none_or(|(from, to)| (from..to).contains(&time))
    }

    /// Its effect on the cells and faces.
    fn build(&self, on: &mut Placement<'_>);

    fn look(&self) -> Look;
}

/// What a feature acts on. Two features may share a place only if this differs.
#[derive(Clone, Copy, PartialEq)]
pub enum Aspect {
    Ramp,
    LaneCount,
    DesiredSpeed,
    Gate,
    Measurement,
    /// Any number may share a stretch.
    Vehicle,
    Ban,
}

/// The road at a feature's place, and the time.
#[derive(Clone, Copy)]
pub struct Surroundings {
    pub road_km: f64,
    pub lanes: u32,
    pub truck_share: f64,
    pub time: f64,
}

impl Surroundings {
    /// Surroundings for questions whose answer does not depend on the road.
    pub const ANY: Self = Self { road_km: 1000.0, lanes: 1, truck_share: 0.0, time: 0.0 };

    pub(super) fn ramp_length_m(self) -> f64 {
        (0.1 * self.road_km * KM).clamp(10.0, 200.0)
    }
}

/// How the picture of the road shows a feature.
pub struct Look {
    pub sign: Sign,
    pub marking: Marking,
    /// The words beside its sign.
    pub caption: Option<String>,
}

/// What stands beside the road.
pub enum Sign {
    /// A blue board.
    Direction(String),
    /// An orange board.
    Works(&'static str),
    /// A green board.
    Instrument(&'static str),
    /// A triangle, which is red while the feature acts.
    Warning(&'static str),
    /// A round sign with a speed in km/h.
    Limit(f64),
    TruckBan,
    Lamps,
}

/// What lies on the road.
pub enum Marking {
    None,
    Merge,
    Diverge,
    /// A line along the right edge, while the feature acts.
    EdgeLine,
    SolidLines,
    StopLine,
    Barrier {
        open_lanes: f64,
    },
    Posts,
    Loop,
}
