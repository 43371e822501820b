//! A traffic light: a gate that is shut while it shows red.

use super::*;

declare! {
    /// A traffic light with a fixed cycle. [`Feature::light`] makes one.
    #[non_exhaustive]
    Light: Point(at_km) {
        /// Where it stands.
        at_km: f64,
        /// The length of the red phase.
        red_s: f64,
        /// The length of the green phase.
        green_s: f64,
        /// A time at which a red phase begins.
        #[serde(default)]
        offset_s: f64,
        /// The end of the green, in which those stop who can.
        #[serde(default, skip_serializing_if = "is_zero")]
        amber_s: f64,
    }
}

impl Feature {
    /// A light that starts with red, and has no amber.
    pub fn light(at_km: f64, red_s: f64, green_s: f64) -> Self {
        Self::Light { at_km, red_s, green_s, offset_s: 0.0, amber_s: 0.0 }
    }
}

const PHASES: Kind = Kind::number(60.0, (1.0, 1e7), (5.0, 180.0), 0);
const RED: FieldSpec = FieldSpec::new("red_s", phrase("Red"), Unit::Second, PHASES);
const GREEN: FieldSpec = FieldSpec::new("green_s", phrase("Green"), Unit::Second, PHASES);
const AMBER: FieldSpec =
    FieldSpec::new("amber_s", phrase("Amber"), Unit::Second, Kind::number(0.0, (0.0, 1e7), (0.0, 6.0), 0));
const OFFSET: FieldSpec =
    FieldSpec::new("offset_s", phrase("Turns red at"), Unit::Second, Kind::number(0.0, (0.0, 1e7), (0.0, 180.0), 0));

#[doc(hidden)]
impl Feature {
    /// While a light shows amber: the time until it is red.
    pub fn amber_left(&self, time: f64) -> Option<f64> {
        let Self::Light { red_s, green_s, offset_s, amber_s, .. } = *self else { return None };
        let to_red = red_s + green_s - (reading_time(time) - offset_s).rem_euclid(red_s + green_s);
        (to_red <= amber_s).then(|| to_red.ceil() - time.fract())
    }
}

impl FeatureKind for Light {
    fn name(&self) -> &'static str {
        phrase("traffic light")
    }

    fn aspect(&self) -> Aspect {
        Aspect::Gate
    }

    fn example(_: Surroundings) -> Feature {
        Feature::light(0.0, 45.0, 75.0)
    }

    fn fields(&mut self, _: Surroundings) -> Vec<Field<'_>> {
        let (green, amber) = (self.green_s, self.amber_s);
        vec![
            RED.of(&mut self.red_s),
            GREEN.of(&mut self.green_s).within(amber.max(1.0)..=1e7),
            OFFSET.of(&mut self.offset_s),
            AMBER.of(&mut self.amber_s).within(0.0..=green).only_with(Ability::Vehicles),
        ]
    }

    fn check(&self, _: u32) -> Result<()> {
        check_range(AMBER.name, self.amber_s, 0.0..=self.green_s.max(0.0))
    }

    fn acts(&self, time: f64) -> bool {
        (time - self.offset_s).rem_euclid(self.red_s + self.green_s) < self.red_s
    }

    fn build(&self, on: &mut Placement<'_>) {
        on.add_gate(0.0, f64::INFINITY);
    }

    fn look(&self) -> Look {
        Look { sign: Sign::Lamps, marking: Marking::StopLine, caption: None }
    }
}
