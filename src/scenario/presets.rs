//! The scenarios that are built into the program.

use super::Scenario;
use crate::fault::{Place, Result};

pub const DEFAULT_PRESET: &str = "phantom-jam";

pub struct Preset {
    pub name: &'static str,
    /// The heading that it stands under in the window's menu.
    pub topic: &'static str,
    text: &'static str,
}

impl Preset {
    pub fn scenario(&self) -> Result<Scenario> {
        Scenario::parse(self.text).map_err(|error| error.within(Place::BuiltIn(self.name)))
    }
}

macro_rules! presets {
    ($($topic:literal: $($name:literal),+;)+) => {
        pub const PRESETS: &[Preset] = &[$($(
            Preset { name: $name, topic: $topic, text: include_str!(concat!("../../presets/", $name, ".ron")) },
        )+)+];
    };
}

presets! {
    "Ring road": "phantom-jam", "free-flow", "stable-congestion", "metastable", "constant-passing";
    "Motorway": "motorway-jam", "motorway-ramp";
    "Open road": "on-ramp", "lane-drop", "speed-limit", "traffic-light", "accident", "standing-queue", "overfull";
    "Models": "lwr", "burgers", "payne", "phillips", "kuhne", "kerner-konhauser", "euler", "point-vehicles", "arz", "gkt",
        "speed-gradient";
    "Kinetic equations": "platoon", "collective-flow", "kinetic-and-fluid";
    "On-ramp patterns": "pinned-cluster", "moving-cluster", "triggered-stop-and-go", "oscillating-congestion",
        "homogeneous-congestion";
}
