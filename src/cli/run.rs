//! `jamlab run`

use super::Chosen;
use super::output::{print_object, warn, with_progress, wrote};
use super::stop::Result;
use crate::disk::run_and_write;
use crate::sim::Summary;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    chosen: Chosen,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Write the fields to a .csv or .npz file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the detectors' readings to a .csv file
    #[arg(long, value_name = "FILE")]
    detectors: Option<PathBuf>,
}

#[derive(serde::Serialize)]
struct Report {
    #[serde(flatten)]
    summary: Summary,
    wall_s: f64,
    stepping_s: f64,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let (scenario, started) = (self.chosen.load_alone()?, Instant::now());
        let (simulation, stepping) = with_progress(async |progress| {
            run_and_write(&scenario, self.out.as_deref(), self.detectors.as_deref(), progress).await
        })?;
        self.out.iter().chain(&self.detectors).for_each(|path| wrote(path));
        let summary = simulation.summary();
        crate::words::flags(&summary).iter().for_each(|flag| warn(flag));
        print_object(
            &Report { summary, wall_s: started.elapsed().as_secs_f64(), stepping_s: stepping.as_secs_f64() },
            self.json,
        )
    }
}
