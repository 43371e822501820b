//! `jamlab lessons`

use super::output::{note, print, print_list, with_progress};
use super::stop::{Result, Stop, refuse, worded};
use crate::Error;
use crate::export::table::{Cell, name_cell};
use crate::fault::Place;
use crate::homework::{check, trial};
use crate::lesson::{LESSONS, Lesson, Student};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// A built-in lesson to print, so that you can copy it; with --check or --solve, a file or a link too
    lesson: Option<PathBuf>,
    /// Run the lesson, and check its facts, its numbers and that its goals can be reached
    #[arg(long, requires = "lesson")]
    check: bool,
    /// Print this student's numbers and right answers as CSV
    #[arg(long, requires = "lesson", conflicts_with = "check", value_name = "NAME")]
    solve: Option<String>,
}

fn check(lesson: &Lesson) -> Result<()> {
    let findings = with_progress(async |progress| check::findings(lesson, progress).await)?;
    findings.notes.iter().for_each(|text| note(text));
    if !findings.faults.is_empty() {
        let faults: Vec<String> = findings.faults.iter().map(worded).collect();
        return Err(Stop(Error::Failure(format!("the lesson does not hold:\n{}", faults.join("\n")))));
    }
    print(|out| writeln!(out, "All {} steps hold.", lesson.steps.len()))
}

fn solve(lesson: &Lesson, student: &Student) -> Result<()> {
    let mut table = "step,key,value\n".to_owned();
    for (index, step) in lesson.steps.iter().enumerate() {
        let numbers = lesson.numbers(index, student);
        let mut rows: Vec<(&str, f64)> = numbers.iter().map(|(key, value)| (&key[..], *value)).collect();
        if let Some(number) = &step.number {
            let right = with_progress(async |progress| trial::right_value(step, number, &numbers, progress).await)?;
            rows.push(("answer", right.map_err(|fault| fault.within(Place::Step(index + 1)))?));
        }
        table
            .extend(rows.into_iter().map(|(key, value)| format!("{},{},{}\n", index + 1, name_cell(key), Cell(value))));
    }
    print(|out| out.write_all(table.as_bytes()))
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
        match (&self.solve, LESSONS.iter().find(|(name, _)| source == Path::new(name))) {
            _ if self.check => check(&lesson),
            (Some(name), _) => solve(&lesson, &Student::named(name)?),
            (None, Some((_, text))) => print(|out| out.write_all(text.as_bytes())),
            (None, None) => refuse!("that is a file of yours. Add --check to test it"),
        }
    }
}
