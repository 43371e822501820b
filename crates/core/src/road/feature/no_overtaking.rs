//! A ban on overtaking for trucks.

use super::*;

declare! {
    /// A stretch on which trucks keep to the right lane. It needs explicit lanes.
    NoOvertaking: Stretch(from_km, to_km) {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
    }
}

impl FeatureKind for NoOvertaking {
    fn name(&self) -> &'static str {
        phrase("truck ban")
    }

    fn aspect(&self) -> Aspect {
        Aspect::Ban
    }

    fn needs(&self) -> &'static [Ability] {
        &[Ability::Mixing]
    }

    fn example(near: Surroundings) -> Feature {
        Feature::NoOvertaking { from_km: 0.0, to_km: 0.3 * near.road_km }
    }

    fn build(&self, on: &mut Placement<'_>) {
        on.road.truck_bans.push(on.stretch().cells);
    }

    fn look(&self) -> Look {
        Look { sign: Sign::TruckBan, marking: Marking::EdgeLine, caption: Some(tr("trucks keep right").to_owned()) }
    }
}
