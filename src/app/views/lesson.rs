//! The panel that leads through a lesson.

use super::sliders;
use crate::app::state::action::Action;
use crate::app::state::lesson_progress::{LessonAction, LessonProgress};
use crate::app::state::store::State;
use crate::app::widgets::style::{colours, ink, primary};
use crate::app::widgets::tokens::{BODY, GAP, LEAD, MARGIN, TOUCH_HEIGHT};
use crate::chart::Ink;
use crate::key::Key;
use crate::language::{say, tr};
use eframe::egui::{self, Button, RichText, ScrollArea, Ui};

pub fn show(ui: &mut Ui, lesson_progress: &LessonProgress, state: &State) -> Vec<Action> {
    let moved = egui::Panel::bottom("steps").show(ui, |ui| {
        ui.add_space(0.5 * GAP);
        ui.horizontal(|ui| steps(ui, lesson_progress)).inner
    });
    let body = ScrollArea::vertical().id_salt(lesson_progress.index).auto_shrink(false).stick_to_bottom(true);
    let body = body.show(ui, |ui| {
        ui.add_space(0.5 * GAP);
        ui.spacing_mut().item_spacing.y = GAP + 2.0;
        if !state.is_small {
            ui.heading(tr(&lesson_progress.lesson.title));
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(LEAD));
        }
        ui.label(tr(&lesson_progress.step().text));
        let asked = ask(ui, lesson_progress);
        if lesson_progress.is_explained {
            explanation(ui, lesson_progress);
            ui.separator();
        }
        asked.map(Action::Lesson).into_iter().chain(task(ui, lesson_progress, state)).collect::<Vec<_>>()
    });
    body.inner.into_iter().chain(moved.inner.map(Action::Lesson)).collect()
}

/// In three columns below the views.
pub fn present(ui: &mut Ui, lesson_progress: &LessonProgress, state: &State) -> Vec<Action> {
    let mut actions = Vec::new();
    ui.add_space(0.5 * GAP);
    ui.spacing_mut().item_spacing.x = MARGIN;
    ui.columns(3, |columns| {
        for (index, ui) in columns.iter_mut().enumerate() {
            // Beside the answer, the text and the question share a column.
            let size = if index == 0 && lesson_progress.is_explained { BODY } else { LEAD };
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(size));
            let area = ScrollArea::vertical().id_salt((lesson_progress.index, index)).auto_shrink(false);
            area.show(ui, |ui| {
                ui.with_layout(Default::default(), |ui| match (index, lesson_progress.is_explained) {
                    (0, false) => _ = ui.label(tr(&lesson_progress.step().text)),
                    (1, false) => {
                        _ = ui.label(RichText::new(tr(&lesson_progress.step().question)).color(colours(ui).accent))
                    }
                    (_, false) => actions.extend(question(ui, lesson_progress).map(Action::Lesson)),
                    (0, true) => {
                        ui.label(tr(&lesson_progress.step().text));
                        ask(ui, lesson_progress);
                    }
                    (1, true) => explanation(ui, lesson_progress),
                    (_, true) => actions.extend(task(ui, lesson_progress, state)),
                })
            });
        }
    });
    actions
}

/// The question, and its choices until it is answered.
fn ask(ui: &mut Ui, lesson_progress: &LessonProgress) -> Option<LessonAction> {
    ui.label(RichText::new(tr(&lesson_progress.step().question)).color(colours(ui).accent));
    if lesson_progress.is_explained { None } else { question(ui, lesson_progress) }
}

fn steps(ui: &mut Ui, lesson_progress: &LessonProgress) -> Option<LessonAction> {
    let (index, count) = (lesson_progress.index, lesson_progress.lesson.steps.len());
    let back = ui.add_enabled(index > 0, Button::new(tr("Back"))).clicked().then(|| LessonAction::GoTo(index - 1));
    let next = ui
        .add_enabled(
            index + 1 < count,
            if lesson_progress.is_explained { primary(ui, tr("Next")) } else { Button::new(tr("Next")) },
        )
        .clicked()
        .then_some(LessonAction::GoTo(index + 1));
    ui.label(say!("{index} of {count}", count, index = index + 1));
    ui.button(tr("Leave")).clicked().then_some(LessonAction::Leave).or(back).or(next)
}

fn question(ui: &mut Ui, lesson_progress: &LessonProgress) -> Option<LessonAction> {
    if !lesson_progress.waits_for_prediction() {
        let choice =
            lesson_progress.prediction.and_then(|chosen| lesson_progress.step().choices.get(chosen.checked_sub(1)?));
        choice.into_iter().for_each(|choice| _ = ui.label(say!("You say: {choice}", choice = tr(choice))));
        ui.label(tr("Watch what happens."));
        return ui.button(tr("Show the answer")).clicked().then_some(LessonAction::Explain);
    }
    let mut chosen = None;
    for (index, choice) in lesson_progress.step().choices.iter().enumerate() {
        if ui.add(Button::new(tr(choice)).wrap().min_size([ui.available_width(), TOUCH_HEIGHT].into())).clicked() {
            chosen = Some(LessonAction::Predict(index + 1));
        }
    }
    chosen
}

fn explanation(ui: &mut Ui, lesson_progress: &LessonProgress) {
    let step = lesson_progress.step();
    if let Some(answer) = step.choices.get(step.answer.wrapping_sub(1)) {
        let (verdict, colour) = match lesson_progress.prediction {
            Some(chosen) if chosen == step.answer => (tr("Right"), Ink::Green),
            Some(1..) => (tr("Not quite. The answer"), Ink::Orange),
            _ => (tr("The answer"), Ink::Plain),
        };
        ui.label(RichText::new(format!("{verdict}: {}", tr(answer))).color(ink(ui, colour)));
    }
    ui.label(tr(&step.explanation));
}

/// The goal and the sliders, once the answer is known.
fn task(ui: &mut Ui, lesson_progress: &LessonProgress, state: &State) -> Vec<Action> {
    let step = lesson_progress.step();
    if !lesson_progress.is_explained {
        return Vec::new();
    }
    if let Some(goal) = &step.goal {
        ui.label(RichText::new(say!("Your turn. {text}", text = tr(&goal.text))).color(colours(ui).accent));
    }
    let keys: Vec<Key> =
        step.sliders.iter().flat_map(|name| Key::named(name)).map(|key| state.session.settings.own_key(key)).collect();
    let actions = sliders::controls(ui, state, &keys);
    if let Some(goal) = step.goal.as_ref().filter(|_| lesson_progress.is_reached) {
        ui.label(RichText::new(say!("✔ Reached. {praise}", praise = tr(&goal.praise))).color(ink(ui, Ink::Green)));
    }
    actions
}
