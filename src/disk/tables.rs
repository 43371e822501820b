//! Measurements from files and folders, and a run's tables to files.

use super::files::{AtomicFile, files_in, scratch, source};
use crate::Simulation;
use crate::data::{self, Hints, Input, MOST_FILES, Measurements, ReadError};
use crate::export::fields;
use crate::export::rows::Table;
use crate::fault::{FileFault, Place, Result, refuse};
use crate::job::Progress;
use crate::scenario::Scenario;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Each file, with whether it was only found in a folder.
fn list_files(paths: &[PathBuf]) -> Vec<(PathBuf, bool)> {
    let mut files = Vec::new();
    for path in paths {
        let Some(entries) = files_in(path) else {
            files.push((path.clone(), false));
            continue;
        };
        let mut inside: Vec<PathBuf> = entries.filter(|path| data::is_shown(path)).take(MOST_FILES + 1).collect();
        inside.sort();
        files.extend(inside.into_iter().map(|path| (path, true)));
    }
    files
}

fn input((name, is_found): (PathBuf, bool)) -> Result<Input> {
    Ok(Input { source: source(&name).map_err(|fault| fault.within(Place::File(name.clone())))?, name, is_found })
}

/// Reads files, and the files in folders.
pub async fn read_measurements(
    paths: &[PathBuf],
    hints: &Hints,
    progress: Progress<'_>,
) -> std::result::Result<Measurements, ReadError> {
    let list = hints.station_list.clone().map(|path| (path, false));
    data::read(list.into_iter().chain(list_files(paths)).map(input).collect::<Result<_>>()?, hints, progress).await
}

/// Returns the run, and the time that its steps took. The files appear only if the whole run succeeds.
pub async fn run_and_write(
    scenario: &Scenario,
    tables: &[(Table, &Path)],
    progress: Progress<'_>,
) -> Result<(Simulation, Duration)> {
    let resolved = |path: &Path| {
        let path = super::files::followed(path).unwrap_or_else(|| path.to_owned()).into_os_string();
        // The usual file systems of these two ignore case.
        if cfg!(any(windows, target_os = "macos")) { path.to_string_lossy().to_lowercase().into() } else { path }
    };
    for (index, &(table, path)) in tables.iter().enumerate() {
        table.check(scenario, path)?;
        if tables[..index].iter().any(|(_, earlier)| resolved(earlier) == resolved(path)) {
            refuse!(FileFault::SameFile);
        }
    }
    let mut files = tables.iter().map(|(_, path)| AtomicFile::create(path)).collect::<Result<Vec<_>>>()?;
    let outputs = tables.iter().zip(&mut files).map(|((table, _), file)| (*table, file.output())).collect();
    let run = fields::write_run(scenario, outputs, scratch, progress).await?;
    files.into_iter().try_for_each(AtomicFile::finish)?;
    Ok(run)
}
