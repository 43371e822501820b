//! The menus File, Edit, View and Help.

use crate::app::state::action::Action;
use crate::app::state::dock::{docked, title};
use crate::app::state::draft::DraftAction;
use crate::app::state::files::{Export, FileAction, Purpose};
use crate::app::state::memory::Preferences;
use crate::app::state::store::State;
use crate::app::widgets::style::add_unless;
use crate::export::rows::Table;
use crate::language::{Language, tr};
use eframe::egui::{Button, Checkbox, Ui};

/// The actions of the entries that are clicked.
struct Menu(Vec<Action>);

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let mut menu = Menu(Vec::new());
    ui.menu_button(tr("File"), |ui| menu.file(ui, state));
    ui.menu_button(tr("Edit"), |ui| menu.edit(ui, state));
    ui.menu_button(tr("View"), |ui| menu.view(ui, state));
    ui.menu_button(tr("Help"), |ui| menu.help(ui));
    menu.0
}

fn ask(purpose: Purpose) -> Action {
    Action::File(FileAction::Ask(purpose))
}

impl Menu {
    fn entry(&mut self, ui: &mut Ui, name: &str, shortcut: &str, action: Action) -> eframe::egui::Response {
        let button = ui.add(Button::new(name).shortcut_text(shortcut));
        self.0.extend(button.clicked().then_some(action));
        button
    }

    fn file(&mut self, ui: &mut Ui, state: &State) {
        self.entry(ui, tr("Gallery"), "G", Action::ShowGallery(true));
        self.entry(ui, tr("Open…"), tr("Ctrl+O"), ask(Purpose::Open));
        self.entry(ui, tr("Open a folder of data…"), "", ask(Purpose::OpenFolder));
        ui.separator();
        self.entry(ui, tr("Save"), tr("Ctrl+S"), Action::File(FileAction::Save));
        self.entry(ui, tr("Save as…"), tr("Ctrl+Shift+S"), ask(Purpose::Save));
        self.entry(ui, tr("Save replay…"), "", ask(Purpose::Export(Export::Replay, "ron")))
            .on_hover_text(tr("The start and everything you did since, for `jamlab run` to repeat"));
        ui.separator();
        self.entry(ui, tr("Export a figure…"), tr("Ctrl+E"), Action::ShowExport(true));
        ui.menu_button(tr("Export a table"), |ui| self.tables(ui));
        ui.separator();
        self.entry(ui, tr("Copy link"), "C", Action::File(FileAction::CopyLink(false)));
        self.entry(ui, tr("Copy link to the replay"), "", Action::File(FileAction::CopyLink(true)))
            .on_hover_text(tr("With every change, braking and painting at its time"));
        self.entry(ui, tr("QR code and site…"), "Q", Action::ShowLink(true));
        ui.separator();
        self.entry(ui, tr("Write a lesson"), "", Action::Draft(DraftAction::Show(true)));
        let is_in_a_lesson = state.lesson_progress.is_some();
        ui.add_enabled_ui(is_in_a_lesson, |ui| {
            self.entry(ui, tr("Edit this lesson"), "", Action::Draft(DraftAction::Adopt))
        });
        ui.add_enabled_ui(is_in_a_lesson || state.shown_draft().is_some(), |ui| {
            let entry = self.entry(ui, tr("Mark hand-ins…"), "", ask(Purpose::OpenHandIns));
            entry.on_disabled_hover_text(tr("Open their lesson first."))
        });
        if !crate::executor::IS_WEB {
            ui.separator();
            self.entry(ui, tr("Quit"), tr("Ctrl+Q"), Action::File(FileAction::Quit));
        }
    }

    fn tables(&mut self, ui: &mut Ui) {
        let tables = [
            (tr("The fields as CSV…"), Table::Fields, "csv"),
            (tr("The fields as NPZ…"), Table::Fields, "npz"),
            (tr("Detector readings as CSV…"), Table::Readings, "csv"),
            (tr("Readings by lane and class as CSV…"), Table::ReadingsByLane, "csv"),
            (tr("Cumulative counts as CSV…"), Table::Counts, "csv"),
            (tr("Queue and travel time as CSV…"), Table::Series, "csv"),
            (tr("Trajectories as CSV…"), Table::Trajectories, "csv"),
        ];
        for (name, table, extension) in tables {
            self.entry(ui, name, "", ask(Purpose::Export(Export::Table(table), extension)))
                .on_hover_text(tr("From the start until now"));
        }
    }

    fn edit(&mut self, ui: &mut Ui, state: &State) {
        let (undo, has_chosen) =
            (&state.session.undo, state.selected_feature().is_some() || state.selected_part().is_some());
        ui.add_enabled_ui(undo.can_undo(), |ui| self.entry(ui, tr("Undo"), tr("Ctrl+Z"), Action::Undo));
        ui.add_enabled_ui(undo.can_redo(), |ui| self.entry(ui, tr("Redo"), tr("Ctrl+Y"), Action::Redo));
        ui.add_enabled_ui(has_chosen, |ui| self.entry(ui, tr("Delete"), tr("Del"), Action::DeleteSelected));
        ui.separator();
        self.entry(ui, tr("Copy the scenario"), tr("Ctrl+C"), Action::File(FileAction::Copy));
        self.entry(ui, tr("Paste a scenario"), tr("Ctrl+V"), Action::File(FileAction::AskToPaste));
    }

    fn view(&mut self, ui: &mut Ui, state: &State) {
        self.0.extend(Action::arrange(&state.layout, |layout| {
            if state.lesson_progress.is_none() && !state.lists_lessons() {
                ui.menu_button(tr("Views"), |ui| {
                    for view in docked() {
                        let mut is_shown = state.shows(view);
                        if add_unless(ui, state.refusal_of(view), Checkbox::new(&mut is_shown, title(view))).changed() {
                            if is_shown { layout.reveal(view) } else { layout.hidden.push(view) }
                        }
                    }
                });
                if ui.button(tr("Reset this workspace")).clicked() {
                    layout.reset_views();
                }
                ui.checkbox(&mut layout.shows_settings, tr("Settings"));
                ui.separator();
            }
            ui.checkbox(&mut layout.drives_left, tr("Left-hand traffic"))
                .on_hover_text(tr("Mirrors the picture of the road"));
            ui.checkbox(&mut layout.is_dark, tr("Dark theme"));
        }));
        self.0
            .extend(ui.menu_button(tr("Language"), |ui| language_menu(ui, &state.memory.preferences)).inner.flatten());
        self.entry(ui, tr("Present"), "F5", Action::Present(true));
    }

    fn help(&mut self, ui: &mut Ui) {
        self.entry(ui, tr("First steps"), "", Action::Guide);
        self.entry(ui, tr("Keys and mouse"), "?", Action::ShowKeys(true));
        ui.separator();
        ui.weak(concat!("jamlab ", env!("CARGO_PKG_VERSION")));
    }
}

fn language_menu(ui: &mut Ui, preferences: &Preferences) -> Option<Action> {
    let mut language = preferences.language.as_deref();
    ui.radio_value(&mut language, None, tr("As the system"));
    Language::all().for_each(|own| _ = ui.radio_value(&mut language, Some(own.tag()), own.name()));
    (language != preferences.language.as_deref())
        .then(|| Action::Prefer(Preferences { language: language.map(str::to_owned), ..preferences.clone() }))
}
