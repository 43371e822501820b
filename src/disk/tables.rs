//! Measurements from files and folders, and a run's tables to files.

use super::files::{AtomicFile, read_limited};
use crate::Simulation;
use crate::bytes::NewScratch;
use crate::data::{self, Doubt, Hints, Input, LARGEST_INPUT_MB, Measurements};
use crate::export::fields;
use crate::fault::{DataFault, Fault, FileFault, Result, refuse};
use crate::job::Progress;
use crate::scenario::Scenario;
use std::path::Path;
use std::path::PathBuf;
use std::time::Duration;

const MOST_FILES: usize = 5000;

/// Each file, with whether it was only found in a folder.
fn list_files(paths: &[PathBuf]) -> Result<Vec<(PathBuf, bool)>> {
    let mut files = Vec::new();
    for path in paths {
        let Ok(entries) = std::fs::read_dir(path) else {
            files.push((path.clone(), false));
            continue;
        };
        let is_shown = |path: &PathBuf| !path.file_name().unwrap_or_default().to_string_lossy().starts_with(['.', '~']);
        let mut inside: Vec<PathBuf> = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.is_file())
            .filter(is_shown)
            .take(MOST_FILES + 1)
            .collect();
        inside.sort();
        files.extend(inside.into_iter().map(|path| (path, true)));
    }
    let bytes: u64 = files.iter().map(|(path, _)| path.metadata().map_or(0, |metadata| metadata.len())).sum();
    if files.len() > MOST_FILES || bytes > LARGEST_INPUT_MB * 1_000_000 {
        return Err(Fault::from(DataFault::TooMuch { files: MOST_FILES, megabytes: LARGEST_INPUT_MB }));
    }
    Ok(files)
}

/// Reads files, and the files in folders.
pub async fn read_measurements(
    paths: &[PathBuf],
    hints: &Hints,
    progress: Progress<'_>,
) -> std::result::Result<Measurements, Doubt> {
    let input =
        |(name, is_found): (PathBuf, bool)| Input { bytes: read_limited(&name, LARGEST_INPUT_MB), name, is_found };
    data::read(list_files(paths)?.into_iter().map(input), hints, progress).await
}

/// Returns the run, and the time that its steps took. The files appear only if the whole run succeeds.
pub async fn run_and_write(
    scenario: &Scenario,
    fields: Option<&Path>,
    readings: Option<&Path>,
    progress: Progress<'_>,
) -> Result<(Simulation, Duration)> {
    fields::check(scenario, fields, readings)?;
    let resolved = |path: &Path| path.canonicalize().or(std::path::absolute(path)).ok();
    if fields.zip(readings).is_some_and(|(fields, readings)| resolved(fields) == resolved(readings)) {
        refuse!(FileFault::SameFile);
    }
    let mut files = [fields.map(AtomicFile::create).transpose()?, readings.map(AtomicFile::create).transpose()?];
    let [fields, readings] = files.each_mut().map(|file| file.as_mut().map(AtomicFile::output));
    let scratch: NewScratch = || Ok(Box::new(tempfile::tempfile()?));
    let run = fields::write_run(scenario, fields, readings, scratch, progress).await?;
    files.into_iter().flatten().try_for_each(AtomicFile::finish)?;
    Ok(run)
}
