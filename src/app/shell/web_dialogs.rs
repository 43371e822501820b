//! Asking for a file in a browser. Chosen files arrive like dropped ones, and a download needs no path.

use crate::app::state::files::Purpose;
use eframe::egui::Context;
use std::path::PathBuf;

pub struct Dialogs {
    download: Option<(Purpose, Vec<PathBuf>)>,
    context: Context,
}

impl Dialogs {
    pub fn new(context: &Context) -> Self {
        Self { download: None, context: context.clone() }
    }

    pub fn is_open(&self) -> bool {
        false
    }

    pub fn ask(&mut self, purpose: Purpose, name: &str) {
        match purpose.extension() {
            Some(extension) => self.download = Some((purpose, vec![format!("{name}.{extension}").into()])),
            None => crate::page::choose_files(purpose.is_for_a_folder()),
        }
        self.context.request_repaint();
    }

    pub fn show(&mut self, _context: &Context) -> Option<(Purpose, Vec<PathBuf>)> {
        self.download.take()
    }
}
