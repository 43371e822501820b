//! The parts of a network, as a scenario states them.

use super::{Feature, Features, NEVER, Schedule};
use serde::{Deserialize, Serialize};

/// One road of a network, in one direction.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Link", deny_unknown_fields)]
pub struct LinkPlan {
    /// Its name, by which keys and results call it.
    pub name: String,
    /// The node at its start.
    pub from: String,
    /// The node at its end.
    pub to: String,
    /// Its length.
    pub km: f64,
    /// Its lane count, wherever no feature changes it.
    #[serde(default = "one_lane")]
    pub lanes: u32,
    /// Its own desired speed. Without one, it has the scenario's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub v0_kmh: Option<f64>,
    /// Its own capacity for each lane. Without one, it has the scenario's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity_per_h: Option<f64>,
    /// The demand of each lane, if it is an entrance. Without one, it has the scenario's, or none if there are trips.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inflow_per_h: Option<f64>,
    /// A factor on that demand, over time.
    #[serde(default, skip_serializing_if = "Schedule::is_empty")]
    pub inflow_schedule: Schedule,
    /// Its weight in a full merge at its end. Without one, that is its lane count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub priority: Option<f64>,
    /// The part of the traffic at its start that takes it. Without one, it gets an equal part of the rest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<f64>,
    /// What stands on it, with km from its start.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pub features: Features,
}

fn one_lane() -> u32 {
    1
}

impl LinkPlan {
    pub fn has_own_diagram(&self) -> bool {
        self.v0_kmh.or(self.capacity_per_h).is_some()
    }

    pub fn is_closed(&self) -> bool {
        self.share == Some(0.0)
    }

    /// Whether a blockage closes all its lanes.
    pub fn is_blocked(&self, time: f64) -> bool {
        self.features
            .iter()
            .any(|feature| matches!(feature, Feature::Blockage { open_lanes: 0.0, .. }) && feature.acts(time))
    }
}

/// The part of one link's traffic that goes on into another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Turn {
    /// The link that arrives.
    pub from: String,
    /// A link that starts at its end.
    pub to: String,
    /// The part of the vehicles without a destination that turn so. 0 bans the turn for all.
    pub share: f64,
}

/// A steady flow of vehicles from one node to another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Trips {
    /// The node at which they start.
    pub from: String,
    /// The node at which they end.
    pub to: String,
    /// The flow over all lanes.
    pub flow_per_h: f64,
    /// When the first starts. Without it, that is at once.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_s: Option<f64>,
    /// When the last starts. Without it, they never cease.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_s: Option<f64>,
}

impl Trips {
    pub fn period(&self) -> [f64; 2] {
        [self.from_s.unwrap_or(0.0), self.to_s.unwrap_or(NEVER)]
    }
}

/// A part of a signal's cycle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Phase {
    /// The arriving links that have green.
    pub green: Vec<String>,
    /// The length of the green.
    pub green_s: f64,
    /// The time after it, in which only those links go on that have green in the next phase too.
    #[serde(default)]
    pub amber_s: f64,
}

impl Phase {
    /// Two of these make a cycle of a minute.
    pub fn usual(green: Vec<String>) -> Self {
        Self { green, green_s: 27.0, amber_s: 3.0 }
    }
}

/// The traffic lights of one node, with a fixed cycle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signal {
    /// Where it stands.
    pub node: String,
    /// A time at which its first phase begins.
    #[serde(default)]
    pub offset_s: f64,
    /// In their order. Together they make the cycle.
    pub phases: Vec<Phase>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lamp {
    Green,
    Amber,
    Red,
}

impl Signal {
    pub fn cycle(&self) -> f64 {
        self.phases.iter().map(|phase| phase.green_s + phase.amber_s).sum()
    }

    /// What one link sees in a cycle, each with its duration.
    fn lamps(&self, link: &str) -> impl Iterator<Item = (Lamp, f64)> {
        let has_green = move |index: usize| self.phases[index % self.phases.len()].green.iter().any(|own| own == link);
        self.phases.iter().enumerate().flat_map(move |(index, phase)| {
            let lamps = match has_green(index) {
                true => {
                    [Lamp::Green, if self.phases.len() > 1 && has_green(index + 1) { Lamp::Green } else { Lamp::Amber }]
                }
                false => [Lamp::Red; 2],
            };
            [(lamps[0], phase.green_s), (lamps[1], phase.amber_s)]
        })
    }

    pub fn lamp(&self, link: &str, time: f64) -> Lamp {
        let mut rest = (time - self.offset_s).rem_euclid(self.cycle());
        self.lamps(link).find(|(_, duration)| (rest -= duration, rest < 0.0).1).map_or(Lamp::Red, |found| found.0)
    }

    /// The share of a span of time in which a link has green. The span is no longer than a cycle.
    pub fn green_share(&self, link: &str, [from, to]: [f64; 2]) -> f64 {
        let cycle = self.cycle();
        let (mut start, mut green) = (-(from - self.offset_s).rem_euclid(cycle), 0.0);
        for (lamp, duration) in self.lamps(link) {
            let overlap = |start: f64| ((start + duration).min(to - from) - start.max(0.0)).max(0.0);
            green += if lamp == Lamp::Green { overlap(start) + overlap(start + cycle) } else { 0.0 };
            start += duration;
        }
        (green / (to - from)).min(1.0)
    }
}
