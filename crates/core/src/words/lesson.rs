//! Sentences for the faults of lessons.

use super::quoted;
use crate::fault::LessonFault;
use crate::language::{say, tr};

pub fn of_lesson(fault: &LessonFault) -> String {
    use LessonFault::*;
    match fault {
        PresetAndScenario => tr("it has both `preset` and `scenario`. Remove one").into(),
        NoPreset { typed, nearest } => {
            say!("{typed} is no preset. The nearest is `{nearest}`", typed = quoted(typed), nearest)
        }
        NoSuchAnswer { answer, choices } => {
            say!("`answer` is {answer}, but must be the number of a choice, from 1 to {choices}", answer, choices)
        }
        NoLessonOrFile { nearest, typed } => {
            say!("{typed} is neither a lesson nor a file. The nearest is `{nearest}`", nearest, typed = quoted(typed))
        }
        StepCount { count, most } => say!("it has {count} steps, but must have from 1 to {most}", count, most),
        NoQuantity { typed, nearest } => {
            say!("{typed} is no quantity. The nearest is `{nearest}`", typed = quoted(typed), nearest)
        }
        FalseCheck { name, found, range } => say!(
            "`{name}` is {found}, not from {low} to {high}",
            name,
            found = found.map_or(tr("none").to_owned(), |value| format!("{value:.3}")),
            low = range.0,
            high = range.1
        ),
        IdleGoal => tr("the goal is reached without doing anything").into(),
        Syntax { cause } => say!(
            "{cause}. A lesson looks like `(title: \"…\", steps: [(text: \"…\")])`, and each backslash in a text is written twice",
            cause
        ),
        NoLessonInLink => tr("the link carries a scenario, but no lesson. Copy a link while the lesson is open").into(),
        EmptyChoice => tr("a choice is empty. Give it a text, or remove it").into(),
        TwoQuestions => {
            tr("it has more than one of `choices`, `number` and `free_text`. Give each a step of its own").into()
        }
        TooManyVaried { most } => say!("`vary` has more than the limit of {most} keys. Remove some", most),
        BadRange { key } => say!(
            "{key} cannot vary so. It must be a number, and its range must rise in steps above 0, as (700, 1100, 50) does",
            key = quoted(key)
        ),
        NoValue { quantity, at_s } => say!(
            "{quantity} has no value at {at_s} s. Ask for another time, or another quantity",
            quantity = quoted(quantity),
            at_s
        ),
        BadName { limit } => say!("a name must have from 1 to {limit} characters", limit),
        LongText { limit } => say!("a text has more than the limit of {limit} characters. Split the step", limit),
        NoHandIn => tr("it is no hand-in of jamlab. Ask for the HTML file that the lesson's summary saves").into(),
        DamagedHandIn => tr("it is damaged or cut short. Ask for it again").into(),
        OtherLesson { title } => say!("it is of another lesson, {title}", title = quoted(title)),
        Superseded { file } => say!("its student has handed in again, and {file} is marked", file = quoted(file)),
        ChangedStep => tr("it has changed since it was answered. Mark with the lesson that was handed out").into(),
        NoHandIns => tr("it holds no files to mark. Name the folder with the students' HTML files").into(),
        TooManyHandIns { limit } => say!("it holds more than the limit of {limit} files. Mark them in parts", limit),
        NothingToMarkBy => tr("to mark hand-ins, open their lesson first").into(),
        LostBackslash => {
            tr("a formula has a single backslash. In a file, write each one twice, as in `\\\\rho`").into()
        }
        BadFormula { formula } => say!(
            "the formula {formula} cannot be read. Check its braces, and that each command has its arguments",
            formula = quoted(formula)
        ),
        LargeFormula { formula, limit } => say!(
            "the formula {formula} is too large. Keep it within {limit} characters, and nest it less deeply",
            formula = quoted(formula),
            limit
        ),
        UnknownCommand { formula, command } => say!(
            "{command} is unknown in the formula {formula}. Check its spelling",
            command = quoted(command),
            formula = quoted(formula)
        ),
    }
}
