//! An on-ramp: one more entry of the road. `solver/boundary_fluxes.rs` merges its vehicles.

use super::*;

declare! {
    /// Vehicles merge here, and wait if they find no room. [`Feature::on_ramp`] makes one.
    #[non_exhaustive]
    OnRamp: Ramp(at_km, length_m) {
        /// Where it begins.
        at_km: f64,
        /// The length of its lane beside the road.
        #[serde(default = "usual_ramp_length")]
        length_m: f64,
        /// Its demand, for each lane of the main road.
        flow_per_h: f64,
        /// A factor on that demand, over time.
        #[serde(default, skip_serializing_if = "Schedule::is_empty")]
        schedule: Schedule,
        /// Its share of a contested merge. Without one, it counts as one lane among the road's.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        priority: Option<f64>,
        /// The rate of its meter, in the unit of its flow. With a target, this is the highest rate.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        meter_per_h: Option<f64>,
        /// The density that ALINEA holds just downstream.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        alinea_target_per_km: Option<f64>,
        /// The share of trucks in its demand. Without one, it has the road's.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        truck_share: Option<f64>,
    }
}

impl Feature {
    /// An on-ramp with a steady demand for each lane of the main road, and no meter.
    pub fn on_ramp(at_km: f64, length_m: f64, flow_per_h: f64) -> Self {
        Self::OnRamp {
            at_km,
            length_m,
            flow_per_h,
            schedule: Schedule::default(),
            priority: None,
            meter_per_h: None,
            alinea_target_per_km: None,
            truck_share: None,
        }
    }
}

const RAMP_FLOWS: Kind = Kind::number(0.0, (0.0, HIGHEST_FLOW), (0.0, 1200.0), 0);
const SHARES: Kind = Kind::number(0.5, (0.0, 1.0), (0.0, 1.0), 2);
const FLOW: FieldSpec = FieldSpec::new("flow_per_h", phrase("Ramp flow per main lane"), Unit::PerHour, RAMP_FLOWS);
const PRIORITY: FieldSpec = FieldSpec::new("priority", phrase("Share of a full merge"), Unit::One, SHARES);
const METER: FieldSpec = FieldSpec::new("meter_per_h", phrase("Rate per main lane"), Unit::PerHour, RAMP_FLOWS);
const TARGET: FieldSpec = FieldSpec::new(
    "alinea_target_per_km",
    phrase("Target density"),
    Unit::PerKm,
    Kind::number(0.0, (0.0, 1000.0), (5.0, 40.0), 1),
);
const TRUCKS: FieldSpec = FieldSpec::new("truck_share", phrase("Truck share"), Unit::One, SHARES);

/// The share of a contested merge that a ramp of one lane has beside a road of `lanes`.
pub fn usual_priority(lanes: u32) -> f64 {
    1.0 / f64::from(lanes + 1)
}

impl FeatureKind for OnRamp {
    fn name(&self) -> &'static str {
        phrase("on-ramp")
    }

    fn aspect(&self) -> Aspect {
        Aspect::Ramp
    }

    fn needs(&self) -> &'static [Ability] {
        &[Ability::Ramps]
    }

    fn example(near: Surroundings) -> Feature {
        Feature::on_ramp(0.0, near.ramp_length_m(), 500.0)
    }

    fn fields(&mut self, near: Surroundings) -> Vec<Field<'_>> {
        let half_flow = (0.5 * self.flow_per_h).round();
        let rate = if self.alinea_target_per_km.is_some() { phrase("Highest rate per main lane") } else { METER.label };
        vec![
            FLOW.of(&mut self.flow_per_h),
            PRIORITY.inherited(&mut self.priority, phrase("Own priority"), usual_priority(near.lanes)),
            METER.optional(&mut self.meter_per_h, phrase("Meter"), half_flow, HIGHEST_FLOW).labelled(rate),
            TARGET.optional(&mut self.alinea_target_per_km, phrase("Steer by ALINEA"), 19.0, 0.0).within(1.0..=1000.0),
            TRUCKS
                .inherited(&mut self.truck_share, phrase("Own truck share"), near.truck_share)
                .only_with(Ability::Mixing),
        ]
    }

    fn check(&self, _: u32) -> Result<()> {
        self.alinea_target_per_km.map_or(Ok(()), |target| check_range(TARGET.name, target, 1.0..=1000.0))?;
        self.schedule.check("factor", 100.0).map_err(|error| error.within(Place::Field("schedule")))
    }

    fn build(&self, on: &mut Placement<'_>) {
        let entry = Entry {
            feature: Some(on.id),
            stretch: on.stretch(),
            flow: self.flow_per_h * PER_H * f64::from(on.lanes),
            schedule: self.schedule.clone(),
            keeps_queue: true,
            priority: self.priority.unwrap_or(usual_priority(on.lanes)),
            truck_share: self.truck_share.unwrap_or(on.road.mixture.share),
            draws: None,
            portion: 1.0,
        };
        on.road.entries.push(entry);
    }

    fn look(&self) -> Look {
        Look { sign: Sign::Direction("↗".into()), marking: Marking::Merge, caption: None }
    }
}
