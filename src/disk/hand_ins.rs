//! The files that students have handed in.

use super::files::{files_in, folders_in};
use super::read_limited;
use crate::bytes::has_extension;
use crate::data::is_shown;
use crate::fault::{Fault, LessonFault, Place, Result};
use crate::homework::grading::{self, Sheet};
use crate::homework::hand_in::{self, LARGEST_HAND_IN_MB};
use crate::job::Progress;
use crate::lesson::Lesson;
use std::path::{Path, PathBuf};

const MOST_HAND_INS: usize = 5000;

fn is_page(path: &Path) -> bool {
    has_extension(path, "html") || has_extension(path, "htm")
}

/// Course sites give each student a folder. The lesson and earlier marks may lie among the hand-ins.
fn files_of(path: &Path) -> Vec<PathBuf> {
    let Some(own) = files_in(path) else { return vec![path.to_owned()] };
    let deeper = folders_in(path).filter(|folder| is_shown(folder)).flat_map(|folder| files_in(&folder)).flatten();
    let is_meant = |file: &PathBuf| is_shown(file) && !has_extension(file, "ron") && !has_extension(file, "csv");
    own.chain(deeper).filter(is_meant).take(MOST_HAND_INS + 1).collect()
}

/// Whether most of these files, and of those in these folders, are pages.
pub fn are_hand_ins(paths: &[PathBuf]) -> bool {
    let files: Vec<PathBuf> =
        paths.iter().flat_map(|path| files_in(path).map_or(vec![path.clone()], |own| own.take(50).collect())).collect();
    2 * files.iter().filter(|file| is_page(file)).count() > files.len()
}

/// Marks files, and the files in folders.
pub async fn mark(lesson: &Lesson, paths: &[PathBuf], progress: Progress<'_>) -> Result<Vec<Sheet>> {
    let files: Vec<(&PathBuf, PathBuf)> =
        paths.iter().flat_map(|path| files_of(path).into_iter().map(move |file| (path, file))).collect();
    if !(1..=MOST_HAND_INS).contains(&files.len()) {
        let cause = if files.is_empty() {
            LessonFault::NoHandIns
        } else {
            LessonFault::TooManyHandIns { limit: MOST_HAND_INS }
        };
        return Err(Fault::from(cause).within(Place::File(paths.first().cloned().unwrap_or_default())));
    }
    let mut read = Vec::new();
    for (folder, file) in &files {
        let name = file.strip_prefix(folder).ok().filter(|_| *folder != file).unwrap_or(file).display().to_string();
        read.push((name, read_limited(file, LARGEST_HAND_IN_MB).and_then(|bytes| hand_in::read(&bytes))));
        progress.report(0.2 * read.len() as f64 / files.len() as f64).await;
    }
    Ok(grading::mark(lesson, read, progress.part(0.2, 1.0)).await)
}
