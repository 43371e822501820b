//! `jamlab lessons`

use super::output::{print, print_list};
use super::stop::{Result, Stop, refuse};
use crate::Error;
use crate::lesson::LESSONS;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// A built-in lesson to print, so that you can copy it; with --check, a file too
    lesson: Option<PathBuf>,
    /// Run the lesson, and check its facts and that its goals can be reached
    #[arg(long, requires = "lesson")]
    check: bool,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let Some(source) = &self.lesson else {
            return print_list(
                LESSONS
                    .iter()
                    .map(|(name, _)| Ok((*name, crate::disk::load_lesson(Path::new(name))?.title)))
                    .collect::<Result<_>>()?,
            );
        };
        let lesson = crate::disk::load_lesson(source)?;
        if !self.check {
            let Some((_, text)) = LESSONS.iter().find(|(name, _)| source == Path::new(name)) else {
                refuse!("that is a file of yours. Add --check to test it")
            };
            return print(|out| out.write_all(text.as_bytes()));
        }
        match crate::homework::check::faults(&lesson) {
            faults if faults.is_empty() => print(|out| writeln!(out, "All {} steps hold.", lesson.steps.len())),
            faults => Err(Stop(Error::Failure(format!(
                "the lesson does not hold:\n{}",
                faults.iter().map(super::stop::worded).collect::<Vec<_>>().join("\n")
            )))),
        }
    }
}
