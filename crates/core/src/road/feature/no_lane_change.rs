//! Solid lines, which nobody crosses.

use super::*;

declare! {
    /// A stretch with solid lines. It needs explicit lanes.
    NoLaneChange: Stretch(from_km, to_km) {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
    }
}

impl FeatureKind for NoLaneChange {
    fn name(&self) -> &'static str {
        phrase("solid line")
    }

    fn aspect(&self) -> Aspect {
        Aspect::Ban
    }

    fn needs(&self) -> &'static [Ability] {
        &[Ability::Mixing]
    }

    fn example(near: Surroundings) -> Feature {
        Feature::NoLaneChange { from_km: 0.0, to_km: 0.1 * near.road_km }
    }

    fn build(&self, on: &mut Placement<'_>) {
        on.road.solid_lines.push(on.stretch().cells);
    }

    fn look(&self) -> Look {
        Look { sign: Sign::Direction("‖".into()), marking: Marking::SolidLines, caption: None }
    }
}
