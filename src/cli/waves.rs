//! `jamlab waves`

use super::data::{Sources, Stretch};
use super::stop::Result;
use super::{print_object, warn};
use crate::units::KMH;

pub const WITH_THE_TRAFFIC: &str = "these waves travel with the traffic, so they are no jams. \
    Choose a congested part with --from, --to and --km, or check --direction";

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    sources: Sources,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let stretch = Stretch::of(&self.sources.load()?)?;
        let speeds: Vec<f64> =
            stretch.waves.iter().flat_map(|waves| &waves.speeds).map(|&speed| stretch.along(speed) / KMH).collect();
        if speeds.is_empty() {
            warn("no two stations see the same pattern with a delay. Choose a time with stop-and-go waves");
        }
        if stretch.waves.as_ref().is_some_and(|waves| stretch.along(waves.speed()) > 0.0) {
            warn(WITH_THE_TRAFFIC);
        }
        let report = serde_json::json!({
            "wave_speed_kmh": stretch.waves.as_ref().map(|waves| stretch.along(waves.speed()) / KMH),
            "lowest_pair_kmh": speeds.iter().copied().reduce(f64::min),
            "highest_pair_kmh": speeds.iter().copied().reduce(f64::max),
            "pairs": speeds.len(),
            "stations": stretch.stations.all.len(),
        });
        print_object(&report, self.json)
    }
}
