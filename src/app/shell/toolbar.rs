//! The top row: files, presets, the model, and playback.

use crate::app::App;
use crate::app::shell::dialogs::Purpose;
use crate::app::state::session::PACES;
use crate::app::views::sliders::choose;
use crate::chart::clock;
use crate::key::Key;
use crate::scenario::PRESETS;
use eframe::egui::{self, Align, Button, ComboBox, Layout, RichText, Ui};
use std::path::Path;

pub fn pace_name(pace: f64) -> String {
    if pace.is_finite() { format!("×{pace:.0}") } else { "fastest".to_owned() }
}

fn item(ui: &mut Ui, name: &str, shortcut: &str) -> bool {
    ui.add(Button::new(name).shortcut_text(shortcut)).clicked()
}

impl App {
    pub(in crate::app) fn toolbar(&mut self, ui: &mut Ui) {
        ui.add_space(3.0);
        ui.horizontal_wrapped(|ui| {
            ui.menu_button("File", |ui| self.file_menu(ui));
            ui.menu_button("View", |ui| self.view_menu(ui));
            ui.menu_button("Lessons", |ui| self.lesson_menu(ui));
            self.preset_menu(ui);
            let mut model = self.session.settings.value(Key::MODEL);
            let menu = choose(ui, "model", crate::model::MODEL_NAMES, &mut model)
                .on_hover_text("The model. Choosing another starts again.");
            menu.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Model"));
            if model != self.session.settings.value(Key::MODEL) {
                self.session.set(Key::MODEL, model);
            }
            ui.separator();
            self.playback(ui);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.toggle_value(&mut self.shows_keys, "?").on_hover_text("Keys and mouse");
                ui.toggle_value(&mut self.layout.is_building, "Build")
                    .on_hover_text("Add ramps, lights and detectors, and paint on the profiles (B)");
            });
        });
        ui.add_space(2.0);
    }

    fn playback(&mut self, ui: &mut Ui) {
        let session = &mut self.session;
        let play = Button::new(if session.is_playing { "Pause" } else { "Play" }).min_size([56.0, 0.0].into());
        if ui.add(play).on_hover_text("Space").clicked() {
            session.play(!session.is_playing);
        }
        if ui.button("Step").on_hover_text("A moment on (S)").clicked() {
            session.step();
        }
        if ui.button("Reset").on_hover_text("Start again with the present settings (R)").clicked() {
            session.reset();
        }
        let menu = ComboBox::from_id_salt("pace")
            .width(74.0)
            .height(400.0)
            .selected_text(pace_name(session.pace))
            .show_ui(ui, |ui| {
                for pace in PACES {
                    if ui.selectable_label(pace == session.pace, pace_name(pace)).clicked() {
                        session.set_pace(pace);
                    }
                }
            });
        menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Playback speed"));
        menu.response.on_hover_text("Playback speed (+ and −)");
        ui.label(RichText::new(clock(session.clock)).size(15.0)).on_hover_text("Simulated time");
    }

    fn preset_menu(&mut self, ui: &mut Ui) {
        let name: String = self.session.origin.name.chars().take(28).collect();
        let title = format!("{name}{}", if self.session.is_modified() { " (changed)" } else { "" });
        let menu = ComboBox::from_id_salt("preset")
            .width(150.0)
            .height(ui.ctx().content_rect().height() - 70.0)
            .selected_text(title)
            .show_ui(ui, |ui| {
                self.unsaved_menu(ui);
                for topic in PRESETS.chunk_by(|a, b| a.topic == b.topic) {
                    ui.weak(topic[0].topic);
                    for preset in topic {
                        let entry = ui.selectable_label(preset.name == self.session.origin.name, preset.name);
                        if entry
                            .on_hover_ui(|ui| drop(ui.label(preset.scenario().unwrap_or_default().description)))
                            .clicked()
                        {
                            self.adopt(preset.scenario(), Path::new(preset.name));
                        }
                    }
                    ui.add_space(4.0);
                }
            });
        menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Preset"));
        if !self.session.setup.description.is_empty() {
            menu.response.on_hover_text(&self.session.setup.description);
        }
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        if item(ui, "Open…", "Ctrl+O") {
            self.ask_path(Purpose::Open);
        }
        if ui.button("Open a folder of data…").clicked() {
            self.ask_path(Purpose::OpenFolder);
        }
        if item(ui, "Save", "Ctrl+S") {
            self.save();
        }
        if item(ui, "Save as…", "Ctrl+Shift+S") {
            self.ask_path(Purpose::Save);
        }
        if ui
            .button("Save replay…")
            .on_hover_text("The start and everything you did since, for `jamlab run` to repeat")
            .clicked()
        {
            self.ask_path(Purpose::SaveReplay);
        }
        ui.separator();
        ui.menu_button("Export", |ui| self.export_menu(ui));
        if item(ui, "Copy the scenario", "Ctrl+C") {
            self.copy(ui.ctx());
        }
        if item(ui, "Paste a scenario", "Ctrl+V") {
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::RequestPaste);
        }
        ui.separator();
        if item(ui, "Quit", "Ctrl+Q") {
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Close);
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        let layout = &mut self.layout;
        ui.checkbox(&mut layout.shows_sliders, "Sliders");
        ui.checkbox(&mut layout.shows_road, "Road");
        ui.checkbox(&mut layout.shows_profiles, "Profiles");
        ui.checkbox(&mut layout.shows_space_time, "Space-time plot");
        ui.checkbox(&mut layout.shows_tabs, "Tabs");
        ui.separator();
        ui.checkbox(&mut layout.is_dark, "Dark theme");
        if item(ui, "Present", "F5") {
            self.present(ui.ctx(), true);
        }
    }
}
