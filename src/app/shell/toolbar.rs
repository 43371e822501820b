//! The top row: files, the gallery, the model, and playback.

use crate::app::state::action::Action;
use crate::app::state::dock::{docked, title};
use crate::app::state::files::{Export, FileAction, Purpose};
use crate::app::state::memory::Preferences;
use crate::app::state::session::{PACES, Session, pace_name};
use crate::app::state::store::State;
use crate::app::widgets::controls::add_unless;
use crate::app::widgets::model_menu::choose_model;
use crate::chart::clock;
use crate::export::rows::Table;
use crate::key::Key;
use crate::language::Language;
use crate::language::{say, tr};
use eframe::egui::{self, Align, Button, ComboBox, Layout, RichText, Ui};

pub fn show(ui: &mut Ui, state: &State) -> Vec<Action> {
    let (session, mut actions) = (&state.session, Vec::new());
    ui.add_space(3.0);
    ui.horizontal_wrapped(|ui| {
        ui.menu_button(tr("File"), |ui| actions.extend(file_menu(ui)));
        ui.menu_button(tr("View"), |ui| actions.extend(view_menu(ui, state)));

        let gallery =
            ui.add(Button::new(tr("Gallery")).selected(state.shows_gallery)).on_hover_text(tr("Roads and lessons (G)"));
        actions.extend(gallery.clicked().then_some(Action::ShowGallery(!state.shows_gallery)));
        if state.is_small {
            actions.extend(toggles(ui, state));
            return actions.extend(playback(ui, session));
        }
        actions.extend(model_menu(ui, session));
        ui.separator();
        actions.extend(playback(ui, session));
        if ui.available_size_before_wrap().x < 220.0 {
            return actions.extend(toggles(ui, state));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.selectable_label(state.shows_keys, "?").on_hover_text(tr("Keys and mouse")).clicked() {
                actions.push(Action::ShowKeys(!state.shows_keys));
            }
            actions.extend(toggles(ui, state));
            if state.lesson_progress.is_none() {
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.separator();
                    scenario_title(ui, session);
                });
            }
        });
    });
    ui.add_space(2.0);
    actions
}

fn toggles(ui: &mut Ui, state: &State) -> Option<Action> {
    Action::arrange(&state.layout, |layout| {
        if state.lesson_progress.is_none() {
            ui.toggle_value(&mut layout.shows_settings, tr("Settings"))
                .on_hover_text(tr("All keys of the scenario (M)"));
        }
        ui.toggle_value(&mut layout.is_building, tr("Build"))
            .on_hover_text(tr("Add ramps, lights and detectors, and paint on the profiles (B)"));
    })
}

fn model_menu(ui: &mut Ui, session: &Session) -> Option<Action> {
    let mut model = session.settings.value(Key::MODEL);
    let menu = ui
        .allocate_ui(egui::vec2(262.0, ui.spacing().interact_size.y), |ui| {
            choose_model(ui, &mut model, Some(&session.settings))
        })
        .inner
        .on_hover_text(tr("The model. Choosing another starts again."));
    menu.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, tr("Model")));
    (model != session.settings.value(Key::MODEL)).then_some(Action::Set(Key::MODEL, model))
}

fn item(ui: &mut Ui, name: &str, shortcut: &str) -> bool {
    ui.add(Button::new(name).shortcut_text(shortcut)).clicked()
}

fn playback(ui: &mut Ui, session: &Session) -> Vec<Action> {
    let buttons = [
        (
            Button::new(if session.is_playing { tr("Pause") } else { tr("Play") }).min_size([56.0, 0.0].into()),
            tr("Space"),
            Action::Play(!session.is_playing),
        ),
        (Button::new(tr("Step")), tr("A moment on (S)"), Action::Step),
        (Button::new(tr("Reset")), tr("Start again with the present settings (R)"), Action::Reset),
    ];
    let mut actions: Vec<Action> = buttons
        .into_iter()
        .filter_map(|(button, help, action)| ui.add(button).on_hover_text(help).clicked().then_some(action))
        .collect();
    let menu = ComboBox::from_id_salt("pace").width(74.0).height(400.0).selected_text(pace_name(session.pace)).show_ui(
        ui,
        |ui| {
            actions.extend(
                PACES
                    .into_iter()
                    .filter(|&pace| ui.selectable_label(pace == session.pace, pace_name(pace)).clicked())
                    .map(Action::Pace),
            );
        },
    );
    menu.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, tr("Playback speed")));
    menu.response.on_hover_text(tr("Playback speed (+ and −)"));
    ui.label(RichText::new(clock(session.clock)).size(15.0)).on_hover_text(tr("Simulated time"));
    actions
}

/// Last in its row, so that no button moves when it changes.
fn scenario_title(ui: &mut Ui, session: &Session) {
    let name: String = session.origin.title().chars().take(28).collect();
    let title = ui.add(
        egui::Label::new(
            RichText::new(if session.is_modified() { say!("{name} (changed)", name) } else { name }).strong(),
        )
        .truncate(),
    );
    if !session.setup.description.is_empty() {
        title.on_hover_text(tr(&session.setup.description));
    }
}

/// Entries with their shortcuts. Returns those that are clicked.
fn items<const N: usize>(ui: &mut Ui, entries: [(&str, &str, FileAction); N]) -> Vec<FileAction> {
    entries.into_iter().filter_map(|(name, shortcut, action)| item(ui, name, shortcut).then_some(action)).collect()
}

fn file_menu(ui: &mut Ui) -> Vec<Action> {
    let mut actions = items(
        ui,
        [
            (tr("Open…"), tr("Ctrl+O"), FileAction::Ask(Purpose::Open)),
            (tr("Open a folder of data…"), "", FileAction::Ask(Purpose::OpenFolder)),
            (tr("Save"), tr("Ctrl+S"), FileAction::Save),
            (tr("Save as…"), tr("Ctrl+Shift+S"), FileAction::Ask(Purpose::Save)),
        ],
    );
    let replay = ui
        .button(tr("Save replay…"))
        .on_hover_text(tr("The start and everything you did since, for `jamlab run` to repeat"));
    actions.extend(replay.clicked().then_some(FileAction::Ask(Purpose::Export(Export::Replay, "ron"))));
    ui.separator();
    ui.menu_button(tr("Export"), |ui| actions.extend(export_menu(ui)));
    actions.extend(items(
        ui,
        [
            (tr("Copy the plots in sight"), "", FileAction::CopyAllPlots),
            (tr("Copy the scenario"), tr("Ctrl+C"), FileAction::Copy),
            (tr("Paste a scenario"), tr("Ctrl+V"), FileAction::AskToPaste),
        ],
    ));
    ui.separator();
    actions.extend(items(ui, [(tr("Copy link"), "C", FileAction::CopyLink(false))]));
    let replay = ui
        .button(tr("Copy link to the replay"))
        .on_hover_text(tr("With every change, braking and painting at its time"));
    actions.extend(replay.clicked().then_some(FileAction::CopyLink(true)));
    let shows_link = item(ui, tr("QR code and site…"), "Q");
    if !crate::executor::IS_WEB {
        ui.separator();
        actions.extend(items(ui, [(tr("Quit"), tr("Ctrl+Q"), FileAction::Quit)]));
    }
    actions.into_iter().map(Action::File).chain(shows_link.then_some(Action::ShowLink(true))).collect()
}

fn export_menu(ui: &mut Ui) -> Vec<FileAction> {
    let plots = [(tr("All plots as PNG…"), "png"), (tr("All plots as SVG…"), "svg")]
        .map(|(label, extension)| (label, tr("For one plot, right-click it"), FileAction::SaveAllPlots(extension)));
    let runs = [
        (tr("The run as GIF…"), Export::Animation, "gif"),
        (tr("The fields as CSV…"), Export::Table(Table::Fields), "csv"),
        (tr("The fields as NPZ…"), Export::Table(Table::Fields), "npz"),
        (tr("Detector readings as CSV…"), Export::Table(Table::Readings), "csv"),
        (tr("Readings by lane and class as CSV…"), Export::Table(Table::ReadingsByLane), "csv"),
        (tr("Cumulative counts as CSV…"), Export::Table(Table::Counts), "csv"),
        (tr("Queue and travel time as CSV…"), Export::Table(Table::Series), "csv"),
        (tr("Trajectories as CSV…"), Export::Table(Table::Trajectories), "csv"),
    ]
    .map(|(label, export, extension)| {
        (label, tr("From the start until now"), FileAction::Ask(Purpose::Export(export, extension)))
    });
    plots
        .into_iter()
        .chain(runs)
        .filter_map(|(label, help, action)| ui.button(label).on_hover_text(help).clicked().then_some(action))
        .collect()
}

fn view_menu(ui: &mut Ui, state: &State) -> Option<Action> {
    let arranged = Action::arrange(&state.layout, |layout| {
        for view in docked().filter(|_| state.lesson_progress.is_none()) {
            let mut is_shown = state.shows(view);
            if add_unless(ui, state.refusal_of(view), egui::Checkbox::new(&mut is_shown, title(view))).changed() {
                if is_shown { layout.reveal(view) } else { layout.hidden.push(view) }
            }
        }
        if state.lesson_progress.is_none() && ui.button(tr("Reset the views")).clicked() {
            layout.reset_views();
        }
        ui.separator();
        ui.checkbox(&mut layout.drives_left, tr("Left-hand traffic"))
            .on_hover_text(tr("Mirrors the picture of the road"));
        ui.checkbox(&mut layout.is_dark, tr("Dark theme"));
    });
    let language = ui.menu_button(tr("Language"), |ui| language_menu(ui, &state.memory.preferences)).inner;
    item(ui, tr("Present"), "F5").then_some(Action::Present(true)).or(arranged).or(language.flatten())
}

fn language_menu(ui: &mut Ui, preferences: &Preferences) -> Option<Action> {
    let mut language = preferences.language.as_deref();
    ui.radio_value(&mut language, None, tr("As the system"));
    Language::all().for_each(|own| _ = ui.radio_value(&mut language, Some(own.tag()), own.name()));
    (language != preferences.language.as_deref())
        .then(|| Action::Prefer(Preferences { language: language.map(str::to_owned), ..preferences.clone() }))
}
