//! The fields in which users type formulas and declare parameters. What is typed runs as soon as it is sound.

use super::sliders;
use super::stage::Stage;
use crate::app::state::action::Action;
use crate::app::state::marks::foremost;
use crate::app::widgets::number::number_field;
use crate::app::widgets::style::ink;
use crate::chart::Ink;
use crate::fault::{Fault, Place};
use crate::formula::{Formula, LONGEST_FORMULA};
use crate::key::{Key, Parameter};
use crate::language::{decimal, phrase, say, tr};
use crate::model::Ability;
use crate::model::custom::Role;
use crate::scenario::{Event, Scenario};
use crate::words;
use eframe::egui::text::LayoutJob;
use eframe::egui::{self, Button, RichText, Stroke, TextEdit, TextFormat, TextStyle, Ui};
use std::ops::Range;
use std::sync::Arc;

#[derive(Default)]
pub struct FormulaEditor {
    drafts: Vec<Draft>,
    /// The parameters as they are being declared, until a formula runs with them.
    declared: Option<Vec<Parameter>>,
    /// The settings that the drafts were last tried on, and what is worth saying of those.
    tried_on: Arc<Scenario>,
    notes: Vec<String>,
    has_changed: bool,
}

pub struct Draft {
    pub role: Role,
    /// The formula that runs.
    running: String,
    typed: String,
    /// The last text that could be read, in the symbols of print.
    pub shown: Option<Formula>,
    fault: Option<Fault>,
    /// For the names that it does not know.
    offered: Vec<Parameter>,
}

pub fn field_id(role: Role) -> egui::Id {
    egui::Id::unique(role.key().name())
}

fn title(role: Role) -> &'static str {
    let titles = [phrase("speed law"), phrase("passing law"), phrase("acceleration"), phrase("acceleration")];
    tr(titles[role as usize])
}

impl Draft {
    /// The characters that its fault points at, if that is this formula's.
    fn wrong_part(&self) -> Option<Range<usize>> {
        match &self.fault.as_ref()?.places[..] {
            [Place::Field(key), Place::Characters(span)] if *key == self.role.key().name() => Some(span.clone()),
            _ => None,
        }
    }

    /// Returns the event that puts it to use, if it is new and sound.
    fn try_on(&mut self, settings: &Scenario, parameters: &[Parameter]) -> Option<Event> {
        let (event, mut trial) =
            (Event::rewrite(self.role.key(), self.typed.clone(), parameters.to_vec()), settings.settings());
        let is_new = self.typed != self.running || parameters != settings.values.parameters;
        self.fault =
            is_new.then(|| event.change(&mut trial).and_then(|()| trial.check_compared_roads()).err()).flatten();
        self.shown = self.role.shown(&self.typed, &trial.values).ok().or(self.shown.take());
        self.offered = if self.fault.is_some() && self.role.text(&trial.values) == self.typed {
            self.role.missing_parameters(&trial.parameters())
        } else {
            Vec::new()
        };
        (is_new && self.fault.is_none()).then(|| {
            self.running.clone_from(&self.typed);
            event
        })
    }

    /// Returns whether the text has changed.
    fn field(&mut self, ui: &mut Ui) -> bool {
        let wrong = self.wrong_part().unwrap_or_default();
        let mut marked = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            let plain = TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), ui.visuals().strong_text_color());
            let (mut job, alarm, count) = (LayoutJob::default(), ink(ui, Ink::Alarm), text.as_str().chars().count());
            let marked = TextFormat {
                underline: Stroke::new(2.0, alarm),
                background: alarm.gamma_multiply(0.2),
                ..plain.clone()
            };
            // What is missing at the end marks the last character.
            let start = wrong.start.min(count.saturating_sub(1));
            let byte = |place: usize| text.as_str().char_indices().nth(place).map_or(text.as_str().len(), |own| own.0);
            let (before, rest) = text.as_str().split_at(byte(start));
            let (part, after) = rest.split_at(byte(wrong.end) - before.len());
            [(before, &plain), (part, &marked), (after, &plain)]
                .into_iter()
                .for_each(|(text, format)| job.append(text, 0.0, format.clone()));
            job.wrap.max_width = width;
            ui.painter().layout_job(job)
        };
        let field = TextEdit::multiline(&mut self.typed)
            .id(field_id(self.role))
            .font(TextStyle::Monospace)
            .desired_rows(1)
            .desired_width(f32::INFINITY)
            .char_limit(LONGEST_FORMULA + 1)
            .return_key(None)
            .layouter(&mut marked);
        let field = ui.add(field);
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(self.role.key().label()));
        field.changed()
    }
}

impl FormulaEditor {
    /// Takes up what runs now, and sends what has become sound.
    fn follow(&mut self, stage: &mut Stage<'_>) {
        let settings = &stage.state.session.settings;
        let is_other = !Arc::ptr_eq(settings, &self.tried_on) && **settings != *self.tried_on;
        if !is_other && !std::mem::take(&mut self.has_changed) {
            return;
        }
        if is_other {
            let sentence = |note| words::sentence_case(&words::remark(&note)) + ".";
            self.notes = settings.formula_notes().into_iter().map(sentence).collect();
            self.declared.take_if(|_| settings.values.parameters != self.tried_on.values.parameters);
        }
        let mut old = std::mem::take(&mut self.drafts);
        for role in settings.roles() {
            let running = role.text(&settings.values);
            // An undo or another scenario takes the draft away.
            let kept = old.extract_if(.., |draft| draft.role == role && draft.running == running).next();
            let fresh = || Draft {
                role,
                typed: running.clone(),
                running: running.clone(),
                shown: None,
                fault: None,
                offered: Vec::new(),
            };
            self.drafts.push(kept.unwrap_or_else(fresh));
        }
        self.tried_on = settings.clone();
        let parameters = self.declared.as_ref().unwrap_or(&settings.values.parameters);
        let sound: Vec<Event> = self.drafts.iter_mut().filter_map(|draft| draft.try_on(settings, parameters)).collect();
        stage.actions.extend((!sound.is_empty()).then(|| Action::Rewrite(sound)));
    }

    /// A button for each place that can take a formula and has none yet.
    pub fn offer(&self, ui: &mut Ui, stage: &mut Stage<'_>) {
        let (settings, undo) = (&stage.state.session.settings, &stage.state.session.undo);
        let is_offered = |&role: &Role| match role {
            _ if settings.roles().any(|own| own == role) => false,
            Role::Speed | Role::Passing => settings.uses(role.choice().0),
            Role::Fluid => settings.model().can(Ability::ExitSpeed),
            Role::Following => settings.model().can(Ability::Vehicles),
        };
        let parameters = settings.parameters();
        for role in Role::ALL.into_iter().filter(is_offered) {
            let (label, help) = match role.copy(&parameters) {
                Some(_) => (
                    say!("Edit a copy of the {what}", what = title(role)),
                    tr("Turns it into a formula that you can change."),
                ),
                None => (
                    say!("Type your own {what}", what = title(role)),
                    tr("This one cannot be written as a formula. You begin with an example."),
                ),
            };
            if ui.small_button(label).on_hover_text(help).clicked() {
                stage.actions.push(Action::Rewrite(settings.copying(role).into()));
            }
        }
        for (label, is_possible, action) in
            [(tr("Undo"), undo.can_undo(), Action::Undo), (tr("Redo"), undo.can_redo(), Action::Redo)]
        {
            let is_shown = !self.drafts.is_empty() || undo.has_formulas();
            if is_shown && ui.add_enabled(is_possible, Button::new(label).small()).clicked() {
                stage.actions.push(action);
            }
        }
    }

    /// `typeset` draws a draft below its field.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        stage: &mut Stage<'_>,
        mut typeset: impl FnMut(&mut Ui, &mut Stage<'_>, &Draft),
    ) {
        self.follow(stage);
        let settings = &stage.state.session.settings;
        let mut parameters = self.declared.clone().unwrap_or_else(|| settings.values.parameters.clone());
        let before = parameters.clone();
        for draft in &mut self.drafts {
            self.has_changed |= draft.field(ui);
            typeset(ui, stage, draft);
            if let Some(fault) = &draft.fault {
                let sentence = words::sentence_case(&words::cause(&fault.cause));
                let text = say!("{sentence}. The last sound formula runs on.", sentence);
                ui.label(RichText::new(text).color(ink(ui, Ink::Alarm)));
            }
            ui.horizontal_wrapped(|ui| {
                for new in &draft.offered {
                    let start = format!("{} {}", decimal(new.value.to_string()), new.unit);
                    let button = ui.button(say!("Make {name} a parameter", name = new.name));
                    if button.on_hover_text(say!("It gets a slider, and begins at {start}", start)).clicked() {
                        parameters.push(new.clone());
                    }
                }
                ui.small(tr("Names:"));
                draft.role.names().for_each(|name| {
                    _ = ui
                        .add(egui::Label::new(RichText::new(name.typed).monospace().weak()))
                        .on_hover_text(tr(name.meaning))
                });
            });
        }
        // They are about the formulas that run, and would mislead beside another.
        let notes = self.notes.iter().filter(|_| self.drafts.iter().all(|draft| draft.fault.is_none()));
        notes.for_each(|note| _ = ui.label(RichText::new(note).color(ink(ui, Ink::Orange))));
        if !self.drafts.is_empty() {
            parameters
                .retain_mut(|parameter| ui.push_id(parameter.name.clone(), |ui| declare(ui, stage, parameter)).inner);
            ui.separator();
        }
        if parameters != before {
            (self.declared, self.has_changed) = (Some(parameters), true);
        }
        self.follow(stage);
    }
}

/// A parameter's unit and range, and its slider unless that is always in sight. Returns whether it is kept.
fn declare(ui: &mut Ui, stage: &mut Stage<'_>, parameter: &mut Parameter) -> bool {
    let (state, name) = (stage.state, parameter.name.clone());
    let settings = &state.session.settings;
    let lacks_slider = |key: &Key| key.declared_name() == Some(&name) && !foremost(settings).contains(key);
    let key: Vec<Key> = settings.parameter_keys().filter(lacks_slider).collect();
    let row = |ui: &mut Ui| {
        ui.monospace(&name);
        let unit = ui
            .add(TextEdit::singleline(&mut parameter.unit).hint_text(tr("no unit")).char_limit(40).desired_width(64.0));
        ui.ctx().accesskit_node_builder(unit.id, |node| node.set_label(say!("Unit of {name}", name)));
        let (low, high) = parameter.slider();
        for (label, end, mut shown) in [("min", &mut parameter.min, low), ("max", &mut parameter.max, high)] {
            let label = ui.label(label);
            let field = number_field(&mut shown).speed((high - low).abs() / 200.0).update_while_editing(false);
            if ui.add(field).labelled_by(label.id).changed() {
                *end = Some(shown);
            }
        }
        !ui.small_button(tr("Remove")).clicked()
    };
    let is_kept = ui.horizontal_wrapped(row).inner;
    stage.actions.extend(sliders::controls(ui, state, &key));
    is_kept
}
