//! The one place where actions change the state.

use super::action::{Action, NetworkPart};
use super::files::FileAction;
use super::measurements::{CALIBRATING, DataAction};
use super::session::Origin;
use super::store::State;
use super::workspace::Workspace;
use crate::key::Key;
use crate::language::tr;
use crate::model::MODELS;
use crate::scenario::{DEFAULT_PRESET, Preset, Replan, Scenario};
use crate::view::View;
use eframe::egui::Context;
use std::path::Path;
use std::sync::Arc;

impl State {
    /// Takes in what the solver and the workers have sent. Returns what finished jobs ask for.
    pub fn catch_up(&mut self, context: &Context) -> Vec<Action> {
        self.session.receive(context);
        let is_network = self.session.settings.is_network();
        if !std::mem::replace(&mut self.was_network, is_network) && is_network {
            self.layout.dock.bring_forward(View::Map);
        }
        let has_many_roads = self.session.settings.compare.len() > 1 && self.lesson_progress.is_none();
        if self.shows(View::Comparison) || !has_many_roads {
            match (std::mem::replace(&mut self.had_many_roads, has_many_roads), has_many_roads) {
                (false, true) => self.layout.maximised = Some(View::Comparison),
                (true, false) => _ = self.layout.maximised.take_if(|view| *view == View::Comparison),
                _ => {}
            }
        }
        let question = (self.session.settings.clone(), self.session.mean_density());
        self.theory.ask(question.clone());
        let mut drivers = question.0.settings();
        let _ = drivers.set_value(Key::DENSITY, Key::DENSITY.default_value());
        self.metastable.ask(drivers);
        self.marks.ask(question);
        self.tasks.retain(|task| task.share().is_some());
        self.follow_lesson();
        self.follow_guide();
        self.follow_ramp();
        self.follow_calibration();
        std::iter::from_fn(|| self.jobs.finished())
            .flat_map(|outcome| outcome.unwrap_or_else(|fault| vec![Action::Report(fault)]))
            .collect()
    }

    /// What has been renamed stays chosen, and what is new gets chosen.
    fn replan(&mut self, change: Replan) {
        let count = self.session.setup.demand.len();
        self.session.replan(&change);
        let setup = &self.session.setup;
        let part = match change {
            Replan::Rename(old, new) => NetworkPart::Link(if setup.link_named(&old).is_ok() { old } else { new }),
            Replan::AddSignal(node) => NetworkPart::Signal(node),
            Replan::AddTrips(..) if setup.demand.len() > count => NetworkPart::Trips(count),
            _ => return,
        };
        (self.selected, self.selected_part) = (None, Some(part));
    }

    fn show_route(&mut self, links: Vec<String>) {
        self.session.edit_network(|setup| Arc::make_mut(&mut setup.network_view).route = links);
        (self.selected, self.camera) = (None, None);
    }

    fn show_trips(&mut self, index: usize) {
        let way = self.session.setup.route_of_trips(index);
        self.show_route(way);
    }

    /// Hands back what only the shell can do.
    pub fn apply(&mut self, action: Action) -> Option<FileAction> {
        // What moves the sliders by itself gives way to the user's hand.
        if matches!(action, Action::Set(..) | Action::Start(_) | Action::Rewrite(_) | Action::Rewind(_) | Action::Undo)
        {
            self.end_ramp();
            self.stop_fitting();
        }
        // A new try takes the place of the last one's error.
        let is_a_fit = matches!(action, Action::Data(DataAction::Fit { .. } | DataAction::Calibrate { .. }));
        if is_a_fit || matches!(action, Action::Set(..) | Action::Replan(_) | Action::AddFeature(_) | Action::Undo) {
            self.session.notice.take_if(|notice| notice.is_error);
        }
        let session = &mut self.session;
        match action {
            Action::Play(is_playing) => session.play(is_playing),
            Action::Step => session.step(),
            Action::Reset => session.reset(),
            Action::Pace(pace) => session.set_pace(pace),
            Action::Rewind(time) => session.rewind(time),
            // A lesson compares models on the same drivers.
            Action::Set(key, value) if key == Key::MODEL && self.lesson_progress.is_none() => {
                session.choose_model(MODELS[key.place_of(&value)?])
            }
            Action::Set(key, value) => session.set(key, value),
            Action::Rewrite(events) => session.rewrite(events),
            Action::Start(scenario) => session.start_if_sound(scenario),
            Action::Switch(origin) => self.switch_to(origin.clone(), Scenario::clone(&origin.scenario)),
            Action::OpenShared(shared) => self.open_shared(*shared),
            Action::ShowLink(is_shown) => (self.shows_link, self.waiting_copy) = (is_shown, None),
            Action::Resume(index) => match self.memory.unsaved.get(index)?.setup.check() {
                Ok(()) => {
                    let tuning = self.memory.unsaved.remove(index);
                    self.switch_to(tuning.origin, Scenario::clone(&tuning.setup));
                }
                refused => session.report(refused),
            },
            Action::Stroke(event) => session.stroke(event),
            Action::Select(id) => (self.selected, self.selected_part) = (id, None),
            Action::SelectPart(part) => (self.selected, self.selected_part) = (None, Some(part)),
            Action::Replan(change) => self.replan(change),
            Action::ShowRoute(links) => self.show_route(links),
            Action::ShowTrips(index) => self.show_trips(index),
            Action::ColourBy(node) => {
                session.edit_network(|setup| Arc::make_mut(&mut setup.network_view).destination = node)
            }
            Action::AddFeature(feature) => {
                let before = session.road.clone();
                if session.edit_features(|features| features.push(feature)) {
                    self.selected = session
                        .road
                        .features
                        .with_ids()
                        .map(|(id, _)| id)
                        .find(|&id| before.features.index_of(id).is_none());
                }
            }
            Action::MoveFeature(id, feature) => _ = session.replace_feature(id, Some(feature)),
            Action::TuneFeature(id, feature) => session.tune_feature(id, feature),
            Action::DeleteSelected if self.selected.is_none() => session.replan(&match self.selected_part.take()? {
                NetworkPart::Link(name) => Replan::Delete(name),
                NetworkPart::Signal(node) => Replan::Phases(node, Vec::new()),
                NetworkPart::Trips(index) => Replan::RemoveTrips(index),
            }),
            Action::DeleteSelected => _ = session.replace_feature(self.selected.take()?, None),
            Action::Undo => session.undo(),
            Action::Redo => session.redo(),
            Action::Arrange(layout) => self.layout = layout,
            Action::Enter(workspace) => self.enter(workspace),
            Action::Guide => {
                let scenario = Preset::named(DEFAULT_PRESET)?.scenario().ok()?;
                self.switch_to(Origin::new(scenario.clone(), Path::new(DEFAULT_PRESET)), scenario);
                self.enter(Workspace::Watch);
                self.layout.reveal(View::Road);
                self.memory.preferences.skips_guide = false;
            }
            Action::RampDensity(true) => self.begin_ramp(),
            Action::RampDensity(false) => self.end_ramp(),
            Action::ShowExport(is_shown) => (self.shows_export, self.shows_gallery) = (is_shown, false),
            Action::PointAt(key) => self.pointed_key = Some(key),
            Action::PickState(_) if self.picked.len() == 2 => self.picked.clear(),
            Action::PickState(density) => self.picked.push(density),
            Action::PlaceProbe(share) => self.probe_share = share,
            Action::Aim(camera) => self.camera = Some(camera),
            Action::Follow(position) => {
                self.camera = Some(self.camera());
                self.session.follow(position);
            }
            Action::ShowKeys(is_shown) => self.shows_keys = is_shown,
            Action::ShowGallery(is_shown) => self.shows_gallery = is_shown,
            Action::Present(is_on) => self.present(is_on),
            Action::ClickOn(is_forwards) => self.click_on(is_forwards),
            Action::Tell(text) => session.tell(text),
            Action::Warn(text) => session.warn(text),
            Action::Report(fault) => session.warn(crate::words::fault(&fault)),
            Action::Dismiss => session.notice = None,
            Action::Cancel(task) => {
                if task.end() && task.label != CALIBRATING {
                    session.tell(tr("Cancelled. Nothing was changed or written."))
                }
            }
            Action::Prefer(preferences) => {
                self.memory.preferences = preferences;
                self.choose_language();
            }
            Action::Lesson(action) => self.teach(action),
            Action::Draft(action) => self.author(action),
            Action::ShowGrades(grades) => self.grades = grades,
            Action::Data(action) => self.study(action),
            Action::File(action) => return Some(action),
        }
        None
    }
}
