//! GMNS networks, from their folder or one of their files.

use super::files::files_in;
use super::read_text;
use crate::data::gmns::{self, Choices, Files};
use crate::fault::{Fault, Place, Remark, Result};
use crate::scenario::Scenario;
use std::path::{Path, PathBuf};

const LARGEST_TABLE_MB: u64 = 100;

fn is_named(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))
}

fn folder_of(path: &Path) -> &Path {
    if files_in(path).is_some() {
        path
    } else {
        path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
    }
}

fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    files_in(folder)?.find(|path| is_named(path, name))
}

pub fn is_network(path: &Path) -> bool {
    ["node.csv", "link.csv"].iter().any(|name| is_named(path, name) || find(path, name).is_some())
}

pub fn read_network(path: &Path, choices: &Choices, base: &Scenario) -> Result<(Scenario, Vec<Remark>)> {
    let (folder, in_file) = (folder_of(path), |path: &Path, fault: Fault| fault.within(Place::File(path.to_owned())));
    let found = gmns::TABLES.into_iter().filter_map(|name| Some((name, find(folder, name)?)));
    let text = |(name, file): (&'static str, PathBuf)| {
        Ok((name, read_text(&file, LARGEST_TABLE_MB).map_err(|fault| in_file(&file, fault))?))
    };
    let files: Files = found.map(text).collect::<Result<_>>()?;
    gmns::read(&files, choices, base).map_err(|fault| in_file(folder, fault))
}
