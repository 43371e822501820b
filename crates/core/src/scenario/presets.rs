//! The scenarios that are built into the program.

use super::Scenario;
use crate::fault::{Place, Result};

pub const DEFAULT_PRESET: &str = "phantom-jam";

pub struct Preset {
    pub name: &'static str,
    pub title: &'static str,
    /// The heading that it stands under in the gallery.
    pub topic: &'static str,
    text: &'static str,
}

impl Preset {
    pub fn named(name: &str) -> Option<&'static Self> {
        PRESETS.iter().find(|preset| preset.name == name)
    }

    pub fn scenario(&self) -> Result<Scenario> {
        Scenario::parse(self.text).map_err(|error| error.within(Place::BuiltIn(self.name)))
    }
}

macro_rules! presets {
    ($($topic:literal: $($name:literal $title:literal),+;)+) => {
        pub const PRESETS: &[Preset] = &[$($(
            Preset { name: $name, title: $title, topic: $topic, text: include_str!(concat!("../../../../presets/", $name, ".ron")) },
        )+)+];
    };
}

presets! {
    "Ring road":
        "phantom-jam" "The phantom jam",
        "free-flow" "Free flow",
        "stable-congestion" "Slow but smooth",
        "metastable" "One driver brakes",
        "constant-passing" "Constant passing";
    "Motorway":
        "motorway-ramp" "Waves behind a ramp",
        "motorway-accident" "An accident on the motorway",
        "motorway-lane-drop" "A lane drop on the motorway",
        "motorway-jam" "Motorway jams";
    "Open road":
        "on-ramp" "An on-ramp",
        "lane-drop" "A lane ends",
        "speed-limit" "A speed limit",
        "traffic-light" "A traffic light",
        "accident" "An accident",
        "standing-queue" "A standing queue",
        "overfull" "An overfull queue";
    "Traffic engineering":
        "shock-wave" "A shock wave",
        "red-light" "One red phase",
        "bottleneck" "A bottleneck",
        "slow-truck" "A slow truck",
        "ramp-meter" "A ramp meter",
        "random-breakdown" "Breakdown by chance";
    "Trucks and lanes":
        "trucks" "Trucks fall back",
        "truck-hill" "Trucks on a hill",
        "three-lanes" "Three lanes",
        "lane-closure" "A closed lane";
    "Networks":
        "merge" "Two roads merge",
        "blocked-exit" "A blocked exit",
        "two-routes" "Two routes",
        "braess" "Braess's paradox",
        "beltway" "Gridlock",
        "interchange" "An interchange";
    "Streets and signals":
        "crossing" "A crossing with a signal",
        "green-wave" "A green wave",
        "grid" "A grid locks up";
    "Single vehicles":
        "ring-experiment" "22 cars on a circle",
        "one-car-calms" "One car calms them",
        "drivers-and-fluid" "Drivers and their equation";
    "Models":
        "lwr" "A wave becomes a shock",
        "burgers" "A rounded shock",
        "payne" "Delayed drivers",
        "phillips" "An ill-posed model",
        "kuhne" "Viscous waves",
        "kerner-konhauser" "Jam clusters",
        "euler" "Without viscosity",
        "point-vehicles" "Point vehicles",
        "arz" "Nobody backs out",
        "gkt" "Looking ahead",
        "speed-gradient" "The speed gradient";
    "Typed formulas":
        "greenberg" "Greenberg's law",
        "underwood" "Underwood's law",
        "newell" "Newell's law",
        "full-velocity-difference" "Matching the leader's speed";
    "Kinetic equations":
        "platoon" "A platoon sorts itself",
        "collective-flow" "Collective flow",
        "kinetic-and-fluid" "Kinetic beside fluid",
        "kinetic-jam" "A kinetic jam",
        "three-levels" "Drivers, kinetic equation and fluid";
    "On-ramp patterns":
        "pinned-cluster" "A pinned cluster",
        "moving-cluster" "A moving cluster",
        "triggered-stop-and-go" "Triggered stop-and-go",
        "oscillating-congestion" "An oscillating queue",
        "homogeneous-congestion" "A homogeneous queue";
}
