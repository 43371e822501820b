//! A hill.

use super::*;

declare! {
    /// A hill, which changes the desired speed.
    Gradient: Stretch(from_km, to_km) {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
        /// The slope, which is positive uphill.
        percent: f64,
    }
}

/// The share of the desired speed that is lost for each per cent uphill.
const LOSS_PER_PERCENT: f64 = 0.04;
/// A hill counts at most this many times for a truck.
const HEAVIEST: f64 = 3.0;
const SLOPE: FieldSpec =
    FieldSpec::new("percent", phrase("Per cent uphill"), Unit::One, Kind::number(0.0, (-10.0, 15.0), (-10.0, 15.0), 1));

impl FeatureKind for Gradient {
    fn name(&self) -> &'static str {
        phrase("gradient")
    }

    fn aspect(&self) -> Aspect {
        Aspect::DesiredSpeed
    }

    fn needs(&self) -> &'static [Ability] {
        &[Ability::SpeedLimits]
    }

    fn example(near: Surroundings) -> Feature {
        Feature::Gradient { from_km: 0.0, to_km: 0.1 * near.road_km, percent: 5.0 }
    }

    fn fields(&mut self, _: Surroundings) -> Vec<Field<'_>> {
        vec![SLOPE.of(&mut self.percent)]
    }

    fn build(&self, on: &mut Placement<'_>) {
        let (cover, Mixture { speeds, lengths, .. }) = (on.cover(), on.road.mixture);
        // A truck is as many times heavier for its engine as it is longer: it loses more, and gains less.
        let (loss, weight) = (LOSS_PER_PERCENT * self.percent, (lengths[1] / lengths[0]).clamp(1.0, HEAVIEST));
        let truck_loss = 1.0 - libm::pow(1.0 - loss, if self.percent > 0.0 { weight } else { weight.recip() });
        for [cars, trucks] in [&mut on.road.class_speeds, &mut on.road.unlimited_speeds] {
            cover.add(cars, -loss * speeds[0]);
            cover.add(trucks, -truck_loss * speeds[1]);
        }
    }

    fn look(&self) -> Look {
        Look { sign: Sign::Warning("%"), marking: Marking::EdgeLine, caption: Some(format!("{} %", self.percent)) }
    }
}
