//! Leading through a lesson.

use super::action::Action;
use super::draft::DraftAction;
use super::lesson_progress::{LessonAction, LessonProgress, RightValue, Visit, arranged};
use super::measurements::DataAction;
use super::session::{Origin, USUAL_PACE};
use super::store::State;
use super::workers::Task;
use crate::homework::trial::right_value;
use crate::homework::work::Work;
use crate::key::Key;
use crate::language::{say, tr};
use crate::lesson::{Asks, Check, Lesson, Observed, Student, label_of};
use crate::sim::Command;
use std::collections::btree_map::Entry;
use std::sync::Arc;

/// Why a check fails. It keeps the range to itself, which is often the answer.
fn shortfall(seen: &Observed<'_>, (name, low, _): &Check) -> String {
    let label = label_of(name);
    match (&name[..], seen.value(name).map(|value| value < *low)) {
        ("time_s", Some(true)) => tr("Not yet. Let the run go on.").to_owned(),
        ("time_s", _) => tr("Not in time. Reset the run, and try again.").to_owned(),
        ("stop_and_go", Some(true)) => tr("Not yet. The traffic is not stop-and-go.").to_owned(),
        ("stop_and_go", _) => tr("Not yet. The traffic is still stop-and-go.").to_owned(),
        (_, Some(true)) => say!("Not yet. {label}: too low.", label),
        (_, Some(false)) => say!("Not yet. {label}: too high.", label),
        (_, None) => say!("Not yet. {label}: none on this road.", label),
    }
}

impl State {
    pub(super) fn teach(&mut self, action: LessonAction) {
        // What a lecturer shows is no answer of theirs.
        let is_presenting = self.slide.is_some();
        match (action, &mut self.lesson_progress) {
            (LessonAction::Begin(lesson), _) => self.begin_lesson(lesson),
            (_, None) => {}
            (LessonAction::Leave, _) => {
                self.leave_lesson();
                // The author gets the step's own road back, in place of a student's.
                if let Some(index) = self.shown_draft().map(|draft| draft.index) {
                    self.author(DraftAction::Choose(index));
                }
            }
            (LessonAction::GoTo(index), _) => {
                self.keep_run();
                self.go_to_step(index);
            }
            (LessonAction::Predict(choice), Some(progress)) => {
                progress.visit.prediction = Some(choice);
                if !is_presenting && choice > 0 {
                    progress.answer_mut().choice.get_or_insert(choice);
                }
                self.session.play(true);
            }
            (LessonAction::Type(text), Some(progress)) => {
                (progress.answer_mut().text, progress.visit.is_checked) = (text, false)
            }
            (LessonAction::Check, Some(progress)) => progress.visit.is_checked = true,
            (LessonAction::Explain, Some(progress)) => {
                progress.visit.is_explained = true;
                progress.answer_mut().is_done |= !is_presenting && progress.step().free_text;
            }
            (LessonAction::Summarise, Some(progress)) => {
                (progress.shows_summary, progress.naming) = (true, None);
                self.keep_run();
                self.solve_steps();
            }
            (LessonAction::Naming(typed), Some(progress)) => {
                progress.is_anonymous |= typed.is_none();
                progress.naming = typed;
                if progress.naming.is_none() && !progress.waits_for_prediction() && self.session.clock == 0.0 {
                    self.session.play(true);
                }
            }
            (LessonAction::Name(student), _) => self.name_student(student),
            (LessonAction::KeepRun { index, fingerprint, run }, Some(progress)) => {
                if let Some(answer) = progress.work.answers.get_mut(&index).filter(|own| own.fingerprint == fingerprint)
                {
                    answer.scenario = run;
                }
            }
            (LessonAction::Restart, Some(progress)) => {
                progress.work.answers.clear();
                self.go_to_step(0);
            }
        }
        self.keep_work();
    }

    fn keep_work(&mut self) {
        self.lesson_progress.iter().for_each(|progress| self.memory.keep_work(&progress.work));
    }

    fn begin_lesson(&mut self, lesson: Lesson) {
        self.leave_lesson();
        self.keep_unsaved();
        let new = Work::new(&lesson, self.memory.preferences.student.clone());
        let work = self.memory.work_like(&new).map_or(new, |work| work.fitted_to(&lesson));
        let index = if self.slide.is_some() { 0 } else { work.index };
        self.lesson_progress = Some(LessonProgress {
            lesson: Arc::new(lesson),
            index,
            work,
            scenario: self.session.setup.clone(),
            visit: Visit::default(),
            shows_summary: false,
            naming: None,
            is_anonymous: false,
            right_values: Default::default(),
            layout_before: self.layout.clone(),
        });
        self.go_to_step(index);
    }

    /// Each name has its own answers. Those that were given without one go to a new name.
    fn name_student(&mut self, student: Student) {
        let Some(progress) = &mut self.lesson_progress else { return };
        let (new, mut index) = (Work::new(&progress.lesson, student.clone()), progress.index);
        let mut work = match self.memory.work_like(&new) {
            Some(known) => known,
            None if progress.work.student.name().is_empty() => {
                self.memory.keep_work(&Work::new(&progress.lesson, Student::default()));
                progress.work.signed_by(student.clone(), &progress.lesson)
            }
            None => new,
        };
        if !progress.work.student.name().is_empty() && progress.work.student != student {
            (index, progress.shows_summary) = (work.index, false);
        }
        (work.student, self.memory.preferences.student) = (student.clone(), student);
        progress.work = work.fitted_to(&progress.lesson);
        progress.right_values.clear();
        let (shows_summary, last) = (progress.shows_summary, progress.lesson.steps.len() - 1);
        self.go_to_step(index.min(last));
        if shows_summary {
            self.teach(LessonAction::Summarise);
        }
    }

    pub(super) fn go_to_step(&mut self, index: usize) {
        let Some(progress) = self.lesson_progress.as_mut().filter(|own| index < own.lesson.steps.len()) else { return };
        let (lesson, is_presenting) = (progress.lesson.clone(), self.slide.is_some());
        let step = &lesson.steps[index];
        let scenario = match step.scenario_with(&lesson.numbers(index, &progress.work.student)) {
            Ok(scenario) => Arc::new(scenario),
            Err(fault) => return self.session.report(Err(fault)),
        };
        let answer = Some(&*progress.work.open(&lesson, index)).filter(|_| !is_presenting);
        progress.visit = answer.map_or_else(Visit::default, |answer| Visit {
            prediction: answer.choice,
            is_checked: step.asks() == Asks::Number && !answer.text.is_empty(),
            is_explained: answer.choice.is_some() || answer.is_done,
            is_reached: answer.is_reached,
            shortfall: None,
            is_recalled: answer.choice.is_some() || !answer.text.is_empty() || answer.is_reached,
        });
        let lacks_name = !step.vary.is_empty() && progress.work.student.name().is_empty() && !progress.is_anonymous;
        (progress.naming, progress.shows_summary) = ((lacks_name && !is_presenting).then(String::new), false);
        (progress.index, progress.scenario) = (index, scenario.clone());
        if !is_presenting {
            progress.work.index = index;
        }
        self.picked.clear();
        self.camera = None;
        self.layout = arranged(&self.layout, step);
        self.session.origin = Origin { name: "lesson".to_owned(), path: None, scenario: scenario.clone() };
        (self.session.undo, self.session.sliders_restart, self.selected) = (Default::default(), step.restarts, None);
        self.session.send(Command::PauseAtEnd(step.pauses_at_end()));
        self.session.play(!progress.waits_for_prediction() && progress.naming.is_none());
        self.session.start(Arc::unwrap_or_clone(scenario));
        self.session.set_pace(step.pace.unwrap_or(USUAL_PACE));
        if step.sample {
            self.study(DataAction::LoadSample);
        }
        self.solve_steps();
    }

    /// Begins to work out the right values that the step or the summary needs.
    fn solve_steps(&mut self) {
        let Some(progress) = &mut self.lesson_progress else { return };
        for index in 0..progress.lesson.steps.len() {
            let is_needed = index == progress.index || (progress.shows_summary && progress.is_answered(index));
            let Some(number) = progress.lesson.steps[index].number.clone().filter(|_| is_needed) else { continue };
            let Entry::Vacant(place) = progress.right_values.entry(index) else { continue };
            let own = place.insert(RightValue { task: Task::unlisted(), value: Arc::default() });
            let (lesson, value) = (progress.lesson.clone(), own.value.clone());
            let numbers = lesson.numbers(index, &progress.work.student);
            self.jobs.start_task(own.task.clone(), async move |progress| {
                let _ = value.set(right_value(&lesson.steps[index], &number, &numbers, progress).await);
                Vec::new()
            });
        }
    }

    /// For the hand-in. The run that has reached the goal stays, whatever is tried after it.
    fn keep_run(&mut self) {
        let is_changed = self.session.is_modified() || self.session.undo.can_undo();
        let Some(progress) = self.lesson_progress.as_mut().filter(|_| is_changed && self.slide.is_none()) else {
            return;
        };
        let (index, answer) = (progress.index, progress.answer_mut());
        if answer.is_reached {
            return;
        }
        let (fingerprint, replay, setup) = (answer.fingerprint, self.session.replay(), self.session.setup.clone());
        self.jobs.start_task(Task::unlisted(), async move |_| {
            let run = replay.await.ok().filter(|run| run.number(Key::DURATION) > 0.0);
            let run = run.as_ref().unwrap_or(&setup).to_short_ron();
            vec![Action::Lesson(LessonAction::KeepRun { index, fingerprint, run })]
        });
    }

    /// What the goal still lacks, if anything. `None` while that cannot be told.
    fn goal_shortfall(&self) -> Option<Option<String>> {
        let (goal, road) = (self.lesson_progress.as_ref()?.step().goal.as_ref()?, self.session.roads.first()?);
        let (theory, _) = self.theory.answer().filter(|(_, settings)| *settings == self.session.settings)?;
        let seen = Observed { now: &road.now, readout: &road.readout, theory, bins: self.data.bins() };
        let failed = goal.checks.iter().filter(|check| !seen.meets(check)).min_by_key(|check| check.0 != "time_s");
        Some(failed.map(|check| shortfall(&seen, check)))
    }

    /// Moves the lesson on with the run.
    pub(super) fn follow_lesson(&mut self) {
        let shortfall = self.goal_shortfall();
        let (Some(progress), session) = (&mut self.lesson_progress, &mut self.session) else { return };
        let awaits_verdict = progress.visit.is_checked && !progress.visit.is_explained;
        let (lesson, is_right) =
            (progress.lesson.clone(), awaits_verdict && progress.is_right(progress.index) == Some(true));
        let (step, visit) = (&lesson.steps[progress.index], &mut progress.visit);
        match step.asks() {
            Asks::Nothing => visit.is_explained = true,
            Asks::Choice if visit.prediction.is_some() && session.is_settled => {
                visit.is_explained |= session.clock >= step.facts.first().map_or(0.0, |fact| fact.at_s)
            }
            Asks::Number if is_right => {
                (visit.prediction, visit.is_explained) = (Some(0), true);
                if session.clock < session.setup.number(Key::DURATION) {
                    session.play(true);
                }
            }
            _ => {}
        }
        let Some(shortfall) = shortfall.filter(|_| visit.is_explained && !visit.is_reached && session.is_settled)
        else {
            return;
        };
        let has_ended = !session.is_playing || session.clock >= session.setup.number(Key::DURATION);
        visit.is_reached = shortfall.is_none();
        visit.shortfall = shortfall.filter(|_| session.is_modified() && (has_ended || !step.restarts));
        if visit.is_reached && self.slide.is_none() {
            self.keep_run();
            self.lesson_progress.iter_mut().for_each(|progress| progress.answer_mut().is_reached = true);
            self.keep_work();
        }
    }
}
