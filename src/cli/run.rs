//! `jamlab run`

use super::Chosen;
use super::output::{print_object, warn, with_progress, wrote};
use super::stop::Result;
use crate::disk::run_and_write;
use crate::export::rows::Table;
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
    /// Write the detectors' readings for each lane and class to a .csv file
    #[arg(long, value_name = "FILE")]
    by_lane: Option<PathBuf>,
    /// Write the cumulative counts at the entrance, the detectors and the exit to a .csv file
    #[arg(long, value_name = "FILE")]
    counts: Option<PathBuf>,
    /// Write the queue, the waiting vehicles, the throughput and the travel time over time to a .csv file
    #[arg(long, value_name = "FILE")]
    series: Option<PathBuf>,
    /// Write the way of every vehicle to a .csv file
    #[arg(long, value_name = "FILE")]
    trajectories: Option<PathBuf>,
    /// Write the times and the stops of every single vehicle that has left to a .csv file
    #[arg(long, value_name = "FILE")]
    trips: Option<PathBuf>,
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
        let wanted = [
            (Table::Fields, &self.out),
            (Table::Readings, &self.detectors),
            (Table::ReadingsByLane, &self.by_lane),
            (Table::Counts, &self.counts),
            (Table::Series, &self.series),
            (Table::Trajectories, &self.trajectories),
            (Table::Trips, &self.trips),
        ];
        let tables: Vec<_> = wanted.into_iter().filter_map(|(table, path)| Some((table, path.as_deref()?))).collect();
        let (simulation, stepping) =
            with_progress(async |progress| run_and_write(&scenario, &tables, progress).await)??;
        tables.iter().for_each(|(_, path)| wrote(path));
        let summary = simulation.summary();
        crate::words::flags(&simulation).iter().for_each(|flag| warn(flag));
        print_object(
            &Report { summary, wall_s: started.elapsed().as_secs_f64(), stepping_s: stepping.as_secs_f64() },
            self.json,
        )
    }
}
