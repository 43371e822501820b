//! A slow vehicle. `sim/control/slow_vehicles.rs` drives it.

use super::*;

declare! {
    /// A moving bottleneck.
    SlowVehicle: Stretch(from_km, to_km) {
        /// Where the stretch begins.
        from_km: f64,
        /// Where it ends.
        to_km: f64,
        /// When it sets out.
        #[serde(default)]
        at_s: f64,
        /// Its speed.
        speed_kmh: f64,
        /// The lanes on which it can be passed.
        #[serde(default, serialize_with = "whole_if_it_is")]
        open_lanes: f64,
    }
}

const START: FieldSpec = FieldSpec::new("at_s", phrase("Starts at"), Unit::Second, MOMENTS);
const SPEED: FieldSpec =
    FieldSpec::new("speed_kmh", phrase("Speed"), Unit::Kmh, Kind::number(30.0, (1.0, 300.0), (5.0, 100.0), 0));

impl FeatureKind for SlowVehicle {
    fn name(&self) -> &'static str {
        phrase("slow vehicle")
    }

    fn aspect(&self) -> Aspect {
        Aspect::Vehicle
    }

    fn needs(&self) -> &'static [Ability] {
        &[Ability::SlowVehicles]
    }

    fn example(near: Surroundings) -> Feature {
        Feature::SlowVehicle {
            from_km: 0.0,
            to_km: 0.3 * near.road_km,
            at_s: near.time,
            speed_kmh: 30.0,
            open_lanes: f64::from(near.lanes - 1),
        }
    }

    fn fields(&mut self, near: Surroundings) -> Vec<Field<'_>> {
        vec![START.of(&mut self.at_s), SPEED.of(&mut self.speed_kmh), open_lanes(&mut self.open_lanes, near.lanes)]
    }

    fn check(&self, lanes: u32) -> Result<()> {
        check_open_lanes(self.open_lanes, lanes)
    }

    fn build(&self, on: &mut Placement<'_>) {
        on.road.has_slow_vehicles = true;
    }

    fn look(&self) -> Look {
        Look {
            sign: Sign::Works("▶"),
            marking: Marking::None,
            caption: Some(say!("slow vehicle, {speed_kmh:.0} km/h", speed_kmh = self.speed_kmh)),
        }
    }
}
