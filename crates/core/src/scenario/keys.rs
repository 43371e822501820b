//! The keys of the road and the run, and the list of all keys.

use super::{Arrivals, Boundary, Disturbance, Drivers};
use crate::fault::{Fault, Result, SettingFault, nearest};
use crate::key::{Key, Need, Parameter, keys};
use crate::model;
use crate::road::MOST_LANES;
use std::sync::LazyLock;

const ENTRANCE: Need = Need {
    key: Key::BOUNDARY,
    is_met: |boundary| *boundary == Boundary::Open.into(),
    otherwise: "a ring has no entrance; `boundary` \"open\" gives one",
};
const CHANCE: Need = Need {
    key: Key::ARRIVALS,
    is_met: |arrivals| *arrivals == Arrivals::Random.into(),
    otherwise: "the arrivals are steady",
};
const SHAPE: Need = Need {
    key: Key::DISTURBANCE,
    is_met: |shape| ![Disturbance::None.into(), Disturbance::Queue.into()].contains(shape),
    otherwise: "this disturbance has no amplitude",
};
const SINE: Need = Need {
    key: Key::DISTURBANCE,
    is_met: |shape| *shape == Disturbance::Sine.into(),
    otherwise: "the disturbance is not a sine",
};

keys! {
    DRIVERS "drivers" "Set of drivers" "" One, Main, choice(Drivers::NAMES),
        "Sets the keys from τ to η at once, but for the density. \
         The default drivers make one clean jam, and the motorway drivers behave like a real road. \
         The published ones are those of the model's own paper, or the defaults where jamlab has none.";
}

keys! {
    list OF_THE_RUN;
    DENSITY "density_per_km" "Mean density" "ρ" PerKm, Main, number(28.0, (0.0, 1000.0), (1.0, 212.5), 1),
        "Vehicles per kilometre and lane. Jams arise at middling densities. \
         On an open road this is the density at the start.";
    INFLOW "inflow_per_h" "Inflow per lane" "Q" PerHour, Demand, number(1500.0, (0.0, 1e4), (0.0, 3000.0), 0) => ENTRANCE,
        "Vehicles per hour and lane that want to enter upstream. Those that cannot, wait.";
    ENTRANCE_QUEUE "entrance_queue" "Queue at the entrance" "" One, Demand, switch() => ENTRANCE,
        "Off makes the inflow an upper limit: what cannot enter is not demanded. A replay of measurements uses that.";
    RAMP_FLOW "ramp_flow_per_h" "Ramp flow per lane" "q" PerHour, Demand, number(0.0, (0.0, 1e4), (0.0, 1200.0), 0),
        "Demand on the first on-ramp, per hour and lane of the main road.";
    ARRIVALS "arrivals" "Arrivals" "" One, Demand, choice(Arrivals::NAMES),
        "How vehicles come to the entrance and the ramps. With random arrivals, a breakdown is a matter of chance.";
    SEED "seed" "Seed" "" One, Demand, count(1.0, (0.0, 1e15), (1.0, 100.0)) => CHANCE,
        "Chooses the random arrivals, and what single vehicles do by chance. The same seed gives the same run.";
    DETECTOR_INTERVAL "detector_interval_s" "Detector interval" "" Second, Demand, count(60.0, (1.0, 86_400.0), (5.0, 300.0)),
        "The time over which a detector averages.";
    BOUNDARY "boundary" "Road" "" One, Start, choice(Boundary::NAMES),
        "A ring keeps its vehicles. An open road has an inflow and a free exit.";
    ROAD_LENGTH "road_km" "Road length" "L" Kilometre, Start, number(10.0, (0.1, 1000.0), (1.0, 50.0), 1),
        "A longer road has room for more waves.";
    LANES "lanes" "Lanes" "" One, Start, count(1.0, (1.0, MOST_LANES as f64), (1.0, 6.0)),
        "The lane count wherever no feature changes it. Density and flow are per lane.";
    CELLS "cells" "Grid cells" "" One, Start, count(500.0, (8.0, 100_000.0), (50.0, 4000.0)),
        "More cells give sharper fronts. Twice as many take four times as long. In a network, cells are `road_km`/`cells` wide.";
    DISTURBANCE "disturbance" "Disturbance" "" One, Start, choice(Disturbance::NAMES),
        "The shape of the density at the start.";
    AMPLITUDE "amplitude" "Amplitude" "A" One, Start, number(0.1, (-1.0, 100.0), (0.0, 2.0), 2) => SHAPE,
        "The height of the disturbance, as a share of the mean density.";
    WAVES "waves" "Sine waves" "" One, Start, count(1.0, (1.0, 1e4), (1.0, 20.0)) => SINE,
        "The number of waves along the road.";
    DURATION "duration_s" "Length of a run" "" Second, Output, number(1800.0, (0.0, 1e6), (60.0, 7200.0), 0),
        "How long `jamlab run` simulates. The window goes on without end, and its space-time plot is this wide.";
    SAMPLE "sample_s" "Output interval" "" Second, Output, number(5.0, (0.01, 1e6), (1.0, 60.0), 1),
        "The time between rows of output. The start and the end are always written.";
}

impl Key {
    /// By group.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        static ALL: LazyLock<Vec<Key>> = LazyLock::new(|| {
            let mut all = Vec::new();
            for key in [
                &[Key::MODEL, Key::DRIVERS],
                model::SHARED_KEYS,
                model::custom::FORMULA_KEYS,
                model::TRUCK_KEYS,
                model::LANE_KEYS,
                OF_THE_RUN,
                super::choice::CHOICE_KEYS,
            ]
            .concat()
            .into_iter()
            .chain(model::own_keys())
            {
                all.extend((!all.contains(&key)).then_some(key));
            }
            all.sort_by_key(|key| key.spec().group as usize);
            all
        });
        ALL.iter().copied()
    }

    pub fn named(name: &str) -> Result<Self> {
        if let Some((link, field)) = Self::link_field(name) {
            return Self::of_link(link, field);
        }
        if let Some(address) = super::junction_keys::Address::of(name)? {
            return Ok(address.key(name));
        }
        // Only its scenario knows a parameter's unit and range.
        if let Some(own) = Self::parameter_in(name).filter(|own| own.chars().count() <= Parameter::LONGEST_NAME) {
            return Ok(Parameter::new(own, 0.0, "").key(1.0));
        }
        if name.starts_with("features.") {
            let nearest = || nearest(name.rsplit('.').next().unwrap_or_default(), crate::road::field_names());
            let key = Self::feature_field(name).and_then(|(index, field)| Self::of_feature(index, field));
            return key
                .ok_or_else(|| SettingFault::UnknownFeatureKey { typed: name.to_owned(), nearest: nearest() }.into());
        }
        Self::all().find(|key| key.name() == name).ok_or_else(|| unknown_key(name, &[]))
    }

    /// Whether it is a number in a model's equations.
    pub fn is_parameter(self) -> bool {
        (model::reads(self) || self.declared_name().is_some()) && self.is_live() && self.slider_range().is_some()
    }
}

pub fn unknown_key(name: &str, further_names: &[&'static str]) -> Fault {
    let meant = nearest(name, Key::all().map(Key::name).chain(further_names.iter().copied()));
    Fault::from(SettingFault::UnknownKey { typed: name.to_owned(), nearest: meant })
}
