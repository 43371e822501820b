//! The link to what the window shows, as a QR code, and the site that it leads to.

use crate::app::state::action::Action;
use crate::app::state::files::FileAction;
use crate::app::state::memory::Preferences;
use crate::app::state::sharing::Frame;
use crate::app::state::store::State;
use crate::app::state::workers::Worker;
use crate::app::widgets::qr_code::QrCode;
use crate::app::widgets::style::show_fault;
use crate::fault::Result;
use crate::language::tr;
use crate::scenario::Scenario;
use eframe::egui::{Context, Id, Modal, Response, TextEdit, Ui};
use std::sync::Arc;

pub struct LinkView {
    link: Worker<(Frame, Arc<Scenario>), Result<String>>,
    /// The last link, and its code.
    code: (String, Option<QrCode>),
}

impl LinkView {
    pub fn new(context: &Context) -> Self {
        let link = Worker::new(context, async |(frame, setup): (Frame, Arc<Scenario>), reply, _| {
            reply.send(frame.link(&setup))
        });
        Self { link, code: Default::default() }
    }

    fn show_code(&mut self, ui: &mut Ui, state: &State, side: f32) -> Option<Response> {
        let link = self.link.ask((state.link_frame(), state.session.setup.clone()))?;
        let link = link.as_ref().inspect_err(|fault| show_fault(ui, Some(fault))).ok()?;
        if self.code.0 != *link {
            self.code = (link.clone(), QrCode::new(ui.ctx(), link));
        }
        if self.code.1.is_none() {
            ui.label(tr("The link is too long for a QR code."));
        }
        Some(self.code.1.as_ref()?.show(ui, side))
    }

    /// Small, on the first slide.
    pub fn show_beside(&mut self, ui: &mut Ui, state: &State) -> Option<Action> {
        ui.add_space(6.0);
        let code = self.show_code(ui, state, ui.available_width())?;
        ui.small(tr("Try it yourself. Q enlarges the code."));
        code.clicked().then_some(Action::ShowLink(true))
    }

    pub fn show_dialog(&mut self, context: &Context, state: &State) -> Vec<Action> {
        let (room, mut actions) = (context.content_rect().size(), Vec::new());
        if !state.shows_link {
            return actions;
        }
        let dialog = Modal::new(Id::unique("link")).show(context, |ui| {
            let side = (room.x - 40.0).min(room.y - if state.slide.is_some() { 40.0 } else { 170.0 });
            ui.set_width(side.max(280.0));
            ui.vertical_centered(|ui| self.show_code(ui, state, side));
            if state.slide.is_none() {
                actions = self.controls(ui, state);
            }
        });
        actions.extend(dialog.should_close().then_some(Action::ShowLink(false)));
        actions
    }

    fn controls(&self, ui: &mut Ui, state: &State) -> Vec<Action> {
        let (preferences, mut actions) = (&state.memory.preferences, Vec::new());
        let mut site = preferences.site.clone().unwrap_or_default();
        let label = ui.label(tr("Links lead to this site:"));
        let field = TextEdit::singleline(&mut site).hint_text(&state.usual_site).desired_width(f32::INFINITY);
        if ui.add(field).labelled_by(label.id).changed() {
            let site = Some(site).filter(|site| !site.trim().is_empty());
            actions.push(Action::Prefer(Preferences { site, ..preferences.clone() }));
        }
        // A page inside another may not be allowed to write to the clipboard. This can still be selected.
        let label = ui.label(tr("The link:"));
        ui.add(TextEdit::singleline(&mut self.code.0.as_str()).desired_width(f32::INFINITY)).labelled_by(label.id);
        ui.horizontal(|ui| {
            actions.extend(ui.button(tr("Copy link")).clicked().then_some(Action::File(FileAction::CopyLink(false))));
            actions.extend(ui.button(tr("Close")).clicked().then_some(Action::ShowLink(false)));
        });
        actions
    }
}
