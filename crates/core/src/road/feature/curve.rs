//! A curve, in which nobody wants to go faster than √(aR).

use super::*;

declare! {
    /// A curve, which limits the desired speed by its radius.
    Curve: Stretch(from_km, to_km) {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
        /// Its radius.
        radius_m: f64,
    }
}

/// The sideways acceleration a that drivers accept, in m/s².
const ACCEPTED_ACCELERATION: f64 = 2.0;
const RADIUS: FieldSpec =
    FieldSpec::new("radius_m", phrase("Radius"), Unit::Metre, Kind::number(150.0, (10.0, 10_000.0), (20.0, 600.0), 0));

impl FeatureKind for Curve {
    fn name(&self) -> &'static str {
        phrase("curve")
    }

    fn aspect(&self) -> Aspect {
        Aspect::DesiredSpeed
    }

    fn needs(&self) -> &'static [Ability] {
        &[Ability::SpeedLimits]
    }

    fn example(near: Surroundings) -> Feature {
        Feature::Curve { from_km: 0.0, to_km: 0.05 * near.road_km, radius_m: 150.0 }
    }

    fn fields(&mut self, _: Surroundings) -> Vec<Field<'_>> {
        vec![RADIUS.of(&mut self.radius_m)]
    }

    fn build(&self, on: &mut Placement<'_>) {
        let (cover, highest) = (on.cover(), (ACCEPTED_ACCELERATION * self.radius_m).sqrt());
        // A curve is part of the road, so the time that it costs is no delay.
        for rows in [&mut on.road.class_speeds, &mut on.road.unlimited_speeds] {
            for (row, speed) in rows.iter_mut().zip(on.road.mixture.speeds) {
                cover.add(row, (highest - speed).min(0.0));
            }
        }
    }

    fn look(&self) -> Look {
        let caption = say!("radius {radius_m:.0} m", radius_m = self.radius_m);
        Look { sign: Sign::Warning("S"), marking: Marking::EdgeLine, caption: Some(caption) }
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::{from_ron, run};

    #[test]
    fn a_curve_of_200_m_is_a_limit_of_72_kmh_that_costs_no_delay() {
        let [curve, limit] =
            ["Curve(from_km: 4, to_km: 5, radius_m: 200)", "SpeedLimit(from_km: 4, to_km: 5, limit_kmh: 72)"]
                .map(|feature| run(&from_ron(&format!(r#"(model: "lwr", duration_s: 300, features: [{feature}])"#))));
        assert!(curve.speed_kmh().iter().zip(limit.speed_kmh()).all(|(own, other)| (own - other).abs() < 1e-9));
        assert!(curve.readout().free_flow_delay < limit.readout().free_flow_delay);
    }
}
