//! Asking for a file's name: by the system's dialog, or by typing where there is none.

use crate::app::App;
use crate::bytes::has_extension;
use eframe::egui::{Context, Id, Key, Modal, TextEdit};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Nobody cancels this fast, so a dialog that does was never shown.
const TOO_QUICK: Duration = Duration::from_millis(400);

#[derive(Clone)]
pub enum Purpose {
    Open,
    OpenFolder,
    Save,
    SaveReplay,
    /// With the file's extension.
    Export(crate::app::shell::exports::Export, &'static str),
}

impl Purpose {
    fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a scenario, a lesson, a figure or measurements",
            Self::OpenFolder => "Open a folder of measurements",
            Self::Save => "Save the scenario",
            Self::Export(..) => "Export",
            Self::SaveReplay => "Save a replay",
        }
    }

    /// The extension of the file that is written, if one is.
    fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open | Self::OpenFolder => None,
            Self::Save | Self::SaveReplay => Some("ron"),
            Self::Export(_, extension) => Some(extension),
        }
    }
}

#[derive(Default)]
pub enum Dialogs {
    #[default]
    Closed,
    System,
    Typing(Purpose, String),
    Replacing(Purpose, PathBuf),
}

impl Dialogs {
    pub fn is_open(&self) -> bool {
        matches!(self, Self::Typing(..) | Self::Replacing(..))
    }
}

impl App {
    pub(in crate::app) fn ask_path(&mut self, purpose: Purpose) {
        if !matches!(self.dialogs, Dialogs::Closed) {
            return;
        }
        self.dialogs = Dialogs::System;
        let suggestion = purpose
            .extension()
            .map(|extension| format!("{}.{extension}", self.session.origin.name))
            .unwrap_or_default();
        let (dialog, name, writes) =
            (rfd::AsyncFileDialog::new().set_title(purpose.title()), suggestion.clone(), purpose.extension());
        let is_folder = matches!(purpose, Purpose::OpenFolder);
        let ask = move || {
            let started = Instant::now();
            let picked = match writes {
                Some(extension) => Vec::from_iter(pollster::block_on(
                    dialog.add_filter(extension, &[extension]).set_file_name(name).save_file(),
                )),
                None if is_folder => Vec::from_iter(pollster::block_on(dialog.pick_folder())),
                None => pollster::block_on(dialog.pick_files()).unwrap_or_default(),
            };
            (picked.iter().map(|file| file.path().to_owned()).collect::<Vec<_>>(), started.elapsed() < TOO_QUICK)
        };
        self.jobs.start(ask, move |app, (picked, was_missing)| {
            app.dialogs = Dialogs::Closed;
            match &picked[..] {
                [] if was_missing => app.dialogs = Dialogs::Typing(purpose, suggestion),
                [] => {}
                [path] => app.take_path(purpose, path.clone(), true),
                _ => app.open(picked),
            }
        });
    }

    /// `may_replace` if the user has agreed to replace a file of just this name.
    pub(in crate::app) fn take_path(&mut self, purpose: Purpose, mut path: PathBuf, mut may_replace: bool) {
        self.dialogs = Dialogs::Closed;
        let Some(extension) = purpose.extension() else { return self.use_path(purpose, path) };
        if !has_extension(&path, extension) {
            path.add_extension(extension);
            may_replace = false;
        }
        let looked_at = path.clone();
        self.jobs.start(
            move || !may_replace && looked_at.exists(),
            |app, is_taken| match is_taken {
                true => app.dialogs = Dialogs::Replacing(purpose, path),
                false => app.use_path(purpose, path),
            },
        );
    }

    pub(in crate::app) fn show_dialogs(&mut self, context: &Context) {
        if !self.dialogs.is_open() {
            return;
        }
        let modal = Modal::new(Id::unique("file dialog")).show(context, |ui| {
            ui.set_width(460.0);
            let (verb, mut agrees) = match &mut self.dialogs {
                Dialogs::Typing(purpose, text) => {
                    let heading = ui.heading(purpose.title());
                    ui.label("No file dialog was found; installing zenity gives one. Type the path here:");
                    let field = ui.add(TextEdit::singleline(text).desired_width(f32::INFINITY)).labelled_by(heading.id);
                    if ui.memory(|memory| memory.focused().is_none()) {
                        field.request_focus();
                    }
                    ("OK", ui.input(|input| input.key_pressed(Key::Enter)) && field.has_focus())
                }
                Dialogs::Replacing(_, path) => {
                    (("Replace", false), ui.label(format!("{} exists already.", path.display()))).0
                }
                Dialogs::Closed | Dialogs::System => return None,
            };
            ui.horizontal(|ui| {
                agrees |= ui.button(verb).clicked();
                (ui.button("Cancel").clicked() || agrees).then_some(agrees)
            })
            .inner
        });
        let Some(agrees) = modal.inner.or(modal.should_close().then_some(false)) else { return };
        match std::mem::take(&mut self.dialogs) {
            Dialogs::Typing(purpose, text) if agrees && !text.trim().is_empty() => {
                self.take_path(purpose, text.trim().into(), false)
            }
            Dialogs::Replacing(purpose, path) if agrees => self.use_path(purpose, path),
            _ => {}
        }
    }
}
