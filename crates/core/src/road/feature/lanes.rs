//! A lane drop or a lane gain.

use super::*;

declare! {
    /// A stretch with another number of lanes, such as a lane drop.
    Lanes: Stretch(from_km, to_km) {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
        /// The number of lanes there.
        lanes: u32,
    }
}

const LANES: FieldSpec =
    FieldSpec::new("lanes", phrase("Lane count"), Unit::One, Kind::count(1.0, (1.0, MOST_LANES as f64), (1.0, 6.0)));

/// The number of lanes at a place, on a road that has `lanes` where no feature says otherwise.
pub fn lanes_at(features: &[Feature], lanes: u32, at_km: f64) -> u32 {
    let changed = features.iter().find_map(|feature| match *feature {
        Feature::Lanes { from_km, to_km, lanes } if (from_km..=to_km).contains(&at_km) => Some(lanes),
        _ => None,
    });
    changed.unwrap_or(lanes)
}

impl FeatureKind for Lanes {
    fn name(&self) -> &'static str {
        phrase("lane drop or gain")
    }

    fn aspect(&self) -> Aspect {
        Aspect::LaneCount
    }

    fn needs(&self) -> &'static [Ability] {
        &[Ability::LaneDrops]
    }

    fn example(near: Surroundings) -> Feature {
        Feature::Lanes {
            from_km: 0.0,
            to_km: 0.1 * near.road_km,
            lanes: if near.lanes > 1 { near.lanes - 1 } else { 2 },
        }
    }

    fn fields(&mut self, _: Surroundings) -> Vec<Field<'_>> {
        vec![LANES.whole(&mut self.lanes)]
    }

    fn check(&self, _: u32) -> Result<()> {
        if self.lanes == 0 { Err(SettingFault::NoLane.into()) } else { Ok(()) }
    }

    fn build(&self, on: &mut Placement<'_>) {
        on.cover().add(&mut on.road.lanes, f64::from(self.lanes) - f64::from(on.layout.lanes));
    }

    fn look(&self) -> Look {
        Look {
            sign: Sign::Direction(self.lanes.to_string()),
            marking: Marking::None,
            caption: Some(if self.lanes == 1 { tr("lane") } else { tr("lanes") }.to_owned()),
        }
    }
}
