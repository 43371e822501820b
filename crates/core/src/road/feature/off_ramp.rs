//! An off-ramp: an exit of the road.

use super::*;

declare! {
    /// A share of the traffic leaves here. [`Feature::off_ramp`] makes one.
    #[non_exhaustive]
    OffRamp: Ramp(at_km, length_m) {
        /// Where it begins.
        at_km: f64,
        /// The length of its lane beside the road.
        #[serde(default = "usual_ramp_length")]
        length_m: f64,
        /// The share of the arriving vehicles that leave.
        share: f64,
        /// What the ramp can take. Those who want it hold up everyone behind them.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        capacity_per_h: Option<f64>,
    }
}

impl Feature {
    /// An off-ramp that takes all who want it.
    pub fn off_ramp(at_km: f64, length_m: f64, share: f64) -> Self {
        Self::OffRamp { at_km, length_m, share, capacity_per_h: None }
    }
}

const SHARE: FieldSpec =
    FieldSpec::new("share", phrase("Share that leaves"), Unit::One, Kind::number(0.2, (0.0, 0.9), (0.0, 0.9), 2));

impl FeatureKind for OffRamp {
    fn name(&self) -> &'static str {
        phrase("off-ramp")
    }

    fn aspect(&self) -> Aspect {
        Aspect::Ramp
    }

    fn needs(&self) -> &'static [Ability] {
        if self.capacity_per_h.is_some() { &[Ability::Ramps, Ability::StatedCapacities] } else { &[Ability::Ramps] }
    }

    fn example(near: Surroundings) -> Feature {
        Feature::off_ramp(0.0, near.ramp_length_m(), 0.2)
    }

    fn fields(&mut self, _: Surroundings) -> Vec<Field<'_>> {
        let capacity = CAPACITY.optional(&mut self.capacity_per_h, phrase("Takes only so many"), 600.0, HIGHEST_FLOW);
        vec![
            SHARE.of(&mut self.share),
            capacity.labelled(phrase("Capacity of the ramp")).only_with(Ability::StatedCapacities),
        ]
    }

    fn build(&self, on: &mut Placement<'_>) {
        let stretch = on.stretch();
        if let Some(capacity) = self.capacity_per_h {
            // First in, first out: the ramp's capacity limits all that arrives.
            on.add_gate(on.lanes.into(), capacity * PER_H / self.share).face = stretch.cells.start;
        }
        on.road.exits.push(Exit { feature: on.id, stretch, share: self.share });
    }

    fn look(&self) -> Look {
        Look {
            sign: Sign::Direction("↘".into()),
            marking: Marking::Diverge,
            caption: Some(say!("{share:.0} % leave", share = 100.0 * self.share)),
        }
    }
}
