//! A bottleneck: a gate with a stated capacity.

use super::*;

declare! {
    /// A place that passes no more than a stated flow.
    Bottleneck: Point(at_km) {
        /// Where it stands.
        at_km: f64,
        /// The highest flow of each lane.
        capacity_per_h: f64,
    }
}

impl FeatureKind for Bottleneck {
    fn name(&self) -> &'static str {
        phrase("bottleneck")
    }

    fn aspect(&self) -> Aspect {
        Aspect::Gate
    }

    fn needs(&self) -> &'static [Ability] {
        &[Ability::StatedCapacities]
    }

    fn example(_: Surroundings) -> Feature {
        Feature::Bottleneck { at_km: 0.0, capacity_per_h: 1200.0 }
    }

    fn fields(&mut self, _: Surroundings) -> Vec<Field<'_>> {
        vec![CAPACITY.of(&mut self.capacity_per_h).labelled(phrase("Capacity per lane"))]
    }

    fn build(&self, on: &mut Placement<'_>) {
        on.add_gate(on.lanes.into(), self.capacity_per_h * PER_H * f64::from(on.lanes));
    }

    fn look(&self) -> Look {
        Look {
            sign: Sign::Warning(")("),
            marking: Marking::Posts,
            caption: Some(say!("{capacity_per_h:.0}/h a lane", capacity_per_h = self.capacity_per_h)),
        }
    }
}
