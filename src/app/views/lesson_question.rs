//! How a step's question is answered, and what the answer brings.

use crate::app::state::lesson_progress::{LessonAction, LessonProgress};
use crate::app::widgets::prose;
use crate::app::widgets::style::{ink, primary, show_fault};
use crate::chart::Ink;
use crate::language::{decimal, say, tr};
use crate::lesson::answer::{Judgement, LONGEST_ANSWER, Verdict};
use crate::lesson::{Asks, LONGEST_TEXT, Number, rounded, unit_of};
use eframe::egui::{Id, Key, Response, TextEdit, Ui};

/// A presentation has no fields to type in.
pub fn answer(ui: &mut Ui, progress: &LessonProgress, is_presenting: bool) -> Vec<LessonAction> {
    let (step, is_open) = (progress.step(), !progress.visit.is_explained);
    match (step.asks(), &step.number) {
        (Asks::Choice, _) if is_open => Vec::from_iter(choices(ui, progress)),
        _ if is_open && is_presenting => Vec::from_iter(show_button(ui)),
        (_, Some(number)) if is_open => number_form(ui, progress, number),
        // The field stays, so that keys which follow the answer are no shortcuts.
        (_, Some(_)) if !is_presenting && progress.visit.is_checked => {
            field(ui, TextEdit::singleline(&mut progress.typed()).desired_width(f32::INFINITY), progress);
            Vec::new()
        }
        (Asks::FreeText, _) => text_form(ui, progress),
        _ => Vec::new(),
    }
}

fn show_button(ui: &mut Ui) -> Option<LessonAction> {
    ui.button(tr("Show the answer")).clicked().then_some(LessonAction::Explain)
}

fn choices(ui: &mut Ui, progress: &LessonProgress) -> Option<LessonAction> {
    let choices = &progress.step().choices;
    if let Some(chosen) = progress.visit.prediction {
        if let Some(choice) = progress.step().choice(chosen) {
            prose::label(ui, &progress.prose(&say!("You say: {choice}", choice = tr(choice))), None);
        }
        ui.label(tr("Watch what happens."));
        return show_button(ui);
    }
    let mut order = progress.lesson.order_of_choices(progress.index, &progress.work.student);
    order.retain(|choice| prose::button(ui, &progress.prose(&choices[choice - 1])).clicked());
    order.pop().map(LessonAction::Predict)
}

fn with_unit(value: f64, number: &Number) -> String {
    let digits = decimal(rounded(value, 4).to_string()).replace('-', "−");
    format!("{digits}\u{a0}{}", unit_of(&number.quantity)).trim_end().to_owned()
}

fn remark(Judgement { verdict, value }: &Judgement, number: &Number) -> String {
    let (read, unit) = (value.map(|value| with_unit(value, number)).unwrap_or_default(), unit_of(&number.quantity));
    match verdict {
        Verdict::Right | Verdict::Wrong => say!("Not yet: it is not {read}.", read),
        Verdict::WrongSign if number.quantity.contains("speed") => {
            tr("Not yet. Check the sign: downstream is positive, and upstream negative.").to_owned()
        }
        Verdict::WrongSign => tr("Not yet. Check the sign.").to_owned(),
        Verdict::WrongUnit => say!("Not yet. Check the unit: this was read as {read}.", read),
        Verdict::OtherKind if unit.is_empty() => {
            tr("Not yet. The answer is a plain number, without a unit.").to_owned()
        }
        Verdict::OtherKind => say!("Not yet. That is another kind of quantity than one in {unit}.", unit),
        Verdict::UnknownUnit(typed) => {
            say!("“{typed}” is no known unit. Type one number, with or without its unit.", typed)
        }
        Verdict::NoNumber => tr("Type one number, with or without its unit.").to_owned(),
    }
}

fn field(ui: &mut Ui, edit: TextEdit<'_>, progress: &LessonProgress) -> Response {
    let field = ui.add(edit.id(Id::unique("answer").with(progress.index)).hint_text(tr("Your answer")));
    ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(tr("Your answer")));
    field
}

fn number_form(ui: &mut Ui, progress: &LessonProgress, number: &Number) -> Vec<LessonAction> {
    let (mut typed, mut actions) = (progress.typed().to_owned(), Vec::new());
    ui.horizontal(|ui| {
        let field =
            field(ui, TextEdit::singleline(&mut typed).char_limit(LONGEST_ANSWER).desired_width(130.0), progress);
        ui.label(unit_of(&number.quantity));
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if is_entered {
            field.request_focus();
        }
        actions.extend(field.changed().then_some(LessonAction::Type(typed)));
        actions.extend((ui.add(primary(ui, tr("Check"))).clicked() || is_entered).then_some(LessonAction::Check));
    });
    match (progress.right_value(progress.index), progress.judgement(progress.index)) {
        (Some(Err(fault)), _) => show_fault(ui, Some(fault)),
        _ if !progress.visit.is_checked => {
            let percent = decimal(rounded(100.0 * number.within, 3).to_string());
            ui.weak(say!("It may be off by {percent} %. Play runs the road.", percent));
        }
        (_, Some(judgement)) if judgement.verdict != Verdict::Right => {
            ui.colored_label(ink(ui, Ink::Orange), remark(&judgement, number));
            if judgement.value.is_some() && !progress.step().hint.is_empty() {
                prose::label(ui, &progress.prose(&progress.step().hint), None);
            }
        }
        _ => _ = ui.weak(tr("The simulation is working it out…")),
    }
    actions
}

fn text_form(ui: &mut Ui, progress: &LessonProgress) -> Vec<LessonAction> {
    let mut typed = progress.typed().to_owned();
    let edit = TextEdit::multiline(&mut typed).char_limit(LONGEST_TEXT).desired_width(f32::INFINITY);
    let is_changed = field(ui, edit, progress).changed();
    let is_done =
        !progress.visit.is_explained && ui.add_enabled(!typed.trim().is_empty(), primary(ui, tr("Done"))).clicked();
    is_changed
        .then_some(LessonAction::Type(typed))
        .into_iter()
        .chain(is_done.then_some(LessonAction::Explain))
        .collect()
}

pub fn explanation(ui: &mut Ui, progress: &LessonProgress) {
    let (step, visit) = (progress.step(), &progress.visit);
    let of_number = step.number.as_ref().zip(progress.right_value(progress.index).and_then(|own| own.as_ref().ok()));
    let of_choice = step.choice(step.answer).map(|choice| tr(choice).to_owned());
    if let Some(answer) = of_choice.or(of_number.map(|(number, right)| with_unit(*right, number))) {
        let (verdict, colour) = match visit.prediction {
            Some(chosen) if visit.is_checked || (chosen > 0 && chosen == step.answer) => (tr("Right"), Ink::Green),
            Some(1..) => (tr("Not quite. The answer"), Ink::Orange),
            _ => (tr("The answer"), Ink::Plain),
        };
        prose::label(ui, &progress.prose(&format!("{verdict}: {answer}")), Some(ink(ui, colour)));
    }
    prose::label(ui, &progress.prose(&step.explanation), None);
}
