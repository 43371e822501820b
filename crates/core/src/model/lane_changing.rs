//! Lane changes between fluids that lie side by side. For each class, from lane i to its neighbour j:
//!
//! ```text
//! rate = G_j/(20 s) · 1/(1 + exp(−(V_j − V_i ± bias)/13 km/h))        G_j = exp(−ϱ_j(l + TV_j))
//! ```
//!
//! G is the chance of a gap as long as the vehicle needs. Trucks count no speed above their own V₀.
//! Under keep-right the bias favours the right: for cars in light traffic, and for trucks while they move.

use super::{Mixture, Parameters, State, blend};
use crate::key::{Key, Need, Values, keys, named_choices};
use crate::units::KMH;

named_choices!(LaneModel { Averaged = "averaged", Explicit = "explicit" });
named_choices!(LanePassing { Law = "law", Gaps = "gaps" });

const EXPLICIT: Need = Need {
    key: Key::LANE_MODEL,
    is_met: |model| *model == LaneModel::Explicit.into(),
    otherwise: "the lanes are averaged",
};
const SORTED: Need = Need {
    key: Key::KEEP_RIGHT,
    is_met: |is_on| *is_on == true.into(),
    otherwise: "without keep-right all lanes are alike",
};

keys! {
    list LANE_KEYS;
    LANE_MODEL "lane_model" "Lane model" "" One, Start, choice(LaneModel::NAMES),
        "Averaged lanes are one fluid. Explicit ones are a fluid each, and vehicles change between them.";
    KEEP_RIGHT "keep_right" "Keep right" "" One, Drivers, switch() => EXPLICIT,
        "Trucks, and cars in light traffic, keep to the outer lane, and fast drivers choose the inner ones.";
    LANE_STEP "lane_step_kmh" "Lane speed step" "" Kmh, Drivers, number(20.0, (0.0, 60.0), (0.0, 40.0), 0) => SORTED,
        "How much faster the cars of each lane want to go than those of the next one outwards.";
    LANE_PASSING "lane_passing" "Passing rule" "" One, Drivers, choice(LanePassing::NAMES) => EXPLICIT,
        "How passing follows from the next lane: by the passing law at its occupancy, or from the chance of a gap in it.";
}

// These five were fitted to the use of lanes on the German A5.
const CHANGE_TIME: f64 = 20.0;
const INDIFFERENCE: f64 = 13.0 * KMH;
const CAR_BIAS: f64 = 45.0 * KMH;
/// The occupancy over which it fades.
const CAR_BIAS_FADING: f64 = 0.08;
const TRUCK_BIAS: f64 = 37.0 * KMH;
/// No lane's cars want less than this share of V₀.
const SLOWEST_LANE: f64 = 0.4;

/// The drivers of one lane, counted from the left on a road of `lanes`. Their spread is in proportion to their V₀.
pub fn mixture_of_lane(values: &Values, lane: usize, lanes: f64) -> Mixture {
    let (usual, step) =
        (Mixture::new(values), if values.is_on(Key::KEEP_RIGHT) { values.si(Key::LANE_STEP) } else { 0.0 });
    let factor =
        (1.0 + step / usual.speeds[0] * (0.5 * (lanes - 1.0) - (lane as f64).min(lanes - 1.0))).max(SLOWEST_LANE);
    Mixture {
        speeds: [factor * usual.speeds[0], usual.speeds[1]],
        class_variance: factor * factor * usual.class_variance,
        ..usual
    }
}

impl Parameters {
    pub fn passes_by_gaps(&self) -> bool {
        self.values.get(Key::LANE_MODEL) == LaneModel::Explicit.into()
            && self.values.get(Key::LANE_PASSING) == LanePassing::Gaps.into()
    }
}

/// One lane at one place, as a driver sees it.
#[derive(Clone, Copy, Default)]
pub struct PerceivedLane {
    pub speed: f64,
    pub occupancy: f64,
    /// h
    pub free_share: f64,
    /// G, for a car and for a truck.
    pub gaps: [f64; 2],
}

impl PerceivedLane {
    /// This lane as seen from `own`, if its end is this near, from 0 to 1. A lane that has emptied for that reason is no room to pass in.
    pub fn ending(&self, own: &Self, nearness: f64) -> Self {
        Self {
            occupancy: blend([self.occupancy, self.occupancy.max(own.occupancy)], nearness),
            gaps: [0, 1].map(|class| blend([self.gaps[class], self.gaps[class].min(own.gaps[class])], nearness)),
            ..*self
        }
    }
}

#[derive(Clone)]
pub struct LaneRules {
    pub mixture: Mixture,
    pub headway: f64,
    keeps_right: bool,
    passing: LanePassing,
}

impl LaneRules {
    pub fn new(Parameters { mixture, headway, values, .. }: &Parameters) -> Self {
        Self {
            mixture: *mixture,
            headway: *headway,
            keeps_right: values.is_on(Key::KEEP_RIGHT),
            passing: values.choice(Key::LANE_PASSING, LanePassing::ALL),
        }
    }

    pub fn perceive(&self, state: &State) -> PerceivedLane {
        let (occupancy, gap) = (self.mixture.occupancy(state), self.headway * state.speed.max(0.0));
        let free_share = (1.0 - occupancy - state.density * gap).max(1e-9);
        let gaps = self.mixture.lengths.map(|length| libm::exp(-state.density / free_share * (length + gap)));
        PerceivedLane { speed: state.speed, occupancy, free_share, gaps }
    }

    /// The rates a second at which cars and trucks change to the left and to the right.
    pub fn rates(&self, left: &PerceivedLane, right: &PerceivedLane, truck_speed: f64) -> [[f64; 2]; 2] {
        let car_bias = CAR_BIAS * libm::exp(-0.5 * (left.occupancy + right.occupancy) / CAR_BIAS_FADING);
        let truck_bias = TRUCK_BIAS * (0.5 * (left.speed + right.speed) / truck_speed).min(1.0);
        let gains = [left.speed - right.speed, left.speed.min(truck_speed) - right.speed.min(truck_speed)];
        [0, 1].map(|class| {
            let bias = f64::from(self.keeps_right) * [car_bias, truck_bias][class];
            let wants_left = 1.0 / (1.0 + libm::exp((bias - gains[class]) / INDIFFERENCE));
            [left.gaps[class] * wants_left / CHANGE_TIME, right.gaps[class] * (1.0 - wants_left) / CHANGE_TIME]
        })
    }

    /// [`super::Mix::passing`] in the lane `own`. Drivers pass on the roomier side, and without a neighbour not at all.
    pub fn passing(&self, own: &PerceivedLane, neighbours: impl Iterator<Item = PerceivedLane>) -> [f64; 2] {
        let best = match self.passing {
            LanePassing::Law => {
                neighbours.map(|other| other.occupancy).reduce(f64::min).map(|least| [least - own.occupancy, 1.0])
            }
            LanePassing::Gaps => {
                neighbours.map(|other| other.gaps[0]).reduce(f64::max).map(|chance| [-own.occupancy, chance])
            }
        };
        best.unwrap_or([0.0; 2])
    }
}
