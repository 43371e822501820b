//! `jamlab replay`

use super::data::{Sources, Stretch};
use super::{Base, print_object, save_scenario, with_progress};
use crate::analysis::replay::Replay;
use crate::error::Result;
use crate::units::{KM, KMH};
use serde_json::{Map, Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    base: Base,
    /// Write the driven road as a .ron scenario
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let (base, stretch) = (self.base.load()?, Stretch::of(&self.sources.load()?)?);
        let replay = with_progress(|progress| Replay::of(&base, &stretch.stations, stretch.runs_up, progress))?;
        self.out.iter().try_for_each(|path| save_scenario(&replay.scenario, path))?;
        let by_station: Map<String, Value> = replay
            .stations
            .iter()
            .map(|(position, error)| (format!("{:.3}", position / KM), (error / KMH).into()))
            .collect();
        let report = json!({"rms_kmh": replay.error / KMH, "interpolation_rms_kmh": replay.interpolation_error / KMH, "rms_kmh_by_km": by_station});
        print_object(&report, self.json)
    }
}
