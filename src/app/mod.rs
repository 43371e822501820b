//! The window. It draws frames and sends commands; the physics is elsewhere.

mod scene;
mod shell;
mod state;
#[cfg(test)]
mod tests;
mod views;
mod widgets;

pub use shell::launch::open;

use crate::bytes::Storage;
use crate::lesson::Lesson;
use crate::scenario::Scenario;
use eframe::egui::{self, CentralPanel, Context, Panel, Ui};
use state::session::Session;
use std::path::PathBuf;
use std::sync::Arc;

pub struct App {
    session: Session,
    layout: state::layout::Layout,
    views: views::Views,
    road: scene::road_strip::RoadStrip,
    canvas: widgets::plot::Canvas,
    jobs: state::workers::Jobs,
    tasks: Vec<state::workers::Task>,
    question: Option<state::measurements::Question>,
    dialogs: shell::dialogs::Dialogs,
    memory: state::memory::Memory,
    shows_keys: bool,
    course: Option<views::lesson::Course>,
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
        widgets::style::install(context);
        let mut app = Self {
            session: Session::new(context, scenario, &source),
            layout: state::layout::Layout::default(),
            views: views::Views::new(context),
            road: scene::road_strip::RoadStrip::default(),
            canvas: widgets::plot::Canvas::default(),
            jobs: state::workers::Jobs::new(context),
            tasks: Vec::new(),
            question: None,
            dialogs: shell::dialogs::Dialogs::default(),
            memory: state::memory::Memory::new(storage),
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
        widgets::style::apply(&context, &self.layout, self.slide.is_some());
        self.canvas.has_thick_lines = self.slide.is_some();
        self.session.pointed_key = None;

        if self.slide.is_none() {
            Panel::top("toolbar").show(ui, |ui| self.toolbar(ui));
        }
        Panel::bottom("status").show(ui, |ui| views::status::show(ui, &self.session, &mut self.tasks));
        if self.course.is_some() {
            Panel::left("lesson").exact_size(330.0).resizable(false).show(ui, |ui| self.lesson_panel(ui));
        } else if self.layout.shows_sliders || self.road.selected.is_some() {
            Panel::left("sliders").exact_size(262.0).resizable(false).show(ui, |ui| {
                egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    views::feature_editor::show(ui, &mut self.session, &mut self.road.selected);
                    views::sliders::show(ui, &mut self.session, self.slide.is_none());
                });
            });
        }
        CentralPanel::default_margins().show(ui, |ui| self.panes(ui));
        self.offer_figure();
        views::status::show_messages(&context, &mut self.session);
        self.show_dialogs(&context);
        self.ask_about_table(&context);
        shell::keyboard::show_list(&context, &mut self.shows_keys);
        self.canvas.end_frame();
        self.remember(&context);
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }
}

#[cfg(feature = "bench")]
pub use shell::timing;
