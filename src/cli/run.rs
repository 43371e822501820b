//! `jamlab run`

use super::{Chosen, print_object, progress, warn};
use crate::error::{Result, refuse};
use crate::export::table::{FIELD_COLUMNS, READING_COLUMNS, field_rows, reading_row, write_header, write_row};
use crate::files::{AtomicFile, has_extension};
use crate::scenario::{Key, Scenario};
use crate::sim::{Simulation, Summary};
use std::path::{Path, PathBuf};
use std::time::Instant;

const MOST_ROWS: f64 = 20e6;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    chosen: Chosen,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Write the fields to a .csv file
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
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let scenario = self.chosen.load()?;
        self.check_outputs(&scenario)?;
        let mut fields = self.out.as_deref().map(|path| start_csv(path, &FIELD_COLUMNS)).transpose()?;
        let mut readings = self.detectors.as_deref().map(|path| start_csv(path, &READING_COLUMNS)).transpose()?;
        let duration = scenario.number(Key::Duration);
        let (started, bar) = (Instant::now(), progress(duration as u64, "s"));
        let mut simulation = Simulation::new(&scenario)?;
        loop {
            if let Some(file) = &mut fields {
                file.write(|out| field_rows(&simulation.now).try_for_each(|row| write_row(out, &row)))?;
            }
            let fresh = simulation.take_readings();
            if let Some(file) = &mut readings {
                file.write(|out| fresh.iter().try_for_each(|reading| write_row(out, &reading_row(reading))))?;
            }
            if simulation.time_s() >= duration {
                break;
            }
            let stop = simulation.next_output_time();
            simulation.advance_while(|time| {
                if time.fract() == 0.0 {
                    bar.set_position(time as u64);
                }
                time < stop
            })?;
        }
        drop(bar);
        fields.into_iter().chain(readings).try_for_each(AtomicFile::finish)?;
        let summary = simulation.summary();
        summary.flags().iter().for_each(|flag| warn(flag));
        print_object(&Report { summary, wall_s: started.elapsed().as_secs_f64() }, self.json)
    }

    fn check_outputs(&self, scenario: &Scenario) -> Result<()> {
        let duration = scenario.number(Key::Duration);
        let rows = ((duration / scenario.number(Key::Sample)).ceil() + 1.0) * scenario.number(Key::Cells);
        if self.out.is_some() && rows > MOST_ROWS {
            refuse!(
                "--out would hold {rows} rows, but the limit is {MOST_ROWS}. Raise `sample_s`, or lower `duration_s` or `cells`"
            );
        }
        if self.detectors.is_some() {
            let detectors = scenario.most_detectors() as f64;
            if detectors == 0.0 {
                refuse!("--detectors needs a detector. Add `Detector(at_km: 5)` to the scenario's `features`");
            }
            if detectors * duration / scenario.number(Key::DetectorInterval) > MOST_ROWS {
                refuse!("--detectors would hold more than {MOST_ROWS} rows. Raise `detector_interval_s`");
            }
            let resolved = |path: &Option<PathBuf>| {
                path.as_ref().and_then(|path| path.canonicalize().or(std::path::absolute(path)).ok())
            };
            if resolved(&self.detectors) == resolved(&self.out) {
                refuse!("--out and --detectors name the same file. Give each its own");
            }
        }
        Ok(())
    }
}

fn start_csv(path: &Path, columns: &[&str]) -> Result<AtomicFile> {
    if !has_extension(path, "csv") {
        refuse!("cannot tell the format of {}. End its name in .csv", path.display());
    }
    let mut file = AtomicFile::create(path)?;
    file.write(|out| write_header(out, columns))?;
    Ok(file)
}
