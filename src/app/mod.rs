//! The window. It draws frames and sends commands; the physics is elsewhere.

mod dialogs;
mod documents;
mod feature_editor;
mod jobs;
mod keyboard;
mod launch;
mod layout;
mod measurements;
mod memory;
mod plot;
mod road_strip;
mod session;
mod sliders;
mod status;
mod style;
#[cfg(test)]
mod tests;
mod toolbar;
mod undo;
mod views;

pub use launch::open;

use crate::scenario::Scenario;
use eframe::egui::{self, CentralPanel, Context, Panel, Ui};
use session::Session;
use std::path::{Path, PathBuf};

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
}

impl App {
    /// `restores` prefers the scenario that the window was last closed with, if `settings_file` has one.
    fn new(
        context: &Context,
        scenario: Scenario,
        source: &Path,
        restores: bool,
        settings_file: Option<PathBuf>,
    ) -> Self {
        style::install(context);
        let mut app = Self {
            session: Session::new(context, scenario, source),
            layout: layout::Layout::default(),
            views: views::Views::new(context),
            road: road_strip::RoadStrip::default(),
            canvas: plot::Canvas::default(),
            jobs: jobs::Jobs::new(context),
            tasks: Vec::new(),
            question: None,
            dialogs: dialogs::Dialogs::default(),
            memory: memory::Memory::new(settings_file),
            shows_keys: false,
        };
        app.recall(restores);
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
        style::apply(&context, &self.layout);

        Panel::top("toolbar").show(ui, |ui| self.toolbar(ui));
        Panel::bottom("status").show(ui, |ui| status::show(ui, &self.session, &mut self.tasks));
        Panel::left("sliders").exact_size(262.0).resizable(false).show(ui, |ui| {
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                feature_editor::show(ui, &mut self.session, &mut self.road.selected);
                sliders::show(ui, &mut self.session);
            });
        });
        CentralPanel::default_margins().show(ui, |ui| self.panes(ui));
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
