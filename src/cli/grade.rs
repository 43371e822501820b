//! `jamlab grade`

use super::output::{print, warn, with_progress};
use super::stop::{Result, refuse};
use crate::homework::grading::{by_question, by_student};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The lesson that was handed out: a name from `jamlab lessons`, a .ron file or a link
    lesson: PathBuf,
    /// The folder with the students' HTML files
    folder: PathBuf,
    /// Print one row for each student, with their points
    #[arg(long)]
    totals: bool,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let (lesson, paths) = (crate::disk::load_lesson(&self.lesson)?, std::slice::from_ref(&self.folder));
        if !self.folder.exists() {
            refuse!("{} does not exist. Name the folder with the students' HTML files", self.folder.display());
        }
        let sheets = with_progress(async |progress| crate::disk::mark(&lesson, paths, progress).await)??;
        let noted = sheets.iter().filter(|sheet| !sheet.note.is_empty()).count();
        if noted > 0 {
            warn(&format!("{noted} of {} files are not marked in full. Their rows say why", sheets.len()));
        }
        let table = if self.totals { by_student(&sheets) } else { by_question(&sheets) };
        print(|out| out.write_all(table.as_bytes()))
    }
}
