//! The panel in which a lesson is written, beside the window whose state becomes its steps.

use super::step_form;
use crate::app::state::action::Action;
use crate::app::state::draft::{Draft, DraftAction};
use crate::app::state::files::FileAction;
use crate::app::state::store::State;
use crate::app::state::workers::Worker;
use crate::app::widgets::icons::{Icon, named};
use crate::app::widgets::style::{ink, primary, show_fault};
use crate::app::widgets::tokens::GAP;
use crate::chart::Ink;
use crate::fault::Fault;
use crate::language::{say, tr};
use crate::lesson::{LONGEST_NAME, Lesson, MOST_STEPS, Step};
use crate::scenario::Scenario;
use eframe::egui::{Button, Context, Panel, ScrollArea, Sides, TextEdit, Ui};

pub struct LessonEditor {
    /// A step's scenario, and what is wrong with the step.
    review: Worker<Step, (Option<Scenario>, Option<Fault>)>,
}

impl LessonEditor {
    pub fn new(context: &Context) -> Self {
        let review = Worker::new(context, async |step: Step, reply, _| {
            reply.send((step.scenario().ok(), step.check(&|_| Ok(())).err()))
        });
        Self { review }
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, draft: &Draft) -> Vec<Action> {
        let (mut lesson, mut index) = (draft.lesson.clone(), draft.index);
        let (scenario, fault) = match lesson.steps.get(index).and_then(|step| self.review.ask(step.clone())) {
            Some((scenario, fault)) => (scenario.as_ref(), fault.as_ref()),
            None => (None, None),
        };
        let done = Panel::bottom("outcome").show(ui, |ui| outcome(ui, draft, fault)).inner;
        ui.add_space(0.5 * GAP);
        let (_, close) =
            Sides::new().show(ui, |ui| ui.heading(tr("Write a lesson")), |ui| Icon::CLOSE.show(ui, tr("Close")));
        ui.spacing_mut().scroll = eframe::egui::style::ScrollStyle::solid();
        let asked = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let label = ui.label(tr("Title"));
            let title = TextEdit::singleline(&mut lesson.title).char_limit(LONGEST_NAME).desired_width(f32::INFINITY);
            ui.add(title).labelled_by(label.id).on_hover_text(tr("Students' numbers and hand-ins go by the title."));
            let chosen = steps(ui, draft);
            if lesson.steps.is_empty() {
                ui.weak(tr("Set up a road and its views as students should see them, and add that as a step."));
                return chosen;
            }
            ui.separator();
            let changed = step_buttons(ui, &mut lesson, &mut index);
            if let Some(step) = lesson.steps.get_mut(index) {
                ui.push_id(index, |ui| step_form::show(ui, step, scenario.unwrap_or(&state.session.setup)));
            }
            chosen.or(changed)
        });
        let edit = (lesson != draft.lesson).then(|| DraftAction::Edit(Box::new(lesson), index));
        let closed = close.clicked().then_some(DraftAction::Show(false));
        [edit, asked.inner, closed].into_iter().flatten().map(Action::Draft).chain(done).collect()
    }
}

fn steps(ui: &mut Ui, draft: &Draft) -> Option<DraftAction> {
    let (count, mut chosen) = (draft.lesson.steps.len(), None);
    ui.add_space(GAP);
    ui.horizontal_wrapped(|ui| {
        for index in 0..count {
            let button = ui.add(Button::new((index + 1).to_string()).selected(index == draft.index));
            if named(button, &say!("Step {step}", step = index + 1)).clicked() {
                chosen = Some(DraftAction::Choose(index));
            }
        }
        let name = tr("Add this state as a step");
        let add = ui.add_enabled(count < MOST_STEPS, if count == 0 { primary(ui, name) } else { Button::new(name) });
        if add.on_hover_text(tr("The road with its settings, the views in sight, and the playback speed")).clicked() {
            chosen = Some(DraftAction::Add);
        }
    });
    chosen
}

fn step_buttons(ui: &mut Ui, lesson: &mut Lesson, index: &mut usize) -> Option<DraftAction> {
    let row = ui.horizontal_wrapped(|ui| {
        let takes =
            ui.button(tr("Take this state")).on_hover_text(tr("Gives the step the road and the views of the window"));
        if ui.add_enabled(*index > 0, Button::new(tr("Move up"))).clicked() {
            *index -= 1;
            lesson.steps.swap(*index, *index + 1);
        }
        if ui.menu_button(tr("Remove…"), |ui| ui.button(tr("Remove this step")).clicked()).inner == Some(true) {
            lesson.steps.remove(*index);
            *index = index.saturating_sub(1);
        }
        takes.clicked().then_some(DraftAction::Replace)
    });
    row.inner
}

/// What is wrong, and what can be done with the whole lesson.
fn outcome(ui: &mut Ui, draft: &Draft, fault: Option<&Fault>) -> Option<Action> {
    ui.add_space(0.5 * GAP);
    match &draft.findings {
        Some(findings) => {
            ScrollArea::vertical().max_height(130.0).min_scrolled_height(130.0).show(ui, |ui| {
                if findings.faults.is_empty() {
                    ui.colored_label(ink(ui, Ink::Green), tr("✔ Every step holds."));
                }
                findings.faults.iter().for_each(|fault| show_fault(ui, Some(fault)));
                findings.notes.iter().for_each(|note| _ = ui.label(note));
            });
        }
        None => show_fault(ui, fault),
    }
    let buttons = [
        (tr("Check"), tr("Runs every step, at the ends of each range"), Action::Draft(DraftAction::Check)),
        (tr("Try it"), tr("As a student sees it. Leave brings you back"), Action::Draft(DraftAction::Try)),
        (tr("Save…"), tr("As a file for your students"), Action::File(FileAction::Save)),
        (tr("Copy link"), tr("The link holds the whole lesson"), Action::File(FileAction::CopyLink(false))),
    ];
    let row = ui.horizontal_wrapped(|ui| {
        let mut chosen = None;
        for (name, help, action) in buttons {
            let button = ui.add_enabled(!draft.lesson.steps.is_empty(), Button::new(name));
            chosen = button.on_hover_text(help).clicked().then_some(action).or(chosen);
        }
        let discard = ui.menu_button(tr("Discard…"), |ui| ui.button(tr("Discard the whole draft")).clicked());
        (discard.inner == Some(true)).then_some(Action::Draft(DraftAction::Discard)).or(chosen)
    });
    ui.add_space(0.5 * GAP);
    row.inner
}
