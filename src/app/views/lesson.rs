//! The panel that leads through a lesson.

use super::sliders;
use crate::app::state::action::Action;
use crate::app::state::lesson_progress::{LessonAction, LessonProgress};
use crate::app::state::store::State;
use crate::app::widgets::style::ink;
use crate::chart::Ink;
use crate::key::Key;
use crate::language::{say, tr};
use eframe::egui::{self, Button, RichText, ScrollArea, Ui};

pub fn show(ui: &mut Ui, lesson_progress: &LessonProgress, state: &State) -> Vec<Action> {
    let moved = egui::Panel::bottom("steps")
        .show(ui, |ui| {
            ui.add_space(4.0);
            ui.horizontal(|ui| steps(ui, lesson_progress)).inner
        })
        .inner;
    let body =
        ScrollArea::vertical().id_salt(lesson_progress.index).auto_shrink(false).stick_to_bottom(true).show(ui, |ui| {
            ui.add_space(4.0);
            ui.spacing_mut().item_spacing.y = 8.0;
            ui.heading(tr(&lesson_progress.lesson.title));
            // Presentation mode enlarges everything, and leaves less room.
            if state.slide.is_none() {
                ui.style_mut().override_font_id = Some(egui::FontId::proportional(14.5));
            }
            ui.label(tr(&lesson_progress.step().text));
            ui.add_space(4.0);
            ui.label(RichText::new(tr(&lesson_progress.step().question)).color(ink(ui, Ink::Blue)));
            if lesson_progress.is_explained {
                explanation(ui, lesson_progress, state)
            } else {
                Vec::from_iter(question(ui, lesson_progress).map(Action::Lesson))
            }
        });
    body.inner.into_iter().chain(moved.map(Action::Lesson)).collect()
}

fn steps(ui: &mut Ui, lesson_progress: &LessonProgress) -> Option<LessonAction> {
    let (index, count) = (lesson_progress.index, lesson_progress.lesson.steps.len());
    let back = ui.add_enabled(index > 0, Button::new(tr("Back"))).clicked().then(|| LessonAction::GoTo(index - 1));
    let next =
        ui.add_enabled(index + 1 < count, Button::new(tr("Next"))).clicked().then_some(LessonAction::GoTo(index + 1));
    ui.label(say!("{index} of {count}", count, index = index + 1));
    ui.button(tr("Leave")).clicked().then_some(LessonAction::Leave).or(back).or(next)
}

fn question(ui: &mut Ui, lesson_progress: &LessonProgress) -> Option<LessonAction> {
    if !lesson_progress.waits_for_prediction() {
        let choice =
            lesson_progress.prediction.and_then(|chosen| lesson_progress.step().choices.get(chosen.checked_sub(1)?));
        choice.into_iter().for_each(|choice| _ = ui.label(say!("You say: {choice}", choice = tr(choice))));
        ui.label(tr("Watch the road."));
        return ui.button(tr("Show the answer")).clicked().then_some(LessonAction::Explain);
    }
    let mut chosen = None;
    for (index, choice) in lesson_progress.step().choices.iter().enumerate() {
        if ui.add(Button::new(tr(choice)).wrap().min_size([ui.available_width(), 24.0].into())).clicked() {
            chosen = Some(LessonAction::Predict(index + 1));
        }
    }
    chosen
}

fn explanation(ui: &mut Ui, lesson_progress: &LessonProgress, state: &State) -> Vec<Action> {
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
    ui.separator();
    if let Some(goal) = &step.goal {
        ui.label(RichText::new(say!("Your turn. {text}", text = tr(&goal.text))).color(ink(ui, Ink::Blue)));
    }
    let keys: Vec<Key> =
        step.sliders.iter().flat_map(|name| Key::named(name)).map(|key| state.session.settings.own_key(key)).collect();
    let actions = sliders::controls(ui, state, &keys);
    if let Some(goal) = step.goal.as_ref().filter(|_| lesson_progress.is_reached) {
        ui.label(RichText::new(say!("✔ Reached. {praise}", praise = tr(&goal.praise))).color(ink(ui, Ink::Green)));
    }
    actions
}
