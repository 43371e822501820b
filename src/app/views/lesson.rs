//! The panel that leads through a lesson.

use super::{lesson_question, lesson_summary, sliders};
use crate::app::state::action::Action;
use crate::app::state::lesson_progress::{LessonAction, LessonProgress};
use crate::app::state::store::State;
use crate::app::widgets::prose;
use crate::app::widgets::style::{colours, ink, primary};
use crate::app::widgets::tokens::{BODY, GAP, LEAD, MARGIN};
use crate::chart::Ink;
use crate::key::Key;
use crate::language::{say, tr};
use crate::lesson::{Asks, captions};
use eframe::egui::{self, Button, RichText, ScrollArea, Ui};

pub fn show(ui: &mut Ui, progress: &LessonProgress, state: &State) -> Vec<Action> {
    let moved = egui::Panel::bottom("steps").show(ui, |ui| {
        ui.add_space(0.5 * GAP);
        ui.horizontal(|ui| steps(ui, progress)).inner
    });
    // What a student reads first is at the top, and what an answer brings is at the bottom.
    let has_news = !progress.shows_summary && (progress.visit.prediction.is_some() || progress.visit.is_checked);
    let body = ScrollArea::vertical().id_salt((progress.index, progress.shows_summary)).auto_shrink(false);
    let body = body.stick_to_bottom(has_news).show(ui, |ui| {
        ui.add_space(0.5 * GAP);
        ui.spacing_mut().item_spacing.y = GAP + 2.0;
        if !state.is_small {
            ui.heading(tr(&progress.lesson.title));
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(LEAD));
        }
        if let Some(typed) = &progress.naming {
            return Vec::from_iter(lesson_summary::name_form(ui, progress, typed).map(Action::Lesson));
        }
        if progress.shows_summary {
            return Vec::from_iter(lesson_summary::show(ui, progress));
        }
        let named = text(ui, progress, false);
        question(ui, progress);
        let answered = lesson_question::answer(ui, progress, false);
        if progress.visit.is_explained {
            lesson_question::explanation(ui, progress);
            ui.separator();
        }
        named.into_iter().chain(answered).map(Action::Lesson).chain(task(ui, progress, state)).collect()
    });
    body.inner.into_iter().chain(moved.inner.map(Action::Lesson)).collect()
}

/// In three columns below the views.
pub fn present(ui: &mut Ui, progress: &LessonProgress, state: &State) -> Vec<Action> {
    let mut actions = Vec::new();
    ui.add_space(0.5 * GAP);
    ui.spacing_mut().item_spacing.x = MARGIN;
    ui.columns(3, |columns| {
        for (index, ui) in columns.iter_mut().enumerate() {
            // Beside the answer, the text and the question share a column.
            let size = if index == 0 && progress.visit.is_explained { BODY } else { LEAD };
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(size));
            let area = ScrollArea::vertical().id_salt((progress.index, index)).auto_shrink(false);
            area.show(ui, |ui| {
                ui.with_layout(Default::default(), |ui| match (index, progress.visit.is_explained) {
                    (0, false) => _ = text(ui, progress, true),
                    (1, false) => question(ui, progress),
                    (_, false) => {
                        actions.extend(lesson_question::answer(ui, progress, true).into_iter().map(Action::Lesson));
                        actions.extend(task(ui, progress, state));
                    }
                    (0, true) => {
                        text(ui, progress, true);
                        question(ui, progress);
                    }
                    (1, true) => lesson_question::explanation(ui, progress),
                    (_, true) => actions.extend(task(ui, progress, state)),
                })
            });
        }
    });
    actions
}

/// With the student's numbers that it does not name itself, and whose they are.
fn text(ui: &mut Ui, progress: &LessonProgress, is_presenting: bool) -> Option<LessonAction> {
    let (step, student) = (progress.step(), &progress.work.student);
    if !step.text.is_empty() {
        prose::label(ui, &progress.prose(&step.text), None);
    }
    let mut numbers = progress.lesson.numbers(progress.index, student);
    numbers.retain(|key, _| ![&step.text, &step.question].iter().any(|text| text.contains(&format!("{{{key}}}"))));
    if !numbers.is_empty() {
        ui.label(captions(&numbers, &progress.scenario));
    }
    if step.vary.is_empty() || is_presenting {
        return None;
    }
    let whose = match student.name() {
        "" => tr("Get numbers of your own…").to_owned(),
        name => say!("Numbers for {name}", name),
    };
    let button = ui.add(Button::new(RichText::new(whose).size(BODY).weak()).frame_when_inactive(false).truncate());
    button.on_hover_text(tr("Change the name")).clicked().then(|| LessonAction::Naming(Some(student.name().to_owned())))
}

fn question(ui: &mut Ui, progress: &LessonProgress) {
    prose::label(ui, &progress.prose(&progress.step().question), Some(colours(ui).accent));
}

fn steps(ui: &mut Ui, progress: &LessonProgress) -> Option<LessonAction> {
    let (index, count) = (progress.index, progress.lesson.steps.len());
    let before = index.checked_sub(usize::from(!progress.shows_summary));
    let is_back = ui.add_enabled(before.is_some(), Button::new(tr("Back"))).clicked();
    let mut action = before.filter(|_| is_back).map(LessonAction::GoTo);
    if !progress.shows_summary {
        let is_skipped =
            progress.step().asks() != Asks::Nothing && !progress.visit.is_explained && !progress.is_answered(index);
        let name = match index + 1 < count {
            _ if is_skipped => tr("Skip"),
            true => tr("Next"),
            false => tr("Finish"),
        };
        if ui.add(if progress.visit.is_explained { primary(ui, name) } else { Button::new(name) }).clicked() {
            action = Some(if index + 1 < count { LessonAction::GoTo(index + 1) } else { LessonAction::Summarise });
        }
        let place = ui.button(say!("{index} of {count}", count, index = index + 1));
        action = place.on_hover_text(tr("Summary")).clicked().then_some(LessonAction::Summarise).or(action);
    }
    // It stands apart, so that a second click on Finish does not meet it.
    let leave = ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| ui.button(tr("Leave")));
    leave.inner.clicked().then_some(LessonAction::Leave).or(action)
}

/// The goal, once the answer is known, and the sliders.
fn task(ui: &mut Ui, progress: &LessonProgress, state: &State) -> Vec<Action> {
    let (step, visit) = (progress.step(), &progress.visit);
    let goal = step.goal.as_ref().filter(|_| visit.is_explained);
    if let Some(goal) = goal {
        let text = progress.prose(&say!("Your turn. {text}", text = tr(&goal.text)));
        prose::label(ui, &text, Some(colours(ui).accent));
    }
    let names = step.sliders.iter().filter(|_| progress.shows_sliders());
    let keys: Vec<Key> =
        names.flat_map(|name| Key::named(name)).map(|key| state.session.settings.own_key(key)).collect();
    let actions = sliders::controls(ui, state, &keys);
    let Some(goal) = goal else { return actions };
    ui.vertical(|ui| {
        // A remark that comes and goes must not move the slider under the hand.
        ui.set_min_height(2.5 * LEAD);
        if visit.is_reached {
            let text = progress.prose(&say!("✔ Reached. {praise}", praise = tr(&goal.praise)));
            prose::label(ui, &text, Some(ink(ui, Ink::Green)));
        } else if let Some(shortfall) = &visit.shortfall {
            ui.colored_label(ink(ui, Ink::Orange), shortfall);
        }
    });
    actions
}
