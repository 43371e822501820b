//! The end of a lesson: what has been answered, under which name, and what comes next.

use crate::app::state::action::Action;
use crate::app::state::files::{Export, FileAction, Purpose};
use crate::app::state::lesson_progress::{LessonAction, LessonProgress};
use crate::app::widgets::style::{ink, primary};
use crate::app::widgets::tokens::BODY;
use crate::chart::Ink;
use crate::language::{say, tr};
use crate::lesson::{Asks, LONGEST_NAME, Lesson, Student};
use eframe::egui::{Button, Id, Key, RichText, TextEdit, Ui};

pub fn name_form(ui: &mut Ui, progress: &LessonProgress, typed: &str) -> Option<LessonAction> {
    let (mut name, is_named) = (typed.to_owned(), !progress.work.student.name().is_empty());
    let label = ui.label(tr("Your name"));
    let field = TextEdit::singleline(&mut name).char_limit(LONGEST_NAME).desired_width(f32::INFINITY);
    // It takes the keys only as it appears, so that menus and dialogs can have them too.
    let id = Id::unique("name");
    let is_new = ui.ctx().read_response(id).is_none();
    let field = ui.add(field.id(id)).labelled_by(label.id);
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if is_new {
        field.request_focus();
    }
    let help =
        tr("Your name gives you numbers of your own, and stands on what you hand in. Each name has its own answers.");
    ui.label(RichText::new(help).size(BODY).weak());
    let student = Student::named(&name).ok();
    let row = ui.horizontal_wrapped(|ui| {
        let is_taken = ui.add_enabled(student.is_some(), primary(ui, tr("Go on"))).clicked() || is_entered;
        let is_declined =
            ui.button(if is_named || progress.shows_summary { tr("Cancel") } else { tr("Without a name") }).clicked();
        student.filter(|_| is_taken).map(LessonAction::Name).or(is_declined.then_some(LessonAction::Naming(None)))
    });
    row.inner.or(field.changed().then_some(LessonAction::Naming(Some(name))))
}

fn outcome(progress: &LessonProgress, index: usize) -> (String, Ink) {
    let (step, answer) = (&progress.lesson.steps[index], progress.work.answers.get(&index));
    let (question, colour) = match (step.asks(), progress.is_right(index)) {
        (Asks::Nothing, _) => (tr("no question"), Ink::Plain),
        _ if !progress.is_answered(index) => (tr("not answered"), Ink::Orange),
        (_, Some(true)) => (tr("✔ right"), Ink::Green),
        (Asks::Choice, _) => (tr("not right"), Ink::Orange),
        (_, Some(false)) => (tr("not right yet"), Ink::Orange),
        (Asks::Number, None) if progress.right_value(index).is_none() => (tr("being checked…"), Ink::Plain),
        (_, None) => (tr("answered"), Ink::Plain),
    };
    let goal = step.goal.as_ref().map(|_| match answer.is_some_and(|answer| answer.is_reached) {
        true => tr("goal reached"),
        false => tr("goal open"),
    });
    (goal.map_or(question.to_owned(), |goal| format!("{question} · {goal}")), colour)
}

pub fn show(ui: &mut Ui, progress: &LessonProgress) -> Option<Action> {
    let (lesson, name, mut chosen) = (&progress.lesson, progress.work.student.name(), None);
    let marked =
        || (0..lesson.steps.len()).filter(|&index| matches!(lesson.steps[index].asks(), Asks::Choice | Asks::Number));
    let (right, count) = (marked().filter(|&index| progress.is_right(index) == Some(true)).count(), marked().count());
    ui.label(if count > 0 {
        say!("Right answers: {right} of {count}", right, count)
    } else {
        tr("Summary").to_owned()
    });
    for index in 0..lesson.steps.len() {
        ui.horizontal_wrapped(|ui| {
            if ui.button(say!("Step {step}", step = index + 1)).clicked() {
                chosen = Some(Action::Lesson(LessonAction::GoTo(index)));
            }
            let (text, colour) = outcome(progress, index);
            ui.label(RichText::new(text).size(BODY).color(ink(ui, colour)));
        });
    }
    ui.separator();
    let naming = || Action::Lesson(LessonAction::Naming(Some(name.to_owned())));
    let whose = if name.is_empty() { tr("Give your name…").to_owned() } else { say!("Name: {name}", name) };
    chosen =
        ui.add(Button::new(whose).truncate()).on_hover_text(tr("Change the name")).clicked().then(naming).or(chosen);
    let hand_in = ui.add_enabled(!name.is_empty(), primary(ui, tr("Save the hand-in…")));
    let help = tr("One HTML file with your answers and figures, to send or to print");
    if hand_in.on_hover_text(help).on_disabled_hover_text(tr("Give your name first.")).clicked() {
        chosen = Some(Action::File(FileAction::Ask(Purpose::Export(
            Export::HandIn(lesson.clone(), progress.work.clone()),
            "html",
        ))));
    }
    if let Some(next) = lesson.next_in_course() {
        let begin = || Lesson::built_in(next).map(Action::begin_lesson);
        let title = say!("Next lesson: {title}", title = super::gallery::title_of_lesson(next));
        chosen = ui.add(Button::new(title).wrap()).clicked().then(begin).flatten().or(chosen);
    }
    ui.separator();
    let restart =
        ui.menu_button(tr("Start again…"), |ui| ui.button(tr("Forget my answers to this lesson")).clicked());
    (restart.inner == Some(true)).then_some(Action::Lesson(LessonAction::Restart)).or(chosen)
}
