//! A blockage: a gate that closes lanes for a time.

use super::*;

declare! {
    /// Closes lanes at one place for a time, as an accident does.
    Blockage: Point(at_km) {
        /// Where it stands.
        at_km: f64,
        /// When it begins to act.
        from_s: f64,
        /// When it ceases to.
        to_s: f64,
        /// The lanes that stay open.
        #[serde(default, serialize_with = "whole_if_it_is")]
        open_lanes: f64,
    }
}

impl FeatureKind for Blockage {
    fn name(&self) -> &'static str {
        phrase("blockage")
    }

    fn aspect(&self) -> Aspect {
        Aspect::Gate
    }

    fn needs(&self) -> &'static [Ability] {
        if self.open_lanes.fract() == 0.0 { &[] } else { &[Ability::PartlyOpenLanes] }
    }

    fn example(near: Surroundings) -> Feature {
        Feature::Blockage { at_km: 0.0, from_s: near.time, to_s: near.time + 300.0, open_lanes: 0.0 }
    }

    fn fields(&mut self, near: Surroundings) -> Vec<Field<'_>> {
        let (start, end) = (self.from_s, self.to_s);
        vec![
            BEGINS.of(&mut self.from_s).within(0.0..=end),
            ENDS.of(&mut self.to_s).within(start..=NEVER),
            open_lanes(&mut self.open_lanes, near.lanes),
        ]
    }

    fn check(&self, lanes: u32) -> Result<()> {
        check_open_lanes(self.open_lanes, lanes)
    }

    fn period(&self) -> Option<(f64, f64)> {
        Some((self.from_s, self.to_s))
    }

    fn build(&self, on: &mut Placement<'_>) {
        on.add_gate(self.open_lanes, f64::INFINITY);
    }

    fn look(&self) -> Look {
        Look { sign: Sign::Warning("!"), marking: Marking::Barrier { open_lanes: self.open_lanes }, caption: None }
    }
}
