//! What a model can do. Callers ask for an ability, never for a model's name.

use crate::language::phrase;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ability {
    /// Speed is a field of its own, which density does not settle.
    OwnSpeed,
    /// Variance and covariance are fields of their own.
    OwnVariance,
    /// No wave grows in it, so it makes no jam by itself.
    AlwaysStable,
    /// It follows the whole distribution of speeds.
    Distribution,
    /// It follows single vehicles.
    Vehicles,
    Stability,
    /// It has no maps of stability, but single small waves can be followed.
    SmallWaves,
    /// Its equilibrium is cheap enough to fit.
    Fitting,
    /// Each cell can have its own mix of cars and trucks, and its own chance of passing.
    Mixing,
    Ramps,
    LaneDrops,
    /// The desired speed can change along the road.
    SpeedLimits,
    StatedCapacities,
    PartlyOpenLanes,
    SlowVehicles,
    /// The traffic beyond the exit can be slow.
    ExitSpeed,
    Junctions,
}

use Ability::*;

impl Ability {
    /// The abilities that a user can ask for, with their names in messages and in the manual's table.
    pub const NAMED: [(Self, &str); 13] = [
        (Ramps, phrase("ramps")),
        (LaneDrops, phrase("lane drops and gains")),
        (SpeedLimits, phrase("speed limits and gradients")),
        (StatedCapacities, phrase("stated capacities")),
        (PartlyOpenLanes, phrase("partly blocked lanes")),
        (SlowVehicles, phrase("slow vehicles")),
        (Mixing, phrase("trucks and explicit lanes")),
        (Junctions, phrase("networks of several roads")),
        (ExitSpeed, phrase("replays and `exit_speed_schedule`")),
        (Fitting, phrase("fits to data")),
        (Stability, phrase("stability maps")),
        (Distribution, phrase("phase-space plots")),
        (Vehicles, phrase("trips of single vehicles")),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED.iter().find(|named| named.0 == self).map_or("", |named| named.1)
    }
}

/// A set of abilities.
#[derive(Clone, Copy, PartialEq)]
pub struct Abilities(u32);

impl Abilities {
    /// What every model has that is solved as a fluid.
    pub const FLUID: Self = Self(0).with(&[
        Ramps,
        LaneDrops,
        SpeedLimits,
        StatedCapacities,
        PartlyOpenLanes,
        SlowVehicles,
        Junctions,
        ExitSpeed,
        Fitting,
        Stability,
    ]);
    pub const FIRST_ORDER_FLUID: Self = Self::FLUID.with(&[AlwaysStable]);
    pub const SECOND_ORDER_FLUID: Self = Self::FLUID.with(&[OwnSpeed]);
    pub const KINETIC: Self =
        Self(0).with(&[OwnSpeed, Distribution, Ramps, LaneDrops, SpeedLimits, StatedCapacities, PartlyOpenLanes]);
    pub const MICROSCOPIC: Self = Self(0).with(&[OwnSpeed, Vehicles, Ramps, LaneDrops, SpeedLimits]);

    pub const fn with(self, more: &[Ability]) -> Self {
        match more {
            [] => self,
            [first, rest @ ..] => Self(self.0 | 1 << *first as u32).with(rest),
        }
    }

    pub fn has(self, ability: Ability) -> bool {
        self.0 & 1 << ability as u32 != 0
    }
}
