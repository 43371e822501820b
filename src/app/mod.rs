//! The window. It draws frames and sends commands; the physics is elsewhere.

mod dialogs;
mod documents;
mod exports;
mod feature_editor;
mod jobs;
mod keyboard;
mod launch;
mod layout;
mod lessons;
mod measurements;
mod memory;
mod plot;
mod plot_parts;
mod presenting;
mod road_strip;
mod session;
mod sliders;
mod status;
mod style;
#[cfg(test)]
mod tests;
#[cfg(feature = "bench")]
pub mod timing;
mod toolbar;
mod undo;
mod views;

pub use launch::open;

use crate::bytes::Storage;
use crate::lesson::Lesson;
use crate::scenario::Scenario;
use eframe::egui::{self, CentralPanel, Context, Panel, Ui};
use session::Session;
use std::path::PathBuf;
use std::sync::Arc;

pub struct App {
    session: Session,
    layout: layout::Layout,
    views: views::Views,
    road: road_strip::RoadStrip,
    canvas: plot::Canvas,
    jobs: jobs::Jobs,
    tasks: Vec<jobs::Task>,
    question: Option<measurements::Question>,
    dialogs: dialogs::Dialogs,
    memory: memory::Memory,
    shows_keys: bool,
    course: Option<lessons::Course>,
    /// In presentation mode: the view that the clicker has reached.
    slide: Option<usize>,
}

/// What the window opens with.
pub struct Opening {
    pub scenario: Scenario,
    pub source: PathBuf,
    /// Whether the scenario that the window was last closed with is preferred.
    pub restores: bool,
    pub lesson: Option<Lesson>,
}

impl App {
    fn new(
        context: &Context,
        Opening { scenario, source, restores, lesson }: Opening,
        storage: Option<Arc<dyn Storage>>,
    ) -> Self {
        style::install(context);
        let mut app = Self {
            session: Session::new(context, scenario, &source),
            layout: layout::Layout::default(),
            views: views::Views::new(context),
            road: road_strip::RoadStrip::default(),
            canvas: plot::Canvas::default(),
            jobs: jobs::Jobs::new(context),
            tasks: Vec::new(),
            question: None,
            dialogs: dialogs::Dialogs::default(),
            memory: memory::Memory::new(storage),
            shows_keys: false,
            course: None,
            slide: None,
        };
        app.recall(restores);
        lesson.into_iter().for_each(|lesson| app.begin_lesson(Ok(lesson)));
        app
    }

    fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.session.receive(&context);
        while let Some(finish) = self.jobs.finished() {
            finish(self);
        }
        self.take_dropped(&context);
        self.obey_keys(&context);
        style::apply(&context, &self.layout, self.slide.is_some());
        self.canvas.has_thick_lines = self.slide.is_some();
        self.session.pointed_key = None;

        if self.slide.is_none() {
            Panel::top("toolbar").show(ui, |ui| self.toolbar(ui));
        }
        Panel::bottom("status").show(ui, |ui| status::show(ui, &self.session, &mut self.tasks));
        if self.course.is_some() {
            Panel::left("lesson").exact_size(330.0).resizable(false).show(ui, |ui| self.lesson_panel(ui));
        } else if self.layout.shows_sliders || self.road.selected.is_some() {
            Panel::left("sliders").exact_size(262.0).resizable(false).show(ui, |ui| {
                egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    feature_editor::show(ui, &mut self.session, &mut self.road.selected);
                    sliders::show(ui, &mut self.session, self.slide.is_none());
                });
            });
        }
        CentralPanel::default_margins().show(ui, |ui| self.panes(ui));
        self.offer_figure();
        status::show_messages(&context, &mut self.session);
        self.show_dialogs(&context);
        self.ask_about_table(&context);
        keyboard::show_list(&context, &mut self.shows_keys);
        self.canvas.end_frame();
        self.remember(&context);
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }
}
