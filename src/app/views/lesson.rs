//! The panel that leads through a lesson.

use crate::app::App;
use crate::app::state::layout::Layout;
use crate::app::state::session::{Origin, USUAL_PACE};
use crate::app::views::Tab;
use crate::app::views::sliders;
use crate::app::widgets::style::ink;
use crate::chart::Ink;
use crate::fault::Result;
use crate::key::Key;
use crate::lesson::{LESSONS, Lesson, Observed, Pane, Step};
use crate::sim::Field;
use eframe::egui::{self, Button, RichText, ScrollArea, Ui};
use std::path::Path;
use std::sync::Arc;

pub struct Course {
    lesson: Arc<Lesson>,
    pub step: usize,
    /// Counts from 1.
    prediction: Option<usize>,
    is_explained: bool,
    pub is_reached: bool,
    /// The start of the run that has been paused at its end.
    paused_start: u64,
    /// To go back to.
    pub layout_before: Layout,
}

fn arranged(before: &Layout, step: &Step) -> Layout {
    let shows = |pane: Pane| step.views.contains(&pane);
    let tabs = [
        (Pane::Diagram, Tab::Diagram),
        (Pane::Stability, Tab::Stability),
        (Pane::Onset, Tab::Onset),
        (Pane::Probe, Tab::Probe),
        (Pane::Equations, Tab::Equations),
        (Pane::Detectors, Tab::Detectors),
        (Pane::Kinetic, Tab::Kinetic),
        (Pane::Data, Tab::Data),
    ];
    let tab = tabs.into_iter().find(|(pane, _)| shows(*pane)).map(|(_, tab)| tab);
    Layout {
        shows_road: shows(Pane::Road) || step.views.is_empty(),
        shows_profiles: shows(Pane::Profiles) || step.views.is_empty(),
        shows_space_time: shows(Pane::SpaceTime) || step.views.is_empty(),
        shows_trajectories: shows(Pane::Trajectories),
        shows_tabs: tab.is_some(),
        tab: tab.unwrap_or(before.tab),
        tab_is_large: false,
        is_building: false,
        field: step.field.unwrap_or(Field::Speed),
        ..before.clone()
    }
}

impl App {
    pub(in crate::app) fn lesson_menu(&mut self, ui: &mut Ui) {
        for (name, text) in LESSONS {
            let title = text.split('"').nth(1).unwrap_or(name);
            if ui.button(title).clicked() {
                self.begin_lesson(Lesson::load(Path::new(name)));
            }
        }
        ui.separator();
        if ui.button("Open your own…").clicked() {
            self.ask_path(crate::app::shell::dialogs::Purpose::Open);
        }
    }

    pub(in crate::app) fn begin_lesson(&mut self, lesson: Result<Lesson>) {
        let lesson = match lesson {
            Ok(lesson) => Arc::new(lesson),
            Err(error) => return self.session.report(Err(error)),
        };
        self.leave_lesson();
        self.keep_unsaved();
        self.course = Some(Course {
            lesson,
            step: 0,
            prediction: None,
            is_explained: false,
            is_reached: false,
            paused_start: 0,
            layout_before: self.layout.clone(),
        });
        self.go_to_step(0);
    }

    /// What was tried in the lesson stays on the road, and counts as no unsaved change.
    pub(in crate::app) fn leave_lesson(&mut self) {
        if let Some(course) = self.course.take() {
            self.layout =
                Layout { is_dark: self.layout.is_dark, type_size: self.layout.type_size, ..course.layout_before };
            (self.session.origin.scenario, self.session.sliders_restart) = (self.session.setup.clone(), false);
        }
    }

    fn go_to_step(&mut self, index: usize) {
        let Some(course) = &mut self.course else { return };
        let lesson = course.lesson.clone();
        let Some((step, Ok(scenario))) = lesson.steps.get(index).map(|step| (step, step.scenario())) else { return };
        (course.step, course.prediction, course.is_explained, course.is_reached) = (index, None, false, false);
        self.layout = arranged(&self.layout, step);
        self.session.origin = Origin { name: "lesson".to_owned(), path: None, scenario: Arc::new(scenario.clone()) };
        (self.session.undo, self.session.sliders_restart, self.road.selected) =
            (Default::default(), step.restarts, None);
        self.session.play(step.choices.is_empty());
        self.session.start(scenario);
        self.session.set_pace(step.pace.unwrap_or(USUAL_PACE));
        self.views.first_pages();
        if step.sample {
            self.load_sample();
        }
    }

    /// A clicker's next: starts the run, then shows the answer, then goes on.
    pub(in crate::app) fn advance_lesson(&mut self, is_forwards: bool) {
        let Some(course) = &mut self.course else { return };
        let (index, asks) = (course.step, !course.lesson.steps[course.step].choices.is_empty());
        match (is_forwards, course.prediction) {
            (false, _) => self.go_to_step(index.saturating_sub(1)),
            (true, None) if asks => {
                course.prediction = Some(0);
                self.session.play(true);
            }
            (true, _) if asks && !course.is_explained => course.is_explained = true,
            (true, _) => self.go_to_step(index + 1),
        }
    }

    fn is_goal_met(&mut self, step: &Step) -> bool {
        let (Some(goal), Some(road)) =
            (step.goal.as_ref().filter(|_| self.session.is_settled), self.session.roads.first())
        else {
            return false;
        };
        let loaded = self.views.data.loaded.clone();
        let Some(theory) = self.views.current_theory(&self.session) else { return false };
        let seen = Observed {
            now: &road.now,
            readout: &road.readout,
            theory,
            bins: loaded.as_ref().and_then(|loaded| loaded.bins.as_ref().ok()),
        };
        goal.checks.iter().all(|check| seen.meets(check))
    }

    pub(in crate::app) fn lesson_panel(&mut self, ui: &mut Ui) {
        let Some(course) = &self.course else { return };
        let (lesson, index) = (course.lesson.clone(), course.step);
        let step = &lesson.steps[index];
        let is_met = self.is_goal_met(step);
        let (back, next, leave) = egui::Panel::bottom("steps")
            .show(ui, |ui| {
                ui.add_space(4.0);
                let row = ui.horizontal(|ui| {
                    let back = ui.add_enabled(index > 0, Button::new("Back")).clicked();
                    let next = ui.add_enabled(index + 1 < lesson.steps.len(), Button::new("Next")).clicked();
                    ui.label(format!("{} of {}", index + 1, lesson.steps.len()));
                    (back, next, ui.button("Leave").clicked())
                });
                row.inner
            })
            .inner;
        ScrollArea::vertical().id_salt(index).auto_shrink(false).stick_to_bottom(true).show(ui, |ui| {
            ui.add_space(4.0);
            ui.spacing_mut().item_spacing.y = 8.0;
            ui.heading(&lesson.title);
            // Presentation mode enlarges everything, and leaves less room.
            if self.slide.is_none() {
                ui.style_mut().override_font_id = Some(egui::FontId::proportional(14.5));
            }
            ui.label(&step.text);
            ui.add_space(4.0);
            self.step_body(ui, step, is_met);
        });
        if back || next {
            self.go_to_step(if back { index - 1 } else { index + 1 });
        } else if leave {
            self.leave_lesson();
        }
    }

    fn step_body(&mut self, ui: &mut Ui, step: &Step, is_met: bool) {
        let (Some(course), session) = (&mut self.course, &mut self.session) else { return };
        ui.label(RichText::new(&step.question).color(ink(ui, Ink::Blue)));
        if !step.choices.is_empty() && course.prediction.is_none() {
            for (index, choice) in step.choices.iter().enumerate() {
                if ui.add(Button::new(choice).wrap().min_size([ui.available_width(), 24.0].into())).clicked() {
                    course.prediction = Some(index + 1);
                    session.play(true);
                }
            }
            return;
        }
        // The picture waits for the reader, unless the goal is one for the running road.
        let has_ended = session.is_settled && session.clock >= session.settings.number(Key::DURATION);
        if has_ended
            && (step.goal.is_none() || step.restarts)
            && std::mem::replace(&mut course.paused_start, session.starts) != session.starts
        {
            session.play(false);
        }
        course.is_explained |= step.choices.is_empty()
            || (session.is_settled && session.clock >= step.facts.first().map_or(0.0, |fact| fact.at_s));
        if !course.is_explained {
            ui.label("Watch the road.");
            course.is_explained = ui.button("Show the answer").clicked();
            return;
        }
        if let Some(answer) = step.choices.get(step.answer.wrapping_sub(1)) {
            let (verdict, colour) = match course.prediction {
                Some(chosen) if chosen == step.answer => ("Right", Ink::Green),
                Some(1..) => ("Not quite. The answer", Ink::Orange),
                _ => ("The answer", Ink::Plain),
            };
            ui.label(RichText::new(format!("{verdict}: {answer}")).color(ink(ui, colour)));
        }
        ui.label(&step.explanation);
        ui.separator();
        if let Some(goal) = &step.goal {
            course.is_reached |= is_met;
            ui.label(RichText::new(format!("Your turn. {}", goal.text)).color(ink(ui, Ink::Blue)));
        }
        step.sliders.iter().flat_map(|name| Key::named(name)).for_each(|key| sliders::control(ui, session, key));
        if let Some(goal) = step.goal.as_ref().filter(|_| course.is_reached) {
            ui.label(RichText::new(format!("✔ Reached. {}", goal.praise)).color(ink(ui, Ink::Green)));
        }
    }
}
