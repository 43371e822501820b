//! One frame: take in what has come, draw the panels, and apply what they ask for.

use super::dialogs::Dialogs;
use super::{clipboard, documents, exports, keyboard, toolbar};
use crate::app::state::action::Action;
use crate::app::state::files::{Export, FileAction, Purpose};
use crate::app::state::lesson_progress::LessonAction;
use crate::app::state::memory::Memory;
use crate::app::state::session::Session;
use crate::app::state::store::State;
use crate::app::views::export::ExportDialog;
use crate::app::views::gallery::Gallery;
use crate::app::views::lesson_editor::LessonEditor;
use crate::app::views::link::LinkView;
use crate::app::views::panes::Panes;
use crate::app::views::{
    building, feature_editor, grades, guide, lesson, network_editor, sliders, status, table_question,
};
use crate::app::widgets::plot::Canvas;
use crate::app::widgets::{style, tokens};
use crate::bytes::Storage;
use crate::language::Language;
use crate::language::tr;
use crate::lesson::Lesson;
use crate::scenario::Scenario;
use crate::share::is_local;
use eframe::egui::{CentralPanel, Context, Frame, Panel, ScrollArea, Ui, ViewportCommand};
use std::path::PathBuf;
use std::sync::Arc;

/// The share of the height that the text of a presented lesson has.
const PRESENTED_TEXT: f32 = 0.3;

pub struct App {
    pub state: State,
    pub dialogs: Dialogs,
    panes: Panes,
    gallery: Gallery,
    link: LinkView,
    export: ExportDialog,
    editor: LessonEditor,
    canvas: Canvas,
    is_full_screen: bool,
    /// The language of the texts which the views keep.
    language: Language,
}

/// The first of the system's or the browser's languages that there is a translation for.
pub fn system_language() -> Language {
    sys_locale::get_locales().find_map(|tag| Language::of_tag(&tag)).unwrap_or_default()
}

/// What the window opens with.
pub struct Opening {
    pub scenario: Scenario,
    pub source: PathBuf,
    /// Whether the scenario that the window was last closed with is preferred.
    pub restores: bool,
    pub lesson: Option<Lesson>,
    /// What a link carries, or why it cannot be opened.
    pub shared: Option<crate::fault::Result<crate::share::Shared>>,
}

impl App {
    pub fn new(context: &Context, opening: Opening, storage: Option<Arc<dyn Storage>>) -> Self {
        style::install(context);
        let mut state =
            State::new(context, Session::new(context, opening.scenario, &opening.source), Memory::new(storage));
        state.recall(opening.restores);
        if let Some(shared) = opening.shared {
            state.apply(Action::open_link(shared));
        }
        if let Some(lesson) = opening.lesson {
            state.apply(Action::Lesson(LessonAction::Begin(lesson)));
        }
        Self {
            state,
            dialogs: Dialogs::new(context),
            panes: Panes::new(context),
            gallery: Gallery::default(),
            export: ExportDialog::new(context),
            editor: LessonEditor::new(context),
            link: LinkView::new(context),
            canvas: Canvas::default(),
            is_full_screen: false,
            language: Language::spoken(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        let mut incoming = self.state.catch_up(&context);
        self.state.is_small = style::is_small(&context);
        let dropped: Vec<PathBuf> =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        incoming.extend((!dropped.is_empty()).then_some(Action::File(FileAction::Open(dropped))));
        if !context.text_edit_focused() && !self.dialogs.is_open() && self.state.data.question.is_none() {
            incoming.extend(keyboard::pressed(&context, &self.state));
        }
        self.apply(&context, incoming);

        let mut asked = self.panels(ui);
        asked.extend(self.canvas.picked.take().map(|picked| exports::of_one_plot(&self.state, picked)));
        self.canvas.end_frame();
        if let Some((purpose, paths)) = self.dialogs.show(&context) {
            self.use_paths(purpose, paths);
        }
        // Pointing is asked for in every frame, and must not keep a resting window awake.
        let (pointed, changes) =
            (self.state.pointed_key.take(), asked.iter().any(|action| !matches!(action, Action::PointAt(_))));
        self.apply(&context, asked);
        if changes || pointed != self.state.pointed_key {
            context.request_repaint();
        }
        self.end_frame(&context);
    }

    fn panels(&mut self, ui: &mut Ui) -> Vec<Action> {
        let (state, context, mut actions) = (&self.state, ui.ctx().clone(), Vec::new());
        let is_presenting = state.slide.is_some();
        style::apply(&context, state.layout.is_dark, state.layout.type_size, is_presenting);
        self.canvas.has_thick_lines = is_presenting;
        if !is_presenting {
            actions.extend(Panel::top("toolbar").show(ui, |ui| toolbar::show(ui, state)).inner);
        }
        actions.extend(Panel::bottom("status").show(ui, |ui| status::show(ui, state)).inner);
        if status::has_trouble(&state.session) {
            actions.extend(Panel::bottom("trouble").show(ui, |ui| status::show_trouble(ui, &state.session)).inner);
        }
        self.panes.collected = self.export.needs_charts(state).then(Vec::new);
        if state.shows_gallery {
            actions.extend(CentralPanel::default_margins().show(ui, |ui| self.gallery.show(ui, state)).inner);
        } else if state.lists_lessons() {
            actions.extend(CentralPanel::default_margins().show(ui, |ui| self.gallery.show_lessons(ui, state)).inner);
        } else {
            actions.extend(self.workbench(ui));
        }
        let state = &self.state;
        if !state.shows_gallery {
            self.gallery.rest();
        }
        actions.extend(self.export.show(&context, state, self.panes.collected.take()));
        actions.extend(state.data.question.iter().flat_map(|question| table_question::show(&context, question)));
        actions.extend(self.link.show_dialog(&context, state));
        actions.extend(state.grades.iter().flat_map(|(title, sheets)| grades::show(&context, title, sheets)));
        actions.extend(keyboard::show_list(&context, state.shows_keys));
        actions
    }

    /// The views, and the panels around them.
    fn workbench(&mut self, ui: &mut Ui) -> Vec<Action> {
        let (state, room) = (&self.state, ui.available_size());
        let is_upright = state.is_small && room.x < room.y;
        let fixed = |panel: Panel, size: f32| panel.exact_size(size).resizable(false);
        let side = |name: &'static str, width: f32| match is_upright {
            true => fixed(Panel::bottom(name), if state.layout.is_building() { 0.35 } else { 0.45 } * room.y),
            false => fixed(Panel::left(name), width),
        };
        let mut actions = match &state.lesson_progress {
            Some(progress) if state.slide.is_some() && !state.is_small => {
                fixed(Panel::bottom("lesson"), PRESENTED_TEXT * room.y)
                    .show(ui, |ui| lesson::present(ui, progress, state))
                    .inner
            }
            Some(progress) => side("lesson", 330.0).show(ui, |ui| lesson::show(ui, progress, state)).inner,
            None => Vec::new(),
        };
        if let Some(draft) = state.shown_draft() {
            let panel = if is_upright { side("draft", 0.0) } else { fixed(Panel::right("draft"), 350.0) };
            actions.extend(panel.show(ui, |ui| self.editor.show(ui, state, draft)).inner);
        }
        let shows_settings = state.layout.shows_settings && !state.is_bare();
        let is_editing = state.selected_feature().is_some() || state.selected_part().is_some();
        let has_panel = state.lesson_progress.is_none() && (shows_settings || is_editing || state.layout.is_building());
        if state.lesson_progress.is_none() && !(state.is_small && has_panel) {
            actions.extend(Panel::bottom("sliders").resizable(false).show(ui, |ui| sliders::strip(ui, state)).inner);
        }
        if has_panel {
            side("settings", 280.0).show(ui, |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    actions.extend(feature_editor::show(ui, state));
                    actions.extend(network_editor::show(ui, state));
                    if shows_settings {
                        actions.extend(sliders::show(ui, state));
                    } else if !is_editing {
                        actions.extend(building::show(ui, state));
                    }
                });
            });
        } else if let Some(prompt) = state.guide().filter(|_| is_upright && room.y > 645.0) {
            let panel = fixed(Panel::top("guide"), 104.0);
            actions.extend(panel.show(ui, |ui| guide::show(ui, state, prompt, [tokens::BODY; 2])).inner);
        }
        let centre = CentralPanel::default_margins().frame(Frame::NONE.fill(style::colours(ui).paper));
        actions.extend(centre.show(ui, |ui| self.panes.show(ui, state, &mut self.canvas)).inner);
        actions
    }

    fn end_frame(&mut self, context: &Context) {
        if std::mem::replace(&mut self.language, Language::spoken()) != self.language {
            self.panes = Panes::new(context);
        }
        if self.is_full_screen != self.state.slide.is_some() {
            self.is_full_screen ^= true;
            context.send_viewport_cmd(ViewportCommand::Fullscreen(self.is_full_screen));
        }
        if !context.input(|input| input.viewport().close_requested()) {
            self.state.remember().inspect(|&delay| context.request_repaint_after(delay));
        } else if !self.state.may_close() {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
        }
    }

    pub fn apply(&mut self, context: &Context, actions: Vec<Action>) {
        for action in actions {
            if let Some(action) = self.state.apply(action) {
                self.reach_out(context, action);
            }
        }
    }

    fn reach_out(&mut self, context: &Context, action: FileAction) {
        let state = &mut self.state;
        // While a lesson is being written, it is what Save means.
        let action = match (action, state.shown_draft()) {
            (FileAction::Save | FileAction::Ask(Purpose::Save), Some(draft)) => {
                FileAction::Ask(Purpose::Export(Export::Draft(Box::new(draft.lesson.clone())), "ron"))
            }
            (action, _) => action,
        };
        match action {
            FileAction::Ask(purpose) => {
                let name = purpose.file_name().unwrap_or_else(|| state.session.origin.name.clone());
                self.dialogs.ask(purpose, &name)
            }
            FileAction::Open(paths) => documents::open(state, paths),
            FileAction::ReadTables(reading) => documents::read_tables(state, *reading),
            FileAction::Save => match state.session.origin.path.clone() {
                Some(path) => documents::save(state, path),
                None => self.dialogs.ask(Purpose::Save, &state.session.origin.name),
            },
            // Another scenario may have been opened in the meantime.
            FileAction::Saved(name, _) if name != state.session.origin.name => {}
            FileAction::Saved(_, origin) => state.session.origin = origin,
            FileAction::CopyFigure(figure) => exports::copy(state, *figure),
            FileAction::Copy => {
                let text = state.session.setup.to_ron();
                clipboard::copy_text(context, &mut state.session, text, tr("The scenario is on the clipboard."));
            }
            FileAction::CopyLink(is_replay) if state.site().is_none() => {
                (state.shows_link, state.waiting_copy) = (true, Some(is_replay))
            }
            FileAction::CopyLink(is_replay) | FileAction::CopyLinkAnyway(is_replay) => {
                documents::copy_link(state, is_replay)
            }
            FileAction::CopyMadeLink(link) => {
                #[cfg(target_arch = "wasm32")]
                crate::page::set_address(&link);
                let done = match state.site() {
                    None => tr("The link is on the clipboard. It opens where it is pasted into jamlab."),
                    Some(site) if is_local(site) => {
                        tr("The link is on the clipboard. Its site is on this machine only.")
                    }
                    Some(_) => tr("The link is on the clipboard."),
                };
                clipboard::copy_text(context, &mut state.session, link, done);
            }
            FileAction::CopyPicture(image) => {
                clipboard::copy_picture(context, &mut state.session, image, tr("The picture is on the clipboard."))
            }
            FileAction::AskToPaste if crate::executor::IS_WEB => {
                state.session.tell(tr("A page may not read the clipboard. Press Ctrl+V."))
            }
            FileAction::AskToPaste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            FileAction::Paste(text) => documents::paste(state, text),
            FileAction::Quit => context.send_viewport_cmd(ViewportCommand::Close),
        }
    }

    fn use_paths(&mut self, purpose: Purpose, mut paths: Vec<PathBuf>) {
        match purpose {
            Purpose::Open | Purpose::OpenFolder => documents::open(&mut self.state, paths),
            Purpose::OpenHandIns => documents::mark(&mut self.state, paths),
            Purpose::Save => documents::save(&self.state, paths.remove(0)),
            Purpose::Export(export, _) => exports::export(&mut self.state, export, paths.remove(0)),
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }

    /// On macOS, Cmd+Q ends the program without asking the window to close.
    fn on_exit(&mut self, _gl: Option<&eframe::glow::Context>) {
        self.state.may_close();
    }
}
