//! Marks hand-ins by running their steps again. Nothing that a file says of right and wrong is believed.

use super::trial::right_value;
use super::work::{Answer, Work};
use crate::export::table::{Cell, name_cell};
use crate::fault::{LessonFault, Result};
use crate::job::Progress;
use crate::language::tr;
use crate::lesson::answer::Verdict;
use crate::lesson::{Asks, Lesson, Numbers, Step, filled};
use crate::words;
use std::collections::BTreeMap;

/// A file's name, and the work in it.
pub type HandIn = (String, Result<Work>);

/// One question of one student. The cells are ready for CSV.
struct Row {
    step: usize,
    answer: String,
    right: String,
    correct: Option<bool>,
}

/// The marks of one file.
pub struct Sheet {
    /// The file's name, if it cannot be marked.
    pub student: String,
    rows: Vec<Row>,
    /// Why the file or one of its steps is not marked.
    pub note: String,
}

/// What a step comes to with one set of numbers.
struct Solution {
    fingerprint: u64,
    choices: Vec<String>,
    value: Option<f64>,
}

async fn solve(step: &Step, numbers: &Numbers, progress: Progress<'_>) -> Result<Solution> {
    let (scenario, mut value) = (step.scenario_with(numbers)?, None);
    if let Some(number) = &step.number {
        value = Some(right_value(step, number, numbers, progress).await?);
    }
    let choices = step.choices.iter().map(|text| Ok(filled(text, &scenario)?.plain())).collect::<Result<_>>()?;
    Ok(Solution { fingerprint: step.fingerprint(numbers)?, choices, value })
}

impl Sheet {
    /// The right answers, and the questions that were marked. `None` if the file was not.
    pub fn points(&self) -> Option<[usize; 2]> {
        let marks = self.rows.iter().filter_map(|row| row.correct);
        (self.note.is_empty() || !self.rows.is_empty())
            .then(|| [marks.clone().filter(|&own| own).count(), marks.count()])
    }

    fn mark(&mut self, index: usize, step: &Step, answer: Option<&Answer>, solution: &Result<Solution>) {
        let typed = answer.map_or("", |answer| answer.text.trim());
        let mut row = Row { step: index + 1, answer: name_cell(typed), right: String::new(), correct: None };
        let is_outdated = |solution: &Solution| {
            answer.is_some_and(|answer| answer.is_given(step.asks()) && answer.fingerprint != solution.fingerprint)
        };
        match solution {
            Ok(solution) if !is_outdated(solution) => {
                if let Some((number, right)) = step.number.as_ref().zip(solution.value) {
                    let judgement = number.judge(typed, right);
                    row.answer = judgement.value.map_or(row.answer, |value| Cell(value).to_string());
                    (row.right, row.correct) = (Cell(right).to_string(), Some(judgement.verdict == Verdict::Right));
                } else if step.asks() == Asks::Choice {
                    let text =
                        |choice: usize| name_cell(solution.choices.get(choice.wrapping_sub(1)).map_or("", |own| own));
                    let chosen = answer.and_then(|answer| answer.choice).unwrap_or(0);
                    (row.answer, row.right, row.correct) =
                        (text(chosen), text(step.answer), Some(chosen == step.answer));
                }
            }
            _ => {
                let cause = solution.as_ref().err().cloned().unwrap_or_else(|| LessonFault::ChangedStep.into());
                self.note = words::fault(&cause.within(crate::fault::Place::Step(index + 1)));
                row.right = name_cell(&self.note);
            }
        }
        self.rows.push(row);
    }
}

/// Of one student's files, the last written counts. The others say which one that is.
fn screened(lesson: &Lesson, files: Vec<HandIn>) -> Vec<HandIn> {
    let of_lesson = |work: Work| match work.title == lesson.title {
        true => Ok(work),
        false => Err(LessonFault::OtherLesson { title: work.title }.into()),
    };
    let mut files: Vec<HandIn> = files.into_iter().map(|(name, work)| (name, work.and_then(of_lesson))).collect();
    files.sort_by_cached_key(|(name, work)| {
        let own = work.as_ref().map(|work| (work.student.identity(), std::cmp::Reverse(work.changed_ms)));
        (own.map_err(drop), name.clone())
    });
    let mut latest: BTreeMap<String, String> = BTreeMap::new();
    for (name, work) in &mut files {
        let Ok(identity) = work.as_ref().map(|work| work.student.identity()) else { continue };
        let file = latest.entry(identity).or_insert_with(|| name.clone());
        if file != name {
            *work = Err(LessonFault::Superseded { file: file.clone() }.into());
        }
    }
    files.sort_by_key(|file| file.1.is_err());
    files
}

/// By name, with the files that cannot be marked last. Students with the same numbers share a run.
pub async fn mark(lesson: &Lesson, files: Vec<HandIn>, progress: Progress<'_>) -> Vec<Sheet> {
    let files = screened(lesson, files);
    let questions = || lesson.steps.iter().enumerate().filter(|(_, step)| step.asks() != Asks::Nothing);
    let case = |index: usize, work: &Work| {
        let numbers = lesson.numbers(index, &work.student);
        ((index, Vec::from_iter(numbers.values().map(|number| number.to_bits()))), numbers)
    };
    let works = files.iter().flat_map(|file| &file.1);
    let cases: BTreeMap<_, _> = works.flat_map(|work| questions().map(move |(index, _)| case(index, work))).collect();
    let runs = cases.iter().map(|((index, _), numbers)| solve(&lesson.steps[*index], numbers, progress));
    let solutions: BTreeMap<_, _> = cases.keys().zip(progress.all_counted(runs.collect()).await).collect();
    let sheet = |(name, work): &HandIn| match work {
        Err(fault) => Sheet { student: name.clone(), rows: Vec::new(), note: words::fault(fault) },
        Ok(work) => {
            let mut sheet = Sheet { student: work.student.name().to_owned(), rows: Vec::new(), note: String::new() };
            for (index, step) in questions() {
                sheet.mark(index, step, work.answers.get(&index), &solutions[&case(index, work).0]);
            }
            sheet
        }
    };
    files.iter().map(sheet).collect()
}

/// A row for each question of each student, and one for each file that is not marked.
pub fn by_question(sheets: &[Sheet]) -> String {
    let mut table = "student,step,answer,right,correct\n".to_owned();
    for sheet in sheets {
        let student = name_cell(&sheet.student);
        if sheet.points().is_none() {
            table += &format!("{student},,{},,\n", name_cell(&format!("{}: {}", tr("not marked"), sheet.note)));
        }
        for Row { step, answer, right, correct } in &sheet.rows {
            let correct = correct.map_or("", |is_correct| if is_correct { "1" } else { "0" });
            table += &format!("{student},{step},{answer},{right},{correct}\n");
        }
    }
    table
}

pub fn by_student(sheets: &[Sheet]) -> String {
    let row = |sheet: &Sheet| {
        let points = sheet.points().map_or(",".to_owned(), |[points, most]| format!("{points},{most}"));
        format!("{},{points},{}\n", name_cell(&sheet.student), name_cell(&sheet.note))
    };
    std::iter::once("student,points,out_of,note\n".to_owned()).chain(sheets.iter().map(row)).collect()
}
