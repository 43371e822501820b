//! Writing a lesson from what the window shows.

use super::action::Action;
use super::draft::{Draft, DraftAction};
use super::lesson_progress::{LessonAction, arranged};
use super::session::{Origin, USUAL_PACE};
use super::store::State;
use super::workers::Task;
use super::workspace::Workspace;
use crate::homework::check::{Findings, findings};
use crate::key::Key;
use crate::language::{phrase, tr};
use crate::lesson::{Lesson, Step};
use crate::scenario::Scenario;
use crate::sim::Field;
use crate::view::View;
use std::sync::Arc;

impl State {
    /// The draft, unless a lesson or a presentation has the window.
    pub fn shown_draft(&self) -> Option<&Draft> {
        self.draft.as_ref().filter(|draft| draft.is_shown && !self.is_bare())
    }

    /// The source of the lesson that hand-ins are marked by.
    pub fn lesson_at_hand(&self) -> Option<String> {
        let open = self.lesson_progress.as_ref().map(|progress| progress.lesson.source.clone());
        open.or_else(|| self.shown_draft().map(|draft| draft.lesson.to_ron()))
    }

    /// `step` with the road, the views and the pace of the window.
    fn with_present_state(&self, mut step: Step) -> Step {
        let (layout, pace) = (&self.layout, self.session.pace);
        step.take_scenario(Scenario::clone(&self.session.setup));
        step.views = self.sole_view().map_or_else(|| self.chosen_views(), |view| vec![view]);
        if layout.shows_trajectories && step.views.contains(&View::SpaceTime) {
            step.views.insert(0, View::Trajectories);
        }
        (step.field, step.by) = (Some(layout.field).filter(|&field| field != Field::Speed), layout.split);
        step.pace = (pace != USUAL_PACE).then_some(pace.min(1e6));
        step
    }

    fn begin_draft(&mut self, lesson: Lesson, index: usize) {
        self.draft = Some(Draft { lesson, index, is_shown: true, is_saved: true, findings: None });
    }

    fn edit_draft(&mut self, edit: impl FnOnce(&mut Draft)) {
        let Some(draft) = &mut self.draft else { return };
        edit(draft);
        (draft.is_saved, draft.findings) = (false, None);
        self.memory.keep_draft(draft.lesson.to_ron());
    }

    fn show_step(&mut self, step: &Step) {
        let scenario = match step.scenario() {
            Ok(scenario) => scenario,
            Err(fault) => return self.session.report(Err(fault)),
        };
        // A road that a step holds is no unsaved change.
        let is_held = |step: &Step| {
            step.scenario().is_ok_and(|mut own| {
                own.description.clone_from(&self.session.setup.description);
                own == *self.session.setup
            })
        };
        if self.draft.iter().flat_map(|draft| &draft.lesson.steps).any(is_held) {
            self.session.origin.scenario = self.session.setup.clone();
        }
        self.switch_to(
            Origin { name: "lesson".to_owned(), path: None, scenario: Arc::new(scenario.clone()) },
            scenario,
        );
        let own = arranged(&self.layout, step);
        (self.layout.field, self.layout.split, self.layout.shows_trajectories) =
            (own.field, own.split, own.shows_trajectories);
        self.session.set_pace(step.pace.unwrap_or(USUAL_PACE));
    }

    pub(super) fn author(&mut self, action: DraftAction) {
        let step = self.draft.as_ref().and_then(|draft| draft.lesson.steps.get(draft.index)).cloned();
        match (action, &mut self.draft) {
            (DraftAction::Adopt, Some(draft)) if !draft.is_saved => {
                self.author(DraftAction::Show(true));
                self.session
                    .warn(tr("This draft is not saved. Save or discard it before you edit another lesson.").into());
            }
            (DraftAction::Adopt, _) => {
                let Some(progress) = &self.lesson_progress else { return };
                self.begin_draft(Lesson::clone(&progress.lesson), progress.index);
                self.author(DraftAction::Show(true));
            }
            (DraftAction::Show(false), Some(draft)) => draft.is_shown = false,
            (DraftAction::Show(_), draft) => {
                match draft {
                    Some(draft) => draft.is_shown = true,
                    None => self.begin_draft(Lesson::new(tr("My lesson").to_owned()), 0),
                }
                self.leave_lesson();
                self.shows_gallery = false;
                if self.lists_lessons() {
                    self.enter(Workspace::Watch);
                }
            }
            (_, None) => {}
            (DraftAction::Edit(lesson, index), _) => {
                self.edit_draft(|draft| (draft.lesson, draft.index) = (*lesson, index))
            }
            (DraftAction::Choose(index), Some(draft)) => {
                draft.index = index;
                draft.lesson.steps.get(index).cloned().into_iter().for_each(|step| self.show_step(&step));
            }
            (DraftAction::Add, _) => {
                // A student keeps their numbers from step to step.
                let mut new = Step::default();
                new.vary = step.map(|step| step.vary).unwrap_or_default();
                new.vary.retain(|name, _| Key::named(name).and_then(|key| self.session.setup.check_key(key)).is_ok());
                let new = self.with_present_state(new);
                self.edit_draft(|draft| {
                    draft.index = draft.lesson.steps.len();
                    draft.lesson.steps.push(new);
                });
            }
            (DraftAction::Replace, _) => {
                let Some(new) = step.map(|step| self.with_present_state(step)) else { return };
                self.edit_draft(|draft| draft.lesson.steps[draft.index] = new);
            }
            (DraftAction::Check, Some(draft)) => {
                let text = draft.lesson.to_ron();
                self.jobs.start_task(Task::begin(&mut self.tasks, phrase("Checking")), async move |progress| {
                    let found = match Lesson::from_ron(&text) {
                        Ok(lesson) => findings(&lesson, progress).await,
                        Err(fault) => Findings { faults: vec![fault], notes: Vec::new() },
                    };
                    vec![Action::Draft(DraftAction::Checked(text, found))]
                });
            }
            (DraftAction::Checked(text, found), Some(draft)) => {
                draft.findings = (text == draft.lesson.to_ron()).then_some(found)
            }
            (DraftAction::Saved(text), Some(draft)) => draft.is_saved = text == draft.lesson.to_ron(),
            (DraftAction::Try, Some(draft)) => {
                let (text, index) = (draft.lesson.to_ron(), draft.index);
                self.jobs.start(move || match Lesson::from_ron(&text) {
                    Ok(lesson) => [LessonAction::Begin(lesson), LessonAction::GoTo(index)].map(Action::Lesson).into(),
                    Err(fault) => vec![Action::Report(fault)],
                });
            }
            (DraftAction::Discard, _) => {
                self.draft = None;
                self.memory.keep_draft(String::new());
            }
        }
    }
}
