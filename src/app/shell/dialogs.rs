//! Asking for a file's name: by the system's dialog, or by typing where there is none.

use crate::app::state::files::Purpose;
use crate::app::state::workers::{Jobs, caught};
use crate::bytes::has_extension;
use crate::language::{say, tr};
use eframe::egui::{Context, Id, Key, Modal, TextEdit, Ui};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Nobody cancels this fast, so a dialog that does was never shown.
const TOO_QUICK: Duration = Duration::from_millis(400);

#[derive(Default)]
enum Step {
    #[default]
    Closed,
    /// It waits for the system's dialog, or for the disk.
    Waiting,
    Typing(Purpose, String),
    Replacing(Purpose, PathBuf),
    Chosen(Purpose, Vec<PathBuf>),
}

pub struct Dialogs {
    step: Step,
    jobs: Jobs<Step>,
    /// Stands in for the system's dialog, which a test cannot use.
    #[cfg(test)]
    pub answer: Option<PathBuf>,
}

/// `may_replace` if the user has agreed to replace a file of just this name.
fn named(purpose: Purpose, mut path: PathBuf, mut may_replace: bool) -> Step {
    let Some(extension) = purpose.extension() else { return Step::Chosen(purpose, vec![path]) };
    if !has_extension(&path, extension) {
        path.add_extension(extension);
        may_replace = false;
    }
    if !may_replace && path.exists() { Step::Replacing(purpose, path) } else { Step::Chosen(purpose, vec![path]) }
}

fn pick(purpose: &Purpose, suggestion: &str) -> Vec<PathBuf> {
    let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title());
    let picked = match purpose.extension() {
        Some(extension) => Vec::from_iter(pollster::block_on(
            dialog.add_filter(extension, &[extension]).set_file_name(suggestion).save_file(),
        )),
        None if purpose.is_for_a_folder() => Vec::from_iter(pollster::block_on(dialog.pick_folder())),
        None => pollster::block_on(dialog.pick_files()).unwrap_or_default(),
    };
    picked.iter().map(|file| file.path().to_owned()).collect()
}

impl Dialogs {
    pub fn new(context: &Context) -> Self {
        Self {
            step: Step::Closed,
            jobs: Jobs::new(context),
            #[cfg(test)]
            answer: None,
        }
    }

    pub fn is_open(&self) -> bool {
        matches!(self.step, Step::Typing(..) | Step::Replacing(..))
    }

    /// `name` is suggested for a file that is written.
    pub fn ask(&mut self, purpose: Purpose, name: &str) {
        if !matches!(self.step, Step::Closed) {
            return;
        }
        #[cfg(test)]
        if let Some(path) = self.answer.take() {
            return self.take_typed(purpose, path);
        }
        let suggestion = purpose.extension().map(|extension| format!("{name}.{extension}")).unwrap_or_default();
        self.step = Step::Waiting;
        self.jobs.start(move || {
            let started = Instant::now();
            match caught(|| pick(&purpose, &suggestion)).as_deref() {
                Ok([]) if started.elapsed() > TOO_QUICK => Step::Closed,
                Ok([]) | Err(_) => Step::Typing(purpose, suggestion),
                Ok([path]) => named(purpose, path.clone(), true),
                Ok(paths) => Step::Chosen(purpose, paths.to_vec()),
            }
        });
    }

    pub fn take_typed(&mut self, purpose: Purpose, path: PathBuf) {
        self.step = Step::Waiting;
        self.jobs.start(move || named(purpose, path, false));
    }

    /// Returns the paths, once they are chosen.
    pub fn show(&mut self, context: &Context) -> Option<(Purpose, Vec<PathBuf>)> {
        if let Some(step) = self.jobs.finished() {
            self.step = step.unwrap_or_default();
        }
        let mut answer = None;
        if self.is_open() {
            let modal = Modal::new(Id::unique("file dialog")).show(context, |ui| self.form(ui));
            answer = modal.inner.or(modal.should_close().then_some(false));
        }
        match (std::mem::take(&mut self.step), answer) {
            (Step::Chosen(purpose, paths), _) => return Some((purpose, paths)),
            (Step::Replacing(purpose, path), Some(true)) => return Some((purpose, vec![path])),
            (Step::Typing(purpose, text), Some(true)) if !text.trim().is_empty() => {
                self.take_typed(purpose, text.trim().into())
            }
            (step, None) => self.step = step,
            (_, Some(_)) => {}
        }
        None
    }

    /// Returns whether the user agrees, once they have answered.
    fn form(&mut self, ui: &mut Ui) -> Option<bool> {
        ui.set_width((ui.ctx().content_rect().width() - 40.0).min(460.0));
        let (verb, mut agrees) = match &mut self.step {
            Step::Typing(purpose, text) => {
                let heading = ui.heading(purpose.title());
                ui.label(tr("No file dialog was found; installing zenity gives one. Type the path here:"));
                let field = ui.add(TextEdit::singleline(text).desired_width(f32::INFINITY)).labelled_by(heading.id);
                if ui.memory(|memory| memory.focused().is_none()) {
                    field.request_focus();
                }
                ("OK", ui.input(|input| input.key_pressed(Key::Enter)) && field.has_focus())
            }
            Step::Replacing(_, path) => {
                ui.label(say!("{path} exists already.", path = path.display()));
                (tr("Replace"), false)
            }
            _ => return None,
        };
        ui.horizontal(|ui| {
            agrees |= ui.button(verb).clicked();
            (ui.button(tr("Cancel")).clicked() || agrees).then_some(agrees)
        })
        .inner
    }
}
