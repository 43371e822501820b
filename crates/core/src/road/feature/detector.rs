//! A detector. `sim/measuring/measurements.rs` reads it.

use super::*;

declare! {
    /// Measures density, speed and flow, and does nothing to the traffic.
    Detector: Point(at_km) {
        /// Where it stands.
        at_km: f64,
    }
}

impl FeatureKind for Detector {
    fn name(&self) -> &'static str {
        phrase("detector")
    }

    fn aspect(&self) -> Aspect {
        Aspect::Measurement
    }

    fn example(_: Surroundings) -> Feature {
        Feature::Detector { at_km: 0.0 }
    }

    fn build(&self, on: &mut Placement<'_>) {
        on.road.detectors.push(on.face());
    }

    fn look(&self) -> Look {
        Look { sign: Sign::Instrument("D"), marking: Marking::Loop, caption: None }
    }
}
