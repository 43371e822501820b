//! The link to what the window shows, as a QR code, and the site that it leads to.

use crate::app::state::action::Action;
use crate::app::state::files::FileAction;
use crate::app::state::memory::Preferences;
use crate::app::state::sharing::Frame;
use crate::app::state::store::State;
use crate::app::state::workers::Worker;
use crate::app::widgets::qr_code::QrCode;
use crate::app::widgets::style::show_fault;
use crate::fault::{Fault, Result};
use crate::language::tr;
use crate::scenario::Scenario;
use crate::share::{checked_site, is_local};
use eframe::egui::{Button, Context, Id, Key, Modal, Response, TextEdit, Ui};
use std::sync::Arc;

pub struct LinkView {
    link: Worker<(Frame, Arc<Scenario>), Result<String>>,
    /// The last link, and its code.
    code: (String, Option<QrCode>),
    /// The address as it is being typed, and what was wrong with it.
    typed: Option<String>,
    fault: Option<Fault>,
}

/// Only then can a phone follow a code.
fn has_public_site(state: &State) -> bool {
    state.site().is_some_and(|site| !is_local(site))
}

impl LinkView {
    pub fn new(context: &Context) -> Self {
        let link = Worker::new(context, async |(frame, setup): (Frame, Arc<Scenario>), reply, _| {
            reply.send(frame.link(&setup))
        });
        Self { link, code: Default::default(), typed: None, fault: None }
    }

    /// Returns whether there is a link.
    fn refresh(&mut self, ui: &mut Ui, state: &State) -> bool {
        let link = self.link.ask((state.link_frame(), state.session.setup.clone()));
        let Some(link) = link.and_then(|link| link.as_ref().inspect_err(|fault| show_fault(ui, Some(fault))).ok())
        else {
            return false;
        };
        if self.code.0 != *link {
            self.code = (link.clone(), QrCode::new(ui.ctx(), link));
        }
        true
    }

    fn show_code(&mut self, ui: &mut Ui, state: &State, side: f32) -> Option<Response> {
        // The last link may still be that of the site before.
        if !(self.refresh(ui, state) && has_public_site(state) && self.code.0.starts_with(state.site()?)) {
            return None;
        }
        if self.code.1.is_none() {
            ui.label(tr("The link is too long for a QR code."));
        }
        Some(self.code.1.as_ref()?.show(ui, side))
    }

    pub fn show_dialog(&mut self, context: &Context, state: &State) -> Vec<Action> {
        let (room, mut actions) = (context.content_rect().size(), Vec::new());
        if !state.shows_link {
            (self.typed, self.fault) = (None, None);
            return actions;
        }
        let is_code_alone = state.slide.is_some() && has_public_site(state);
        let dialog = Modal::new(Id::unique("link")).show(context, |ui| {
            let side = (room.x - 40.0).min(room.y - if is_code_alone { 40.0 } else { 190.0 });
            ui.set_width(side.max(280.0));
            ui.vertical_centered(|ui| self.show_code(ui, state, side));
            if !is_code_alone {
                actions = self.site_form(ui, state);
                actions.extend(self.link_form(ui, state));
            }
        });
        actions.extend(dialog.should_close().then_some(Action::ShowLink(false)));
        actions
    }

    fn site_form(&mut self, ui: &mut Ui, state: &State) -> Vec<Action> {
        let label = ui.label(match state.site() {
            None => tr("Where is jamlab's site published? Links and QR codes lead there. This is asked once."),
            Some(site) if is_local(site) => {
                tr("This site is on this machine only, so there is no QR code. Give a published one:")
            }
            Some(_) => tr("Links lead to this site:"),
        });
        // An empty field would else be white on white.
        ui.visuals_mut().widgets.inactive.bg_stroke = ui.visuals().widgets.noninteractive.bg_stroke;
        let is_new = self.typed.is_none();
        let typed = self.typed.get_or_insert_with(|| state.site().unwrap_or_default().to_owned());
        let field = TextEdit::singleline(typed).hint_text("https://example.org/jamlab/").desired_width(f32::INFINITY);
        let field = ui.add(field).labelled_by(label.id);
        if is_new && state.site().is_none() {
            field.request_focus();
        }
        let is_changed = typed.trim() != state.site().unwrap_or_default();
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let is_given =
            ui.add_enabled(is_changed, Button::new(tr("Use this site"))).clicked() || (is_entered && is_changed);
        show_fault(ui, self.fault.as_ref());
        if !is_given {
            return Vec::new();
        }
        let site = (!typed.trim().is_empty()).then(|| checked_site(typed).map(str::to_owned)).transpose();
        self.fault = site.clone().err();
        let Ok(site) = site else { return Vec::new() };
        self.typed = None;
        let copies = state
            .waiting_copy
            .map(|is_replay| [Action::ShowLink(false), Action::File(FileAction::CopyLink(is_replay))]);
        let prefer = Action::Prefer(Preferences { site, ..state.memory.preferences.clone() });
        std::iter::once(prefer).chain(copies.into_iter().flatten()).collect()
    }

    fn link_form(&self, ui: &mut Ui, state: &State) -> Vec<Action> {
        ui.separator();
        if state.site().is_some() {
            let label = ui.label(tr("The link:"));
            ui.add(TextEdit::singleline(&mut self.code.0.as_str()).desired_width(f32::INFINITY)).labelled_by(label.id);
        }
        let (mut actions, is_replay) = (Vec::new(), state.waiting_copy.unwrap_or(false));
        ui.horizontal(|ui| {
            let copy = match state.site() {
                Some(_) => ui.button(tr("Copy link")),
                None => ui
                    .button(tr("Copy without a site"))
                    .on_hover_text(tr("Others can paste it into their jamlab window")),
            };
            if copy.clicked() {
                actions = vec![Action::ShowLink(false), Action::File(FileAction::CopyLinkAnyway(is_replay))];
            }
            actions.extend(ui.button(tr("Close")).clicked().then_some(Action::ShowLink(false)));
        });
        actions
    }
}
