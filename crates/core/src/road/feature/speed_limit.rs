//! A speed limit. The road is built anew whenever one begins or ends.

use super::*;

declare! {
    /// A stretch with a lower desired speed. [`Feature::speed_limit`] makes one.
    #[non_exhaustive]
    SpeedLimit: Stretch(from_km, to_km) {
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
    }
}

impl Feature {
    /// A limit that always holds.
    pub fn speed_limit(from_km: f64, to_km: f64, limit_kmh: f64) -> Self {
        Self::SpeedLimit { from_km, to_km, limit_kmh, from_s: None, to_s: None }
    }
}

const LIMIT: FieldSpec =
    FieldSpec::new("limit_kmh", phrase("Limit"), Unit::Kmh, Kind::number(60.0, (5.0, 300.0), (10.0, 130.0), 0));

impl FeatureKind for SpeedLimit {
    fn name(&self) -> &'static str {
        phrase("speed limit")
    }

    fn aspect(&self) -> Aspect {
        Aspect::DesiredSpeed
    }

    fn needs(&self) -> &'static [Ability] {
        &[Ability::SpeedLimits]
    }

    fn example(near: Surroundings) -> Feature {
        Feature::speed_limit(0.0, 0.1 * near.road_km, 60.0)
    }

    fn fields(&mut self, near: Surroundings) -> Vec<Field<'_>> {
        let (start, end) = (self.from_s.unwrap_or(0.0), self.to_s.unwrap_or(NEVER));
        vec![
            LIMIT.of(&mut self.limit_kmh),
            BEGINS.optional(&mut self.from_s, phrase("Begins later"), near.time.min(end), 0.0).within(0.0..=end),
            ENDS.optional(&mut self.to_s, phrase("Ends"), near.time.max(start) + 300.0, NEVER).within(start..=NEVER),
        ]
    }

    fn period(&self) -> Option<(f64, f64)> {
        self.from_s.or(self.to_s).map(|_| (self.from_s.unwrap_or(0.0), self.to_s.unwrap_or(NEVER)))
    }

    fn build(&self, on: &mut Placement<'_>) {
        let cover = on.cover();
        for (row, speed) in on.road.class_speeds.iter_mut().zip(on.road.mixture.speeds) {
            cover.add(row, (self.limit_kmh * KMH - speed).min(0.0));
        }
    }

    fn look(&self) -> Look {
        Look { sign: Sign::Limit(self.limit_kmh), marking: Marking::EdgeLine, caption: None }
    }
}
